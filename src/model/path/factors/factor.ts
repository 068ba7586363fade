// A path is a spherical wave times some factors. Each says what it does to the wave at the ports of one end, and which
// unknowns it brings. The fit takes the derivatives by those from small steps, so that an effect is written only once.

import type { Sounder } from '../../sounder.ts';
import type { Departure } from '../path.ts';
import type { Point } from '../point.ts';
import type { Wavefront } from '../wavefront.ts';

export interface Factor {
  /** Whether the path has this factor. If not, it costs nothing. */
  acts(point: Point, sounder: Sounder): boolean;
  apply(point: Point, sounder: Sounder, wave: Wave): void;
  /** Its own unknowns, which are refined together with the path's place. */
  freedoms?(point: Point, sounder: Sounder): Freedom[];
  /** What users see of it. */
  describe?(point: Point, sounder: Sounder): Partial<Departure>;
}

/** A path at the ports of one end, as the factors so far have made it. */
export interface Wave {
  /** The sphere with which it began. */
  readonly front: Wavefront;
  /** How much longer the way to each port is than that to the centroid. It delays the pulse, and turns the carrier. */
  readonly lengthsM: Float64Array;
  /** [port][re, im]: the amplitude, without that turn. */
  readonly values: Float64Array;
  /** Where several waves meet at a port: those, of which the fields above are then the mean over the band. */
  parts?(): readonly Part[];
}

/** One of several waves, relative to their mean. */
export interface Part extends Pick<Wave, 'values'> {
  readonly lengthsM?: Float64Array;
  /** [frequency][re, im]. */
  readonly spectrum?: Float64Array;
}

export interface Freedom {
  /** By which its deviation is found. */
  readonly name: string;
  /** How far it may fall and rise. */
  readonly room: readonly [number, number];
  /** About the most that a unit step turns the phase at any port. */
  readonly radians: number;
  moved(point: Point, step: number): Point;
}

/** Multiplies the amplitude at one port by a real number. */
export function scaleAt({ values }: Wave, port: number, factor: number): void {
  values[2 * port] *= factor;
  values[2 * port + 1] *= factor;
}
