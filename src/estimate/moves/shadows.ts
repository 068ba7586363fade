// One path that only a part of the array sees, or several that all of it sees: each can imitate the other.

import { greatest, group } from 'd3-array';
import type { Component } from '../../model/path/steering-vector.ts';
import { strongestFirst } from '../../model/path/steering-vector.ts';
import { familiesOf, mayBeMadeBy } from '../calibration/satellites.ts';
import type { SelfCalibration } from '../calibration/self-calibration.ts';
import { deepestShadow, partlyVisible, withOwnAmplitudes } from '../calibration/visibility.ts';
import { withShade } from '../factors/shade.ts';
import { type Effort, hopeOf, onTrial } from '../fit/effort.ts';
import { coupling } from '../fit/fisher.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { replace } from '../fit/refit.ts';
import { detectNear } from '../search/detect.ts';
import { isSatellite, sharesDelays } from '../space/proximity.ts';
import { COUPLING, CROWD, MOST_TRIES, PATIENCE, TANGLE } from '../tuning.ts';
import { stillHeard } from './add.ts';
import type { Descent, Move } from './descent.ts';

/** A taper does not count. It only roughly follows an antenna's pattern, so two plain paths would often fit that better. */
const hasShadow = ({ vector: { point } }: Component): boolean =>
  [point, point.departure].some((end) => end?.amplitudes ?? end?.shade ?? end?.knifeEdge);

/** Two paths within one beam look like one with a shadow. So each path that has one is tried as two plain ones. */
export async function splitShadows(descent: Descent, effort: Effort): Promise<boolean> {
  const { fit } = descent;
  const before = fit.state;
  for (const path of fit.paths.filter(hasShadow)) {
    if (!fit.paths.includes(path)) continue; // an earlier move has refitted it
    const twins = fit.paths.filter((other) => coupling(fit.setup, path, other) > COUPLING.tight);
    // Two paths cannot stand in for three or more, so those stay and make room.
    const removed = twins.length > 2 ? [path] : twins;
    const find = async (): Promise<Component[]> => {
      const first = await detectNear(fit, path);
      const { state } = fit;
      await fit.update(fit.paths, first);
      const second = await detectNear(fit, path);
      fit.state = state;
      return [...first, ...second];
    };
    const power = await descent.powerAmong(twins);
    const propose: Move['propose'] = (_, lacking) => replace(fit, removed, find, onTrial(effort, lacking));
    await descent.try({ name: 'split', power, propose });
  }
  return fit.state !== before;
}

/**
 * Each wave with the paths that may only patch it up. A patch goes with the wave that it is most tightly coupled to. A wave
 * may also have become several of like strength, so those that are neighbours are then taken together.
 */
function patchedWaves(fit: PathFit): FittedPath[][] {
  const { setup, paths } = fit;
  const isBeside = (head: FittedPath, path: FittedPath): boolean =>
    sharesDelays(setup, head, path) && coupling(setup, head, path) > COUPLING.neighbour;
  const isPatch = (head: FittedPath, path: FittedPath): boolean =>
    isBeside(head, path) && mayBeMadeBy(setup, head, path);
  const heads = familiesOf(paths, isPatch, CROWD.refitted).map(({ head }) => head);
  const groups = group(paths, (path) =>
    greatest(
      heads.filter((head) => isBeside(head, path)),
      (head: FittedPath) => coupling(setup, head, path),
    ),
  );
  const pairs = heads.flatMap((head, i) =>
    heads.slice(0, i).flatMap((other) => (isBeside(other, head) ? [[other, head]] : [])),
  );
  return [...heads.map((head) => [head]), ...pairs]
    .map((some) => some.flatMap((head) => groups.get(head) ?? []))
    .filter(({ length }) => length >= TANGLE.paths);
}

/** Tries each wave that has drawn patches as one with a shadow. */
export async function joinAsShadows(descent: Descent, calibration: SelfCalibration, given: Effort): Promise<boolean> {
  const { fit } = descent;
  const { white } = descent.noise;
  const before = fit.state;
  const hasShadows = partlyVisible(fit.paths).length > 0;
  for (const old of patchedWaves(fit).slice(0, MOST_TRIES)) {
    const near = strongestFirst(old.flatMap(({ origin }) => fit.pathFrom(origin) ?? []));
    const [head] = near;
    if (!head || (head.vector.point.knifeEdge ?? head.vector.point.departure?.knifeEdge)) continue;
    // Patches may lie in the wave's nulls, far from it. Those that are true paths come back.
    const far = fit.without(near).filter((path) => isSatellite(fit.setup, head, path));
    const wave = [...near, ...far];
    const propose = async (pays: () => boolean, lacking: () => number): Promise<boolean> => {
      const [effort, hasHope] = [onTrial(given, lacking), hopeOf(lacking)];
      fit.remove(wave);
      const [found] = await detectNear(fit, head, { shadows: 'sought' });
      if (found && hasShadow(found)) await replace(fit, [], async () => [withShade(fit.setup, found)], effort);
      else if (!hasShadows) return false;
      else {
        // The search does not see a shallow shadow, nor one at a link's second end.
        await refine(fit, fit.paths, [head], effort);
        const alone = fit.pathFrom(head.origin) as FittedPath;
        const { end } = deepestShadow(fit.setup, alone, white);
        await fit.update(fit.without([alone]), [withOwnAmplitudes(fit.setup, end, alone, white)]);
      }
      // Amplitudes and parameters move in turns, and so slowly.
      for (let left = PATIENCE; left > 0 && !pays() && hasHope(left); left--) await calibration.converge(white, effort);
      const back = await stillHeard(descent, far);
      if (back.length > 0) await replace(fit, [], async () => back, effort);
      return true;
    };
    await descent.try({ name: 'shadow', power: await descent.powerAmong(wave), propose });
  }
  return fit.state !== before;
}
