// What the page asks a worker to do. It is made of the commands' own flags, so a command line can say the same.
import { commandLine } from '../command-line.ts';
import { flagOf } from '../io/options.ts';
import type { SceneName } from '../simulate/scenes.ts';

/** A file on the user's disk, not yet read. The name holds its folders, from the one that was dropped. */
export interface LocalFile {
  readonly name: string;
  readonly blob: File;
  /** What it is, if it holds no measurement. */
  readonly kind?: RunKind | 'setup' | 'room' | 'faults' | 'other';
  /** What to tell the user of it while it is not used. */
  readonly remark?: string;
  /** Whether it was opened with an earlier sounding, and is kept for a flag that names it. */
  readonly isEarlier?: boolean;
}

/** A file that an earlier run wrote. */
export interface ResultFile extends LocalFile {
  readonly kind: RunKind;
}

/** Where the sounding comes from. A result may be opened without any files. */
export type Source = { readonly scene: SceneName } | { readonly files: readonly LocalFile[] };

export const hasSounding = (source: Source): boolean => 'scene' in source || source.files.length > 0;

/** A flag's text, or true for a switch. */
export type FlagValue = string | true;
/** By the flags' names in camel case. */
export type Flags = Readonly<Record<string, FlagValue>>;

export type RunKind = 'estimate' | 'compare';

export interface Job {
  readonly source: Source;
  /** The files that each flag names, such as a room or a table of positions. */
  readonly given: Readonly<Record<string, readonly LocalFile[]>>;
  /** How the files are read, or how the scene is simulated. */
  readonly sourceFlags: Flags;
  readonly settingFlags: Flags;
  /** Names the open files that it leaves out, if they may have been meant for it. */
  readonly warning?: string;
}

/** What a result says of the run that made it. */
export interface Recorded extends Pick<Job, 'sourceFlags' | 'settingFlags'> {
  readonly inputName?: string;
}

/** Whether both give the same paths. The dynamic range changes only the statistics. */
export function isSameJob(a: Job, b: Job): boolean {
  const [mine, theirs] = [a, b].map(({ source, given, sourceFlags, settingFlags }) => [
    JSON.stringify([sourceFlags, { ...settingFlags, dynamicRange: undefined }]),
    ...('scene' in source ? [source.scene] : source.files.map(({ blob }) => blob)),
    ...Object.values(given).flatMap((files) => files.map(({ blob }) => blob)),
  ]);
  return mine.length === theirs.length && mine.every((each, i) => each === theirs[i]);
}

/** 'noise-power' or '--noise-power' as 'noisePower'. */
export function keyOf(flag: string): string {
  return flag.replace(/^--/, '').replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

export function textOf(flags: Flags, key: string): string | undefined {
  return flags[key] === undefined ? undefined : String(flags[key]);
}

/** A horn hears one port in one polarisation, so a scene with other ports has no sweep. */
export const sceneHasHorn = (flags: Flags): boolean => !(flags.txArray ?? flags.slant ?? flags.txSlant);

/** The names of the files and folders that were opened. */
export function topNames(files: readonly LocalFile[]): string[] {
  return [...new Set(files.map(({ name }) => name.split('/')[0]))];
}

function wordsOf(flags: Flags): string[] {
  return Object.entries(flags).flatMap(([key, value]) => (value === true ? [flagOf(key)] : [flagOf(key), value]));
}

export interface Commands {
  readonly lines: readonly string[];
  /** Where they must be run. */
  readonly where?: string;
  /** What the names of the run's outputs begin with. */
  readonly stem: string;
}

/** A file's name as an argument, which must not look like a flag. */
const asPath = (name: string): string => (name.startsWith('-') ? `./${name}` : name);

/** The command that draws an opened result. `inputName` is its sounding's, if that was used. */
export function redrawCommandOf({ name, kind }: ResultFile, job: Job, inputName: string | undefined): Commands {
  const stem = name.replace(/(-paths|-comparison)?\.\w+$/, '');
  const { dynamicRange } = job.settingFlags;
  const words =
    kind === 'compare'
      ? ['figure', asPath(name), ...wordsOf(job.sourceFlags), '--out', asPath(`${stem}-figures`)]
      : [
          'report',
          asPath(name),
          ...(inputName === undefined ? [] : [soundingArgument(job.source, inputName)]),
          ...wordsOf({ ...job.sourceFlags, ...(dynamicRange && { dynamicRange }) }),
          '--out',
          asPath(`${stem}-report.html`),
        ];
  const lack = kind === 'estimate' && inputName === undefined && hasSounding(job.source);
  const where = `Run it in the folder that holds those files.${lack ? ' It leaves out the sounding, which the recorded flags do not suit.' : ''}`;
  return { lines: [commandLine(['nearpath', ...words])], where, stem };
}

/** The file or folder that the reader named, or else the present folder, which holds the loose files of a series. */
function soundingArgument(source: Source, inputName: string): string {
  const files = 'files' in source ? source.files : [];
  return files.some(({ name }) => name === inputName || name.startsWith(`${inputName}/`)) ? asPath(inputName) : '.';
}

/** The commands that repeat a run. `inputName` is the reader's name for the file or folder that held the sounding. */
export function commandsOf(kind: RunKind, { source, sourceFlags, settingFlags }: Job, inputName: string): Commands {
  const run = (input: string, stem: string, flags: Flags): string => {
    const outputs = kind === 'estimate' ? ['-paths.json', '-report.html'] : ['-comparison.json', '-comparison.html'];
    const outs = outputs.flatMap((ending) => ['--out', asPath(stem + ending)]);
    const { dynamicRange, ...ofEveryRun } = settingFlags;
    const settings = kind === 'estimate' ? settingFlags : ofEveryRun;
    return commandLine(['nearpath', kind, asPath(input), ...wordsOf({ ...flags, ...settings }), ...outs]);
  };
  if ('scene' in source) {
    const stem = source.scene;
    const [input, room] = [`${stem}.npz`, `${stem}-room.json`];
    const horn = sceneHasHorn(sourceFlags) && `${stem}-horn.npz`;
    const outs = wordsOf({ out: input, outRoom: room, ...(horn && { outHorn: horn }) });
    const simulate = commandLine(['nearpath', 'simulate', stem, ...wordsOf(sourceFlags), ...outs]);
    return { lines: [simulate, run(input, stem, { room, ...(horn && { horn }) })], stem };
  }
  if (soundingArgument(source, inputName) !== '.') {
    const isFile = source.files.some(({ name }) => name === inputName);
    const last = inputName.slice(inputName.lastIndexOf('/') + 1);
    const stem = isFile ? last.replace(/(?<=.)\.\w+$/, '') : last;
    const where = `Run it in the folder that holds ${inputName.split('/')[0]} and any other file that it names.`;
    return { lines: [run(inputName, stem, sourceFlags)], where, stem };
  }
  const where = `Run it in a folder that holds the files that you opened, and no other sounding.`;
  return { lines: [run('.', 'sounding', sourceFlags)], where, stem: 'sounding' };
}
