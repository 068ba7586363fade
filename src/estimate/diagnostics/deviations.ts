// Cramér-Rao standard deviations.
import { anglesOf, wrapDegrees } from '../../math/angles.ts';
import { substitute } from '../../math/cholesky.ts';
import { sum } from '../../math/numbers.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { ownInformation, UNKNOWNS, unknownOf } from '../fit/fisher.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import type { Covariance } from '../space/parameters.ts';
import { CURVATURE, DELAY } from '../space/parameters.ts';
import type { PathModel } from '../space/setup.ts';
import type { Deviations } from '../types.ts';

const UNKNOWN: Deviations = { azimuthDeg: null, elevationDeg: null, distanceM: null, delayNs: null };

/** The covariance of a path's parameters among the other paths, in white noise of that power. */
export function covarianceOf(
  model: PathModel,
  path: FittedPath,
  all: readonly FittedPath[],
  noise: number,
): Covariance | undefined {
  const factor = ownInformation(model, path, all);
  if (!factor || energyOf(path) === 0) return undefined;
  const { norms } = path.jacobian;
  return norms.map((_, i) => {
    const column = new Float64Array(UNKNOWNS);
    column[unknownOf(i)] = noise / (2 * energyOf(path));
    substitute(factor, column);
    return norms.map((norm, j) => (norm && norms[i] ? column[unknownOf(j)] / (norm * norms[i]) : 0));
  });
}

/** The deviations from the sum of some covariances; unknown if one of those is. */
export function deviationsOf(path: FittedPath, parts: readonly (Covariance | undefined)[]): Deviations {
  if (parts.includes(undefined)) return UNKNOWN;
  const { norms } = path.jacobian;
  const covariance = norms.map((_, i) => norms.map((_, j) => sum(parts.map((part) => part?.[i][j] ?? 0))));
  const { curvature } = path.vector.point;
  const sigma = (i: number): number => Math.sqrt(covariance[i][i]);
  const [azimuthDeg, elevationDeg] = angleDeviations(path, covariance);
  return {
    azimuthDeg,
    elevationDeg,
    distanceM: curvature > 0 && norms[CURVATURE] ? sigma(CURVATURE) / curvature ** 2 : null,
    delayNs: norms[DELAY] ? 1e9 * sigma(DELAY) : null,
  };
}

/**
 * Steps one deviation either way along each axis of the direction's error ellipse. For small errors that is the
 * linear bound. In a flat array's plane, where the linear bound on elevation is infinite, it stays meaningful.
 */
function angleDeviations({ local: { direction } }: FittedPath, covariance: readonly number[][]): (number | null)[] {
  const first = Math.sqrt(covariance[0][0]);
  const shared = first && covariance[0][1] / first;
  const steps = [
    [first, shared],
    [0, Math.sqrt(Math.max(0, covariance[1][1] - shared ** 2))],
  ];
  return (['azimuthDeg', 'elevationDeg'] as const).map((name) => {
    const swings = steps.map(
      ([a, b]) => wrapDegrees(anglesOf(direction.turn(a, b))[name] - anglesOf(direction.turn(-a, -b))[name]) / 2,
    );
    const deviation = Math.hypot(...swings);
    return deviation > 1e-12 ? deviation : null;
  });
}
