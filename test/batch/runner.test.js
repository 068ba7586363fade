import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openWebGpu } from '../../src/compute/open.ts';
import { DeviceError } from '../../src/errors.ts';
import { Heap } from '../../src/math/heap.ts';
import { earlierOutcome } from '../../src/node/batch/outcomes.ts';
import { createRunner, prepare } from '../../src/node/batch/runner.ts';
import { adapters } from '../support/adapters.js';
import { writeSounding } from '../support/campaign.js';
import { scratchFolder } from '../support/cli.js';
import { captureNotes } from '../support/notes.js';

async function taskFrom(azimuthDeg) {
  const folder = scratchFolder();
  const input = await writeSounding(join(folder, 'a.npz'), azimuthDeg);
  return { input, snapshot: null, folder, name: 'a', formats: ['json'], options: {} };
}

test('one device serves every task, a lost one is replaced, and without one the task stays undone', async () => {
  const [devices, notes] = [[], captureNotes()];
  const runner = createRunner(async () => {
    if (devices.length === 2) throw new DeviceError('No adapter is left.');
    devices.push(await (await adapters[0].request()).requestDevice());
    return openWebGpu(devices.at(-1));
  });
  const azimuthOf = async (task) => Math.round((await runner.run(task, await prepare(task), {})).facts.azimuthDeg);
  expect([await azimuthOf(await taskFrom(10)), await azimuthOf(await taskFrom(20)), devices.length]).toEqual([
    10, 20, 1,
  ]);

  devices[0].destroy();
  expect([await azimuthOf(await taskFrom(30)), devices.length]).toEqual([30, 2]);
  expect(notes).toEqual([expect.stringMatching(/^warning: a is tried again on a new device/)]);

  devices[1].destroy();
  const last = await taskFrom(40);
  await expect(azimuthOf(last)).rejects.toThrow('No adapter is left.');
  expect(await earlierOutcome(last, 'auto')).toBeUndefined();
});

test("memory that WebAssembly is refused is the host's trouble, so that another worker may take the task", async () => {
  const heap = new Heap(new WebAssembly.Memory({ initial: 0, maximum: 1 }));
  const runner = createRunner(async () => ({ info: { kind: 'cpu' }, load: () => heap.allocate(2 ** 20) }));
  const task = await taskFrom(10);
  expect(await runner.run(task, await prepare(task), {})).toMatchObject({
    message: expect.stringMatching(/WebAssembly memory/),
    hostTrouble: true,
  });
});
