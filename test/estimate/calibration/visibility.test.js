import { expect, test } from 'vitest';
import { linearArray, modelOf, residualOf, shadowed, simulate } from '../../../src/index.ts';
import { energy } from '../../../src/math/complex.ts';
import { pathAt, randomPaths } from '../../support/scenes.js';
import { frequenciesHz, ring, run } from '../rigs.js';
import { rms } from '../support.js';

const line = { positionsM: linearArray(96, 0.0049), frequenciesHz };

test.each([
  ['a ring', ring, {}],
  ['a line', line, { azimuthDeg: [-60, 60], elevationDeg: [0, 0] }],
])(
  'a path that a part of %s cannot see is one path, with its visibility and its best gain',
  async (_, sampling, ranges) => {
    const whole = [
      pathAt(10, 0, 3, 10, 32),
      ...randomPaths(1, 8, { distanceM: [0.8, 6], delayNs: [12, 50], powerDb: [8, 22], ...ranges }),
    ];
    const truth = shadowed(whole, sampling, 0.5, 1);
    const sounding = simulate({ ...sampling, paths: truth, noisePower: 1 });
    const result = await run(sounding);
    expect(result.paths).toHaveLength(truth.length);
    for (const { delayNs, visibility, gain } of truth) {
      const found = result.paths.find((path) => Math.abs(path.delayNs - delayNs) < 0.05);
      expect(Math.abs(found.powerDb - 10 * Math.log10(gain.re ** 2 + gain.im ** 2))).toBeLessThan(0.5);
      if (!visibility) expect(found.visibility).toBeNull();
      // The weakest path is 31 dB above the noise at one element, which gives an error of 0.02.
      else expect(rms(found.visibility.map((x, m) => x - visibility[m]))).toBeLessThan(0.04);
    }
    expect(
      energy(residualOf(sounding, result.paths, modelOf(result.settings))) / (sounding.samples.length / 2),
    ).toBeCloseTo(1, 1);
  },
);

test.each([3, 7])('two shadowed paths whose pulses cross are one path each (seed %i)', async (seed) => {
  const others = randomPaths(seed, 8, { distanceM: [0.8, 6], delayNs: [12, 50], powerDb: [8, 22] });
  const truth = shadowed([pathAt(10, 0, 3, 10, 32), ...others], ring, 0.5, seed);
  expect((await run(simulate({ ...ring, paths: truth, noisePower: 1 }))).paths).toHaveLength(9);
});

test('a partly hidden path beside a stronger one at its delay is one path', async () => {
  let right = 0;
  for (let seed = 1; seed <= 8; seed++) {
    const whole = [pathAt(10, 0, 2, 10, 8), pathAt(seed % 2 ? 28 : -12, 0, 4, 9.8 + 0.05 * seed, 14, seed)];
    const truth = shadowed(whole, ring, 0.5, seed);
    const { paths } = await run(simulate({ ...ring, paths: truth, noisePower: 1, seed }));
    const hidden = paths.filter(({ visibility }) => visibility);
    if (paths.length === 2 && hidden.length === 1 && Math.abs(hidden[0].azimuthDeg - 10) < 1) right++;
  }
  expect(right).toBeGreaterThanOrEqual(7);
});

test('two paths within one beam are not taken for one that is partly visible', async () => {
  const truth = [pathAt(10, 0, 3, 10, 20), pathAt(10.5, 0, 3, 10, 20, 2.5), pathAt(-30, 0, 2, 25, 15)];
  const { paths } = await run(simulate({ ...line, paths: truth, noisePower: 1 }));
  expect(paths.map(({ visibility }) => visibility)).toEqual([null, null, null]);
});
