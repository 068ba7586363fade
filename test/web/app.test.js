// Running an estimate in the app, and what can be done with its result.
import { describe, expect, it } from 'vitest';
import { inspectFiles } from '../../src/io/inspect.ts';
import { readSounding } from '../../src/io/read.ts';
import { readResult } from '../../src/io/results/write.ts';
import { expectTruth, folderWith, likelihoodOf, matFile, sounding, useApp } from './support.js';

const openApp = useApp({ webgpu: true });
const folder = folderWith({ 'run.mat': matFile() });

async function openRun(options) {
  const app = await openApp(options);
  await app.drop(folder, ['run.mat']);
  return app;
}

describe('a result', () => {
  it('comes from WebGPU for a dropped .mat, and downloads in every format', async () => {
    const app = await openRun();
    await app.set('backend', 'webgpu');
    await app.run();
    const result = await app.result();
    expect(result.backend.kind).toBe('webgpu');
    expect(result.input.name).toBe('run.mat');
    expectTruth(result);
    await likelihoodOf(app.page, 1).waitFor();

    const namesIn = async (label) => (await inspectFiles([await app.download(label)])).entries.map(({ name }) => name);
    for (const label of ['MATLAB', 'NumPy']) {
      expect((await readResult(await app.download(label))).paths).toEqual(result.paths);
    }
    expect(await namesIn('MATLAB')).not.toContain('residual');
    await app.page.getByLabel('the residual').check();
    expect(await namesIn('MATLAB')).toContain('residual');
    expect(await namesIn('Sionna')).toEqual(expect.arrayContaining(['a', 'tau']));
    expect(await namesIn('nrCDLChannel')).toContain('PathDelays');
    expect(String((await app.download('CSV')).bytes)).toContain(String(result.paths[2].delayNs));
    expect(JSON.parse((await app.download('Spreads and clusters')).bytes).spreads.delaySpreadNs).toBeGreaterThan(0);
    expect((await readSounding([await app.download('Sounding')])).sounding).toEqual(sounding);
    const report = await app.download('Report');
    expect(report.name).toBe('run-report.html');
    expect(String(report.bytes).match(/<figure/g).length).toBe(await app.page.locator('#figures figure').count());
    const panel = await app.save(app.button('Download Likelihood by azimuth and delay as SVG'));
    expect(String(panel.bytes)).toMatch(/^<svg.*xmlns="http:\/\/www.w3.org\/2000\/svg".*Delay \(ns\)/s);
  });

  it('marks a clicked path in every view, and shows the likelihood around it', async () => {
    const { page, run } = await openRun();
    await run();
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

  it('is marked when the settings have moved on, and keeps its own command', async () => {
    const app = await openRun();
    await app.page.keyboard.press('Control+Enter');
    await app.finished();
    const stale = app.page.getByText('have changed since this run');
    expect(await stale.isVisible()).toBe(false);
    await app.set('model', 'plane');
    expect(await stale.isVisible()).toBe(true);
    expect(await app.copiedCommand()).not.toContain('plane');
    await app.set('model', '');
    expect(await stale.isVisible()).toBe(false);
  });

  it('fits a phone without scrolling sideways, and a laptop without clipping a table', async () => {
    const app = await openRun({ viewport: { width: 360, height: 1400 } });
    const width = () => app.page.evaluate(() => document.documentElement.scrollWidth);
    expect(await width()).toBe(360);
    await app.run();
    await likelihoodOf(app.page, 1).waitFor();
    expect(await width()).toBe(360);
    await app.page.setViewportSize({ width: 1366, height: 768 });
    const clipped = (tables) => tables.filter((t) => t.scrollWidth > t.clientWidth).map((t) => t.ariaLabel);
    expect(await app.page.$$eval('.np-table', clipped)).toEqual([]);
  });
});

describe('a long run', () => {
  it('shows paths as they are found, and cancelling it keeps the sounding and the earlier result', async () => {
    const app = await openRun();
    await app.run();
    const endless = { method: 'exhaustive', elevation: '18:22', distance: '0.55:0.65', order: 'none', paths: '1000' };
    for (const [key, value] of Object.entries(endless)) await app.set(key, value);
    await app.button('Estimate').click();
    await app.page.locator('.live tbody tr').first().waitFor();
    expect(await app.page.getByRole('progressbar').evaluate(({ value }) => value)).toBeLessThan(1);
    await app.button('Cancel').click();
    await app.page.getByText('Cancelled.').waitFor();
    expect((await app.result()).settings.method).toBe('refined');

    for (const key of ['method', 'elevation', 'distance', 'order']) await app.set(key, '');
    await app.set('paths', '2');
    await app.run();
    expect((await app.result()).paths).toHaveLength(2);
  });
});
