// Arithmetic on the two float64 lanes of a vector. The series are Taylor's, and good to about 1e-13.

export function both(x: f64): v128 {
  return f64x2.splat(x);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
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

export function total(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

/** a + b y + c y^2 + d y^3. */
function cubic(y: v128, a: f64, b: f64, c: f64, d: f64): v128 {
  return addProduct(addProduct(both(a), y, both(b)), mul(y, y), addProduct(both(c), y, both(d)));
}

function fourthPower(y: v128): v128 {
  const square = mul(y, y);
  return mul(square, square);
}

/** Adding this rounds a number to a whole one, which then stands in the lowest bits. */
const ROUNDER: f64 = 6755399441055744;

/** The angle from the nearest half turn, in radians. */
function angleOf(turns: v128): v128 {
  return mul(both(Math.PI), sub(add(turns, turns), f64x2.nearest(add(turns, turns))));
}

/** The value, negated if the nearest half turn is an odd one. */
function signed(value: v128, turns: v128): v128 {
  return v128.xor(value, i64x2.shl(add(add(turns, turns), both(ROUNDER)), 63));
}

/** cos(2 pi turns). */
export function cosine(turns: v128): v128 {
  const x = angleOf(turns);
  const y = mul(x, x);
  const low = cubic(y, 1, -1.0 / 2, 1.0 / 24, -1.0 / 720);
  const middle = cubic(y, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600, -1.0 / 87178291200);
  const high = addProduct(both(1.0 / 20922789888000), y, both(-1.0 / 6402373705728000));
  return signed(addProduct(low, fourthPower(y), addProduct(middle, fourthPower(y), high)), turns);
}

export function sine(turns: v128): v128 {
  const x = angleOf(turns);
  const y = mul(x, x);
  const low = cubic(y, 1, -1.0 / 6, 1.0 / 120, -1.0 / 5040);
  const middle = cubic(y, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800, -1.0 / 1307674368000);
  const high = both(1.0 / 355687428096000);
  return signed(mul(x, addProduct(low, fourthPower(y), addProduct(middle, fourthPower(y), high))), turns);
}

/** exp(x), with x held within 700 of zero. */
export function exponential(x: v128): v128 {
  const held = f64x2.pmin(f64x2.pmax(x, both(-700)), both(700));
  const octaves = add(mul(held, both(Math.LOG2E)), both(ROUNDER));
  const y = sub(held, mul(sub(octaves, both(ROUNDER)), both(Math.LN2)));
  const low = cubic(y, 1, 1, 1.0 / 2, 1.0 / 6);
  const middle = cubic(y, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040);
  const high = cubic(y, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800);
  return i64x2.add(addProduct(low, fourthPower(y), addProduct(middle, fourthPower(y), high)), i64x2.shl(octaves, 52));
}

/** The natural logarithm of a positive number, from that of its mantissa between 1 / sqrt(2) and sqrt(2). */
export function logarithm(x: v128): v128 {
  const octaves = i64x2.shr_s(i64x2.sub(x, both(Math.SQRT1_2)), 52);
  const mantissa = i64x2.sub(x, i64x2.shl(octaves, 52));
  const z = f64x2.div(sub(mantissa, both(1)), add(mantissa, both(1)));
  const y = mul(z, z);
  const low = cubic(y, 2, 2.0 / 3, 2.0 / 5, 2.0 / 7);
  const high = cubic(y, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15);
  const whole = sub(i64x2.add(octaves, both(ROUNDER)), both(ROUNDER));
  return plus(z, addProduct(low, fourthPower(y), high), whole, both(Math.LN2));
}
