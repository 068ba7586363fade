// Ports at one position share their geometry, whatever their antennas, so it is worked out once for each such site.
import { memo } from '../../math/memo.ts';
import { type Vector3, vectorAt } from '../../math/vector.ts';

export interface Sites {
  /** [site][x, y, z]. */
  readonly positionsM: Float64Array;
  readonly ofPort: Int32Array;
}

const known = memo<Float64Array, Sites>();

export const sitesOf = (positionsM: Float64Array): Sites =>
  known(positionsM, () => {
    const [indices, distinct] = [new Map<string, number>(), [] as number[]];
    const ofPort = new Int32Array(positionsM.length / 3).map((_, port) => {
      const position = vectorAt(positionsM, port);
      const site = indices.get(position.join()) ?? distinct.push(...position) / 3 - 1;
      indices.set(position.join(), site);
      return site;
    });
    return { positionsM: Float64Array.from(distinct), ofPort };
  });

/** How far each position lies along an axis. */
export function placesAlong(r: Float64Array, axis: Vector3): Float64Array {
  const places = new Float64Array(r.length / 3);
  for (let m = 0; m < places.length; m++)
    places[m] = axis[0] * r[3 * m] + axis[1] * r[3 * m + 1] + axis[2] * r[3 * m + 2];
  return places;
}
