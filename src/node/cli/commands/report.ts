import { extname } from 'node:path';
import { type Command, Option, type OptionValues } from 'commander';
import { InputError } from '../../../errors.ts';
import type { Estimate } from '../../../estimate/types.ts';
import { parseChoice } from '../../../flags.ts';
import { flagOf, READ_FLAGS, type ReadOptions } from '../../../io/options.ts';
import { readResult } from '../../../io/results/write.ts';
import { writeAtomically } from '../../files/files.ts';
import { addInputOptions, inputPaths, loadSounding, readInputFile, sideFiles } from '../../flags/input.ts';
import { addDynamicRangeOption, dynamicRangeFrom, repeatable } from '../../flags/options.ts';
import { checkWritable } from '../../flags/output.ts';
import { addReportOptions, blankDocument, loadReportExtras, reportFiles } from '../../flags/report.ts';
import { noteUnless, warn } from '../../terminal/terminal.ts';

const HELP = `
With the sounding, the report also has the beamformer and each element's delay profile.
The sounding is read with the flags that the result records, and then those given here.
Without --out, the spreads, clusters and tracks are printed as JSON.

Examples:
  nearpath report paths.json --out report.html
  nearpath report paths.json run.mat --room room.json --horn horn.npz --out report.html
  nearpath report paths.json --room room.json --out analysis.json`;

export function addReportCommand(program: Command): void {
  const out = new Option('-o, --out <file>', 'write the report as .html, or its numbers as .json; may be repeated');
  const command = program
    .command('report')
    .description('analyse an earlier result, without estimating again')
    .argument('<result>', 'a result of `nearpath estimate`, or the .json of `nearpath compare`')
    .argument('[sounding]', 'the input that it was estimated from')
    .addOption(out.argParser(repeatable))
    .option('--run <name>', 'which run of a comparison: spherical (default), plane or sage')
    .option('-q, --quiet', 'keep only warnings and errors on standard error');
  addReportOptions(command);
  addDynamicRangeOption(command);
  addInputOptions(command);
  command.addHelpText('after', HELP).action(run);
}

async function run(resultPath: string, soundingPath: string | undefined, options: OptionValues): Promise<void> {
  const outputs: string[] = [options.out ?? []].flat();
  const pages = outputs.filter((file) => extname(file).toLowerCase() === '.html');
  const lists = outputs.filter((file) => extname(file).toLowerCase() === '.json');
  const odd = outputs.find((file) => !pages.includes(file) && !lists.includes(file));
  if (odd) throw new InputError(`A report is written as .html, or its numbers as .json, which ${odd} is not.`);
  const say = noteUnless(options.quiet);
  const estimate = await loadEstimate(resultPath, options.run);
  const reading = { ...recordedOptions(estimate), ...options };
  const soundingFiles = soundingPath ? [...inputPaths(soundingPath), ...sideFiles(reading)] : [];
  checkWritable(outputs, [resultPath, ...soundingFiles, ...reportFiles(options)]);
  const extras = await loadReportExtras(options, say);
  const recorded = estimate.input?.flags ?? [];
  if (soundingPath && recorded.length > 0)
    say(`The result records these flags for its sounding: ${recorded.join(' ')}`);
  const loaded = soundingPath === undefined ? undefined : await loadSounding(soundingPath, reading);
  for (const text of loaded?.notes ?? []) say(text);

  const { analyse, analysisJson } = await import('../../../analysis/analyse.ts');
  const analysis = analyse({
    estimate,
    sounding: loaded?.sounding,
    ...extras,
    dynamicRangeDb: dynamicRangeFrom(options),
  });
  for (const text of analysis.notes) warn(text);
  for (const file of lists) await writeAtomically(file, analysisJson(analysis));
  for (const file of pages) {
    const { renderReport } = await import('../../../figures/report.ts');
    await writeAtomically(file, renderReport(analysis, await blankDocument()));
  }
  if (outputs.length > 0) say(`Wrote ${outputs.join(', ')}.`);
  else process.stdout.write(analysisJson(analysis));
}

async function loadEstimate(path: string, run: string | undefined): Promise<Estimate> {
  const file = readInputFile(path);
  let runs: Record<string, unknown> | undefined;
  try {
    runs = JSON.parse(new TextDecoder().decode(file.bytes)).runs;
  } catch {
    // Then it is no comparison, and readResult says what else it is.
  }
  if (!runs && run !== undefined) throw new InputError(`--run picks from a comparison, which ${path} is not.`);
  if (!runs) return readResult(file);
  const name = parseChoice(run ?? 'spherical', '--run', (await import('../../../analysis/compare.ts')).RUNS);
  return readResult({ name: path, bytes: new TextEncoder().encode(JSON.stringify(runs[name] ?? null)) });
}

/** The result holds its antenna, so the flags of that are left out, and its file need not be at hand. */
function recordedOptions({ input, settings }: Estimate): ReadOptions {
  const words = [...(input?.flags ?? [])];
  const entries: [string, string | boolean][] = [];
  while (words.length > 0) {
    const word = words.shift();
    const flag = READ_FLAGS.find(({ key }) => flagOf(key) === word);
    if (flag) entries.push([flag.key, flag.value ? (words.shift() ?? '') : true]);
  }
  const reading = entries.filter(([key]) => !['pattern', 'facing', 'tilt'].includes(key));
  return { ...Object.fromEntries(reading), waveSpeed: settings.waveSpeed };
}
