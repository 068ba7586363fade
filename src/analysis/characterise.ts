// The part of an analysis that takes next to no time.
import type { Estimate } from '../estimate/types.ts';
import type { Room } from '../model/room.ts';
import { type TracedRay, traceEstimate } from './rays/trace.ts';
import type { Cluster, Clustering } from './statistics/clusters.ts';
import { foldedSpreads } from './statistics/folded.ts';
import { type IndoorOffice, indoorOffice } from './statistics/indoor-office.ts';
import {
  clustersOf,
  type Measurement,
  type SoundingStatistics,
  type StatisticsOptions,
  statisticsOf,
} from './statistics/sounding-statistics.ts';
import { isRadio, type Parameter } from './statistics/tr38901.ts';

interface Input extends Omit<Measurement, 'directPath'>, StatisticsOptions {
  readonly room?: Room;
}

/** The statistics, clusters and rays of an estimate. Indices are into `estimate.paths`. */
export interface Characteristics extends SoundingStatistics {
  /** Null for sound, for a monostatic sounder, and outside the model's frequencies. */
  readonly indoorOffice: { readonly los: IndoorOffice; readonly nlos: IndoorOffice } | null;
  /** The spreads that these arrays fold over, which cannot be compared with 3GPP's. */
  readonly folded: readonly Parameter[];
  /** The options that were given. */
  readonly clustering: Clustering;
  /** Of the same paths as the spreads. */
  readonly clusters: readonly Cluster[];
  /** One for each path; null without a room. */
  readonly tracks: readonly TracedRay[] | null;
}

export function characterise({ estimate, room, profile, dynamicRangeDb, clustering = {} }: Input): Characteristics {
  const { settings, sounding } = estimate;
  const { rays = null, directPath, notes = [] } = room ? traceEstimate(estimate, room) : {};
  const statistics = statisticsOf({ estimate, profile, directPath }, dynamicRangeDb);
  const fc = (sounding.bandHz[0] + sounding.bandHz[1]) / 2;
  const bothEnds = sounding.transmitter !== undefined;
  const [los, nlos] = [indoorOffice(fc, 'los', { bothEnds }), indoorOffice(fc, 'nlos', { bothEnds })];
  return {
    ...statistics,
    indoorOffice: isRadio(settings.waveSpeed) && !settings.monostatic && los && nlos ? { los, nlos } : null,
    folded: foldedSpreads(estimate),
    clustering,
    clusters: clustersOf(estimate, statistics, clustering),
    tracks: rays,
    notes: [...statistics.notes, ...suspectNotes(estimate), ...notes],
  };
}

function suspectNotes({ paths }: Estimate): string[] {
  const suspects = paths.filter((path) => path.suspect).length;
  return suspects ? [`The spreads and clusters leave out the suspect paths: ${suspects} of ${paths.length}.`] : [];
}
