// Times whole processes of the built command beside the NumPy baseline, and scores each result.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeScore, score } from '../../src/bench/score.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { columns } from '../../src/node/terminal/table.ts';
import { builtInScene } from '../../src/simulate/scenes.ts';
import { simulate } from '../../src/simulate/simulate.ts';

const PYTHON = process.env.PYTHON ?? 'python3';
/** Makes a Node process tell its peak memory on descriptor 3 as it ends. */
const TELL_MEMORY =
  "data:text/javascript,import{writeSync}from'node:fs';process.on('exit',()=>writeSync(3,String(1024*process.resourceUsage().maxRSS)))";

const LARGER = {
  '720 x 7500': { frequenciesHz: linspace(28e9, 30e9, 7500) },
  '7200 x 750': { positionsM: circularArray(7200, 0.5) },
  '720 x 7500, 20 GHz wide': { frequenciesHz: linspace(19e9, 39e9, 7500) },
};

function timed(program, args, resultFile) {
  const started = performance.now();
  const { status, output, error } = spawnSync(program, args, {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${error ?? output[2]}`);
  return { seconds, peakBytes: Number(output[3]), ...JSON.parse(readFileSync(resultFile, 'utf8')) };
}

export async function runSuite(root) {
  const folder = mkdtempSync(join(tmpdir(), 'nearpath-bench-'));
  const [cli, input, result] = [join(root, 'dist/cli.js'), join(folder, 'scene.npz'), join(folder, 'result.json')];
  const rows = [['run', 'scene', 'time (s)', 'against', 'peak (MB)', 'accuracy']];
  let [scene, sceneName] = [];

  async function useScene(name, options) {
    [scene, sceneName] = [builtInScene('los', options), name];
    writeFileSync(input, await encodeSounding('npz', simulate(scene)));
  }
  function record(name, run, against) {
    const accuracy = describeScore(score(scene, scene.paths, run.paths, scene));
    rows.push([
      name,
      sceneName,
      run.seconds.toFixed(2),
      against(run.seconds),
      (run.peakBytes / 1e6).toFixed(0),
      accuracy,
    ]);
    console.error(rows.at(-1).join('  '));
    return run.seconds;
  }
  function medianRun(flags) {
    const args = ['--import', TELL_MEMORY, cli, 'estimate', input, '--out', result, ...flags];
    return [0, 1, 2].map(() => timed(process.execPath, args, result)).sort((a, b) => a.seconds - b.seconds)[1];
  }

  try {
    await useScene('720 x 750');
    const hasNumPy = spawnSync(PYTHON, ['-c', 'import numpy, resource']).status === 0;
    if (!hasNumPy) console.error(`The baseline is left out: it needs ${PYTHON} with NumPy, on Linux or macOS.`);
    const baselineArgs = [join(root, 'scripts/bench/baseline.py'), input, '19', result];
    const baseline = hasNumPy && record('NumPy baseline', timed(PYTHON, baselineArgs, result), () => '');
    const speedUp = (seconds) => (baseline ? `${(baseline / seconds).toFixed(1)}x as fast` : '');
    const small = {};
    for (const backend of ['webgpu', 'cpu'])
      small[backend] = record(`refined, ${backend}`, medianRun(['--backend', backend]), speedUp);
    record('paper, 19 paths, auto', medianRun(['--method', 'paper', '--paths', '19']), speedUp);
    for (const [name, options] of Object.entries(LARGER)) {
      await useScene(name, options);
      for (const backend of ['webgpu', 'cpu']) {
        record(
          `refined, ${backend}`,
          medianRun(['--backend', backend]),
          (seconds) => `${(seconds / small[backend]).toFixed(1)}x the time`,
        );
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  console.log(
    `\n${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}\n\n${columns(rows, [0, 1, 5])}`,
  );
  process.exitCode = spawnSync(process.execPath, [cli, 'bench'], { stdio: 'inherit' }).status ?? 1;
}
