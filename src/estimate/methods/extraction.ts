import type { PowerProfile } from '../fit/noise.ts';

/** How a method ended. Its paths are in the fit. */
export interface Extraction {
  /** At the most paths allowed; with nothing left; when new paths did not last; or on a wrongly described sounding. */
  readonly stopReason: 'limit' | 'exhausted' | 'stalled' | 'misfit';
  /** The final residual's power delay profile, if the method has it at hand. */
  readonly profile?: PowerProfile;
}
