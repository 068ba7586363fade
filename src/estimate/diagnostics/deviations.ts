// Cramér-Rao standard deviations.

import { anglesOf, wrapDegrees } from '../../math/angles.ts';
import { sum } from '../../math/numbers.ts';
import { NEPERS_PER_DB } from '../../model/faults.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import type { DirectionCoordinates } from '../space/direction-coordinates.ts';
import { DEPARTURE } from '../space/link-parameters.ts';
import type { Covariance } from '../space/parameters.ts';
import { CURVATURE, DELAY, placeOfFreedom } from '../space/parameters.ts';
import type { Deviations, FactorDeviations } from '../types.ts';

type AtOneEnd = Omit<Deviations, 'delayNs'> & Pick<FactorDeviations, 'radiiM'>;

const UNKNOWN: AtOneEnd = { azimuthDeg: null, elevationDeg: null, distanceM: null };

/** The deviations at the first end, at the second, in delay, Doppler shift and power, from the sum of some covariances; unknown if one of those is. */
export function deviationsOf(
  { jacobian: { norms }, local, vector: { point } }: FittedPath,
  parts: readonly (Covariance | undefined)[],
): { ends: AtOneEnd[]; delayNs: number | null; dopplerHz: number | null; powerDb: number | null } {
  if (parts.includes(undefined)) return { ends: [UNKNOWN, UNKNOWN], delayNs: null, dopplerHz: null, powerDb: null };
  const covariance = norms.map((_, i) => norms.map((_, j) => sum(parts.map((part) => part?.[i]?.[j] ?? 0))));
  const sigma = (i: number): number => Math.sqrt(covariance[i][i]);
  const ends = [local, local.departure].map((own, end) => {
    if (!own) return UNKNOWN;
    const first = end * DEPARTURE;
    const [azimuthDeg, elevationDeg] = angleDeviations(
      own.direction,
      covariance.slice(first).map((row) => row.slice(first)),
    );
    const [{ curvature }, at] = [own.point, CURVATURE + (point.mirror ? 0 : first)];
    const distanceM = curvature > 0 && norms[at] ? sigma(at) / curvature ** 2 : null;
    const [q, roundness] = [placeOfFreedom(local, 'roundness', end), own.point.edge?.roundness];
    if (q === undefined || roundness === undefined) return { azimuthDeg, elevationDeg, distanceM };
    // The second radius is 1 / (roundness curvature).
    const variance =
      roundness ** 2 * covariance[at][at] +
      2 * roundness * curvature * covariance[at][q] +
      curvature ** 2 * covariance[q][q];
    const secondM = roundness > 1e-12 && distanceM ? Math.sqrt(variance) / (roundness * curvature) ** 2 : null;
    return { azimuthDeg, elevationDeg, distanceM, radiiM: [distanceM, secondM] as const };
  });
  const nepers = Math.sqrt(sum(parts.map((part) => part?.[norms.length]?.[norms.length] ?? 0)));
  const shift = placeOfFreedom(local, 'doppler', 0);
  const dopplerHz = shift !== undefined && norms[shift] ? sigma(shift) : null;
  return { ends, delayNs: norms[DELAY] ? 1e9 * sigma(DELAY) : null, dopplerHz, powerDb: nepers / NEPERS_PER_DB };
}

/**
 * Steps one deviation either way along each axis of the direction's error ellipse. For small errors that is the
 * linear bound. In a flat array's plane, where the linear bound on elevation is infinite, it stays meaningful.
 */
function angleDeviations(direction: DirectionCoordinates, covariance: readonly number[][]): (number | null)[] {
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
