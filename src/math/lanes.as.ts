// Arithmetic on the four float32 lanes of a vector. Files named *.as.ts are AssemblyScript: see docs/architecture.md.

export function all(x: f32): v128 {
  return f32x4.splat(x);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** a + b c. */
export function addProduct(a: v128, b: v128, c: v128): v128 {
  return add(a, mul(b, c));
}

/** a b + c d: with `minus`, the two parts of a complex product. */
export function plus(a: v128, b: v128, c: v128, d: v128): v128 {
  return add(mul(a, b), mul(c, d));
}

/** a b - c d. */
export function minus(a: v128, b: v128, c: v128, d: v128): v128 {
  return sub(mul(a, b), mul(c, d));
}

export function total(a: v128): f32 {
  const pairs = add(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** The totals of four vectors, as one. */
export function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const first = add(evens(a, b), odds(a, b));
  const second = add(evens(c, d), odds(c, d));
  return add(evens(first, second), odds(first, second));
}

/** Lanes 0 and 2 of each: the real parts of four interleaved complex numbers. */
export function evens(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 2, 4, 6);
}

export function odds(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 1, 3, 5, 7);
}

/** The first two lanes of each. */
export function lows(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function highs(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** Stores [a, b, c, d] of each lane, `stride` bytes apart. */
export function storeByLane(to: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, lows(abLow, cdLow));
  v128.store(to + stride, highs(abLow, cdLow));
  v128.store(to + 2 * stride, lows(abHigh, cdHigh));
  v128.store(to + 3 * stride, highs(abHigh, cdHigh));
}

/** Two pairs of float64 as four float32. */
export function narrowed(low: v128, high: v128): v128 {
  return lows(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high));
}

/** All bits set in the first `count` lanes. */
export function firstLanes(count: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count));
}

/** Adding this rounds a number to a whole one, which then stands in the lowest bits. */
const ROUNDER: f32 = 12582912;

/** Twice the turns, rounded in that way. */
function halfTurns(turns: v128): v128 {
  return add(add(turns, turns), all(ROUNDER));
}

/** The angle from the nearest half turn, in radians. */
function angleOf(turns: v128): v128 {
  return mul(all(Mathf.PI), sub(add(turns, turns), sub(halfTurns(turns), all(ROUNDER))));
}

function horner(y: v128, a: f32, b: f32, c: f32, d: f32, e: f32): v128 {
  return addProduct(all(a), y, addProduct(all(b), y, addProduct(all(c), y, addProduct(all(d), y, all(e)))));
}

/** cos(2 pi turns), to 2e-7. This and `sine` are the shaders' `phasor`. */
export function cosine(turns: v128): v128 {
  const y = mul(angleOf(turns), angleOf(turns));
  const series = horner(y, -0.4999999935847, 4.166663625807e-2, -1.388836140028e-3, 2.476016135258e-5, -2.6051495e-7);
  return v128.xor(addProduct(all(1), y, series), i32x4.shl(halfTurns(turns), 31));
}

export function sine(turns: v128): v128 {
  const x = angleOf(turns);
  const y = mul(x, x);
  const series = horner(y, -0.166666666266, 8.333330974207e-3, -1.98408611821e-4, 2.752526981e-6, -2.388921777e-8);
  return v128.xor(addProduct(x, mul(x, y), series), i32x4.shl(halfTurns(turns), 31));
}
