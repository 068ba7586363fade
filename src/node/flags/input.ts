// The input flags, and the files on disk that they name.
import { closeSync, openSync, readdirSync, readFileSync, readSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import zlib from 'node:zlib';
import { type Command, Option } from 'commander';
import { InputError } from '../../errors.ts';
import { once } from '../../io/formats/binary.ts';
import { firstMemberAt, largestMemberAt } from '../../io/formats/zip.ts';
import { checkLimit, isOverLimit } from '../../io/limits.ts';
import { flagOf, type InputFile, READ_FLAGS } from '../../io/options.ts';
import {
  type LoadedSounding,
  openBursts,
  openSnapshots,
  type ReadOptions,
  readSounding,
  type Snapshots,
} from '../../io/read.ts';
import { namesRun } from '../../io/select/snapshots.ts';
import { statOf } from '../files/files.ts';
import { systemCodeOf } from '../terminal/failure.ts';
import { anchored, fileIn } from './file-value.ts';

const HEADINGS = {
  Input: 'What is in the input:',
  Selection: 'What to take:',
  Time: 'When it was sampled:',
  Sounder: 'The sounder:',
};
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
};

export const ZLIB: Pick<InputFile, 'crc32' | 'inflate'> = {
  crc32: zlib.crc32,
  // One chunk with a byte to spare holds it all, so that nothing is copied.
  inflate: (compressed, size) => zlib.inflateRawSync(compressed, { chunkSize: size + 1, maxOutputLength: size }),
};

export function addInputOptions(command: Command): Command {
  command.addOption(
    new Option('--setup <file>', 'take flags from this file; those typed here overrule it').helpGroup(HEADINGS.Input),
  );
  for (const { key, value, choices, help, group } of READ_FLAGS) {
    const option = new Option(
      `${flagOf(key)}${value ? ` <${value}>` : ''}`,
      choices ? `${help}: ${choices.join(', ')}` : help,
    );
    command.addOption(option.helpGroup(HEADINGS[group]));
  }
  return command.hook('preAction', () => takeSetup(command));
}

/** Gives the command the flags of its --setup file, if it has one. */
export async function takeSetup(command: Command): Promise<void> {
  const path: string | undefined = command.getOptionValue('setup');
  if (path !== undefined) (await import('./setup.ts')).applySetup(command, readInputFile(path), dirname(path));
}

/** Does a task that reads from `path`, and turns a failed system call into an error that names the reason. */
export function orInputError<Result>(path: string, task: () => Result): Result {
  try {
    return task();
  } catch (error) {
    const code = systemCodeOf(error);
    throw code ? new InputError(`Cannot read ${path}: ${REASONS[code] ?? code}.`, { cause: error }) : error;
  }
}

export function readInputFile(path: string, name = path): InputFile {
  return orInputError(path, () => {
    const stats = statSync(path);
    checkLimit('fileBytes', stats.size, path);
    return { name, bytes: stats.isFile() ? readAligned(path, stats.size) : readFileSync(path), ...ZLIB };
  });
}

/** Places a file in memory so that Y, the largest array of a native file and usually its first, can be used where it lies. */
function readAligned(path: string, size: number): Uint8Array {
  const pad = -firstMemberAt(readInto(new Uint8Array(30), path, 0)) & 7;
  const room = new Uint8Array(size + 7);
  const bytes = readInto(room.subarray(pad, pad + size), path, 0);
  const start = -(largestMemberAt(bytes) ?? -pad) & 7;
  if (start !== pad) room.copyWithin(start, pad, pad + bytes.length);
  return room.subarray(start, start + bytes.length);
}

/** Gives the part of `bytes` that the file filled. */
function readInto(bytes: Uint8Array, path: string, offset: number): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    let filled = 0;
    for (let got = 1; got > 0 && filled < bytes.length; filled += got)
      got = readSync(descriptor, bytes, filled, bytes.length - filled, offset + filled);
    return bytes.subarray(0, filled);
  } finally {
    closeSync(descriptor);
  }
}

/** The file itself, or the files in a folder and below it. Hidden ones are left out. */
export function inputPaths(path: string): string[] {
  const paths: string[] = [];
  const visited = new Set<string>();
  const visit = (at: string, depth: number): void => {
    const stats = statOf(at);
    if (!stats?.isDirectory()) {
      // A broken link counts, so that it is reported; a pipe in a folder would block the reading for ever.
      if (depth === 0 || !stats || stats.isFile()) checkLimit('files', paths.push(at), path);
      return;
    }
    checkLimit('depth', depth, path);
    if (visited.has(realpathSync(at))) return;
    visited.add(realpathSync(at));
    const names = orInputError(at, () => readdirSync(at)).filter((name) => !name.startsWith('.'));
    for (const name of names.sort())
      visit(at.endsWith(sep) || at.endsWith('/') ? at + name : at + sep + name, depth + 1);
  };
  visit(path, 0);
  return paths;
}

function fileFlags(options: ReadOptions): [key: string, text: string][] {
  return READ_FLAGS.flatMap(({ key, file }) =>
    file && options[key] !== undefined ? [[key, String(options[key])]] : [],
  );
}

/** The files beside the input that the options name: positions, frequencies, calibration and so on. */
export function sideFiles(options: ReadOptions): string[] {
  return [...new Set(fileFlags(options).flatMap(([, text]) => fileIn(text) ?? []))];
}

/** Options that name the same files from any working folder. */
export function withAbsolutePaths(options: ReadOptions): ReadOptions {
  return { ...options, ...Object.fromEntries(fileFlags(options).map(([key, text]) => [key, anchored(text)])) };
}

/** A file that is read whenever it is wanted, and is not kept. */
export function lazyFile(path: string, name = path): InputFile {
  return {
    name,
    ...ZLIB,
    get bytes() {
      return readInputFile(path).bytes;
    },
  };
}

/** A file that may be a long recording, of which only some parts are wanted. */
function recordingFile(path: string): InputFile {
  const stats = orInputError(path, () => statSync(path));
  if (!stats.isFile()) return readInputFile(path);
  const read = (offset: number, count: number): Uint8Array => {
    const wanted = Math.max(0, Math.min(count, stats.size - offset));
    checkLimit('fileBytes', wanted, path);
    const bytes = orInputError(path, () => readInto(new Uint8Array(wanted), path, offset));
    if (bytes.length < wanted) throw new InputError(`${path} became shorter while it was read.`);
    return bytes;
  };
  const whole = once(() => readInputFile(path).bytes);
  return {
    name: path,
    ...ZLIB,
    parts: { size: stats.size, read },
    get bytes() {
      return whole();
    },
  };
}

/** With `burst`, the flag of a batch. */
type Options = ReadOptions & { readonly burst?: string | boolean };

const takesParts = (options: Options): boolean => options.burst !== undefined || namesRun(options);

/** A file beside the input. A pattern may be large, and parsed already. */
export function sideFile(path: string, options: Options): InputFile {
  const { pattern, txPattern, times, imag } = options;
  const isAmong = (...texts: (string | undefined)[]): boolean =>
    texts.some((text) => text !== undefined && fileIn(text) === path);
  if (takesParts(options) && isAmong(times, imag)) return recordingFile(path);
  if (!isAmong(pattern, txPattern)) return readInputFile(path);
  // Each array of an .npz is then read by itself, to where it can be used without a copy.
  const file = /\.npz$/i.test(path) ? recordingFile(path) : lazyFile(path);
  return Object.assign(file, { stamp: orInputError(path, () => stampOfFile(path)) });
}

/** Changes when the file is touched. */
export function stampOfFile(path: string): string {
  const { size, mtimeMs, ctimeMs } = statSync(path);
  return JSON.stringify([resolve(path), size, mtimeMs, ctimeMs]);
}

/** The input and its side files. A folder's files are read only when they are wanted, and are not kept. */
export function inputFiles(path: string, options: Options): InputFile[] {
  const sides = sideFiles(options);
  if (!statOf(path)?.isDirectory()) {
    const main =
      takesParts(options) || isOverLimit('fileBytes', statOf(path)?.size ?? 0)
        ? recordingFile(path)
        : readInputFile(path);
    return [main, ...sides.filter((side) => side !== path).map((side) => sideFile(side, options))];
  }
  const named = new Set(sides.map((side) => resolve(side)));
  const members = inputPaths(path).filter((member) => !named.has(resolve(member)));
  if (members.length === 0) throw new InputError(`The folder ${path} holds no sounding.`);
  return [
    ...members.map((member) => lazyFile(member, member.replaceAll(sep, '/'))),
    ...sides.map((side) => sideFile(side, options)),
  ];
}

export async function loadSounding(path: string, options: ReadOptions): Promise<LoadedSounding> {
  return readSounding(inputFiles(path, options), options);
}

export async function loadSnapshots(path: string, options: Options): Promise<Snapshots> {
  const [files, { burst }] = [inputFiles(path, options), options];
  return burst === undefined ? openSnapshots(files, options) : openBursts(files, options, String(burst));
}
