// What `nearpath devices` prints.
import { messageOf } from '../terminal/failure.ts';
import { columns } from '../terminal/table.ts';
import { adviceFor, type Finding } from './advice.ts';
import type { Adapter } from './dawn.ts';
import { labelOf, listAdapters } from './discover.ts';
import { examineMachine } from './machine.ts';
import { openFastest, placeOf } from './open.ts';
import { silenceDrivers } from './quiet.ts';

interface Entry extends Finding {
  readonly number: number;
}

async function testWholly(adapter: Adapter): Promise<void> {
  const { openWebGpu } = await import('../../compute/webgpu/backend.ts');
  const backend = await openWebGpu(await adapter.request(), labelOf(adapter));
  await backend.testAll().finally(() => backend.close());
}

async function examine(adapter: Adapter, number: number): Promise<Entry> {
  const problem = await testWholly(adapter).then(() => null, messageOf);
  return { number, name: labelOf(adapter), software: adapter.software, problem };
}

export async function printSurvey(options: { json?: boolean; verbose?: boolean }): Promise<void> {
  silenceDrivers(!options.verbose);
  const entries: Entry[] = [];
  // Where Dawn does not load, the choice of `auto` below gives the reason.
  for (const adapter of await listAdapters().catch(() => [])) entries.push(await examine(adapter, entries.length + 1));
  // The table tells why an adapter is passed over.
  const [backend, reason] = await openFastest({}, () => {});
  backend.close();
  const advice = adviceFor(await examineMachine(), entries);
  if (options.json) {
    process.stdout.write(`${JSON.stringify({ format: 1, adapters: entries, auto: backend.info, advice }, null, 2)}\n`);
    return;
  }
  const rows = entries.map(({ number, name, software, problem }) => [
    `${number}`,
    name,
    software ? 'software' : 'hardware',
    problem ?? 'works',
  ]);
  process.stdout.write(
    [
      rows.length > 0
        ? columns([['', 'adapter', 'kind', 'test'], ...rows], [1, 2, 3])
        : 'No WebGPU adapter was found.\n',
      `--backend auto takes ${placeOf(backend)}.${reason ? ` ${reason}` : ''}\n`,
      ...(advice.length > 0 ? [advice.map((line) => `- ${line}\n`).join('')] : []),
    ].join('\n'),
  );
}
