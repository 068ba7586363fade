import { extname } from 'node:path';
import { type Command, Option, type OptionValues } from 'commander';
import { InputError } from '../../../errors.ts';
import type { Estimate } from '../../../estimate/types.ts';
import type { SvgFile } from '../../../figures/svg-files.ts';
import { readComparison, resultKindOf } from '../../../io/results/reopen.ts';
import { counted } from '../../../plural.ts';
import { isFolder, writeAtomically } from '../../files/files.ts';
import { addCampaignOptions, checkCampaignFlags } from '../../flags/campaign.ts';
import { addInputOptions, readInputFile } from '../../flags/input.ts';
import { addLayoutOptions, layoutFrom } from '../../flags/layout.ts';
import { addDynamicRangeOption, repeatable, wasTyped } from '../../flags/options.ts';
import { checkWritable, makeFolder, writeSvgFiles } from '../../flags/output.ts';
import { addReportOptions, blankDocument, loadReportExtras } from '../../flags/report.ts';
import { estimateIn, withSounding } from '../../flags/result.ts';
import { columns } from '../../terminal/table.ts';
import { noteUnless, warn } from '../../terminal/terminal.ts';

const HELP = `
Without --out, it lists the figures and their panels by name. A whole figure has its
panels side by side, lettered (a), (b) and so on. The figures are those of
\`nearpath report\`, so some need the sounding, --room, --horn or --distances.

Examples:
  nearpath figure paths.json
  nearpath figure paths.json run.npz --out figures
  nearpath figure paths.json --name paths-azimuth-and-delay --out paths.svg
  nearpath figure compare.json --name comparison-orders --out orders.svg
  nearpath figure paths --distances log.csv --name path-loss --out path-loss.svg
  nearpath figure paths.json --name sources-from-above --width 88mm --no-title --xlim -2:8 --out map.svg`;

export function addFigureCommand(program: Command): void {
  const command = program
    .command('figure')
    .description('list the figures of a result or a whole batch, or write them as SVG')
    .argument(
      '<result>',
      'a result of `nearpath estimate`, the .json of `nearpath compare`, or the folder of `nearpath batch`',
    )
    .argument('[sounding]', 'the input that it was estimated from')
    .option('-o, --out <path>', 'a folder, which is made if need be; or an .svg file, for one --name')
    .addOption(new Option('--name <name>', 'only this figure or panel; may be repeated').argParser(repeatable))
    .option(
      '--run <name>',
      "draw one run of a comparison, spherical, plane or sage, in place of the comparison's figures",
    )
    .option('-q, --quiet', 'keep only warnings and errors on standard error');
  for (const add of [addLayoutOptions, addReportOptions, addDynamicRangeOption, addCampaignOptions, addInputOptions])
    add(command);
  command.addHelpText('after', HELP).action(run);
}

async function run(
  result: string,
  sounding: string | undefined,
  options: OptionValues,
  command: Command,
): Promise<void> {
  const { out, name: names } = options as { out?: string; name?: string[] };
  const isOneFile = out !== undefined && extname(out).toLowerCase() === '.svg';
  if (isOneFile && names?.length !== 1) {
    throw new InputError(`--out ${out} holds one figure, so give one --name. Without --out, the names are listed.`);
  }
  if (out !== undefined && /\.(pdf|png|eps|jpe?g|tiff?|html)$/i.test(out)) {
    throw new InputError(`Figures are written as SVG, so --out is an .svg file or a folder, not ${out}.`);
  }
  const layout = layoutFrom(options);
  if ((layout.xLimits ?? layout.yLimits) && !names) {
    throw new InputError('The figures have different axes, so --xlim and --ylim need the --name of one.');
  }
  if (isOneFile) checkWritable([out], [result]);

  const { svgFilesOf } = await import('../../../figures/svg-files.ts');
  const files = named(svgFilesOf(await figuresOf(result, sounding, options, command), layout), names);
  if (out === undefined) {
    const rows = files.map(({ name, title, isPanel }) => [isPanel ? `  ${name}` : name, title]);
    if (rows.length > 0) process.stdout.write(columns(rows, [0, 1]));
    return;
  }
  // All are drawn first, so that a layout which one of them refuses leaves no folder half written.
  const texts = files.map(({ text }) => text());
  if (isOneFile) await writeAtomically(out, texts[0]);
  else
    await makeFolder(out, '--out').then(() =>
      writeSvgFiles(
        out,
        files.map((file, i) => ({ ...file, text: () => texts[i] })),
      ),
    );
  noteUnless(options.quiet)(`Wrote ${isOneFile ? out : `${counted(files.length, 'SVG file')} to ${out}`}.`);
}

/** The files of these names, or all of them. */
function named(files: readonly SvgFile[], names: readonly string[] | undefined): readonly SvgFile[] {
  const find = (wanted: string): SvgFile => {
    const file = files.find(({ name }) => name === wanted);
    if (file) return file;
    throw new InputError(
      `There is no figure named ${wanted}. Some need the sounding, --room, --horn or --distances. ` +
        `These can be drawn: ${files.map(({ name }) => name).join(', ') || 'none'}.`,
    );
  };
  return names?.map(find) ?? files;
}

async function figuresOf(
  path: string,
  sounding: string | undefined,
  options: OptionValues,
  command: Command,
): Promise<HTMLElement[]> {
  checkCampaignFlags(command, isFolder(path));
  if (isFolder(path)) {
    const campaign = await (await import('../../batch/campaign-report.ts')).campaignFrom(path, options);
    return (await import('../../../figures/campaign/page.ts')).drawCampaign(campaign, await blankDocument());
  }
  const file = readInputFile(path);
  if (resultKindOf(file.bytes) !== 'compare' || options.run !== undefined)
    return figuresOfEstimate(await estimateIn(file, options.run), sounding, options);
  const comparison = await readComparison(file);
  if (sounding !== undefined || wasTyped(command, 'dynamicRange', 'clusters', 'clusterAngle', 'clusterDelay')) {
    throw new InputError(
      "A comparison's own figures use no sounding, dynamic range or clusters. Add --run to draw one run.",
    );
  }
  const extras = await loadReportExtras(options, noteUnless(options.quiet));
  const { drawComparison } = await import('../../../figures/comparison.ts');
  return drawComparison({ comparison, ...extras }, await blankDocument());
}

async function figuresOfEstimate(
  estimate: Estimate,
  soundingPath: string | undefined,
  options: OptionValues,
): Promise<HTMLElement[]> {
  const say = noteUnless(options.quiet);
  const extras = await loadReportExtras(options, say);
  const opened = await withSounding(estimate, soundingPath, options, say);
  const [{ analyse }, { drawFigures }] = await Promise.all([
    import('../../../analysis/analyse.ts'),
    import('../../../figures/figures.ts'),
  ]);
  const analysis = analyse({ ...opened, ...extras });
  for (const text of [...analysis.warnings, ...analysis.notes]) warn(text);
  return drawFigures(analysis, await blankDocument());
}
