// What the faults leave uncertain of the paths.

import { range } from 'd3-array';
import { energy } from '../../math/complex.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import type { FittedBlock } from '../space/faults/blocks.ts';
import { arrayOf, blocksToOpen, endOf, trialVariance } from '../space/faults/blocks.ts';
import { type Effect, ofLength } from '../space/faults/effects.ts';
import type { FoundFaults } from '../space/faults/found.ts';
import type { Covariance } from '../space/parameters.ts';
import { DELAY, PARAMETERS } from '../space/parameters.ts';
import type { PathModel, Setup } from '../space/setup.ts';
import { arraysOf } from '../space/setup.ts';
import { CALIBRATION } from '../tuning.ts';
import type { FaultFit } from './fault-fit.ts';
import { blockEquations, jointPaths, nearestAmong, relinearised } from './joint-equations.ts';
import { passedOnCovariances, withPriors } from './posterior.ts';

/** Makes a function that gives the covariances which the faults add to a path's parameters; undefined if one is unknown. */
export function faultUncertainty(
  fit: PathFit,
  faults: FaultFit,
  noise: number,
): (path: FittedPath) => (Covariance | undefined)[] {
  const { setup } = fit;
  const shift = faults.delayVariance;
  const fromResponse = range(PARAMETERS).map((i) =>
    range(PARAMETERS).map((j) => (i === DELAY && j === DELAY ? shift : 0)),
  );
  const [blocks, paths, level] = [possibleBlocks(setup, faults.found), jointPaths(fit.paths), faults.level(noise)];
  if (blocks.length === 0 || paths.length === 0) return () => [fromResponse];
  const fresh = paths.map((path) => relinearised(setup, path));
  const covariancesIn = (model: PathModel): Covariance[] | undefined =>
    passedOnCovariances(withPriors(blockEquations(model, fresh, blocks), blocks, level), fresh, level);
  // The couplings that are left out can make the equations indefinite. Without any coupling they never are.
  const fromBlocks = covariancesIn(setup) ?? covariancesIn({ ...setup, reachS: 0 });
  const patterns = ownPatterns(setup, faults.found);
  return (path) => {
    const nearest = nearestAmong(paths, path);
    if (patterns.length === 0) return [fromResponse, fromBlocks?.[nearest]];
    const alone = [relinearised(setup, path)];
    const equations = withPriors(blockEquations({ ...setup, parts: undefined }, alone, patterns), patterns, level);
    return [fromResponse, fromBlocks?.[nearest], passedOnCovariances(equations, alone, level)?.[0]];
  };
}

/**
 * A fitted pattern is one for all paths and frequencies. A real one changes with elevation, and its phase comes from
 * longer ways, through neighbours or a mount. Distance and elevation imitate some of its harmonics, so each path by
 * itself may hide as much as all that was found.
 */
function ownPatterns({ sounder: { band, waveSpeed } }: Setup, { blocks }: FoundFaults): FittedBlock[] {
  return blocks
    .filter(({ unknowns, values }) => unknowns[0].effect.patternPart && energy(values) > 0)
    .map((block) => {
      const own = { ...block, values: block.values.map(() => 0), variance: energy(block.values) };
      if (block.unknowns[0].effect.patternPart === 'gainDb') return own;
      const unknowns = block.unknowns.map(({ effect, shape }) => ({ effect: { ...effect, change: ofLength }, shape }));
      return { ...own, unknowns, variance: own.variance * (waveSpeed / (2 * Math.PI * band.carrierHz)) ** 2 };
    });
}

/**
 * A learnt prior says little of the few unknowns that the paths can stand in for, and a sounder with some faults may well
 * have others of that kind. So once there is any, all slow blocks count, with priors no narrower than they have on trial.
 */
function possibleBlocks(setup: Setup, { blocks }: FoundFaults): FittedBlock[] {
  const { sounder } = setup;
  const radiusOf = (block: FittedBlock): number => arrayOf(setup, block).sounder.radiusM;
  const wavenumber = (2 * Math.PI * sounder.band.carrierHz) / sounder.waveSpeed;
  const isFault = (block: FittedBlock): boolean =>
    !block.source.isScale || Math.abs(block.values[0]) * wavenumber * radiusOf(block) > CALIBRATION.leastScalePhase;
  // Faults that were given are most likely an earlier fit's, and no surer than its paths were.
  const ends = arraysOf(setup).flatMap(({ sounder: { faults = {} } }, end) => {
    const { gainDb, delayNs, offsetsM, warp, pattern } = faults;
    const hasFaults = gainDb || delayNs || offsetsM || warp || pattern;
    return hasFaults || blocks.some((block) => endOf(block) === end && isFault(block)) ? [end] : [];
  });
  if (ends.length === 0) return [];
  const widest = (isAlike: (effect: Effect) => boolean | undefined): number =>
    Math.max(0, ...blocks.filter(({ unknowns }) => isAlike(unknowns[0].effect)).map(({ variance }) => variance));
  return [...blocks, ...blocksToOpen(setup, ends, blocks)].map((block) => {
    const { source, unknowns, values, variance } = block;
    // The scale is at least what was found, may well be twice that, and can hide behind other errors of length.
    if (source.isScale) {
      const isLengthThere = ({ isLength, end }: Effect): boolean | undefined =>
        isLength && end === unknowns[0].effect.end;
      return {
        ...block,
        variance: Math.max(1e-20, energy(values), widest(isLengthThere) / radiusOf(block) ** 2),
      };
    }
    // A fault is no smaller in its slow parts than in its fast ones.
    const least = source.isSlow
      ? Math.max(
          trialVariance(sounder, source),
          widest((effect) => effect === unknowns[0].effect),
        )
      : 0;
    return { ...block, variance: Math.max(variance, least) };
  });
}
