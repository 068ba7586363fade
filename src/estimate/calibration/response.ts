// The sounder's frequency response H, as a sum of echoes: taps on a grid in delay, within the windows of delay in which
// the paths' beams agree that there is something. It is fitted on the array's output towards a few strong paths.
import { range } from 'd3-array';
import { factorise, substitute } from '../../math/cholesky.ts';
import type { Complex } from '../../math/complex.ts';
import { addScaled, complexList, energy, innerProduct, multiplied, polar, squared, times } from '../../math/complex.ts';
import { dotProduct, sum } from '../../math/numbers.ts';
import { phasor } from '../../math/phasor.ts';
import type { Band } from '../../model/band/band.ts';
import { applyTransform, delayTransform } from '../../model/band/delay-transform.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { delayGap } from '../space/domain.ts';
import { beamResponse, sharesBeam } from '../space/proximity.ts';
import type { PathModel } from '../space/setup.ts';
import { CALIBRATION, COUPLING, MOST_NEIGHBOURS } from '../tuning.ts';
import { agreementOf } from './agreement.ts';
import type { Family } from './satellites.ts';
import { familiesOf } from './satellites.ts';

export interface ResponseModel {
  /** The prior variance of the taps of each open window. Window w is centred on w `CALIBRATION.windowCells` cells. */
  readonly windows: ReadonlyMap<number, number>;
  /** The complex weight of each tap. Tap n lies at n `TAP_CELLS` cells. */
  readonly taps: ReadonlyMap<number, Complex>;
  /** What differs at random from one frequency to the next, as [frequency][re, im], where taps would be too many. */
  readonly independent?: Float64Array;
}

export const FLAT_RESPONSE: ResponseModel = { windows: new Map(), taps: new Map() };

/** Taps this close, and this far beyond their window, make an echo at any delay within it. */
const [TAP_CELLS, MARGIN_CELLS] = [2 / 3, 3];

/** The array's output towards one strong path. Over frequency, it is the response times `signal`, plus `residual`. */
export interface Beam extends Family {
  readonly residual: Float64Array;
  /** The part of `signal` that each of the head and its satellites gives. */
  readonly parts: readonly Float64Array[];
  readonly signal: Float64Array;
}

export async function readBeams(fit: PathFit, known: Float64Array): Promise<Beam[]> {
  const { band, law, stated } = fit.setup.sounder;
  const families = familiesOf(fit.paths, sharesBeam, CALIBRATION.beams);
  const outputs = await fit.residual.steer(families.map(({ head }) => head.vector));
  const size = (k: number): number => Math.hypot(band.shape[2 * k], band.shape[2 * k + 1]);
  return families.map((family, b) => {
    const { head, satellites } = family;
    // Noise is white in these units. The backend's data have lost the response's phase, and so does the signal.
    const residual = Float64Array.from(outputs[b], (x, i) => x / (size(i >> 1) || 1));
    const parts = [head, ...satellites].map((path) => {
      const gain = times(path.gain, beamResponse(head.vector, path.vector));
      const lagS = path.vector.point.delayS - head.vector.point.delayS;
      return complexList(law.length, (k) => {
        const phase = Math.atan2(known[2 * k + 1], known[2 * k]) / (2 * Math.PI);
        return times(gain, polar((size(k) * stated.law[k]) / (law[k] || 1), -band.offsetsHz[k] * lagS - phase));
      });
    });
    return { ...family, residual, parts, signal: parts.reduce((a, c) => a.map((x, i) => x + c[i])) };
  });
}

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
  // Beams that overlap hear the same clutter, and would agree on that.
  const apart = beams.filter(({ head }, b) =>
    beams.slice(0, b).every((other) => squared(beamResponse(other.head.vector, head.vector)) < COUPLING.neighbour),
  );
  const echoes = apart.map(({ residual, parts: [head], signal }) => {
    const unexplained = multiplied(
      response,
      signal.map((x, i) => x - head[i]),
    ).map((x, i) => x + residual[i]);
    const profile = new Float64Array(2 * transform.size);
    applyTransform(transform, multiplied(unexplained, head, true), 0, profile);
    return { profile, information: energy(head) };
  });
  const { windowCells } = CALIBRATION;
  const last = Math.floor((cells / windowCells - 1) / 2);
  const tests = range(-last, last + 1).map((window) => {
    const witnesses = echoes.map(({ profile, information }) => {
      const estimates = new Float64Array(2 * windowCells).map((_, i) => {
        const delayS = (windowCells * (window - 0.5) + (i >> 1) + 0.5) / band.widthHz;
        return profile[2 * (Math.round(delayS / transform.stepS) & (transform.size - 1)) + (i & 1)] / information;
      });
      return { estimates, controls: 0, controlSquares: 0, noise: noise / (2 * information) };
    });
    return { window, ...agreementOf(witnesses) };
  });
  // An open window calls again only for a wider prior.
  const agreed = tests.filter(
    ({ window, evidence, variance }) =>
      evidence > (window === 0 ? CALIBRATION.centralEvidence : CALIBRATION.evidence) &&
      2 * variance > (open.get(window) ?? 0),
  );
  // The sidelobes of an echo agree too, but they go once it is fitted.
  const strongest = Math.max(0, ...agreed.map(({ variance }) => variance));
  const calling = agreed.filter(({ variance }) => variance > strongest / 10);
  return new Map(calling.map(({ window, variance }) => [window, 2 * variance]));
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

/** exp(-j 2 pi offset delay) of a tap, over frequency. */
function tapShape({ offsetsHz, widthHz }: Band, tap: number): Float64Array {
  const [shape, turn] = [new Float64Array(2 * offsetsHz.length), new Float64Array(2)];
  for (let k = 0; k < offsetsHz.length; k++) {
    phasor((-offsetsHz[k] * tap * TAP_CELLS) / widthHz, turn);
    shape[2 * k] = turn[0];
    shape[2 * k + 1] = turn[1];
  }
  return shape;
}

/** The response at each frequency, as [frequency][re, im], on top of one that was known. */
export function responseOf(band: Band, known: Float64Array, { taps, independent }: ResponseModel): Float64Array {
  const response = known.map((x, i) => x + (independent?.[i] ?? 0));
  for (const [tap, weight] of taps) addScaled(response, tapShape(band, tap), weight);
  return response;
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
): ResponseModel {
  const priors = [...tapsOf(model.windows)];
  const shapes = priors.map(([tap]) => tapShape(band, tap));
  const nuisances = beams.flatMap((beam) =>
    beam.parts
      .slice(0, MOST_NEIGHBOURS)
      .flatMap((part) => nuisanceColumns(band, multiplied(part, response)).map((column) => ({ beam, column }))),
  );
  const own = nuisances.length;
  const n = own + 2 * priors.length;
  const [matrix, step] = [new Float64Array(n * n), new Float64Array(n)];
  nuisances.forEach(({ beam, column }, i) => {
    step[i] = dotProduct(column, beam.residual);
    for (let j = 0; j <= i; j++)
      if (nuisances[j].beam === beam) matrix[i * n + j] = dotProduct(column, nuisances[j].column);
    matrix[i * n + i] *= 1 + 1e-9;
    const matched = multiplied(column, beam.signal, true);
    shapes.forEach((shape, t) => {
      [matrix[(own + 2 * t) * n + i], matrix[(own + 2 * t + 1) * n + i]] = innerProduct(shape, matched);
    });
  });
  const { power, matched } = sumOverBeams(beams);
  const byLag = new Map<number, [re: number, im: number]>();
  priors.forEach(([tap, variance], t) => {
    const row = own + 2 * t;
    for (let u = 0; u <= t; u++) {
      const lag = priors[u][0] - tap;
      const [re, im] = byLag.get(lag) ?? innerProduct(shapes[t], multiplied(shapes[u], power));
      byLag.set(lag, [re, im]);
      matrix.set([re, -im], row * n + own + 2 * u);
      matrix.set([im, re], (row + 1) * n + own + 2 * u);
    }
    // Taps that lie closer than a cell are nearly dependent, so rounding needs a little weight of its own.
    const weight = Math.max(level / variance, 1e-11 * matrix[row * n + row]);
    const { re = 0, im = 0 } = model.taps.get(tap) ?? {};
    const slope = innerProduct(shapes[t], matched);
    [re, im].forEach((value, part) => {
      matrix[(row + part) * (n + 1)] += weight;
      step[row + part] = slope[part] - weight * value;
    });
  });
  if (!factorise(matrix, n)) return model;
  substitute(matrix, step);
  const taps = priors.map(([tap], t): [number, Complex] => {
    const { re = 0, im = 0 } = model.taps.get(tap) ?? {};
    return [tap, { re: re + step[own + 2 * t], im: im + step[own + 2 * t + 1] }];
  });
  return { ...model, taps: new Map(taps) };
}

/** The changes that a path's gain and delay can make to its part of a beam. */
function nuisanceColumns({ offsetsHz, widthHz }: Band, part: Float64Array): Float64Array[] {
  const turned = part.map((_, i) => (i & 1 ? part[i - 1] : -part[i + 1]));
  return [part, turned, turned.map((x, i) => (x * offsetsHz[i >> 1]) / widthHz)];
}

/** Over the beams: |signal|^2 and conj(signal) residual, each as [frequency][re, im]. */
function sumOverBeams(beams: readonly Beam[]): { power: Float64Array; matched: Float64Array } {
  const total = (of: (beam: Beam) => Float64Array): Float64Array =>
    beams.map((beam) => multiplied(of(beam), beam.signal, true)).reduce((a, b) => a.map((x, i) => x + b[i]));
  return { power: total(({ signal }) => signal), matched: total(({ residual }) => residual) };
}

/** Estimates the part that is independent at each frequency afresh, shrunk by what noise would give (a Wiener filter). */
export function stepIndependent(model: ResponseModel, beams: readonly Beam[], noise: number): ResponseModel {
  const { power, matched } = sumOverBeams(beams);
  const information = (i: number): number => power[i & ~1];
  const raw = matched.map((x, i) => (model.independent?.[i] ?? 0) + x / (information(i) || 1));
  const variance =
    Math.max(0, 2 * sum([...raw].map((x, i) => information(i) * x * x - noise / 2))) / (2 * sum([...power]));
  return {
    ...model,
    independent: raw.map((x, i) => (x * variance * information(i)) / (variance * information(i) + noise)),
  };
}

/** The variance of the delay, common to all paths, that the response's prior leaves open. */
export function delayVariance(band: Band, { windows }: ResponseModel): number {
  const weights = band.offsetsHz.map(
    (offset, k) => (offset - band.meanHz) * (band.shape[2 * k] ** 2 + band.shape[2 * k + 1] ** 2),
  );
  const slope = complexList(weights.length, (k) => ({ re: weights[k] / (2 * Math.PI * band.spreadHz ** 2), im: 0 }));
  return sum(
    [...tapsOf(windows)].map(([tap, variance]) => (variance * energy(innerProduct(slope, tapShape(band, tap)))) / 2),
  );
}
