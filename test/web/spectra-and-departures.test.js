// Spectra, edges and a transmitting array alone, as the app shows them.
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { encodeResult, encodeSounding } from '../../src/io/results/write.ts';
import { shapedResult } from '../support/shaped-paths.js';
import { folderWith, likelihoodOf, sounding, TRUTH, useApp } from './support.js';

const openApp = useApp();
const shaped = shapedResult();
const downlink = { ...sounding, positionsM: new Float64Array(3), txPositionsM: sounding.positionsM };
const folder = folderWith({
  'downlink.npz': await encodeSounding('npz', downlink),
  'shaped.json': await encodeResult('json', shaped.estimate),
  'shaped.npz': await encodeSounding('npz', shaped.sounding),
});

it('shows the departures of a transmitting array alone, and the spectra and edges of a result', async () => {
  const app = await openApp();
  const { page } = app;
  await app.drop(folder, ['downlink.npz']);
  await page.getByText("The elements are the transmitter's.").waitFor();
  await app.run();
  const [first] = (await app.result()).paths;
  expect([first.azimuthDeg, Math.round(first.departure.azimuthDeg)]).toEqual([null, Math.round(TRUTH[0].azimuthDeg)]);
  expect(await page.locator('.overview thead').innerText()).toMatch(/^Path\s+Departure azimuth/);

  await app.dragIn(['shaped.json', 'shaped.npz'].map((name) => join(folder, name)));
  await page.locator('[aria-label="Spectra and edges"] tr[data-path="2"]').click();
  await likelihoodOf(page, 3).waitFor();
  expect(await page.locator('#spectra .selected').count()).toBe(2);
});
