import { labelOf, listAdapters } from '../../src/node/adapters/discover.ts';

const wanted = new RegExp(process.env.NEARPATH_TEST_ADAPTER ?? '', 'i');

/**
 * Every adapter of this machine as { name, software, request() }, best first: hardware, Mesa and SwiftShader.
 * NEARPATH_TEST_ADAPTER narrows them to those whose name it matches.
 */
export const adapters = (await listAdapters())
  .map((adapter) => ({ ...adapter, name: labelOf(adapter) }))
  .filter(({ name }) => wanted.test(name));

// The tests run on every adapter that is found, so a driver that went missing would otherwise go unnoticed.
for (const driver of process.env.NEARPATH_TEST_DRIVERS?.split(',') ?? []) {
  if (!adapters.some(({ name }) => name.includes(driver))) throw new Error(`${driver} was not found.`);
}
if (adapters.length === 0) throw new Error('The tests need a WebGPU adapter. `nearpath devices` says how to get one.');
