// The commands of docs/simulators.md, on files laid out as its scripts write them.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeArrays } from '../../src/io/formats/save.ts';
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { scratchFolder } from '../support/cli.js';
import { paste } from '../support/shell.js';
import { channelOf, mirrored } from '../support/two-ends.js';
import { blocksOf } from './support.js';

const [C, FC] = [299792458, 28e9];
const range = (count) => Array.from({ length: count }, (_, i) => i);
/** An 8 x 8 panel in the y-z plane, and a source 2 m from it at an azimuth of 36.87 degrees. */
const positions = range(64).map((m) => [0, 0.005 * ((m >> 3) - 3.5), 0.005 * (3.5 - (m & 7))]);
const SOURCE = [1.6, 1.2, 0];
const offsets = range(41).map((k) => -0.5e9 + 25e6 * k);

/** Both tools give each element a baseband coefficient and a delay, and sum a exp(-j 2 pi offset tau). */
const values = Float64Array.from(
  positions.flatMap((r) => {
    const tau = Math.hypot(...SOURCE.map((x, i) => x - r[i])) / C;
    const phases = offsets.map((offset) => -2 * Math.PI * FC * tau - 2 * Math.PI * offset * tau);
    return phases.flatMap((phase) => [1e-4 * Math.cos(phase), 1e-4 * Math.sin(phase)]);
  }),
);
addNoise(values, 1e-10, seededRandom(1));

test.each([
  ['sionna', 'npz', [41]],
  ['quadriga', 'mat', [1, 41]],
])('the command for %s finds the simulated path, and no other within 30 dB', async (tool, format, shapeOfF) => {
  const folder = scratchFolder();
  const arrays = {
    Y: { shape: [64, 41], values, complex: true },
    f: { shape: shapeOfF, values: Float64Array.from(offsets, (offset) => FC + offset) },
    positions: { shape: [64, 3], values: Float64Array.from(positions.flat()) },
  };
  writeFileSync(join(folder, `${tool}.${format}`), encodeArrays(format, arrays));
  await paste(
    blocksOf('docs/simulators.md', 'sh').find((block) => block.includes(tool)),
    folder,
  );
  const { paths } = JSON.parse(readFileSync(join(folder, `${tool}-paths.json`)));
  const near = (value) => expect.closeTo(value, 0);
  expect(paths.filter(({ powerDb }) => powerDb > -110)).toMatchObject([
    { azimuthDeg: near(36.87), delayNs: near(2e9 / C), powerDb: near(-80) },
  ]);
});

test('the command for both ends finds the departure and the matrix, with the ports in the order of Sionna', async () => {
  const twice = (places) => Float64Array.from([...places, ...places].flat());
  const slants = (count) => Float64Array.from(range(2 * count), (port) => (port < count ? 0 : 90));
  // The transmitter lies to the receiver's +x, and its level array sees the receiver at an elevation of 14 degrees.
  const [rx, tx] = [
    positions.filter((_, m) => m % 8 < 4 && m < 32),
    range(6).map((n) => [0.005 * (n % 3), 0.005 * (n > 2), 0]),
  ];
  const middle = (places) => range(3).map((i) => places.reduce((sum, place) => sum + place[i], 0) / places.length);
  const sending = tx.map((place) => place.map((x, i) => x - middle(tx)[i] + middle(rx)[i] + [1.6, 1.2, -0.5][i]));
  const link = {
    positionsM: twice(rx),
    txPositionsM: twice(sending),
    slantDeg: slants(rx.length),
    txSlantDeg: slants(tx.length),
    frequenciesHz: Float64Array.from(offsets, (offset) => FC + offset),
  };
  const polarisation = [1, 0.1, 0, -1].map((re) => ({ re: 1e-4 * re, im: 0 }));
  const ray = {
    ...mirrored([], middle(rx), middle(sending)),
    polarisation: [polarisation.slice(0, 2), polarisation.slice(2)],
  };
  const samples = channelOf([ray], link, false);
  addNoise(samples, 1e-11, seededRandom(2));
  const folder = scratchFolder();
  const vector = (list) => ({ shape: [list.length], values: list });
  const arrays = {
    Y: { shape: [32, 12, 41], values: samples, complex: true },
    f: vector(link.frequenciesHz),
    positions: { shape: [32, 3], values: link.positionsM },
    txPositions: { shape: [12, 3], values: twice(tx) },
    slantDeg: vector(link.slantDeg),
    txSlantDeg: vector(link.txSlantDeg),
  };
  writeFileSync(join(folder, 'link.npz'), encodeArrays('npz', arrays));
  await paste(
    blocksOf('docs/simulators.md', 'sh').find((block) => block.includes('link.npz')),
    folder,
  );
  const [path] = JSON.parse(readFileSync(join(folder, 'link-paths.json'))).paths;
  const near = (value) => expect.closeTo(value, 0);
  expect(path.departure).toMatchObject({ azimuthDeg: near(-143.13), elevationDeg: near(14.04) });
  const sizes = path.polarisation.flat().map(({ re, im }) => Math.round(1e5 * Math.hypot(re, im)));
  expect(sizes).toEqual([10, 1, 0, 10]);
});
