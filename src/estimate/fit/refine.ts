// Joint Gauss-Newton refinement of paths, off any grid, against the exact residual.
import type { ScaledTerm } from '../../compute/backend.ts';
import { boundedStep, type Quadratic } from '../../math/bounded-step.ts';
import { polar, times } from '../../math/complex.ts';
import { overlap } from '../../model/path/overlap.ts';
import { type Atom, type Component, energyOf, makeAtom } from '../../model/path/steering-vector.ts';
import { moved, PARAMETERS } from '../chart.ts';
import type { Job } from '../job.ts';
import { type Basis, projections } from './basis.ts';
import { columnOf, coupling, informationOf, type Linearised, linearise, UNKNOWNS, unknownFactors } from './fisher.ts';
import { floorOf } from './significance.ts';

/** A path that is subtracted from the residual, with what the residual holds along it. */
export interface Fitted extends Linearised {
  readonly moments: ArrayLike<number>;
  /** The path as it was first found. */
  readonly origin: Component;
}

export interface Fit {
  readonly paths: readonly Fitted[];
  /** The residual's energy. */
  readonly energy: number;
  /** Set if no path has more than this energy left to gain. */
  readonly convergedTo?: number;
}

type Draft = Component & { readonly basis?: Basis; readonly origin?: Component };

/** No step changes a response by more than this share of its norm along one parameter. */
const TRUST = 0.5;
const LEAST_DAMPING = 1e-9;
/** A path that is coupled less than this to all that move is not measured again. */
const LOOSE_COUPLING = 0.07;
const [MOST_PAIRS, MOST_JOINT] = [300, 100];

const termOf = ({ atom, gain }: Component, sign = 1): ScaledTerm => ({
  term: atom,
  gain: { re: sign * gain.re, im: sign * gain.im },
});

/** Reads the residual along paths that are already subtracted. */
export async function measure(job: Job, drafts: readonly Draft[]): Promise<Fit> {
  const { energy, moments } = await job.residual.correlate(drafts.map(({ atom }) => atom));
  await job.run.pause();
  const paths = drafts.map((draft, i) => ({
    ...linearise(job, draft),
    moments: moments[i],
    origin: draft.origin ?? draft,
  }));
  return { paths, energy };
}

export interface Effort {
  /** A step that would gain less energy than this is not taken. */
  tolerance(residualEnergy: number): number;
  /** Nor does a path move for less than this share of the residual's power along it. */
  readonly floorShare: number;
  readonly steps: number;
  /** Whether these are all the paths that were subtracted, so that the residual may be rebuilt from them. */
  readonly whole: boolean;
}

/** Moves the paths, and the residual with them, towards the maximum of eq. (9). */
export async function refine(job: Job, drafts: readonly Draft[], effort: Effort): Promise<Fit> {
  const start = await measure(
    job,
    [...drafts].sort((a, b) => a.atom.point.delayS - b.atom.point.delayS),
  );
  let { energy } = start;
  let working: readonly Fitted[] = affordable(job, start.paths);
  let settled = start.paths.filter((path) => !working.includes(path));
  let [damping, reach, steps] = [LEAST_DAMPING, 1, 0];
  // What paths that were left out of a step may have to gain from it.
  let unseen = settled.length > 0 || !effort.whole ? Number.POSITIVE_INFINITY : 0;
  while (steps < effort.steps) {
    const tolerance = effort.tolerance(energy);
    const step = boundedStep(quadraticOf(job, working), damping);
    const part = (i: number): Float64Array => step.x.slice(UNKNOWNS * i, UNKNOWNS * (i + 1)).map((x) => reach * x);
    const moving = working.filter(
      (path, i) =>
        part(i).reduce((sum, x) => sum + x * x, 0) >
        Math.max(tolerance, effort.floorShare * floorOf(path.moments, path.atom.weights).power),
    );
    if (step.gain <= tolerance || moving.length === 0) {
      return { paths: [...settled, ...working], energy, convergedTo: Math.max(tolerance, unseen) };
    }
    steps++;
    const after = new Map(moving.map((path) => [path, advanced(job, path, part(working.indexOf(path)))]));
    const involved = working.filter((path) =>
      moving.some((other) => other === path || coupling(job, path, other) > LOOSE_COUPLING),
    );
    const still = [...settled, ...working.filter((path) => !after.has(path))];
    exchange(job, moving, [...after.values()], effort.whole ? still : undefined);
    const trial = await measure(
      job,
      involved.map((path) => after.get(path) ?? path),
    );
    if (trial.energy < energy) {
      const keptPromise = (energy - trial.energy) / step.gain > 0.3 * reach;
      reach = keptPromise ? 1 : reach;
      damping = keptPromise ? Math.max(LEAST_DAMPING, step.damping / 30) : Math.max(1e-4, 3 * step.damping);
      settled = [...settled, ...working.filter((path) => !involved.includes(path))];
      if (settled.length > 0) unseen += LOOSE_COUPLING ** 2 * (energy - trial.energy);
      working = trial.paths;
      energy = trial.energy;
    } else {
      exchange(job, [...after.values()], moving, effort.whole ? still : undefined);
      // A gain this small is below the rounding of the energy, and damping would not reveal it.
      if (step.gain < 1e-7 * energy || reach < 0.05) break;
      // Damping holds back what the data hardly fix, and a shorter reach everything else.
      damping = Math.max(1e-2, 10 * step.damping);
      reach /= 3;
    }
  }
  return { paths: [...settled, ...working], energy };
}

/** All of the paths, unless they are a crowd: then those with the most to gain, up to so many coupled pairs. */
function affordable(job: Job, paths: readonly Fitted[]): readonly Fitted[] {
  if (paths.length ** 2 <= 2 * MOST_PAIRS) return paths;
  const byPromise = paths
    .map((path) => ({ path, promise: Math.hypot(...projections(path.basis, path.moments)) }))
    .sort((a, b) => b.promise - a.promise);
  const chosen: Fitted[] = [];
  let pairs = 0;
  for (const { path } of byPromise) {
    pairs += chosen.filter((other) => coupling(job, path, other) > 0).length;
    if (pairs > MOST_PAIRS || chosen.length === MOST_JOINT) break;
    chosen.push(path);
  }
  return paths.filter((path) => chosen.includes(path));
}

/** Puts paths back and takes others out, or starts again from the sounding if that is less work. */
export function exchange(
  job: Job,
  back: readonly Component[],
  out: readonly Component[],
  still?: readonly Component[],
): void {
  if (still && still.length < back.length) {
    job.residual.restore();
    job.residual.subtract([...still, ...out].map((path) => termOf(path)));
  } else job.residual.subtract([...back.map((path) => termOf(path, -1)), ...out.map((path) => termOf(path))]);
}

function quadraticOf(job: Job, paths: readonly Fitted[]): Quadratic {
  const n = UNKNOWNS * paths.length;
  const gradient = new Float64Array(n);
  const low = new Float64Array(n).fill(Number.NEGATIVE_INFINITY);
  const high = new Float64Array(n).fill(Number.POSITIVE_INFINITY);
  paths.forEach((path, p) => {
    const products = projections(path.basis, path.moments);
    unknownFactors(path).forEach(({ re, im }, i) => {
      gradient[UNKNOWNS * p + i] = re * products[2 * columnOf(i)] + im * products[2 * columnOf(i) + 1];
    });
    const size = Math.sqrt(energyOf(path));
    for (let i = 0; i < PARAMETERS; i++) {
      const norm = path.basis.norms[i];
      low[UNKNOWNS * p + 2 + i] = norm && size * Math.max(-TRUST, norm * path.chart.low[i]);
      high[UNKNOWNS * p + 2 + i] = norm && size * Math.min(TRUST, norm * path.chart.high[i]);
    }
  });
  return { hessian: informationOf(job, paths), gradient, low, high };
}

function advanced(job: Job, path: Fitted, x: Float64Array): Draft {
  const size = Math.sqrt(energyOf(path));
  const step = path.basis.norms.map((norm, i) => (norm && size ? x[2 + i] / (norm * size) : 0));
  const atom = makeAtom(job.sounder, moved(job.domain, path.atom.point, path.chart, step));
  const gain = times(unknownFactors(path)[0], { re: size + x[0], im: x[1] });
  return { atom, gain: times(gain, alignment(job, path.atom, atom)), basis: path.basis, origin: path.origin };
}

/** The derivatives leave out the turn of a response's mean phase, so the gain must undo it. */
function alignment(job: Job, before: Atom, after: Atom): { re: number; im: number } {
  const { re, im } = overlap(job.tables[0], before, after);
  return polar(1, -Math.atan2(im, re) / (2 * Math.PI));
}
