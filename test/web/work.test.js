// The app keeps the user's work, and keeps out of its way.
import { expect, it } from 'vitest';
import { encodeResult } from '../../src/io/results/write.ts';
import { result } from '../support/imperfect.js';
import { folderWith, matFile, positionsCsv, TRUTH, thruFile, touchstoneFiles, useApp } from './support.js';

const openApp = useApp();

/** Whether the browser would ask before it left the page. */
const asksToStay = (page) => page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));

it('accounts for each file from the drop to the result, which reopens as it was with its download', async () => {
  const files = { ...touchstoneFiles(''), 'positions.csv': positionsCsv, 'thru.s2p': thruFile(2) };
  const app = await openApp();
  const { page } = app;
  const filesOf = (part) => page.locator(`[data-part="${part}"] dd`).allInnerTexts();
  await app.drop(folderWith(files), Object.keys(files));
  for (const offer of ['--files pos*.s2p', '--array positions.csv'])
    await app.thenRead(() => app.button(offer).click());
  expect(await filesOf('Array')).toEqual(['positions.csv']);
  expect(await app.button('--calibration thru.s2p').isVisible()).toBe(true);
  await app.run();
  expect(await page.locator('.result .warnings').innerText()).toContain('thru.s2p is open but not used');

  await app.thenRead(() => page.getByLabel('Use thru.s2p as').selectOption('Calibration'));
  expect([await filesOf('Calibration'), await filesOf('Not used')]).toEqual([['thru.s2p'], []]);
  await app.set('cableDelay', '1');
  await app.run();
  await app.set('dynamicRange', '10');
  expect(await page.locator('.result:not(.outdated) .np-headline').innerText()).toContain('2 within 10 dB are used');
  const sounding = await app.download('Sounding');
  expect(await asksToStay(page)).toBe(true);
  const paths = await app.download('JSON');
  expect(await asksToStay(page)).toBe(false);
  expect(JSON.parse(paths.bytes).paths[0].delayNs).toBeCloseTo(TRUTH[0].delayNs - 3, 1);

  await page.reload();
  await app.dragIn([paths.path, sounding.path]);
  await page.getByText('2 within 10 dB are used').waitFor();
  expect(await page.locator('#element-profiles').count()).toBe(1);
  expect((await page.locator('.result .warnings').allInnerTexts()).join()).not.toContain('sounding');
  await app.set('cableDelay', '1');
  expect(await page.locator('#view-sounding').textContent()).toContain('is now applied a second time');
});

it('follows what is typed, and loses neither a click nor an unsaved result', async () => {
  const app = await openApp();
  const { page, field } = app;
  await app.drop(folderWith({ 'run.mat': matFile() }), ['run.mat']);
  await app.set('band', '28GHz:29GHz');
  await app.set('drop', '3,35');
  const taken = await page.locator('dt:text("Taken") + dd').innerText();
  expect(taken).toMatch(/^62 elements, and 24 frequencies from 28 GHz to 28\.97/);
  await app.set('falseAlarmRate', '2');
  expect(await app.alert.innerText()).toMatch(/^--false-alarm-rate: .*between 0 and 1/);
  expect(await field('falseAlarmRate').getByRole('textbox').getAttribute('aria-invalid')).toBe('true');
  await app.set('falseAlarmRate', '');
  await app.run();

  // Leaving the field marks the result as outdated, which moves the table down.
  await field('paths').getByRole('textbox').fill('2');
  await app.thenRead(() => page.locator('.overview tr[data-path="2"]').click({ delay: 50 }));
  expect(await page.getByRole('row', { selected: true }).getAttribute('data-path')).toBe('2');
  expect(await page.locator('.outdated').count()).toBe(1);
  await app.set('paths', '');
  expect(await page.locator('.outdated').count()).toBe(0);

  page.once('dialog', (dialog) => dialog.dismiss());
  await app.drop(folderWith({ 'old.json': await encodeResult('json', result) }), ['old.json']);
  expect(await page.locator('#files dd, .result h2').allInnerTexts()).toEqual(['run.mat', 'run.mat']);

  await app.set('array', 'Circular');
  expect(await page.locator('#status').innerText()).toBe('Array: fill in Elements and Radius (m).');
  expect(await page.locator('.outdated').count()).toBe(1);
});
