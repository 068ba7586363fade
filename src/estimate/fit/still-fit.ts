// The residual of a sounding with times as one without: the sum of its snapshots, with one Doppler shift undone.
import { inMotion, motionOf } from '../../model/path/factors/motion.ts';
import { knotCount, placeOfRow, responseValues } from '../../model/sounder.ts';
import { stillOf } from '../space/setup.ts';
import { PathFit } from './path-fit.ts';

/**
 * Does the work on a fit of that sum, which has no paths. White noise has the same power in both fits, and a path with
 * that shift the same energy. A fit without times is its own sum.
 */
export async function withStill<T>(fit: PathFit, dopplerHz: number, work: (still: PathFit) => Promise<T>): Promise<T> {
  const { schedule, band, law, stated, positionsM, frequenciesHz } = fit.setup.sounder;
  if (!schedule) return work(fit);
  const setup = stillOf(fit.setup);
  const { rows } = setup.sounder;
  const ones = new Float64Array(2 * rows * knotCount(setup.sounder)).map((_, i) => 1 - (i % 2));
  const term = inMotion({ delaysS: new Float64Array(rows), amplitudes: ones }, motionOf(schedule, dopplerHz, band));
  const [sums] = await fit.residual.steer([term], rows);

  // The sums are weighted by the law, and lack the response's phase. The new fit expects neither.
  const undone = responseValues(setup.sounder).map((x, i) => (x * stated.law[i >> 1]) / (law[i >> 1] ** 2 || 1));
  const [samples, width] = [new Float64Array(sums.length), undone.length];
  for (let row = 0, from = 0; row < rows; row++) {
    for (let i = 0, to = placeOfRow(setup.sounder, row) * width; i < width; i += 2, from += 2, to += 2) {
      samples[to] = sums[from] * undone[i] - sums[from + 1] * undone[i + 1];
      samples[to + 1] = sums[from] * undone[i + 1] + sums[from + 1] * undone[i];
    }
  }
  // Stating a mean power of 1 keeps the scale.
  const still = new PathFit(setup, { positionsM, frequenciesHz, samples }, fit.backend, fit.run, samples.length / 2);
  try {
    return await work(still);
  } finally {
    still.release();
  }
}
