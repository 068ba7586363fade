// What `auto` does when its device fails, with a software adapter that poses as a browser's GPU.
import { afterEach, expect, test, vi } from 'vitest';
import { openWithFallback } from '../../src/compute/auto.ts';
import { openWebGpu } from '../../src/compute/webgpu/backend.ts';
import {
  circularArray,
  DeviceError,
  estimate,
  InputError,
  likelihood,
  linspace,
  openBackend,
} from '../../src/index.ts';
import { adapters } from '../support/adapters.js';
import { alteredDevice } from '../support/devices.js';
import { soundingOf } from '../support/scenes.js';

const path = { azimuthDeg: 40, elevationDeg: 10, distanceM: 1, delayNs: 8, gain: { re: 1, im: 0 } };
const sounding = soundingOf({ positionsM: circularArray(24, 0.018), frequenciesHz: linspace(28e9, 30e9, 40) }, [path]);

/** Gives the list of devices that are opened from now on. */
function offerGpu(alter) {
  const devices = [];
  const requestDevice = async () => devices[devices.push(await alteredDevice(adapters[0], alter)) - 1];
  const adapter = { info: { description: 'a card' }, limits: {}, requestDevice };
  vi.stubGlobal('navigator', { gpu: { requestAdapter: async () => adapter } });
  return devices;
}
afterEach(() => vi.unstubAllGlobals());

/** Checks the path, and gives the kind of backend that found it, followed by the notices. */
async function run(options, onPath = () => {}) {
  const [notices, fractions] = [[], []];
  const onProgress = ({ notice, fraction, paths }) => {
    if (notice) notices.push(notice);
    fractions.push(fraction);
    if (paths.length > 0) onPath();
  };
  const { paths, backend } = await estimate(sounding, { ...options, onProgress });
  expect(paths[0].azimuthDeg).toBeCloseTo(40, 1);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  return [backend.kind, ...notices];
}
const onCpuFor = (cause) => ['cpu', expect.stringMatching(new RegExp(`^The CPU backend takes over.*${cause}`))];

test('a device lost in a run gives way to the CPU, and the next run gets a new one', async () => {
  const devices = offerGpu();
  const backend = await openBackend('auto');
  expect(await run({ backend }, () => devices[0].destroy())).toEqual(onCpuFor('lost'));
  expect(backend.info.kind).toBe('cpu');
  expect(await run({ backend })).toEqual(['webgpu']);
  expect(devices.length).toBe(2);

  devices[1].destroy();
  expect(await Promise.all([run({ backend }), run({ backend })])).toEqual([onCpuFor('lost'), onCpuFor('lost')]);
  expect(await run({ backend })).toEqual(['webgpu']);
  backend.close();
  await expect(run({ backend })).rejects.toThrow('The backend is closed.');
});

test.each([
  ['as it is opened', '-0.1666666662660', '-0.1665'],
  ['at a later kernel', 'Peak(power, cell)', 'Peak(power, first)'],
])('so does a driver that is found wrong %s', async (_, from, to) => {
  offerGpu((code) => code.replace(from, to));
  expect(await run({ search: 'deep' })).toEqual(onCpuFor('computes wrongly'));
});

test('a small job opens no device', async () => {
  const devices = offerGpu();
  expect([await run({}), devices]).toEqual([['cpu'], []]);
});

test('so does a device that is out of memory', async () => {
  const devices = offerGpu();
  const backend = await openBackend('auto');
  const pop = devices[0].popErrorScope.bind(devices[0]);
  devices[0].popErrorScope = () => pop().then(() => ({ message: 'Out of memory.' }));
  expect(await run({ backend })).toEqual(onCpuFor('Out of memory'));
});

test('so does one that is too small, for a likelihood too', async () => {
  const open = async () => openWebGpu(await alteredDevice(adapters[0]), 'a small card', { bufferBytes: 2 ** 16 });
  const said = [];
  const backend = await openWithFallback(open, {}, (text) => said.push(text));
  const axes = { azimuthDeg: [0, 40, 80], elevationDeg: [10], distanceM: [1], delayNs: [8] };
  // A pattern's table is larger than that buffer.
  const antenna = { pattern: { kind: 'cosine', exponent: 1 } };
  const { power } = await likelihood(sounding, { backend, axes, antenna });
  expect(power.indexOf(Math.max(...power))).toBe(1);
  expect([backend.info.kind, ...said]).toEqual(onCpuFor('needs a buffer'));
});

test("'webgpu' does not fall back, and wrong input is not tried again", async () => {
  const devices = offerGpu();
  await expect(run({ backend: 'webgpu' }, () => devices[0].destroy())).rejects.toThrow(DeviceError);
  const onProgress = vi.fn(() => {
    throw new InputError('No.');
  });
  await expect(estimate(sounding, { onProgress, search: 'deep' })).rejects.toThrow('No.');
  expect(onProgress).toHaveBeenCalledOnce();
});
