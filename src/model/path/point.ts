import { direction } from '../../math/angles.ts';
import type { Vector3 } from '../../math/vector.ts';
import type { Mirror } from './mirror.ts';
import type { Path } from './path.ts';

/** A path without its gain, in the coordinates that are smooth everywhere. */
export interface Point {
  /** The unit vector towards the source. */
  readonly e: Vector3;
  /** 1 / distance; 0 for a plane wave. */
  readonly curvature: number;
  readonly delayS: number;
  /** In a sounding with times. */
  readonly dopplerHz?: number;
  /** The cosine to the normal of a warped array. A flat array cannot tell its sign from e, so it is fitted by itself. */
  readonly normalCosine?: number;
  /** For a path that only a part of the array sees: its amplitude at each element, in place of the faults'. */
  readonly amplitudes?: Float64Array;
  /** What only some paths have. The files of the same names in factors/ apply them. */
  readonly edge?: Edge;
  readonly knifeEdge?: KnifeEdge;
  readonly shade?: Shade;
  readonly taper?: Taper;
  readonly spectrum?: Spectrum;
  /** In a link: the path at the second end, which is the receiver if the link `isReversed`. It has no delay of its own. */
  readonly departure?: Point;
  /** For a specular path, whose departure then has this point's curvature. */
  readonly mirror?: Mirror;
  /** With two polarisations: P up to a factor, as [first end][second end][re, im]. */
  readonly polarisation?: Float64Array;
}

export interface Edge {
  /** Its part across the path's direction lies along the edge. */
  readonly axis: Vector3;
  /** The curvature along the edge over that across it: 1 for a sphere, and 0 for a cylinder. */
  readonly roundness: number;
}

export interface KnifeEdge {
  /** The Fresnel-Kirchhoff parameter v at each port in the middle of the band, positive where the port is lit. */
  readonly clearance: Float64Array;
  /** The ways in which it may change over the array, each of unit root mean square. */
  readonly shapes: readonly Float64Array[];
}

export interface Shade {
  /** At each port: 0 on the shadow's boundary, 1 where the port hears 88 % of the step in amplitude, and -1 where it hears 12 %. */
  readonly light: Float64Array;
  /** The ways in which it may change over the array, each of unit root mean square. */
  readonly shapes: readonly Float64Array[];
  /** The amplitude that is left in the dark. */
  readonly floor: number;
}

export interface Taper {
  /** Those along which the array extends. */
  readonly axes: readonly Vector3[];
  /** The nepers that an element loses in the middle of the band, over the squared sine of its angle from broadside. */
  readonly sharpness: number;
}

export interface Spectrum {
  /** [frequency][re, im], with a mean square of 1. */
  readonly values: Float64Array;
  /** Set if the values are the frequency to this power. */
  readonly exponent?: number;
  /** How many real numbers were fitted to give them. */
  readonly unknowns: number;
}

/** Whether the path has amplitudes of its own, at either end. */
export const isShadowed = ({ amplitudes, departure }: Point): boolean => Boolean(amplitudes ?? departure?.amplitudes);

/** Whether a part of the array, at either end, cannot see the path: it has those amplitudes, or a shade. */
export const isHidden = (point: Point): boolean => isShadowed(point) || Boolean(point.shade ?? point.departure?.shade);

export const isTapered = ({ taper, departure }: Point): boolean => Boolean(taper ?? departure?.taper);

export function pointOf(path: Pick<Path, 'azimuthDeg' | 'elevationDeg' | 'distanceM' | 'delayNs'>): Point {
  return {
    e: direction(path),
    curvature: path.distanceM === null ? 0 : 1 / path.distanceM,
    delayS: path.delayNs / 1e9,
  };
}

/** A path's own amplitudes and its shade are kept above this, so that the residual can still be read through them. */
export const LEAST_AMPLITUDE = 1e-6;
