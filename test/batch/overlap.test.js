// Two soundings in flight on one backend, seen from the backend's side.
import { existsSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DeviceError } from '../../src/errors.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { runHere } from '../../src/node/batch/run-here.ts';
import { createRunner } from '../../src/node/batch/runner.ts';
import { drawFaults } from '../../src/simulate/faults.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { cpu, gpus, useBackend } from '../support/backends.js';
import { readJson, writeSounding } from '../support/campaign.js';
import { scratchFolder } from '../support/cli.js';
import { captureNotes } from '../support/notes.js';
import { randomPaths } from '../support/scenes.js';

const [onGpu, onCpu] = [useBackend(gpus()[0]), useBackend(cpu)];
const [SMALL, LARGE] = [32, 40];
const MOST_SAMPLES = SMALL * 32;

/** A sounding with each of those numbers of elements. */
function inputsOf(...sizes) {
  const folder = scratchFolder();
  return Promise.all(sizes.map((elements, i) => writeSounding(join(folder, `${i}.npz`), 10 * i, { elements })));
}

/**
 * Runs a batch, and gives the outcomes in the order told and each load with the number of soundings then held. A
 * sounding that is `held` stays in flight until another is loaded, so that no overlap depends on timing.
 */
async function observe({ backend }, inputs, { mostSamples = MOST_SAMPLES, held = [], onLoad, onAdd, signal } = {}) {
  const folder = scratchFolder();
  const task = (input, i) => ({ input, snapshot: null, folder, name: String(i), formats: ['json'], options: {} });
  const seen = { folder, told: [], loads: [], inFlight: 0 };
  let wake = () => {};
  const open = async () => {
    let closed = false;
    const load = (problem) => {
      wake();
      onLoad?.(problem, seen);
      const residual = backend.load(problem);
      const gate = held.includes(seen.loads.length) && new Promise((resolve) => (wake = resolve));
      seen.loads.push({ problem, inFlight: ++seen.inFlight });
      return {
        ...residual,
        async transform(transform) {
          await gate;
          if (closed) throw new DeviceError('The backend is closed.');
          return residual.transform(transform);
        },
        release() {
          seen.inFlight--;
          residual.release();
        },
      };
    };
    return { info: backend.info, load, close: () => (closed = true) };
  };
  const add = async ({ name }, { status }) => {
    seen.told.push(`${name} ${status}`);
    onAdd?.();
  };
  const tally = { pending: () => inputs.map(task), show() {}, add };
  const running = runHere(tally, createRunner(open), signal ?? new AbortController().signal, mostSamples);
  seen.error = await running.catch((error) => error);
  expect(seen.inFlight).toBe(0);
  return { ...seen, most: Math.max(...seen.loads.map(({ inFlight }) => inFlight)) };
}

test('WebGPU has two soundings in flight, which share a set-up and give the results of one at a time', async () => {
  const sampling = { positionsM: circularArray(48, 0.035), frequenciesHz: linspace(28e9, 30e9, 48) };
  const folder = scratchFolder();
  const inputs = [];
  for (const [seed, count] of [4, 1, 2].entries()) {
    const paths = randomPaths(seed, count, { distanceM: [1, 5], delayNs: [3, 18], powerDb: [0, 10] });
    const faults = drawFaults(sampling, { driftDb: 1 }, seed);
    inputs.push(join(folder, `${seed}.npz`));
    writeFileSync(inputs[seed], await encodeSounding('npz', simulate({ ...sampling, paths, faults, noisePower: 0.1 })));
  }
  const together = await observe(onGpu, inputs, { mostSamples: Infinity, held: [0] });
  const apart = await observe(onGpu, inputs, { mostSamples: 0 });
  expect([together.most, apart.most]).toEqual([2, 1]);
  expect(together.told).toEqual(['0 done', '1 done', '2 done']);
  const results = ({ folder }) => inputs.map((_, i) => readJson(folder, `results/${i}.json`));
  expect(results(together)).toEqual(results(apart));
  expect(results(together).some(({ settings }) => settings.fittedFaults)).toBe(true);
  // The offsets are the set-up's own array.
  expect(new Set(together.loads.map(({ problem }) => problem.offsetsHz)).size).toBe(1);
});

test('the CPU backend has one', async () => {
  const { most, told } = await observe(onCpu, await inputsOf(SMALL, SMALL, SMALL));
  expect([most, told.length]).toEqual([1, 3]);
});

test('a large sounding is alone, and a bad file keeps its place in the order', async () => {
  const inputs = await inputsOf(SMALL, LARGE, SMALL, SMALL, SMALL, SMALL);
  truncateSync(inputs[3], 5000);
  const { loads, told } = await observe(onGpu, inputs, { held: [3] });
  expect(loads.map(({ inFlight }) => inFlight)).toEqual([1, 1, 1, 1, 2]);
  expect(told).toEqual(['0 done', '1 done', '2 done', '3 failed', '4 done', '5 done']);
});

test('a sounding that loses the device each time fails alone', async () => {
  const notes = captureNotes();
  const onLoad = ({ positionsM }) => {
    if (positionsM.length === 3 * LARGE) throw new DeviceError('The GPU was lost.');
  };
  const inputs = await inputsOf(SMALL, LARGE, SMALL);
  const { told } = await observe(onGpu, inputs, { mostSamples: Infinity, held: [0], onLoad });
  expect(told).toEqual(['0 done', '1 failed', '2 done']);
  expect(notes.join('')).toMatch(/^warning: 0 is tried again on a new device/);
});

test('a sounding that finds no memory beside another is estimated after it', async () => {
  const onLoad = (_, { inFlight }) => {
    if (inFlight > 0) throw new RangeError('Array buffer allocation failed');
  };
  const { told } = await observe(onGpu, await inputsOf(SMALL, SMALL), { held: [0], onLoad });
  expect(told).toEqual(['0 done', '1 done']);
});

test('an interruption ends both soundings, and a failure of the batch saves no later one', async () => {
  const inputs = await inputsOf(SMALL, SMALL, SMALL);
  const [interrupt, reason] = [new AbortController(), new Error('Stopped.')];
  const onLoad = (_, { inFlight }) => inFlight > 0 && interrupt.abort(reason);
  const interrupted = await observe(onGpu, inputs, { held: [0], onLoad, signal: interrupt.signal });
  expect(interrupted).toMatchObject({ error: reason, told: [], most: 2 });

  const onAdd = () => {
    throw reason;
  };
  const failed = await observe(onGpu, inputs, { held: [0], onAdd });
  expect(failed).toMatchObject({ error: reason, told: ['0 done'], most: 2 });
  expect(existsSync(join(failed.folder, 'results/1.json'))).toBe(false);
});
