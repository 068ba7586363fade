// Result files on disk.

import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, extname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../errors.ts';
import type { Estimate } from '../../estimate/types.ts';
import type { SvgFile } from '../../figures/svg-files.ts';
import type { ResultExtras } from '../../io/results/arrays.ts';
import { encodeResult, RESULT_FORMATS, type ResultFormat } from '../../io/results/write.ts';
import type { Sounding } from '../../model/sounding.ts';
import { statOf, writeAtomically } from '../files/files.ts';
import { isHeld } from '../files/held.ts';
import { systemCodeOf } from '../terminal/failure.ts';
import { warn } from '../terminal/terminal.ts';
import { readInputFile } from './input.ts';
import { loadReportExtras, reportHtml, statisticsFrom } from './report.ts';

export interface OutputOptions {
  readonly withChannel?: boolean;
  readonly withResidual?: boolean;
  readonly room?: string;
  readonly dynamicRange?: string | number;
}

export function addOutputOptions(command: Command): Command {
  return command
    .option('--with-channel', 'put the channel that the paths rebuild into a .mat or .npz result')
    .option('--with-residual', 'put what the paths leave unexplained into a .mat or .npz result');
}

function formatOf(path: string): ResultFormat | 'html' {
  const endings = [...RESULT_FORMATS, 'html' as const];
  const format = endings.findLast((ending) => path.toLowerCase().endsWith(`.${ending}`));
  if (format) return format;
  throw new InputError(`--out ${path}: the ending picks the format, and is one of .${endings.join(', .')}.`);
}

/**
 * Is this file an earlier result that was saved into the input's folder of sweeps? It is then listed among the inputs,
 * but is no measurement, and may be replaced.
 */
function isResultInSeries(path: string, inputs: readonly string[]): boolean {
  const beside = inputs.filter(
    (input) => resolve(dirname(input)) === resolve(dirname(path)) && extname(input) !== extname(path),
  );
  if (beside.length < 4) return false;
  const { bytes } = readInputFile(path);
  const marks = ['path,azimuthDeg,', '"stopReason"', '"costBefore"', 'nearpathResult', 'nearpathExport', '<figure'];
  return marks.some((mark) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).includes(mark));
}

function attempt<Result>(task: () => Result): Result | undefined {
  try {
    return task();
  } catch {
    return undefined;
  }
}

export const realPathOf = (path: string): string => attempt(() => realpathSync.native(path)) ?? resolve(path);

/** Throws, before any work is spent, if a file could not be written or would replace one of the inputs. */
export function checkWritable(paths: readonly string[], inputs: readonly string[] = [], flag = '--out'): void {
  for (const path of paths) {
    const earlier = attempt(() => statSync(path));
    const folder = dirname(realPathOf(path));
    if (earlier?.isDirectory()) throw new InputError(`${flag} ${path} is a folder.`);
    if (earlier && inputs.some((input) => realPathOf(input) === realPathOf(path)) && !isResultInSeries(path, inputs)) {
      throw new InputError(`${flag} ${path} would replace the input. Choose another name.`);
    }
    if (!attempt(() => statSync(folder).isDirectory()))
      throw new InputError(`${flag} ${path}: the folder ${dirname(path)} does not exist.`);
    if (!attempt(() => accessSync(earlier && !earlier.isFile() ? path : folder, constants.W_OK) ?? true)) {
      throw new InputError(`${flag} ${path}: permission to write in ${dirname(path)} is denied.`);
    }
  }
}

/** Whether a result of this name has variables, which `resultExtras` adds to. */
export const holdsArrays = (path: string): boolean => ['mat', 'npz'].includes(formatOf(path));

/** `checkWritable`, and that each path has the ending of a result. */
export function checkOutputs(
  paths: readonly string[],
  options: OutputOptions = {},
  inputs: readonly string[] = [],
): void {
  const hasArrays = paths.map(holdsArrays).includes(true);
  if ((options.withChannel || options.withResidual) && !hasArrays) {
    throw new InputError('--with-channel and --with-residual need an --out that ends in .mat or .npz.');
  }
  checkWritable(paths, inputs);
}

/** Writes a result. If another program keeps its file open, it goes to a new name beside that before the call fails. */
export async function writeOrSetBeside(path: string, data: Uint8Array | string): Promise<void> {
  try {
    await writeAtomically(path, data);
  } catch (error) {
    if (!isHeld(error) || !statOf(path)) throw error;
    const at = path.length - formatOf(path).length - 1;
    let spare = path;
    for (let n = 1; statOf(spare); n++) spare = `${path.slice(0, at)}-new${n > 1 ? n : ''}${path.slice(at)}`;
    await writeAtomically(spare, data).then(
      () => warn(`${path} cannot be replaced, so the result is in ${spare}.`),
      () => {}, // the first failure names the cause
    );
    throw error;
  }
}

/** What the flags add to a .mat or .npz result. */
export function resultExtras(sounding: Sounding | undefined, options: OutputOptions): ResultExtras {
  return { sounding, channel: options.withChannel, residual: options.withResidual, ...statisticsFrom(options) };
}

/** Writes every file that can be written, and then throws the first failure: a long run is not lost to one bad path. */
export async function writeOutputs(
  paths: readonly string[],
  estimate: Estimate,
  sounding: Sounding | undefined,
  options: OutputOptions = {},
  write = writeOrSetBeside,
): Promise<void> {
  const failures: unknown[] = [];
  for (const path of paths) {
    try {
      const format = formatOf(path);
      if (format === 'html') {
        await write(path, await reportHtml({ estimate, sounding, ...(await loadReportExtras(options)) }));
      } else {
        await write(path, await encodeResult(format, estimate, resultExtras(sounding, options)));
      }
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

/** Makes the folder that a flag names, if it is not there yet. */
export async function makeFolder(folder: string, flag: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw new InputError(`${flag} ${folder}: the folder cannot be made (${systemCodeOf(error)}).`);
  });
}

export async function writeSvgFiles(folder: string, files: readonly SvgFile[]): Promise<void> {
  for (const { name, text } of files) await writeAtomically(join(folder, `${name}.svg`), text());
}
