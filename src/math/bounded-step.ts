// One step of Levenberg-Marquardt, with bounds on the unknowns.
import { factorise, submatrix, substitute } from './cholesky.ts';

/** A quadratic model, 2 g.x - x.H x, of what a step x gains. H has a unit diagonal where x is free. */
export interface Quadratic {
  readonly hessian: Float64Array;
  readonly gradient: Float64Array;
  readonly low: Float64Array;
  readonly high: Float64Array;
}

export interface Step {
  readonly x: Float64Array;
  /** What the model expects to gain. */
  readonly gain: number;
  readonly damping: number;
}

const MOST_DAMPING = 1e3;

/** A good step within the bounds, with at least that Levenberg damping. */
export function boundedStep(model: Quadratic, leastDamping: number): Step {
  const n = model.gradient.length;
  for (let damping = leastDamping; damping < MOST_DAMPING; damping = Math.max(1e-4, 10 * damping)) {
    const x = solveWithin(model, damping);
    let gain = 0;
    for (let i = 0; x && i < n; i++) gain += x[i] * (2 * model.gradient[i] - rowTimes(model.hessian, i, x));
    if (x && gain >= 0) return { x, gain, damping };
  }
  return { x: new Float64Array(n), gain: 0, damping: leastDamping };
}

function rowTimes(a: Float64Array, row: number, x: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < x.length; j++) sum += a[row * x.length + j] * x[j];
  return sum;
}

/** Pins each number that passes a bound there, and solves again for the others. */
function solveWithin({ hessian, gradient, low, high }: Quadratic, damping: number): Float64Array | undefined {
  const n = gradient.length;
  const x = new Float64Array(n);
  let free: number[] = [];
  for (let i = 0; i < n; i++) if (gradient[i] > 0 ? high[i] > 0 : low[i] < 0) free.push(i);
  for (let pass = 0; pass < 4; pass++) {
    for (const i of free) x[i] = 0;
    const factor = submatrix(hessian, n, free, damping);
    if (!factorise(factor, free.length)) return undefined;
    const solved = new Float64Array(free.length);
    for (let j = 0; j < free.length; j++) solved[j] = gradient[free[j]] - (pass ? rowTimes(hessian, free[j], x) : 0);
    substitute(factor, solved);
    for (let j = 0; j < free.length; j++) x[free[j]] = Math.min(high[free[j]], Math.max(low[free[j]], solved[j]));
    const inside = free.filter((i, j) => x[i] === solved[j]);
    if (inside.length === free.length) break;
    free = inside;
  }
  return x;
}

/** How far a step is trusted. Damping holds back what the data hardly fix, and a reach below 1 everything else. */
export interface Caution {
  readonly damping: number;
  readonly reach: number;
}

export const BOLD: Caution = { damping: 1e-9, reach: 1 };

/** The caution for the next step, from what this one truly gained. Undefined when steps have become too short to try. */
export function cautionAfter({ reach }: Caution, step: Step, gained: number): Caution | undefined {
  if (gained > 0.3 * reach * step.gain) return { damping: Math.max(BOLD.damping, step.damping / 30), reach: 1 };
  if (gained > 0) return { damping: Math.max(1e-4, 3 * step.damping), reach };
  return reach < 0.05 ? undefined : { damping: Math.max(1e-2, 10 * step.damping), reach: reach / 3 };
}
