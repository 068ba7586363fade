import type { Vector3 } from '../math/vector.ts';

/** An upright surface, as a line on the floor plan. */
export interface Surface {
  readonly name?: string;
  /** Two or more [x, y] corners, joined in order. Repeat the first to close an outline. */
  readonly pointsM: readonly (readonly [x: number, y: number])[];
  /** The z of its lower and upper edge; it reaches from floor to ceiling unless given. */
  readonly heightsM?: readonly [bottom: number, top: number];
}

/** Where a sounding was taken, in the room's own coordinates with z up. This is also the room file's format. */
export interface Room {
  readonly format?: 1;
  /** These reflect, and nothing passes through them. */
  readonly walls: readonly Surface[];
  /** These reflect, diffract at their edges, and may let a wave through. */
  readonly obstacles?: readonly Surface[];
  /** The z of the floor and of the ceiling. Each reflects only if it is given. */
  readonly floorM?: number;
  readonly ceilingM?: number;
  readonly transmitterM: Vector3;
  /** The array's centroid. */
  readonly arrayM: Vector3;
  /** The azimuth in the room of the array's +x axis; 0 unless given. */
  readonly arrayHeadingDeg?: number;
  /** The azimuth in the room of the transmitting array's +x axis. Rays need it to use the departures. */
  readonly transmitterHeadingDeg?: number;
  /** How closely a track must meet the transmitter or an object; 0.25 m unless given. */
  readonly toleranceM?: number;
}
