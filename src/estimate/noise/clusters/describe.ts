// Fitted clusters as users see them.
import { range } from 'd3-array';
import { anglesOf } from '../../../math/angles.ts';
import { circularMoments } from '../../../math/circular.ts';
import { energy } from '../../../math/complex.ts';
import { decibels, linspace, sum } from '../../../math/numbers.ts';
import type { Vector3 } from '../../../math/vector.ts';
import { lookUpFields } from '../../../model/antenna/sampled-pattern.ts';
import { NO_DIRECTION, type Patch } from '../../../model/diffuse-cluster.ts';
import { departureOf } from '../../../model/path/link-response.ts';
import { type Domain, place, seenGap, UP } from '../../space/domain.ts';
import type { Setup } from '../../space/setup.ts';
import type { Diffuse, EstimatedCluster } from '../../types.ts';
import type { Aperture } from './apertures.ts';
import type { BeamPowers } from './beam-powers.ts';
import {
  AZIMUTH,
  AZIMUTH_VARIANCE,
  DECAY,
  ELEVATION,
  ELEVATION_VARIANCE,
  isDirectional,
  meanGain,
  ONSET,
  type Parameters,
  POWER,
  patchAt,
} from './cluster-model.ts';

/** Deviations from a Gaussian's mean. Those in azimuth are close enough to average over one that is a whole turn wide. */
const [ACROSS, UP_AND_DOWN] = [61, 25].map((count) => [...linspace(-4.5, 4.5, count)]);

/** Strongest first. They share the diffuse part's power, which all rows and frequencies have measured. */
export function describeClusters(
  setup: Setup,
  { apertures, axis }: BeamPowers,
  fitted: readonly Parameters[],
  diffuse: Pick<Diffuse, 'power' | 'fraction'>,
): EstimatedCluster[] {
  // Power that hardly falls within the span of delays, as an interferer's, has been counted as noise.
  const falling = fitted.filter((cluster) => cluster[DECAY] < axis.steps);
  const clusters = falling.length > 0 ? falling : fitted;
  const gains = clusters.map((cluster) =>
    apertures.reduce((product, aperture, end) => product * antennaGain(aperture, cluster, end), 1),
  );
  const received = clusters.map((cluster, i) => cluster[POWER] * (isDirectional(cluster) ? gains[i] : 1));
  return clusters
    .map((cluster, i) => {
      const share = received[i] / sum(received);
      const patches = apertures.map((aperture, end) =>
        isDirectional(cluster) ? patchOf(aperture, patchAt(cluster, end)) : NO_DIRECTION,
      );
      const [arrival, departure] = setup.sounder.link?.isReversed ? patches.toReversed() : patches;
      // An onset that is fitted a little before the first delay must not come out at the far end.
      const turns = Math.floor((cluster[ONSET] + cluster[DECAY] / 2 + axis.cell) / axis.steps);
      return {
        powerDb: decibels((share * diffuse.power) / (gains[i] * commonGain(setup))),
        fraction: share * diffuse.fraction,
        ...arrival,
        onsetNs: 1e9 * (axis.firstS + (cluster[ONSET] - turns * axis.steps) * axis.stepS),
        decayNs: 1e9 * cluster[DECAY] * axis.stepS,
        ...(departure && { departure }),
      };
    })
    .sort((a, b) => b.powerDb - a.powerDb);
}

/**
 * The power in an aperture's mean element over that in an isotropic one. Power without a direction is taken to come from
 * where the antennas hear it, since a mean over the sphere would credit a horn with a hundred times what it received.
 */
function antennaGain(aperture: Aperture, cluster: Parameters, end: number): number {
  const { lattice, whole } = aperture;
  if (isDirectional(cluster)) return meanGain(aperture, whole, patchAt(cluster, end));
  const areas = range(lattice.coarse).map((cell) => Math.cos(lattice.bearingOfCell(cell)[1]));
  const heard = areas.map((area, cell) => area * whole.gains(cell)[0]);
  return sum(heard.map((power, cell) => power * whole.gains(cell)[0])) / sum(heard);
}

/** What else lies between a path's |gain|^2 and the power of the mean sample. */
function commonGain({ sounder: { band, link }, ends }: Setup): number {
  const ofBand = band.norm ** 2 / band.count;
  if (!link || !ends) return ofBand;
  // A path's power is summed over the two polarisations that it arrives in.
  const polarisations = Math.min(2, ends[link.isReversed ? 1 : 0].places.ports.length);
  if (ends.length > 1) return ofBand / polarisations;
  const fields = new Float64Array(2 * link.ends[1].elements);
  lookUpFields(link.ends[1].antenna?.sampled, departureOf(link, { e: UP, curvature: 0, delayS: 0 }).e, fields);
  return (ofBand * energy(fields)) / (link.ends[1].elements * polarisations);
}

/** The moments of the directions that the patch's waves would be given as paths: on one side of a flat array, say. */
function patchOf({ lattice, setup: { domain } }: Aperture, patch: Float64Array): Patch {
  const [across, up] = [AZIMUTH_VARIANCE, ELEVATION_VARIANCE].map((at) => Math.sqrt(Math.max(0, patch[at])));
  const waves = ACROSS.flatMap((x) =>
    (lattice.isOneRow ? [0] : UP_AND_DOWN).map((y) => {
      const e = lattice.direction([patch[AZIMUTH] + across * x, patch[ELEVATION] + up * y]);
      return { power: Math.exp(-(x * x + y * y) / 2), angles: anglesOf(reportedDirection(domain, e)) };
    }),
  );
  const [azimuth, elevation] = (['azimuthDeg', 'elevationDeg'] as const).map((angle) =>
    measuresAngle(domain, angle)
      ? circularMoments(waves.map(({ power, angles }) => ({ power, angleDeg: angles[angle] })))
      : undefined,
  );
  return {
    azimuthDeg: azimuth?.meanDeg ?? null,
    elevationDeg: elevation?.meanDeg ?? null,
    azimuthSpreadDeg: azimuth ? Math.min(180, azimuth.spreadDeg) : null,
    elevationSpreadDeg: elevation?.spreadDeg ?? null,
  };
}

/** The direction that a path from `e` would be given. Diffuse power is not confined to the ranges of the search. */
function reportedDirection(domain: Domain, e: Vector3): Vector3 {
  const inside = place(domain, e);
  if (seenGap(domain, inside, e) < 1e-12) return inside;
  return place({ ...domain, azimuthDeg: [-180, 180], elevationDeg: [-90, 90], confined: false }, e);
}

/** A level line says nothing of elevation, and an upright one nothing of azimuth. */
function measuresAngle({ rank, axes }: Domain, angle: 'azimuthDeg' | 'elevationDeg'): boolean {
  return rank > 1 || Math.abs(Math.abs(axes[0][2]) - (angle === 'azimuthDeg' ? 1 : 0)) > 1e-9;
}
