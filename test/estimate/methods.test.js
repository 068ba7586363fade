import { describe, expect, test } from 'vitest';
import {
  builtInScene,
  circularArray,
  estimate,
  likelihood,
  linspace,
  modelOf,
  project,
  residualOf,
  simulate,
} from '../../src/index.ts';
import { energy } from '../../src/math/complex.ts';
import { cpu, gpus, useBackend } from '../support/backends.js';
import { matchedPower, response, rowsOf } from '../support/oracle.js';
import { pathAt, score, soundingOf } from '../support/scenes.js';

const small = { positionsM: circularArray(48, 0.035), frequenciesHz: linspace(28e9, 30e9, 48) };
const truth = [pathAt(30, 20, 0.2, 5, 14), pathAt(-100, 35, 0.4, 11, 8, 2), pathAt(150, 10, 0.15, 17, 3, 4)];
const sounding = soundingOf(small, truth);

describe.each([cpu, gpus()[0]])('on $name', (kind) => {
  const using = useBackend(kind);
  const run = (data, options) => estimate(data, { ...options, backend: using.backend });

  test('paper agrees with exhaustive on a small scene', async () => {
    const [paper, exhaustive] = [
      await run(sounding, { method: 'paper', maxPaths: 6 }),
      await run(sounding, { method: 'exhaustive' }),
    ];
    expect(score(small, truth, exhaustive.paths)).toMatchObject({ missed: 0, extra: 0 });
    expect(paper.paths).toHaveLength(3);
    paper.paths.forEach((path, i) => {
      for (const name of ['azimuthDeg', 'elevationDeg', 'distanceM', 'delayNs']) {
        // Both reach the same peak of eq. (10), each to within the deviation that the noise gives it.
        expect(Math.abs(path[name] - exhaustive.paths[i][name])).toBeLessThan(path.std[name]);
      }
    });
  });

  test("paper finds the strong paths of the paper's scene", async () => {
    const scene = builtInScene('los');
    const { paths } = await run(simulate(scene), { method: 'paper', maxPaths: 5 });
    expect(score(scene, scene.paths.slice(0, 4), paths).missed).toBe(0);
    expect(score(scene, scene.paths, paths).extra).toBe(0);
  });

  test.each(['paper', 'exhaustive', 'sage'])('%s takes an antenna pattern', async (method) => {
    const antenna = { pattern: { kind: 'cosine', exponent: 1 }, facingDeg: 'outward' };
    const path = pathAt(40, 20, null, 9, 20);
    const model = modelOf({ method, antenna });
    const options = { method, antenna, maxPaths: 1, azimuthDeg: [0, 90], delayNs: [5, 12] };
    const [found] = (await run(soundingOf(small, [path], model), options)).paths;
    expect(Math.abs(found.azimuthDeg - 40)).toBeLessThan(0.2);
    expect(Math.abs(found.powerDb - 20)).toBeLessThan(0.2); // 6 dB less if the pattern were left out
  });

  test('SAGE finds the paths of its own narrowband model', async () => {
    const planes = truth.map((path) => ({ ...path, distanceM: null }));
    const model = modelOf({ method: 'sage' });
    const { paths } = await run(soundingOf(small, planes, model), { method: 'sage', maxPaths: 5, iterations: 3 });
    const { missed, extra, excess } = score(small, planes, paths, model);
    expect([missed, extra]).toEqual([0, 0]);
    expect(excess).toBeLessThan(3); // its angles end on a fine grid
  });

  test('the likelihood volume is eq. (12), and its projections are its maxima', async () => {
    const axes = {
      azimuthDeg: [28, 30, -100],
      elevationDeg: [20, 35],
      distanceM: [0.2, Number.POSITIVE_INFINITY],
      delayNs: [5, 5.2, 11],
    };
    const volume = await likelihood(sounding, { axes, backend: using.backend });
    const y = rowsOf(sounding.samples, 48).flat();
    const at = (azimuthDeg, elevationDeg, distance, delayNs) =>
      matchedPower(
        response(small, {
          azimuthDeg,
          elevationDeg,
          distanceM: Number.isFinite(distance) ? distance : null,
          delayNs,
        }).flat(),
        y,
      );
    const over = (azimuth, delay) =>
      axes.elevationDeg.flatMap((elevation) =>
        axes.distanceM.map((distance) => at(azimuth, elevation, distance, delay)),
      );
    const peak = at(30, 20, 0.2, 5);
    expect(volume.power[12] / peak).toBeCloseTo(1, 2);
    project(volume, 'delayNs', 'azimuthDeg').forEach((power, i) => {
      const expected = Math.max(...over(axes.azimuthDeg[i % 3], axes.delayNs[Math.floor(i / 3)]));
      expect(Math.abs(power - expected) / peak).toBeLessThan(3e-3); // the spline between delay samples
    });
  });
});

test("the likelihood's own grid is fine enough to hold a peak", async () => {
  const { axes, power } = await likelihood(sounding, { azimuthDeg: [0, 60], delayNs: [3, 8], backend: 'cpu' });
  const peak = matchedPower(response(small, truth[0]).flat(), rowsOf(sounding.samples, 48).flat());
  expect(power).toHaveLength(Object.values(axes).reduce((count, axis) => count * axis.length, 1));
  expect(power.reduce((a, b) => Math.max(a, b)) / peak).toBeGreaterThan(0.7); // 8 % on each of four axes, at worst
});

test.each(['refined', 'paper', 'sage'])(
  '%s gives eqs. (8), (20) and (25) of the paths that it reports',
  async (method) => {
    const result = await estimate(sounding, {
      method,
      maxPaths: 3,
      gamma: 0.5,
      noisePower: 1.2,
      iterations: 1,
      backend: 'cpu',
    });
    const left = (count) => energy(residualOf(sounding, result.paths.slice(0, count), modelOf(result.settings)));
    expect(result.orders).toHaveLength(4);
    for (const { paths, logLikelihood, aic } of result.orders) {
      const expected = -Math.log(Math.PI * 1.2) - left(paths) / (1.2 * 48 * 48);
      expect(logLikelihood).toBeCloseTo(expected, 3);
      expect(aic).toBeCloseTo(-2 * expected + 0.5 * paths, 2);
    }
    expect(result.powerExtraction).toBeCloseTo(1 - left(3) / energy(sounding.samples), 8);
  },
);

test('the AIC keeps the paths above gamma / 2 noise powers a sample: eq. (24)', async () => {
  const count = async (gamma) => (await estimate(sounding, { order: 'aic', gamma, backend: 'cpu' })).paths.length;
  expect([await count(2), await count(2 * 10 ** 0.5), await count(2 * 10 ** 1.1), await count(100)]).toEqual([
    3, 2, 1, 0,
  ]);
});

test('exhaustive states the cost of a long run before it starts', async () => {
  const controller = new AbortController();
  const notices = [];
  const onProgress = ({ notice }) => notice && notices.push(notice) && controller.abort();
  const scene = simulate(builtInScene('los'));
  await expect(
    estimate(scene, { method: 'exhaustive', onProgress, signal: controller.signal, backend: 'cpu' }),
  ).rejects.toThrow(/abort/i);
  expect(notices).toEqual([
    expect.stringMatching(/azimuths x \d+ elevations x \d+ distances x 2048 delays.*look-ups for each path/),
  ]);
});
