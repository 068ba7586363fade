// What a backend is given and gives back when it climbs, or forms inner products, in the host's place.
import type { Complex } from '../math/complex.ts';
import type { Vector3 } from '../math/vector.ts';
import type { Band } from '../model/band/band.ts';
import type { LagTable } from '../model/band/lag-table.ts';
import type { SteeringVector } from '../model/path/steering-vector.ts';

/** A path's response in closed form: weight[m] shape[k] exp(-j 2 pi offset[k] delay[m]). */
export type Response = Pick<SteeringVector, 'weights' | 'delaysS'>;

/** The ascents from some candidates to their peaks, strongest first. estimate/search/ascent/ascent.ts describes one. */
export interface Climb {
  readonly starts: readonly ClimbStart[];
  /** Paths that have been found, but are still in the profiles. */
  readonly known: readonly { readonly vector: Response; readonly gain: Complex }[];
  /** With the sounder's faults. The array spans `rank` dimensions. */
  readonly positionsM: Float64Array;
  readonly rank: number;
  /** The elements in the order of their groups, and the number of groups at the start and midway: powers of two. */
  readonly order: Int32Array;
  readonly groups: number;
  readonly midway: number;
  readonly band: Pick<Band, 'meanHz' | 'spreadHz'>;
  /** The profile of a path at zero delay. */
  readonly pulses: LagTable;
  /** A peak that is this many times its floor is cancelled from the later tracks near it. */
  readonly threshold: number;
  /** estimate/tuning.ts explains these. */
  readonly rules: Readonly<
    Record<
      'steps' | 'trustRegion' | 'firstLoss' | 'middleLoss' | 'lastLoss' | 'midwayDeviations' | 'widestTurn',
      number
    >
  >;
}

/** A direction moves by its projection on the plane across `pole`, or else by its height along that and its arc round. */
export interface DirectionFrame {
  readonly isPlane: boolean;
  readonly pole: Vector3;
  /** Across the pole, towards the direction. */
  readonly outward: Vector3;
}

export interface ClimbStart {
  readonly e: Vector3;
  readonly curvature: number;
  readonly delayS: number;
  readonly frame: DirectionFrame;
  /** The curvature's bounds, and how far the delay may fall and rise. */
  readonly curvatures: readonly [number, number];
  readonly delayRoomS: readonly [number, number];
  /** It leads nowhere if the groups hear less than this at the start. */
  readonly least: number;
  /** The earlier starts and the known paths to cancel from its track. The known paths are numbered after all starts. */
  readonly near: readonly number[];
  /** What the sounder's faults do to it: [element][re, im], and the length that they add at each element. */
  readonly faults?: { readonly factors: Float64Array; readonly lengthsM: Float64Array };
}

export interface Climbed {
  /** False if it ran out of loop trips or of float32's range, so that the host must climb. */
  readonly isFinished: boolean;
  /** None if the candidate led nowhere. estimate/search/ascent/track-likelihood.ts explains the fields. */
  readonly peak?: Pick<ClimbStart, 'e' | 'curvature' | 'delayS'> & {
    readonly power: number;
    readonly gain: Complex;
    readonly floor: { readonly power: number; readonly freedom: number };
    /** With the groups of the start. */
    readonly heard: { readonly excess: number; readonly deviation: number };
    readonly isCancelled: boolean;
  };
}

/** A path's Jacobian. estimate/fit/jacobian.ts explains the columns, of which the first is the response itself. */
export interface Derivatives {
  readonly vector: Response;
  readonly columns: readonly (Float64Array | Float32Array)[];
}

/** What `strengthOf` and `gramOf` in estimate/fit/gram.ts give for two Jacobians, in float32. */
export interface Products {
  readonly strength: number;
  gram(): Float64Array;
}
