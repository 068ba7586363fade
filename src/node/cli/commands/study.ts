import { join } from 'node:path';
import type { Command, OptionValues } from 'commander';
import type { ComparisonInput } from '../../../analysis/compare.ts';
import type { Backend } from '../../../compute/backend.ts';
import { parseChoice, parseCount } from '../../../flags.ts';
import type { SceneName } from '../../../simulate/scenes.ts';
import { openBackend } from '../../adapters/open.ts';
import { writeAtomically } from '../../files/files.ts';
import { readInputFile, sideFiles } from '../../flags/input.ts';
import { addBackendOptions, backendFrom } from '../../flags/options.ts';
import { checkWritable, makeFolder } from '../../flags/output.ts';
import { blankDocument, reportHtml } from '../../flags/report.ts';
import { interruptSignal } from '../../terminal/interrupt.ts';
import { clearProgress, noteUnless, showProgress } from '../../terminal/terminal.ts';
import { summaryTable } from './compare.ts';
import { addSamplingOptions } from './simulate.ts';

const HELP = `
It simulates the built-in LoS and obstructed scenes with diffuse scattering and a horn
sweep, runs both wave models and SAGE on each, and tests the paper's findings on the
results. Open index.html in the folder.

Examples:
  nearpath study --out study
  nearpath study --out study --seed 2`;

export function addStudyCommand(program: Command): void {
  const command = program
    .command('study')
    .description("repeat the paper's study on the simulated basement")
    .requiredOption('-o, --out <folder>', 'where the pages and results go; it is made if need be')
    .option('--method <name>', 'for the two wideband runs: paper (default) or refined')
    .option('--paths <n>', 'at most this many paths in each run (default 60)')
    .option('-q, --quiet', 'keep only warnings and errors on standard error');
  addBackendOptions(addSamplingOptions(command)).addHelpText('after', HELP).action(run);
}

async function run(options: OptionValues): Promise<void> {
  const say = noteUnless(options.quiet);
  const method = parseChoice(options.method ?? 'paper', '--method', ['paper', 'refined'] as const);
  const maxPaths = options.paths === undefined ? undefined : parseCount(options.paths, '--paths');
  const choice = backendFrom(options);
  const [
    { SCENES, SCENE_DESCRIPTIONS },
    { simulate, simulateHorn },
    { sceneFrom, truthJson },
    compare,
    { findingsOf },
  ] = await Promise.all([
    import('../../../simulate/scenes.ts'),
    import('../../../simulate/simulate.ts'),
    import('../../../io/inputs/scene-flags.ts'),
    import('../../../analysis/compare.ts'),
    import('../../../analysis/study.ts'),
  ]);
  const sides = sideFiles(options).map((path) => readInputFile(path));
  const at = (name: string): string => join(options.out, name);
  const made = await Promise.all(SCENES.map((name) => sceneFrom(name, { ...options, diffuse: true }, sides)));
  for (const text of new Set(made.flatMap(({ notes }) => notes))) say(text);
  await makeFolder(options.out, '--out');
  checkWritable([at('index.html')]);

  const study = async (name: SceneName, backend: Backend): Promise<ComparisonInput> => {
    const index = SCENES.indexOf(name);
    const { scene } = made[index];
    const [sounding, horn, room] = [simulate(scene), simulateHorn(scene), scene.room];
    const runs = await compare.compareModels(sounding, {
      method,
      maxPaths,
      backend,
      signal: interruptSignal(),
      onProgress({ stage, fraction }) {
        if (!options.quiet) showProgress((index + fraction) / SCENES.length, `${name}, ${stage}`);
      },
    });
    const comparison = compare.withInput(runs, { name: `${name}.npz`, flags: [] });
    const summary = compare.summariseComparison({ comparison, room, horn });
    const { encodeSounding } = await import('../../../io/results/write.ts');
    await writeAtomically(at(`${name}.npz`), await encodeSounding('npz', sounding));
    await writeAtomically(at(`${name}.truth.json`), truthJson(scene));
    await writeAtomically(at(`${name}.json`), compare.comparisonJson(comparison, summary));
    await writeAtomically(
      at(`${name}.html`),
      await reportHtml({ estimate: comparison.spherical, sounding, room, horn }),
    );
    clearProgress();
    process.stdout.write(`${SCENE_DESCRIPTIONS[name]}\n${await summaryTable(comparison, summary, name)}\n`);
    return { comparison, room, horn };
  };
  const backend = await openBackend(choice, say);
  let scenes: Record<SceneName, ComparisonInput>;
  try {
    scenes = { los: await study('los', backend), olos: await study('olos', backend) };
  } finally {
    clearProgress();
    backend.close();
  }

  const summary = { los: compare.summariseComparison(scenes.los), olos: compare.summariseComparison(scenes.olos) };
  for (const { claim, appears } of findingsOf(summary)) process.stdout.write(`${appears ? 'yes' : 'NO '}  ${claim}\n`);
  const { renderStudy } = await import('../../../figures/comparison.ts');
  await writeAtomically(at('index.html'), renderStudy(scenes, summary, await blankDocument()));
  say(`Ours are simulated; the paper's are measured. Open ${at('index.html')}.`);
}
