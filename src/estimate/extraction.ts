import type { FaultFit } from './calibration/fault-fit.ts';
import type { PowerProfile } from './noise/profile.ts';

/** How a method ended. Its paths are in the fit. */
export interface Extraction {
  /**
   * At the most paths allowed; with nothing left; when new paths did not last; when they only imitated a wave that the
   * model cannot describe; or on a wrongly described sounding.
   */
  readonly stopReason: 'limit' | 'exhausted' | 'stalled' | 'imitating' | 'misfit';
  /** The final residual's power delay profile, if the method has it at hand. */
  readonly profile?: PowerProfile;
  /** The sounder's faults, if the method has looked for them. */
  readonly faults?: FaultFit;
}
