// A cluster has a few dozen independent delays here, so its fading leaves errors of about a tenth in power and in decay.
import { describe, expect, test } from 'vitest';
import { openCpu } from '../../../src/compute/cpu/backend.ts';
import { estimate } from '../../../src/estimate/estimate.ts';
import { diffuseOf } from '../../../src/estimate/noise/diffuse.ts';
import { noiseFloor, powerProfile } from '../../../src/estimate/noise/profile.ts';
import { completeSettings } from '../../../src/estimate/settings.ts';
import { makeSetup } from '../../../src/estimate/space/setup-for.ts';
import { linspace } from '../../../src/math/numbers.ts';
import { addNoise, seededRandom } from '../../../src/math/random.ts';
import { circularArray, linearArray, rectangularArray } from '../../../src/model/array/presets.ts';
import { matchedTransform } from '../../../src/model/band/delay-transform.ts';
import { NO_DIRECTION } from '../../../src/model/diffuse-cluster.ts';
import { simulate } from '../../../src/simulate/simulate.ts';
import { cpu, gpus, useBackend } from '../../support/backends.js';
import { range } from '../../support/oracle.js';
import { fitOf } from '../support.js';
import { raysOf, soundingOfRays, spreadsOfRays } from './rays.js';

/** A resolution cell is 0.5 ns, and delays repeat after 80 ns. */
const frequenciesHz = linspace(28e9, 30e9, 161);
const PANEL = { positionsM: rectangularArray([8, 8], 0.005, 'yz'), frequenciesHz };
const RING = { positionsM: circularArray(48, 0.035), frequenciesHz };
const LINE = { positionsM: linearArray(24, 0.005, 'y'), frequenciesHz };

const EARLY = { power: 2, onsetNs: 8, decayNs: 7, arrival: [30, 15, 10, 6] };
const LATE = { power: 1, onsetNs: 20, decayNs: 6, arrival: [-25, -10, 7, 9] };

/** The diffuse part of a sounding from which no path is taken. */
async function diffuseIn(sounding, settings = {}, backend = openCpu()) {
  const setup = makeSetup(sounding, completeSettings(settings));
  const fit = fitOf({ setup }, sounding, backend);
  const { band } = setup.sounder;
  const profile = powerProfile(setup, band, await fit.profiles(matchedTransform(band, setup.domain.window, 1.25)));
  const diffuse = await diffuseOf(fit, profile, noiseFloor(profile));
  fit.release();
  return diffuse;
}

const expectWithin = (value, truth, error) => expect(Math.abs(value - truth)).toBeLessThan(error);

function expectPatch(patch, [azimuth, elevation, across, up], errorDeg = 2.5) {
  expectWithin(patch.azimuthDeg, azimuth, errorDeg);
  expectWithin(patch.azimuthSpreadDeg, across, errorDeg);
  if (elevation === undefined) return;
  expectWithin(patch.elevationDeg, elevation, errorDeg);
  expectWithin(patch.elevationSpreadDeg, up, errorDeg);
}

function expectDelays(cluster, { power, onsetNs, decayNs }) {
  expectWithin(cluster.powerDb, 10 * Math.log10(power), 1);
  expectWithin(cluster.onsetNs, onsetNs, 0.1 * decayNs);
  expectWithin(cluster.decayNs, decayNs, 0.2 * decayNs);
}

const twoPatches = soundingOfRays(PANEL, [...raysOf(EARLY, 1), ...raysOf(LATE, 2)]);

describe.each([cpu, ...gpus().slice(0, 1)])('on $name', (each) => {
  const using = useBackend(each);

  test('two patches that overlap in delay are two clusters, which share the diffuse power', async () => {
    const { clusters, fraction } = await diffuseIn(twoPatches, {}, using.backend);
    expect(clusters).toHaveLength(2);
    for (const [i, truth] of [EARLY, LATE].entries()) {
      expectPatch(clusters[i], truth.arrival);
      expectDelays(clusters[i], truth);
    }
    expect(clusters[0].fraction + clusters[1].fraction).toBeCloseTo(fraction, 12);
  });
});

test('a search that is confined does not confine the clusters', async () => {
  const { clusters } = await diffuseIn(twoPatches, { azimuthDeg: [-5, 5], delayNs: [25, 40] });
  expectPatch(clusters[0], EARLY.arrival);
  expectDelays(clusters[0], EARLY);
});

test('a line has no elevation, and an onset at 0 does not wrap round', async () => {
  const truth = { ...EARLY, onsetNs: -0.5, arrival: [-40, 0, 8, 0] };
  const { clusters } = await diffuseIn(soundingOfRays(LINE, raysOf(truth, 3)));
  expect(clusters).toMatchObject([{ elevationDeg: null, elevationSpreadDeg: null }]);
  expectPatch(clusters[0], [-40, undefined, 8]);
  expectDelays(clusters[0], truth);
});

test("a flat array gives a cluster from behind on its own side, and takes the antennas' gain out", async () => {
  const truth = { ...EARLY, arrival: [170, -40, 12, 5] };
  const field = (_, [x, y, z]) => Math.cos((Math.PI / 2) * z) / Math.hypot(x, y);
  const sounding = soundingOfRays(RING, raysOf(truth, 4), { field });
  const { clusters } = await diffuseIn(sounding, { antenna: { pattern: { kind: 'dipole' } } });
  expect(clusters).toHaveLength(1);
  expectPatch(clusters[0], [170, 40, 12, 5], 3);
  expectDelays(clusters[0], truth);
});

test('the arms of an L each measure their own angle', async () => {
  const arms = [...linearArray(24, 0.005, 'y')].map((x, i) => x + [0, 0.03, -0.03][i % 3]);
  const positionsM = Float64Array.from([...arms, ...arms.map((_, i) => arms[i + [0, 1, -1][i % 3]])]);
  const { clusters } = await diffuseIn(soundingOfRays({ positionsM, frequenciesHz }, raysOf(EARLY, 5)));
  expect(clusters).toHaveLength(1);
  expectPatch(clusters[0], EARLY.arrival);
});

test('a band of an octave and a half, in sound', async () => {
  const sampling = { positionsM: linearArray(16, 0.04, 'y'), frequenciesHz: linspace(1500, 4200, 161) };
  const truth = { power: 1, onsetNs: 6e6, decayNs: 6e6, arrival: [35, 0, 10, 0] };
  const { clusters } = await diffuseIn(soundingOfRays(sampling, raysOf(truth, 6), { c: 343 }), { waveSpeed: 343 });
  expectPatch(clusters[0], [35, undefined, 10]);
  expectDelays(clusters[0], truth);
});

test.each([
  ['receiver', 10, 6],
  ['transmitter', 6, 10],
])('with more ports at the %s, each arrival keeps its own departure', async (_, receiving, sending) => {
  const [positionsM, txPositionsM] = [receiving, sending].map((count) => linearArray(count, 0.005, 'y'));
  const truths = [
    { ...EARLY, arrival: [30, 0, 10, 0], departure: [-20, 0, 7, 0] },
    { ...LATE, arrival: [-25, 0, 7, 0], departure: [35, 0, 12, 0] },
  ];
  const rays = truths.flatMap((truth, i) => raysOf(truth, 7 + i));
  const { clusters } = await diffuseIn(soundingOfRays({ positionsM, txPositionsM, frequenciesHz }, rays));
  // The last few rays of a tail stand apart, and may be a faint cluster of their own.
  expect(clusters.filter(({ fraction }) => fraction > 0.01)).toHaveLength(2);
  for (const [i, { arrival, departure }] of truths.entries()) {
    expectPatch(clusters[i], arrival.with(1, undefined));
    expectPatch(clusters[i].departure, departure.with(1, undefined));
  }
});

test('power that is independent at each element has no direction', async () => {
  const paths = [{ azimuthDeg: 0, elevationDeg: 0, distanceM: null, delayNs: 3, gain: { re: 1, im: 0 } }];
  const sounding = simulate({ ...RING, paths, diffuse: { fraction: 0.5, onsetNs: 8, decayNs: 7 }, noisePower: 0.01 });
  const { diffuse } = await estimate(sounding, { backend: 'cpu', maxPaths: 1 });
  expect(diffuse.clusters).toMatchObject([{ azimuthDeg: null, elevationDeg: null, azimuthSpreadDeg: null }]);
  expectDelays(diffuse.clusters[0], { power: 1, onsetNs: 8, decayNs: 7 });
});

test('a tail with only two scatterers in a resolution cell, at the same delays for all elements, is mostly one cluster', async () => {
  const counts = [];
  for (const seed of range(8)) {
    const random = seededRandom(seed + 1);
    const rays = range(200).map(() => 8 + 50 * random());
    const rows = range(48).map((m) => {
      const own = rays.map((delayNs) => ({
        ...{ power: -Math.log(1 - random()) * Math.exp((8 - delayNs) / 7), turns: random(), delayNs },
        ...{ arrival: [0, 0], departure: [0, 0] },
      }));
      return soundingOfRays({ positionsM: RING.positionsM.subarray(3 * m, 3 * m + 3), frequenciesHz }, own, {
        noisePower: 0,
      }).samples;
    });
    const samples = Float64Array.from(rows.flatMap((row) => [...row]));
    addNoise(samples, 0.5, random);
    counts.push((await diffuseIn({ ...RING, samples })).clusters.length);
  }
  expect(counts.filter((count) => count === 1).length).toBeGreaterThanOrEqual(6);
});

test('a tail that the beams miss, at the far end of a long line, still has its delays', async () => {
  const sampling = { positionsM: linearArray(1024, 0.005, 'y'), frequenciesHz: linspace(28e9, 30e9, 65) };
  const sounding = simulate({ ...sampling, paths: [], noisePower: 1 });
  const tail = { ...NO_DIRECTION, powerDb: 20, onsetNs: 8, decayNs: 3 };
  const end = { ...sampling, positionsM: linearArray(8, 0.005, 'y'), paths: [], diffuseClusters: [tail] };
  sounding.samples.set(simulate({ ...end, noisePower: 1 }).samples);
  const { clusters } = await diffuseIn(sounding);
  expect(clusters).toMatchObject([NO_DIRECTION]);
  expectWithin(clusters[0].onsetNs + clusters[0].decayNs, 11, 2);
});

test("one wave that is left unfitted has no spread, whatever its beam's and its pulse's sidelobes", async () => {
  const ray = { power: 0.2, turns: 0, delayNs: 20.2, arrival: [21, -13], departure: [0, 0] };
  const { clusters } = await diffuseIn(soundingOfRays(PANEL, [ray]));
  expectPatch(clusters[0], [21, -13, 0, 0], 1.5);
  expectWithin(clusters[0].powerDb, -7, 0.3);
  expectWithin(clusters[0].onsetNs + clusters[0].decayNs, 20.2, 0.25);
  expect(clusters[0].decayNs).toBeLessThan(0.25);
});

describe("a result's total", () => {
  const paths = [
    { power: 4, turns: 0, delayNs: 5, arrival: [0, 0], departure: [0, 0] },
    { power: 1, turns: 0.3, delayNs: 14, arrival: [-50, 20], departure: [0, 0] },
  ];

  test('has the spreads and the K-factor of all the rays', async () => {
    const rays = [...paths, ...raysOf(EARLY, 1), ...raysOf(LATE, 2)];
    const { total } = await estimate(soundingOfRays(PANEL, rays), {
      backend: 'cpu',
      maxPaths: 2,
      selfCalibration: 'off',
    });
    const truth = spreadsOfRays(rays);
    for (const key of ['delaySpreadNs', 'azimuthSpreadDeg', 'elevationSpreadDeg']) {
      expectWithin(total[key] / truth[key], 1, 0.07);
    }
    expectWithin(total.kFactorDb, 0, 0.5);
  });

  test("is the paths' own where there is no diffuse power", async () => {
    const { diffuse, total } = await estimate(soundingOfRays(PANEL, paths), { backend: 'cpu' });
    const { txAzimuthSpreadDeg: _, ...truth } = { ...spreadsOfRays(paths), kFactorDb: 10 * Math.log10(4) };
    expect(diffuse).toBeNull();
    for (const [key, value] of Object.entries(truth)) expect(total[key]).toBeCloseTo(value, 1);
  });
});
