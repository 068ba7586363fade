// The beamformer's weights for ports whose patterns differ, as those of a horn scan or of a measured array do.
import { max, range } from 'd3-array';
import { direction } from '../../math/angles.ts';
import { addScaled, type Complex, complexList, energy, innerProduct, times } from '../../math/complex.ts';
import type { Vector3 } from '../../math/vector.ts';
import { manifoldOf, portFields } from '../../model/antenna/port-field.ts';
import type { EndDescription } from '../../model/ends.ts';
import { correlation, SAME_PATH } from '../../model/path/match.ts';

/** For each polarisation that the ports receive from a direction, their weights as [port][re, im]. */
export type Beams = (e: Vector3) => readonly Float64Array[];

/**
 * A port, or a second polarisation, is left out if it hears a direction this much less well than the best. The back lobes
 * of a scan's many ports would add up to a ridge across all azimuths.
 */
const LEAST_SHARE = 0.01;

/**
 * Beams that follow the ports' fields in the middle of the band. All have one norm, so that noise is even over the
 * directions. A lone path from the one of `towards` that the ports hear best then peaks at its own power.
 */
export function matchedBeams(
  end: EndDescription,
  used: readonly number[],
  frequencyHz: number,
  towards: readonly Vector3[],
  isMonostatic = false,
): Beams {
  const manifold = manifoldOf(end, [frequencyHz]);
  const fieldsFrom = (e: Vector3): Float64Array[] => {
    const fields = portFields(manifold, end.positionsM, { e, curvature: 0 });
    const powers = used.map((m) => energy(fields.subarray(4 * m, 4 * m + 4)));
    const least = LEAST_SHARE * (max(powers) ?? 0);
    const fieldAt = (i: number, part: number): Complex => {
      const at = 4 * used[i] + 2 * part;
      const field = powers[i] < least ? { re: 0, im: 0 } : { re: fields[at], im: fields[at + 1] };
      return isMonostatic ? times(field, field) : field;
    };
    return [0, 1]
      .map((part) => complexList(used.length, (i) => fieldAt(i, part)))
      .sort((a, b) => energy(b) - energy(a));
  };
  const best = max(towards, (e) => energy(fieldsFrom(e)[0])) ?? 0;
  return (e) => {
    const [first, second] = fieldsFrom(e);
    const heard = energy(first);
    if (!(heard > 0 && best > 0)) return [];
    // Made orthogonal, so that the two beams do not count the same power twice.
    const [re, im] = innerProduct(first, second);
    addScaled(second, first, { re: -re / heard, im: -im / heard });
    return [first, second]
      .filter((field) => energy(field) > LEAST_SHARE * heard)
      .map((field) => {
        const norm = Math.sqrt(energy(field) * best);
        return field.map((x, i) => (i % 2 ? -x : x) / norm);
      });
  };
}

/** Whether the beams at two elevations differ enough to be steered apart, at some azimuth. */
export function beamsDiffer(beams: Beams, ...elevationsDeg: [number, number]): boolean {
  return range(0, 360, 30).some((azimuthDeg) => {
    const [[a], [b]] = elevationsDeg.map((elevationDeg) => beams(direction({ azimuthDeg, elevationDeg })));
    return a && b ? correlation(a, b) < SAME_PATH : a !== b;
  });
}
