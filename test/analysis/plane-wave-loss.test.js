import { describe, expect, test } from 'vitest';
import { circularArray, estimate, likelihood, linspace, simulate } from '../../src/index.ts';
import { energy } from '../../src/math/complex.ts';
import { decibels } from '../../src/math/numbers.ts';
import { path } from './support.js';

describe("the plane-wave model's loss on a source 5 m from the paper's array", () => {
  // The loss does not depend on the number of frequencies, so a tenth of the paper's serve.
  const sampling = { positionsM: circularArray(720, 0.5), frequenciesHz: linspace(28e9, 30e9, 76) };
  const sounding = simulate({ ...sampling, paths: [path(0, 16.678, 0, { distanceM: 5 })] });

  test('is 9.7 dB at the peak 3.56 degrees off, and 9.1 dB at the best one, 4.18 degrees off', async () => {
    const axes = { azimuthDeg: [...linspace(3.2, 5, 91)], elevationDeg: [0], delayNs: [16.678] };
    const { power } = await likelihood(sounding, { backend: 'cpu', model: 'plane', axes });
    const peaks = axes.azimuthDeg.flatMap((azimuth, i) =>
      power[i] > power[i - 1] && power[i] > power[i + 1]
        ? [[azimuth.toFixed(2), decibels(energy(sounding.samples) / power[i]).toFixed(1)]]
        : [],
    );
    // From eq. (12) summed in float64 by NumPy.
    expect(peaks.slice(0, 2)).toEqual([
      ['3.56', '9.7'],
      ['4.18', '9.1'],
    ]);
  });

  test("is what the paper's method loses, while the spherical model loses nothing", async () => {
    const powerDb = async (model) =>
      (await estimate(sounding, { backend: 'cpu', method: 'paper', model, maxPaths: 1, order: 'none' })).paths[0]
        .powerDb;
    expect(Math.abs((await powerDb('plane')) + 9.4)).toBeLessThan(0.4); // either of the two peaks
    expect(Math.abs(await powerDb('spherical'))).toBeLessThan(0.1);
  });
});
