import { mat4 } from 'gl-matrix';
import type { Deviations } from '../../estimate/types.ts';
import { energy, innerProduct } from '../../math/complex.ts';
import type { Path } from '../../model/path/path.ts';
import { synthesize } from '../../model/path/synthesize.ts';
import type { Scene } from '../../simulate/simulate.ts';

export const PARAMETERS = ['azimuthDeg', 'elevationDeg', 'distanceM', 'delayNs'] as const;

/** Each moves the phase by far less than a radian. Distance is stepped in 1 / m, where far sources keep a slope. */
const STEP = 1e-5;

/**
 * The Cramér-Rao deviations of a true path as if it were alone, with its gain unknown. They come from the scene and
 * by finite differences, so they owe nothing to the estimator that is judged against them.
 *
 *     J[i][j] = (2 / noise) Re(d_i^H d_j - d_i^H s s^H d_j / s^H s)
 */
export function boundOf(path: Path, scene: Scene): Deviations {
  const curvature = 1 / (path.distanceM ?? Number.POSITIVE_INFINITY);
  const response = synthesize([path], scene);
  const slopes = PARAMETERS.map((key) => {
    const moved = { ...path, [key]: key === 'distanceM' ? 1 / (curvature + STEP) : path[key] + STEP };
    const slope = synthesize([moved], scene).map((value, i) => (value - response[i]) / STEP);
    const [re, im] = innerProduct(response, slope).map((part) => part / energy(response));
    for (let i = 0; i < slope.length; i += 2) {
      slope[i] -= re * response[i] - im * response[i + 1];
      slope[i + 1] -= re * response[i + 1] + im * response[i];
    }
    return slope;
  });
  const information = slopes.flatMap((a) => slopes.map((b) => (2 * innerProduct(a, b)[0]) / (scene.noisePower ?? 0)));
  const covariance = mat4.invert(new Float64Array(16), information);
  const [azimuthDeg, elevationDeg, ofCurvature, delayNs] = PARAMETERS.map((_, i) =>
    Math.sqrt(covariance?.[5 * i] ?? Number.NaN),
  );
  return { azimuthDeg, elevationDeg, distanceM: ofCurvature / curvature ** 2, delayNs };
}
