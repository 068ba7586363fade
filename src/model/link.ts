// The sounder of a link: two ends, each a sounder of its own, and a row of samples for every pair of their ports.

import { minus, vectorAt } from '../math/vector.ts';
import { knotsOf } from './antenna/knots.ts';
import { manifoldOf, portsOf } from './antenna/port-field.ts';
import { centroid } from './array/geometry.ts';
import type { EndDescription } from './ends.ts';
import { describeEnds } from './ends.ts';
import type { SounderFaults } from './faults.ts';
import type { ModelOptions } from './options.ts';
import { exchangeFaults } from './path/reciprocal.ts';
import type { Link, Sounder } from './sounder.ts';
import { makeSounder } from './sounder.ts';
import { isPolarised, type Sampling } from './sounding.ts';

/** The ends in the estimator's order. Paths are searched from the first, so that is the one with more places and facings. */
function orderedEnds(sampling: Sampling, model: ModelOptions): { ends: EndDescription[]; isReversed: boolean } {
  const [receiver, transmitter] = describeEnds(sampling, model);
  const places = (end: EndDescription): number =>
    new Set(portsOf(end).map(({ facing, tilt }, m) => [...vectorAt(end.positionsM, m), facing, tilt].join())).size;
  const isReversed = places(transmitter) > places(receiver);
  return { ends: isReversed ? [transmitter, receiver] : [receiver, transmitter], isReversed };
}

/** The link as it is stated. `withFaults` adds faults, which must be in the order of its ends. */
export function makeLinkSounder(sampling: Sampling, model: ModelOptions): Sounder {
  const { frequenciesHz } = sampling;
  const { ends, isReversed } = orderedEnds(sampling, model);
  const [first, second] = ends.map(({ positionsM, slantDeg, antenna }) =>
    makeSounder({ positionsM, slantDeg, frequenciesHz }, { ...model, antenna }, true),
  );
  const knots = knotsOf([model.antenna, model.txAntenna], frequenciesHz, first.law);
  const manifolds = ends.map((end) => manifoldOf(end, knots.frequenciesHz));
  const link: Link = {
    ends: [first, second],
    manifolds,
    ports: manifolds.map(({ ports }) => ports),
    isReversed,
    isPolarised: isPolarised(sampling, model),
    offsetM: minus(centroid(ends[1].positionsM), centroid(ends[0].positionsM)),
    knots,
  };
  const [rows, radiusM] = [first.elements * second.elements, first.radiusM + second.radiusM];
  return { ...first, rows, radiusM, antenna: undefined, knots, link };
}

/** Faults in the order of the sounder's ends, from those with the receiver's first; or the other way round. */
export function inOrderOf({ link }: Sounder, faults: SounderFaults): SounderFaults {
  return link?.isReversed ? exchangeFaults(faults) : faults;
}
