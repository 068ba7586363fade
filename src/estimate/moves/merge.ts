// Fewer paths for the same data. A path that was placed between two rays, or on a sidelobe, draws others that patch it up,
// and on an L or a cross three ghosts sum to one true path. Such groups fit nearly as well as the truth, and no small step
// leads out of them. So a group goes back into the residual, and is found afresh now that the paths round it are known.

import { range } from 'd3-array';
import { addMultiple, conjugated, energy, times } from '../../math/complex.ts';
import { orthogonalTo } from '../../math/numbers.ts';
import { isHidden } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { familiesOf } from '../calibration/satellites.ts';
import { partlyVisible } from '../calibration/visibility.ts';
import { priceOfFactors } from '../factors/proposers.ts';
import { withShade } from '../factors/shade.ts';
import { type Effort, hopeOf, onTrial } from '../fit/effort.ts';
import { clustersOf, coupling, neighboursOf, uniqueEnergy } from '../fit/fisher.ts';
import { crossMoments } from '../fit/gram.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { replace } from '../fit/refit.ts';
import { detectNear } from '../search/detect.ts';
import { isSatellite, sharesDelays } from '../space/proximity.ts';
import type { Setup } from '../space/setup.ts';
import { COUPLING, DOUBTFUL_SHARE, MOST_NEIGHBOURS, TANGLE, WASTE } from '../tuning.ts';
import type { Descent } from './descent.ts';
import { reconsiderKinds } from './kinds.ts';

const affordable = ({ samples }: PathFit): number => WASTE.samples / (samples + WASTE.overhead);

/** Whether a sounding has so few samples that trying every likely group costs next to nothing. */
export const isSmall = (fit: PathFit): boolean => affordable(fit) > WASTE.least;

export class Merger {
  /** For each path as it was first found, the groups with it that no fewer paths could replace, once for each try. */
  readonly #confirmed = new WeakMap<Component, Component[][]>();

  constructor(private readonly descent: Descent) {}

  /** Tries the groups that have not been tried, the likeliest first. Gives whether any gave way. */
  async run(effort: Effort): Promise<boolean> {
    const { fit } = this.descent;
    const before = fit.state;
    let tries = triesOf(fit);
    // Each group that goes can free another, so only failures count.
    for (let wasted = 0; wasted < Math.max(WASTE.least, affordable(fit)) && tries.length > 0; ) {
      const [{ group, rank }] = tries.splice(0, 1);
      const origins = group.map(({ origin }) => origin);
      const known = this.#confirmed.get(origins[0]) ?? [];
      const isSame = (old: Component[]): boolean =>
        old.length === origins.length && old.every((each) => origins.includes(each));
      if (known.filter(isSame).length > rank) continue;
      const { work, paths } = fit;
      const isKept = await merge(this.descent, group, effort, rank);
      // What has just been found afresh would only be found again.
      const isFresh = (origin: Component): boolean => !paths.some((old) => old.origin === origin);
      const tried = isKept ? fit.paths.map(({ origin }) => origin).filter(isFresh) : origins;
      for (const origin of tried) this.#confirmed.set(origin, [...(this.#confirmed.get(origin) ?? []), tried]);
      if (isKept) tries = triesOf(fit);
      else wasted += fit.work - work;
    }
    return fit.state !== before;
  }
}

/** A ghost may be the best single wave in a group's sum. So where that costs little, groups are tried from other peaks too. */
function triesOf(fit: PathFit): { group: FittedPath[]; rank: number }[] {
  const groups = groupsOf(fit);
  return range(isSmall(fit) ? TANGLE.starts : 1).flatMap((rank) =>
    groups.filter(({ length }) => rank === 0 || length >= TANGLE.paths).map((group) => ({ group, rank })),
  );
}

/**
 * Each path that its neighbours can nearly stand in for; two or three neighbours that may sum to one wave; partly hidden paths
 * at one delay, which may each be one wave on a part of the array; and each set of paths that are tangled, with its rim.
 */
function groupsOf(fit: PathFit): FittedPath[][] {
  const { setup, paths } = fit;
  const shares = new Map(paths.map((path) => [path, uniqueEnergy(setup, path, paths) / energyOf(path)]));
  const shareOf = (path: FittedPath): number => shares.get(path) as number;
  const tangled = paths.filter((path) => shareOf(path) < TANGLE.share).sort((a, b) => shareOf(a) - shareOf(b));
  const withNeighbours = (path: FittedPath): FittedPath[][] =>
    paths
      .filter((other) => other !== path && coupling(setup, path, other) > COUPLING.tight)
      .slice(0, MOST_NEIGHBOURS)
      .flatMap((other, i, near) => [[path, other], ...near.slice(0, i).map((third) => [path, other, third])]);
  const withPatches = (path: FittedPath): FittedPath[] =>
    paths.filter((other) => other === path || isSatellite(setup, path, other));
  const hidden = paths.filter(({ vector }) => isHidden(vector.point));
  const parts = familiesOf(hidden, (head, path) => sharesDelays(setup, head, path), hidden.length);
  const tangles = clustersOf(setup, [...new Set([...tangled, ...partlyVisible(paths)])], COUPLING.neighbour);
  return [
    ...tangled.flatMap(withNeighbours).filter((group) => mayBeOneWave(setup, group)),
    ...tangled.filter((path) => shareOf(path) < DOUBTFUL_SHARE).map((path) => [path]),
    ...parts.flatMap(({ head, satellites }) => (satellites.length > 0 ? [[head, ...satellites]] : [])),
    ...tangles
      .map((group) => paths.filter((path) => group.some((member) => coupling(setup, path, member) > TANGLE.rim)))
      .filter((group) => group.length >= TANGLE.paths),
    ...(isSmall(fit) ? paths.map(withPatches).filter((group) => group.length > 1) : []),
  ];
}

/** Paths that meet in a row beat with each other, while one wave is about as strong in every row. */
function mayBeOneWave(setup: Setup, group: readonly FittedPath[]): boolean {
  const { rows } = setup.sounder;
  const [powers, beats] = [new Float64Array(rows), new Float64Array(rows)];
  let eachBeat = 0;
  for (const [i, a] of group.entries()) {
    for (const b of group.slice(i)) {
      const cross = crossMoments(setup, a.vector, b.vector);
      const { re, im } = times(conjugated(a.gain), b.gain);
      const term = powers.map((_, m) => (a === b ? 1 : 2) * (re * cross[6 * m] - im * cross[6 * m + 1]));
      addMultiple(a === b ? powers : beats, term, 1);
      if (a !== b) eachBeat += energy(term);
    }
  }
  const [uneven, held] = [energy(orthogonalTo([powers], beats)), energy(powers.map((power, m) => power + beats[m]))];
  return uneven < TANGLE.beat * Math.min(eachBeat, held);
}

/** Replaces a group by fewer or better paths, found one at a time in the sum of the group. The first is its peak of that rank. */
export async function merge(descent: Descent, group: readonly FittedPath[], given: Effort, rank = 0): Promise<boolean> {
  const { fit } = descent;
  const shadows = fit.paths.some(({ vector }) => isHidden(vector.point));
  const power = await descent.powerAmong(group);
  // The search finds only spheres, so a strongest path that is more than that is where it starts. Not so if the wave may be in several hidden parts.
  const [strongest, ...weaker] = strongestFirst(group);
  const hasFactors =
    priceOfFactors(strongest.vector.point, fit.setup.threshold) > 0 &&
    !weaker.some(({ vector }) => isHidden(vector.point));
  const propose = async (pays: () => boolean, lacking: () => number): Promise<void> => {
    const effort = onTrial(given, lacking);
    if (group.length === 1) return replace(fit, group, async () => [], effort);
    fit.remove(group);
    const neighbours = neighboursOf(fit.setup, fit.paths, group).slice(0, 2 * MOST_NEIGHBOURS);
    const others = new Set(fit.without(neighbours).map(({ origin }) => origin));
    const fixed = (): FittedPath[] => fit.paths.filter(({ origin }) => others.has(origin));
    const hasHope = hopeOf(lacking);
    for (let count = 1; count <= group.length; count++) {
      const found =
        count === 1 && hasFactors && rank === 0
          ? [strongest]
          : (await detectNear(fit, group[0], { shadows, rank: count === 1 ? rank : 0 })).map((path) =>
              withShade(fit.setup, path),
            );
      const steps = count < group.length - 1 ? TANGLE.steps : effort.steps;
      await refine(fit, fixed(), [...fit.without(fixed()), ...found], { ...effort, steps });
      await reconsiderKinds(descent, fit.without(fixed()), effort);
      if (found.length === 0 || pays() || !hasHope(group.length - count)) return;
    }
  };
  return descent.try({ name: 'merge', power, propose });
}
