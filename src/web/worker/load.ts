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
import { fileNamedBy } from '../../io/select/input.ts';
import { aperture } from '../../model/array/geometry.ts';
import { resolutionOf } from '../../model/resolution.ts';
import { checkSampling, elementCount, txPortCount } from '../../model/sounding.ts';
import { counted } from '../../plural.ts';
import { SCENE_DESCRIPTIONS, type SceneName } from '../../simulate/scenes.ts';
import { simulate, simulateHorn } from '../../simulate/simulate.ts';
import { type Job, type LocalFile, sceneHasHorn, textOf } from '../job.ts';

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

type Extras = Pick<AnalysisInput, 'room' | 'horn'>;
export type Loaded = LoadedSounding & Extras;

interface Reading {
  /** What the reader gets: the sounding's files, and those that its options name. */
  readonly files: InputFile[];
  readonly options: ReadOptions;
  /** The file, or the files of the folder, that a flag names. */
  named(key: string): InputFile[];
}

/** A file that is read only when it is wanted, since a folder may hold much that is no part of the sounding. */
export function lazily({ name, blob }: LocalFile): InputFile {
  let bytes: Uint8Array | undefined;
  return {
    name,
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

function readingOf({ attached, sourceFlags, settingFlags }: Job, opened: readonly LocalFile[]): Reading {
  const [own, others] = [opened.map(lazily), attached.map(lazily)];
  const named = (key: string): InputFile[] => {
    const text = textOf(sourceFlags, key);
    if (text === undefined) return [];
    const all = [...own, ...others];
    const file = fileNamedBy(text, all)?.file;
    return file ? [file] : all.filter(({ name }) => name.startsWith(`${text}/`));
  };
  const sides = READ_FLAGS.flatMap(({ key, file }) => (file ? named(key) : []));
  const extras = [...named('room'), ...named('horn')];
  const data = own.filter((file) => !extras.includes(file));
  const files = [...(data.length > 0 ? data : own), ...others.filter((file) => sides.includes(file))];
  const options: ReadOptions = { ...sourceFlags, waveSpeed: textOf(settingFlags, 'waveSpeed') };
  return { files, options, named };
}

async function readExtras(job: Job, named: Reading['named'], notes: string[]): Promise<Extras> {
  const flags = job.sourceFlags;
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

export async function load(job: Job, polarisedEnds?: ReadOptions['polarisedEnds']): Promise<Loaded> {
  if ('scene' in job.source) {
    const { scene, notes } = await sceneFrom(job.source.scene, job.sourceFlags);
    const input = { name: `${job.source.scene}.npz`, flags: [] };
    const horn = sceneHasHorn(job.sourceFlags) ? simulateHorn(scene) : undefined;
    return { sounding: simulate(scene), room: scene.room, horn, notes, input };
  }
  const { files, options, named } = readingOf(job, job.source.files);
  const loaded = await readSounding(files, { ...options, polarisedEnds });
  const notes = [...loaded.notes];
  return { ...loaded, ...(await readExtras(job, named, notes)), notes };
}

/** The room and the horn sweep alone, for a result that is opened without its sounding. */
export function loadExtras(job: Job, notes: string[]): Promise<Extras> {
  return readExtras(job, readingOf(job, 'files' in job.source ? job.source.files : []).named, notes);
}

/** What `load` would make of the job, or how far it would come. */
export async function preview(job: Job): Promise<Inspection> {
  if ('scene' in job.source) return previewScene(job.source.scene, job);
  const { files, options, named } = readingOf(job, job.source.files);
  const inspection = await inspectFiles(files, options);
  const notes = [...inspection.notes];
  try {
    await readExtras(job, named, notes);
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
    },
    snapshots: 1,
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
