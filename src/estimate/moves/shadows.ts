// Two paths within one beam look like one that only a part of the array sees.

import type { Component } from '../../model/path/steering-vector.ts';
import { type Effort, onTrial } from '../fit/effort.ts';
import { coupling } from '../fit/fisher.ts';
import { replace } from '../fit/refit.ts';
import { detectNear } from '../search/detect.ts';
import { COUPLING } from '../tuning.ts';
import type { Descent, Move } from './descent.ts';

/** A taper does not count. It only roughly follows an antenna's pattern, so two plain paths would often fit that better. */
const hasShadow = ({ vector: { point } }: Component): boolean =>
  [point, point.departure].some((end) => end?.amplitudes ?? end?.shade ?? end?.knifeEdge);

/** Tries each path that has a shadow as two plain ones. */
export async function splitShadows(descent: Descent, effort: Effort): Promise<void> {
  const { fit } = descent;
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
}
