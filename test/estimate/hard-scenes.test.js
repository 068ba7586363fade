// Scenes that obey the model, or nearly, and that a plain search gets wrong.
import { expect, test } from 'vitest';
import {
  builtInScene,
  circularArray,
  linearArray,
  linspace,
  rectangularArray,
  simulate,
  synthesize,
} from '../../src/index.ts';
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { pathAt, randomPaths, score, soundingOf } from '../support/scenes.js';
import { frequenciesHz, ring, run } from './rigs.js';

async function expectExact(sampling, truth) {
  const { paths } = await run(soundingOf(sampling, truth));
  const { missed, extra, excess } = score(sampling, truth, paths);
  expect({ missed, extra }).toEqual({ missed: 0, extra: 0 });
  expect(excess).toBeLessThan(2.5); // 1 on average for an efficient estimator, with a deviation of 0.35 for three paths
  return paths;
}

test('sources within a ring', async () => {
  const sampling = { positionsM: circularArray(120, 0.25), frequenciesHz: linspace(4e9, 6e9, 101) };
  await expectExact(sampling, [pathAt(40, 0, 0.08, 4, 15), pathAt(-110, 0, 0.17, 4.5, 15), pathAt(150, 10, 3, 20, 5)]);
});

test('sources nearer to a line than it is long', async () => {
  const truth = [pathAt(5, 0, 0.22, 10, 12), pathAt(-35, 0, 0.3, 22, 8), pathAt(25, 0, 0.4, 15, 5)];
  await expectExact({ positionsM: linearArray(128, 0.0049), frequenciesHz }, truth);
});

test('a first path just before zero delay stays there', async () => {
  const paths = await expectExact(ring, [
    pathAt(20, 10, 5, -0.001, 10),
    pathAt(-60, 5, 2, 8, 3),
    pathAt(130, 20, 3, 15, 0),
  ]);
  expect(paths[0].delayNs).toBeCloseTo(0, 2);
});

// About four in five such clusters of 15 rays are resolved exactly. The others keep a few paths too many.
test.each([
  [1, 8],
  [2, 15],
  [4, 15],
])('a cluster of rays a few beams wide (seed %i, %i rays)', async (seed, count) => {
  const ranges = {
    azimuthDeg: [60, 90],
    elevationDeg: [5, 40],
    distanceM: [2, 2.4],
    delayNs: [20, 22],
    powerDb: [5, 20],
  };
  await expectExact(ring, randomPaths(seed, count, ranges));
});

test.each([1, 2, 3])(
  'a 4 x 2 panel in a room that its band cannot resolve gives most of the power (seed %i)',
  async (seed) => {
    const panel = { positionsM: rectangularArray([4, 2], 0.06), frequenciesHz: linspace(2.464e9, 2.48e9, 53) };
    const echoes = randomPaths(seed, 8, {
      azimuthDeg: [-70, 70],
      elevationDeg: [-50, 50],
      distanceM: [6, 7],
      delayNs: [105, 180],
      powerDb: [20, 20],
    });
    const { powerExtraction, paths, diffuse } = await run(soundingOf(panel, [pathAt(20, 10, 4, 100, 30), ...echoes]));
    expect(powerExtraction).toBeGreaterThan(0.5); // the direct path alone has 55 %
    const [{ azimuthDeg, elevationDeg, suspect }] = paths;
    expect(Math.hypot(azimuthDeg - 20, elevationDeg - 10) < 10 || suspect).toBeTruthy();
    // Marked paths are left out of the statistics, so their power must be in the diffuse part.
    if (paths.every((path) => path.suspect)) expect(diffuse.fraction).toBeGreaterThan(0.95);
  },
);

test('a wave that is no point source gives a fit that is no worse than one path', async () => {
  // A real source, seen through a plate whose thickness grows with the cube of the place.
  const sampling = { positionsM: rectangularArray([16, 16], 0.005), frequenciesHz: linspace(26e9, 40e9, 31) };
  const bent = sampling.positionsM.map((x, i, r) => (i % 3 ? x : 60 * r[i + 1] ** 2 * r[i + 2]));
  const samples = synthesize([pathAt(0, 0, 0.5, 1, 40)], { ...sampling, positionsM: bent });
  addNoise(samples, 1, seededRandom(1));
  const one = await run({ ...sampling, samples }, { maxPaths: 1 });
  const result = await run({ ...sampling, samples }, { maxPaths: 8 });
  expect(result.powerExtraction).toBeGreaterThanOrEqual(one.powerExtraction - 1e-3);
  expect(result.powerExtraction).toBeLessThanOrEqual(1);
});

// The first round misses a reflection beside another, and a knife edge on that one fits both.
test('a factor that stood in for a missing path goes when that path is found', async () => {
  const scene = builtInScene('los', { frequenciesHz: linspace(19e9, 39e9, 7500) });
  const { paths } = await run(simulate(scene));
  const delaysOf = (some) => some.map(({ delayNs }) => delayNs).sort((a, b) => a - b);
  expect(delaysOf(paths)).toEqual(delaysOf(scene.paths).map((delayNs) => expect.closeTo(delayNs, 2)));
}, 120_000);
