// The power that a cluster leaves in each beam and block of delays. The beams' patterns and the pulse are part of it, so
// their width and their sidelobes are not taken for a spread.
import { fft } from '../../../math/fft.ts';
import { along } from '../../../math/vector.ts';
import { wavefront } from '../../../model/path/wavefront.ts';
import type { Aperture } from './apertures.ts';
import type { BeamPowers } from './beam-powers.ts';
import type { DelayAxis } from './delay-axis.ts';
import type { Bearing, Lattice } from './lattice.ts';
import type { Subarray } from './subarray.ts';

/**
 * A cluster's parameters: these four, and then the `PATCH_SIZE` below for each aperture, unless it has no direction.
 * Delays are in steps of the axis. The rise is the variance of a Gaussian that blurs the onset, as it is blurred at a
 * subarray that waves from different directions reach at different times.
 */
export type Parameters = Float64Array;
export const [POWER, ONSET, DECAY, RISE, DELAY_SIZE] = [0, 1, 2, 3, 4];
/** Angles are in the lattice's axes, in radians. The curvature is 1 / distance, by which subarrays see it elsewhere. */
export const [AZIMUTH, ELEVATION, AZIMUTH_VARIANCE, ELEVATION_VARIANCE, CURVATURE, PATCH_SIZE] = [0, 1, 2, 3, 4, 5];

export const isDirectional = (cluster: Parameters): boolean => cluster.length > DELAY_SIZE;

export const patchAt = (cluster: Parameters, end: number): Float64Array =>
  cluster.subarray(DELAY_SIZE + end * PATCH_SIZE, DELAY_SIZE + (end + 1) * PATCH_SIZE);

/** What the subarrays of each aperture in turn receive of a cluster of unit power. */
export interface Reception {
  /** The power in each beam. */
  readonly gains: Float64Array;
  /** How late it reaches each subarray, in steps. */
  readonly lates: readonly number[];
}

export function receptionOf({ apertures, axis, subarrayOf }: BeamPowers, cluster: Parameters): Reception {
  const gains = new Float64Array(subarrayOf.length);
  if (!isDirectional(cluster)) {
    return { gains: gains.fill(1), lates: apertures.flatMap(({ subarrays }) => subarrays.map(() => 0)) };
  }
  const lates: number[] = [];
  let beam = 0;
  apertures.forEach(({ lattice, subarrays, setup }, end) => {
    const [patch, other] = [patchAt(cluster, end), apertures.at(1 - end)];
    const heard = other ? meanGain(other, other.probes, patchAt(cluster, 1 - end)) : 1;
    const e = lattice.direction([patch[AZIMUTH], patch[ELEVATION]]);
    // Power from all round has no middle to be nearer to, so what depends on that fades as the patch widens.
    const focus = Math.exp(-(patch[AZIMUTH_VARIANCE] + patch[ELEVATION_VARIANCE]) / 2);
    const curvature = focus * patch[CURVATURE];
    const { extraM, spread } = wavefront(Float64Array.from(subarrays.flatMap(({ centreM }) => centreM)), e, curvature);
    subarrays.forEach((subarray, i) => {
      const nearness = spread[i] ** 2;
      const own = patchGains(
        lattice,
        subarray,
        lattice.bearing(along(e, subarray.centreM, -curvature)),
        patch,
        nearness,
      );
      for (let b = 1; b < own.length; b++) gains[beam++] = Math.max(0, heard * nearness * own[b]);
      lates.push((focus * extraM[i]) / (setup.sounder.waveSpeed * axis.stepS));
    });
  });
  return { gains, lates };
}

/** The power in the mean element of a subarray, of a patch of unit power. */
export function meanGain({ lattice }: Aperture, subarray: Subarray, patch: Float64Array): number {
  return patchGains(lattice, subarray, [patch[AZIMUTH], patch[ELEVATION]], patch, 1)[0];
}

/** A subarray's `gains`, averaged over a patch about that bearing whose variances are magnified so many times. */
function patchGains(
  lattice: Lattice,
  subarray: Subarray,
  bearing: Bearing,
  patch: Float64Array,
  magnified: number,
): Float32Array {
  return subarray.meanGains(
    lattice.nodes(bearing[0], magnified * patch[AZIMUTH_VARIANCE]),
    lattice.isOneRow ? [0, 1] : lattice.nodes(bearing[1], magnified * patch[ELEVATION_VARIANCE]),
  );
}

/** The share of a cluster's power before each step, if its onset is at step 0. It has `period` + 1 values. */
export function delayShares({ period, pulse }: DelayAxis, cluster: Parameters): Float64Array {
  const profile = new Float64Array(2 * period);
  // The power is real, so each harmonic above the middle is the conjugate of one below, and those count twice.
  for (let h = 0; h <= period / 2; h++) {
    const rate = (2 * Math.PI * h) / period;
    const lag = rate * cluster[DECAY];
    const blur = rate * rate * cluster[RISE];
    const size = ((h % (period / 2) ? 2 : 1) * (blur > 0 ? Math.exp(-blur / 2) : 1)) / (period * (1 + lag * lag));
    profile[2 * h] = size * (pulse[2 * h] + lag * pulse[2 * h + 1]);
    profile[2 * h + 1] = size * (pulse[2 * h + 1] - lag * pulse[2 * h]);
  }
  fft(profile, 1);
  const shares = new Float64Array(period + 1);
  for (let n = 0; n < period; n++) shares[n + 1] = shares[n] + profile[2 * n];
  return shares;
}

/** [subarray][block]: the power at those delays, over its mean at all. */
export function levelsOf(
  { axis: { period }, edges }: BeamPowers,
  { lates }: Reception,
  shares: Float64Array,
  onset: number,
): Float64Array {
  const levels = new Float64Array(lates.length * (edges.length - 1));
  for (let i = 0, at = 0; i < lates.length; i++) {
    for (let t = 0, earlier = 0; t < edges.length; t++) {
      const place = edges[t] - onset - lates[i];
      const whole = Math.floor(place);
      const n = whole & (period - 1);
      const before = (whole - n) / period + shares[n] + (place - whole) * (shares[n + 1] - shares[n]);
      if (t > 0) levels[at++] = (period * Math.max(0, before - earlier)) / (edges[t] - edges[t - 1]);
      earlier = before;
    }
  }
  return levels;
}

/** Adds to [beam][block] a multiple of each beam's gain times its subarray's levels. */
export function addPowers(
  { subarrayOf, edges }: BeamPowers,
  gains: Float64Array,
  levels: Float64Array,
  factor: number,
  total: Float64Array,
): void {
  const blocks = edges.length - 1;
  for (let beam = 0, at = 0; beam < subarrayOf.length; beam++) {
    const gain = factor * gains[beam];
    for (let t = subarrayOf[beam] * blocks, end = t + blocks; t < end; t++) total[at++] += gain * levels[t];
  }
}
