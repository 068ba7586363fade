// A sounder's faults in the app: showing a result's, and applying them to another sounding.
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { encodeResult, encodeSounding } from '../../src/io/results/write.ts';
import { faults, findings, result, sounding } from '../support/imperfect.js';
import { folderWith, likelihoodOf, useApp } from './support.js';

const openApp = useApp();
const folder = folderWith({
  'run.npz': await encodeSounding('npz', sounding),
  'first.npz': await encodeResult('npz', result),
  'scale.json': '{ "scale": 1.001 }',
  'lab.setup': 'faults = first.npz\npaths = 2\nself-calibration = off',
});

it("shows a result's findings, faults and visibility", async () => {
  const { page, dragIn } = await openApp();
  await dragIn(['first.npz', 'run.npz'].map((name) => join(folder, name)));
  await likelihoodOf(page, 1).waitFor();
  expect(await page.locator('.np-findings li').allInnerTexts()).toEqual(findings);
  expect(await page.locator('#faults svg[role=img], #visibility svg[role=img]').count()).toBe(10);
});

it('takes the faults that a set-up file names, and those of a file that is dropped by itself', async () => {
  const app = await openApp();
  await app.drop(folder, ['lab.setup', 'first.npz', 'run.npz']);
  await app.run();
  expect((await app.result()).settings.faults).toEqual(faults);

  await app.drop(folder, ['scale.json']);
  await app.run();
  expect((await app.result()).settings.faults).toEqual({ scale: 1.001 });
  expect(await app.copiedCommand()).toContain('--faults scale.json');
});
