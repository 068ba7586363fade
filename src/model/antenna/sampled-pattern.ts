import { direction } from '../../math/angles.ts';
import type { Complex } from '../../math/complex.ts';
import type { Vector3 } from '../../math/vector.ts';

/** Whole degrees of azimuth from 0 to 360, and of elevation from -90 to 90. The shaders use the same layout. */
const PATTERN_COLUMNS = 361;
const PATTERN_ROWS = 181;

/** An antenna's field in a form that kernels can look up. It serves searches; fits use the pattern itself. */
export interface SampledPattern {
  /** [elevation][azimuth from boresight][re, im], with the antenna's tilt applied. */
  readonly table: Float32Array;
  /** Each element's boresight azimuth, in turns. */
  readonly facings: Float32Array;
}

export function samplePattern(field: (towards: Vector3) => Complex, facingsRad: Float64Array): SampledPattern {
  const table = new Float32Array(2 * PATTERN_ROWS * PATTERN_COLUMNS);
  for (let row = 0, at = 0; row < PATTERN_ROWS; row++) {
    for (let column = 0; column < PATTERN_COLUMNS; column++) {
      const { re, im } = field(direction({ azimuthDeg: column, elevationDeg: row - 90 }));
      table[at++] = re;
      table[at++] = im;
    }
  }
  return { table, facings: Float32Array.from(facingsRad, (angle) => angle / (2 * Math.PI)) };
}

/** Writes each element's field towards a unit vector, as [element][re, im]: ones if there is no pattern. */
export function lookUpFields(pattern: SampledPattern | undefined, [x, y, z]: Vector3, out: Float64Array): void {
  if (!pattern) {
    for (let i = 0; i < out.length; i++) out[i] = 1 - (i & 1);
    return;
  }
  const { table, facings } = pattern;
  const azimuth = Math.atan2(y, x) / (2 * Math.PI);
  const height = 90 + (180 / Math.PI) * Math.atan2(z, Math.hypot(x, y));
  const row = Math.min(PATTERN_ROWS - 2, Math.floor(height));
  const up = height - row;
  for (let m = 0; m < facings.length; m++) {
    const place = 360 * (azimuth - facings[m] - Math.floor(azimuth - facings[m]));
    const column = Math.min(PATTERN_COLUMNS - 2, Math.floor(place));
    const right = place - column;
    for (let part = 0; part < 2; part++) {
      const low = 2 * (row * PATTERN_COLUMNS + column) + part;
      const high = low + 2 * PATTERN_COLUMNS;
      const lower = table[low] + right * (table[low + 2] - table[low]);
      out[2 * m + part] = lower + up * (table[high] + right * (table[high + 2] - table[high]) - lower);
    }
  }
}
