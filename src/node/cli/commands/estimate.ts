import { type Command, Option, type OptionValues } from 'commander';
import { isSmallJob } from '../../../estimate/small-job.ts';
import { parseChoice } from '../../../flags.ts';
import { encodeResult } from '../../../io/results/write.ts';
import { counted } from '../../../plural.ts';
import { openBackend } from '../../adapters/open.ts';
import { planEstimate } from '../../flags/estimate-plan.ts';
import { addInputOptions, inputPaths, loadSounding } from '../../flags/input.ts';
import { addDynamicRangeOption, addEstimateOptions, repeatable } from '../../flags/options.ts';
import { addOutputOptions } from '../../flags/output.ts';
import { addReportOptions } from '../../flags/report.ts';
import { estimateAndClose, withInput } from '../../follow.ts';
import { pathTable } from '../../terminal/table.ts';
import { noteUnless, tellWarnings } from '../../terminal/terminal.ts';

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
    .option('--trace <file>', 'write each change that the search tried as a line of JSON: why each path came and went')
    .option('-q, --quiet', 'keep only warnings and errors on standard error');
  addOutputOptions(command);
  addEstimateOptions(command);
  addInputOptions(command);
  addDynamicRangeOption(addReportOptions(command));
  command.addHelpText('after', HELP).action(run);
}

async function run(path: string, options: OptionValues, command: Command): Promise<void> {
  const format =
    options.format === undefined ? undefined : parseChoice(String(options.format), '--format', PRINTED_FORMATS);
  const say = noteUnless(options.quiet);
  const { outputs, choice, askedOf, write } = await planEstimate(command, inputPaths(path), { say });

  const loaded = await loadSounding(path, options);
  for (const text of loaded.notes) say(text);
  const asked = askedOf(loaded);
  const backend = await openBackend(choice, say, isSmallJob(loaded.sounding, asked));
  const found = await estimateAndClose(loaded.sounding, asked, backend, options.quiet);
  const result = withInput(found, loaded);

  // A script that asked for files gets a silent standard output; someone at a terminal sees the paths too.
  if (format || outputs.length === 0 || (process.stdout.isTTY && !options.quiet)) {
    process.stdout.write(
      format === 'json' || format === 'csv' ? await encodeResult(format, result) : pathTable(result),
    );
  }
  tellWarnings(found.warnings, say);
  await write(result, loaded.sounding);
  if (outputs.length > 0) say(`Wrote ${counted(result.paths.length, 'path')} to ${outputs.join(', ')}.`);
}
