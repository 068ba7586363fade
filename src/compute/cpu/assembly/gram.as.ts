// Inner products between two paths' Jacobians, as estimate/fit/gram.ts has them, in float32. One task is one pair.
//
// A Jacobian is some lists of [quad][3][lane]. The first has the weights' two parts and the places in the lag tables.
// Each of the others is a free column, with alpha's two parts and beta.
import { add, addProduct, all, highs, lows, minus, mul, plus, sub, total } from '../../../math/lanes.as';

/** The bytes of one quad in a list, and of its cross moments, which are [n][re, im][lane]. */
const ENTRY: usize = 48;
const CROSS: usize = 96;
/** Sums are carried to float64 after so many quads. Their lists stay in the processor's first cache meanwhile. */
const RUN = 64;

/**
 * pairs: [pair][a's address, a's free columns, b's address, b's free columns, the output's address].
 * lags: [entry][n][re, im]. A place has the entry in its high bits, and the share in `shift` low ones.
 * An output is float64: the three moments of the steering vectors, and then [column of b][column of a][re, im], with
 * `own`, the column of a steering vector, first. Under a strength of `least`, it has only the moments.
 */
export function gram(
  pair: i32,
  cross: usize,
  pairs: usize,
  quads: i32,
  lags: usize,
  shift: i32,
  own: usize,
  least: f64,
): void {
  const listBytes = ENTRY * quads;
  const a = load<usize>(pairs + 20 * pair);
  const aFree = load<i32>(pairs + 20 * pair, 4);
  const b = load<usize>(pairs + 20 * pair, 8);
  const bFree = load<i32>(pairs + 20 * pair, 12);
  const out = load<usize>(pairs + 20 * pair, 16);
  for (let first = 0; first < quads; first += RUN) {
    const count = min(RUN, quads - first);
    fillCross(a + ENTRY * first, b + ENTRY * first, count, lags, shift, cross + CROSS * first, out);
  }
  if (max(squaredAt(out), max(squaredAt(out + 16), squaredAt(out + 32))) < least * least) return;
  for (let first = 0; first < quads; first += RUN) {
    const count = min(RUN, quads - first);
    for (let j = 0; j <= bFree; j++) {
      const column = (j ? b + listBytes * j : own) + ENTRY * first;
      const sums = out + 48 + 16 * j * (aFree + 1);
      const signal = cross + CROSS * quads;
      fillSignal(column, cross + CROSS * first, count, signal, sums);
      for (let i = 1; i <= aFree; i += 2) {
        const left = a + listBytes * i + ENTRY * first;
        project(left, i < aFree ? listBytes : 0, signal, count, sums + 16 * i);
      }
    }
  }
}

/** Turns so many entries from [lane][3] into [3][lane], in place. */
export function toLanes(at: usize, entries: i32): void {
  for (const end = at + ENTRY * entries; at < end; at += ENTRY) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    v128.store(at, v128.shuffle<f32>(v128.shuffle<f32>(a, b, 0, 3, 6, 0), c, 0, 1, 2, 5));
    v128.store(at, v128.shuffle<f32>(v128.shuffle<f32>(a, b, 1, 4, 7, 0), c, 0, 1, 2, 6), 16);
    v128.store(at, v128.shuffle<f32>(v128.shuffle<f32>(a, b, 2, 5, 0, 0), c, 0, 1, 4, 7), 32);
  }
}

function squaredAt(at: usize): f64 {
  return load<f64>(at) * load<f64>(at) + load<f64>(at, 8) * load<f64>(at, 8);
}

function addTotals(sum: usize, re: v128, im: v128): void {
  v128.store(sum, f64x2.add(v128.load(sum), f64x2(total(re), total(im))));
}

/** The two moments from `lag` on, which lie that share of the way to the next entry's. */
function between(lag: usize, share: v128): v128 {
  return addProduct(v128.load(lag), share, sub(v128.load(lag, 24), v128.load(lag)));
}

/** Stores one cross moment: the weight times the lanes' pulses, which are [re, im] of lanes 0 and 1, and of 2 and 3. */
function putMoment(at: usize, re: v128, im: v128, low: v128, high: v128): void {
  const pulseRe = v128.shuffle<f32>(low, high, 0, 2, 4, 6);
  const pulseIm = v128.shuffle<f32>(low, high, 1, 3, 5, 7);
  v128.store(at, minus(re, pulseRe, im, pulseIm));
  v128.store(at, plus(re, pulseIm, im, pulseRe), 16);
}

/** Writes the cross moments of so many quads, and adds them to the three sums. */
function fillCross(a: usize, b: usize, count: i32, lags: usize, shift: i32, cross: usize, sums: usize): void {
  const end = cross + CROSS * count;
  const unit = all(1 / <f32>(1 << shift));
  for (let at = cross; at < end; at += CROSS, a += ENTRY, b += ENTRY) {
    const re = plus(v128.load(a), v128.load(b), v128.load(a, 16), v128.load(b, 16));
    const im = minus(v128.load(a), v128.load(b, 16), v128.load(a, 16), v128.load(b));
    const place = i32x4.sub(v128.load(a, 32), v128.load(b, 32));
    const entry = i32x4.shr_u(place, shift);
    const share = mul(unit, f32x4.convert_i32x4_s(i32x4.sub(place, i32x4.shl(entry, shift))));
    const lag0 = lags + 24 * i32x4.extract_lane(entry, 0);
    const lag1 = lags + 24 * i32x4.extract_lane(entry, 1);
    const lag2 = lags + 24 * i32x4.extract_lane(entry, 2);
    const lag3 = lags + 24 * i32x4.extract_lane(entry, 3);
    const share0 = v128.shuffle<f32>(share, share, 0, 0, 0, 0);
    const share1 = v128.shuffle<f32>(share, share, 1, 1, 1, 1);
    const share2 = v128.shuffle<f32>(share, share, 2, 2, 2, 2);
    const share3 = v128.shuffle<f32>(share, share, 3, 3, 3, 3);
    const first = between(lag0, share0);
    const second = between(lag1, share1);
    const third = between(lag2, share2);
    const fourth = between(lag3, share3);
    putMoment(at, re, im, lows(first, second), lows(third, fourth));
    putMoment(at + 32, re, im, highs(first, second), highs(third, fourth));
    const low = highs(between(lag0 + 8, share0), between(lag1 + 8, share1));
    putMoment(at + 64, re, im, low, highs(between(lag2 + 8, share2), between(lag3 + 8, share3)));
  }
  for (let n: usize = 0; n < 3; n++) {
    let re = all(0);
    let im = re;
    for (let at = cross + 32 * n; at < end; at += CROSS) {
      re = add(re, v128.load(at));
      im = add(im, v128.load(at, 16));
    }
    addTotals(sums + 16 * n, re, im);
  }
}

/** Stores alpha c - j beta d, for a column's entry, and a cross moment c that d follows. */
function putThrough(at: usize, column: usize, c: usize): void {
  const re = minus(v128.load(column), v128.load(c), v128.load(column, 16), v128.load(c, 16));
  const im = plus(v128.load(column), v128.load(c, 16), v128.load(column, 16), v128.load(c));
  v128.store(at, addProduct(re, v128.load(column, 32), v128.load(c, 48)));
  v128.store(at, sub(im, mul(v128.load(column, 32), v128.load(c, 32))), 16);
}

/** Writes the moments that a takes of a column of b, as [quad][plain, sloped][re, im][lane], and adds the plain ones to a sum. */
function fillSignal(column: usize, cross: usize, count: i32, signal: usize, sum: usize): void {
  let re = all(0);
  let im = re;
  for (const end = signal + 64 * count; signal < end; signal += 64, column += ENTRY, cross += CROSS) {
    putThrough(signal, column, cross);
    putThrough(signal + 32, column, cross + 32);
    re = add(re, v128.load(signal));
    im = add(im, v128.load(signal, 16));
  }
  addTotals(sum, re, im);
}

/** The parts of conj(alpha) plain + j beta sloped. */
function realProduct(column: usize, signal: usize): v128 {
  const plain = plus(v128.load(column), v128.load(signal), v128.load(column, 16), v128.load(signal, 16));
  return sub(plain, mul(v128.load(column, 32), v128.load(signal, 48)));
}

function imaginaryProduct(column: usize, signal: usize): v128 {
  const plain = minus(v128.load(column), v128.load(signal, 16), v128.load(column, 16), v128.load(signal));
  return addProduct(plain, v128.load(column, 32), v128.load(signal, 32));
}

/** Adds the signal's products with a column of a, and with the one `next` bytes on unless that is 0, to their sums. */
function project(column: usize, next: usize, signal: usize, count: i32, sums: usize): void {
  let re = all(0);
  let im = re;
  let nextRe = re;
  let nextIm = re;
  for (const end = signal + 64 * count; signal < end; signal += 64, column += ENTRY) {
    re = add(re, realProduct(column, signal));
    im = add(im, imaginaryProduct(column, signal));
    nextRe = add(nextRe, realProduct(column + next, signal));
    nextIm = add(nextIm, imaginaryProduct(column + next, signal));
  }
  addTotals(sums, re, im);
  if (next) addTotals(sums + 16, nextRe, nextIm);
}
