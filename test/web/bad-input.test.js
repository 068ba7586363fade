// What the app says about files and settings that are wrong.
import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { expectTruth, folderWith, matFile, useApp } from './support.js';

const openApp = useApp();

describe('bad input', () => {
  it('names the fault of a file, a setting or a room, and goes on with a good one', async () => {
    const folder = folderWith({
      'cut.mat': matFile().subarray(0, 9000),
      'run.mat': matFile(),
      'room.json': '{ "walls": [] }',
      'paths.json': '{ "format": 1, "paths": [] }',
    });
    const app = await openApp();
    await app.drop(folder, ['cut.mat']);
    expect(await app.alert.innerText()).toMatch(/^cut\.mat.* is cut off or damaged/);
    await app.run();
    expect(await app.alert.innerText()).toMatch(/^cut\.mat.* is cut off or damaged/);

    await app.dragIn([join(folder, 'paths.json')]);
    await app.page.locator('[data-part="Not used"]', { hasText: 'paths.json (a list of paths' }).waitFor();

    await app.drop(folder, ['run.mat', 'room.json']);
    expect(await app.alert.innerText()).toMatch(/^room\.json: transmitterM/);
    await app.set('room', '');
    await app.set('delay', '20');
    await app.run();
    expect(await app.alert.innerText()).toMatch(/--delay takes FROM:TO/);
    expect(await app.field('delay').getByRole('textbox').getAttribute('aria-invalid')).toBe('true');

    await app.set('delay', '0:20');
    await app.run();
    expectTruth(await app.result());
  });

  it('refuses a file that has changed on the disk since it was opened', async () => {
    const folder = folderWith({ 'run.mat': matFile() });
    utimesSync(join(folder, 'run.mat'), 1e9, 1e9); // some file systems keep whole seconds
    const app = await openApp();
    await app.drop(folder, ['run.mat']);
    writeFileSync(join(folder, 'run.mat'), matFile({ extra: 1 }));
    await app.run();
    expect(await app.alert.innerText()).toMatch(/run\.mat cannot be read.*open it again/);
  });

  it('keeps markup in a file name as text, in the app and in the report', async () => {
    const name = '<img src=x onerror=document.title=1><b>&amp;.mat';
    const app = await openApp();
    const expectText = async (page) => {
      expect(await page.locator('body').innerText()).toContain(name);
      expect(await page.locator('b, img[onerror]').count()).toBe(0);
    };
    await app.drop(folderWith({ [name]: 'not a sounding' }), [name]);
    expect(await app.alert.innerText()).toContain(name);
    await expectText(app.page);

    await app.drop(folderWith({ [name]: matFile() }), [name]);
    await app.run();
    await expectText(app.page);
    const report = await app.page.context().newPage();
    await report.goto(`file://${encodeURI((await app.download('Report')).path)}`);
    await expectText(report);
    expect(await report.title()).toContain(name);
    // The report's script is the text of the app's own minified functions.
    await report.locator('tr[data-path="1"]').click();
    expect(await report.locator('svg .selected').count()).toBeGreaterThan(0);
  });
});
