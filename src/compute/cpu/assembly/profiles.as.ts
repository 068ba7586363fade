// Delay profiles, as `DelayTransform` defines them. They are made a quad at a time, and kept as [row][delay][re, im].
import { add, all, minus, mul, plus, storeByLane, sub, totals } from '../../../math/lanes.as';
import { clear, entry, imOf, put, reOf, SAMPLE, Sweep } from './sweep.as';

/** A profile ends with its first samples again, so that a short read need not wrap round. */
const REPEATED = 8;

/** The address of a profile's sample, for any whole n. */
export function sampleAt(profiles: usize, size: i32, row: i32, n: i32): usize {
  return profiles + 8 * (<usize>row * (size + REPEATED) + (n & (size - 1)));
}

/**
 * Task t takes the quads t, t + tasks and so on, and sums their power by delay, as it is and under the window.
 * entries: [entry][bin with its bits reversed, source]. twiddles: exp(j 2 pi n / size). powers: [task][2][delay].
 */
export function transform(
  task: i32,
  bins: usize,
  sweep: Sweep,
  residual: usize,
  tasks: i32,
  size: i32,
  count: i32,
  entries: usize,
  weights: usize,
  twiddles: usize,
  taper: usize,
  gap: i32,
  centre: f32,
  profiles: usize,
  powers: usize,
): void {
  const power = powers + 8 * size * task;
  clear(power, 8 * size);
  for (let quad = task; quad < sweep.quads; quad += tasks) {
    clear(bins, SAMPLE * size);
    spread(residual + quad * sweep.rowBytes, count, entries, weights, bins);
    inverseFft(bins, size, twiddles);
    for (let n = 0, at = bins; taper && n < size; n++, at += SAMPLE) {
      put(at, mul(entry(taper, n), reOf(at)), mul(entry(taper, n), imOf(at)));
    }
    addPowers(bins, size, gap, all(centre), power);
    for (let n = 0, to = sampleAt(profiles, size, 4 * quad, 0); n < size + REPEATED; n += 2, to += 16) {
      const at = bins + SAMPLE * (n & (size - 1));
      storeByLane(to, 8 * (size + REPEATED), reOf(at), imOf(at), v128.load(at, 32), v128.load(at, 48));
    }
  }
}

function spread(row: usize, count: i32, entries: usize, weights: usize, bins: usize): void {
  for (const end = entries + 8 * count; entries < end; entries += 8, weights += 8) {
    const to = bins + SAMPLE * load<u32>(entries);
    const from = row + SAMPLE * load<u32>(entries, 4);
    put(to, add(reOf(to), turnedRe(from, weights)), add(imOf(to), turnedIm(from, weights)));
  }
}

/** A sample times one complex float32. */
function turnedRe(at: usize, factor: usize): v128 {
  return minus(reOf(at), v128.load32_splat(factor), imOf(at), v128.load32_splat(factor, 4));
}

function turnedIm(at: usize, factor: usize): v128 {
  return plus(imOf(at), v128.load32_splat(factor), reOf(at), v128.load32_splat(factor, 4));
}

/** In place, for bins in bit-reversed order. Each pass joins four transforms of length `span` into one. */
function inverseFft(bins: usize, size: i32, twiddles: usize): void {
  const end = bins + SAMPLE * size;
  const odd = ctz(size) & 1;
  for (let at = bins; odd && at < end; at += 2 * SAMPLE) {
    const re = reOf(at + SAMPLE);
    const im = imOf(at + SAMPLE);
    put(at + SAMPLE, sub(reOf(at), re), sub(imOf(at), im));
    put(at, add(reOf(at), re), add(imOf(at), im));
  }
  for (let span = 1 + odd; span < size; span *= 4) {
    const gap = SAMPLE * span;
    const stride: usize = (2 * size) / span;
    for (let first = bins; first < end; first += 4 * gap) {
      const b = first + gap;
      join(first, gap, reOf(b), imOf(b), reOf(b + gap), imOf(b + gap), reOf(b + 2 * gap), imOf(b + 2 * gap));
      for (let a = first + SAMPLE, turn = stride; a < b; a += SAMPLE, turn += stride) {
        const bRe = turnedRe(a + gap, twiddles + 2 * turn);
        const bIm = turnedIm(a + gap, twiddles + 2 * turn);
        const cRe = turnedRe(a + 2 * gap, twiddles + turn);
        const cIm = turnedIm(a + 2 * gap, twiddles + turn);
        const d = a + 3 * gap;
        join(a, gap, bRe, bIm, cRe, cIm, turnedRe(d, twiddles + 3 * turn), turnedIm(d, twiddles + 3 * turn));
      }
    }
  }
}

function join(a: usize, gap: usize, bRe: v128, bIm: v128, cRe: v128, cIm: v128, dRe: v128, dIm: v128): void {
  const sumRe = add(reOf(a), bRe);
  const sumIm = add(imOf(a), bIm);
  const differenceRe = sub(reOf(a), bRe);
  const differenceIm = sub(imOf(a), bIm);
  put(a, add(sumRe, add(cRe, dRe)), add(sumIm, add(cIm, dIm)));
  put(a + 2 * gap, sub(sumRe, add(cRe, dRe)), sub(sumIm, add(cIm, dIm)));
  put(a + gap, sub(differenceRe, sub(cIm, dIm)), add(differenceIm, sub(cRe, dRe)));
  put(a + 3 * gap, add(differenceRe, sub(cIm, dIm)), sub(differenceIm, sub(cRe, dRe)));
}

function plainPower(bins: usize, n: i32): v128 {
  const at = bins + SAMPLE * n;
  return plus(reOf(at), reOf(at), imOf(at), imOf(at));
}

function windowedPower(bins: usize, n: i32, size: i32, gap: i32, centre: v128): v128 {
  const before = bins + SAMPLE * ((n - gap) & (size - 1));
  const after = bins + SAMPLE * ((n + gap) & (size - 1));
  const re = add(mul(centre, reOf(bins + SAMPLE * n)), add(reOf(before), reOf(after)));
  const im = add(mul(centre, imOf(bins + SAMPLE * n)), add(imOf(before), imOf(after)));
  return plus(re, re, im, im);
}

function addPowers(bins: usize, size: i32, gap: i32, centre: v128, power: usize): void {
  for (let n = 0; n < size; n += 4, power += 16) {
    const plain = totals(
      plainPower(bins, n),
      plainPower(bins, n + 1),
      plainPower(bins, n + 2),
      plainPower(bins, n + 3),
    );
    const windowed = totals(
      windowedPower(bins, n, size, gap, centre),
      windowedPower(bins, n + 1, size, gap, centre),
      windowedPower(bins, n + 2, size, gap, centre),
      windowedPower(bins, n + 3, size, gap, centre),
    );
    v128.store(power, add(v128.load(power), plain));
    v128.store(power + 4 * size, add(v128.load(power + 4 * size), windowed));
  }
}

/** The sum of so many rows of float32, times a factor, as float64. Their length is even. */
export function addRows(rows: usize, count: i32, length: i32, factor: f64, out: usize): void {
  clear(out, 8 * length);
  for (let row = 0; row < count; row++) {
    for (let to = out, end = out + 8 * length; to < end; to += 16, rows += 8) {
      const values = f64x2.promote_low_f32x4(v128.load64_zero(rows));
      v128.store(to, f64x2.add(v128.load(to), f64x2.mul(f64x2.splat(factor), values)));
    }
  }
}

/** [row][tap][re, im]: eight samples of each profile, from its own first one. */
export function window(profiles: usize, size: i32, rows: i32, firsts: usize, out: usize): void {
  for (let row = 0; row < rows; row++, out += 64) {
    const from = sampleAt(profiles, size, row, load<i32>(firsts + 4 * row));
    put(out, reOf(from), imOf(from));
    put(out + 32, reOf(from + 32), imOf(from + 32));
  }
}
