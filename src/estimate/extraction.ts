import type { FaultFit } from './calibration/fault-fit.ts';
import type { FittedPath } from './fit/path-fit.ts';
import type { DelayFilter } from './noise/local-power.ts';

/** How a method ended. Its paths are in the fit. */
export interface Extraction {
  /** At the most paths allowed; with nothing left; when new paths did not last; when they only imitated a wave that the model cannot describe; or on a wrongly described sounding. */
  readonly stopReason: 'limit' | 'exhausted' | 'stalled' | 'imitating' | 'misfit';
  /** The filter through which the method has read the residual, if it has one at hand. */
  readonly filter?: DelayFilter;
  /** The sounder's faults, if the method has looked for them. */
  readonly faults?: FaultFit;
  /** Paths that the array cannot tell from diffuse power. They are marked, and their power counts as diffuse. */
  readonly blends?: readonly FittedPath[];
}
