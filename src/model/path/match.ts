// Which estimate stands for which true path. Responses are compared, so an array's mirror images count as hits.
import { energy, innerProduct } from '../../math/complex.ts';
import type { ModelOptions } from '../options.ts';
import { isLink, type Sampling } from '../sounding.ts';
import type { Departure, Path } from './path.ts';
import { synthesize } from './synthesize.ts';

/** The normalised correlation of two responses from which they are taken for one path. */
export const SAME_PATH = 0.9;

/** Two paths whose delays alone correlate less than this are not worth comparing in full. */
const NEAR_IN_DELAY = 0.3;

export function correlation(a: Float64Array, b: Float64Array): number {
  return Math.hypot(...innerProduct(a, b)) / Math.sqrt(energy(a) * energy(b));
}

/** A path is known by where it comes from and when, so its visibility, polarisation and `normalCosine` are left out. */
function plain({ azimuthDeg, elevationDeg, distanceM }: Departure, delayNs: number): Path[] {
  return [{ azimuthDeg, elevationDeg, distanceM, delayNs, gain: { re: 1, im: 0 } }];
}

/**
 * For each true path, the index of its estimate, or -1. The best matches are made first, and none is used twice.
 * With a transmitting array, the likeness is that at the receiver times that of the departures. Each end is compared
 * by itself, with isotropic ports, so that no response of M x N x K is made.
 */
export function matchPaths(
  truth: readonly Path[],
  found: readonly Path[],
  sampling: Sampling,
  model: ModelOptions = {},
  samePath = SAME_PATH,
): number[] {
  const { positionsM, txPositionsM, frequenciesHz } = sampling;
  const { waveSpeed, amplitudeLaw } = model;
  const oneEnd = isLink(sampling, model) ? { waveSpeed, amplitudeLaw } : model;
  const atCentre = (path: Path): Float64Array =>
    synthesize(plain(path, path.delayNs), { positionsM: new Float64Array(3), frequenciesHz });
  const arriving = (path: Path): Float64Array =>
    synthesize(plain(path, path.delayNs), { positionsM, frequenciesHz }, oneEnd);
  const leaving = ({ departure }: Path): Float64Array | undefined =>
    departure &&
    txPositionsM &&
    synthesize(plain(departure, 0), { positionsM: txPositionsM, frequenciesHz }, { waveSpeed });

  const foundAtCentre = found.map(atCentre);
  const pairs = truth.flatMap((path, t) => {
    const [inDelay, arrival, departure] = [atCentre(path), arriving(path), leaving(path)];
    return found.flatMap((other, f) => {
      if (correlation(inDelay, foundAtCentre[f]) < NEAR_IN_DELAY) return [];
      const otherDeparture = departure && leaving(other);
      const ofDepartures = departure && otherDeparture ? correlation(departure, otherDeparture) : 1;
      return [{ t, f, likeness: correlation(arrival, arriving(other)) * ofDepartures }];
    });
  });
  const matches = truth.map(() => -1);
  for (const { t, f, likeness } of pairs.sort((a, b) => b.likeness - a.likeness)) {
    if (likeness >= samePath && matches[t] < 0 && !matches.includes(f)) matches[t] = f;
  }
  return matches;
}
