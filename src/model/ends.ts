// The two ends of a link, each described alike. A port is one position with one antenna.
import { RADIANS_PER_DEGREE } from '../math/angles.ts';
import type { Antenna } from './antenna/antenna.ts';
import { facings } from './antenna/antenna.ts';
import type { Port } from './antenna/port-field.ts';
import type { ArrayFaults } from './faults.ts';
import type { ModelOptions } from './options.ts';
import type { Sampling } from './sounding.ts';
import { isPolarised } from './sounding.ts';

export interface EndDescription {
  /** [port][x, y, z]. */
  readonly positionsM: Float64Array;
  /** Left out where the sounding has one polarisation, whose slant then has no bearing. */
  readonly slantDeg?: Float64Array;
  readonly antenna?: Antenna;
  readonly faults?: ArrayFaults;
}

export function describeEnds(
  sampling: Sampling,
  model: ModelOptions,
): readonly [receiver: EndDescription, transmitter: EndDescription] {
  const { positionsM, txPositionsM = new Float64Array(3) } = sampling;
  const { slantDeg, txSlantDeg } = isPolarised(sampling, model) ? sampling : ({} as Partial<Sampling>);
  const { response, transmitter, ...own } = model.faults ?? {};
  return [
    { positionsM, slantDeg, antenna: model.antenna, faults: Object.keys(own).length > 0 ? own : undefined },
    { positionsM: txPositionsM, slantDeg: txSlantDeg, antenna: model.txAntenna, faults: transmitter },
  ];
}

export function portsOf({ positionsM, slantDeg, antenna }: EndDescription): Port[] {
  const facing = antenna && facings(antenna, positionsM);
  return Array.from({ length: positionsM.length / 3 }, (_, index) => ({
    pattern: antenna?.pattern,
    index,
    facing: facing?.[index] ?? 0,
    tilt: (antenna?.tiltDeg ?? 0) * RADIANS_PER_DEGREE,
    slant: (slantDeg?.[index] ?? 0) * RADIANS_PER_DEGREE,
  }));
}
