// How many jobs a command may run at once, and on which devices.
import type { OptionValues } from 'commander';
import { InputError } from '../../errors.ts';
import { parseCount } from '../../flags.ts';
import { hardwareAdapters } from '../adapters/discover.ts';
import type { BackendChoice } from '../adapters/open.ts';
import { usableBytes, usableCores } from './resources.ts';

export interface Limits {
  /** From --jobs, which overrules the rest. */
  readonly jobs?: number;
  readonly cores: number;
  readonly bytes: number;
  /** That the jobs share; 0 if they run on the CPU. */
  readonly gpus: number;
}

/** What a job takes of the memory. */
export interface Need {
  readonly hostBytes: number;
  readonly deviceBytes: number;
}

const MOST_JOBS = 1024;
/** The rest is left to the system and to errors in the jobs' needs. */
const SHARE_OF_MEMORY = 0.75;
/** Node, the program and a device's driver. */
const PROCESS_BYTES = 250e6;
/** More jobs on one GPU mostly wait for each other. WebGPU does not tell a card's memory, so a small one is assumed. */
const [JOBS_A_GPU, GPU_BYTES] = [4, 2e9];

/** An estimate takes about 100 bytes for each complex sample, and half of that on a device. */
export const needOf = (samples: number, otherBytes = 0): Need => ({
  hostBytes: PROCESS_BYTES + 100 * samples + otherBytes,
  deviceBytes: 50 * samples,
});

/** How many jobs of that need may run at once. */
export function jobsWithin({ jobs, cores, bytes, gpus }: Limits, { hostBytes, deviceBytes }: Need): number {
  const onGpus = gpus ? gpus * Math.max(1, Math.min(JOBS_A_GPU, Math.floor(GPU_BYTES / deviceBytes))) : Infinity;
  return jobs ?? Math.max(1, Math.min(cores, onGpus, Math.floor((SHARE_OF_MEMORY * bytes) / hostBytes)));
}

/** The adapters of `--adapter 1,2`. Only numbers make a list, since an adapter's name may hold a comma. */
export function adaptersOf({ adapter }: BackendChoice): (string | undefined)[] {
  return adapter !== undefined && /^\d{1,2}(,\d{1,2})+$/.test(adapter) ? [...new Set(adapter.split(','))] : [adapter];
}

async function gpusOf(choice: BackendChoice): Promise<number> {
  if (choice.kind === 'cpu') return 0;
  if (choice.kind === 'webgpu' || choice.adapter !== undefined) return adaptersOf(choice).length;
  const first = await hardwareAdapters()
    .next()
    .catch(() => undefined);
  return first?.value ? 1 : 0;
}

export function jobsFrom(options: OptionValues): number | undefined {
  const jobs = options.jobs === undefined ? undefined : parseCount(String(options.jobs), '--jobs');
  if (jobs === undefined || jobs <= MOST_JOBS) return jobs;
  throw new InputError(`--jobs takes at most ${MOST_JOBS}, not ${jobs}.`);
}

/** The limits for jobs on any of these backends. --threads counts the cores of all jobs together. */
export async function limitsFor(jobs: number | undefined, choices: readonly BackendChoice[]): Promise<Limits> {
  const cores = choices[0].threads ?? usableCores();
  const gpus = jobs === undefined && cores > 1 ? Math.max(...(await Promise.all(choices.map(gpusOf)))) : 0;
  return { jobs, cores, bytes: usableBytes(), gpus };
}
