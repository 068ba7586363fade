// The coarse search, as `ScanPlan` defines it, for one tile of delays. The lanes are consecutive delays.
import { add, addProduct, all, evens, lows, minus, odds, plus, sub } from '../../../math/lanes.as';
import { sampleAt } from './profiles.as';
import { clear, imOf, put, reOf, SAMPLE } from './sweep.as';

/**
 * Task t forms the beams from order[t each] on, at `width` delays from `first`. A layer's rows are 0 if there are no
 * layers. power: [beam][delay], which is added to unless this is the first layer.
 */
export function beams(
  task: i32,
  scratch: usize,
  profiles: usize,
  size: i32,
  order: usize,
  count: i32,
  each: i32,
  taps: i32,
  places: usize,
  weights: usize,
  layer: usize,
  isFirstLayer: bool,
  keepsOwn: bool,
  stride: i32,
  first: i32,
  width: i32,
  power: usize,
): void {
  const samples = scratch + 4 * width;
  let read: usize = 0;
  for (let i = task * each, end = min(count, i + each); i < end; i++) {
    const beam = load<i32>(order + 4 * i);
    const own: usize = 8 * taps * beam;
    if (i === task * each || !haveSameTaps(places, weights, taps, own, read)) {
      read = own;
      clear(scratch, 4 * width);
      for (let tap = 0; tap < taps; tap++) {
        const element = load<i32>(places + own + 8 * tap);
        const row = layer ? load<i32>(layer + 4 * element) : element;
        const n = stride * first + load<i32>(places + own + 8 * tap, 4);
        const share = all(row < 0 || keepsOwn ? 0 : sizeOf(weights + own + 8 * tap));
        readTap(profiles, size, row, n, stride, width, share, scratch, samples + 2 * SAMPLE * tap, 2 * SAMPLE * taps);
      }
    }
    const out = power + 4 * width * beam;
    if (isFirstLayer) clear(out, 4 * width);
    addBeam(samples, scratch, weights + own, taps, width, out);
  }
}

function sizeOf(weight: usize): f32 {
  return load<f32>(weight) * load<f32>(weight) + load<f32>(weight, 4) * load<f32>(weight, 4);
}

/** Whether two beams differ only in their phases. Most beams of a small group do. */
function haveSameTaps(places: usize, weights: usize, taps: i32, a: usize, b: usize): bool {
  for (const end = a + 8 * taps; a < end; a += 8, b += 8) {
    if (load<i64>(places + a) !== load<i64>(places + b)) return false;
    if (abs(sizeOf(weights + a) - sizeOf(weights + b)) > 1e-6) return false;
  }
  return true;
}

/** Copies one tap's samples to [eight delays][tap], and adds what they would give at random. The stride is 1 or 2. */
function readTap(
  profiles: usize,
  size: i32,
  row: i32,
  n: i32,
  stride: i32,
  width: i32,
  share: v128,
  random: usize,
  out: usize,
  outStride: usize,
): void {
  const heard = i32x4.splat(row < 0 ? 0 : -1);
  for (let t = 0; t < width; t += 4, n += 4 * stride, random += 16) {
    const at = sampleAt(profiles, size, max(row, 0), n);
    const early = stride === 1 ? v128.load(at) : lows(v128.load(at), v128.load(at, 16));
    const late = stride === 1 ? v128.load(at, 16) : lows(v128.load(at, 32), v128.load(at, 48));
    const re = v128.and(heard, evens(early, late));
    const im = v128.and(heard, odds(early, late));
    put(out + (t >> 3) * outStride + 8 * (t & 4), re, im);
    v128.store(random, addProduct(v128.load(random), share, plus(re, re, im, im)));
  }
}

function addBeam(samples: usize, random: usize, weights: usize, taps: i32, width: i32, out: usize): void {
  for (const last = out + 4 * width; out < last; out += 32, random += 32) {
    let earlyRe = all(0);
    let earlyIm = earlyRe;
    let lateRe = earlyRe;
    let lateIm = earlyRe;
    for (let weight = weights, end = weights + 8 * taps; weight < end; weight += 8, samples += 2 * SAMPLE) {
      const wRe = v128.load32_splat(weight);
      const wIm = v128.load32_splat(weight, 4);
      let re = v128.load(samples);
      let im = v128.load(samples, 16);
      earlyRe = add(earlyRe, minus(wRe, re, wIm, im));
      earlyIm = add(earlyIm, plus(wRe, im, wIm, re));
      re = v128.load(samples, 32);
      im = v128.load(samples, 48);
      lateRe = add(lateRe, minus(wRe, re, wIm, im));
      lateIm = add(lateIm, plus(wRe, im, wIm, re));
    }
    const early = sub(plus(earlyRe, earlyRe, earlyIm, earlyIm), reOf(random));
    const late = sub(plus(lateRe, lateRe, lateIm, lateIm), imOf(random));
    put(out, add(reOf(out), early), add(imOf(out), late));
  }
}

/**
 * One sector's peaks at `delays` delays, a multiple of 16. `power` is the address of beam 0 at the first of them.
 * peaks: [sector][delay] of powers, and the same of cells.
 */
export function scan(
  sector: i32,
  rows: usize,
  cells: i32,
  sectorSize: i32,
  groups: i32,
  places: usize,
  weights: usize,
  power: usize,
  width: i32,
  delays: i32,
  peakPowers: usize,
  peakCells: usize,
): void {
  const best = peakPowers + 4 * delays * sector;
  const toCells = peakCells - peakPowers;
  for (let t = 0; t < delays; t += 4) v128.store(best + 4 * t, all(f32.NEGATIVE_INFINITY));
  for (let cell = sector * sectorSize, end = min(cells, cell + sectorSize); cell < end; cell++) {
    for (let g = 0; g < groups; g++) {
      const i = cell * groups + g;
      store<usize>(rows + 8 * g, power + 4 * (load<i32>(places + 8 * i) * width + load<i32>(places + 8 * i, 4)));
      store<f32>(rows + 8 * g, load<f32>(weights + 4 * i), 4);
    }
    for (let t: usize = 0; t < <usize>(4 * delays); t += 64) {
      let a = all(0);
      let b = a;
      let c = a;
      let d = a;
      for (let row = rows, last = rows + 8 * groups; row < last; row += 8) {
        const at = load<usize>(row) + t;
        const weight = v128.load32_splat(row, 4);
        a = addProduct(a, weight, v128.load(at));
        b = addProduct(b, weight, v128.load(at, 16));
        c = addProduct(c, weight, v128.load(at, 32));
        d = addProduct(d, weight, v128.load(at, 48));
      }
      keep(best + t, toCells, a, cell);
      keep(best + t + 16, toCells, b, cell);
      keep(best + t + 32, toCells, c, cell);
      keep(best + t + 48, toCells, d, cell);
    }
  }
}

/** Enters a cell's scores at four delays into the peaks' powers, and into their cells `toCells` bytes on. */
export function keep(best: usize, toCells: usize, scores: v128, cell: i32): void {
  const isBetter = f32x4.gt(scores, v128.load(best));
  v128.store(best, v128.bitselect(scores, v128.load(best), isBetter));
  v128.store(best + toCells, v128.bitselect(i32x4.splat(cell), v128.load(best + toCells), isBetter));
}
