import { type Command, Option, type OptionValues } from 'commander';
import { estimate } from '../../estimate/estimate.ts';
import type { Estimate } from '../../estimate/types.ts';
import { parseChoice } from '../../flags.ts';
import { openBackend } from '../adapters/open.ts';
import { addInputOptions, inputPaths, loadSounding, sideFiles } from '../input.ts';
import { interruptSignal } from '../interrupt.ts';
import { addEstimateOptions, backendFrom, repeatable, settingsFrom } from '../options.ts';
import { addOutputOptions, checkOutputs, writeOutputs } from '../output.ts';
import { pathTable } from '../table.ts';
import { counted, noteUnless, progressLine, warn } from '../terminal.ts';

const PRINTED_FORMATS = ['table', 'json', 'csv'] as const;

const HELP = `
Examples:
  nearpath estimate run.npz
  nearpath estimate run.mat --data H --freq 28GHz:30GHz --array uca:720,0.5 --out paths.csv
  nearpath estimate run.npz --azimuth -60:60 --delay 0:150 --out paths.json --out report.html
  nearpath estimate run.npz --method paper --paths 19 --format json

Exit status: 0 when done, 2 for wrong input or flags, 1 for anything else.`;

export function addEstimateCommand(program: Command): void {
  const out = new Option(
    '-o, --out <file>',
    'write .json, .csv, .mat, .npz, .sionna.npz, .cdl.mat or .html; may be repeated',
  );
  const command = program
    .command('estimate')
    .description('find the paths in a sounding')
    .argument('<input>', 'a file, or a folder or zip with one file for each element')
    .addOption(out.argParser(repeatable))
    .option('--format <name>', 'print the result as table (default), json or csv')
    .option('-q, --quiet', 'keep only warnings and errors on standard error');
  addOutputOptions(command);
  addEstimateOptions(command);
  addInputOptions(command);
  command.addHelpText('after', HELP).action(run);
}

async function run(path: string, options: OptionValues): Promise<void> {
  const outputs: string[] = [options.out ?? []].flat();
  const format =
    options.format === undefined ? undefined : parseChoice(String(options.format), '--format', PRINTED_FORMATS);
  const say = noteUnless(options.quiet);
  checkOutputs(outputs, options, [...inputPaths(path), ...sideFiles(options)]);
  const [settings, choice] = [settingsFrom(options), backendFrom(options)];

  const { sounding, antenna, notes, input } = await loadSounding(path, options);
  for (const text of notes) say(text);
  const backend = await openBackend(choice, say);
  const progress = progressLine();
  let result: Estimate;
  try {
    const onProgress = options.quiet ? undefined : progress.onProgress;
    const run = { backend, onProgress, signal: interruptSignal() };
    result = { ...(await estimate(sounding, { ...settings, antenna, ...run })), input };
  } finally {
    progress.close();
    backend.close();
  }

  // A script that asked for files gets a silent standard output; someone at a terminal sees the paths too.
  if (format || outputs.length === 0 || (process.stdout.isTTY && !options.quiet)) await print(result, format);
  for (const text of result.warnings) warn(text);
  await writeOutputs(outputs, result, sounding, options);
  if (outputs.length > 0) say(`Wrote ${counted(result.paths.length, 'path')} to ${outputs.join(', ')}.`);
}

async function print(result: Estimate, format: (typeof PRINTED_FORMATS)[number] = 'table'): Promise<void> {
  if (format === 'table') process.stdout.write(pathTable(result));
  else process.stdout.write(await (await import('../../io/write.ts')).encodeResult(format, result, {}));
}
