// The two ends of a link, each described alike. A port is one position with one antenna.

import { minus, type Vector3 } from '../math/vector.ts';
import type { Field, Manifold, Port, Ports } from './antenna/port-field.ts';
import { manifoldOf, portsOf as plainPortsOf, portFields } from './antenna/port-field.ts';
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

export function portsOf(end: EndDescription): (Port & { fieldAt(e: Vector3, seen: Vector3, f: number): Field })[] {
  const manifolds = new Map<number, Manifold>();
  return plainPortsOf(end).map((port) => ({
    ...port,
    fieldAt(e, seen, f) {
      const manifold = manifolds.get(f) ?? manifoldOf(end, [f]);
      manifolds.set(f, manifold);
      const x = portFields({ ...manifold, ports: [port] }, Float64Array.from(minus(e, seen)), { e, curvature: 1 });
      return [
        { re: x[0], im: x[1] },
        { re: x[2], im: x[3] },
      ];
    },
  }));
}
