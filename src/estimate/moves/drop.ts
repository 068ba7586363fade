// Dropping the paths that do not pay their price: one by one, or several in favour of diffuse power.

import { range } from 'd3-array';
import { extent, sum } from '../../math/numbers.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import type { Effort } from '../fit/effort.ts';
import { coupling, heldEnergy, uniqueEnergy } from '../fit/fisher.ts';
import { isDistorted } from '../fit/floor.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { refit } from '../fit/refit.ts';
import type { Noise } from '../noise/noise.ts';
import type { Setup } from '../space/setup.ts';
import { CANCELLED_SHARE, COUPLING, MOST_TRIES } from '../tuning.ts';
import type { Descent } from './descent.ts';

/** A path whose removal would change the cost by `change`, which is negative, where the noise has that power. */
export interface Debt {
  readonly move: 'drop' | 'dissolve' | 'deflate';
  readonly path: FittedPath;
  readonly power: number;
  readonly change: number;
}

/** The paths that add less than their price, even if their noise is only white. Under `order: none` the price is nothing. */
export async function idlePaths(
  { fit, noise, settings }: Descent,
  among: (path: FittedPath) => boolean,
): Promise<Debt[]> {
  const price = Math.max(fit.leastEnergy / noise.white, settings.order === 'none' ? 0 : fit.setup.threshold);
  await fit.relate(fit.paths);
  return fit.paths
    .filter(among)
    .map(
      (path): Debt => ({
        move: 'drop',
        path,
        power: noise.white,
        change: uniqueEnergy(fit.setup, path, fit.paths) / noise.white - price,
      }),
    )
    .filter(({ change }) => change < 0);
}

/** The paths that add less than their price in the noise along them, or that diffuse power would replace more cheaply. */
export async function unpaidPaths({ fit, noise }: Descent): Promise<Debt[]> {
  const { setup, paths } = fit;
  await fit.relate(paths);
  const added = new Map(paths.map((path) => [path, uniqueEnergy(setup, path, paths)]));
  const addedBy = (path: FittedPath): number => added.get(path) as number;
  const doubtful = paths.filter(
    (path) => addedBy(path) < Math.max(fit.leastEnergy, setup.threshold * noise.mostAlong(path)),
  );
  const debts = (await noise.powersAlong(doubtful))
    .map((power, i): Debt => {
      const price = Math.max(setup.threshold, fit.leastEnergy / power);
      return { move: 'drop', path: doubtful[i], power, change: addedBy(doubtful[i]) / power - price };
    })
    .filter(({ change }) => change < 0);
  const dissolved = delayRuns(setup, paths).flatMap((run) =>
    asDiffuse(
      setup,
      noise,
      run.sort((a, b) => addedBy(a) - addedBy(b)),
    ),
  );
  return [...debts, ...dissolved.filter(({ path }) => !debts.some((debt) => debt.path === path))];
}

/** The paths in runs, within which no two neighbours are more than a main lobe apart in delay. */
function delayRuns({ sounder }: Setup, paths: readonly FittedPath[]): FittedPath[][] {
  const runs: FittedPath[][] = [];
  let lastS = Number.NEGATIVE_INFINITY;
  for (const path of paths.toSorted((a, b) => a.vector.point.delayS - b.vector.point.delayS)) {
    const { delayS } = path.vector.point;
    if ((delayS - lastS) * sounder.band.widthHz > 2) runs.push([]);
    runs[runs.length - 1].push(path);
    lastS = delayS;
  }
  return runs;
}

/**
 * On a small array, enough paths fit anything, and then leave no residual that would speak against them. Only the log det
 * tells: n samples whose noise takes in an energy E cost n log(1 + E / their present energy) more. Against that stands
 * the paths' whole price, which grows with the precision of their parameters. This gives the first of `weakestFirst`
 * that are cheaper as diffuse power.
 */
function asDiffuse({ sounder, threshold }: Setup, noise: Noise, weakestFirst: readonly FittedPath[]): Debt[] {
  let best = { count: 0, power: 0, change: 0 };
  for (const count of range(2, weakestFirst.length + 1)) {
    const paths = weakestFirst.slice(0, count);
    const [firstS, lastS] = extent(paths.map(({ vector }) => vector.point.delayS));
    const [lowHz, highHz] = extent(paths.map(({ vector }) => vector.point.dopplerHz ?? 0));
    const { snapshots = 1, durationS = 0 } = sounder.schedule ?? {};
    const rows = sounder.rows * Math.min(1, (1 + (highHz - lowHz) * durationS) / snapshots);
    const samples = rows * (2 + (lastS - firstS) * sounder.band.widthHz);
    const power = sum(paths.map((path) => noise.powerAt(path))) / count;
    const prices = paths.map((path) => {
      const unknowns = 2 + path.jacobian.norms.filter(Boolean).length;
      return threshold + (unknowns / 2) * Math.log(Math.max(1, energyOf(path) / (threshold * power)));
    });
    const change = samples * Math.log1p(sum(paths.map(energyOf)) / (samples * power)) + threshold - sum(prices);
    if (change < best.change) best = { count, power, change };
  }
  return weakestFirst
    .slice(0, best.count)
    .map((path) => ({ move: 'dissolve', path, power: best.power, change: best.change / best.count }));
}

/**
 * Drops the paths that `debtsOf` gives and refits the rest, until it gives none. Of paths that could stand in for each
 * other, one goes at a time. Gives the dropped paths as they were first found.
 */
export async function drop(descent: Descent, debtsOf: () => Promise<Debt[]>, effort: Effort): Promise<Component[]> {
  const { fit } = descent;
  const gone: Component[] = [];
  for (let passes = 0; ; passes++) {
    const dropped: FittedPath[] = [];
    const debts = (await debtsOf()).sort((a, b) => a.change - b.change || energyOf(a.path) - energyOf(b.path));
    for (const { move, path, power, change } of debts) {
      if (dropped.some((other) => coupling(fit.setup, path, other) >= COUPLING.tight)) continue;
      dropped.push(path);
      descent.note(move, power, change, [path], []);
    }
    if (dropped.length === 0) return gone;
    gone.push(...dropped.map(({ origin }) => origin));
    // Each refit of a crowd can make more paths fail, so in the end the rest are only dropped.
    await refit(fit, dropped, [], passes < MOST_TRIES ? effort : { ...effort, steps: 0 });
  }
}

/**
 * The paths that help to cancel a stronger one where the model does not hold. A fit makes such groups to mimic one
 * distorted wave, with gains far above its own. No prior on gains outweighs what they gain, so they are ruled out.
 */
export function mimics({ fit: { setup, paths }, noise, settings }: Descent): FittedPath[] {
  const doubtful = paths.filter((path) => settings.model === 'plane' || isDistorted(path, noise.white));
  const cancelled = doubtful.filter((path) => heldEnergy(setup, path, paths) < CANCELLED_SHARE * energyOf(path));
  return doubtful.filter((path) =>
    cancelled.some((strong) => energyOf(strong) > energyOf(path) && coupling(setup, path, strong) >= COUPLING.tight),
  );
}

/**
 * The unpaid paths that go, and the blends that stay and are marked: the best single wave, and a run that is the whole
 * channel. Diffuse power in their place would uncover nothing, and the fit of the direct path would lose by it.
 */
export async function judgeUnpaid(descent: Descent): Promise<{ going: Debt[]; blends: FittedPath[] }> {
  const { setup, paths } = descent.fit;
  const [[strongest], isOneRun] = [strongestFirst(paths), delayRuns(setup, paths).length === 1];
  const unpaid = await unpaidPaths(descent);
  const going = unpaid.filter(({ move, path }) => path !== strongest && !(move === 'dissolve' && isOneRun));
  return { going, blends: unpaid.filter((debt) => !going.includes(debt)).map(({ path }) => path) };
}

/** Drops the unpaid paths, reading the noise again as it takes them in. */
export async function dropUnpaid(descent: Descent, effort: Effort): Promise<Component[]> {
  const { fit } = descent;
  let surveyed = fit.state;
  const debts = async (): Promise<Debt[]> => {
    if (fit.state !== surveyed) await descent.updateNoise(effort);
    surveyed = fit.state;
    const { going, blends } = await judgeUnpaid(descent);
    return going.length > 0 ? going : idlePaths(descent, (path) => blends.includes(path));
  };
  const inflating = async (): Promise<Debt[]> =>
    mimics(descent).map((path) => ({ move: 'deflate', path, power: descent.noise.white, change: 0 }));
  // Plane waves for a near source all leave each other a misfit once they may not cancel, so they pay before that.
  const [first, second] = descent.settings.model === 'plane' ? [debts, inflating] : [inflating, debts];
  const either = async (): Promise<Debt[]> => {
    const some = await first();
    return some.length > 0 ? some : second();
  };
  return drop(descent, either, effort);
}
