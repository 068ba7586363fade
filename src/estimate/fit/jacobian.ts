// The Jacobian of one path: its steering vector, and the derivative of that by each parameter.
//
// A small change of a parameter changes each element's amplitude, phase and delay. So every column has the form
//
//     s[m, k] (alpha[m] - j beta[m] x[k])
//
// where s is the steering vector, x the frequency's offset from the carrier in units of its root mean square, alpha
// complex and beta real. Three numbers a row (an element, or a pair of ports) then stand for a column of M K samples.
import type { Complex } from '../../math/complex.ts';
import { rmsOffsetHz } from '../../model/band/band.ts';
import { type Pulse, pulseOf } from '../../model/path/factors/spectrum.ts';
import { type SteeringVector, steeringVector } from '../../model/path/steering-vector.ts';
import type { Schedule } from '../../model/schedule.ts';
import type { Sounder } from '../../model/sounder.ts';
import type { LocalCoordinates, Slope } from '../space/parameters.ts';
import { CURVATURE, DELAY, isFixed, moved, PARAMETERS, slopeOf, withoutShift } from '../space/parameters.ts';
import { type PathModel, stillOf } from '../space/setup.ts';
import { DIFFERENCE_PHASE } from '../tuning.ts';

/** [row][alpha re, alpha im, beta]; empty for a parameter that is fixed. */
export type Column = Float64Array | Float32Array;

/**
 * [row][re, im, re, im]: the sums over frequency of conj(s) r and of x conj(s) r, for a steering vector s and some
 * signal r. They are all that it takes to form the inner product of r with any column.
 */
export type Moments = ArrayLike<number>;

export interface Jacobian {
  /** Where it was computed. */
  readonly vector: SteeringVector;
  readonly local: LocalCoordinates;
  /** The steering vector, then its derivatives. Those have unit norm and no part along s, so the gain has no bearing on them. */
  readonly columns: readonly Column[];
  /** For each parameter, the norm that its derivative had; 0 if it is fixed, or if the array cannot see it. */
  readonly norms: readonly number[];
  /** For each parameter, the rate at which the logarithm of the response's norm rises. */
  readonly growths: readonly number[];
}

const FIXED = new Float64Array(0);
let own = FIXED;

/** The column of the steering vector itself, which all paths share. */
function ownColumn(rows: number): Column {
  if (own.length !== 3 * rows) own = new Float64Array(3 * rows).map((_, i) => (i % 3 === 0 ? 1 : 0));
  return own;
}

export function jacobianOf(model: PathModel, vector: SteeringVector, local: LocalCoordinates): Jacobian {
  const { rows, band } = model.sounder;
  const columns: Column[] = [ownColumn(rows)];
  const fill = derivativeOf(model, vector, local);
  // A link's columns are most of its memory, and its differences are no more exact than float32.
  const scratch = vector.link && new Float64Array(3 * rows);
  const pulse = pulseOf(band, vector.spectrum);
  const growths: number[] = [];
  const norms = local.low.map((_, i) => {
    const column = isFixed(local, i) ? FIXED : (scratch ?? new Float64Array(3 * rows));
    if (column !== FIXED) fill(i, column);
    const { norm, growth } = standardise(column, vector.weights, pulse);
    growths.push(growth);
    columns.push(column === scratch ? new Float32Array(column) : column);
    return norm;
  });
  return { vector, local, columns, norms, growths };
}

/** Writes the derivative by one parameter. */
type Derivative = (parameter: number, out: Column) => void;

function derivativeOf(model: PathModel, vector: SteeringVector, local: LocalCoordinates): Derivative {
  const { antenna, isMonostatic, schedule } = model.sounder;
  if (schedule) return overSnapshots(model, schedule, vector, local);
  const isSphere = !vector.link && !antenna && !isMonostatic && !local.freedoms;
  return (isSphere ? bySlopes : byDifferences)(model, vector, local);
}

/** A column is a multiple of the response, so it is the same in every snapshot. That of the Doppler shift grows with time. */
function overSnapshots(
  model: PathModel,
  { timesS, centreHz, snapshots }: Schedule,
  vector: SteeringVector,
  local: LocalCoordinates,
): Derivative {
  const { band } = model.sounder;
  const ofOne = derivativeOf(stillOf(model), vector.still ?? vector, withoutShift(local));
  const [alphaPerS, betaPerS] = [band.carrierHz, -rmsOffsetHz(band)].map((hertz) => (2 * Math.PI * hertz) / centreHz);
  return (i, out) => {
    if (i < local.low.length - 1) {
      const each = out.length / snapshots;
      ofOne(i, out.subarray(0, each));
      for (let s = 1; s < snapshots; s++) out.copyWithin(s * each, 0, each);
      return;
    }
    for (let row = 0; row < timesS.length; row++) {
      out[3 * row] = 0;
      out[3 * row + 1] = alphaPerS * timesS[row];
      out[3 * row + 2] = betaPerS * timesS[row];
    }
  };
}

function bySlopes({ sounder }: PathModel, vector: SteeringVector, local: LocalCoordinates): Derivative {
  const { band, waveSpeed, narrowband } = sounder;
  return (i, out) => {
    // A longer way turns the carrier and delays the pulse. Under eq. (7) only the path's own delay does the latter.
    const alphaPerM = i === DELAY ? 0 : (-2 * Math.PI * band.carrierHz) / waveSpeed;
    const betaPerM = narrowband && i !== DELAY ? 0 : (2 * Math.PI * rmsOffsetHz(band)) / waveSpeed;
    fillColumn(sounder, vector, slopeOf(sounder, local, i), alphaPerM, betaPerM, out);
  };
}

/**
 * Unless a path is a plain sphere, a parameter acts through several factors: both wavefronts, their coupling, the antennas.
 * One small step of the response itself gives all of that, so no factor needs a formula for its derivative.
 */
function byDifferences(
  { sounder, domain }: PathModel,
  { weights, delaysS, norm }: SteeringVector,
  local: LocalCoordinates,
): Derivative {
  const { band, waveSpeed, link } = sounder;
  const betaPerS = 2 * Math.PI * rmsOffsetHz(band);
  return (i, out) => {
    if (i === DELAY) {
      for (let at = 0; at < out.length; at++) out[at] = at % 3 === 2 ? betaPerS : 0;
      return;
    }
    // Steps in direction and curvature are scaled to their end's size. The others are about in radians as they are.
    const [radiusM, place] = [(link?.ends ?? [sounder])[Math.floor(i / PARAMETERS)]?.radiusM ?? 0, i % PARAMETERS];
    const lengthM = place < CURVATURE ? radiusM : place === CURVATURE ? radiusM ** 2 / 2 : 0;
    const freedom = local.freedoms?.[i - local.low.length + local.freedoms.length];
    const size =
      DIFFERENCE_PHASE / Math.max(1, freedom?.radians ?? (2 * Math.PI * band.carrierHz * lengthM) / waveSpeed);
    const step =
      local.high[i] >= Math.min(size, -local.low[i]) ? Math.min(size, local.high[i]) : Math.max(-size, local.low[i]);
    const next = steeringVector(
      sounder,
      moved(
        domain,
        local,
        local.low.map((_, j) => (j === i ? step : 0)),
      ),
    );
    const after = next.weights;
    // Both responses have unit norm, but a step also changes how well the antennas hear the path.
    const growth = Math.log(next.norm / norm) / step;
    for (let m = 0, c = 0, at = 0; at < out.length; m++, c += 2, at += 3) {
      const re = after[c] - weights[c];
      const im = after[c + 1] - weights[c + 1];
      const factor =
        1 / (step * (weights[c] * weights[c] + weights[c + 1] * weights[c + 1]) || Number.POSITIVE_INFINITY);
      out[at] = growth + factor * (re * weights[c] + im * weights[c + 1]);
      out[at + 1] = factor * (im * weights[c] - re * weights[c + 1]);
      out[at + 2] = (betaPerS * (next.delaysS[m] - delaysS[m])) / step;
    }
  };
}

function fillColumn(
  { positionsM: r, faults }: Sounder,
  { front: { spread, extraM }, point: { curvature } }: SteeringVector,
  { turn: { 0: ex, 1: ey, 2: ez }, bend, warp, common }: Slope,
  alphaPerM: number,
  betaPerM: number,
  out: Column,
): void {
  const offsetsM = warp ? faults?.warp?.offsetsM : undefined;
  for (let m = 0, at = 0; m < spread.length; m++, at += 3) {
    const x = r[at];
    const y = r[at + 1];
    const z = r[at + 2];
    const sag = (x * x + y * y + z * z - extraM[m] * extraM[m]) / 2;
    const direct = spread[m] * (bend * sag - ex * x - ey * y - ez * z);
    const lengthM = common + direct - (offsetsM ? warp * spread[m] * offsetsM[m] : 0);
    out[at] = -spread[m] * (curvature * direct + bend * extraM[m]); // the change of log(d0 / d_m)
    out[at + 1] = alphaPerM * lengthM;
    out[at + 2] = betaPerM * lengthM;
  }
}

/** Takes the steering vector out of a column, scales the rest to unit norm, and returns that norm and the real part taken out. */
function standardise(
  column: Column,
  weights: Float64Array,
  { meanX, squareX }: Pulse,
): { norm: number; growth: number } {
  let re = 0;
  let im = 0;
  let square = 0;
  for (let m = 0, at = 0; at < column.length; m++, at += 3) {
    const share = weights[2 * m] * weights[2 * m] + weights[2 * m + 1] * weights[2 * m + 1];
    const beta = column[at + 2];
    re += share * column[at];
    im += share * (column[at + 1] - beta * meanX);
    square += share * (column[at] ** 2 + column[at + 1] * (column[at + 1] - 2 * beta * meanX) + beta * beta * squareX);
  }
  const rest = square - re * re - im * im;
  const norm = rest > 1e-13 * square && rest > 1e-20 ? Math.sqrt(rest) : 0; // anything less is rounding
  const factor = norm ? 1 / norm : 0;
  for (let at = 0; at < column.length; at += 3) {
    column[at] = (column[at] - re) * factor;
    column[at + 1] = (column[at + 1] - im) * factor;
    column[at + 2] *= factor;
  }
  return { norm, growth: re };
}

/** A path's moments in the sum of the snapshots at its Doppler shift, where its steering vector is `still`. */
export function stillMoments({
  vector: { still },
  moments,
}: {
  readonly vector: SteeringVector;
  readonly moments: Moments;
}): Moments {
  if (!still) return moments;
  const sums = new Float64Array(4 * still.delaysS.length);
  for (let at = 0; at < moments.length; ) for (let i = 0; i < sums.length; i++) sums[i] += moments[at++];
  return sums;
}

/** The signal's inner product with the steering vector: z of eq. (12), and the gain of eq. (11). */
export function matchedGain(moments: Moments): Complex {
  let re = 0;
  let im = 0;
  for (let i = 0; i < moments.length; i += 4) {
    re += moments[i];
    im += moments[i + 1];
  }
  return { re, im };
}
