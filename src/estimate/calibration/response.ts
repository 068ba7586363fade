// The sounder's frequency response H, as a sum of echoes: taps on a grid in delay, within the windows of delay in which
// the paths' beams agree that there is something. It is fitted on the array's output towards a few strong paths.

import { range } from 'd3-array';
import { factorise, substituteBack, substituteForward } from '../../math/cholesky.ts';
import {
  addMultiple,
  addScaled,
  complexList,
  energy,
  innerProduct,
  multiplied,
  quarterTurned,
  squared,
} from '../../math/complex.ts';
import { memo } from '../../math/memo.ts';
import { dotProduct, sum } from '../../math/numbers.ts';
import { dotProducts } from '../../math/products.ts';
import type { Band } from '../../model/band/band.ts';
import { applyTransform, delayTransform } from '../../model/band/delay-transform.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { delayGap } from '../space/domain.ts';
import type { ResponseModel } from '../space/faults/found.ts';
import type { PathModel } from '../space/setup.ts';
import { CALIBRATION, MOST_NEIGHBOURS } from '../tuning.ts';
import { agreementOf } from './agreement.ts';
import type { Beam } from './beams.ts';
import { echo } from './beams.ts';

/** Taps this close, and this far beyond their window, make an echo at any delay within it. */
const [TAP_CELLS, MARGIN_CELLS] = [2 / 3, 3];

/** The windows in which the beams agree on an echo, each with its variance. Satellites count as echoes here. */
export function callingWindows(
  { sounder, domain }: PathModel,
  beams: readonly Beam[],
  response: Float64Array,
  open: ResponseModel['windows'],
  noise: number,
): Map<number, number> {
  const { band, spacing } = sounder;
  const cells = Math.round(band.widthHz / spacing.stepHz);
  const periodS = 1 / spacing.stepHz;
  const transform = delayTransform(band, { ...domain.window, fromS: -periodS / 2, toS: periodS / 2 }, 4, () => ({
    re: 1,
    im: 0,
  }));
  const { windowCells } = CALIBRATION;
  const last = Math.floor((cells / windowCells - 1) / 2);
  const profile = new Float64Array(2 * transform.size);
  // Each beam's estimate of an echo in every cell of every window, as [window][cell][re, im].
  const echoes = beams.map(({ residual, parts: [head, ...satellites] }) => {
    const unexplained = residual.slice();
    for (const part of satellites) addMultiple(unexplained, multiplied(response, part), 1);
    applyTransform(transform, multiplied(unexplained, head, true), 0, profile);
    const information = energy(head);
    const estimates = new Float64Array(2 * windowCells * Math.max(0, 2 * last + 1));
    for (let at = 0; at < estimates.length; at += 2) {
      const delayS = (at / 2 + 0.5 - windowCells * (last + 0.5)) / band.widthHz;
      const from = 2 * (Math.round(delayS / transform.stepS) & (transform.size - 1));
      estimates[at] = profile[from] / information;
      estimates[at + 1] = profile[from + 1] / information;
    }
    return { estimates, noise: noise / (2 * information) };
  });
  const tests = range(-last, last + 1).map((window, w) => {
    const witnesses = echoes.map(({ estimates, noise }) => ({
      estimates: estimates.subarray(2 * windowCells * w, 2 * windowCells * (w + 1)),
      controls: 0,
      controlSquares: 0,
      noise,
    }));
    return { window, ...agreementOf(witnesses) };
  });
  // An open window calls again only for a wider prior.
  const agreed = tests.filter(
    ({ window, evidence, variance }) =>
      evidence > (window === 0 ? CALIBRATION.centralEvidence : CALIBRATION.evidence) &&
      2 * variance > (open.get(window) ?? 0),
  );
  return strongWindows(new Map(agreed.map(({ window, variance }) => [window, 2 * variance])));
}

/** The windows within 10 dB of the strongest. The others may hold only its sidelobes, which go once it is fitted. */
export function strongWindows(windows: ResponseModel['windows']): Map<number, number> {
  const strongest = Math.max(0, ...windows.values());
  return new Map([...windows].filter(([, variance]) => variance > strongest / 10));
}

/** Each tap of the open windows, with its prior variance. */
export function tapsOf(windows: ReadonlyMap<number, number>): Map<number, number> {
  const taps = new Map<number, number>();
  const reach = CALIBRATION.windowCells / 2 + MARGIN_CELLS;
  for (const [window, variance] of windows) {
    const centre = window * CALIBRATION.windowCells;
    for (let n = Math.ceil((centre - reach) / TAP_CELLS); n * TAP_CELLS <= centre + reach; n++) {
      taps.set(n, Math.max(variance, taps.get(n) ?? 0));
    }
  }
  return taps;
}

/** Whether a satellite lies where the open windows could account for it. */
export function isCovered(
  { sounder, domain }: PathModel,
  windows: ReadonlyMap<number, number>,
  head: Component,
  path: Component,
): boolean {
  const cells = delayGap(domain, path.vector.point.delayS, head.vector.point.delayS) * sounder.band.widthHz;
  return tapsOf(windows).has(Math.round(cells / TAP_CELLS));
}

const tapColumns = memo<ResponseModel['windows'], Record<number, Float64Array[]>>();

/** What a tap's real part and its imaginary part each add to the response. They are kept while the same windows are open. */
function columnsOf(band: Band, { windows }: Pick<ResponseModel, 'windows'>, tap: number): Float64Array[] {
  const columns = tapColumns(windows, () => ({}));
  columns[tap] ??= [1, 0].map((re) => echo(band, (tap * TAP_CELLS) / band.widthHz, { re, im: 1 - re }));
  return columns[tap];
}

/** The response at each frequency, as [frequency][re, im], on top of one that was known. */
export function responseOf(band: Band, known: Float64Array, model: ResponseModel): Float64Array {
  const response = known.slice();
  if (model.independent) addMultiple(response, model.independent, 1);
  for (const [tap, weight] of model.taps) addScaled(response, columnsOf(band, model, tap)[0], weight);
  return response;
}

export interface ResponseStep {
  readonly model: ResponseModel;
  /** The energy by which the beams' residual should fall, beyond what the paths could gain alone. */
  readonly gain: number;
}

/**
 * One Gauss-Newton step of the taps. The gain and the delay of each path in the beams are unknown too, since a
 * satellite can pass for an echo; their new values are left for the paths' own refinement to find.
 */
export function stepTaps(
  band: Band,
  model: ResponseModel,
  beams: readonly Beam[],
  response: Float64Array,
  level: number,
): ResponseStep {
  const priors = [...tapsOf(model.windows)];
  const columns = priors.flatMap(([tap]) => columnsOf(band, model, tap));
  const nuisances = beams.flatMap((beam) =>
    beam.parts
      .slice(0, MOST_NEIGHBOURS)
      .flatMap((part) => nuisanceColumns(band, multiplied(part, response)).map((column) => ({ beam, column }))),
  );
  const own = nuisances.length;
  const n = own + columns.length;
  const [matrix, step] = [new Float64Array(n * n), new Float64Array(n)];
  nuisances.forEach(({ beam, column }, i) => {
    step[i] = dotProduct(column, beam.residual);
    for (let j = 0; j <= i; j++)
      if (nuisances[j].beam === beam) matrix[i * n + j] = dotProduct(column, nuisances[j].column);
    matrix[i * n + i] *= 1 + 1e-9;
  });
  const { power, matched } = sumOverBeams(beams);
  const products = dotProducts(columns, [
    ...nuisances.map(({ beam, column }) => multiplied(column, beam.signal, true)),
    matched,
  ]);
  for (let c = 0; c < columns.length; c++) {
    matrix.set(products.subarray(c * (own + 1), c * (own + 1) + own), (own + c) * n);
    step[own + c] = products[c * (own + 1) + own];
  }
  const byLag = new Map<number, [re: number, im: number]>();
  const olds = priors.map(([tap]) => model.taps.get(tap) ?? { re: 0, im: 0 });
  const weights = priors.map(([tap, variance], t) => {
    const row = own + 2 * t;
    for (let u = 0; u <= t; u++) {
      const [lag, at] = [priors[u][0] - tap, row * n + own + 2 * u];
      const product = byLag.get(lag) ?? innerProduct(columns[2 * t], multiplied(columns[2 * u], power));
      byLag.set(lag, product);
      matrix[at] = matrix[at + n + 1] = product[0];
      matrix[at + 1] = -product[1];
      matrix[at + n] = product[1];
    }
    // Taps that lie closer than a cell are nearly dependent, so rounding needs a little weight of its own.
    const weight = Math.max(level / variance, 1e-11 * matrix[row * n + row]);
    [olds[t].re, olds[t].im].forEach((value, part) => {
      matrix[(row + part) * (n + 1)] += weight;
      step[row + part] -= weight * value;
    });
    return weight;
  });
  if (!factorise(matrix, n)) return { model, gain: 0 };
  substituteForward(matrix, step);
  // That is the taps' share of the fall in the cost, which is the residual's energy plus the prior's.
  const fall = energy(step.subarray(own));
  substituteBack(matrix, step);
  const taps = olds.map(({ re, im }, t) => ({ re: re + step[own + 2 * t], im: im + step[own + 2 * t + 1] }));
  return {
    model: { ...model, taps: new Map(priors.map(([tap], t) => [tap, taps[t]])) },
    gain: fall + sum(weights.map((weight, t) => weight * (squared(taps[t]) - squared(olds[t])))),
  };
}

/** The changes that a path's gain and delay can make to its part of a beam. */
function nuisanceColumns({ offsetsHz, widthHz }: Band, part: Float64Array): Float64Array[] {
  const turned = quarterTurned(part);
  const delayed = turned.slice();
  for (let i = 0; i < delayed.length; i++) delayed[i] *= offsetsHz[i >> 1] / widthHz;
  return [part, turned, delayed];
}

/** Over the beams: |signal|^2 and conj(signal) residual, each as [frequency][re, im]. */
function sumOverBeams(beams: readonly Beam[]): { power: Float64Array; matched: Float64Array } {
  const [power, matched] = [new Float64Array(beams[0].signal.length), new Float64Array(beams[0].signal.length)];
  for (const { signal, residual } of beams) {
    addMultiple(power, multiplied(signal, signal, true), 1);
    addMultiple(matched, multiplied(residual, signal, true), 1);
  }
  return { power, matched };
}

/** Estimates the part that is independent at each frequency afresh, shrunk by what noise would give (a Wiener filter). */
export function stepIndependent(model: ResponseModel, beams: readonly Beam[], noise: number): ResponseStep {
  const { power, matched } = sumOverBeams(beams);
  const information = (i: number): number => power[i & ~1];
  const raw = matched.map((x, i) => (model.independent?.[i] ?? 0) + x / (information(i) || 1));
  const variance =
    Math.max(0, 2 * sum([...raw].map((x, i) => information(i) * x * x - noise / 2))) / (2 * sum([...power]));
  const independent = raw.map((x, i) => (x * variance * information(i)) / (variance * information(i) + noise));
  const changes = independent.map((x, i) => information(i) * (x - (model.independent?.[i] ?? 0)) ** 2);
  return { model: { ...model, independent }, gain: sum(changes) };
}

/** An echo n cells away moves the mean delay by 1 / n, so only so many windows either way count. */
const NEAR_WINDOWS = 4;

/** The prior that a fit of this response would have had: in each window, the mean power of its echoes. */
export function priorOf(band: Band, response: Float64Array): ResponseModel['windows'] {
  const { windowCells } = CALIBRATION;
  const whole = energy(response) * band.count;
  const [re, im] = innerProduct(echo(band, 0), response).map((x) => x / band.count);
  const departure = response.map((x, i) => x - (i % 2 ? im : re));
  const powerAt = (cell: number): number =>
    2 * Math.abs(cell) >= band.count ? 0 : energy(innerProduct(echo(band, cell / band.widthHz), departure)) / whole;
  const windows = range(-NEAR_WINDOWS, NEAR_WINDOWS + 1).map((window): [number, number] => [
    window,
    sum(range(windowCells).map((n) => powerAt((window - 0.5) * windowCells + n))) / windowCells,
  ]);
  return new Map(windows);
}

/** The variance of the delay, common to all paths, that the response's prior leaves open. */
export function delayVariance(band: Band, windows: ResponseModel['windows']): number {
  if (windows.size === 0) return 0;
  const weights = band.offsetsHz.map(
    (offset, k) => (offset - band.meanHz) * (band.shape[2 * k] ** 2 + band.shape[2 * k + 1] ** 2),
  );
  const slope = complexList(weights.length, (k) => ({ re: weights[k] / (2 * Math.PI * band.spreadHz ** 2), im: 0 }));
  return sum(
    [...tapsOf(windows)].map(
      ([tap, variance]) => (variance * energy(innerProduct(slope, columnsOf(band, { windows }, tap)[0]))) / 2,
    ),
  );
}
