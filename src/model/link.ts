// The sounder of a link: two ends, each a sounder of its own, and a row of samples for every pair of their ports.

import { minus } from '../math/vector.ts';
import type { Antenna } from './antenna/antenna.ts';
import { atFrequency } from './antenna/antenna.ts';
import { knotsOf } from './antenna/frequency-dependence.ts';
import { centroid } from './array/geometry.ts';
import type { EndDescription } from './ends.ts';
import { describeEnds, portsOf } from './ends.ts';
import type { SounderFaults } from './faults.ts';
import type { ModelOptions } from './options.ts';
import type { Link, Sounder } from './sounder.ts';
import { makeSounder } from './sounder.ts';
import { centreFrequency, isPolarised, type Sampling } from './sounding.ts';

/** The ends in the estimator's order. Paths are searched from the first, so that is the one with more places. */
function orderedEnds(sampling: Sampling, model: ModelOptions): { ends: EndDescription[]; isReversed: boolean } {
  const [receiver, transmitter] = describeEnds(sampling, model);
  const places = ({ positionsM: r }: EndDescription): number =>
    new Set(Array.from({ length: r.length / 3 }, (_, m) => r.subarray(3 * m, 3 * m + 3).join())).size;
  const isReversed = places(transmitter) > places(receiver);
  return { ends: isReversed ? [transmitter, receiver] : [receiver, transmitter], isReversed };
}

/** The link as it is stated. `withFaults` adds faults, which must be in the order of its ends. */
export function makeLinkSounder(sampling: Sampling, model: ModelOptions): Sounder {
  const { frequenciesHz } = sampling;
  const { ends, isReversed } = orderedEnds(sampling, model);
  // An end's own sounder serves searches, for which the middle of the band will do.
  const antennas = ends.map(
    ({ antenna }) => antenna && { ...antenna, pattern: atFrequency(antenna.pattern, centreFrequency(frequenciesHz)) },
  );
  const [first, second] = ends.map(({ positionsM }, i) =>
    makeSounder({ positionsM, frequenciesHz }, { ...model, antenna: antennas[i] }),
  );
  const link: Link = {
    ends: [first, second],
    antennas,
    ports: ends.map(portsOf),
    isReversed,
    isPolarised: isPolarised(sampling, model),
    offsetM: minus(centroid(ends[1].positionsM), centroid(ends[0].positionsM)),
    knots: knotsOf(knotFrequencies([model.antenna, model.txAntenna], frequenciesHz), frequenciesHz, first.law),
  };
  const [rows, radiusM] = [first.elements * second.elements, first.radiusM + second.radiusM];
  return { ...first, rows, radiusM, antenna: undefined, link };
}

/** The frequencies between which the product of both antennas' fields is taken to be linear. */
function knotFrequencies(antennas: readonly (Antenna | undefined)[], frequenciesHz: Float64Array): number[] {
  const lists = antennas
    .map((antenna) => (antenna && 'frequenciesHz' in antenna.pattern ? antenna.pattern.frequenciesHz : []))
    .filter(({ length }) => length > 1);
  if (lists.length === 0) return [centreFrequency(frequenciesHz)];
  const [low, high] = [frequenciesHz[0], frequenciesHz[frequenciesHz.length - 1]];
  const knots = [...new Set([low, high, ...lists.flat().filter((f) => f > low && f < high)])].sort((a, b) => a - b);
  // Two tables that both change make a parabola between their points.
  return lists.length === 1 ? knots : knots.flatMap((f, i) => (i > 0 ? [(knots[i - 1] + f) / 2, f] : [f]));
}

/** Faults in the order of the sounder's ends, from those with the receiver's first; or the other way round. */
export function inOrderOf({ link }: Sounder, faults: SounderFaults): SounderFaults {
  if (!link?.isReversed) return faults;
  const { response, transmitter, ...receiver } = faults;
  return {
    ...(response && { response }),
    ...transmitter,
    ...(Object.keys(receiver).length > 0 && { transmitter: receiver }),
  };
}
