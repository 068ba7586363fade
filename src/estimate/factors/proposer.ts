// What it takes to offer a path one of the optional factors of model/path/factors. moves/factors.ts judges the offer.
import { type Complex, conjugated, plus, squared, times } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import type { Point } from '../../model/path/point.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import { changedAtEnd, seenFrom } from '../calibration/ends.ts';
import { linearise } from '../fit/fisher.ts';
import { besidePower, floorOf } from '../fit/floor.ts';
import { crossMoments, productOf } from '../fit/gram.ts';
import { matchedGain } from '../fit/jacobian.ts';
import type { Draft, FittedPath, PathFit } from '../fit/path-fit.ts';
import type { Setup } from '../space/setup.ts';
import { LEAST_GAIN } from '../tuning.ts';

export interface Offer {
  /** The paths that would go. */
  readonly patches: readonly FittedPath[];
  /** The path as `withPatchesBack` gives it. */
  whole(): FittedPath;
  readonly level: number;
  /** Whether the search has found all that it can. */
  readonly isComplete: boolean;
}

/** `level` is the power of the noise along the path. */
export interface Proposer {
  /** As the trace gives it. */
  readonly name: string;
  /** The factor's price in nats; 0 for a path without it. */
  priceOf(point: Point, threshold: number): number;
  without(point: Point): Point;
  /** Whether a weaker path may only be patching up a strong one that lacks the factor. */
  isPatch(setup: Setup, strong: FittedPath, path: FittedPath, level: number): boolean;
  /** Whether it is worth trying in place of the offer's patches. This must not read the samples, since every path is asked. */
  isPromising(setup: Setup, path: FittedPath, offer: Offer): boolean;
  /** The path with the factor that the residual along it calls for, if any. */
  fitted(fit: PathFit, path: FittedPath, level: number): Promise<Draft | undefined>;
}

/**
 * A factor of a given form needs no search over places, so noise gives it far less than it gives a path. It costs half a
 * path, and for each real unknown three times what noise gains by one.
 */
export const priceOfForm = (threshold: number, unknowns: number): number => (threshold + LEAST_GAIN * unknowns) / 2;

/** A shadow's place and sharpness are searched for, as a path's are, so it costs as much before its unknowns. */
export const priceOfBoundary = (threshold: number, unknowns: number): number => priceOfForm(2 * threshold, unknowns);

/** The path with the moments that it would have if those others went back into the residual. */
export function withPatchesBack(setup: Setup, path: FittedPath, patches: readonly FittedPath[]): FittedPath {
  if (patches.length === 0) return path;
  const moments = Float64Array.from(path.moments);
  for (const { vector, gain } of patches) {
    addMoments(moments, crossMoments(setup, path.vector, vector), gain);
  }
  return { ...path, moments };
}

function addMoments(moments: Float64Array, cross: Float64Array, { re, im }: Complex): void {
  for (let at = 0, from = 0; at < moments.length; at += 2, from += at & 2 ? 2 : 4) {
    moments[at] += re * cross[from] - im * cross[from + 1];
    moments[at + 1] += re * cross[from + 1] + im * cross[from];
  }
}

/** The energy that a path leaves along its delays, beyond noise of that power. */
export function misfitOf(path: FittedPath, level: number): number {
  const { power, freedom } = floorOf(path);
  return (power - level) * freedom;
}

/** Whether anything speaks of a factor that differs from row to row: patches, or more left at the path's delays than beside them. */
export function mayVaryOverRows(path: FittedPath, { patches, level }: Offer): boolean {
  const { power, freedom } = floorOf(path);
  return patches.length > 0 || power > Math.max(level, besidePower(path)) * (1 + 3 / Math.sqrt(freedom));
}

/** The energy that the patches together hold beyond what the path itself could. */
export function patchedEnergy(setup: Setup, path: FittedPath, patches: readonly FittedPath[]): number {
  const heardBy = ({ vector }: FittedPath): Complex =>
    patches.map((patch) => times(productOf(setup, vector, patch.vector), patch.gain)).reduce(plus, { re: 0, im: 0 });
  return sum(patches.map((patch) => times(conjugated(patch.gain), heardBy(patch)).re)) - squared(heardBy(path));
}

/** The path at another point, with the gain that it would have there. */
export async function movedTo({ setup, residual }: PathFit, path: FittedPath, point: Point): Promise<Draft> {
  const vector = steeringVector(setup.sounder, point);
  const [moments] = (await residual.correlate([vector])).moments;
  const gain = plus(matchedGain(moments), times(productOf(setup, vector, path.vector), path.gain));
  return { vector, gain, origin: path.origin };
}

/** The path as a plain sphere at one end, and what that end would hear along it with the path itself put back. */
export async function asSphere(
  { setup, residual }: PathFit,
  path: FittedPath,
  end: number,
): Promise<{ point: Point; seen: FittedPath }> {
  const plain = { amplitudes: undefined, shade: undefined, knifeEdge: undefined, taper: undefined, edge: undefined };
  const point = changedAtEnd(path.vector.point, end, plain);
  const vector = steeringVector(setup.sounder, point);
  const [moments] = (await residual.correlate([vector])).moments;
  const unshadowed = { ...linearise(setup, { vector, gain: { re: 0, im: 0 } }), moments, origin: path.origin };
  return { point, seen: seenFrom(setup, end, withPatchesBack(setup, unshadowed, [path])) };
}
