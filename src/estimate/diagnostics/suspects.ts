// Paths of which the data cannot decide whether they are real.

import { squared } from '../../math/complex.ts';
import { decibels } from '../../math/numbers.ts';
import { isHidden, isTapered } from '../../model/path/point.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { coupling, heldEnergy, uniqueEnergy } from '../fit/fisher.ts';
import { besidePower, disturbance, floorOf, isDistorted } from '../fit/floor.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { delayGap } from '../space/domain.ts';
import { beamResponse, sharesBeam, sharesDelays } from '../space/proximity.ts';
import { COUPLING, SAME_PLACE, SUSPECT } from '../tuning.ts';

/**
 * Why each path is suspect, or null. The paths are in the order in which the user sees them. `blends` are those
 * that do not stand out from diffuse power. `isImitating` says that the search was stopped because paths only
 * imitated a wave.
 */
export function suspicionsOf(
  fit: PathFit,
  paths: readonly FittedPath[],
  noise: number,
  { blends = [], isImitating }: { readonly blends?: readonly FittedPath[]; readonly isImitating: boolean },
): (string | null)[] {
  const { setup } = fit;
  const { sounder, domain, threshold } = setup;
  const hasElementFaults = fit.state.faults.blocks.some(({ source }) => !source.isScale);

  const lagOf = (path: FittedPath, strong: FittedPath): number =>
    delayGap(domain, path.vector.point.delayS, strong.vector.point.delayS);

  /** An echo in the sounder would follow every path. One from elsewhere that is strong enough to show it, and lacks it, rules that out. */
  function isRuledOut(echo: FittedPath, strong: FittedPath): boolean {
    const follows = (path: FittedPath, other: FittedPath): boolean =>
      path !== other &&
      Math.abs(lagOf(path, other) - lagOf(echo, strong)) * sounder.band.widthHz < 1 &&
      sharesBeam(other, path);
    return paths.some(
      (other) =>
        !sharesBeam(strong, other) &&
        (energyOf(other) * energyOf(echo)) / energyOf(strong) > 2 * threshold * disturbance(floorOf(other), noise) &&
        !paths.some((path) => follows(path, other) || follows(other, path)),
    );
  }

  /** An echo in the sounder comes from the very place of its path, as far as the noise and the model let that be told. */
  function isFromSamePlace(echo: FittedPath, strong: FittedPath): boolean {
    const likeness = squared(beamResponse(strong.vector, echo.vector));
    const isUndecided = (1 - likeness) * energyOf(echo) < threshold * disturbance(floorOf(echo), noise);
    return likeness > SAME_PLACE || (sharesBeam(strong, echo) && isUndecided);
  }

  function reasonBeside(path: FittedPath, strong: FittedPath): string | undefined {
    if (energyOf(strong) <= energyOf(path)) return undefined;
    const isAlike = coupling(setup, path, strong) > SAME_PLACE;
    if (isAlike && isTapered(strong.vector.point))
      return "from nearly the same place: a taper only roughly follows the elements' pattern, so the two may be one wave";
    if (energyOf(strong) < SUSPECT.near * energyOf(path)) return undefined;
    const isLate = Math.abs(lagOf(path, strong)) * sounder.band.widthHz > SUSPECT.lateCells;
    const isWeakEnough = !isLate || energyOf(strong) > SUSPECT.late * energyOf(path);
    if (isWeakEnough && isFromSamePlace(path, strong) && !isRuledOut(path, strong)) {
      const gapNs = 1e9 * lagOf(path, strong);
      const when = `${Number(Math.abs(gapNs).toPrecision(2))} ns ${gapNs < 0 ? 'earlier' : 'later'}`;
      return `from the same place and ${when}: it may be ripple or an echo within the sounder`;
    }
    // Such a pair differs from one wave only by a slight slope in amplitude, as a pattern at the other end gives it.
    if (isAlike && uniqueEnergy(setup, path, paths) * SUSPECT.slight < energyOf(strong))
      return 'from nearly the same place: it may be a slight change of that path across the array';
    const rough = isHidden(strong.vector.point) ? 'its shadow' : hasElementFaults && "the array's errors";
    if (rough && energyOf(strong) > SUSPECT.late * energyOf(path) && sharesDelays(setup, strong, path))
      return `at its delay: it may be what a rough fit has left of ${rough}`;
    const { power, freedom } = floorOf(strong);
    // What the model leaves of the stronger path could make such a path, if it gathered in one direction.
    if (
      !isDistorted(strong, noise) ||
      (!isImitating && energyOf(path) > (power - besidePower(strong)) * freedom) ||
      !sharesDelays(setup, strong, path)
    )
      return undefined;
    return 'at its delay, where the model fits poorly: it may be an error across the array';
  }

  const isTight = (a: FittedPath, b: FittedPath): boolean => coupling(setup, a, b) > COUPLING.tight;
  const cancelled = paths.filter(
    (path) =>
      paths.every((other) => energyOf(other) <= energyOf(path) || !isTight(path, other)) &&
      heldEnergy(setup, path, paths) * SUSPECT.cancelled < energyOf(path),
  );

  return paths.map((path) => {
    const head = cancelled.find(
      (other) => isTight(path, other) && SUSPECT.cancelled * energyOf(path) > energyOf(other),
    );
    if (head) {
      const lossDb = decibels(energyOf(head) / heldEnergy(setup, head, paths)).toFixed(0);
      return `it and its neighbours cancel each other by ${lossDb} dB, so their powers say little: they may be one wave that is no point source`;
    }
    for (const [i, strong] of paths.entries()) {
      const reason = reasonBeside(path, strong);
      if (reason) return `${decibels(energyOf(strong) / energyOf(path)).toFixed(0)} dB below path ${i + 1}, ${reason}`;
    }
    return blends.some(({ origin }) => origin === path.origin)
      ? `${sounder.elements} elements cannot tell it from a blend of other waves at its delay, so its power counts as diffuse`
      : null;
  });
}
