// Which estimate stands for which true path. Responses are compared, so an array's mirror images count as hits.
import type { Path } from './path.ts';
import { type ModelOptions, synthesize } from './response.ts';
import { energy, type Sampling } from './sounding.ts';

/** The normalised correlation of two responses from which they are taken for one path. */
export const SAME_PATH = 0.9;

/** Two paths whose delays alone correlate less than this are not worth comparing in full. */
const NEAR_IN_DELAY = 0.3;

/** a^H b of interleaved complex values. */
export function innerProduct(a: Float64Array, b: Float64Array): [re: number, im: number] {
  let [re, im] = [0, 0];
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i] * b[i + 1] - a[i + 1] * b[i];
  }
  return [re, im];
}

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
  const unit = (path: Path): Path[] => [{ ...path, gain: { re: 1, im: 0 } }];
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
