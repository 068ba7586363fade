// Which estimate stands for which true path. Responses are compared, so an array's mirror images count as hits.
import { energy, innerProduct } from '../../math/complex.ts';
import { describeEnds } from '../ends.ts';
import type { ModelOptions } from '../options.ts';
import { isLink, type Sampling } from '../sounding.ts';
import type { Departure, Path } from './path.ts';
import { patternsDiffer } from './reciprocal.ts';
import { synthesize } from './synthesize.ts';

/** The normalised correlation of two responses from which they are taken for one path. */
export const SAME_PATH = 0.9;

/** Two paths whose delays alone correlate less than this are not worth comparing in full. */
const NEAR_IN_DELAY = 0.3;

export function correlation(a: Float64Array, b: Float64Array): number {
  return Math.hypot(...innerProduct(a, b)) / Math.sqrt(energy(a) * energy(b));
}

/** A path is known by where it comes from and when, so its visibility, polarisation and `normalCosine` are left out. */
function plain(
  { azimuthDeg, elevationDeg, distanceM, radiiM, edgeAxis }: Departure,
  { delayNs, spectrum }: Timing,
): Path[] {
  return [{ azimuthDeg, elevationDeg, distanceM, radiiM, edgeAxis, delayNs, spectrum, gain: { re: 1, im: 0 } }];
}

type Timing = Pick<Path, 'delayNs' | 'spectrum'>;

/**
 * The path, and the same as a flat, spherical wave. A spectrum can stand for some delay, and an edge for another distance,
 * so two paths may agree only with those. But one of them may have been too weak to show them.
 */
function formsOf(path: Path): Path[] {
  const { spectrum, radiiM, departure } = path;
  const bare = { ...path, spectrum: null, radiiM: null, departure: departure && { ...departure, radiiM: null } };
  return spectrum || radiiM || departure?.radiiM ? [path, bare] : [path];
}

/**
 * For each true path, the index of its estimate, or -1. The best matches are made first, and none is used twice.
 * With a transmitting array, the likeness is that at the receiver times that of the departures. Each end is compared
 * by itself, with its patterns only where they tell directions, so that no response of M x N x K is made.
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
  const [receiver, transmitter] = describeEnds(sampling, model).map((end) => ({
    waveSpeed,
    amplitudeLaw,
    antenna: patternsDiffer(end) && end.antenna?.pattern.kind !== 'polarised' ? end.antenna : undefined,
  }));
  const oneEnd = isLink(sampling, model) ? receiver : model;
  const atCentre = (path: Path): Float64Array =>
    synthesize(plain(path, path), { positionsM: new Float64Array(3), frequenciesHz });
  const arriving = (path: Path): Float64Array => synthesize(plain(path, path), { positionsM, frequenciesHz }, oneEnd);
  const leaving = ({ departure }: Path): Float64Array | undefined =>
    departure &&
    txPositionsM &&
    synthesize(plain(departure, { delayNs: 0 }), { positionsM: txPositionsM, frequenciesHz }, transmitter);

  const candidates = found.flatMap((path, f) => formsOf(path).map((other) => ({ f, other, pulse: atCentre(other) })));
  const pairs = truth.flatMap((whole, t) =>
    formsOf(whole).flatMap((path) => {
      const [inDelay, arrival, departure] = [atCentre(path), arriving(path), leaving(path)];
      return candidates.flatMap(({ f, other, pulse }) => {
        if (correlation(inDelay, pulse) < NEAR_IN_DELAY) return [];
        const otherDeparture = departure && leaving(other);
        const ofDepartures = departure && otherDeparture ? correlation(departure, otherDeparture) : 1;
        return [{ t, f, likeness: correlation(arrival, arriving(other)) * ofDepartures }];
      });
    }),
  );
  const matches = truth.map(() => -1);
  for (const { t, f, likeness } of pairs.sort((a, b) => b.likeness - a.likeness)) {
    if (likeness >= samePath && matches[t] < 0 && !matches.includes(f)) matches[t] = f;
  }
  return matches;
}
