// The inner products that a backend forms, against the sums over all samples.

import { least } from 'd3-array';
import { afterAll, describe, expect, test } from 'vitest';
import { openCpu } from '../../../src/compute/cpu/backend.ts';
import { KERNELS } from '../../../src/compute/webgpu/kernels.ts';
import { informationOf, linearise } from '../../../src/estimate/fit/fisher.ts';
import { strengthOf } from '../../../src/estimate/fit/gram.ts';
import { pairingOf, relateAll } from '../../../src/estimate/fit/pairings.ts';
import { circularArray, estimate, linspace } from '../../../src/index.ts';
import { gpus } from '../../support/backends.js';
import { range } from '../../support/oracle.js';
import { pathAt, randomPaths, soundingOf } from '../../support/scenes.js';
import { ARRAYS, columnsAt, componentOf, fitOf, inner, rigOf } from '../support.js';

const RANGES = { azimuthDeg: [-60, 60], elevationDeg: [5, 60], distanceM: [0.1, 2], delayNs: [0, 2], powerDb: [0, 5] };
const linearised = (rig, paths) => paths.map((path) => linearise(rig.setup, componentOf(rig, path)));
const largestGap = (a, b) => a.reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0);

describe.each([{ name: 'the CPU', open: openCpu }, ...gpus()])('on $name', async ({ open }) => {
  const backend = await open();
  afterAll(() => backend.close());

  test.each(Object.keys(ARRAYS))('the products on a %s are the sums over all samples', async (name) => {
    const rig = rigOf(name);
    const fit = fitOf(rig, soundingOf(rig.sampling, [], { seed: 1 }), backend);
    const [a, b] = linearised(rig, [pathAt(30, 20, 0.1, 0.2), pathAt(33, 26, 0.15, 11.4)]);
    const [products] = await fit.residual.products(rig.setup.tables, [[a.jacobian, b.jacobian]], 0);
    fit.release();
    const [ofA, ofB] = [a, b].map(({ vector }) => columnsAt(rig, vector.point));
    const expected = ofB.flatMap((q) => ofA.flatMap((p) => (p && q ? inner(p, q) : [0, 0])));
    expect(largestGap(expected, products.gram())).toBeLessThan(3e-3); // the error of three lag tables
    expect(products.strength).toBeCloseTo(strengthOf(rig.setup.tables, a.vector, b.vector), 5);
  });

  test('a crowd that keeps changing has its steps from the device, and all else in float64', async () => {
    const rig = rigOf('ring');
    const fit = fitOf(rig, soundingOf(rig.sampling, [], { seed: 1 }), backend);
    let [truth, paths] = [[], []];
    // More Jacobians come and go than the device holds.
    for (const seed of range(4)) {
      const added = randomPaths(seed, 60, RANGES);
      [truth, paths] = [
        [...truth.slice(-20), ...added],
        [...paths.slice(-20), ...linearised(rig, added)],
      ];
      await relateAll(rig.setup, paths, fit.residual.products);
      const onHost = linearised(rig, truth);
      expect(pairingOf(rig.setup, paths[30].jacobian, paths[30].jacobian).products).toBeDefined();
      const rough = largestGap(informationOf(rig.setup, paths, 'step'), informationOf(rig.setup, onHost));
      expect(rough).toBeGreaterThan(0);
      expect(rough).toBeLessThan(1e-5);
      const last = (some) => informationOf(rig.setup, some.slice(-8), 'whole');
      expect(largestGap(last(paths), last(onHost))).toBeLessThan(1e-13);
    }
    fit.release();
  });
});

test('a crowd that is fitted on a device has the paths and the deviations that the CPU gives', async () => {
  const sampling = { positionsM: circularArray(900, 0.6), frequenciesHz: linspace(28e9, 30e9, 48) };
  const ranges = { elevationDeg: [10, 60], distanceM: [3, 20], delayNs: [1, 22], powerDb: [-10, 0] };
  const sounding = soundingOf(sampling, randomPaths(1, 36, { ...ranges, azimuthDeg: [-180, 180] }), { seed: 1 });
  const backend = await gpus()[0].open();
  const kernels = new Set();
  backend.gpu.observer = { dispatched: ({ kernel }) => kernels.add(kernel), read() {}, created() {} };
  const [onDevice, onCpu] = [await estimate(sounding, { backend }), await estimate(sounding, { backend: 'cpu' })];
  backend.close();
  expect([kernels.has(KERNELS.gram), onDevice.paths.length, onCpu.paths.length]).toEqual([true, 36, 36]);
  for (const { azimuthDeg, std } of onCpu.paths) {
    const twin = least(onDevice.paths, (path) => Math.abs(path.azimuthDeg - azimuthDeg));
    expect(Math.abs(twin.azimuthDeg - azimuthDeg) / std.azimuthDeg).toBeLessThan(0.3);
    expect(twin.std.azimuthDeg / std.azimuthDeg).toBeCloseTo(1, 1);
  }
});
