// Waves from edges, and shadows with fringes.
import { expect, test } from 'vitest';
import { circularArray, linearArray, linspace, rectangularArray, residualOf, synthesize } from '../../../src/index.ts';
import { seededRandom } from '../../../src/math/random.ts';
import { acrossPath, edgeChannel, knifeEdgeChannel } from '../../support/diffraction.js';
import { range } from '../../support/oracle.js';
import { pathAt, soundingOf } from '../../support/scenes.js';
import { run } from '../rigs.js';
import { rms } from '../support.js';
import { byDelay, noisy } from './support.js';

const frequenciesHz = linspace(27e9, 29e9, 32);
const panelOf = (side) => ({ positionsM: rectangularArray([side, side], 0.005), frequenciesHz });
const other = pathAt(-30, 10, 1, 11, 12);

test.each([
  ['a small panel', panelOf(12), pathAt(20, -10, 0.4, 4, 20)],
  ['a panel over which it departs from a sphere by a turn', panelOf(32), pathAt(20, -10, 0.3, 4, 10)],
  ['a ring', { positionsM: circularArray(96, 0.07), frequenciesHz }, pathAt(20, 50, 0.5, 4, 20)],
])("an edge's wave on %s is one path with two radii, and a sphere keeps one", async (_, sampling, path) => {
  const axis = acrossPath(path, 60);
  const result = await run(noisy(sampling, [edgeChannel(sampling, path, 1, axis), synthesize([other], sampling)]));
  const [edge, sphere, ...others] = byDelay(result);
  expect([others, sphere.radiiM, result.selfCalibration]).toEqual([[], null, null]);
  for (const [i, radiusM] of [path.distanceM, path.distanceM + 1].entries()) {
    expect(Math.abs(edge.radiiM[i] - radiusM)).toBeLessThan(4 * edge.std.radiiM[i]);
    expect(edge.std.radiiM[i]).toBeLessThan(0.2 * radiusM);
  }
  expect(Math.abs(axis.reduce((dot, x, i) => dot + x * edge.edgeAxis[i], 0))).toBeGreaterThan(0.999);
});

test('the spreads of both radii are their deviations', async () => {
  const [sampling, path] = [panelOf(8), pathAt(20, -10, 0.15, 4, 22)];
  const channel = edgeChannel(sampling, path, 0.25, acrossPath(path, 30));
  const paths = [];
  for (const seed of range(60)) paths.push((await run(noisy(sampling, [channel], seed))).paths[0]);
  for (const [i, wanted] of [0.15, 0.4].entries()) {
    const ratio = rms(paths.map(({ radiiM }) => radiiM[i] - wanted)) / rms(paths.map(({ std }) => std.radiiM[i]));
    expect(Math.abs(ratio - 1)).toBeLessThan(0.28); // three deviations of an rms over 60 runs
  }
});

test('an edge is found at the transmitter of a link', async () => {
  const link = { ...panelOf(8), txPositionsM: rectangularArray([6, 6], 0.005) };
  const leaving = { azimuthDeg: -15, elevationDeg: 5, distanceM: 0.12 };
  const departure = { ...leaving, radiiM: [0.12, 0.5], edgeAxis: acrossPath(leaving, 80) };
  const { paths } = await run(soundingOf(link, [{ ...pathAt(20, 0, 1, 4, 10), departure }]));
  expect(paths).toMatchObject([
    { radiiM: null, departure: { radiiM: [expect.closeTo(0.12, 2), expect.closeTo(0.5, 1)] } },
  ]);
});

test.each([
  ['a line', { positionsM: linearArray(120, 0.005), frequenciesHz }, pathAt(10, 0, 4, 4, 20), 0],
  [
    'a line, from the other side',
    { positionsM: linearArray(120, 0.005), frequenciesHz },
    pathAt(-25, 0, 2, 4, 20),
    180,
  ],
  ['a panel, at a slant', panelOf(32), pathAt(10, 5, 3, 4, 15), 30],
  ['a ring', { positionsM: circularArray(200, 0.16), frequenciesHz }, pathAt(40, 20, 3, 4, 15), 0],
])('a shadow with its fringes on %s is one path', async (_, sampling, path, angleDeg) => {
  const shadowed = knifeEdgeChannel(sampling, path, { distanceM: 0.7, offsetM: -0.02, angleDeg });
  const sounding = noisy(sampling, [
    shadowed,
    synthesize([{ ...other, elevationDeg: angleDeg === 30 ? 10 : 0 }], sampling),
  ]);
  const result = await run(sounding);
  expect(byDelay(result).map(({ clearance }) => clearance !== undefined)).toEqual([true, false]);
  const [{ azimuthDeg, std }] = byDelay(result);
  expect(Math.abs(azimuthDeg - path.azimuthDeg)).toBeLessThan(4 * std.azimuthDeg);
  expect(2 * rms(residualOf(sounding, result.paths)) ** 2).toBeLessThan(1.05);
});

test('random shadows, with less than one fringe or with dozens, are nearly always one path', async () => {
  const random = seededRandom(1);
  const between = (low, high) => low + (high - low) * random();
  const counts = [];
  for (const seed of range(8)) {
    const isPanel = seed % 4 === 0;
    const sampling = isPanel ? panelOf(20) : { positionsM: linearArray(200, 0.005), frequenciesHz };
    const path = pathAt(between(-30, 30), 0, between(2, 6), 4, between(20, 35));
    const screen = {
      distanceM: between(0.1, 0.4) * (isPanel ? 1 : path.distanceM),
      offsetM: between(-0.1, 0.1) * (isPanel ? 0.1 : 1),
      angleDeg: isPanel ? between(0, 360) : 180 * (seed % 2),
    };
    counts.push((await run(noisy(sampling, [knifeEdgeChannel(sampling, path, screen)], seed))).paths.length);
  }
  expect(counts.filter((count) => count === 1).length).toBeGreaterThanOrEqual(7);
});
