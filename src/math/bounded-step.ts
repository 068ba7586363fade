// One step of Levenberg-Marquardt, with bounds on the unknowns.
import code from './bounded-step.wasm';
import { lazyInstance, type Taking } from './heap.ts';

const kernels = lazyInstance<{ solveWithin: Taking<5, number> }>(code);

/** A quadratic model, 2 g.x - x.H x, of what a step x gains. H has a unit diagonal where x is free. */
export interface Quadratic<List = Float64Array> {
  readonly hessian: List;
  readonly gradient: List;
  readonly low: List;
  readonly high: List;
}

export interface Step {
  readonly x: Float64Array;
  /** What the model expects to gain. */
  readonly gain: number;
  readonly damping: number;
}

const MOST_DAMPING = 1e3;

/** A good step within the bounds, with at least that Levenberg damping. */
export function boundedStep(
  { hessian, gradient, low, high }: Quadratic<ArrayLike<number>>,
  leastDamping: number,
): Step {
  const { call, blocks } = kernels();
  const n = gradient.length;
  const model = blocks.room('model', 8 * n * (2 * n + 6));
  const work = model + 8 * n * (n + 3);
  const x = work + 8 * n * (n + 2);
  const { f64 } = blocks.heap;
  f64.set(hessian, model / 8);
  f64.set(gradient, model / 8 + n * n);
  f64.set(low, model / 8 + n * (n + 1));
  f64.set(high, model / 8 + n * (n + 2));
  for (let damping = leastDamping; damping < MOST_DAMPING; damping = Math.max(1e-4, 10 * damping)) {
    const gain = call.solveWithin(model, n, damping, work, x);
    if (gain >= 0) return { x: blocks.heap.readF64(x, n), gain, damping };
  }
  return { x: new Float64Array(n), gain: 0, damping: leastDamping };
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
