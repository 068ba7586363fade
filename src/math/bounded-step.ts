// One step of Levenberg-Marquardt, with bounds on the unknowns.
import code from './bounded-step.wasm';
import { energy } from './complex.ts';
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

/** The damping of a step that is fully trusted. */
export const BOLD = 1e-9;
/** With more damping, a step would go under a twentieth of the way. */
const HOPELESS = 20;

/**
 * The damping for the next step, from what this one truly gained; undefined when steps have become too short to try. What a poor
 * step fell short by shows how much more the cost curves along it than the model does, and half of that is added to the model.
 * A fair step is damped less and less, or it would only creep along a curved valley.
 */
export function dampingAfter({ x, gain, damping }: Step, gained: number): number | undefined {
  const square = energy(x) || 1;
  const added = (gain - gained) / (2 * square);
  if (gained > 0.3 * gain) return Math.max(BOLD, Math.min(damping / 30, added));
  // After a step that failed, the next is a third as long at most.
  const next = gained > 0 ? added : Math.max(added, (2 * gain) / square, 4 * damping);
  return next < HOPELESS ? next : undefined;
}
