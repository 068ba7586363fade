import { InputError } from '../errors.ts';
import { modelOf } from '../estimate/settings.ts';
import type { Estimate } from '../estimate/types.ts';
import { linspace } from '../math/numbers.ts';
import type { HornSweep } from '../model/horn.ts';
import { LIGHT_SPEED } from '../model/options.ts';
import type { Room } from '../model/room.ts';
import { checkSounding, elementCount, type Sounding } from '../model/sounding.ts';
import { type BartlettProfile, bartlettProfile } from './profiles/bartlett.ts';
import { compareHorn, type HornComparison, pathProfile } from './profiles/horn.ts';
import { type DelayProfiles, delayProfiles, type Profile } from './profiles/profiles.ts';
import { delayScales, type View, viewOf } from './profiles/view.ts';
import { checkRoom } from './rays/check-room.ts';
import { type Track, tracePaths } from './rays/trace.ts';
import { type Cluster, clusterPaths } from './statistics/clusters.ts';
import { type IndoorOffice, indoorOffice } from './statistics/indoor-office.ts';
import { directPath, type Spreads, spreads } from './statistics/spreads.ts';

export interface AnalysisInput {
  readonly estimate: Estimate;
  /** The sounding that was estimated. The beamformer and the elements' profiles need it. */
  readonly sounding?: Sounding;
  readonly room?: Room;
  readonly horn?: HornSweep;
}

/** What follows from the paths alone, and from their room. Indices are into `estimate.paths`. */
export interface Characteristics {
  /** Of the paths that are not marked as suspect, as are the clusters. */
  readonly spreads: Spreads;
  /** The path that the K-factor refers to. */
  readonly directPath: number | null;
  /** Null for sound, and outside the model's frequencies. */
  readonly indoorOffice: { readonly los: IndoorOffice; readonly nlos: IndoorOffice } | null;
  readonly clusters: readonly Cluster[];
  /** One for each path; null without a room. */
  readonly tracks: readonly Track[] | null;
  /** What to know before quoting these numbers. */
  readonly notes: readonly string[];
}

/** Everything in the paper's section V for one estimate, as plain data. */
export interface Analysis extends Characteristics {
  readonly estimate: Estimate;
  readonly room: Room | null;
  readonly view: View;
  readonly pathProfile: Profile;
  /** These two are null without the sounding. */
  readonly bartlett: BartlettProfile | null;
  readonly delayProfiles: DelayProfiles | null;
  readonly horn: HornComparison | null;
}

export function analyse({ estimate, sounding, room, horn }: AnalysisInput): Analysis {
  const { paths, settings } = estimate;
  const characteristics = characterise(estimate, room);
  const view = viewOf([estimate]);
  if (sounding) checkShape(estimate, sounding);
  const profiles = sounding ? delayProfiles(sounding, paths, { ...modelOf(settings), delayNs: view.delayNs }) : null;
  const band = linspace(...estimate.sounding.bandHz, estimate.sounding.frequencies);
  const comparison = horn ? compareHorn(horn, paths, view) : null;
  const steering = { ...view, elevationsDeg: paths.map((path) => path.elevationDeg), waveSpeed: settings.waveSpeed };
  return {
    ...characteristics,
    notes: [
      ...(profiles ? fitNotes(estimate, profiles) : []),
      ...(horn ? hornNotes(estimate, horn) : []),
      ...characteristics.notes,
    ],
    estimate,
    room: room ?? null,
    view,
    pathProfile: comparison?.paths ?? pathProfile(paths, band, view),
    bartlett: sounding ? bartlettProfile(sounding, steering) : null,
    delayProfiles: profiles,
    horn: comparison,
  };
}

/** The part of `analyse` that needs no sounding and takes next to no time. */
export function characterise(estimate: Estimate, room?: Room): Characteristics {
  const { paths, settings, sounding } = estimate;
  const trusted = paths.filter((path) => !path.suspect);
  const tracks = room ? tracePaths(paths, checkRoom(room), { ...settings, blindAxes: sounding.blindAxes }) : null;
  const traced = paths.find((path, i) => !path.suspect && tracks?.[i].mechanism === 'direct');
  const direct = traced ?? directPath(trusted, 2 * delayScales(estimate).cellNs);
  // A line sees only one angle, and the other is set by convention.
  const unmeasured = (angle: 'azimuthDeg' | 'elevationDeg'): boolean =>
    sounding.blindAxes.length === 2 && paths.every((path) => path.std[angle] === null);
  const radio = Math.abs(settings.waveSpeed / LIGHT_SPEED - 1) < 0.01;
  const fc = (sounding.bandHz[0] + sounding.bandHz[1]) / 2;
  const [los, nlos] = [indoorOffice(fc, 'los'), indoorOffice(fc, 'nlos')];
  return {
    spreads: {
      ...spreads(trusted, direct),
      ...(unmeasured('azimuthDeg') && { azimuthSpreadDeg: null }),
      ...(unmeasured('elevationDeg') && { elevationSpreadDeg: null }),
    },
    directPath: direct ? paths.indexOf(direct) : null,
    indoorOffice: radio && los && nlos ? { los, nlos } : null,
    clusters: clusterPaths(trusted).map((cluster) => ({
      ...cluster,
      members: cluster.members.map((i) => paths.indexOf(trusted[i])),
    })),
    tracks,
    notes: notesOn(estimate, tracks),
  };
}

function notesOn(estimate: Estimate, tracks: readonly Track[] | null): string[] {
  const { paths, settings } = estimate;
  const { periodNs } = delayScales(estimate);
  const notes: string[] = [];
  const suspects = paths.filter((path) => path.suspect).length;
  if (suspects) notes.push(`The spreads and clusters leave out the suspect paths: ${suspects} of ${paths.length}.`);
  const early = paths.some((path) => path.delayNs < 0.05 * periodNs);
  if (!settings.delayNs && early && paths.some((path) => path.delayNs > 0.95 * periodNs)) {
    notes.push(
      'Paths lie at both ends of the delay range. If the late ones are early ones that wrapped round, the delay ' +
        'spread is too large: estimate again with a --delay range that starts below 0.',
    );
  }
  if (tracks?.length && !tracks.some(({ mechanism }) => mechanism === 'direct' || mechanism === 'reflection')) {
    notes.push(
      "No direct or specular track meets the transmitter. Check the room's positions and arrayHeadingDeg, and that " +
        'the delays count from the transmitter (--cable-delay).',
    );
  }
  return notes;
}

function hornNotes({ sounding: { bandHz } }: Estimate, { frequenciesHz: f }: HornSweep): string[] {
  const overlaps = f[0] < bandHz[1] && f[f.length - 1] > bandHz[0];
  return overlaps ? [] : ["The horn sweep's band does not overlap the sounding's, so the two need not agree."];
}

function checkShape(estimate: Estimate, sounding: Sounding): void {
  checkSounding(sounding);
  const f = sounding.frequenciesHz;
  const describe = (elements: number, points: number, band: readonly number[]): string =>
    `${elements} elements and ${points} frequencies from ${band.map((x) => Number(x.toPrecision(9))).join(' to ')} Hz`;
  const then = describe(estimate.sounding.elements, estimate.sounding.frequencies, estimate.sounding.bandHz);
  const now = describe(elementCount(sounding), f.length, [f[0], f[f.length - 1]]);
  if (then !== now) throw new InputError(`The result is of a sounding with ${then}, but this one has ${now}.`);
}

function fitNotes(estimate: Estimate, { powerExtraction }: DelayProfiles): string[] {
  if (Math.abs(powerExtraction - estimate.powerExtraction) < 0.005) return [];
  const [was, is] = [estimate.powerExtraction, powerExtraction].map((share) => `${(100 * share).toFixed(1)} %`);
  return [
    `The paths explain ${is} of this sounding's power, but the result says ${was}. Either the paths were edited, or ` +
      'this is not the sounding that was estimated, read with the same flags.',
  ];
}

/** The analysis's numbers as a file, without its profiles. Paths are counted from 1 there, as in the report. */
export function analysisJson({ spreads, directPath, indoorOffice, clusters, tracks, horn, notes }: Analysis): string {
  const numbers = {
    format: 1,
    kind: 'analysis',
    spreads,
    directPath: directPath === null ? null : directPath + 1,
    indoorOffice,
    clusters: clusters.map((cluster) => ({ ...cluster, members: cluster.members.map((index) => index + 1) })),
    tracks,
    horn: horn && { similarity: horn.similarity, rmsErrorDb: horn.rmsErrorDb, offsetDb: horn.offsetDb },
    notes,
  };
  return `${JSON.stringify(numbers, null, 2)}\n`;
}
