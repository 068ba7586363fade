// The sounder's faults as unknowns of the fit.

import type { Complex } from '../../../math/complex.ts';
import type { FittedBlock } from './blocks.ts';
import type { Effect } from './effects.ts';

/** The frequency response, as a sum of echoes (calibration/response.ts). */
export interface ResponseModel {
  /** The prior variance of the taps of each open window. Window w is centred on w `CALIBRATION.windowCells` cells. */
  readonly windows: ReadonlyMap<number, number>;
  /** The complex weight of each tap. Tap n lies at n `TAP_CELLS` cells. */
  readonly taps: ReadonlyMap<number, Complex>;
  /** What differs at random from one frequency to the next, as [frequency][re, im], where taps would be too many. */
  readonly independent?: Float64Array;
}

export const FLAT_RESPONSE: ResponseModel = { windows: new Map(), taps: new Map() };

/** An effect's part that differs at random from one element to the next. */
export interface IndependentPart {
  readonly values: Float64Array;
  readonly variance: number;
}

/** What has been found, on top of the faults that were known. */
export interface FoundFaults {
  readonly blocks: readonly FittedBlock[];
  readonly independent: ReadonlyMap<Effect, IndependentPart>;
  readonly response: ResponseModel;
}

export const NO_FAULTS: FoundFaults = { blocks: [], independent: new Map(), response: FLAT_RESPONSE };
