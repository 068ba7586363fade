// What `nearpath devices` prints.
import { messageOf } from '../terminal/failure.ts';
import { columns } from '../terminal/table.ts';
import type { Adapter } from './dawn.ts';
import { labelOf, listAdapters } from './discover.ts';
import { openAdapter, openBackend } from './open.ts';
import { silenceDrivers } from './quiet.ts';
import { forgetVerdicts } from './verdict.ts';

interface Entry {
  readonly number: number;
  readonly name: string;
  readonly software: boolean;
  /** Why it cannot be used; null if it passed the known-answer test. */
  readonly problem: string | null;
}

async function examine(adapter: Adapter, number: number): Promise<Entry> {
  const problem = await openAdapter(adapter).then((backend) => backend.close(), messageOf);
  return { number, name: labelOf(adapter), software: adapter.software, problem: problem ?? null };
}

function adviceFor(entries: readonly Entry[]): string[] {
  const has = (name: RegExp): boolean => entries.some((entry) => !entry.problem && name.test(entry.name));
  if (entries.some(({ software, problem }) => !software && !problem)) return [];
  if (process.platform !== 'linux') return ["A GPU: install its maker's current driver."];
  return [
    "A GPU: install its Vulkan driver (NVIDIA's own, or mesa-vulkan-drivers for AMD and Intel), and check that you " +
      'may read /dev/dri. An NVIDIA container needs NVIDIA_DRIVER_CAPABILITIES=graphics,utility.',
    ...(has(/llvmpipe/)
      ? []
      : ["Mesa's llvmpipe, the faster software adapter: apt install libegl1 libegl-dev libgl1-mesa-dri"]),
    ...(has(/swiftshader/i) ? [] : ['SwiftShader, which comes with Chromium: apt install chromium']),
  ];
}

export async function printSurvey(options: { measure?: boolean; json?: boolean; verbose?: boolean }): Promise<void> {
  silenceDrivers(!options.verbose);
  if (options.measure) forgetVerdicts();
  const entries: Entry[] = [];
  // Where Dawn does not load, the choice of `auto` below gives the reason.
  for (const adapter of await listAdapters().catch(() => [])) entries.push(await examine(adapter, entries.length + 1));
  let said = '';
  const backend = await openBackend({ kind: 'auto' }, (text) => {
    said = text;
  });
  backend.close();
  if (options.json) {
    process.stdout.write(`${JSON.stringify({ format: 1, adapters: entries, auto: backend.info }, null, 2)}\n`);
    return;
  }
  const rows = entries.map(({ number, name, software, problem }) => [
    `${number}`,
    name,
    software ? 'software' : 'hardware',
    problem ?? 'works',
  ]);
  const advice = adviceFor(entries).map((line) => `- ${line}\n`);
  process.stdout.write(
    [
      rows.length > 0
        ? columns([['', 'adapter', 'kind', 'test'], ...rows], [1, 2, 3])
        : 'No WebGPU adapter was found.\n',
      `${said.replace('Running on', '--backend auto takes')}\n`,
      ...(advice.length > 0 ? [`To get more:\n${advice.join('')}`] : []),
    ].join('\n'),
  );
}
