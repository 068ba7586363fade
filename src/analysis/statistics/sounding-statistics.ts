// The large-scale parameters of one sounding. Reports, comparisons, batch summaries and campaigns all take them from
// here.
import { max, sum } from 'd3-array';
import { InputError } from '../../errors.ts';
import { transmitsAlone } from '../../estimate/totals/departures.ts';
import { directPath } from '../../estimate/totals/direct-path.ts';
import { measuredDoppler } from '../../estimate/totals/doppler.ts';
import { measuresArrivalAngle, totalOf } from '../../estimate/totals/total.ts';
import type { Estimate, EstimatedCluster, EstimatedPath, Total } from '../../estimate/types.ts';
import { clusterPower, hasDirection, type Patch } from '../../model/diffuse-cluster.ts';
import { meanPower } from '../../model/path/path.ts';
import { counted as countOf } from '../../plural.ts';
import { type MeasuredProfile, type ProfileSpread, profileSpread } from '../profiles/measured.ts';
import { delayScales } from '../profiles/view.ts';
import { type Cluster, type Clustering, clusterPaths } from './clusters.ts';
import { isXprNoiseLimited } from './polarisation.ts';
import { type Spreads, spreads, UNMEASURED_LINK } from './spreads.ts';

/** An estimate, and what else is known of its sounding. */
export interface Measurement {
  readonly estimate: Estimate;
  readonly profile?: MeasuredProfile | null;
  /** The index of the direct path, where a room has shown which it is. */
  readonly directPath?: number;
}

export interface StatisticsOptions {
  /** Leaves whatever is more than this far below a sounding's strongest path out of its statistics and clusters. */
  readonly dynamicRangeDb?: number;
  /** How paths are grouped into clusters. */
  readonly clustering?: Clustering;
}

/** Indices are into `estimate.paths`. */
export interface SoundingStatistics {
  /** Paths more than this far below the strongest are left out; null if none are. */
  readonly dynamicRangeDb: number | null;
  /** The paths that the statistics are of: those within the dynamic range that are not suspect. */
  readonly counted: readonly number[];
  /** Of the paths alone. */
  readonly spreads: Spreads;
  /**
   * Of those paths and the diffuse clusters within the dynamic range together, which is what TR 38.901 describes. Null
   * for an earlier result whose diffuse part has no clusters.
   */
  readonly total: Total | null;
  /** The path that the K-factor refers to. */
  readonly directPath: number | null;
  /** The delay spread of the measured profile, which includes the diffuse part. Null without the sounding. */
  readonly measured: ProfileSpread | null;
  /** What to know before quoting these numbers. */
  readonly notes: readonly string[];
}

export function checkDynamicRange(dynamicRangeDb: number | undefined): void {
  if (dynamicRangeDb === undefined || (Number.isFinite(dynamicRangeDb) && dynamicRangeDb > 0)) return;
  throw new InputError(`The dynamic range is a positive number of dB, such as 25, not ${dynamicRangeDb}.`);
}

export function statisticsOf(measurement: Measurement, dynamicRangeDb?: number): SoundingStatistics {
  checkDynamicRange(dynamicRangeDb);
  const { estimate, profile } = measurement;
  const { paths, diffuse, sounding, settings } = estimate;
  const trusted = paths.filter((path) => !path.suspect);
  const leastPower = (max(trusted, meanPower) ?? 0) * 10 ** (-(dynamicRangeDb ?? Infinity) / 10);
  const counted = trusted.filter((path) => meanPower(path) >= leastPower);
  const traced = counted.find((path) => path === paths[measurement.directPath ?? -1]);
  const direct = settings.monostatic ? undefined : (traced ?? directPath(counted, 2 * delayScales(estimate).cellNs));
  const clusters = (diffuse ? diffuse.clusters : [])?.filter((cluster) => clusterPower(cluster) >= leastPower);
  return {
    dynamicRangeDb: dynamicRangeDb ?? null,
    counted: counted.map((path) => paths.indexOf(path)),
    spreads: measuredSpreads(spreads(counted, direct ?? null), estimate),
    total: clusters ? totalOf(sounding, counted, clusters, direct) : null,
    directPath: direct ? paths.indexOf(direct) : null,
    measured: profile ? profileSpread(profile, dynamicRangeDb) : null,
    notes: [
      ...wrapNotes(estimate),
      ...diffuseNotes(estimate, clusters),
      ...xprNotes(counted.filter((path) => path !== direct)),
    ],
  };
}

/** Without the angles that the receiver cannot measure. Every result of both ends, or with times, has the same fields. */
export function measuredSpreads<S extends Partial<Spreads>>(values: S, { paths, sounding }: Estimate): S {
  return {
    ...values,
    ...(sounding.transmitter && { ...UNMEASURED_LINK, ...values }),
    ...(sounding.time && measuredDoppler(values, paths, sounding.time.dopplerHz)),
    ...(!measuresArrivalAngle(paths, 'azimuthDeg') && { azimuthSpreadDeg: null }),
    ...(!measuresArrivalAngle(paths, 'elevationDeg') && { elevationSpreadDeg: null }),
  };
}

/** The clusters of the paths that the statistics count. */
export function clustersOf(
  estimate: Estimate,
  { counted, directPath }: SoundingStatistics,
  clustering?: Clustering,
): Cluster[] {
  const { paths } = estimate;
  const clusters = clusterPaths(
    counted.map((l) => paths[l]),
    { ...clustering, direct: paths[directPath ?? -1] },
  );
  return clusters.map((cluster) => ({
    ...measuredSpreads(cluster, estimate),
    members: cluster.members.map((i) => counted[i]),
  }));
}

/** Less than this share of the power moves an angular spread by a degree or two at most. */
const NOTED_SHARE = 0.001;

function diffuseNotes({ sounding }: Estimate, clusters: readonly EstimatedCluster[] | undefined): string[] {
  if (!clusters)
    return ['This result does not describe its diffuse part, so it has no total spreads. Estimate again for those.'];
  const atArray = (cluster: EstimatedCluster): Patch => (transmitsAlone(sounding) && cluster.departure) || cluster;
  const share = sum(clusters, (cluster) => (hasDirection(atArray(cluster)) ? 0 : cluster.fraction));
  if (share < NOTED_SHARE) return [];
  return [
    `Diffuse power that shows no direction is ${(100 * share).toFixed(1)} % of the sounding's. The total spreads in angle ` +
      'take it to come evenly from every azimuth, and from the same elevations as the rest.',
  ];
}

function xprNotes(paths: readonly EstimatedPath[]): string[] {
  const limited = paths.filter(isXprNoiseLimited).length;
  if (limited === 0) return [];
  return [
    `The cross-polar part of ${countOf(limited, 'path')} is lost in the noise, so the mean XPR may be too low. ` +
      'A smaller --dynamic-range leaves weak paths out.',
  ];
}

function wrapNotes(estimate: Estimate): string[] {
  const { periodNs } = delayScales(estimate);
  const delays = estimate.paths.map((path) => path.delayNs / periodNs);
  if (estimate.settings.delayNs || !delays.some((x) => x < 0.05) || !delays.some((x) => x > 0.95)) return [];
  return [
    'Paths lie at both ends of the delay range. If the late ones are early ones that wrapped round, the delay ' +
      'spread is too large: estimate again with a --delay range that starts below 0.',
  ];
}
