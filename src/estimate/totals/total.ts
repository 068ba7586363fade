// The large-scale parameters of 3GPP TR 38.901, of paths and diffuse clusters together.
import type { Angles } from '../../math/angles.ts';
import { type AngleShare, circularMoments } from '../../math/circular.ts';
import { decibels, sum } from '../../math/numbers.ts';
import { clusterPower, type DiffuseCluster, NO_DIRECTION, type Patch } from '../../model/diffuse-cluster.ts';
import { meanPower, type Path } from '../../model/path/path.ts';
import type { Estimate, EstimatedPath, Total } from '../types.ts';
import { measuresArrivals, measuresDepartureAngle } from './departures.ts';
import { directPath } from './direct-path.ts';
import { type DopplerMoments, dopplerMoments, measuredDoppler } from './doppler.ts';

type Angle = keyof Angles;

export interface Moments extends Required<Omit<Total, keyof DopplerMoments>> {
  readonly powerDb: number | null;
  readonly meanDelayNs: number | null;
}

const finite = (x: number): number | null => (Number.isFinite(x) ? x : null);

/** The result with its `total`. A monostatic sounder hears only echoes, so it has no direct path and no K-factor. */
export function withTotal(estimate: Estimate): Estimate {
  const { paths, diffuse, sounding, settings } = estimate;
  const trusted = paths.filter(({ suspect }) => !suspect);
  const cellNs = 1e9 / (sounding.bandHz[1] - sounding.bandHz[0]);
  const direct = settings.monostatic ? undefined : directPath(trusted, 2 * cellNs);
  return { ...estimate, total: totalOf(sounding, trusted, diffuse?.clusters ?? [], direct) };
}

/** What that sounding's arrays can measure of the moments. `direct` is the one of `paths` that the K-factor refers to. */
export function totalOf(
  sounding: Estimate['sounding'],
  paths: readonly EstimatedPath[],
  clusters: readonly DiffuseCluster[],
  direct: Path | undefined,
): Total {
  const moments = momentsOf(paths, clusters, direct);
  const { delaySpreadNs, kFactorDb, txAzimuthSpreadDeg, txElevationSpreadDeg } = moments;
  const isMeasured = (angle: Angle): boolean =>
    measuresArrivalAngle(paths, angle) || clusters.some((cluster) => cluster[angle] !== null);
  return {
    delaySpreadNs,
    azimuthSpreadDeg: isMeasured('azimuthDeg') ? moments.azimuthSpreadDeg : null,
    elevationSpreadDeg: isMeasured('elevationDeg') ? moments.elevationSpreadDeg : null,
    kFactorDb,
    ...(sounding.transmitter && { txAzimuthSpreadDeg, txElevationSpreadDeg }),
    ...(sounding.time && measuredDoppler(dopplerMoments(paths), paths, sounding.time.dopplerHz)),
  };
}

/** A line array, or a scan of one cut, measures only one angle. The other is set by convention, so it has no spread. */
export const measuresArrivalAngle = (paths: readonly EstimatedPath[], angle: Angle): boolean =>
  paths.some(({ std }) => std[angle] !== null);

/** A cluster without a direction counts as coming evenly from every azimuth, and from the same elevations as the rest. */
export function momentsOf(
  paths: readonly Path[],
  clusters: readonly DiffuseCluster[],
  direct: Path | undefined,
): Moments {
  // An exponential's mean lies one decay after its onset, and its deviation is one decay too.
  const delays = [
    ...paths.map((path) => ({ power: meanPower(path), meanNs: path.delayNs, stdNs: 0, isDirect: path === direct })),
    ...clusters.map((cluster) => ({
      power: clusterPower(cluster),
      meanNs: cluster.onsetNs + cluster.decayNs,
      stdNs: cluster.decayNs,
      isDirect: false,
    })),
  ];
  const power = sum(delays.map((each) => each.power));
  const meanDelayNs = sum(delays.map((each) => each.power * each.meanNs)) / power;
  const variance = sum(delays.map((each) => each.power * ((each.meanNs - meanDelayNs) ** 2 + each.stdNs ** 2))) / power;
  const rest = sum(delays.map((each) => (each.isDirect ? 0 : each.power)));

  const spread = (angle: Angle, ends: readonly (Angles | undefined)[], patches: readonly Patch[]): number | null => {
    const shares = [
      ...paths.map((path, l) => ({ power: meanPower(path), angleDeg: Number(ends[l]?.[angle]) })),
      ...clusters.map((cluster, c) => shareOf(clusterPower(cluster), patches[c], angle)),
    ];
    return finite(circularMoments(shares).spreadDeg);
  };
  const ofArrival = (angle: Angle): number | null => (measuresArrivals(paths) ? spread(angle, paths, clusters) : null);
  const leaving = clusters.map(({ departure }) => departure ?? NO_DIRECTION);
  const ofDeparture = (angle: Angle): number | null =>
    measuresDepartureAngle(paths, angle) || leaving.some((patch) => patch[angle] !== null)
      ? spread(
          angle,
          paths.map(({ departure }) => departure),
          leaving,
        )
      : null;
  return {
    powerDb: finite(decibels(power)),
    meanDelayNs: finite(meanDelayNs),
    delaySpreadNs: finite(Math.sqrt(variance)),
    azimuthSpreadDeg: ofArrival('azimuthDeg'),
    elevationSpreadDeg: ofArrival('elevationDeg'),
    kFactorDb: direct ? finite(decibels(meanPower(direct) / rest)) : null,
    txAzimuthSpreadDeg: ofDeparture('azimuthDeg'),
    txElevationSpreadDeg: ofDeparture('elevationDeg'),
  };
}

function shareOf(power: number, patch: Patch, angle: Angle): AngleShare {
  const angleDeg = patch[angle] ?? 0;
  if (angle === 'azimuthDeg') return { power, angleDeg, spreadDeg: patch.azimuthSpreadDeg ?? Infinity };
  return { power: patch.elevationDeg === null ? 0 : power, angleDeg, spreadDeg: patch.elevationSpreadDeg ?? 0 };
}
