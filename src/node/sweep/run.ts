import { extname } from 'node:path';
import type { OptionValues } from 'commander';
import { InputError } from '../../errors.ts';
import { BACKENDS, METHODS } from '../../estimate/types.ts';
import { svgFilesOf } from '../../figures/svg-files.ts';
import { parseChoice, parseCount, parseNumber, settingsToFlags } from '../../flags.ts';
import { listItems } from '../../io/lists.ts';
import { randomStream } from '../../simulate/streams.ts';
import { writeAtomically } from '../files/files.ts';
import { backendFrom, settingsFrom } from '../flags/options.ts';
import { checkOutputs, makeFolder, writeSvgFiles } from '../flags/output.ts';
import { blankDocument } from '../flags/report.ts';
import { jobsFrom } from '../jobs/limits.ts';
import { clearProgress, warn } from '../terminal/terminal.ts';
import { type Cell, pointsFrom } from './design.ts';
import { measureAll } from './measure.ts';
import { curvesOf } from './statistics.ts';
import { type Sweep, sweepCsv, sweepTable } from './tables.ts';
import { VARIABLES } from './variables.ts';

const MOST_REPEATS = 100_000;

function listFrom<T extends string>(text: string, flag: string, choices: readonly T[]): T[] {
  return [...new Set(listItems(text).map((part) => parseChoice(part, flag, choices)))];
}

function seedsFrom(options: OptionValues): number[] {
  const [first, repeats] = [parseNumber(options.seed, '--seed'), parseCount(options.repeats, '--repeats')];
  if (repeats > MOST_REPEATS) throw new InputError(`--repeats takes at most ${MOST_REPEATS}, not ${repeats}.`);
  for (const seed of [first, first + repeats - 1]) randomStream(seed, 'scene'); // refuses what is no seed
  return Array.from({ length: repeats }, (_, i) => first + i);
}

function planOf(options: OptionValues): Omit<Sweep, 'curves'> & { cells: Cell[] } {
  const { varied, points } = pointsFrom((name) => options[name]);
  const [methods, kinds] = [
    listFrom(options.method, '--method', METHODS),
    listFrom(options.backend, '--backend', BACKENDS),
  ];
  const seeds = seedsFrom(options);
  // Here --paths and --distance describe the scene, and the estimator is told neither.
  const estimation = { ...options, paths: options.maxPaths, distance: undefined };
  const cells = methods.flatMap((method) =>
    kinds.flatMap((kind) => {
      const adapter = kind === 'cpu' && kinds.length > 1 ? undefined : options.adapter;
      const backend = backendFrom({ backend: kind, adapter, threads: options.threads });
      const settings = { ...settingsFrom({ ...estimation, method }), method };
      return points.map((point) => ({ point, settings, backend, seeds }));
    }),
  );
  const own = [...Object.keys(VARIABLES), 'method', 'backend', 'repeats', 'seed'].flatMap((name) => [
    `--${name}`,
    options[name],
  ]);
  const others = settingsToFlags({ ...cells[0].settings, method: undefined }).map((flag) =>
    flag.replace('--paths', '--max-paths'),
  );
  return { varied, cells, seed: seeds[0], flags: [...own, ...others] };
}

async function writeSweep(sweep: Sweep, outputs: readonly string[], figureFolder: string | undefined): Promise<void> {
  const isCsv = (path: string): boolean => /\.csv$/i.test(path);
  for (const path of outputs.filter(isCsv)) await writeAtomically(path, sweepCsv(sweep));
  if (outputs.every(isCsv) && figureFolder === undefined) return;
  const [{ drawSweep, sweepReport }, document] = await Promise.all([import('./report.ts'), blankDocument()]);
  for (const path of outputs.filter((each) => !isCsv(each))) await writeAtomically(path, sweepReport(sweep, document));
  if (figureFolder !== undefined) await writeSvgFiles(figureFolder, svgFilesOf(drawSweep(sweep, document)));
}

export async function runSweep(options: OptionValues): Promise<void> {
  const outputs: string[] = options.out ?? [];
  const odd = outputs.find((path) => !/^\.(csv|html)$/i.test(extname(path)));
  if (odd !== undefined)
    throw new InputError(`A sweep is written as .csv or .html, but --out is ${odd}. For SVG, give --figures FOLDER.`);
  checkOutputs(outputs);
  const { cells, ...plan } = planOf(options);
  const jobs = jobsFrom(options);
  if (options.figures !== undefined) await makeFolder(options.figures, '--figures');
  const { rows, failure } = await measureAll(cells, plan.varied, jobs, options.quiet === true);
  clearProgress();
  if (rows.length > 0) {
    const sweep = { ...plan, curves: curvesOf(rows, plan.varied) };
    process.stdout.write(sweepTable(sweep));
    if (rows.length < cells.length)
      warn(`The results hold ${rows.length} of the ${cells.length} rows that were asked for.`);
    await writeSweep(sweep, outputs, options.figures);
  }
  if (failure) throw failure;
}
