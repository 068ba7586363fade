// Which estimate stands for which true path. Responses are compared, so an array's mirror images count as hits.
import { energy, innerProduct } from '../../math/complex.ts';
import type { ModelOptions } from '../options.ts';
import type { Sampling } from '../sounding.ts';
import type { Path } from './path.ts';
import { synthesize } from './synthesize.ts';

/** The normalised correlation of two responses from which they are taken for one path. */
export const SAME_PATH = 0.9;

/** Two paths whose delays alone correlate less than this are not worth comparing in full. */
const NEAR_IN_DELAY = 0.3;

function correlation(a: Float64Array, b: Float64Array): number {
  return Math.hypot(...innerProduct(a, b)) / Math.sqrt(energy(a) * energy(b));
}

/** For each true path, the index of its estimate, or -1. The best matches are made first, and none is used twice. */
export function matchPaths(
  truth: readonly Path[],
  found: readonly Path[],
  sampling: Sampling,
  model: ModelOptions = {},
): number[] {
  // A path is known by where it comes from and when, so its visibility and its `normalCosine` are left out.
  const unit = ({ azimuthDeg, elevationDeg, distanceM, delayNs }: Path): Path[] => [
    { azimuthDeg, elevationDeg, distanceM, delayNs, gain: { re: 1, im: 0 } },
  ];
  const centre = { positionsM: new Float64Array(3), frequenciesHz: sampling.frequenciesHz };
  const foundAtCentre = found.map((path) => synthesize(unit(path), centre));
  const pairs = truth.flatMap((path, t) => {
    const [atCentre, whole] = [synthesize(unit(path), centre), synthesize(unit(path), sampling, model)];
    return found.flatMap((other, f) => {
      if (correlation(atCentre, foundAtCentre[f]) < NEAR_IN_DELAY) return [];
      return [{ t, f, likeness: correlation(whole, synthesize(unit(other), sampling, model)) }];
    });
  });
  const matches = truth.map(() => -1);
  for (const { t, f, likeness } of pairs.sort((a, b) => b.likeness - a.likeness)) {
    if (likeness >= SAME_PATH && matches[t] < 0 && !matches.includes(f)) matches[t] = f;
  }
  return matches;
}
