import type { Sounding } from '../model/sounding.ts';
import type { Settings } from './types.ts';

/** Opening a GPU and compiling its kernels takes about a second. For so many samples the CPU's kernels take less in all. */
const FEW_SAMPLES = 2 ** 20;

/** Whether a single estimate is too small to repay a GPU's start. The other methods and a deep search are mostly kernels. */
export const isSmallJob = (sounding: Sounding, { method = 'refined', search }: Settings = {}): boolean =>
  sounding?.samples?.length < 2 * FEW_SAMPLES && method === 'refined' && search !== 'deep';
