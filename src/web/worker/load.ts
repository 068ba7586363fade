// From a job to its sounding, as the commands get theirs from the disk.
import type { AnalysisInput } from '../../analysis/analyse.ts';
import { InputError } from '../../errors.ts';
import { textOf as decoded } from '../../io/formats/text.ts';
import { readHorn } from '../../io/inputs/horn-file.ts';
import { HORN_FLAGS } from '../../io/inputs/horn-flags.ts';
import { parseRoom } from '../../io/inputs/room-file.ts';
import { sceneFrom } from '../../io/inputs/scene-flags.ts';
import { type Inspection, inspectFiles } from '../../io/inspect.ts';
import { checkLimit } from '../../io/limits.ts';
import { bandText } from '../../io/messages.ts';
import { flagOf, type InputFile, READ_FLAGS, type ReadOptions } from '../../io/options.ts';
import { type LoadedSounding, readSounding } from '../../io/read.ts';
import { dopplerReach, timesText } from '../../io/time/timing.ts';
import { aperture } from '../../model/array/geometry.ts';
import { resolutionOf } from '../../model/resolution.ts';
import { checkSampling, elementCount, snapshotCount, txPortCount } from '../../model/sounding.ts';
import { counted } from '../../plural.ts';
import { SCENE_DESCRIPTIONS, type SceneName } from '../../simulate/scenes.ts';
import { simulate, simulateHorn } from '../../simulate/simulate.ts';
import { type Job, type LocalFile, sceneHasHorn, textOf } from '../job.ts';

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

type Extras = Pick<AnalysisInput, 'room' | 'horn'>;
export type Loaded = LoadedSounding & Extras;

/** A file that is read only when it is wanted, since a folder may hold much that is no part of the sounding. */
export function lazily({ name, blob }: LocalFile): InputFile {
  let bytes: Uint8Array | undefined;
  return {
    name,
    stamp: `${blob.size} ${blob.lastModified}`,
    get bytes() {
      checkLimit('fileBytes', blob.size, name);
      try {
        bytes ??= new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
      } catch {
        throw new InputError(`${name} cannot be read. If it has changed or moved since you opened it, open it again.`);
      }
      return bytes;
    },
  };
}

/** What the reader gets: the sounding's files and those that its options name, and those options. */
function readingOf(own: readonly LocalFile[], job: Job): [InputFile[], ReadOptions] {
  const sides = READ_FLAGS.flatMap(({ key }) => job.given[key] ?? []);
  const options = {
    ...job.sourceFlags,
    waveSpeed: textOf(job.settingFlags, 'waveSpeed'),
    unsynced: textOf(job.settingFlags, 'unsynced'),
    monostatic: job.settingFlags.monostatic === true,
  };
  return [[...new Set([...own, ...sides])].map(lazily), options];
}

/** The room and the horn sweep, which a result has use for even without its sounding. */
export async function loadExtras({ given, sourceFlags: flags }: Job, notes: string[]): Promise<Extras> {
  const named = (key: string): InputFile[] => given[key]?.map(lazily) ?? [];
  const stray = !flags.horn && HORN_FLAGS.find(({ key }) => flags[key]);
  if (stray) throw new InputError(`${flagOf(stray.key)} describes a horn sweep, so it needs --horn.`);
  const missing = ['room', 'horn'].find((key) => flags[key] && named(key).length === 0);
  if (missing)
    throw new InputError(`--${missing} names ${flags[missing]}, which is not open. Choose it in that field.`);
  const [room] = named('room');
  return {
    room: room && parseRoom(decoded(room), room.name),
    horn: flags.horn ? await readHorn(named('horn'), flags, (text) => notes.push(text)) : undefined,
  };
}

/** `recorded` are the options of a result that the sounding is read for. */
export async function load(job: Job, recorded: ReadOptions = {}): Promise<Loaded> {
  if ('scene' in job.source) {
    const { scene, notes } = await sceneFrom(job.source.scene, job.sourceFlags);
    const input = { name: `${job.source.scene}.npz`, flags: [] };
    const horn = sceneHasHorn(job.sourceFlags) ? simulateHorn(scene) : undefined;
    return { sounding: simulate(scene), room: scene.room, horn, notes, input };
  }
  const [files, options] = readingOf(job.source.files, job);
  const loaded = await readSounding(files, {
    ...options,
    polarisedEnds: recorded.polarisedEnds,
    unsynced: recorded.unsynced ?? options.unsynced,
  });
  const notes = [...loaded.notes];
  return { ...loaded, ...(await loadExtras(job, notes)), notes };
}

/** What `load` would make of the job, or how far it would come. */
export async function preview(job: Job): Promise<Inspection> {
  if ('scene' in job.source) return previewScene(job.source.scene, job);
  const inspection = await inspectFiles(...readingOf(job.source.files, job));
  const notes = [...inspection.notes];
  try {
    await loadExtras(job, notes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...inspection, problem: inspection.problem ?? error.message };
  }
  return { ...inspection, notes };
}

async function previewScene(name: SceneName, { sourceFlags }: Job): Promise<Inspection> {
  const { scene, notes } = await sceneFrom(name, sourceFlags);
  const { positionsM, txPositionsM, slantDeg, txSlantDeg, frequenciesHz, paths, diffuse } = scene;
  checkSampling(scene);
  const hasTxArray = txPositionsM && aperture(txPositionsM) > 0;
  return {
    name: SCENE_DESCRIPTIONS[name],
    format: `simulated, with its room${sceneHasHorn(sourceFlags) ? ' and a horn sweep' : ''}`,
    entries: [],
    pickWith: 'data',
    taken: {
      data: `${counted(paths.length, 'path')}${diffuse ? ', a diffuse tail' : ''} and noise`,
      frequencies: `${frequenciesHz.length} from ${bandText(frequenciesHz)}`,
      array: counted(elementCount(scene), slantDeg ? 'port' : 'element'),
      transmitter: txPositionsM && counted(txPortCount(scene), 'port'),
      times: scene.timesS && timesText(scene.timesS, scene.snapshots),
    },
    snapshots: snapshotCount(scene),
    doppler: dopplerReach(scene),
    positionsM,
    txPositionsM,
    slantDeg,
    txSlantDeg,
    resolution: resolutionOf(scene),
    txResolution: hasTxArray ? resolutionOf({ positionsM: txPositionsM, frequenciesHz }) : undefined,
    notes,
    problem: null,
  };
}
