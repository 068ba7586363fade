// The two ends of a link, each described alike. A port is one position with one antenna.

import type { Ports } from './antenna/port-field.ts';
import type { ArrayFaults } from './faults.ts';
import { LIGHT_SPEED, type ModelOptions } from './options.ts';
import type { Sampling } from './sounding.ts';
import { isPolarised } from './sounding.ts';

export interface EndDescription extends Ports {
  readonly faults?: ArrayFaults;
}

export function describeEnds(
  sampling: Sampling,
  model: ModelOptions,
): readonly [receiver: EndDescription, transmitter: EndDescription] {
  const { positionsM, txPositionsM = new Float64Array(3) } = sampling;
  const { slantDeg, txSlantDeg } = isPolarised(sampling, model) ? sampling : ({} as Partial<Sampling>);
  const { response, transmitter, ...own } = model.faults ?? {};
  const { waveSpeed = LIGHT_SPEED } = model;
  return [
    { positionsM, slantDeg, waveSpeed, antenna: model.antenna, faults: Object.keys(own).length > 0 ? own : undefined },
    { positionsM: txPositionsM, slantDeg: txSlantDeg, waveSpeed, antenna: model.txAntenna, faults: transmitter },
  ];
}
