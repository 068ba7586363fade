import { openWithFallback } from '../../compute/auto.ts';
import type { Backend } from '../../compute/backend.ts';
import type { CpuOptions } from '../../compute/cpu/backend.ts';
import { openCpu, openWebGpu } from '../../compute/open.ts';
import { DeviceError, InputError } from '../../errors.ts';
import type { BACKENDS } from '../../estimate/types.ts';
import { messageOf } from '../terminal/failure.ts';
import { type Adapter, loadDawn } from './dawn.ts';
import { allAdapters, hardwareAdapters, labelOf } from './discover.ts';

export interface BackendChoice extends CpuOptions {
  readonly kind: (typeof BACKENDS)[number];
  /** An adapter's number in `nearpath devices`, or a part of its name. */
  readonly adapter?: string;
}

type Say = (text: string) => void;

/** Opens an adapter, which includes the first part of its known-answer test. */
async function openAdapter(adapter: Adapter): Promise<Backend> {
  return openWebGpu(await adapter.request(), labelOf(adapter));
}

async function openFirst(adapters: AsyncIterable<Adapter>, say: Say): Promise<Backend | undefined> {
  for await (const adapter of adapters) {
    try {
      return await openAdapter(adapter);
    } catch (error) {
      say(`warning: ${labelOf(adapter)} is passed over. ${messageOf(error)}`);
    }
  }
  return undefined;
}

async function openChosen(which: string): Promise<Backend> {
  const seen: string[] = [];
  for await (const adapter of allAdapters()) {
    const number = seen.push(`\n  ${seen.length + 1}  ${labelOf(adapter)}`);
    const named = labelOf(adapter).toLowerCase().includes(which.toLowerCase());
    if (/^\d{1,2}$/.test(which) ? Number(which) === number : named) return openAdapter(adapter);
  }
  const offer = seen.length > 0 ? `This machine has:${seen.join('')}` : '`nearpath devices` says how to get one.';
  throw new InputError(`--adapter ${which} matches no adapter. ${offer}`);
}

async function openBestAdapter(say: Say): Promise<Backend> {
  const backend = await openFirst(allAdapters(), say);
  if (backend) return backend;
  throw new DeviceError(
    'No working WebGPU adapter was found. `nearpath devices` says how to get one; --backend cpu needs none.',
  );
}

/** A hardware GPU, or else the CPU backend and why. It is faster than any software adapter. */
export async function openFastest(choice: CpuOptions, say: Say): Promise<[Backend, reason?: string]> {
  const trouble = await loadDawn().then(() => undefined, messageOf);
  const hardware = trouble ? undefined : await openFirst(hardwareAdapters(), say);
  return hardware ? [hardware] : [openCpu(choice), trouble ?? 'No working GPU was found.'];
}

export const placeOf = ({ info }: Backend): string =>
  info.kind === 'cpu' ? 'the CPU backend' : `WebGPU: ${info.adapter}`;

async function openAndTell(choice: BackendChoice, say: Say = () => {}): Promise<Backend> {
  const { kind, adapter } = choice;
  let backend: Backend;
  let reason: string | undefined;
  if (adapter !== undefined) backend = await openChosen(adapter);
  else if (kind === 'webgpu') backend = await openBestAdapter(say);
  else [backend, reason] = await openFastest(choice, say);
  say(`Running on ${placeOf(backend)}.${reason ? ` ${reason} \`nearpath devices\` says more.` : ''}`);
  return backend;
}

/**
 * Opens a backend in Node, and tells `say` which. 'auto' takes a hardware GPU unless the job is small, or else the CPU, and moves a run
 * to the CPU if its device fails. 'webgpu', and any choice of adapter, never falls back to the CPU.
 */
export async function openBackend(choice: BackendChoice, say?: Say, isSmallJob = false): Promise<Backend> {
  if (choice.kind === 'cpu') return openCpu(choice);
  const open = (): Promise<Backend> => openAndTell(choice, say);
  if (choice.kind === 'webgpu' || choice.adapter !== undefined) return open();
  if (isSmallJob) {
    say?.('Running on the CPU backend. This sounding is too small to repay the start of a GPU.');
    return openCpu(choice);
  }
  return openWithFallback(open, choice, say && ((text) => say(`warning: ${text}`)));
}
