import { describe, expect, test } from 'vitest';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import { submitDirect } from '../../src/bench/rates.ts';
import { trafficOf } from '../../src/bench/traffic.ts';
import { problemOf } from '../../src/compute/problem.ts';
import { openWebGpu } from '../../src/compute/webgpu/backend.ts';
import { KERNELS } from '../../src/compute/webgpu/kernels.ts';
import { Workspace } from '../../src/compute/webgpu/workspace.ts';
import { circularArray, DeviceError, estimate, linspace } from '../../src/index.ts';
import { makeSounder } from '../../src/model/sounder.ts';
import { adapters } from '../support/adapters.js';
import { gpus, useBackend } from '../support/backends.js';
import { alteredDevice, sharedDevice } from '../support/devices.js';
import { abs2, matchedPower, response, rowsOf, sum, towards } from '../support/oracle.js';
import { pathAt, randomPaths, soundingOf } from '../support/scenes.js';

const sampling = { positionsM: circularArray(96, 0.07), frequenciesHz: linspace(28e9, 30e9, 200) };
const truth = randomPaths(1, 12, { distanceM: [0.3, 5], delayNs: [2, 60] });
const sounding = soundingOf(sampling, truth);
const small = soundingOf({ positionsM: circularArray(24, 0.018), frequenciesHz: linspace(28e9, 30e9, 40) }, [
  pathAt(40, 10, 1, 8),
]);

test.each(Object.entries(KERNELS))('the parameters of %s lie where the host writes them', (_, { code, fields }) => {
  const { members } = new WgslReflect(code).structs.find(({ name }) => name === 'Params');
  const declared = members.map(({ name, offset, type }) => ({ name, offset, float: type.name === 'f32' }));
  expect(declared).toEqual(fields.map((field, i) => ({ ...field, offset: 4 * i })));
});

describe.each(adapters)('on $name', (adapter) => {
  test("the caller's device serves, and lives on", async () => {
    const device = await sharedDevice(adapter);
    const { paths, backend } = await estimate(small, { device });
    expect([paths.length, backend.kind]).toEqual([1, 'webgpu']);
    (await openWebGpu(device)).close(); // its known-answer test would fail on a destroyed device
  });

  test('a lost device ends the estimate with a DeviceError', async () => {
    const device = await alteredDevice(adapter);
    const backend = await openWebGpu(device);
    // It is lost with work under way, and before the driver has spent seconds on the later kernels.
    backend.gpu.observer = { dispatched() {}, read: () => device.destroy(), created() {} };
    const error = await estimate(small, { backend }).catch((thrown) => thrown);
    expect([error instanceof DeviceError, error.message]).toEqual([true, expect.stringMatching(/was lost/)]);
  });
});

describe('on the best adapter', () => {
  const using = useBackend(gpus()[0]);

  test('the loop makes few round trips, reads little, and creates nothing', async () => {
    const { paths, roundTrips, largestRead, madeInLoop } = await trafficOf(using.backend, sounding);
    expect(paths).toBe(12);
    expect(roundTrips).toBeLessThanOrEqual(5 * paths);
    expect(largestRead).toBeLessThan(8 * 96 * 200);
    expect(madeInLoop).toBe(0);
  });

  test('two estimates at once do not disturb each other', async () => {
    const soundings = [sounding, soundingOf(sampling, truth.slice(0, 3))];
    const run = (one) => estimate(one, { backend: using.backend });
    expect(await Promise.all(soundings.map(run))).toEqual([await run(soundings[0]), await run(soundings[1])]);
  });

  test("the benchmark's direct kernel is eq. (12)", async () => {
    const sounder = makeSounder(sounding, {});
    const [path] = truth;
    const space = new Workspace(using.backend.gpu, 96, new Set());
    const cells = Float32Array.of(...towards(path.azimuthDeg, path.elevationDeg), 1 / path.distanceM);
    const transform = { carrierHz: sounder.band.carrierHz, stepS: path.delayNs / 1e9 };
    let shares;
    await space.collect(
      submitDirect(space, problemOf(sounding, sounder, 1), transform, { cells, delays: 2 }),
      16 * 96,
      (data) => {
        shares = rowsOf(new Float32Array(data), 96)[1];
      },
    );
    await space.flush();
    space.release();
    const s = response(sampling, path);
    const spreads = s.reduce((total, row) => total + abs2(row[0]) / (29 / 28) ** 2, 0);
    expect(abs2(sum(shares)) / spreads / matchedPower(s.flat(), rowsOf(sounding.samples, 200).flat())).toBeCloseTo(
      1,
      3,
    );
  });
});
