// Times whole processes of the built command beside the NumPy baseline, scores each result, and adds the figures of
// `nearpath bench` and the success rates. The tables go to standard output as Markdown, and the progress to standard error.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { benchText } from '../../src/bench/report.ts';
import { imperfect, lineOfSight, sizeOf, workloadsOf } from '../../src/bench/scenes.ts';
import { score } from '../../src/bench/score.ts';
import { parseCount } from '../../src/flags.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { successRates } from './success-rates.mjs';

const PYTHON = process.env.PYTHON ?? 'python3';
/** Makes a Node process tell its peak memory on descriptor 3 as it ends. Threads load this too, and keep quiet. */
const TELL_MEMORY =
  "data:text/javascript,import{writeSync}from'node:fs';import{isMainThread}from'node:worker_threads';if(isMainThread)process.on('exit',()=>writeSync(3,String(1024*process.resourceUsage().maxRSS)))";
const BACKENDS = { webgpu: 'WebGPU', cpu: 'CPU' };
/** A run that is shorter than this is made three times, and the median counts. */
const REPEAT_BELOW_S = 4;
const FLAGS = {
  quick: { type: 'boolean' }, // small scenes and few, to see that it runs
  rates: { type: 'boolean' }, // only the success rates
  count: { type: 'string' }, // of random scenes in each family
  first: { type: 'string', default: '1' }, // their first seed
};

function markdown([heading, ...rows]) {
  const widths = heading.map((_, i) => Math.max(3, ...[heading, ...rows].map((row) => row[i].length)));
  const line = (row) => `| ${row.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |\n`;
  const titles = heading.map((title) => title.replace(/^(?!ms$)./, (first) => first.toUpperCase()));
  return [titles, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('');
}

function run(program, args) {
  const started = performance.now();
  const { status, output, error } = spawnSync(program, args, {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${error ?? output[2]}`);
  return { seconds: (performance.now() - started) / 1000, stdout: output[1], peakBytes: Number(output[3]) };
}

async function wholeProcesses(root, folder, quick) {
  const [cli, input, result] = [join(root, 'dist/cli.js'), join(folder, 'scene.npz'), join(folder, 'result.json')];
  const rows = [['run', 'elements x frequencies', 'time (s)', 'against', 'peak (MB)', 'missed, false', 'error']];
  let [scene, sceneName] = [];

  async function useScene(name, next) {
    [scene, sceneName] = [next, [sizeOf(next), name].filter(Boolean).join(', ')];
    writeFileSync(input, await encodeSounding('npz', simulate(scene)));
  }
  function record(name, program, args, against) {
    const runs = [run(program, args)];
    if (!quick && runs[0].seconds < REPEAT_BELOW_S) runs.push(run(program, args), run(program, args));
    const { seconds, peakBytes } = runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
    const written = JSON.parse(readFileSync(result, 'utf8'));
    const { missed, extra, excess } = score(
      scene,
      scene.paths,
      written.paths,
      scene,
      written.settings?.fittedFaults ?? {},
    );
    const megabytes = ((written.peakBytes ?? peakBytes) / 1e6).toFixed(0);
    const error = Number(excess.toPrecision(2)).toLocaleString('en');
    rows.push([name, sceneName, seconds.toFixed(2), against(seconds), megabytes, `${missed}, ${extra}`, error]);
    console.error(rows.at(-1).join('  '));
    return seconds;
  }
  /** Gives the seconds by backend. */
  function onEachBackend(name, flags, against) {
    const args = ['--import', TELL_MEMORY, cli, 'estimate', input, '--out', result, ...flags, '--backend'];
    const entry = ([kind, label]) => [
      kind,
      record(`${name}, ${label}`, process.execPath, [...args, kind], (seconds) => against(seconds, kind)),
    ];
    return Object.fromEntries(Object.entries(BACKENDS).map(entry));
  }

  const los = lineOfSight(quick);
  const paths = String(los.paths.length);
  await useScene('', los);
  const hasNumPy = spawnSync(PYTHON, ['-c', 'import numpy, resource']).status === 0;
  if (!hasNumPy) console.error(`The baseline is left out: it needs ${PYTHON} with NumPy, on Linux or macOS.`);
  const baselineArgs = [join(root, 'scripts/bench/baseline.py'), input, paths, result];
  const baseline = hasNumPy && record('NumPy baseline', PYTHON, baselineArgs, () => '');
  const speedUp = (seconds) => (baseline ? `${(baseline / seconds).toFixed(1)}x as fast` : '');
  const plain = onEachBackend('`refined`', [], speedUp);
  onEachBackend(`\`paper\`, ${paths} paths`, ['--method', 'paper', '--paths', paths], speedUp);
  const workloads = workloadsOf(quick).filter(({ settings }) => !settings);
  for (const { name, scene: harder } of [{ name: 'imperfect sounder', scene: imperfect(los) }, ...workloads]) {
    await useScene(name, harder);
    onEachBackend('`refined`', [], (seconds, kind) => `${(seconds / plain[kind]).toFixed(1)}x the time`);
  }
  return markdown(rows);
}

async function printSpeeds(root, quick) {
  const folder = mkdtempSync(join(tmpdir(), 'nearpath-bench-'));
  try {
    const table = await wholeProcesses(root, folder, quick);
    console.log(`\n## Whole processes\n\n${table}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
  const { stdout } = run(process.execPath, [
    join(root, 'dist/cli.js'),
    'bench',
    '--json',
    ...(quick ? ['--quick'] : []),
  ]);
  console.log(`## Within one process\n\n${benchText(JSON.parse(stdout), markdown)}`);
}

function optionsFrom(args) {
  try {
    const { quick, rates, first, count = quick ? '2' : '200' } = parseArgs({ args, options: FLAGS }).values;
    return { quick, rates, seeds: { first: parseCount(first, '--first'), count: parseCount(count, '--count') } };
  } catch (error) {
    console.error(`${error.message}\nUsage: npm run bench -- [--quick] [--rates] [--count N] [--first SEED]`);
    process.exit(2);
  }
}

export async function runSuite(root, args) {
  const { quick, rates, seeds } = optionsFrom(args);
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}\n`);
  if (!rates) await printSpeeds(root, quick);
  console.log(`## Success rates\n\n${markdown(await successRates(root, seeds))}`);
}
