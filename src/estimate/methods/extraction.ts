import type { Component } from '../../model/path/steering-vector.ts';
import type { Fit } from '../fit/refine.ts';
import type { PowerProfile } from '../noise.ts';

/** What a method gives. The residual is left with all of these paths subtracted. */
export interface Extraction {
  readonly paths: readonly Component[];
  /** The same paths with what the residual holds along them, and the residual's profile, if the method has them. */
  readonly fit?: Fit;
  readonly profile?: PowerProfile;
  /** At the most paths allowed; with nothing left; when new paths did not last; or on a wrongly described sounding. */
  readonly stopReason: 'limit' | 'exhausted' | 'stalled' | 'misfit';
}
