// Joint Levenberg-Marquardt refinement of paths, off any grid, against the exact residual.
import type { Caution, Quadratic } from '../../math/bounded-step.ts';
import { BOLD, boundedStep, cautionAfter } from '../../math/bounded-step.ts';
import { polar, energy as sumOfSquares, times } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { isHidden } from '../../model/path/point.ts';
import { energyOf, steeringVector } from '../../model/path/steering-vector.ts';
import { moved } from '../space/parameters.ts';
import type { PathModel } from '../space/setup.ts';
import { CORRECTION_DAMPING, COUPLING, CROWD, ENERGY_ROUNDING, TRUST_REGION, VISIBILITY } from '../tuning.ts';
import type { Effort } from './effort.ts';
import {
  clustersOf,
  coupling,
  type Exactness,
  firstUnknowns,
  gradientOf,
  informationOf,
  neighboursOf,
  unknownFactors,
  unknownOf,
} from './fisher.ts';
import { floorOf } from './floor.ts';
import { productOf } from './gram.ts';
import type { Draft, FittedPath, PathFit } from './path-fit.ts';

/** Makes `fixed` and `free` the fit's paths, and moves the free ones towards the maximum of eq. (9). */
export async function refine(
  fit: PathFit,
  fixed: readonly FittedPath[],
  free: readonly Draft[],
  effort: Effort,
): Promise<void> {
  // In this order the normal equations are banded, since paths couple only to those near them in delay.
  const byDelay = free.toSorted((a, b) => a.vector.point.delayS - b.vector.point.delayS);
  const measured = await fit.update(fixed, byDelay);
  await fit.relate(measured);
  const [first, ...others] = batchesOf(fit.setup, measured);
  await refineTogether(fit, first, effort);
  for (const batch of others) await refineTogether(fit, await fit.update(fit.without(batch), batch), effort);
}

/** All of the paths as one batch, unless they are a crowd: then whole clusters of them, up to so many coupled pairs. */
function batchesOf(model: PathModel, paths: readonly FittedPath[]): FittedPath[][] {
  const batches: FittedPath[][] = [[]];
  let pairs = 0;
  const isCrowd = paths.length ** 2 > 2 * CROWD.pairs;
  for (const cluster of isCrowd ? clustersOf(model, paths, COUPLING.neighbour) : [paths]) {
    const pairsWith = (some: readonly FittedPath[], path: FittedPath): number =>
      isCrowd ? some.filter((other) => coupling(model, path, other) > 0).length : 0;
    const own = sum(cluster.map((path, i) => pairsWith(cluster.slice(0, i), path)));
    for (const [i, path] of cluster.entries()) {
      // A cluster starts a new batch if it would not fit into this one, and is cut only if it fits into none.
      const batch = batches[batches.length - 1];
      if (batch.length > 0 && (pairs + (i === 0 ? own : 0) > CROWD.pairs || batch.length === CROWD.paths)) {
        batches.push([path]);
        pairs = 0;
      } else {
        pairs += pairsWith(batch, path);
        batch.push(path);
      }
    }
  }
  return batches.map((batch) => paths.filter((path) => batch.includes(path)));
}

/** A path drops out of the later steps once neither it nor a neighbour has anything to gain. */
async function refineTogether(fit: PathFit, paths: readonly FittedPath[], effort: Effort): Promise<void> {
  const { setup } = fit;
  let active = paths;
  // A bound on what the paths that dropped out may have to gain. Of paths that never took part, nothing is known.
  let unseenGain = active.length < fit.paths.length ? Number.POSITIVE_INFINITY : 0;
  let caution = BOLD;
  for (let steps = 0; steps < effort.steps; steps++) {
    const { energy } = fit;
    const tolerance = effort.tolerance(energy);
    await fit.relate(active);
    const step = boundedStep(quadraticOf(setup, active, 'step'), caution.damping);
    const [moves, starts] = [new Map<FittedPath, Draft>(), firstUnknowns(active)];
    active.forEach((path, p) => {
      const x = step.x.slice(starts[p], starts[p + 1]).map((value) => caution.reach * value);
      const worthwhile = sumOfSquares(x) > Math.max(tolerance, effort.floorShare * floorOf(path).power);
      if (worthwhile && step.gain > tolerance) moves.set(path, advanced(setup, path, x));
    });
    if (moves.size === 0) {
      fit.state = { ...fit.state, convergedTo: Math.max(tolerance, unseenGain) };
      return;
    }
    const disturbed = new Set(neighboursOf(setup, active, [...moves.keys()]));
    const involved = active.filter((path) => moves.has(path) || disturbed.has(path));
    const improved = await fit.attempt(async () => {
      const drafts = involved.map((path) => moves.get(path) ?? path);
      let measured = await fit.update(fit.without(involved), drafts);
      if (fit.energy >= energy) measured = await corrected(fit, measured, caution, energy);
      if (fit.energy < energy) active = measured;
      return fit.energy < energy;
    });
    if (improved && active.length < fit.paths.length) unseenGain += COUPLING.neighbour ** 2 * (energy - fit.energy);
    const next = cautionAfter(caution, step, energy - fit.energy);
    // A gain this small is below the rounding of the energy, and more caution would not reveal it.
    if (!next || (!improved && step.gain < ENERGY_ROUNDING * energy)) return;
    caution = next;
  }
}

/**
 * Close paths lie in a curved valley of the cost, and a long step leaves it. So a step that went uphill gets a second one back
 * down, if that promises to end below the energy `before` both.
 */
async function corrected(
  fit: PathFit,
  paths: FittedPath[],
  { damping }: Caution,
  before: number,
): Promise<FittedPath[]> {
  await fit.relate(paths);
  const { x, gain } = boundedStep(quadraticOf(fit.setup, paths, 'step'), Math.max(damping, CORRECTION_DAMPING));
  if (!(fit.energy - gain < before)) return paths;
  const starts = firstUnknowns(paths);
  const drafts = paths.map((path, p) => advanced(fit.setup, path, x.slice(starts[p], starts[p + 1])));
  return fit.update(fit.without(paths), drafts);
}

/** The normal equations of the paths, with each parameter held to its range and to the trust region. */
export function quadraticOf(model: PathModel, paths: readonly FittedPath[], exactness?: Exactness): Quadratic {
  const gradient = Float64Array.from(paths.flatMap((path) => gradientOf(path, path.moments)));
  return { hessian: informationOf(model, paths, exactness), gradient, ...boundsOf(paths) };
}

/** How far each unknown may fall and rise, within so many trust regions. */
export function boundsOf(paths: readonly FittedPath[], width = 1): Pick<Quadratic, 'low' | 'high'> {
  const starts = firstUnknowns(paths);
  const n = starts[paths.length];
  const low = new Float64Array(n).fill(Number.NEGATIVE_INFINITY);
  const high = new Float64Array(n).fill(Number.POSITIVE_INFINITY);
  paths.forEach((path, p) => {
    const size = Math.sqrt(energyOf(path));
    const trust = width * TRUST_REGION * (isHidden(path.vector.point) ? VISIBILITY.trust : 1);
    path.jacobian.norms.forEach((norm, i) => {
      low[starts[p] + unknownOf(i)] = norm && size * Math.max(-trust, norm * path.local.low[i]);
      high[starts[p] + unknownOf(i)] = norm && size * Math.min(trust, norm * path.local.high[i]);
    });
  });
  return { low, high };
}

/** The path after a step `x` in its unknowns. */
export function advanced(model: PathModel, path: FittedPath, x: Float64Array): Draft {
  const size = Math.sqrt(energyOf(path));
  const step = path.jacobian.norms.map((norm, i) => (norm && size ? x[unknownOf(i)] / (norm * size) : 0));
  const vector = steeringVector(model.sounder, moved(model.domain, path.local, step));
  // The Jacobian leaves out the turn of the steering vector's mean phase, so the gain must undo it.
  const turned = productOf(model, path.vector, vector);
  const undone = polar(1, -Math.atan2(turned.im, turned.re) / (2 * Math.PI));
  const gain = times(times(unknownFactors(path)[0], { re: size + x[0], im: x[1] }), undone);
  return { vector, gain, jacobian: path.jacobian, origin: path.origin };
}
