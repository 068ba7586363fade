// The report's flags and side files. The analysis and the figures are loaded only when a report is made.
import { type Command, Option } from 'commander';
import type { AnalysisInput } from '../../analysis/analyse.ts';
import { InputError } from '../../errors.ts';
import { HORN_FLAGS, type HornOptions } from '../../io/inputs/horn-flags.ts';
import { flagOf } from '../../io/options.ts';
import { inputFiles, inputPaths, readInputFile } from './input.ts';

export interface ReportOptions extends HornOptions {
  readonly room?: string;
  readonly horn?: string;
}

export type ReportExtras = Pick<AnalysisInput, 'room' | 'horn'>;

export function addReportOptions(command: Command): Command {
  const options = [
    new Option('--room <file>', 'trace the paths back through the room in this .json'),
    new Option('--horn <file>', 'set this rotating-horn sweep beside the paths'),
    ...HORN_FLAGS.map(({ key, value, help }) => new Option(`${flagOf(key)} <${value}>`, help)),
  ];
  for (const option of options) command.addOption(option.helpGroup('Report:'));
  return command;
}

/** The files that the report's flags name. */
export function reportFiles({ room, horn }: ReportOptions): string[] {
  return [room, horn].flatMap((path) => (path === undefined ? [] : inputPaths(path)));
}

/** Reads the room and the horn sweep. `note` hears what was assumed on the way. */
export async function loadReportExtras(options: ReportOptions, note?: (text: string) => void): Promise<ReportExtras> {
  const stray = options.horn === undefined && HORN_FLAGS.find(({ key }) => options[key] !== undefined);
  if (stray) throw new InputError(`${flagOf(stray.key)} describes a horn sweep, so it needs --horn.`);
  const readRoom = async (path: string): Promise<ReportExtras['room']> => {
    const [{ parseRoom }, { textOf }] = await Promise.all([
      import('../../io/inputs/room-file.ts'),
      import('../../io/formats/text.ts'),
    ]);
    return parseRoom(textOf(readInputFile(path)), path);
  };
  const readSweep = async (path: string): Promise<ReportExtras['horn']> =>
    (await import('../../io/inputs/horn-file.ts')).readHorn(inputFiles(path, {}), options, note);
  return {
    room: options.room === undefined ? undefined : await readRoom(options.room),
    horn: options.horn === undefined ? undefined : await readSweep(options.horn),
  };
}

/** A document for the figures to be drawn in. */
export async function blankDocument(): Promise<Document> {
  return (await import('linkedom')).parseHTML('<!doctype html><html><body></body></html>').document;
}

export async function reportHtml(input: AnalysisInput): Promise<string> {
  return (await import('../../figures/report.ts')).renderReport(input, await blankDocument());
}
