// One complex float64 in a vector, as [re, im].

/** j a. */
export function turned(a: v128): v128 {
  return f64x2.mul(f64x2(-1, 1), v128.shuffle<f64>(a, a, 1, 0));
}

export function times(a: v128, b: v128): v128 {
  const real = f64x2.mul(a, v128.shuffle<f64>(b, b, 0, 0));
  return f64x2.add(real, f64x2.mul(turned(a), v128.shuffle<f64>(b, b, 1, 1)));
}

export function conjugated(a: v128): v128 {
  return f64x2.mul(f64x2(1, -1), a);
}

/** The real part of conj(a) b. */
export function realProduct(a: v128, b: v128): f64 {
  const parts = f64x2.mul(a, b);
  return f64x2.extract_lane(parts, 0) + f64x2.extract_lane(parts, 1);
}

export function scaled(a: v128, factor: f64): v128 {
  return f64x2.mul(a, f64x2.splat(factor));
}
