// `wavefront` of wavefront.ts, for four elements at once.
import { add, addProduct, all, mul, plus, sub } from '../../math/lanes.as';

/** curvature |r|^2 - 2 e.r, from which the rest follows. */
export function numeratorOf(x: v128, y: v128, z: v128, ex: f32, ey: f32, ez: f32, curvature: f32): v128 {
  const along = addProduct(plus(x, all(ex), y, all(ey)), z, all(ez));
  return sub(mul(all(curvature), addProduct(plus(x, x, y, y), z, z)), add(along, along));
}

/** d_m / d0. */
export function ratioOf(numerator: v128, curvature: f32): v128 {
  return f32x4.sqrt(f32x4.pmax(addProduct(all(1), all(curvature), numerator), all(1e-6)));
}

/** d_m - d0. */
export function extraOf(numerator: v128, ratio: v128): v128 {
  return f32x4.div(numerator, add(all(1), ratio));
}
