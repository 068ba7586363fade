// The report's flags and side files. The analysis and the figures are loaded only when a report is made.
import { type Command, Option, type OptionValues } from 'commander';
import type { AnalysisInput } from '../../analysis/analyse.ts';
import { checkClustering } from '../../analysis/statistics/clusters.ts';
import type { StatisticsOptions } from '../../analysis/statistics/sounding-statistics.ts';
import { InputError } from '../../errors.ts';
import { parseCount, parseNumber } from '../../flags.ts';
import { HORN_FLAGS, type HornOptions } from '../../io/inputs/horn-flags.ts';
import { flagOf } from '../../io/options.ts';
import { inputFiles, inputPaths, readInputFile } from './input.ts';
import { dynamicRangeFrom } from './options.ts';

export interface ReportOptions extends HornOptions {
  readonly room?: string;
  readonly horn?: string;
}

export type ReportExtras = Omit<AnalysisInput, 'estimate' | 'sounding'>;

const CLUSTER_FLAGS = [
  ['--cluster-angle <deg>', 'join groups of paths whose centres lie within this angle (default 35)'],
  ['--cluster-delay <ns>', 'and within this delay (default 10, or a fifth of the delay spread if that is more)'],
  ['--clusters <n>', 'join the nearest groups until so many are left, however far apart they are'],
] as const;

export function addReportOptions(command: Command): Command {
  addRoomAndHornOptions(command);
  for (const [flags, help] of CLUSTER_FLAGS) command.addOption(new Option(flags, help).helpGroup('Clusters:'));
  return command;
}

/** The checked dynamic range and clustering among a command's options. */
export function statisticsFrom(options: OptionValues): StatisticsOptions {
  const { clusters, clusterAngle, clusterDelay } = options;
  const clustering = {
    ...(clusters !== undefined && { count: parseCount(String(clusters), '--clusters') }),
    ...(clusterAngle !== undefined && { angleDeg: parseNumber(String(clusterAngle), '--cluster-angle') }),
    ...(clusterDelay !== undefined && {
      delayNs: parseNumber(String(clusterDelay).replace(/ns$/, ''), '--cluster-delay'),
    }),
  };
  checkClustering(clustering);
  return { dynamicRangeDb: dynamicRangeFrom(options), clustering };
}

export function addRoomAndHornOptions(command: Command): Command {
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

/** Reads the room, the horn sweep and the statistics' options. `note` hears what was assumed on the way. */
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
    ...statisticsFrom(options),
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
