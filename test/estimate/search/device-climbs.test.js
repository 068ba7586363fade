// The search with its climbs on a device, against the peaks of eq. (12) and against the host's own search.
import { afterAll, describe, expect, test } from 'vitest';
import { KERNELS } from '../../../src/compute/webgpu/kernels.ts';
import { detect } from '../../../src/estimate/search/detect.ts';
import { wholeSpan } from '../../../src/estimate/search/scan/candidates.ts';
import { detectorFor } from '../../../src/estimate/search/scan/detector.ts';
import { completeSettings } from '../../../src/estimate/settings.ts';
import { calibrated } from '../../../src/estimate/space/setup.ts';
import { makeSetup } from '../../../src/estimate/space/setup-for.ts';
import { TRACK_ERROR } from '../../../src/estimate/tuning.ts';
import { circularArray, linspace, rectangularArray } from '../../../src/index.ts';
import { overlap } from '../../../src/model/path/overlap.ts';
import { energyOf } from '../../../src/model/path/steering-vector.ts';
import { gpus } from '../../support/backends.js';
import { range } from '../../support/oracle.js';
import { pathAt, randomPaths, soundingOf } from '../../support/scenes.js';
import { ARRAYS, fitOf, matchedPeakNear, powerAt, rigOf, samplesOf, seenBy } from '../support.js';

/** One round's paths, and how often the device climbed and gave tracks. */
async function search(setup, sounding, backend, accept = () => true) {
  const counts = { climbs: 0, tracks: 0 };
  const dispatched = ({ kernel, params }) => {
    counts.climbs += kernel === KERNELS.climb;
    counts.tracks += kernel === KERNELS.window && params.width === 8;
  };
  if (backend) backend.gpu.observer = { dispatched, read() {}, created() {} };
  const [fit, detector] = [fitOf({ setup }, sounding, backend), detectorFor(setup)];
  const found = await detect(fit, detector, {
    spans: [wholeSpan(setup, detector)],
    everyPeak: false,
    most: 20,
    accept: (peak, path) => peak.power > setup.threshold * fit.scale ** 2 && accept(path),
  });
  fit.release();
  return { found, samples: samplesOf(fit, sounding), ...counts };
}

/** More elements than a workgroup has invocations, and paths that share their delays. */
const RING = { positionsM: circularArray(203, 0.15), frequenciesHz: linspace(28e9, 30e9, 48) };
const CLOSE = [
  pathAt(30, 25, 1, 8, 10),
  pathAt(-100, 10, 2, 8.3, 6),
  pathAt(150, 40, 0.8, 7.4, 3),
  pathAt(80, 0, 3, 22.9, 0),
];
const ringSetup = (settings = {}) => makeSetup(RING, completeSettings(settings));

const SMALL_RING = { positionsM: circularArray(37, 0.026), frequenciesHz: linspace(28e9, 30e9, 24) };
const ripple = (size, turns) => range(37).map((m) => size * Math.sin((2 * Math.PI * turns * m) / 37));
const lonePaths = (count, ranges) =>
  randomPaths(1, count, { distanceM: [1, 100], delayNs: [0, 11], powerDb: [0, 5], ...ranges });

/** Where a climb can go astray. Each path has a sounding of its own. */
const HARD = {
  'an upright array, on the edge of the ranges': {
    sampling: { ...SMALL_RING, positionsM: rectangularArray([6, 6], 0.005, 'yz') },
    settings: { elevationDeg: [10, 14] },
    paths: lonePaths(3, { azimuthDeg: [-50, 50], elevationDeg: [11, 13] }),
  },
  'near the axis of a ring, where the first step meets a bound': {
    sampling: { ...SMALL_RING, frequenciesHz: linspace(29e9, 30e9, 24) },
    paths: [pathAt(78, 88, null, 4)],
  },
  'a band of 50 Hz': {
    sampling: { ...SMALL_RING, frequenciesHz: linspace(29e9, 29e9 + 50, 24) },
    paths: lonePaths(2, { delayNs: [0, 4e8] }),
  },
  'a warped ring, with paths from below': {
    sampling: SMALL_RING,
    faults: { warp: { normal: [0, 0, 1], offsetsM: ripple(5e-4, 3) } },
    paths: lonePaths(2, { elevationDeg: [-50, -30] }),
  },
  'faults that move the peak of the scan': {
    sampling: SMALL_RING,
    faults: { phaseDeg: ripple(100, 1) },
    paths: lonePaths(3, { elevationDeg: [30, 60] }),
  },
};

async function expectAsOnHost(setup, sounding, backend, accept) {
  const [host, device] = [
    await search(setup, sounding, undefined, accept),
    await search(setup, sounding, backend, accept),
  ];
  expect(device.found).toHaveLength(host.found.length);
  host.found.forEach(({ vector, gain }, i) => {
    const own = device.found[i];
    const { re, im } = overlap(setup.tables[0], vector, own.vector);
    const along = { re: re * own.gain.re - im * own.gain.im, im: re * own.gain.im + im * own.gain.re };
    expect(Math.hypot(along.re - gain.re, along.im - gain.im) / Math.sqrt(energyOf(own))).toBeLessThan(TRACK_ERROR);
  });
  return device;
}

describe.each(gpus())('on $name', async ({ open }) => {
  const backend = await open();
  afterAll(() => backend.close());

  test.each(Object.keys(ARRAYS))(
    'a lone path on a %s is found at the peak of eq. (12), without its track',
    async (name) => {
      const rig = rigOf(name);
      const ranges = {
        azimuthDeg: [-60, 60],
        elevationDeg: [0, 80],
        distanceM: [0.2, 5],
        delayNs: [0, 11.5],
        powerDb: [0, 5],
      };
      let settled = 0;
      for (const [seed, path] of randomPaths(1, 4, ranges).entries()) {
        const sounding = soundingOf(rig.sampling, [seenBy(rig, path)], { seed });
        const { found, samples, climbs, tracks } = await search(rig.setup, sounding, backend);
        const peak = matchedPeakNear(rig, samples, path);
        expect(found, `seed ${seed}`).toHaveLength(1);
        expect(powerAt(rig, samples, found[0].vector.point) / peak).toBeGreaterThan(1 - TRACK_ERROR);
        expect(Math.abs(energyOf(found[0]) / peak - 1)).toBeLessThan(2 * TRACK_ERROR);
        settled += climbs > 0 && tracks === 0;
      }
      expect(settled).toBeGreaterThanOrEqual(2);
    },
  );

  test('paths at one delay are cancelled from each other as on the host', async () => {
    const { found, tracks } = await expectAsOnHost(ringSetup(), soundingOf(RING, CLOSE, { seed: 1 }), backend);
    expect([found.length, tracks]).toEqual([4, 0]);
  });

  test('a peak that the host refuses stays in the later tracks', async () => {
    const isWeak = ({ vector }) => vector.point.e[0] < 0.5;
    const { tracks } = await expectAsOnHost(ringSetup(), soundingOf(RING, CLOSE, { seed: 1 }), backend, isWeak);
    expect(tracks).toBeGreaterThan(0);
  });

  test("the sounder's faults are part of the climb", async () => {
    const wave = (size, turns) =>
      Float64Array.from(range(203), (m) => size * Math.sin((2 * Math.PI * turns * m) / 203));
    const faults = { gainDb: wave(2, 3), phaseDeg: wave(20, 2), delayNs: wave(0.001, 5) };
    const sounding = soundingOf(RING, CLOSE.slice(0, 2), { seed: 1 });
    const { found, tracks } = await expectAsOnHost(calibrated(ringSetup(), faults), sounding, backend);
    expect(found.length).toBeGreaterThanOrEqual(2);
    expect(tracks).toBeLessThanOrEqual(1);
  });

  test.each([
    ['angles', { azimuthDeg: [-120, 29.8], elevationDeg: [0, 30] }],
    ['distances and delays', { distanceM: [1.05, 10], delayNs: [8.02, 20] }],
    ['plane waves', { model: 'plane' }],
  ])('the ranges hold: %s', async (_, settings) => {
    const setup = ringSetup(settings);
    const far = CLOSE.map((path) => (settings.model ? { ...path, distanceM: null } : path));
    const { found } = await expectAsOnHost(setup, soundingOf(RING, far.slice(0, 2), { seed: 1 }), backend);
    expect(found.length).toBeGreaterThan(0);
    for (const { curvature } of found.map(({ vector }) => vector.point))
      expect(curvature).toBeLessThanOrEqual(setup.domain.curvature[1]);
  });

  test.each(Object.keys(HARD))('the strongest peak is as high as on the host: %s', async (name) => {
    const { sampling, settings = {}, faults, paths } = HARD[name];
    const plain = makeSetup(sampling, completeSettings(settings));
    const setup = faults ? calibrated(plain, faults) : plain;
    for (const [seed, path] of paths.entries()) {
      const sounding = soundingOf(sampling, [path], { seed, faults });
      const [host, device] = [await search(setup, sounding), await search(setup, sounding, backend)];
      const [expected, reached] = [host, device].map(({ found }) => Math.max(0, ...found.map(energyOf)));
      expect(expected, `seed ${seed}`).toBeGreaterThan(0);
      expect(reached / expected, `seed ${seed}`).toBeGreaterThan(1 - 2 * TRACK_ERROR);
    }
  });

  test('profiles in several buffers give the same paths', async () => {
    const small = await open({ bufferBytes: 2 ** 21 });
    const long = { ...RING, frequenciesHz: linspace(28e9, 30e9, 700) };
    const setup = makeSetup(long, completeSettings({ delayNs: [0, 30] }));
    expect(8 * 203 * detectorFor(setup).transform.size).toBeGreaterThan(2 ** 21);
    const { found, tracks } = await expectAsOnHost(setup, soundingOf(long, CLOSE, { seed: 1 }), small);
    small.close();
    expect([found.length, tracks]).toEqual([4, 0]);
  });

  test('the host climbs where the device has no room', async () => {
    const load = (problem) => ({ ...backend.load(problem), climb: async () => undefined });
    const { found, climbs } = await expectAsOnHost(ringSetup(), soundingOf(RING, CLOSE, { seed: 1 }), {
      ...backend,
      load,
    });
    expect([found.length, climbs]).toEqual([4, 0]);
  });
});
