// The power that a cluster leaves in each beam and block of delays. The beams' patterns and the pulse are part of it, so
// their width and their sidelobes are not taken for a spread.
import { fft } from '../../../math/fft.ts';
import { along } from '../../../math/vector.ts';
import { wavefront } from '../../../model/path/wavefront.ts';
import type { Aperture } from './apertures.ts';
import type { BeamPowers, DelayAxis } from './beam-powers.ts';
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

/** A Gaussian is summed out to this many deviations, where it has fallen by 35 dB. */
const REACH = 4;

export const isDirectional = (cluster: Parameters): boolean => cluster.length > DELAY_SIZE;

export const patchAt = (cluster: Parameters, end: number): Float64Array =>
  cluster.subarray(DELAY_SIZE + end * PATCH_SIZE, DELAY_SIZE + (end + 1) * PATCH_SIZE);

/** What one subarray receives of a cluster of unit power: each beam's power, and how late, in steps. */
export interface Reception {
  readonly gains: Float64Array;
  readonly late: number;
}

/** For each subarray of each aperture in turn. */
export function receptionsOf({ apertures, axis }: BeamPowers, cluster: Parameters): Reception[] {
  return apertures.flatMap((aperture, end) => {
    if (!isDirectional(cluster)) {
      return aperture.subarrays.map(({ beams }) => ({ gains: new Float64Array(beams.length).fill(1), late: 0 }));
    }
    const other = apertures.at(1 - end);
    const heard = other ? meanGain(other, other.probes, patchAt(cluster, 1 - end)) : 1;
    return aperture.subarrays.map((subarray) => receptionAt(aperture, subarray, patchAt(cluster, end), heard, axis));
  });
}

/** The power in the mean element of a subarray, of a patch of unit power. */
export function meanGain({ lattice }: Aperture, subarray: Subarray, patch: Float64Array): number {
  return patchGains(lattice, subarray, [patch[AZIMUTH], patch[ELEVATION]], patch, 1)[0];
}

function receptionAt(
  { lattice, setup }: Aperture,
  subarray: Subarray,
  patch: Float64Array,
  power: number,
  { stepS }: DelayAxis,
): Reception {
  const { centreM } = subarray;
  const e = lattice.direction([patch[AZIMUTH], patch[ELEVATION]]);
  // Power from all round has no middle to be nearer to, so what depends on that fades as the patch widens.
  const focus = Math.exp(-(patch[AZIMUTH_VARIANCE] + patch[ELEVATION_VARIANCE]) / 2);
  const curvature = focus * patch[CURVATURE];
  const { extraM, spread } = wavefront(Float64Array.from(centreM), e, curvature);
  const seen = lattice.bearing(along(e, centreM, -curvature));
  const nearness = spread[0] ** 2;
  return {
    gains: patchGains(lattice, subarray, seen, patch, nearness)
      .subarray(1)
      .map((gain) => Math.max(0, power * nearness * gain)),
    late: (focus * extraM[0]) / (setup.sounder.waveSpeed * stepS),
  };
}

/** A subarray's `gains`, averaged over a patch about that bearing whose variances are magnified so many times. */
function patchGains(
  lattice: Lattice,
  subarray: Subarray,
  [azimuth, elevation]: Bearing,
  patch: Float64Array,
  magnified: number,
): Float64Array {
  const columns = gaussianNodes(lattice, azimuth, magnified * patch[AZIMUTH_VARIANCE]);
  const rows = lattice.isOneRow
    ? { places: [0], weights: [1] }
    : gaussianNodes(lattice, elevation, magnified * patch[ELEVATION_VARIANCE]);
  const total = new Float64Array(1 + subarray.beams.length);
  for (let i = 0; i < rows.places.length; i++) {
    for (let j = 0; j < columns.places.length; j++) {
      const gains = subarray.gains(lattice.cell(columns.places[j], rows.places[i]));
      const weight = rows.weights[i] * columns.weights[j];
      for (let b = 0; b < total.length; b++) total[b] += weight * gains[b];
    }
  }
  return total;
}

/**
 * Points of the lattice along one angle, with weights that average over a wrapped Gaussian. A Gaussian narrower than a
 * step would fall between the points. So a wider one is taken, and its second derivative takes the added variance off again.
 */
function gaussianNodes(
  { step, columns }: Lattice,
  mean: number,
  variance: number,
): { places: number[]; weights: number[] } {
  const added = 0.4;
  const [centre, widened] = [mean / step, variance / step ** 2 + added];
  // Every other point still has one and a half to a beam, which is enough under a Gaussian as wide as a beam.
  const stride = widened > 4 ? 2 : 1;
  const reach = REACH * Math.sqrt(widened);
  const first = stride * Math.ceil((centre - reach) / stride);
  const [places, weights] = [[] as number[], [] as number[]];
  let total = 0;
  for (let i = 0, at = first; at <= centre + reach; i++, at += stride) {
    const square = (at - centre) ** 2 / widened;
    const weight = Math.exp(-square / 2) * (1 - (added / (2 * widened)) * (square - 1));
    const slot = i % (columns / stride);
    places[slot] = at;
    weights[slot] = (weights[slot] ?? 0) + weight;
    total += weight;
  }
  return { places, weights: weights.map((weight) => weight / total) };
}

/** The share of a cluster's power before each step, if its onset is at step 0. It has `steps` + 1 values. */
export function delayShares({ steps, pulse }: DelayAxis, cluster: Parameters): Float64Array {
  const profile = new Float64Array(2 * steps);
  for (let h = 0; h < steps; h++) {
    const rate = (2 * Math.PI * (h < steps / 2 ? h : h - steps)) / steps;
    const lag = rate * cluster[DECAY];
    const size = Math.exp((-rate * rate * cluster[RISE]) / 2) / (steps * (1 + lag * lag));
    profile[2 * h] = size * (pulse[2 * h] + lag * pulse[2 * h + 1]);
    profile[2 * h + 1] = size * (pulse[2 * h + 1] - lag * pulse[2 * h]);
  }
  fft(profile, 1);
  const shares = new Float64Array(steps + 1);
  for (let n = 0; n < steps; n++) shares[n + 1] = shares[n] + profile[2 * n];
  return shares;
}

/** [beam][block], of a cluster of unit power. */
export function expectedPowers(
  { axis: { steps }, edges, powers }: BeamPowers,
  receptions: readonly Reception[],
  shares: Float64Array,
  onset: number,
): Float64Array {
  const before = (place: number): number => {
    const turns = Math.floor(place / steps);
    const n = Math.min(steps - 1, Math.floor(place - turns * steps));
    return turns + shares[n] + (place - turns * steps - n) * (shares[n + 1] - shares[n]);
  };
  const [expected, levels] = [new Float64Array(powers.length), new Float64Array(edges.length - 1)];
  let at = 0;
  for (const { gains, late } of receptions) {
    for (let t = 0, earlier = before(-onset - late); t < levels.length; t++) {
      const later = before(edges[t + 1] - onset - late);
      levels[t] = (steps * Math.max(0, later - earlier)) / (edges[t + 1] - edges[t]);
      earlier = later;
    }
    for (let b = 0; b < gains.length; b++)
      for (let t = 0; t < levels.length; t++) expected[at++] = gains[b] * levels[t];
  }
  return expected;
}
