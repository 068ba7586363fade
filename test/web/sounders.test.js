import { expect, it } from 'vitest';
import { encodeArrays, vector } from '../../src/io/formats/save.ts';
import { linspace } from '../../src/math/numbers.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { ELEMENTS, folderWith, matFile, useApp } from './support.js';

const openApp = useApp();

const [facingDeg, frequenciesHz] = [[...linspace(0, 345, 24)], linspace(28e9, 30e9, 32)];
const { samples } = simulate({
  positionsM: Float64Array.from(
    facingDeg.flatMap((deg) => [Math.cos, Math.sin, () => 0].map((f) => 0.02 * f((deg * Math.PI) / 180))),
  ),
  frequenciesHz,
  antenna: { pattern: { kind: 'horn', beamwidthDeg: 40 }, facingDeg },
  paths: [{ azimuthDeg: 50, elevationDeg: 0, distanceM: null, delayNs: 5, gain: { re: 1, im: 0 } }],
  noisePower: 1e-3,
});
const sweep = (m) =>
  `# Hz S RI R 50\n${Array.from(frequenciesHz, (hertz, k) => `${hertz} 0 0 ${samples[64 * m + 2 * k]} ${samples[64 * m + 2 * k + 1]} 0 0 0 0\n`).join('')}`;
const field = { shape: [ELEMENTS, 1, 1, 36], values: new Float64Array(2 * ELEMENTS * 36).fill(1), complex: true };
const folder = folderWith({
  ...Object.fromEntries(facingDeg.map((deg, m) => [`scan/az${deg}.s2p`, sweep(m)])),
  'run.mat': matFile(),
  'manifold.npz': encodeArrays('npz', { Etheta: field, Ephi: field, azimuthDeg: vector(linspace(0, 350, 36)) }),
});

it('takes a folder with a file for each direction, given the horn', async () => {
  const app = await openApp();
  await app.drop(folder, ['scan']);
  expect(await app.alert.innerText()).toMatch(/directional scan needs --pattern/);
  await app.set('pattern', 'horn:40');
  await app.set('scanRadius', '20mm');
  expect(await app.page.locator('#view-sounding').innerText()).toMatch(/24 azimuths from 0 to 345/);
  await app.set('elevation', '0:0');
  await app.run();
  const { paths } = await app.result();
  expect(paths.map(({ azimuthDeg }) => Math.round(azimuthDeg))).toEqual([50]);
  expect(await app.copiedCommand()).toMatch(/--pattern horn:40 --scan-radius 20mm/);
});

it('offers a manifold that is dropped with its sounding as the pattern, and has a switch for a monostatic array', async () => {
  const app = await openApp();
  await app.drop(folder, ['run.mat', 'manifold.npz']);
  await app.thenRead(() => app.button('--pattern manifold.npz').click());
  const view = app.page.locator('#view-sounding');
  expect(await view.innerText()).toMatch(/both polarisations of 64 ports.*Resolution\s+5\.9°/s);
  await app.set('monostatic', true);
  expect(await view.innerText()).toMatch(/Resolution\s+3°/);
});
