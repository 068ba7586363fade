import { expect, it } from 'vitest';
import { encodeSounding } from '../../src/io/results/write.ts';
import { smallLink } from '../support/small-link.js';
import { folderWith, likelihoodOf, useApp } from './support.js';

const openApp = useApp();
const txAntenna = { pattern: { kind: 'dipole' } };
const folder = folderWith({ 'link.npz': await encodeSounding('npz', smallLink({ txAntenna })) });

it('estimates both ends and both polarisations, and has a likelihood for one port', async () => {
  const app = await openApp();
  const { page } = app;
  await app.drop(folder, ['link.npz']);
  expect(await page.getByRole('img', { name: 'The transmitter from above' }).isVisible()).toBe(true);
  await app.set('txPattern', 'dipole');
  await app.run();
  const { paths, settings } = await app.result();
  expect(settings.txAntenna).toMatchObject(txAntenna);
  expect(paths.map(({ departure, xprDb }) => [departure.azimuthDeg, xprDb].map(Math.round))).toEqual([
    [-40, 20],
    [80, 8],
  ]);
  expect(await page.locator('.overview thead').innerText()).toMatch(/Departure azimuth.*XPR/s);
  expect(await page.locator('#departures, #polarisation').count()).toBe(2);
  expect(await page.getByText('The likelihood maps need one transmitting port').isVisible()).toBe(true);
  for (const width of [1200, 1366]) {
    await page.setViewportSize({ width, height: 768 });
    const cutOff = () => page.$eval('.overview .np-table', (table) => table.scrollWidth - table.clientWidth);
    await expect.poll(cutOff, { timeout: 60_000 }).toBe(0);
  }

  for (const label of ['Report', 'CSV', 'MATLAB', 'NumPy', 'Sionna', 'nrCDLChannel', 'Sounding']) {
    expect((await app.download(label)).bytes.length, label).toBeGreaterThan(500);
  }

  await app.set('txPattern', '');
  await app.set('txPort', '1');
  await app.set('polarisation', '45');
  await app.run();
  await likelihoodOf(page, 1).waitFor();
});
