import type { Sounding } from '../model/sounding.ts';
import type { Settings } from './types.ts';

/** Opening a GPU and compiling its kernels takes about a second. For so many samples the CPU's kernels take less in all. */
const FEW_SAMPLES = 2 ** 20;

/** Whether an estimate of so many samples is too small to repay a GPU. The other methods and a deep search are mostly kernels. */
export const areFewSamples = (samples: number, { method = 'refined', search }: Settings = {}): boolean =>
  samples < FEW_SAMPLES && method === 'refined' && search !== 'deep';

export const isSmallJob = (sounding: Sounding, settings?: Settings): boolean =>
  areFewSamples(sounding?.samples?.length / 2, settings);
