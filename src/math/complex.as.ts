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
