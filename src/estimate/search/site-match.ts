// How well a link's path would match with another kind, roll or distance. Such a change only turns the phase at each pair of
// sites, so the antennas and the matrix are summed out once, and no further response is made.
import { lazyInstance, type Taking } from '../../math/heap.ts';
import { roundUp } from '../../math/numbers.ts';
import { COORDINATE_AXES } from '../../math/vector.ts';
import { sitesOf } from '../../model/array/sites.ts';
import { departureOf } from '../../model/path/link-response.ts';
import { imageOf } from '../../model/path/mirror.ts';
import type { Point } from '../../model/path/point.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import { wavefront } from '../../model/path/wavefront.ts';
import type { Link } from '../../model/sounder.ts';
import code from './site-match.wasm';

const kernels = lazyInstance<{ gather: Taking<8>; turn: Taking<9, number> }>(code);

/**
 * Gives the power that a point near the vector's would match, where the rows hold these `values` as [row][re, im]. The
 * function holds until the next one is made.
 */
export function siteMatcher(link: Link, vector: SteeringVector, values: Float64Array): (point: Point) => number {
  const { call, blocks } = kernels();
  const [{ band, waveSpeed }] = link.ends;
  const [first, second] = link.ends.map(({ positionsM }) => sitesOf(positionsM));
  const t = second.positionsM;
  const [firsts, seconds] = [first.positionsM.length / 3, roundUp(t.length / 3, 2)];
  const sums = blocks.room('sums', 16 * firsts * seconds);
  blocks.heap.viewF64(sums, 2 * firsts * seconds).fill(0);
  call.gather(
    first.ofPort.length,
    second.ofPort.length,
    blocks.copy('first sites', first.ofPort),
    blocks.copy('second sites', second.ofPort),
    seconds,
    blocks.copy('weights', vector.weights),
    blocks.copy('values', values),
    sums,
  );
  const sites = blocks.copy('sites', first.positionsM);
  const offsets = blocks.room('second end', 32 * seconds + 32);
  const [lengths, source] = [offsets + 24 * seconds, offsets + 32 * seconds];

  const turned = (point: Point, sign: 1 | -1): number => {
    const [leaving, { f64 }] = [departureOf(link, point), blocks.heap];
    f64.fill(0, offsets / 8, source / 8).set([...point.e, point.curvature], source / 8);
    if (point.mirror) {
      const [x, y, z] = COORDINATE_AXES.map(imageOf(point.e, leaving.e, point.mirror));
      for (let n = 0; n < t.length; n += 3)
        for (let i = 0; i < 3; i++) f64[offsets / 8 + n + i] = x[i] * t[n] + y[i] * t[n + 1] + z[i] * t[n + 2];
    } else f64.set(wavefront(t, leaving.e, leaving.curvature).extraM, lengths / 8);
    const turnsPerM = (sign * band.carrierHz) / waveSpeed;
    return call.turn(firsts, seconds, sites, offsets, lengths, source, turnsPerM, Number(sign < 0), sums);
  };
  turned(vector.point, -1);
  return (point) => turned(point, 1);
}
