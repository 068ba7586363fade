import { extname } from 'node:path';
import { type Command, Option, type OptionValues } from 'commander';
import { InputError } from '../../../errors.ts';
import { isFolder, writeAtomically } from '../../files/files.ts';
import { addCampaignOptions, checkCampaignFlags } from '../../flags/campaign.ts';
import { addInputOptions, readInputFile } from '../../flags/input.ts';
import { addDynamicRangeOption, repeatable } from '../../flags/options.ts';
import { checkWritable } from '../../flags/output.ts';
import { addReportOptions, blankDocument, loadReportExtras, reportFiles } from '../../flags/report.ts';
import { estimateIn, soundingFiles, withSounding } from '../../flags/result.ts';
import { noteUnless, warn } from '../../terminal/terminal.ts';

const HELP = `
With the sounding, the report also has the beamformer and each element's delay profile.
The sounding is read with the flags that the result records, and then those given here.
Without --out, the spreads, clusters and rays are printed as JSON.

Given the output folder of \`nearpath batch\`, it reports on the whole campaign: path loss,
the distributions of the spreads, the cluster model, and all paths. Its numbers are
written as .csv (a file for each table), .mat, .npz or .json.

Examples:
  nearpath report paths.json --out report.html
  nearpath report paths.json run.mat --room room.json --horn horn.npz --out report.html
  nearpath report paths.json --room room.json --out analysis.json
  nearpath report paths --distances log.csv --scenario umi --out campaign.html --out campaign.csv`;

export function addReportCommand(program: Command): void {
  const out = new Option(
    '-o, --out <file>',
    "the page as .html, or its numbers as .json (a campaign's also as .csv, .mat, .npz); may be repeated",
  );
  const command = program
    .command('report')
    .description('analyse an earlier result or a whole batch, without estimating again')
    .argument(
      '<result>',
      'a result of `nearpath estimate`, the .json of `nearpath compare`, or the folder of `nearpath batch`',
    )
    .argument('[sounding]', 'the input that it was estimated from')
    .addOption(out.argParser(repeatable))
    .option('--run <name>', 'which run of a comparison: spherical (default), plane or sage')
    .option('-q, --quiet', 'keep only warnings and errors on standard error');
  addReportOptions(command);
  addDynamicRangeOption(command);
  addCampaignOptions(command);
  addInputOptions(command);
  command
    .addHelpText('after', HELP)
    .action(async (path: string, sounding: string | undefined, options: OptionValues) => {
      checkCampaignFlags(command, isFolder(path));
      if (isFolder(path)) await (await import('../../batch/campaign-report.ts')).reportCampaign(path, options);
      else await reportResult(path, sounding, options);
    });
}

async function reportResult(
  resultPath: string,
  soundingPath: string | undefined,
  options: OptionValues,
): Promise<void> {
  const outputs: string[] = [options.out ?? []].flat();
  const pages = outputs.filter((file) => extname(file).toLowerCase() === '.html');
  const lists = outputs.filter((file) => extname(file).toLowerCase() === '.json');
  const odd = outputs.find((file) => !pages.includes(file) && !lists.includes(file));
  if (odd) throw new InputError(`A report is written as .html, or its numbers as .json, which ${odd} is not.`);
  const say = noteUnless(options.quiet);
  const estimate = await estimateIn(readInputFile(resultPath), options.run);
  checkWritable(outputs, [resultPath, ...soundingFiles(estimate, soundingPath, options), ...reportFiles(options)]);
  const extras = await loadReportExtras(options, say);
  const opened = await withSounding(estimate, soundingPath, options, say);

  const { analyse, analysisJson } = await import('../../../analysis/analyse.ts');
  const analysis = analyse({ ...opened, ...extras });
  for (const text of [...analysis.warnings, ...analysis.notes]) warn(text);
  for (const file of lists) await writeAtomically(file, analysisJson(analysis));
  for (const file of pages) {
    const { renderReport } = await import('../../../figures/report.ts');
    await writeAtomically(file, renderReport(analysis, await blankDocument()));
  }
  if (outputs.length > 0) say(`Wrote ${outputs.join(', ')}.`);
  else process.stdout.write(analysisJson(analysis));
}
