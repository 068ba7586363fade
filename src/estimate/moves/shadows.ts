// One path that only a part of the array sees, or several that all of it sees: each can imitate the other.

import type { Component } from '../../model/path/steering-vector.ts';
import { strongestFirst } from '../../model/path/steering-vector.ts';
import { familiesOf } from '../calibration/satellites.ts';
import type { SelfCalibration } from '../calibration/self-calibration.ts';
import { deepestShadow, partlyVisible, withOwnAmplitudes } from '../calibration/visibility.ts';
import type { Effort } from '../fit/effort.ts';
import { coupling } from '../fit/fisher.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { replace } from '../fit/refit.ts';
import { detectNear } from '../search/detect.ts';
import { sharesDelays } from '../space/proximity.ts';
import { COUPLING, CROWD, MOST_TRIES, PATIENCE, TANGLE } from '../tuning.ts';
import type { Descent } from './descent.ts';

/** A taper does not count. It only roughly follows an antenna's pattern, so two plain paths would often fit that better. */
const hasShadow = ({ vector: { point } }: Component): boolean =>
  [point, point.departure].some((end) => end?.amplitudes ?? end?.knifeEdge);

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
    await descent.try({ name: 'split', power, propose: () => replace(fit, removed, find, effort) });
  }
  return fit.state !== before;
}

/** Where there are shadows at all, tries each group of paths round a strong one as that one with a shadow. */
export async function joinAsShadows(descent: Descent, calibration: SelfCalibration, effort: Effort): Promise<boolean> {
  const { fit } = descent;
  const { white } = descent.noise;
  const before = fit.state;
  if (partlyVisible(fit.paths).length === 0) return false;
  const isBeside = (head: FittedPath, path: FittedPath): boolean =>
    sharesDelays(fit.setup, head, path) && coupling(fit.setup, head, path) > COUPLING.neighbour;
  const groups = familiesOf(fit.paths, isBeside, CROWD.refitted)
    .filter(({ satellites }) => satellites.length >= TANGLE.paths - 1)
    .map(({ head, satellites }) => [head, ...satellites].map(({ origin }) => origin));
  for (const origins of groups.slice(0, MOST_TRIES)) {
    const group = strongestFirst(fit.paths.filter(({ origin }) => origins.includes(origin)));
    if (group[0].vector.point.knifeEdge ?? group[0].vector.point.departure?.knifeEdge) continue;
    const propose = async (pays: () => boolean): Promise<void> => {
      await refine(fit, fit.without(group), [group[0]], effort);
      const alone = fit.pathFrom(group[0].origin) as FittedPath;
      const { end } = deepestShadow(fit.setup, alone, white);
      await fit.update(fit.without([alone]), [withOwnAmplitudes(fit.setup, end, alone, white)]);
      // Amplitudes and parameters move in turns, and so slowly.
      for (let tries = 0; tries < PATIENCE && !pays(); tries++) await calibration.converge(white, effort);
    };
    await descent.try({ name: 'shadow', power: await descent.powerAmong(group), propose });
  }
  return fit.state !== before;
}
