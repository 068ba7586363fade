// The antennas' fields on an even grid, which searches and kernels look up linearly. Fits read the manifold itself.
import { direction } from '../../math/angles.ts';
import type { Complex } from '../../math/complex.ts';
import type { Vector3 } from '../../math/vector.ts';

export interface SampledPattern {
  /** Each element's boresight azimuth, in turns. */
  readonly facings: Float32Array;
  /** Elements whose antennas differ only in facing share a layer. */
  readonly layers: Int32Array;
  /** The grid has so many steps from pole to pole, and twice as many round. */
  readonly steps: number;
  /**
   * [steps, 0], and then [layer][elevation][azimuth from boresight][re, im], with both ends of each axis. Rows are
   * sampled when they are first asked for, so only these are sure to be there: all, unless they are given.
   */
  table(firstRow?: number, lastRow?: number): Float32Array;
}

export function samplePattern(
  field: (towards: Vector3, layer: number) => Complex,
  facingsRad: Float64Array,
  layers: Int32Array = new Int32Array(facingsRad.length),
  steps = 180,
): SampledPattern {
  const [count, columns] = [1 + layers.reduce((a, b) => Math.max(a, b)), 2 * steps + 1];
  const values = new Float32Array(2 + 2 * count * (steps + 1) * columns).fill(steps, 0, 1);
  const isSampled = new Uint8Array(steps + 1);
  const sample = (row: number): void => {
    for (let column = 0; column < columns; column++) {
      // A direction at a time, since finding its place in a table takes longer than reading it there.
      const towards = direction({ azimuthDeg: (180 * column) / steps, elevationDeg: (180 * row) / steps - 90 });
      for (let layer = 0; layer < count; layer++) {
        const { re, im } = field(towards, layer);
        const at = 2 + 2 * ((layer * (steps + 1) + row) * columns + column);
        values[at] = re;
        values[at + 1] = im;
      }
    }
    isSampled[row] = 1;
  };
  return {
    facings: Float32Array.from(facingsRad, (angle) => angle / (2 * Math.PI)),
    layers,
    steps,
    table(firstRow = 0, lastRow = steps) {
      for (let row = firstRow; row <= lastRow; row++) if (!isSampled[row]) sample(row);
      return values;
    },
  };
}

/** The pattern of some of its elements. */
export const sampledAt = (pattern: SampledPattern, elements: readonly number[]): SampledPattern => ({
  ...pattern,
  facings: Float32Array.from(elements, (m) => pattern.facings[m]),
  layers: Int32Array.from(elements, (m) => pattern.layers[m]),
});

/** An element's antenna as kernels take it: twice its layer, plus its facing from 0 to 1 turn. */
export const mountOf = ({ facings, layers }: SampledPattern, m: number): number =>
  2 * layers[m] + facings[m] - Math.floor(facings[m]);

/** Writes each element's field towards a unit vector, as [element][re, im]: ones if there is no pattern. */
export function lookUpFields(pattern: SampledPattern | undefined, [x, y, z]: Vector3, out: Float64Array): void {
  if (!pattern) {
    for (let i = 0; i < out.length; i++) out[i] = 1 - (i & 1);
    return;
  }
  const { facings, layers, steps } = pattern;
  const azimuth = Math.atan2(y, x) / (2 * Math.PI);
  const height = steps * (0.5 + Math.atan2(z, Math.hypot(x, y)) / Math.PI);
  const row = Math.min(steps - 1, Math.floor(height));
  const [table, up, columns] = [pattern.table(row, row + 1), height - row, 2 * steps + 1];
  for (let m = 0; m < facings.length; m++) {
    const place = 2 * steps * (azimuth - facings[m] - Math.floor(azimuth - facings[m]));
    const column = Math.min(columns - 2, Math.floor(place));
    const right = place - column;
    for (let part = 0; part < 2; part++) {
      const low = 2 + 2 * ((layers[m] * (steps + 1) + row) * columns + column) + part;
      const high = low + 2 * columns;
      const lower = table[low] + right * (table[low + 2] - table[low]);
      out[2 * m + part] = lower + up * (table[high] + right * (table[high + 2] - table[high]) - lower);
    }
  }
}
