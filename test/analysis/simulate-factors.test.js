import { describe, expect, test } from 'vitest';
import { readPathList } from '../../src/io/inputs/path-list.ts';
import { sceneFrom, truthJson } from '../../src/io/inputs/scene-flags.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { wallFactor } from '../../src/simulate/wall.ts';
import { expectClose, file, range, refusal } from '../io/support.js';

const LIGHT = 299792458;
const LINE = { array: 'ula:9,0.05,y', freq: '8GHz:12GHz', points: '5', amplitudeLaw: 'flat' };
const F = [8e9, 9e9, 10e9, 11e9, 12e9];
const PATH = { azimuthDeg: 0, distanceM: 4, delayNs: 0, powerDb: 0 };

const listOf = (content) =>
  readPathList(file('paths', typeof content === 'string' ? content : JSON.stringify(content)));
const sceneOf = async (content, flags = LINE) => (await sceneFrom(listOf(content), flags)).scene;
const sizeOf = ({ re, im }) => Math.hypot(re, im);
const sampleOf = ({ samples }, m, k) => ({
  re: samples[2 * (m * F.length + k)],
  im: samples[2 * (m * F.length + k) + 1],
});
const turnsOf = ({ re, im }) => Math.atan2(im, re) / (2 * Math.PI);
const offTurns = (turns) => turns - Math.round(turns);

describe('a wall', () => {
  const glass = (thicknessM, more) => ({ layers: [{ thicknessM, permittivity: 4 }], ...more });
  const quarterM = LIGHT / 10e9 / 2 / 4;

  test('reflects most at a quarter wave, and nothing at a half', () => {
    expectClose(Object.values(wallFactor(glass(quarterM), 10e9)), [-0.6, 0]);
    expect(sizeOf(wallFactor(glass(2 * quarterM), 10e9))).toBeLessThan(1e-12);
    // Through half a wave of glass, the wave is a quarter of a turn behind that through air.
    expectClose(Object.values(wallFactor(glass(2 * quarterM, { through: true }), 10e9)), [0, -1]);
  });

  test("reflects no parallel wave at Brewster's angle", () => {
    const incidenceDeg = (Math.atan(2) * 180) / Math.PI;
    expect(sizeOf(wallFactor(glass(0.003, { incidenceDeg, polarisation: 'tm' }), 10e9))).toBeLessThan(1e-12);
    expect(sizeOf(wallFactor(glass(0.003, { incidenceDeg }), 10e9))).toBeGreaterThan(0.5);
  });

  test('keeps the power unless it conducts', () => {
    const kept = (conductivity) => {
      const board = { thicknessM: 0.0125, permittivity: 2.9, conductivity };
      const wall = { layers: [board, { thicknessM: 0.075, permittivity: 1 }, board], incidenceDeg: 35 };
      return sizeOf(wallFactor(wall, 9e9)) ** 2 + sizeOf(wallFactor({ ...wall, through: true }, 9e9)) ** 2;
    };
    expect(kept(0)).toBeCloseTo(1, 12);
    expect(kept(0.05)).toBeLessThan(0.8);
  });

  test("multiplies its path, whose truth has the spectrum's rms in its gain", async () => {
    const scene = await sceneOf([{ ...PATH, wall: glass(quarterM) }]);
    const sizes = F.map((hertz) => sizeOf(wallFactor(glass(quarterM), hertz)));
    expectClose(
      range(5).map((k) => sizeOf(sampleOf(simulate(scene), 4, k))),
      sizes,
    );
    expect(sizeOf(scene.paths[0].gain)).toBeCloseTo(Math.hypot(...sizes) / Math.sqrt(5), 12);
  });
});

test('an exponent makes a power law whose rms is the gain', async () => {
  const sounding = simulate(await sceneOf('azimuthDeg,delayNs,powerDb,spectrumExponent\n0,0,0,-1'));
  const rms = Math.hypot(...F.map((hertz) => 1 / hertz)) / Math.sqrt(5);
  expectClose(
    range(5).map((k) => sampleOf(sounding, 0, k).re),
    F.map((hertz) => 1 / hertz / rms),
  );
});

test('a line sees the first radius across an edge, and the second along it', async () => {
  const table = (axis) => `azimuthDeg,distanceM,delayNs,powerDb,radius2M,edgeAxisY\n0,1,0,0,3,${axis}`;
  for (const [axis, radiusM] of [
    ['', 1],
    ['2', 3],
  ]) {
    const extraM = Math.hypot(radiusM, 0.2) - radiusM;
    const sample = sampleOf(simulate(await sceneOf(table(axis))), 8, 2);
    expect(offTurns(turnsOf(sample) + (extraM * 10e9) / LIGHT)).toBeCloseTo(0, 9);
  }
});

test('a knife edge halves the field on its shadow line, and the open side has the fringes', async () => {
  const table = (more) =>
    `azimuthDeg,distanceM,delayNs,powerDb,knifeDistanceM,knifeClearanceM,knifeRollDeg\n0,4,0,0,1,${more}`;
  const scene = await sceneOf(table('0,'));
  expect(sizeOf(sampleOf(simulate(scene), 4, 2))).toBeCloseTo(0.5, 9);
  const perM = 0.75 * Math.sqrt((8 / 3) * (10e9 / LIGHT));
  expectClose(
    scene.paths[0].clearance,
    range(9).map((m) => 0.05 * (m - 4) * perM),
  );
  // ITU-R P.526 gives a loss of 13.9 dB at v = 1.
  const level = simulate(await sceneOf(table(`${-0.75 / perM},90`)));
  expect(20 * Math.log10(sizeOf(sampleOf(level, 4, 2)))).toBeCloseTo(-13.9, 1);
});

test('a monostatic array doubles the extra way', async () => {
  const sample = sampleOf(simulate(await sceneOf([PATH], { ...LINE, monostatic: true })), 8, 2);
  const distanceM = Math.hypot(4, 0.2);
  expect(offTurns(turnsOf(sample) + (2 * (distanceM - 4) * 10e9) / LIGHT)).toBeCloseTo(0, 9);
  expect(sizeOf(sample)).toBeCloseTo((4 / distanceM) ** 2, 12);
});

test("paths with no arrival make the receiver one antenna, and the transmitter's array sees them", async () => {
  const { array, ...band } = LINE;
  const sent = simulate(
    await sceneOf('txAzimuthDeg,txDistanceM,delayNs,powerDb\n25,3,1,0', { ...band, txArray: array }),
  );
  expect(sent.positionsM).toHaveLength(3);
  expectClose(sent.samples, simulate(await sceneOf('azimuthDeg,distanceM,delayNs,powerDb\n25,3,1,0')).samples);
});

test('a scan at the transmitter hears a path best where it points, and needs its departure', async () => {
  const flags = { ...LINE, array: 'point', txPattern: 'horn:20', txFacing: '0:10:40', txTilt: '0,10' };
  const sounding = simulate(await sceneOf([{ ...PATH, txAzimuthDeg: 20 }], flags));
  const powers = range(10).map((n) => sizeOf(sampleOf(sounding, n, 2)) ** 2);
  expectClose(
    [1, 2, 3, 7].map((n) => powers[n]),
    [0.5, 1, 0.5, 0.5],
  );
  await refusal(sceneOf([PATH], flags), /needs a departure/);
});

test('a truth file repeats its sounding', async () => {
  const paths = [
    { ...PATH, wall: { layers: [{ thicknessM: 0.004, permittivity: 6.3, conductivity: 0.1 }] }, spectrumExponent: 1 },
    { ...PATH, radiiM: [4, null], spectrum: F.map((_, k) => ({ re: k, im: 1 })) },
    { ...PATH, knifeEdge: { distanceM: 2, clearanceM: -0.1 }, spectrumExponent: -0.5 },
  ];
  const scene = await sceneOf(paths, { ...LINE, monostatic: true });
  expect(simulate(await sceneOf(truthJson(scene))).samples).toEqual(simulate(scene).samples);
});

test.each([
  [{ spectrum: [{ re: 1, im: 0 }] }, /spectrum of 1 factors, but the band has 5/],
  [{ spectrum: F.map(() => ({ re: 0, im: 0 })) }, /not all zero/],
  [{ radiiM: [2, 5] }, /first of them as its distanceM/],
  [{ radiiM: [4, 3] }, /not below the first/],
  [{ radiiM: [4, 6], edgeAxis: [1, 0, 0] }, /across its direction/],
  [{ clearance: [0, 1] }, /for each of the 9 elements/],
  [{ knifeEdge: { distanceM: 5 } }, /between the array and the source/],
  [{ wall: { layers: [{ thicknessM: 0.01, permittivity: 0 }] } }, /permittivity of 1 or more/],
  [{ wall: { layers: [{ thickness: 0.01, permittivity: 2 }] } }, /each with a thicknessM/],
  [{ azimuthDeg: null, txAzimuthDeg: 0 }, /needs an azimuthDeg/],
])('a path with %j is refused', (more, message) => refusal(sceneOf([{ ...PATH, ...more }]), message));
