// The CPU backend's threads in the app, which are workers of its worker.
import { expect, it } from 'vitest';
import { circularArray, linspace, simulate } from '../../src/index.ts';
import { vector } from '../../src/io/formats/save.ts';
import { expectTruth, folderWith, matFile, TRUTH, useApp } from './support.js';

const openApp = useApp();

// The fewest samples that are given a second thread.
const [elements, points] = [128, 1024];
const { positionsM, frequenciesHz, samples } = simulate({
  positionsM: circularArray(elements, 0.05),
  frequenciesHz: linspace(28e9, 30e9, points),
  paths: TRUTH,
  noisePower: 1e-2,
});
const folder = folderWith({
  'run.mat': matFile({
    Y: { shape: [elements, points], values: samples, complex: true },
    f: vector(frequenciesHz),
    positions: { shape: [elements, 3], values: positionsM },
  }),
});

/** In the app's worker, before its own code: claims two processors, and notes when a thread is found waiting for work. */
function watchThreads() {
  Object.defineProperty(navigator, 'hardwareConcurrency', { value: 2 });
  const { postMessage } = Worker.prototype;
  self.threads = [];
  Worker.prototype.postMessage = function (shared) {
    self.threads.push(() => Atomics.notify(shared.control, shared.places.left) > 0);
    postMessage.call(this, shared);
  };
}

/** Estimates on the page as `nearpath serve` sends it, but for these headers. Gives the result and the app's worker. */
async function estimateWithout(dropped) {
  const alter = async (route) => {
    const response = await route.fetch();
    const headers = Object.entries(response.headers()).filter(([name]) => !dropped.test(name));
    const prelude = route.request().url().endsWith('worker.js') ? `(${watchThreads})();` : '';
    await route.fulfill({ headers: Object.fromEntries(headers), body: prelude + (await response.text()) });
  };
  const app = await openApp({ route: [/\/(worker\.js)?$/, alter] });
  await app.drop(folder, ['run.mat']);
  const [worker] = await Promise.all([app.page.waitForEvent('worker'), app.run()]);
  return { app, worker };
}

it('starts threads on the page of nearpath serve, and gives the same result with one on a plain host', async () => {
  const served = await estimateWithout(/^content-length$/);
  await expect
    .poll(() => served.worker.evaluate(() => self.threads.some((isWaiting) => isWaiting())), { timeout: 60_000 })
    .toBe(true);
  const result = await served.app.result();
  expectTruth(result);

  const plain = await estimateWithout(/^(content-length|cross-origin-.*)$/);
  expect(await plain.worker.evaluate(() => [crossOriginIsolated, self.threads.length])).toEqual([false, 0]);
  expect(await plain.app.result()).toEqual(result);
});
