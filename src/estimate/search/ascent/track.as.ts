// The sums over elements that a climb on a track needs, in float32. track-kernels.ts declares them for the host.
// Lists hold one number for each element, in the order of the groups, and are padded to whole vectors.
import { times } from '../../../math/complex.as';
import {
  add,
  addProduct,
  all,
  cosine,
  evens,
  firstLanes,
  highs,
  lows,
  minus,
  mul,
  narrowed,
  odds,
  plus,
  sine,
  sub,
  total,
  totals,
} from '../../../math/lanes.as';
import { extraOf, numeratorOf, ratioOf } from '../../../model/path/wavefront.as';

// The lists of an array. Its warp's offsets and its cables' lengths are in metres.
const X = 0;
const Y = 1;
const Z = 2;
const WARP = 3;
const CABLE = 4;
// The lists that `read` leaves. An element's share is its weight squared, its value is its weighted profile, and its rate
// is the slope of that for one sample of delay. The bend is the slope of d_m - d0 in curvature, over the spread.
const SHARE = 0;
const VALUE = 1;
const RATE = 3;
const SPREAD = 5;
const BEND = 6;
/** Two for each parameter: the change of each element's length, and each group's mean of it. */
const CHANGES = 7;

function listBytes(count: i32): usize {
  return 16 * ((count + 3) >> 2);
}

function get(lists: usize, count: i32, list: i32, i: i32): v128 {
  return v128.load(lists + listBytes(count) * list + 4 * i);
}

function set(lists: usize, count: i32, list: i32, i: i32, values: v128): void {
  v128.store(lists + listBytes(count) * list + 4 * i, values);
}

/** The address of the item that one lane names. */
function itemOf(items: usize, bytes: usize, indices: v128, lane: i32): usize {
  const low = lane === 0 ? i32x4.extract_lane(indices, 0) : i32x4.extract_lane(indices, 1);
  const high = lane === 2 ? i32x4.extract_lane(indices, 2) : i32x4.extract_lane(indices, 3);
  return items + bytes * (lane < 2 ? low : high);
}

/**
 * Reads each element's profile at the delay that it sees, and multiplies that by the conjugate of its weight.
 * The delay at the centroid is sample `sample` + `fraction`. fields: float64 [element][re, im], or 0 for ones.
 */
export function read(
  array: usize,
  order: usize,
  count: i32,
  track: usize,
  firsts: usize,
  fields: usize,
  x: f32,
  y: f32,
  z: f32,
  curvature: f32,
  normalCosine: f32,
  sample: i32,
  fraction: f32,
  stepsPerMetre: f32,
  turnsPerMetre: f32,
  out: usize,
): void {
  for (let i = 0; i < count; i += 4) {
    const rx = get(array, count, X, i);
    const ry = get(array, count, Y, i);
    const rz = get(array, count, Z, i);
    const numerator = numeratorOf(rx, ry, rz, x, y, z, curvature);
    const ratio = ratioOf(numerator, curvature);
    const spread = f32x4.div(all(1), ratio);
    const direct = extraOf(numerator, ratio);
    const warped = mul(mul(all(normalCosine), spread), get(array, count, WARP, i));
    const extra = sub(add(direct, get(array, count, CABLE, i)), warped);
    set(out, count, SPREAD, i, spread);
    set(out, count, BEND, i, mul(all(0.5), add(plus(rx, rx, ry, ry), minus(rz, rz, direct, direct))));

    const members = v128.load(order + 4 * i);
    let size = v128.and(firstLanes(count - i), spread);
    let share = mul(size, spread);
    let wRe = cosine(mul(all(turnsPerMetre), extra));
    let wIm = sine(mul(all(turnsPerMetre), extra));
    if (fields) {
      const a = narrowed(v128.load(itemOf(fields, 16, members, 0)), v128.load(itemOf(fields, 16, members, 1)));
      const b = narrowed(v128.load(itemOf(fields, 16, members, 2)), v128.load(itemOf(fields, 16, members, 3)));
      const power = plus(evens(a, b), evens(a, b), odds(a, b), odds(a, b));
      share = mul(share, power);
      const re = plus(evens(a, b), wRe, odds(a, b), wIm);
      wIm = minus(evens(a, b), wIm, odds(a, b), wRe);
      wRe = re;
    }
    set(out, count, SHARE, i, share);

    const first = i32x4(
      load<i32>(itemOf(firsts, 4, members, 0)),
      load<i32>(itemOf(firsts, 4, members, 1)),
      load<i32>(itemOf(firsts, 4, members, 2)),
      load<i32>(itemOf(firsts, 4, members, 3)),
    );
    const whole = f32x4.convert_i32x4_s(i32x4.sub(i32x4.splat(sample), first));
    const place = add(whole, addProduct(all(fraction), all(stepsPerMetre), extra));
    const inside = v128.and(f32x4.ge(place, all(1)), f32x4.lt(place, all(6)));
    const tap = v128.bitselect(f32x4.floor(place), all(1), inside);
    const t = v128.and(inside, sub(place, tap));
    size = v128.and(inside, size);
    const taps = i32x4.add(i32x4.shl(members, 3), i32x4.trunc_sat_f32x4_s(tap));
    interpolate(track - 8, taps, t, mul(size, wRe), mul(size, wIm), out, count, i);
  }
}

/** The cubic B-spline through four samples from each lane's tap on, as a polynomial in t, and its slope. */
function interpolate(track: usize, taps: v128, t: v128, wRe: v128, wIm: v128, out: usize, count: i32, i: i32): void {
  const a = itemOf(track, 8, taps, 0);
  const b = itemOf(track, 8, taps, 1);
  const c = itemOf(track, 8, taps, 2);
  const d = itemOf(track, 8, taps, 3);
  // Two elements at a time, as [re, im, re, im].
  const tLow = v128.shuffle<f32>(t, t, 0, 0, 1, 1);
  const tHigh = v128.shuffle<f32>(t, t, 2, 2, 3, 3);
  const valueLow = spline(a, b, tLow, false);
  const rateLow = spline(a, b, tLow, true);
  const valueHigh = spline(c, d, tHigh, false);
  const rateHigh = spline(c, d, tHigh, true);
  set(out, count, VALUE, i, minus(wRe, evens(valueLow, valueHigh), wIm, odds(valueLow, valueHigh)));
  set(out, count, VALUE + 1, i, plus(wRe, odds(valueLow, valueHigh), wIm, evens(valueLow, valueHigh)));
  set(out, count, RATE, i, minus(wRe, evens(rateLow, rateHigh), wIm, odds(rateLow, rateHigh)));
  set(out, count, RATE + 1, i, plus(wRe, odds(rateLow, rateHigh), wIm, evens(rateLow, rateHigh)));
}

function spline(a: usize, b: usize, t: v128, isSlope: bool): v128 {
  const before = lows(v128.load(a), v128.load(b));
  const here = highs(v128.load(a), v128.load(b));
  const next = lows(v128.load(a, 16), v128.load(b, 16));
  const last = highs(v128.load(a, 16), v128.load(b, 16));
  const linear = mul(all(0.5), sub(next, before));
  const square = sub(mul(all(0.5), add(before, next)), here);
  const cubic = plus(all(1.0 / 6), sub(last, before), all(0.5), sub(here, next));
  if (isSlope) return addProduct(linear, t, addProduct(add(square, square), mul(all(3), t), cubic));
  return addProduct(addProduct(here, all(1.0 / 3), square), t, addProduct(linear, t, addProduct(square, t, cubic)));
}

function groupEnd(group: i32, groups: i32, count: i32): i32 {
  return <i32>((<f64>(group + 1) * count) / groups);
}

/**
 * sums: for each group, its shares, its values as [re, im], and the power that those would give at random.
 * out: float64 sums over the groups of the share, its square, the power, the random power, and its square.
 */
export function addGroups(lists: usize, count: i32, groups: i32, sums: usize, out: usize): void {
  let firsts = f64x2.splat(0);
  let squares = firsts;
  let power: f64 = 0;
  for (let group = 0, start = 0; group < groups; group++) {
    const end = groupEnd(group, groups, count);
    let share = all(0);
    let re = share;
    let im = share;
    let random = share;
    for (let i = start; i < end; i += 4) {
      const isMember = firstLanes(end - i);
      const valueRe = v128.and(isMember, get(lists, count, VALUE, i));
      const valueIm = v128.and(isMember, get(lists, count, VALUE + 1, i));
      share = add(share, v128.and(isMember, get(lists, count, SHARE, i)));
      re = add(re, valueRe);
      im = add(im, valueIm);
      random = add(random, plus(valueRe, valueRe, valueIm, valueIm));
    }
    const own = totals(share, re, im, random);
    v128.store(sums + 16 * group, own);
    const outer = f64x2.promote_low_f32x4(v128.shuffle<f32>(own, own, 0, 3, 0, 3));
    const output = f64x2.promote_low_f32x4(v128.shuffle<f32>(own, own, 1, 2, 1, 2));
    firsts = f64x2.add(firsts, outer);
    squares = f64x2.add(squares, f64x2.mul(outer, outer));
    power += f64x2.extract_lane(f64x2.mul(output, output), 0) + f64x2.extract_lane(f64x2.mul(output, output), 1);
    start = end;
  }
  store<f64>(out, f64x2.extract_lane(firsts, 0));
  store<f64>(out, f64x2.extract_lane(squares, 0), 8);
  store<f64>(out, power, 16);
  store<f64>(out, f64x2.extract_lane(firsts, 1), 24);
  store<f64>(out, f64x2.extract_lane(squares, 1), 32);
}

/** The power that is left in the values once each loses its share of that gain. */
export function powerLeft(lists: usize, count: i32, gainRe: f32, gainIm: f32): f32 {
  let left = all(0);
  for (let i = 0; i < count; i += 4) {
    const re = sub(get(lists, count, VALUE, i), mul(all(gainRe), get(lists, count, SHARE, i)));
    const im = sub(get(lists, count, VALUE + 1, i), mul(all(gainIm), get(lists, count, SHARE, i)));
    left = add(left, plus(re, re, im, im));
  }
  return total(left);
}

export function squaredShares(lists: usize, count: i32): f32 {
  return productOf(lists, count, SHARE, SHARE, count, false);
}

/**
 * Half the rise of the groups' powers along one parameter, whose `Slope` the middle arguments are. A metre of length
 * moves the pulse by so many samples, and turns the carrier by so many radians.
 */
export function rise(
  array: usize,
  lists: usize,
  count: i32,
  groups: i32,
  sums: usize,
  parameter: i32,
  x: f32,
  y: f32,
  z: f32,
  bend: f32,
  warp: f32,
  common: f32,
  stepsPerMetre: f32,
  radiansPerMetre: f32,
): f64 {
  const changes = CHANGES + 2 * parameter;
  for (let i = 0; i < count; i += 4) {
    const level = plus(all(x), get(array, count, X, i), all(y), get(array, count, Y, i));
    const nearer = add(level, plus(all(z), get(array, count, Z, i), all(warp), get(array, count, WARP, i)));
    const change = sub(mul(all(bend), get(lists, count, BEND, i)), nearer);
    set(lists, count, changes, i, addProduct(all(common), get(lists, count, SPREAD, i), change));
  }
  const means = lists + listBytes(count) * (changes + 1);
  v128.store(means + 4 * ((groups - 1) & ~3), all(0));
  let sum: f64 = 0;
  for (let group = 0, start = 0; group < groups; group++) {
    const end = groupEnd(group, groups, count);
    const sumRe = v128.load32_splat(sums + 16 * group, 4);
    const sumIm = v128.load32_splat(sums + 16 * group, 8);
    let mean = all(0);
    let delayed = mean;
    let turned = mean;
    for (let i = start; i < end; i += 4) {
      const isMember = firstLanes(end - i);
      const change = get(lists, count, changes, i);
      const rate = plus(sumRe, get(lists, count, RATE, i), sumIm, get(lists, count, RATE + 1, i));
      const turn = minus(sumIm, get(lists, count, VALUE, i), sumRe, get(lists, count, VALUE + 1, i));
      mean = add(mean, v128.and(isMember, mul(change, get(lists, count, SHARE, i))));
      delayed = add(delayed, v128.and(isMember, mul(change, rate)));
      turned = add(turned, v128.and(isMember, mul(change, turn)));
    }
    const share = load<f32>(sums + 16 * group);
    store<f32>(means + 4 * group, share > 0 ? total(mean) / sqrt(share) : 0);
    sum += total(plus(all(stepsPerMetre), delayed, all(radiansPerMetre), turned));
    start = end;
  }
  return sum;
}

function productOf(lists: usize, count: i32, a: i32, b: i32, length: i32, isWeighted: bool): f32 {
  let sum = all(0);
  for (let i = 0; i < length; i += 4) {
    const product = mul(get(lists, count, a, i), get(lists, count, b, i));
    sum = add(sum, isWeighted ? mul(get(lists, count, SHARE, i), product) : product);
  }
  return total(sum);
}

/** Of two parameters' changes, weighted by the shares. */
export function wholeProduct(lists: usize, count: i32, a: i32, b: i32): f32 {
  return productOf(lists, count, CHANGES + 2 * a, CHANGES + 2 * b, count, true);
}

/** The part of that which the groups' means make. */
export function meanProduct(lists: usize, count: i32, groups: i32, a: i32, b: i32): f32 {
  return productOf(lists, count, CHANGES + 2 * a + 1, CHANGES + 2 * b + 1, groups, false);
}

/** Eq. (13) on a track. The path's weights and delays are float64, by element. pulses: a `LagTable` in float32. */
export function cancel(
  track: usize,
  firsts: usize,
  count: i32,
  weights: usize,
  delays: usize,
  gainRe: f64,
  gainIm: f64,
  pulses: usize,
  mask: i32,
  perSecond: f64,
  perTap: f64,
): void {
  // A place in the table is a u32 that wraps round with it: the entry in its high bits, and the share below.
  const shift = clz(mask);
  const unit = <f64>(1 << shift);
  const step = wrapped(perTap * unit);
  const taps = i32x4.mul(i32x4.splat(step), i32x4(0, 1, 2, 3));
  const gain = f64x2(gainRe, gainIm);
  for (let m = 0; m < count; m++) {
    const weight = f32x4.demote_f64x2_zero(times(gain, v128.load(weights + 16 * m)));
    const re = v128.shuffle<f32>(weight, weight, 0, 0, 0, 0);
    const im = mul(f32x4(-1, 1, -1, 1), v128.shuffle<f32>(weight, weight, 1, 1, 1, 1));
    const first = wrapped((load<i32>(firsts + 4 * m) * perTap - load<f64>(delays + 8 * m) * perSecond) * unit);
    let place = i32x4.add(i32x4.splat(first), taps);
    for (const end = track + 64; track < end; track += 32, place = i32x4.add(place, i32x4.splat(4 * step))) {
      const lags = i32x4.shr_u(place, shift);
      const share = mul(all(<f32>(1 / unit)), f32x4.convert_i32x4_s(v128.and(place, i32x4.splat((1 << shift) - 1))));
      const early = v128.shuffle<f32>(share, share, 0, 0, 1, 1);
      const late = v128.shuffle<f32>(share, share, 2, 2, 3, 3);
      cancelTwo(track, itemOf(pulses, 8, lags, 0), itemOf(pulses, 8, lags, 1), early, re, im);
      cancelTwo(track + 16, itemOf(pulses, 8, lags, 2), itemOf(pulses, 8, lags, 3), late, re, im);
    }
  }
}

/** The nearest whole number modulo 2^32. Adding 1.5 x 2^52 leaves it in the lowest bits. */
function wrapped(x: f64): i32 {
  return <i32>reinterpret<i64>(x + 6755399441055744.0);
}

function cancelTwo(taps: usize, a: usize, b: usize, share: v128, re: v128, im: v128): void {
  const below = lows(v128.load(a), v128.load(b));
  const pulse = addProduct(below, share, sub(highs(v128.load(a), v128.load(b)), below));
  v128.store(taps, sub(v128.load(taps), plus(re, pulse, im, v128.shuffle<f32>(pulse, pulse, 1, 0, 3, 2))));
}

/** |sum of value exp(j 2 pi turnsPerMetre (d_m - d0))|^2, for the lists [x, y, z, re, im] of some places. */
export function powerTowards(
  places: usize,
  count: i32,
  x: f32,
  y: f32,
  z: f32,
  curvature: f32,
  turnsPerMetre: f32,
): f32 {
  let re = all(0);
  let im = re;
  for (let i = 0; i < count; i += 4) {
    const rx = get(places, count, X, i);
    const numerator = numeratorOf(rx, get(places, count, Y, i), get(places, count, Z, i), x, y, z, curvature);
    const turns = mul(all(turnsPerMetre), extraOf(numerator, ratioOf(numerator, curvature)));
    const valueRe = get(places, count, Z + 1, i);
    const valueIm = get(places, count, Z + 2, i);
    re = add(re, minus(valueRe, cosine(turns), valueIm, sine(turns)));
    im = add(im, plus(valueRe, sine(turns), valueIm, cosine(turns)));
  }
  return total(re) * total(re) + total(im) * total(im);
}
