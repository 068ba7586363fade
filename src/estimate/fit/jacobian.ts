// The Jacobian of one path: its steering vector, and the derivative of that by each parameter.
//
// A small change of a parameter changes each element's amplitude, phase and delay. So every column has the form
//
//     s[m, k] (alpha[m] - j beta[m] x[k])
//
// where s is the steering vector, x the frequency's offset from the carrier in units of its root mean square, alpha
// complex and beta real. Three numbers a row (an element, or a pair of ports) then stand for a column of M K samples.
import type { Complex } from '../../math/complex.ts';
import { lazyInstance } from '../../math/heap.ts';
import { rmsOffsetHz } from '../../model/band/band.ts';
import { pulseOf } from '../../model/path/factors/spectrum.ts';
import { meanVector, type SteeringVector } from '../../model/path/steering-vector.ts';
import type { Schedule } from '../../model/schedule.ts';
import type { LocalCoordinates } from '../space/parameters.ts';
import { CURVATURE, DELAY, isFixed, moved, PARAMETERS, slopeOf, withoutShift } from '../space/parameters.ts';
import { type PathModel, stillOf } from '../space/setup.ts';
import { DIFFERENCE_PHASE } from '../tuning.ts';
import code from './jacobian.wasm';

/** [row][alpha re, alpha im, beta]; empty for a parameter that is fixed. */
export type Column = Float64Array | Float32Array;

/**
 * [row][re, im, re, im]: the sums over frequency of conj(s) r and of x conj(s) r, for a steering vector s and some
 * signal r. They are all that it takes to form the inner product of r with any column.
 */
export type Moments = ArrayLike<number>;

interface Derivatives {
  readonly columns: readonly Column[];
  readonly norms: readonly number[];
  readonly growths: readonly number[];
  /** Each row's largest |alpha|^2, unless all rows are about as strong. */
  readonly leverages?: Float32Array;
}

/** It is computed at its first use, so a path that is only measured costs none. */
export class Jacobian {
  #derivatives: Derivatives | undefined;

  constructor(
    private readonly model: PathModel,
    readonly vector: SteeringVector,
    readonly local: LocalCoordinates,
  ) {}

  get isComputed(): boolean {
    return this.#derivatives !== undefined;
  }

  /** The steering vector, then its derivatives. Those have unit norm and no part along s, so the gain has no bearing on them. */
  get columns(): readonly Column[] {
    return this.#computed().columns;
  }

  /** For each parameter, the norm that its derivative had; 0 if it is fixed, or if the array cannot see it. */
  get norms(): readonly number[] {
    return this.#computed().norms;
  }

  /** For each parameter, the rate at which the logarithm of the response's norm rises. */
  get growths(): readonly number[] {
    return this.#computed().growths;
  }

  /**
   * A bound on how much any column, as a signal, has changed at a vector nearby. A column is a multiple of the response, so
   * a small step can be a large change where it moves a cross-polar row, or one in an antenna's null.
   */
  driftTo({ weights: next }: SteeringVector): number {
    const [{ leverages = [] }, { weights }] = [this.#computed(), this.vector];
    let square = 0;
    for (let m = 0; m < leverages.length; m++)
      square += leverages[m] * ((next[2 * m] - weights[2 * m]) ** 2 + (next[2 * m + 1] - weights[2 * m + 1]) ** 2);
    return Math.sqrt(square);
  }

  #computed(): Derivatives {
    this.#derivatives ??= derivativesOf(this.model, this.vector, this.local);
    return this.#derivatives;
  }
}

const FIXED = new Float64Array(0);
let own = FIXED;

/** The column of the steering vector itself, which all paths share. */
function ownColumn(rows: number): Column {
  if (own.length !== 3 * rows) own = new Float64Array(3 * rows).map((_, i) => (i % 3 === 0 ? 1 : 0));
  return own;
}

// biome-ignore format: jacobian.as.ts has these in full
const kernels = lazyInstance<{
  bySlope(rows: number, positions: number, spreads: number, extras: number, offsets: number, curvature: number, ex: number, ey: number, ez: number, bend: number, warp: number, common: number, alphaPerM: number, betaPerM: number, out: number): void;
  byDifference(rows: number, weights: number, delays: number, nextWeights: number, nextDelays: number, step: number, growth: number, betaPerS: number, out: number): void;
  standardise(rows: number, column: number, weights: number, meanX: number, squareX: number, leverages: number, out: number): void;
  narrow(values: number, count: number, out: number): void;
}>(code);

/** The address of a list that does not change, which is copied in unless it is still there. */
const held = (name: string, values: Float64Array): number => kernels().blocks.table(name, values, () => values);
/** A column in the kernels' memory. The view holds until the next allocation. */
const columnAt = (address: number, rows: number): Float64Array => kernels().blocks.heap.viewF64(address, 3 * rows);

function derivativesOf(model: PathModel, vector: SteeringVector, local: LocalCoordinates): Derivatives {
  const { call, blocks } = kernels();
  const { rows, band } = model.sounder;
  const fill = derivativeOf(model, vector, local);
  const { meanX, squareX } = pulseOf(band, vector.spectrum);
  const [address, sizes] = [blocks.room('column', 24 * rows), blocks.room('sizes', 16)];
  const leverages = vector.link || model.sounder.antenna ? blocks.room('leverages', 4 * rows) : 0;
  if (leverages) blocks.heap.f32.fill(0, leverages / 4, leverages / 4 + rows);
  const [columns, norms, growths]: [Column[], number[], number[]] = [[ownColumn(rows)], [], []];
  for (let i = 0; i < local.low.length; i++) {
    const isFree = !isFixed(local, i);
    if (isFree) fill(i, address);
    call.standardise(isFree ? rows : 0, address, held('weights', vector.weights), meanX, squareX, leverages, sizes);
    norms.push(blocks.heap.f64[sizes / 8]);
    growths.push(blocks.heap.f64[sizes / 8 + 1]);
    // A link's columns are most of its memory, and its differences are no more exact than float32.
    if (isFree && vector.link) call.narrow(address, 3 * rows, address);
    columns.push(isFree ? blocks.heap[vector.link ? 'readF32' : 'readF64'](address, 3 * rows) : FIXED);
  }
  return { columns, norms, growths, leverages: leverages ? blocks.heap.readF32(leverages, rows) : undefined };
}

/** Writes the derivative by one parameter, at an address of the kernels. */
type Derivative = (parameter: number, address: number) => void;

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
  return (i, address) => {
    const isShift = i === local.low.length - 1;
    if (!isShift) ofOne(i, address);
    const out = columnAt(address, timesS.length);
    if (!isShift) {
      const each = out.length / snapshots;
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
  const { band, waveSpeed, narrowband, positionsM, faults, elements } = sounder;
  const { front, point } = vector;
  return (i, address) => {
    // A longer way turns the carrier and delays the pulse. Under eq. (7) only the path's own delay does the latter.
    const alphaPerM = i === DELAY ? 0 : (-2 * Math.PI * band.carrierHz) / waveSpeed;
    const betaPerM = narrowband && i !== DELAY ? 0 : (2 * Math.PI * rmsOffsetHz(band)) / waveSpeed;
    const { turn, bend, warp, common } = slopeOf(sounder, local, i);
    const offsetsM = warp ? faults?.warp?.offsetsM : undefined;
    kernels().call.bySlope(
      elements,
      held('positions', positionsM),
      held('spreads', front.spread),
      held('extras', front.extraM),
      offsetsM ? kernels().blocks.table('offsets', offsetsM, () => Float64Array.from(offsetsM)) : 0,
      point.curvature,
      ...turn,
      bend,
      warp,
      common,
      alphaPerM,
      betaPerM,
      address,
    );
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
  return (i, address) => {
    if (i === DELAY) {
      const out = columnAt(address, delaysS.length).fill(0);
      for (let at = 2; at < out.length; at += 3) out[at] = betaPerS;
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
    const next = meanVector(
      sounder,
      moved(
        domain,
        local,
        local.low.map((_, j) => (j === i ? step : 0)),
      ),
    );
    kernels().call.byDifference(
      delaysS.length,
      held('weights before', weights),
      held('delays before', delaysS),
      kernels().blocks.copy('weights after', next.weights),
      kernels().blocks.copy('delays after', next.delaysS),
      step,
      // Both responses have unit norm, but a step also changes how well the antennas hear the path.
      Math.log(next.norm / norm) / step,
      betaPerS,
      address,
    );
  };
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
