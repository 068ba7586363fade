// A path's spectrum and edge, in a few numbers and words.
import { RADIANS_PER_DEGREE } from '../math/angles.ts';
import { squared } from '../math/complex.ts';
import { decibels, extent } from '../math/numbers.ts';
import type { Vector3 } from '../math/vector.ts';
import type { Path } from '../model/path/path.ts';

/** From the spectrum's lowest power to its highest; 0 for a flat path. */
export function spectrumRangeDb({ spectrum }: Pick<Path, 'spectrum'>): number {
  const [low, high] = extent(spectrum?.map(squared) ?? [1]);
  return decibels(high / low);
}

/** The angle between an edge and the x-y plane: 90 for an upright one. */
export const edgeSlopeDeg = ([x, y, z]: Vector3): number =>
  Math.atan2(Math.abs(z), Math.hypot(x, y)) / RADIANS_PER_DEGREE;
