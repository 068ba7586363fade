// Whether a software adapter or the CPU backend is faster. A trial takes seconds, so its times are kept on disk.
import { mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { timeTrial } from '../../bench/trial.ts';
import type { Backend } from '../../compute/backend.ts';
import type { METHODS } from '../../estimate/types.ts';
import { VERSION } from '../../version.ts';
import { writeAtomically } from '../files/files.ts';
import { cacheFolder } from './cache.ts';

export type Method = (typeof METHODS)[number];

export interface Verdict {
  readonly adapter: string;
  readonly adapterSeconds: number;
  readonly cpuSeconds: number;
}

const MOST_VERDICTS = 100;

function verdictFile(): string {
  return join(cacheFolder(), 'verdicts-1.json');
}

/**
 * What a verdict depends on. Naming the adapter would mean starting it, which is the cost to be spared, so the
 * linker's cache stands in for it: that changes whenever a driver is installed or updated.
 */
function keyOf(method: Method): string {
  const libraries = statSync('/etc/ld.so.cache', { throwIfNoEntry: false })?.mtimeMs;
  const drivers = process.env.VK_DRIVER_FILES ?? process.env.VK_ICD_FILENAMES;
  return [VERSION, process.version, cpus()[0]?.model, availableParallelism(), libraries, drivers, method].join('|');
}

function readVerdicts(): Record<string, Verdict | undefined> {
  try {
    return { ...JSON.parse(readFileSync(verdictFile(), 'utf8')) };
  } catch {
    return {};
  }
}

export function keptVerdict(method: Method): Verdict | undefined {
  const verdict = readVerdicts()[keyOf(method)];
  return verdict && verdict.adapterSeconds > 0 && verdict.cpuSeconds > 0 ? verdict : undefined;
}

/** Times both backends, and keeps the verdict where the cache can be written. */
export async function measureVerdict(adapter: Backend, cpu: Backend, method: Method): Promise<Verdict> {
  const verdict = {
    adapter: adapter.info.adapter,
    adapterSeconds: await timeTrial(adapter, method),
    cpuSeconds: await timeTrial(cpu, method),
  };
  const verdicts = Object.entries({ ...readVerdicts(), [keyOf(method)]: verdict }).slice(-MOST_VERDICTS);
  try {
    mkdirSync(cacheFolder(), { recursive: true });
    await writeAtomically(verdictFile(), `${JSON.stringify(Object.fromEntries(verdicts), null, 1)}\n`);
  } catch {
    // The next run measures again.
  }
  return verdict;
}

export function favoursCpu({ adapterSeconds, cpuSeconds }: Verdict): boolean {
  return cpuSeconds <= adapterSeconds;
}

export function forgetVerdicts(): void {
  rmSync(verdictFile(), { force: true });
}
