// The part of an analysis that takes next to no time.
import type { Estimate } from '../estimate/types.ts';
import type { Room } from '../model/room.ts';
import { type TracedRay, traceEstimate } from './rays/trace.ts';
import { type Cluster, clusterPaths } from './statistics/clusters.ts';
import { type IndoorOffice, indoorOffice } from './statistics/indoor-office.ts';
import {
  type Measurement,
  type SoundingStatistics,
  type StatisticsOptions,
  statisticsOf,
  withLinkSpreads,
} from './statistics/sounding-statistics.ts';
import { isRadio } from './statistics/tr38901.ts';

interface Input extends Omit<Measurement, 'directPath'>, StatisticsOptions {
  readonly room?: Room;
}

/** The statistics, clusters and rays of an estimate. Indices are into `estimate.paths`. */
export interface Characteristics extends SoundingStatistics {
  /** Null for sound, for a monostatic sounder, and outside the model's frequencies. */
  readonly indoorOffice: { readonly los: IndoorOffice; readonly nlos: IndoorOffice } | null;
  /** Of the same paths as the spreads. */
  readonly clusters: readonly Cluster[];
  /** One for each path; null without a room. */
  readonly tracks: readonly TracedRay[] | null;
}

export function characterise({ estimate, room, profile, dynamicRangeDb }: Input): Characteristics {
  const { paths, settings, sounding } = estimate;
  const { rays = null, directPath, notes = [] } = room ? traceEstimate(estimate, room) : {};
  const statistics = statisticsOf({ estimate, profile, directPath }, dynamicRangeDb);
  const fc = (sounding.bandHz[0] + sounding.bandHz[1]) / 2;
  const bothEnds = sounding.transmitter !== undefined;
  const [los, nlos] = [indoorOffice(fc, 'los', { bothEnds }), indoorOffice(fc, 'nlos', { bothEnds })];
  return {
    ...statistics,
    indoorOffice: isRadio(settings.waveSpeed) && !settings.monostatic && los && nlos ? { los, nlos } : null,
    clusters: clusterPaths(
      statistics.counted.map((i) => paths[i]),
      { direct: paths[statistics.directPath ?? -1] },
    ).map((cluster) => ({
      ...withLinkSpreads(cluster, estimate),
      members: cluster.members.map((i) => statistics.counted[i]),
    })),
    tracks: rays,
    notes: [...statistics.notes, ...suspectNotes(estimate), ...notes],
  };
}

function suspectNotes({ paths }: Estimate): string[] {
  const suspects = paths.filter((path) => path.suspect).length;
  return suspects ? [`The spreads and clusters leave out the suspect paths: ${suspects} of ${paths.length}.`] : [];
}
