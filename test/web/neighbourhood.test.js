import { describe, expect, it } from 'vitest';
import { energy } from '../../src/math/complex.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray, linearArray, rectangularArray } from '../../src/model/array/presets.ts';
import { LIGHT_SPEED } from '../../src/model/options.ts';
import { synthesize } from '../../src/model/path/synthesize.ts';
import { axesAround, cutsAround } from '../../src/web/worker/neighbourhood.ts';
import { scene } from '../support/imperfect.js';

const frequenciesHz = linspace(28e9, 30e9, 32);
const settings = { model: 'spherical', waveSpeed: LIGHT_SPEED, amplitudeLaw: 'free-space' };
const weak = { azimuthDeg: 20, elevationDeg: 25, distanceM: 1, delayNs: 5, gain: { re: 0.01, im: 0 } };
const strong = { ...weak, azimuthDeg: 24, delayNs: 5.8, gain: { re: 1, im: 0 } };

const ARRAYS = {
  ring: circularArray(128, 0.1),
  line: linearArray(48, 0.005),
  panel: rectangularArray([12, 8], 0.005),
};

async function cutsOf(positionsM, paths, wish) {
  const sampling = { positionsM, frequenciesHz };
  const sounding = { ...sampling, samples: synthesize(paths, sampling) };
  return cutsAround(sounding, { paths, settings }, wish, { backend: 'cpu' });
}

function powerAt({ rows, volume: { axes, power } }, path) {
  const [column, row] = ['azimuthDeg', rows].map((key) => axes[key].indexOf(path[key] ?? Infinity));
  return power[column * axes[rows].length + row];
}

it.each([0, 1])('peaks on path %i at its own energy, under faults and partial visibility', async (index) => {
  const { paths } = scene;
  const faults = { ...scene.faults, delayNs: scene.faults.delayNs.map((delay) => 10 * delay) };
  const sounding = { ...scene, samples: synthesize(paths, scene, { faults }) };
  const own = energy(synthesize([paths[index]], scene, { faults }));
  const result = { paths, settings: { ...settings, fittedFaults: faults } };
  for (const cut of await cutsAround(sounding, result, { index, alone: true }, { backend: 'cpu' })) {
    expect(powerAt(cut, paths[index]) / own).toBeCloseTo(1, 1);
    expect(Math.max(...cut.volume.power) / own).toBeCloseTo(1, 1);
  }
});

describe.each(Object.entries(ARRAYS))('the likelihood around a path on a %s', (_, positionsM) => {
  it.each([
    ['a weak path beside a strong one', weak],
    ['a plane wave at the seam of azimuth and delay', { ...weak, azimuthDeg: 180, distanceM: null, delayNs: 0 }],
  ])('peaks on %s, at its own energy', async (_, path) => {
    const own = energy(synthesize([path], { positionsM, frequenciesHz }));
    const cuts = await cutsOf(positionsM, [strong, path], { index: 1, alone: true });
    expect(cuts.map(({ rows }) => rows)).toEqual(['delayNs', 'elevationDeg', 'distanceM']);
    for (const cut of cuts) {
      // The grid kernel interpolates in delay, which may lose a few per cent.
      expect(powerAt(cut, path) / own).toBeCloseTo(1, 1);
      expect(Math.max(...cut.volume.power) / own).toBeCloseTo(1, 1);
      expect(Math.min(...cut.volume.power) / own).toBeLessThan(0.01);
    }
  });

  it('shows the strong neighbour when it is left in', async () => {
    const [cut] = await cutsOf(positionsM, [strong, weak], { index: 1, alone: false });
    expect(Math.max(...cut.volume.power)).toBeGreaterThan(
      1000 * energy(synthesize([weak], { positionsM, frequenciesHz })),
    );
  });

  it.each([{ elevationDeg: 90 }, { azimuthDeg: 90, elevationDeg: 0 }, { distanceM: 0.11 }, { distanceM: 1e6 }])(
    'has ascending, lawful axes at %o',
    (change) => {
      const axes = axesAround({ ...weak, ...change }, { positionsM, frequenciesHz }, LIGHT_SPEED);
      for (const points of Object.values(axes)) {
        expect(points.length).toBeGreaterThan(50);
        expect(points.every((x, i) => i === 0 || x > points[i - 1])).toBe(true);
      }
      expect(Math.max(...axes.elevationDeg.map(Math.abs))).toBeLessThanOrEqual(90);
      expect(axes.distanceM[0]).toBeGreaterThan(0);
    },
  );
});
