// Places a wave by the power that each part of the sounding hears of it, whatever the parts' phases.

import { linspace } from '../../math/numbers.ts';
import type { Point } from '../../model/path/point.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { coordinatesAt, moved } from '../space/parameters.ts';
import type { Setup, UnsyncedParts } from '../space/setup.ts';
import { OFFSETS } from '../tuning.ts';

export type Grouping = Omit<UnsyncedParts, 'of'>;

/** [row][re, im]: what each row holds at the delay that this wave has there, without the wave's own amplitude or phase. */
export async function valuesAlong(fit: PathFit, { delaysS, amplitudes }: SteeringVector): Promise<Float64Array> {
  const { antenna, band } = fit.setup.sounder;
  const shape = antenna?.shape ?? [1, 0];
  const pulses = { delaysS, amplitudes: amplitudes.map((_, i) => shape[i % shape.length] / band.norm) };
  const { moments } = await fit.residual.correlate([pulses]);
  return new Float64Array(2 * delaysS.length).map((_, i) => moments[0][4 * (i >> 1) + (i & 1)]);
}

/** [part][re, im]: each part's share of a wave's matched filter, from such values. */
export function partOutputs(
  { ofRow, count }: Grouping,
  { weights }: SteeringVector,
  values: Float64Array,
): Float64Array {
  const outputs = new Float64Array(2 * count);
  for (let i = 0; i < values.length; i += 2) {
    outputs[2 * ofRow[i >> 1]] += weights[i] * values[i] + weights[i + 1] * values[i + 1];
    outputs[2 * ofRow[i >> 1] + 1] += weights[i] * values[i + 1] - weights[i + 1] * values[i];
  }
  return outputs;
}

/** The size of the matched filter if each part has the phase that suits it. */
export function sizeOf(outputs: Float64Array): number {
  let size = 0;
  for (let i = 0; i < outputs.length; i += 2) size += Math.sqrt(outputs[i] ** 2 + outputs[i + 1] ** 2);
  return size;
}

/**
 * The wave from about this direction that fits those values best by power. Its pulses are taken to stay where they are, which holds
 * within a part, and among the few ports of a scan that hear one wave.
 */
export function bestByPower(
  { sounder, domain }: Setup,
  parts: Grouping,
  start: Point,
  values: Float64Array,
): SteeringVector {
  const sized = (point: Point) => {
    const vector = steeringVector(sounder, point);
    return { vector, size: sizeOf(partOutputs(parts, vector, values)) };
  };
  let best = sized(start);
  for (const reach of OFFSETS.reaches) {
    for (const axis of [0, 1]) {
      const local = coordinatesAt(domain, best.vector.point);
      const [low, high] = [Math.max(-reach, local.low[axis]), Math.min(reach, local.high[axis])];
      for (const step of low < high ? linspace(low, high, OFFSETS.points) : []) {
        const next = sized(moved(domain, local, axis === 0 ? [step] : [0, step]));
        if (next.size > best.size) best = next;
      }
    }
  }
  return best.vector;
}
