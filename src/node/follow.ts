import type { Backend } from '../compute/backend.ts';
import { estimate } from '../estimate/estimate.ts';
import type { Estimate, RunOptions, Settings } from '../estimate/types.ts';
import { asReported } from '../flags.ts';
import type { LoadedSounding } from '../io/read.ts';
import type { Sounding } from '../model/sounding.ts';
import { interruptSignal } from './terminal/interrupt.ts';
import { progressLine } from './terminal/terminal.ts';

/** One estimate as a command runs it: with a progress line, ended by Ctrl-C, and with its backend closed after. */
export async function estimateAndClose(
  sounding: Sounding,
  settings: Settings & Pick<RunOptions, 'onTrace'>,
  backend: Backend,
  quiet = false,
): Promise<Estimate> {
  const progress = progressLine();
  try {
    const onProgress = quiet ? undefined : progress.onProgress;
    return await estimate(sounding, { ...settings, backend, onProgress, signal: interruptSignal() });
  } finally {
    progress.close();
    backend.close();
  }
}

/** The result as it is saved: with its input, and with the warnings from reading, which would else be seen only once. */
export function withInput(result: Estimate, { input, notes }: LoadedSounding): Estimate {
  const grave = notes.flatMap((text) => /^warning: *(.*)/s.exec(text)?.[1] ?? []);
  return asReported({ ...result, warnings: [...grave, ...result.warnings] }, input);
}
