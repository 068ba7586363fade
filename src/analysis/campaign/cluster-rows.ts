// A sounding's clusters as TR 38.901 sees them: apart from the direct path, and with their sources and visibility.
import { greatest, min } from 'd3-array';
import { fromTransmitter, measuresDepartures } from '../../estimate/totals/departures.ts';
import type { Estimate, EstimatedPath } from '../../estimate/types.ts';
import { meanPower } from '../../model/path/path.ts';
import { delayScales } from '../profiles/view.ts';
import type { Cluster } from '../statistics/clusters.ts';
import { measuredSpreads } from '../statistics/sounding-statistics.ts';
import { type Spreads, spreads } from '../statistics/spreads.ts';
import { visibleShare } from '../visibility.ts';

/** Each is null where that end cannot measure it. */
export interface AtEnd {
  /** The distance to the source as a share of the path's whole length. */
  readonly sourceShare: number | null;
  /** The share of the elements that see the cluster. */
  readonly visibleShare: number | null;
}

export interface CampaignCluster extends Cluster {
  readonly hasDirectPath: boolean;
  /** Its number of paths and their moments without the direct path, which TR 38.901 adds on top of the first cluster. */
  readonly scattered: Spreads & { readonly paths: number };
  readonly receiver: AtEnd;
  readonly transmitter: AtEnd;
}

/** A source's share counts if one at the path's whole length would be placed within this share of that. */
const MOST_SHARE_STD = 0.1;
/** A weaker path, or fewer ports, would seem visible to all only because the estimator cannot find its shadow. */
const [LEAST_SHADOW_SNR_DB, LEAST_SHADOW_PORTS] = [30, 16];

const lengthM = (delayNs: number, { settings }: Estimate): number => 1e-9 * delayNs * settings.waveSpeed;

/**
 * Whether a path counts depends on the deviation of its curvature, which is the same at any distance. Choosing by that
 * of its distance would favour the near sources.
 */
function sourceShareOf({ distanceM, std, delayNs }: EstimatedPath, estimate: Estimate): number | null {
  const wholeM = lengthM(delayNs, estimate);
  if (distanceM === null || std.distanceM === null || wholeM <= 0) return null;
  return (std.distanceM / distanceM ** 2) * wholeM <= MOST_SHARE_STD ? distanceM / wholeM : null;
}

const isPlaced = ({ distanceM, std }: EstimatedPath): boolean =>
  distanceM !== null && (std.distanceM ?? Infinity) <= MOST_SHARE_STD * distanceM;

/** Whether either end measured the distance of the path's source. */
export const hasSource = (path: EstimatedPath): boolean => isPlaced(path) || isPlaced(fromTransmitter(path));

/**
 * False if the delays cannot count from the transmitter: a path is shorter than the link, or the direct one is longer.
 * Where the link's length is not given, the direct path's own wavefront may tell it.
 */
export function hasTrueDelays(
  estimate: Estimate,
  paths: readonly EstimatedPath[],
  direct?: EstimatedPath,
  distanceM?: number,
): boolean {
  if (estimate.settings.unsynced === 'snapshot') return false;
  const seen = direct && [direct, fromTransmitter(direct)].find(isPlaced);
  const linkM = distanceM ?? seen?.distanceM ?? undefined;
  const cellM = lengthM(delayScales(estimate).cellNs, estimate);
  const firstM = lengthM(direct?.delayNs ?? min(paths, (path) => path.delayNs) ?? Infinity, estimate);
  if (linkM === undefined) return firstM > cellM;
  const roomM = cellM + (distanceM === undefined ? 3 : 1) * MOST_SHARE_STD * linkM;
  return firstM >= linkM - roomM && (!direct || firstM <= linkM + roomM);
}

/** Only self-calibration finds shadows, and not in a directional scan, where amplitude is what tells directions apart. */
function findsShadows({ paths, settings, sounding }: Estimate, isTransmitter: boolean): boolean {
  const ports = isTransmitter ? (sounding.transmitter?.ports ?? 1) : sounding.elements;
  const isHorn = (isTransmitter ? settings.txAntenna : settings.antenna)?.pattern.kind === 'horn';
  const hasAperture = paths.some((path) => (isTransmitter ? path.departure : path)?.distanceM);
  const calibrates = settings.method === 'refined' && settings.selfCalibration !== 'off';
  return calibrates && ports >= LEAST_SHADOW_PORTS && hasAperture && !isHorn;
}

/** The strongest path speaks for its cluster's visibility, and the strongest but the direct one for its source. */
export function campaignClusters(
  estimate: Estimate,
  clusters: readonly Cluster[],
  direct: EstimatedPath | undefined,
  hasLengths: boolean,
): CampaignCluster[] {
  return clusters.map((cluster) => {
    const all = cluster.members.map((l) => estimate.paths[l]);
    const others = all.filter((path) => path !== direct);
    const [strongest, source] = [all, others].map((paths) => greatest(paths, meanPower));
    const atEnd = (isTransmitter: boolean): AtEnd => {
      if (isTransmitter && !measuresDepartures(all)) return { sourceShare: null, visibleShare: null };
      const seen = (path: EstimatedPath): EstimatedPath => (isTransmitter ? fromTransmitter(path) : path);
      const showsShadow = strongest && strongest.snrDb >= LEAST_SHADOW_SNR_DB && findsShadows(estimate, isTransmitter);
      return {
        sourceShare: source && hasLengths ? sourceShareOf(seen(source), estimate) : null,
        visibleShare: showsShadow ? visibleShare(seen(strongest)) : null,
      };
    };
    return {
      ...cluster,
      hasDirectPath: others.length < all.length,
      scattered: { ...measuredSpreads(spreads(others, null), estimate), paths: others.length },
      receiver: atEnd(false),
      transmitter: atEnd(true),
    };
  });
}
