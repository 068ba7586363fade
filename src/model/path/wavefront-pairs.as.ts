// `wavefront` for two places at a time, in float64. wavefront.as.ts has it for four in float32.
import { add, addProduct, both, mul, plus, sub } from '../../math/pairs.as';

/** (d_m^2 - d0^2) / d0 at places (x, y, z), for a source towards (ex, ey, ez). */
export function numeratorOf(x: v128, y: v128, z: v128, ex: v128, ey: v128, ez: v128, curvature: v128): v128 {
  const along = addProduct(plus(x, ex, y, ey), z, ez);
  return sub(mul(curvature, addProduct(plus(x, x, y, y), z, z)), add(along, along));
}

/** d_m / d0. */
export function ratioOf(numerator: v128, curvature: v128): v128 {
  return f64x2.sqrt(f64x2.pmax(addProduct(both(1), curvature, numerator), both(1e-6)));
}

/** d_m - d0. */
export function extraOf(numerator: v128, ratio: v128): v128 {
  return f64x2.div(numerator, add(both(1), ratio));
}
