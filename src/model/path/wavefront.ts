import type { Vector3 } from '../../math/vector.ts';

/** Keeps d0 / d_m finite for a source that sits on an element. The shaders use the same floor. */
const LEAST_RATIO_SQUARED = 1e-6;

/** A spherical wave over the elements, by eq. (3). */
export interface Wavefront {
  /** d_m - d0. */
  readonly extraM: Float64Array;
  /** d0 / d_m. */
  readonly spread: Float64Array;
}

export function blankWavefront(elements: number): Wavefront {
  return { extraM: new Float64Array(elements), spread: new Float64Array(elements) };
}

/**
 * The wave from direction `e` with curvature 1 / d0, at positions `r`. This form does not cancel, and holds for a
 * plane wave. Its derivatives are d extra / d e = -r spread and d extra / d curvature = (|r|^2 - extra^2) spread / 2.
 */
export function wavefront(
  r: Float64Array,
  e: Vector3,
  curvature: number,
  out: Wavefront = blankWavefront(r.length / 3),
): Wavefront {
  const { extraM, spread } = out;
  const ex = e[0];
  const ey = e[1];
  const ez = e[2];
  for (let m = 0; m < extraM.length; m++) {
    const x = r[3 * m];
    const y = r[3 * m + 1];
    const z = r[3 * m + 2];
    const numerator = curvature * (x * x + y * y + z * z) - 2 * (ex * x + ey * y + ez * z);
    const square = 1 + curvature * numerator;
    const ratio = Math.sqrt(Math.max(square, LEAST_RATIO_SQUARED));
    extraM[m] = numerator / (1 + ratio);
    spread[m] = 1 / ratio;
  }
  return out;
}
