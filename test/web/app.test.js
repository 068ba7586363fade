// Running an estimate in the app, and what can be done with its result. The tests share one run, until the last.
import { beforeAll, expect, it } from 'vitest';
import { inspectFiles } from '../../src/io/inspect.ts';
import { readSounding } from '../../src/io/read.ts';
import { readResult } from '../../src/io/results/write.ts';
import { expectTruth, folderWith, likelihoodOf, matFile, sounding, useApp } from './support.js';

const openApp = useApp();
const folder = folderWith({ 'run.mat': matFile() });
const PHONE = { width: 360, height: 1400 };
const LAPTOP = { width: 1366, height: 768 };

let app;
let page;
let widthBeforeRun;
const width = () => page.evaluate(() => document.documentElement.scrollWidth);

beforeAll(async () => {
  app = await openApp({ viewport: PHONE });
  page = app.page;
  await app.drop(folder, ['run.mat']);
  widthBeforeRun = await width();
  await page.keyboard.press('Control+Enter');
  await app.finished();
  await likelihoodOf(page, 1).waitFor();
});

it('fits a phone without scrolling sideways, and a laptop without clipping a table', async () => {
  expect([widthBeforeRun, await width()]).toEqual([PHONE.width, PHONE.width]);
  await page.setViewportSize(LAPTOP);
  const clipped = (tables) => tables.filter((t) => t.scrollWidth > t.clientWidth).map((t) => t.ariaLabel);
  expect(await page.$$eval('.np-table', clipped)).toEqual([]);
});

it('says that there is no WebGPU, and uses the CPU with shared memory', async () => {
  await page.getByText('This browser offers no WebGPU, so the CPU is used.').waitFor();
  expect((await app.result()).backend.kind).toBe('cpu');
  const sharesMemory = () => crossOriginIsolated && new SharedArrayBuffer(8).byteLength === 8;
  for (const scope of [page, page.workers()[0]]) expect(await scope.evaluate(sharesMemory)).toBe(true);
});

it('lets neither the page nor its worker make a request, even to their own server', async () => {
  const attempt = (address) =>
    fetch(address).then(
      () => 'sent',
      () => 'refused',
    );
  for (const scope of [page, page.workers().at(-1)]) {
    expect(await scope.evaluate(attempt, page.url())).toBe('refused');
  }
  expect(app.faults.splice(0).join()).toMatch(/Content Security Policy/);
});

it('downloads the result of a dropped .mat in every format', async () => {
  const result = await app.result();
  expect(result.input.name).toBe('run.mat');
  expectTruth(result);

  const namesIn = async (label) => (await inspectFiles([await app.download(label)])).entries.map(({ name }) => name);
  for (const label of ['MATLAB', 'NumPy']) {
    expect((await readResult(await app.download(label))).paths).toEqual(result.paths);
  }
  expect(await namesIn('MATLAB')).not.toContain('residual');
  await page.getByLabel('the residual').check();
  expect(await namesIn('MATLAB')).toContain('residual');
  expect(await namesIn('Sionna')).toEqual(expect.arrayContaining(['a', 'tau']));
  expect(await namesIn('nrCDLChannel')).toContain('PathDelays');
  expect(String((await app.download('CSV')).bytes)).toContain(String(result.paths[2].delayNs));
  expect(JSON.parse((await app.download('Spreads and clusters')).bytes).spreads.delaySpreadNs).toBeGreaterThan(0);
  expect((await readSounding([await app.download('Sounding')])).sounding).toEqual(sounding);
  const report = await app.download('Report');
  expect(report.name).toBe('run-report.html');
  expect(String(report.bytes).match(/<figure/g).length).toBe(await page.locator('#figures figure').count());
  const panel = await app.save(app.button('Download Likelihood by azimuth and delay as SVG'));
  expect(String(panel.bytes)).toMatch(/^<svg.*xmlns="http:\/\/www.w3.org\/2000\/svg".*Delay \(ns\)/s);
});

it('marks a clicked path in every view, and shows the likelihood around it', async () => {
  await page.locator('.overview svg [data-path="2"]').click();
  await likelihoodOf(page, 3).waitFor();
  const selected = await page.locator('.selected').evaluateAll((marks) => marks.map((mark) => mark.dataset.path));
  expect(new Set(selected)).toEqual(new Set(['2']));
  expect(selected).toHaveLength(await page.locator('[data-path="2"]').count());
  expect(await page.locator('figure:has(.selected)').count()).toBeGreaterThan(3);

  const picture = () => likelihoodOf(page, 3).locator('image').first().getAttribute('href');
  const alone = await picture();
  await page.getByLabel('Subtract the other paths first').uncheck();
  expect(await picture()).not.toBe(alone);
});

it('marks the result when the settings have moved on, and keeps its own command', async () => {
  const stale = page.getByText('have changed since this run');
  expect(await stale.isVisible()).toBe(false);
  await app.set('model', 'plane');
  expect(await stale.isVisible()).toBe(true);
  expect(await app.copiedCommand()).not.toContain('plane');
  await app.set('model', '');
  expect(await stale.isVisible()).toBe(false);
});

it('does not take the CPU where WebGPU was demanded', async () => {
  await app.set('backend', 'webgpu');
  await app.run();
  expect(await app.alert.innerText()).toMatch(/WebGPU has no adapter/);
  await app.set('backend', '');
});

it('shows paths as they are found, and cancelling a run keeps the sounding and the earlier result', async () => {
  const endless = { method: 'exhaustive', elevation: '18:22', distance: '0.55:0.65', order: 'none', paths: '1000' };
  for (const [key, value] of Object.entries(endless)) await app.set(key, value);
  await app.button('Estimate').click();
  await page.locator('.live tbody tr').first().waitFor();
  expect(await page.getByRole('progressbar').evaluate(({ value }) => value)).toBeLessThan(1);
  await app.button('Cancel').click();
  await page.getByText('Cancelled.').waitFor();
  expect((await app.result()).settings.method).toBe('refined');

  for (const key of ['method', 'elevation', 'distance', 'order']) await app.set(key, '');
  await app.set('paths', '2');
  await app.run();
  expect((await app.result()).paths).toHaveLength(2);
});
