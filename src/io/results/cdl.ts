// A result as the properties of MATLAB's nrCDLChannel, the clustered delay line of 3GPP TR 38.901.
import type { Estimate, EstimatedPath } from '../../estimate/types.ts';
import { RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import type { Arrays, NumberArray } from '../formats/save.ts';

/** nrCDLChannel makes each cluster of this many rays, and gives each ray a phase for four pairs of polarisations. */
const [RAYS, POLARISATION_PAIRS] = [20, 4];

/**
 * The phases, as [ray][polarisation pair] in degrees, that make a cluster add up to the path's baseband gain.
 *
 * A cluster of power P is sqrt(P / 20) times the sum of its rays' unit phasors (TR 38.901, eq. 7.5-22). Random phases
 * would make it fade, and equal ones would raise it by 13 dB. Half the rays at phase + d and half at phase - d sum to
 * 20 cos(d) exp(j phase), so cos(d) = 1 / sqrt(20) leaves exactly sqrt(P) exp(j phase).
 */
function rayPhasesDeg({ gain, delayNs }: EstimatedPath, carrierHz: number): number[] {
  const phaseDeg = Math.atan2(gain.im, gain.re) / RADIANS_PER_DEGREE - 360 * carrierHz * delayNs * 1e-9;
  const offsetDeg = Math.acos(1 / Math.sqrt(RAYS)) / RADIANS_PER_DEGREE;
  const rays = Array.from({ length: RAYS }, (_, ray) => wrapDegrees(phaseDeg + (ray % 2 ? offsetDeg : -offsetDeg)));
  return rays.flatMap((phase) => Array(POLARISATION_PAIRS).fill(phase));
}

/** One cluster for each path, by ascending delay. docs/output.md has the settings that go with these properties. */
export function cdlArrays({ paths, sounding: { bandHz } }: Estimate): Arrays {
  const sorted = paths.toSorted((a, b) => a.delayNs - b.delayNs);
  const carrierHz = (bandHz[0] + bandHz[1]) / 2;
  const row = (of: (path: EstimatedPath) => number): NumberArray => ({
    shape: [1, sorted.length],
    values: Float64Array.from(sorted, of),
  });
  return {
    PathDelays: row(({ delayNs }) => delayNs * 1e-9),
    AveragePathGains: row(({ powerDb }) => powerDb),
    AnglesAoA: row(({ azimuthDeg }) => azimuthDeg),
    AnglesZoA: row(({ elevationDeg }) => 90 - elevationDeg),
    InitialPhases: {
      shape: [sorted.length, RAYS, POLARISATION_PAIRS],
      values: Float64Array.from(sorted.flatMap((path) => rayPhasesDeg(path, carrierHz))),
    },
    CarrierFrequency: carrierHz,
    SampleRate: bandHz[1] - bandHz[0],
    nearpathExport: 1,
  };
}
