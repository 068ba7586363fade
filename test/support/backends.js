import { afterAll, beforeAll } from 'vitest';
import { openCpu } from '../../src/compute/cpu/backend.ts';
import { openWebGpu } from '../../src/compute/webgpu/backend.ts';
import { adapters } from './adapters.js';
import { sharedDevice } from './devices.js';

export const cpu = { name: 'the CPU', open: openCpu };

/** Every adapter of the machine, best first. `limits` may lower the device's own. */
export const gpus = (limits) =>
  adapters.map((adapter) => ({
    name: adapter.name,
    open: async (own = limits) => openWebGpu(await sharedDevice(adapter), adapter.name, own),
  }));

/** Keeps a backend open for the tests of a block, as `using.backend`. */
export function useBackend({ open }) {
  const using = {};
  beforeAll(async () => {
    using.backend = await open();
  });
  afterAll(() => using.backend?.close());
  return using;
}
