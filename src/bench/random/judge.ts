// Whether an estimate of a random scene went wrong.
import type { Estimate } from '../../estimate/types.ts';
import { energy } from '../../math/complex.ts';
import { correlation, matchPaths, SAME_PATH } from '../../model/path/match.ts';
import { residualOf, synthesize } from '../../model/path/synthesize.ts';
import type { Trial } from './families.ts';

/** A path is clear if its energy is this many noise powers (27 dB), and no other true path is this much like it. */
const CLEAR = { energy: 500, likeness: 0.5 };
/** In noise powers for each path. It is below any false-alarm threshold, so a close case counts as right. */
const PENALTY = 20;
/** Off the model a path is matched more loosely, since a drift can pass for a small shift of all paths. */
const OFF_MODEL = { samePath: 0.8, missedShare: 0.1, falsePaths: 1 };

type Judged = Pick<Estimate, 'paths' | 'powerExtraction' | 'selfCalibration'>;

/**
 * An estimate is wrong if it misses a clear path, leaves a false one unmarked, or gives faults to a perfect sounder.
 * On data that obey the model, a list of paths is wrong only if the true one fits better for its length.
 */
export function wentWrong({ scene, sounding, obeysModel }: Trial, result: Judged): boolean {
  const { noisePower = 0 } = scene;
  const trusted = result.paths.filter(({ suspect }) => !suspect);
  const matches = matchPaths(scene.paths, trusted, sounding, {}, obeysModel ? SAME_PATH : OFF_MODEL.samePath);
  const responses = scene.paths.map((path) => synthesize([path], sounding));
  const isClear = (response: Float64Array): boolean =>
    energy(response) > CLEAR.energy * noisePower &&
    responses.every((other) => other === response || correlation(response, other) < CLEAR.likeness);
  const ofClear = matches.filter((_, t) => isClear(responses[t]));
  const missed = ofClear.filter((match) => match < 0).length;
  const falsePaths = trusted.length - matches.filter((match) => match >= 0).length;
  if (!obeysModel) return missed > OFF_MODEL.missedShare * ofClear.length || falsePaths > OFF_MODEL.falsePaths;

  const costOf = (residual: number, paths: number): number => residual / noisePower + PENALTY * paths;
  const cost = costOf((1 - result.powerExtraction) * energy(sounding.samples), result.paths.length);
  const trueCost = costOf(energy(residualOf(sounding, scene.paths)), scene.paths.length);
  return Boolean(result.selfCalibration) || (missed + falsePaths > 0 && cost > trueCost);
}
