import { extname } from 'node:path';
import { type Command, Option, type OptionValues } from 'commander';
import type { Comparison, ComparisonSummary } from '../../../analysis/compare.ts';
import { InputError } from '../../../errors.ts';
import type { SceneName } from '../../../simulate/scenes.ts';
import { openBackend } from '../../adapters/open.ts';
import { addInputOptions, inputPaths, loadSounding, sideFiles } from '../../flags/input.ts';
import { addEstimateOptions, backendFrom, repeatable, settingsFrom } from '../../flags/options.ts';
import { checkWritable, writeOrSetBeside } from '../../flags/output.ts';
import { addRoomAndHornOptions, blankDocument, loadReportExtras, reportFiles } from '../../flags/report.ts';
import { interruptSignal } from '../../terminal/interrupt.ts';
import { columns } from '../../terminal/table.ts';
import { noteUnless, progressLine, tellWarnings } from '../../terminal/terminal.ts';

const HELP = `
It runs the wideband spherical-wave model, the wideband plane-wave model and narrowband
SAGE under one noise power. The defaults are those of Ji, Fan and Pedersen (2018).

Examples:
  nearpath compare run.npz
  nearpath compare run.npz --horn horn.npz --out compare.html --out compare.json`;

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('set the spherical-wave model against the plane-wave model and SAGE')
    .argument('<input>', 'a file, or a folder or zip with one file for each element')
    .addOption(new Option('-o, --out <file>', 'write .html or .json; may be repeated').argParser(repeatable))
    .option('-q, --quiet', 'keep only warnings and errors on standard error');
  command
    .optionsGroup('Estimation:')
    .option('--method <name>', 'for the two wideband runs: paper (default), refined or exhaustive')
    .option('--paths <n>', 'at most this many paths (default 60)')
    .option('--order <rule>', 'what decides the number of paths: aic (default), cfar or none');
  addEstimateOptions(command, ['method', 'model', 'paths', 'order']);
  addRoomAndHornOptions(command);
  addInputOptions(command);
  command.addHelpText('after', HELP).action(run);
}

async function run(path: string, options: OptionValues): Promise<void> {
  const outputs: string[] = [options.out ?? []].flat();
  const isPage = (file: string): boolean => extname(file).toLowerCase() === '.html';
  const odd = outputs.find((file) => !isPage(file) && extname(file).toLowerCase() !== '.json');
  if (odd) throw new InputError(`A comparison is written as .html or .json, which ${odd} is not.`);
  checkWritable(outputs, [...inputPaths(path), ...sideFiles(options), ...reportFiles(options)]);
  const say = noteUnless(options.quiet);
  const [settings, choice] = [settingsFrom(options), backendFrom(options)];
  const extras = await loadReportExtras(options, say);
  const { sounding, antenna, txAntenna, faults, notes, input } = await loadSounding(path, options);
  for (const text of notes) say(text);

  const { compareModels, comparisonJson, summariseComparison, withInput } = await import(
    '../../../analysis/compare.ts'
  );
  const backend = await openBackend(choice, say);
  const progress = progressLine();
  let comparison: Comparison;
  try {
    const following = { onProgress: options.quiet ? undefined : progress.onProgress, signal: interruptSignal() };
    comparison = withInput(
      await compareModels(sounding, { ...settings, antenna, txAntenna, faults, backend, ...following }),
      input,
    );
  } finally {
    progress.close();
    backend.close();
  }

  const summary = summariseComparison({ comparison, ...extras });
  process.stdout.write(await summaryTable(comparison, summary));
  tellWarnings(comparison.spherical.warnings, say);
  for (const file of outputs.filter((each) => !isPage(each)))
    await writeOrSetBeside(file, comparisonJson(comparison, summary));
  for (const file of outputs.filter(isPage)) {
    const { renderComparison } = await import('../../../figures/comparison.ts');
    await writeOrSetBeside(file, renderComparison({ comparison, ...extras }, await blankDocument()));
  }
  if (outputs.length > 0) say(`Wrote ${outputs.join(', ')}.`);
}

/** In ASCII, so that a script can read its numbers. */
export async function summaryTable(
  comparison: Comparison,
  summary: ComparisonSummary,
  scene?: SceneName,
): Promise<string> {
  const { limitNote, summaryRows } = await import('../../../figures/summary-rows.ts');
  const ascii = (cell: string): string => cell.replace(/[−–]/g, '-').replace('°', 'deg').replace('µ', 'u');
  const rows = summaryRows(summary, { scene }).map((row) => row.map(ascii));
  const note = limitNote(comparison);
  return columns(rows, [0]) + (note && `${note}\n`);
}
