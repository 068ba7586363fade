// Cramér-Rao standard deviations.
import { anglesOf, wrapDegrees } from '../../math/angles.ts';
import { substitute } from '../../math/cholesky.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { ownInformation, UNKNOWNS, unknownOf } from '../fit/fisher.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { CURVATURE, DELAY, PARAMETERS } from '../space/parameters.ts';
import type { Setup } from '../space/setup.ts';
import type { Deviations } from '../types.ts';

const UNKNOWN: Deviations = { azimuthDeg: null, elevationDeg: null, distanceM: null, delayNs: null };

/** The deviations of a path among the others, in white noise of that power. */
export function deviationsOf(setup: Setup, path: FittedPath, all: readonly FittedPath[], noise: number): Deviations {
  const factor = ownInformation(setup, path, all);
  if (!factor || energyOf(path) === 0) return UNKNOWN;
  const { norms } = path.jacobian;
  const covariance = Array.from({ length: PARAMETERS }, (_, i) => {
    const column = new Float64Array(UNKNOWNS);
    column[unknownOf(i)] = noise / (2 * energyOf(path));
    substitute(factor, column);
    return norms.map((norm, j) => (norm && norms[i] ? column[unknownOf(j)] / (norm * norms[i]) : 0));
  });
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
