// The grid of eq. (12), factorised over subarrays as `SharedBeams` defines it. A task is one block of cells.
// The elements are in the order of their subarrays, and the lanes of a product are consecutive delays.
import { add, all, evens, firstLanes, minus, mul, odds, plus, sub, totals } from '../../../math/lanes.as';
import { addProfile, fillWeights, listBytes } from './grid.as';
import { keep } from './scan.as';
import { clear, imOf, put, reOf, SAMPLE } from './sweep.as';

/**
 * Block b holds the cells from starts[b] to the next start. Beams are formed for `run` delays at a time, which the
 * processor's cache holds. The first delay is sample `first` + `fraction`, and `run` and `width` are multiples of four.
 * isLeftOut: [cell]. peaks: [block][powers, cells][delay]. scores: [cell - starts[0]][delay], or 0 if they are not wanted.
 */
export function block(
  task: i32,
  scratch: usize,
  elements: usize,
  count: i32,
  pattern: usize,
  order: usize,
  subarrays: i32,
  anchors: usize,
  starts: usize,
  cells: usize,
  turnsPerMetre: f32,
  meanTurnsPerMetre: f32,
  spreadRadPerMetre: f32,
  mostLoss: f32,
  stepsPerMetre: f32,
  profiles: usize,
  size: i32,
  first: i32,
  fraction: f32,
  run: i32,
  width: i32,
  isLeftOut: usize,
  peaks: usize,
  scores: usize,
): void {
  const list = listBytes(count);
  const anchor = scratch;
  const own = anchor + 3 * list;
  const powers = own + 3 * list;
  const sums = powers + 2 * SAMPLE;
  const beams = sums + 8 * run; // [four delays][subarray][re, im][lane]
  const weights = beams + 8 * run * subarrays; // [four cells][subarray][cell][re, im]
  const line = SAMPLE * subarrays;
  const start = load<i32>(starts + 4 * task);
  const members = load<i32>(starts + 4 * task, 4) - start;

  fillWeights(elements, count, pattern, anchors + 16 * task, meanTurnsPerMetre, anchor);
  clear(weights + line * ((members - 1) >> 2), line);
  for (let i = 0; i < members; i++) {
    fillWeights(elements, count, pattern, cells + 16 * (start + i), meanTurnsPerMetre, own);
    const out = weights + line * (i >> 2) + 8 * (i & 3);
    store<i32>(
      isLeftOut + 4 * (start + i),
      <i32>!weigh(anchor, own, count, subarrays, spreadRadPerMetre, mostLoss, out),
    );
  }

  fillWeights(elements, count, pattern, anchors + 16 * task, turnsPerMetre, anchor);
  const best = peaks + 8 * width * task;
  for (let t = 0; t < width; t += 4) v128.store(best + 4 * t, all(f32.NEGATIVE_INFINITY));
  for (let done = 0; done < width; done += run) {
    const delays = min(run, width - done);
    for (let g = 0, m = 0; g < subarrays; g++) {
      clear(sums, 8 * delays);
      for (const end = endOf(g, subarrays, count); m < end; m++) {
        const place = fraction + stepsPerMetre * load<f32>(anchor + 2 * list + 4 * m);
        const n = first + done + <i32>floor(place) - 1;
        const re = load<f32>(anchor + 4 * m);
        const im = load<f32>(anchor + list + 4 * m);
        addProfile(profiles, size, load<i32>(order + 4 * m), n, place - floor(place), re, im, sums, delays);
      }
      for (let at = sums, to = beams + SAMPLE * g; at < sums + 8 * delays; at += SAMPLE, to += line) {
        put(to, evens(v128.load(at), v128.load(at, 16)), odds(v128.load(at), v128.load(at, 16)));
      }
    }
    for (let i = 0; i < members; i += 4) {
      for (let t = 0; t < delays; t += 4) {
        multiply(weights + line * (i >> 2), beams + line * (t >> 2), line, powers);
        for (let j = 0; j < min(4, members - i); j++) {
          const power = v128.load(powers + 16 * j);
          keep(best + 4 * (done + t), 4 * width, power, start + i + j);
          if (scores) v128.store(scores + 4 * ((start + i + j - load<i32>(starts)) * width + done + t), power);
        }
      }
    }
  }
}

function endOf(subarray: i32, subarrays: i32, count: i32): i32 {
  return <i32>((<i64>(subarray + 1) * count) / subarrays);
}

/**
 * Writes a cell's weight for each of the anchor's beams, SAMPLE bytes apart, and tells whether they lose little enough.
 * If not, they are zeros. The anchor and the cell are as `fillWeights` leaves them, at the band's mean frequency.
 */
function weigh(
  anchor: usize,
  own: usize,
  count: i32,
  subarrays: i32,
  spreadRadPerMetre: f32,
  mostLoss: f32,
  out: usize,
): bool {
  const list = listBytes(count);
  let whole: f32 = 0;
  let kept: f32 = 0;
  for (let g = 0, start = 0; g < subarrays; g++) {
    const end = endOf(g, subarrays, count);
    let re = all(0);
    let im = re;
    let anchorNorm = re;
    let ownNorm = re;
    for (let m = start; m < end; m += 4) {
      const isMember = firstLanes(end - m);
      const aRe = v128.and(isMember, v128.load(anchor + 4 * m));
      const aIm = v128.and(isMember, v128.load(anchor + list + 4 * m));
      const oRe = v128.and(isMember, v128.load(own + 4 * m));
      const oIm = v128.and(isMember, v128.load(own + list + 4 * m));
      const lagM = v128.and(isMember, sub(v128.load(own + 2 * list + 4 * m), v128.load(anchor + 2 * list + 4 * m)));
      const lag = mul(all(spreadRadPerMetre), lagM);
      const envelope = f32x4.pmax(all(0), sub(all(1), mul(all(0.5), mul(lag, lag))));
      re = add(re, mul(envelope, plus(oRe, aRe, oIm, aIm)));
      im = add(im, mul(envelope, minus(oIm, aRe, oRe, aIm)));
      anchorNorm = add(anchorNorm, plus(aRe, aRe, aIm, aIm));
      ownNorm = add(ownNorm, plus(oRe, oRe, oIm, oIm));
    }
    const sums = totals(re, im, anchorNorm, ownNorm);
    const weight = f32x4.div(sums, all(max<f32>(f32x4.extract_lane(sums, 2), 1e-30)));
    v128.store64_lane(out + SAMPLE * g, weight, 0);
    kept += f32x4.extract_lane(mul(weight, sums), 0) + f32x4.extract_lane(mul(weight, sums), 1);
    whole += f32x4.extract_lane(sums, 3);
    start = end;
  }
  const isClose = kept >= (1 - mostLoss) * whole;
  const factor = all(isClose ? 1 / sqrt(max<f32>(kept, 1e-30)) : 0);
  for (const end = out + SAMPLE * subarrays; out < end; out += SAMPLE) {
    v128.store64_lane(out, mul(factor, v128.load64_zero(out)), 0);
  }
  return isClose;
}

/** Writes |sum over subarrays of weight beam|^2 for four cells at four delays, as [cell][delay]. */
function multiply(weights: usize, beams: usize, line: usize, out: usize): void {
  let aRe = all(0);
  let aIm = aRe;
  let bRe = aRe;
  let bIm = aRe;
  let cRe = aRe;
  let cIm = aRe;
  let dRe = aRe;
  let dIm = aRe;
  for (const end = beams + line; beams < end; beams += SAMPLE, weights += SAMPLE) {
    const re = reOf(beams);
    const im = imOf(beams);
    let wRe = v128.load32_splat(weights);
    let wIm = v128.load32_splat(weights, 4);
    aRe = add(aRe, minus(wRe, re, wIm, im));
    aIm = add(aIm, plus(wRe, im, wIm, re));
    wRe = v128.load32_splat(weights, 8);
    wIm = v128.load32_splat(weights, 12);
    bRe = add(bRe, minus(wRe, re, wIm, im));
    bIm = add(bIm, plus(wRe, im, wIm, re));
    wRe = v128.load32_splat(weights, 16);
    wIm = v128.load32_splat(weights, 20);
    cRe = add(cRe, minus(wRe, re, wIm, im));
    cIm = add(cIm, plus(wRe, im, wIm, re));
    wRe = v128.load32_splat(weights, 24);
    wIm = v128.load32_splat(weights, 28);
    dRe = add(dRe, minus(wRe, re, wIm, im));
    dIm = add(dIm, plus(wRe, im, wIm, re));
  }
  put(out, plus(aRe, aRe, aIm, aIm), plus(bRe, bRe, bIm, bIm));
  put(out + SAMPLE, plus(cRe, cRe, cIm, cIm), plus(dRe, dRe, dIm, dIm));
}
