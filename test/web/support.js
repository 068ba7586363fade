import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { encodeArrays, vector } from '../../src/io/formats/save.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { serveFolder } from '../../src/node/server/static-server.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { launchBrowser } from '../support/browser.js';
import { buildFolder, scratchFolder } from '../support/cli.js';

export const [ELEMENTS, POINTS, RADIUS_M] = [64, 48, 0.05];

export const TRUTH = [
  { azimuthDeg: 30, elevationDeg: 20, distanceM: 0.6, delayNs: 5, gain: { re: 1, im: 0 } },
  { azimuthDeg: -100, elevationDeg: 35, distanceM: 0.9, delayNs: 11, gain: { re: 0, im: 0.4 } },
  { azimuthDeg: 179.9, elevationDeg: 50, distanceM: 0.5, delayNs: 17, gain: { re: -0.1, im: 0 } },
];

export const sounding = simulate({
  positionsM: circularArray(ELEMENTS, RADIUS_M),
  frequenciesHz: linspace(28e9, 30e9, POINTS),
  paths: TRUTH,
  noisePower: 1e-3,
});

export const channel = { shape: [ELEMENTS, POINTS], values: sounding.samples, complex: true };

/** A .mat that needs no flags, unless the variables given change that. */
export function matFile(variables = {}) {
  const positions = { shape: [ELEMENTS, 3], values: sounding.positionsM };
  const all = { Y: channel, f: vector(sounding.frequenciesHz), positions, ...variables };
  return encodeArrays('mat', Object.fromEntries(Object.entries(all).filter(([, value]) => value)));
}

export const positionsCsv = `x_m,y_m,z_m\n${Array.from({ length: ELEMENTS }, (_, m) => sounding.positionsM.slice(3 * m, 3 * m + 3)).join('\n')}\n`;

export function touchstoneFiles(prefix) {
  const line = (m, k) => {
    const at = 2 * (m * POINTS + k);
    return `${sounding.frequenciesHz[k]} 0 0 ${sounding.samples[at]} ${sounding.samples[at + 1]} 0 0 0 0\n`;
  };
  const text = (m) => `# Hz S RI R 50\n${Array.from({ length: POINTS }, (_, k) => line(m, k)).join('')}`;
  return Object.fromEntries(Array.from({ length: ELEMENTS }, (_, m) => [`${prefix}pos${m + 1}.s2p`, text(m)]));
}

/** A back-to-back sweep through cables of this delay. */
export function thruFile(delayNs) {
  const line = (hertz) => `${hertz} 0 0 1 ${-360e-9 * hertz * delayNs} 0 0 0 0\n`;
  return `# Hz S MA R 50\n${Array.from(sounding.frequenciesHz, line).join('')}`;
}

/** Writes files, given by name, into a new folder. */
export function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Expects the paths of TRUTH, each parameter within five Cramér-Rao standard deviations. */
export function expectTruth({ paths }) {
  expect(paths).toHaveLength(TRUTH.length);
  TRUTH.forEach((truth, i) => {
    for (const key of ['azimuthDeg', 'elevationDeg', 'distanceM', 'delayNs']) {
      expect(Math.abs(paths[i][key] - truth[key]), `${key} of path ${i + 1}`).toBeLessThan(5 * paths[i].std[key]);
    }
  });
}

/** Expects the same paths from two runs, to that share of each parameter's standard deviation. */
export function expectSamePaths(a, b, share) {
  expect(a.paths).toHaveLength(b.paths.length);
  a.paths.forEach((path, i) => {
    for (const [key, std] of Object.entries(path.std)) {
      const gap = Math.abs(path[key] - b.paths[i][key]);
      expect(gap, `${key} of path ${i + 1}`).toBeLessThanOrEqual(share * std);
    }
  });
}

let served;

/**
 * Serves the app as `nearpath serve` does, and starts a browser for this test file. The function that it gives opens
 * the app afresh. A run takes seconds in a new page, so tests that only look at a result should share one.
 * The browser has WebGPU only if asked, since each page and worker would start a software adapter and then not use it.
 */
export function useApp({ webgpu = false } = {}) {
  let [browser, context, address] = [];
  const faults = [];
  beforeAll(async () => {
    served ??= serveFolder(join(buildFolder, 'app'), 0);
    [browser, address] = await Promise.all([launchBrowser({ webgpu }), served]);
    // The app stores nothing, so the tests share a tab. A new one is a new process, which would compile the app again.
    const permissions = ['clipboard-read', 'clipboard-write'];
    context = await browser.newContext({ permissions });
    context.setDefaultTimeout(120_000);
    context.on('request', (request) => {
      const own = [address, 'blob:', 'data:', 'file:'].some((start) => request.url().startsWith(start));
      if (!own || request.method() !== 'GET') faults.push(`${request.method()} ${request.url()}`);
    });
    context.on('weberror', (error) => faults.push(error.error().stack));
    context.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  });
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  return async ({ viewport = { width: 1366, height: 768 }, route } = {}) => {
    const [page = await context.newPage(), ...others] = context.pages();
    await Promise.all([page.unrouteAll(), ...others.map((tab) => tab.close())]);
    await page.setViewportSize(viewport);
    if (route) await page.route(...route);
    await page.goto(address);
    return { page, faults, ...actionsOn(page) };
  };
}

function actionsOn(page) {
  const button = (name) => page.getByRole('button', { name, exact: true });
  const read = () => page.locator('#view-sounding[aria-busy=false]').waitFor({ state: 'attached' });
  /** Does something that makes the app read its input again, and waits for that. */
  const thenRead = async (act) => {
    await page.evaluate(() => document.getElementById('view-sounding').removeAttribute('aria-busy'));
    await act();
    await read();
  };
  const finished = () => page.locator('#running').waitFor({ state: 'hidden' });
  const field = (key) => page.locator(`#form > div:not([hidden]) [data-key=${key}]`);
  const downloadTimes = [];
  const save = async (trigger) => {
    // Chromium silently drops an eleventh download within one second.
    const waitMs = (downloadTimes.at(-9) ?? -Infinity) + 1100 - performance.now();
    if (waitMs > 0) await page.waitForTimeout(waitMs);
    const [download] = await Promise.all([page.waitForEvent('download'), trigger.click()]);
    downloadTimes.push(performance.now());
    const path = join(scratchFolder(), download.suggestedFilename());
    await download.saveAs(path);
    return { path, name: download.suggestedFilename(), bytes: readFileSync(path) };
  };
  const download = (label) => save(button(label));

  /** A drag from the desktop, as the browser itself delivers one. */
  const dragIn = async (paths, target = page.locator('main')) => {
    const session = await page.context().newCDPSession(page);
    const { x, y } = await target.boundingBox();
    for (const type of ['dragEnter', 'dragOver', 'drop']) {
      const data = { items: [], files: paths, dragOperationsMask: 1 };
      await session.send('Input.dispatchDragEvent', { type, x: x + 10, y: y + 10, data });
    }
  };

  return {
    alert: page.locator('#alert'),
    button,
    download,
    dragIn,
    field,
    finished,
    save,
    thenRead,
    drop: (folder, names, target) =>
      thenRead(() =>
        dragIn(
          names.map((name) => join(folder, name)),
          target,
        ),
      ),
    async set(key, value) {
      await field(key).evaluate((element) => element.closest('details')?.setAttribute('open', ''));
      const control = field(key).locator('input, select').first();
      await thenRead(async () => {
        if (value === true) return control.check();
        if (await control.evaluate(({ tagName }) => tagName === 'SELECT')) return control.selectOption(value);
        await control.fill(value);
        await control.press('Enter');
      });
    },
    async run(label = 'Estimate') {
      await button(label).click();
      await finished();
    },
    async result() {
      expect(await page.locator('#alert').innerText()).toBe('');
      return JSON.parse((await download('JSON')).bytes);
    },
    async copiedCommand() {
      await button('Copy the command').click();
      await page.getByRole('tabpanel').getByText('The command is copied.').waitFor();
      return page.evaluate(() => navigator.clipboard.readText());
    },
  };
}

export const likelihoodOf = (page, path) =>
  page.locator('.likelihood[aria-busy=false]', { hasText: `around path ${path}` });
