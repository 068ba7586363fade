import { InputError } from '../errors.ts';
import { modelOf } from '../estimate/settings.ts';
import { checkSpectra, frequenciesOf, pathsAt } from '../estimate/spectra.ts';
import { transmitsAlone } from '../estimate/totals/departures.ts';
import type { Estimate } from '../estimate/types.ts';
import { checkFaults } from '../model/faults.ts';
import type { HornSweep } from '../model/horn.ts';
import { withoutOffsets } from '../model/offsets.ts';
import type { Room } from '../model/room.ts';
import { checkSounding, elementCount, isLink, type Sounding, snapshotCount, txPortCount } from '../model/sounding.ts';
import { counted } from '../plural.ts';
import { type Characteristics, characterise } from './characterise.ts';
import { type BartlettProfile, bartlettProfile } from './profiles/bartlett.ts';
import { type DopplerProfile, dopplerProfile } from './profiles/doppler.ts';
import { compareHorn, type HornComparison, pathProfile } from './profiles/horn.ts';
import { measuredProfile } from './profiles/measured.ts';
import { type DelayProfiles, delayProfiles, type Profile } from './profiles/profiles.ts';
import { dopplerSpan, inView, type View, viewOf } from './profiles/view.ts';
import { roomOf } from './rays/trace.ts';
import type { StatisticsOptions } from './statistics/sounding-statistics.ts';
import { ONE_PORT_FLAGS, type SortedWarnings, sortWarnings } from './warnings.ts';

export interface AnalysisInput extends StatisticsOptions {
  readonly estimate: Estimate;
  /** The sounding that was estimated. The beamformer and the elements' profiles need it. */
  readonly sounding?: Sounding;
  readonly room?: Room;
  readonly horn?: HornSweep;
}

/** Everything in the paper's section V for one estimate, as plain data. */
export interface Analysis extends Characteristics, SortedWarnings {
  readonly estimate: Estimate;
  readonly room: Room | null;
  readonly view: View;
  readonly pathProfile: Profile;
  /** These two are null without the sounding. */
  readonly bartlett: BartlettProfile | null;
  readonly delayProfiles: DelayProfiles | null;
  /** Null without the sounding, and unless that has times and several snapshots. */
  readonly dopplerProfile: DopplerProfile | null;
  readonly horn: HornComparison | null;
}

export function analyse(input: AnalysisInput): Analysis {
  const { estimate, sounding, room, horn } = input;
  const { paths, settings } = estimate;
  const view = viewOf([estimate]);
  if (sounding) checkShape(estimate, sounding);
  const characteristics = characterise({ ...input, profile: sounding && measuredProfile(sounding, estimate) });
  const profiles = sounding ? delayProfiles(sounding, paths, { ...modelOf(settings), delayNs: view.delayNs }) : null;
  const comparison = horn ? compareHorn(horn, pathsAt(estimate, horn.frequenciesHz), view) : null;
  const synced = sounding && withoutOffsets(sounding, settings.fittedOffsets);
  const dopplerHz = dopplerSpan(estimate);
  const elevationsDeg = inView(paths, view).map((path) => path.elevationDeg);
  return {
    ...characteristics,
    ...sortWarnings(estimate.warnings),
    notes: [
      ...(profiles ? fitNotes(estimate, profiles) : []),
      ...(horn ? hornNotes(estimate, horn) : []),
      ...characteristics.notes,
    ],
    estimate,
    room: room ? roomOf(estimate, room) : null,
    view,
    pathProfile: comparison?.paths ?? pathProfile(paths, frequenciesOf(estimate), view),
    bartlett: synced ? bartlettProfile(synced, { ...view, elevationsDeg, ...modelOf(settings) }) : null,
    delayProfiles: profiles,
    dopplerProfile: synced && dopplerHz ? dopplerProfile(synced, { ...view, dopplerHz }) : null,
    horn: comparison,
  };
}

function hornNotes({ sounding, settings }: Estimate, { frequenciesHz: f }: HornSweep): string[] {
  const { bandHz, transmitter } = sounding;
  const overlaps = f[0] < bandHz[1] && f[f.length - 1] > bandHz[0];
  return [
    !overlaps && "The horn sweep's band does not overlap the sounding's, so the two need not agree.",
    settings.monostatic === true &&
      "The horn's beamwidth is taken as that of the way there and back, which is 0.71 of a Gaussian beam's own.",
    transmitsAlone(sounding) &&
      "The horn is set beside the departures, as if it had turned at the transmitter's centroid.",
    transmitter !== undefined &&
      !transmitsAlone(sounding) &&
      "The horn is set beside the paths' power in all measured polarisations, as an isotropic transmitter sends it. " +
        `For a horn that heard one port in one polarisation, estimate again with ${ONE_PORT_FLAGS}.`,
  ].filter((note) => note !== false);
}

function checkShape(estimate: Estimate, sounding: Sounding): void {
  checkSounding(sounding);
  const f = sounding.frequenciesHz;
  const describe = (elements: number, points: number, band: readonly number[]): string =>
    `${elements} elements and ${points} frequencies from ${band.map((x) => Number(x.toPrecision(9))).join(' to ')} Hz`;
  const then = describe(estimate.sounding.elements, estimate.sounding.frequencies, estimate.sounding.bandHz);
  const now = describe(elementCount(sounding), f.length, [f[0], f[f.length - 1]]);
  if (then !== now) throw new InputError(`The result is of a sounding with ${then}, but this one has ${now}.`);
  const { transmitter } = estimate.sounding;
  const [portsThen, portsNow] = [transmitter?.ports ?? 1, txPortCount(sounding)];
  if (portsThen !== portsNow) {
    throw new InputError(
      `The result is of a sounding with ${counted(portsThen, 'transmitting port')}, but this one has ${portsNow}.`,
    );
  }
  const { snapshots = 1, time } = estimate.sounding;
  if (snapshots !== snapshotCount(sounding)) {
    throw new InputError(
      `The result is of a sounding with ${counted(snapshots, 'snapshot')}, but this one has ${snapshotCount(sounding)}.`,
    );
  }
  if (time && !sounding.timesS) throw new InputError('The result is of a sounding with times, but this one has none.');
  if (isLink(sounding, estimate.settings) !== (transmitter !== undefined)) {
    const [was, is] = transmitter ? ['two polarisations', 'one'] : ['one polarisation', 'two'];
    throw new InputError(`The result is of a sounding with ${was}, but this one has ${is}.`);
  }
  checkSpectra(estimate, f);
  const { faults } = modelOf(estimate.settings);
  if (faults) checkFaults(faults, sounding);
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
export function analysisJson(analysis: Analysis): string {
  const { dynamicRangeDb, spreads, total, measured, directPath, indoorOffice, clusters, tracks, horn } = analysis;
  const numbers = {
    format: 1,
    kind: 'analysis',
    dynamicRangeDb,
    spreads,
    total,
    measured,
    directPath: directPath === null ? null : directPath + 1,
    indoorOffice,
    folded: analysis.folded,
    clustering: analysis.clustering,
    clusters: clusters.map((cluster) => ({ ...cluster, members: cluster.members.map((index) => index + 1) })),
    diffuseClusters: analysis.estimate.diffuse?.clusters ?? [],
    tracks,
    horn: horn && { similarity: horn.similarity, rmsErrorDb: horn.rmsErrorDb, offsetDb: horn.offsetDb },
    warnings: analysis.warnings,
    arrayLimits: analysis.arrayLimits,
    notes: analysis.notes,
  };
  return `${JSON.stringify(numbers, null, 2)}\n`;
}
