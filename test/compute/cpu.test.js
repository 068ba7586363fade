// What is the CPU backend's own: blocks of frequencies, quads of rows, and threads.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { openCpu } from '../../src/compute/cpu/backend.ts';
import { correlate } from '../../src/compute/cpu/exact.ts';
import { Machine } from '../../src/compute/cpu/machine.ts';
import { loadSamples, restore } from '../../src/compute/cpu/samples.ts';
import { problemOf } from '../../src/compute/problem.ts';
import { builtInScene, circularArray, estimate, linspace, simulate } from '../../src/index.ts';
import { Blocks } from '../../src/math/heap.ts';
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { makeSounder } from '../../src/model/sounder.ts';
import { buildFolder } from '../support/cli.js';
import { cis, conj, mul, range, relativeError, rowsOf, scale, sum } from '../support/oracle.js';

function noiseProblem(rows, frequenciesHz, random) {
  const positionsM = Float64Array.from({ length: 3 * rows }, random);
  const sounding = { positionsM, frequenciesHz, samples: new Float64Array(2 * rows * frequenciesHz.length) };
  addNoise(sounding.samples, 1, random);
  return problemOf(sounding, makeSounder(sounding, {}), 1);
}

test('the sums hold for any number of rows, frequencies, terms and parts, on one backend in turn', async () => {
  const [backend, random] = [openCpu(), seededRandom(5)];
  const upTo = (min, max) => fc.integer({ min, max });
  const check = async (rows, points, count, parts, isEven) => {
    const frequenciesHz = linspace(3e9, 4e9, points).map((f, k) => f + (isEven ? 0 : 1e6 * Math.sin(k * k)));
    const problem = noiseProblem(rows, frequenciesHz, random);
    const terms = range(count).map(() => ({
      delaysS: Float64Array.from({ length: rows }, () => 1e-7 * random()),
      amplitudes: Float64Array.from({ length: 2 * rows }, () => random() - 0.5),
    }));
    const s = ({ delaysS, amplitudes }, m, k) =>
      scale(mul([amplitudes[2 * m], amplitudes[2 * m + 1]], cis(-problem.offsetsHz[k] * delaysS[m])), problem.law[k]);
    const y = rowsOf(problem.samples, points).map((row, m) =>
      row.map((value, k) => sum([value, ...terms.map((term) => mul([-0.3, 0.2], s(term, m, k)))])),
    );
    const last = terms.at(-1);
    const products = y.map((row, m) => row.map((value, k) => mul(conj(s(last, m, k)), value)));

    const residual = backend.load(problem);
    residual.subtract(terms.map((term) => ({ term, gain: { re: 0.3, im: -0.2 } })));
    const { energy, moments } = await residual.correlate(terms);
    const [beam] = await residual.steer([last], parts);
    residual.release();
    expect(energy / y.flat(2).reduce((total, x) => total + x * x, 0)).toBeCloseTo(1, 6);
    const expected = products.map((row) => [sum(row), sum(row.map((x, k) => scale(x, problem.abscissa[k])))]);
    expect(relativeError(moments.at(-1), expected)).toBeLessThan(3e-6);
    const ofPart = (part, k) => sum([[0, 0], ...products.flatMap((row, m) => (m % parts === part ? [row[k]] : []))]);
    expect(
      relativeError(
        beam,
        range(parts).map((part) => range(points).map((k) => ofPart(part, k))),
      ),
    ).toBeLessThan(3e-6);
  };
  await fc.assert(fc.asyncProperty(upTo(2, 75), upTo(2, 70), upTo(1, 23), upTo(1, 12), fc.boolean(), check), {
    seed: 1,
    numRuns: 30,
  });
  backend.close();
});

test('other threads take tasks, and give the very same numbers', async () => {
  const problem = noiseProblem(400, linspace(3e9, 4e9, 300), seededRandom(1));
  const term = { delaysS: new Float64Array(400).fill(1e-8), amplitudes: new Float64Array(800).fill(1) };
  const machine = new Machine(3);
  const samples = loadSamples(machine, new Blocks(machine.heap), problem);
  restore(samples);
  const alone = correlate(samples, [term]);

  machine.pool.hire(3);
  const run = vi.spyOn(machine.pool, 'run');
  correlate(samples, [term]);
  const [, , scratch, bytes] = run.mock.lastCall;
  const scratchOf = (thread) => machine.heap.f32.subarray((scratch + thread * bytes) / 4).subarray(0, 8);
  for (const thread of [1, 2]) scratchOf(thread).fill(0);
  const deadline = Date.now() + 60_000;
  const haveWorked = () => [1, 2].every((thread) => scratchOf(thread).some((x) => x !== 0));
  while (!haveWorked() && Date.now() < deadline) correlate(samples, Array(20).fill(term));
  expect(haveWorked()).toBe(true);
  expect(correlate(samples, [term])).toEqual(alone);
  machine.pool.close();
});

test.each(['refined', 'paper'])('the result of %s does not depend on the number of threads', async (method) => {
  const paths = builtInScene('los').paths.slice(0, 4);
  const sampling = { positionsM: circularArray(360, 0.1), frequenciesHz: linspace(28e9, 30e9, 600) };
  const sounding = simulate({ ...sampling, paths, noisePower: 1e-11 }, 1);
  const [one, three] = [1, 3].map((threads) => estimate(sounding, { method, maxPaths: 4, backend: 'cpu', threads }));
  expect((await one).paths).toHaveLength(4);
  expect(await three).toEqual(await one);
});

test.each([0, 1.5, '2'])('%j threads are refused', (threads) => {
  expect(() => openCpu({ threads })).toThrow(/`threads` must be a whole number/);
});

test('a closed backend can load again, and a released residual cannot be read', async () => {
  const [backend, problem] = [openCpu(), noiseProblem(5, linspace(3e9, 4e9, 9), seededRandom(1))];
  const first = backend.load(problem);
  const { energy } = await first.correlate([]);
  first.release();
  await expect(first.correlate([])).rejects.toThrow(/released/);
  backend.close();
  expect((await backend.load(problem).correlate([])).energy).toBe(energy);
});

test('many open backends share a few memories, and each keeps its own sounding', async () => {
  const problems = range(30).map((i) => noiseProblem(5 + i, linspace(3e9, 4e9, 9), seededRandom(i)));
  const backends = problems.map(() => openCpu({ threads: 7 }));
  const run = vi.spyOn(Machine.prototype, 'run');
  const residuals = backends.map((backend, i) => backend.load(problems[i]));
  const machines = new Set(run.mock.contexts);
  run.mockRestore();
  expect(machines.size).toBe(4);
  for (const [i, { samples }] of problems.entries()) {
    const { energy } = await residuals[i].correlate([]);
    expect(energy / samples.reduce((total, x) => total + x * x, 0)).toBeCloseTo(1, 6);
    backends[i].close();
  }
  for (const { pool } of machines) {
    pool.hire(7);
    expect(pool.threads, 'a closed pool starts no thread').toBe(1);
  }
});

const canLimit = process.platform === 'linux' && process.allowedNodeEnvironmentFlags.has('--disable-wasm-trap-handler');

test.runIf(canLimit)('a run that is asked for threads succeeds in 6 GB of virtual memory', () => {
  const program = `
    import { circularArray, estimate, linspace, simulate } from ${JSON.stringify(join(buildFolder, 'node.js'))};
    const paths = [{ azimuthDeg: 30, elevationDeg: 20, distanceM: 1, delayNs: 12, gain: { re: 1, im: 0 } }];
    const sampling = { positionsM: circularArray(256, 0.05), frequenciesHz: linspace(28e9, 29e9, 1024) };
    const sounding = simulate({ ...sampling, paths, noisePower: 0.01 });
    console.log((await estimate(sounding, { backend: 'cpu', threads: 4, maxPaths: 1 })).paths[0].azimuthDeg);`;
  const command = 'ulimit -v 6000000; exec "$0" --disable-wasm-trap-handler --input-type=module';
  const printed = execFileSync('sh', ['-c', command, process.execPath], { input: program, encoding: 'utf8' });
  expect(Number(printed)).toBeCloseTo(30, 1);
});
