// From where a port sees a near source. A table holds for far sources. At a distance d its pattern G changes by
// j (the Laplacian of G on the sphere) / (2 k d), the first term of Wilcox's expansion. That is slight for one antenna.
// But a port that is coupled to the far side of its array hears through all of it, and a table is too coarse to give the
// term itself. Most of it is then made up for by looking at the source from nearer the centroid.
import { anglesOf, direction } from '../../math/angles.ts';
import { clamp } from '../../math/numbers.ts';
import { along, dot, type Vector3 } from '../../math/vector.ts';
import { transverseAxes } from './axes.ts';
import type { TableReader } from './table-reader.ts';

const SAMPLES = 512;
/** In radians: well within a table's step, and far above rounding. */
const STEP = 0.01;
/** A smaller share is chance, or of no effect. */
const LEAST_SHARE = 0.1;

/**
 * The share of the way from a port to the centroid that matches that term best. The reader has one frequency, of that
 * wavenumber. `offsetsM` are the ports' positions from the centroid, each in its antenna's frame.
 */
export function couplingShare(reader: TableReader, offsetsM: readonly Vector3[], wavenumber: number): number {
  let [product, square] = [0, 0];
  for (let i = 0; i < SAMPLES; i++) {
    const port = i % offsetsM.length;
    // Theta and phi swirl near the poles.
    const e = direction({ azimuthDeg: 137.508 * i, elevationDeg: 120 * ((0.569840291 * i) % 1) - 60 });
    const fieldAt = (towards: Vector3): Float64Array => {
      const field = new Float64Array(4);
      reader.read(port, ...towards, field);
      return field;
    };
    const [here, laplacian, slope] = [fieldAt(e), new Float64Array(4), new Float64Array(4)];
    for (const axis of transverseAxes(anglesOf(e))) {
      const [after, before] = [STEP, -STEP].map((step) => fieldAt(along(e, axis, step)));
      for (let at = 0; at < 4; at++) {
        laplacian[at] += (after[at] + before[at] - 2 * here[at]) / STEP ** 2;
        slope[at] += (dot(offsetsM[port], axis) * (after[at] - before[at])) / (2 * STEP);
      }
    }
    for (let at = 0; at < 4; at += 2) {
      product += (laplacian[at] * slope[at + 1] - laplacian[at + 1] * slope[at]) / (2 * wavenumber);
      square += slope[at] ** 2 + slope[at + 1] ** 2;
    }
  }
  return square > 0 && product > LEAST_SHARE * square ? clamp(product / square, 0, 1) : 0;
}
