import { expect, it } from 'vitest';
import { encodeSounding } from '../../src/io/results/write.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { folderWith, likelihoodOf, useApp } from './support.js';

const openApp = useApp();

const { timesS: _, ...untimed } = simulate({
  positionsM: circularArray(8, 0.006),
  frequenciesHz: linspace(28e9, 28.5e9, 16),
  ...{ snapshots: 6, timesS: linspace(0, 0.005, 6), noisePower: 1e-3 },
  paths: [{ azimuthDeg: 50, elevationDeg: 30, distanceM: null, delayNs: 9, dopplerHz: -170, gain: { re: 1, im: 0 } }],
});
const folder = folderWith({ 'walk.npz': await encodeSounding('npz', untimed) });

it("asks for the snapshots' times, and then shows the Doppler shifts", async () => {
  const app = await openApp();
  await app.drop(folder, ['walk.npz']);
  expect(await app.alert.innerText()).toMatch(/--snapshot-interval/);
  await app.set('snapshotInterval', '1ms');
  expect(await app.page.locator('#view-sounding').innerText()).toMatch(/6 snapshots, 1 ms apart/);
  await app.run();
  await likelihoodOf(app.page, 1).waitFor();
  expect(await app.page.locator('.overview').innerText()).toMatch(/Doppler \(Hz\).*−1(69|70)\.\d/s);
  expect(await app.copiedCommand()).toMatch(/--snapshot-interval 1ms/);
});
