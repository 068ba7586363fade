// The coherent searches: the grid of eq. (12), and the single frequency of eq. (16). A task is one cell.
// elements: [x, y, z, mount][element], with each list padded to whole vectors.
import { add, all, cosine, evens, firstLanes, minus, mul, odds, plus, sine, total } from '../../../math/lanes.as';
import { extraOf, numeratorOf, ratioOf } from '../../../model/path/wavefront.as';
import { sampleAt } from './profiles.as';
import { clear } from './sweep.as';

export function listBytes(count: i32): usize {
  return 16 * ((count + 3) >> 2);
}

/** `lookUpFields` of sampled-pattern.ts, as [re, im][element]. */
function fillFields(pattern: usize, mounts: usize, count: i32, x: f32, y: f32, z: f32, out: usize): void {
  const steps = <i32>load<f32>(pattern);
  const columns = 2 * steps + 1;
  const azimuth = Mathf.atan2(y, x) / (2 * Mathf.PI);
  const height = max<f32>(0, <f32>steps * (0.5 + Mathf.atan2(z, Mathf.hypot(x, y)) / Mathf.PI));
  const row = min(steps - 1, <i32>height);
  const up = all(height - <f32>row);
  for (let m = 0; m < count; m++) {
    const mount = load<f32>(mounts + 4 * m);
    const turns = azimuth - (mount - floor(mount));
    const place: f32 = 2 * <f32>steps * (turns - floor(turns));
    const column = min(columns - 2, <i32>place);
    const at = pattern + 8 * (1 + columns * ((<i32>mount >> 1) * (steps + 1) + row) + column);
    const pair = plus(f32x4.sub(all(1), up), v128.load(at), up, v128.load(at + 8 * columns));
    const right = place - <f32>column;
    store<f32>(out + 4 * m, (1 - right) * f32x4.extract_lane(pair, 0) + right * f32x4.extract_lane(pair, 2));
    const im: f32 = (1 - right) * f32x4.extract_lane(pair, 1) + right * f32x4.extract_lane(pair, 3);
    store<f32>(out + listBytes(count) + 4 * m, im);
  }
}

/** Writes [re, im, d_m - d0][element], where the first two are the conjugate of the response. */
export function fillWeights(
  elements: usize,
  count: i32,
  pattern: usize,
  cell: usize,
  turnsPerMetre: f32,
  out: usize,
): void {
  const list = listBytes(count);
  const x = load<f32>(cell);
  const y = load<f32>(cell, 4);
  const z = load<f32>(cell, 8);
  const curvature = load<f32>(cell, 12);
  if (pattern) fillFields(pattern, elements + 3 * list, count, x, y, z, out);
  for (const end = out + list; out < end; out += 16, elements += 16) {
    const rx = v128.load(elements);
    const numerator = numeratorOf(rx, v128.load(elements + list), v128.load(elements + 2 * list), x, y, z, curvature);
    const ratio = ratioOf(numerator, curvature);
    const extra = extraOf(numerator, ratio);
    const re = f32x4.div(cosine(mul(all(turnsPerMetre), extra)), ratio);
    const im = f32x4.div(sine(mul(all(turnsPerMetre), extra)), ratio);
    const fieldRe = pattern ? v128.load(out) : all(1);
    const fieldIm = pattern ? v128.load(out + list) : all(0);
    v128.store(out, plus(fieldRe, re, fieldIm, im));
    v128.store(out + list, minus(fieldRe, im, fieldIm, re));
    v128.store(out + 2 * list, extra);
  }
}

/** scores: [cell][delay], of a width that is a multiple of four. The first delay is sample `first` + `fraction`. */
export function grid(
  cell: i32,
  weights: usize,
  elements: usize,
  count: i32,
  pattern: usize,
  cells: usize,
  turnsPerMetre: f32,
  stepsPerMetre: f32,
  profiles: usize,
  size: i32,
  first: i32,
  fraction: f32,
  width: i32,
  scores: usize,
): void {
  const list = listBytes(count);
  const sums = weights + 3 * list;
  fillWeights(elements, count, pattern, cells + 16 * cell, turnsPerMetre, weights);
  clear(sums, 8 * width);
  let norm: f32 = 0;
  for (let m = 0; m < count; m++) {
    const re = load<f32>(weights + 4 * m);
    const im = load<f32>(weights + list + 4 * m);
    norm += re * re + im * im;
    const place = fraction + stepsPerMetre * load<f32>(weights + 2 * list + 4 * m);
    addProfile(profiles, size, m, first + <i32>floor(place) - 1, place - floor(place), re, im, sums, width);
  }
  const factor = all(1 / max<f32>(norm, 1e-30));
  for (let t = 0; t < width; t += 4) {
    const re = evens(v128.load(sums + 8 * t), v128.load(sums + 8 * t, 16));
    const im = odds(v128.load(sums + 8 * t), v128.load(sums + 8 * t, 16));
    v128.store(scores + 4 * (cell * width + t), mul(factor, plus(re, re, im, im)));
  }
}

/** Adds a weight times a profile, read with the cubic B-spline at the share `t` past sample n + 1, two delays at a time. */
export function addProfile(
  profiles: usize,
  size: i32,
  row: i32,
  n: i32,
  t: f32,
  re: f32,
  im: f32,
  sums: usize,
  width: i32,
): void {
  const s: f32 = 1 - t;
  const w0 = all((s * s * s) / 6);
  const w1 = all(<f32>(2.0 / 3.0) - t * t * (1 - t / 2));
  const w2 = all(<f32>(2.0 / 3.0) - s * s * (1 - s / 2));
  const w3 = all((t * t * t) / 6);
  const crosswise = f32x4(-im, im, -im, im);
  const start = sampleAt(profiles, size, row, 0);
  for (const end = sums + 8 * width; sums < end; sums += 16, n += 2) {
    const at = start + 8 * (n & (size - 1));
    const h = add(plus(w0, v128.load(at), w1, v128.load(at, 8)), plus(w2, v128.load(at, 16), w3, v128.load(at, 24)));
    v128.store(sums, add(v128.load(sums), plus(all(re), h, crosswise, v128.shuffle<f32>(h, h, 1, 0, 3, 2))));
  }
}

/** The elements are in the order of their groups, and so are the values, as [re, im][element]. scores: [cell]. */
export function match(
  cell: i32,
  weights: usize,
  elements: usize,
  count: i32,
  pattern: usize,
  cells: usize,
  turnsPerMetre: f32,
  values: usize,
  groups: i32,
  scores: usize,
): void {
  const list = listBytes(count);
  fillWeights(elements, count, pattern, cells + 16 * cell, turnsPerMetre, weights);
  let score: f32 = 0;
  for (let group = 1, start = 0; group <= groups; group++) {
    const end = <i32>((<i64>group * count) / groups);
    let re = all(0);
    let im = re;
    let norm = re;
    for (let m = start; m < end; m += 4) {
      const isMember = firstLanes(end - m);
      const wRe = v128.and(isMember, v128.load(weights + 4 * m));
      const wIm = v128.and(isMember, v128.load(weights + list + 4 * m));
      const yRe = v128.and(isMember, v128.load(values + 4 * m));
      const yIm = v128.and(isMember, v128.load(values + list + 4 * m));
      re = add(re, minus(wRe, yRe, wIm, yIm));
      im = add(im, plus(wRe, yIm, wIm, yRe));
      norm = add(norm, plus(wRe, wRe, wIm, wIm));
    }
    score += (total(re) * total(re) + total(im) * total(im)) / max<f32>(total(norm), 1e-30);
    start = end;
  }
  store<f32>(scores + 4 * cell, score);
}
