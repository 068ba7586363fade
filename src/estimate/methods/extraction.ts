import type { Component } from '../../model/atom.ts';
import type { PowerProfile } from '../noise.ts';

/** What a method gives. The residual is left with all of these paths subtracted. */
export interface Extraction {
  readonly paths: readonly Component[];
  /** That residual's profile, if the method has it at hand. */
  readonly profile?: PowerProfile;
  /** 'limit' if the method stopped at the most paths allowed. */
  readonly stopReason: 'limit' | 'exhausted';
}
