import { afterAll, beforeAll } from 'vitest';
import { openCpu } from '../../src/compute/cpu/backend.ts';
import { openWebGpu } from '../../src/compute/webgpu/backend.ts';
import { adapters } from './adapters.js';

export const cpu = { name: 'the CPU', open: openCpu };

/** Every adapter of the machine, best first. `limits` may lower the device's own. */
export const gpus = (limits) =>
  adapters.map(({ name, request }) => ({ name, open: async () => openWebGpu(await request(), name, limits) }));

/** Keeps a backend open for the tests of a block, as `using.backend`. */
export function useBackend({ open }) {
  const using = {};
  beforeAll(async () => {
    using.backend = await open();
  });
  afterAll(() => using.backend?.close());
  return using;
}
