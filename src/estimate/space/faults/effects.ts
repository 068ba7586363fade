// The ways in which an element can be at fault. An effect has a value at each element, and changes every path there.
import { anglesOf, RADIANS_PER_DEGREE } from '../../../math/angles.ts';
import { complexList, polar } from '../../../math/complex.ts';
import { memo } from '../../../math/memo.ts';
import type { Vector3 } from '../../../math/vector.ts';
import { rmsOffsetHz } from '../../../model/band/band.ts';
import type { Harmonic, SounderFaults } from '../../../model/faults.ts';
import { NEPERS_PER_DB } from '../../../model/faults.ts';
import { normalCosineOf } from '../../../model/path/element-errors.ts';
import type { SteeringVector } from '../../../model/path/steering-vector.ts';
import type { Sounder } from '../../../model/sounder.ts';

/** Faults while they are being added up. */
export type FaultSum = { -readonly [Key in keyof SounderFaults]: SounderFaults[Key] };

/** The three numbers that a row has in a column of a Jacobian (fit/jacobian.ts): Re alpha, Im alpha and beta. */
export interface Change {
  readonly amplitude: number;
  readonly phase: number;
  readonly pulse: number;
}

/** What a unit of an effect does to a path at an element is its `change`, times the path's profile there. */
export interface Effect {
  /** In a link, 1 for an effect on the second end's ports. `fill` takes that end's sounder and vector. */
  readonly end?: number;
  /** Whether its values are in metres. Otherwise they are in radians, nepers or pure numbers. */
  readonly isLength?: boolean;
  /** Whether each path sees it with a sign of its own, which the array cannot tell. */
  readonly isSignUnknown?: boolean;
  /** Set for a harmonic of the antennas' pattern. */
  readonly patternPart?: 'gainDb' | 'phaseDeg';
  change(sounder: Sounder): Change;
  /** Writes a path's profile: one number for each element. */
  fill(sounder: Sounder, vector: SteeringVector, out: Float64Array): void;
  /** Adds the effect, with those values at the elements, to the faults. */
  addTo(faults: FaultSum, values: Float64Array): void;
}

/** The same effect at a link's second end. */
export function atSecondEnd(effect: Effect): Effect {
  return {
    ...effect,
    end: 1,
    addTo(faults, values) {
      const own: FaultSum = { ...faults.transmitter };
      effect.addTo(own, values);
      faults.transmitter = own;
    },
  };
}

function plus(old: readonly number[] | undefined, values: ArrayLike<number>, factor: number): number[] {
  const sums: number[] = [];
  for (let m = 0; m < values.length; m++) sums.push((old?.[m] ?? 0) + factor * values[m]);
  return sums;
}

const ofAmplitude = (): Change => ({ amplitude: 1, phase: 0, pulse: 0 });
const ofPhase = (): Change => ({ amplitude: 0, phase: 1, pulse: 0 });

/** Of a way that is one metre longer. */
export const ofLength = ({ band, waveSpeed }: Sounder): Change => ({
  amplitude: 0,
  phase: (-2 * Math.PI * band.carrierHz) / waveSpeed,
  pulse: (2 * Math.PI * rmsOffsetHz(band)) / waveSpeed,
});

/** A path with its own amplitudes has no fault of amplitude. */
const amplitudeShare = ({ point }: SteeringVector): number => (point.amplitudes ? 0 : 1);

/** Writes how much longer the way to each element becomes when it moves by the vector at `moves[stride m]`. */
function fillLengthening(
  { positionsM: r }: Sounder,
  { point: { e, curvature }, front: { spread } }: SteeringVector,
  moves: Float64Array,
  stride: number,
  out: Float64Array,
): void {
  const [x, y, z] = e;
  for (let m = 0, at = 0; m < out.length; m++, at += stride) {
    const alongX = moves[at] * (curvature * r[3 * m] - x);
    const alongY = moves[at + 1] * (curvature * r[3 * m + 1] - y);
    out[m] = spread[m] * (alongX + alongY + moves[at + 2] * (curvature * r[3 * m + 2] - z));
  }
}

/** In nepers. */
export const gainEffect: Effect = {
  change: ofAmplitude,
  fill: (_, vector, out) => out.fill(amplitudeShare(vector)),
  addTo(faults, values) {
    faults.gainDb = plus(faults.gainDb, values, 1 / NEPERS_PER_DB);
  },
};

/** The power of d0 / d_m, less 1. It is the same at all elements. */
export const spreadingEffect: Effect = {
  change: ofAmplitude,
  fill(_, vector, out) {
    const [share, { spread }] = [amplitudeShare(vector), vector.front];
    for (let m = 0; m < out.length; m++) out[m] = share * Math.log(spread[m]);
  },
  addTo(faults, [value]) {
    faults.spreading = (faults.spreading ?? 1) + value;
  },
};

/** The array's size over the stated one, less 1. It is the same at all elements. */
export const scaleEffect: Effect = {
  change: ofLength,
  fill: (sounder, vector, out) => fillLengthening(sounder, vector, sounder.stated.positionsM, 3, out),
  addTo(faults, [value]) {
    faults.scale = (faults.scale ?? 1) + value;
  },
};

/** A longer cable, in metres. Without `turnsCarrier`, it delays the pulse and leaves the carrier's phase. */
export function delayEffect({ waveSpeed, band }: Sounder, turnsCarrier: boolean): Effect {
  return {
    isLength: true,
    change: (sounder) => (turnsCarrier ? ofLength(sounder) : { ...ofLength(sounder), phase: 0 }),
    fill: (_, __, out) => out.fill(1),
    addTo(faults, values) {
      faults.delayNs = plus(faults.delayNs, values, 1e9 / waveSpeed);
      if (!turnsCarrier) faults.phaseDeg = plus(faults.phaseDeg, values, (360 * band.carrierHz) / waveSpeed);
    },
  };
}

/** A move along an axis that the array spans, in metres. */
export function offsetEffect(axis: Vector3): Effect {
  const move = Float64Array.from(axis);
  return {
    isLength: true,
    change: ofLength,
    fill: (sounder, vector, out) => fillLengthening(sounder, vector, move, 0, out),
    addTo(faults, values) {
      const moves = new Float64Array(3 * values.length);
      for (let i = 0; i < moves.length; i++) moves[i] = move[i % 3] * values[Math.floor(i / 3)];
      faults.offsetsM = plus(faults.offsetsM, moves, 1);
    },
  };
}

/** A move off a flat array or a line, in metres. */
export function warpEffect(normal: Vector3): Effect {
  return {
    isLength: true,
    isSignUnknown: true,
    change: ofLength,
    fill(_, { point, front: { spread } }, out) {
      const cosine = normalCosineOf(point, normal);
      for (let m = 0; m < out.length; m++) out[m] = -cosine * spread[m];
    },
    addTo(faults, values) {
      faults.warp = { normal, offsetsM: plus(faults.warp?.offsetsM, values, 1) };
    },
  };
}

const facingTables = memo<readonly number[], Float64Array[]>();

/** [element][cos, sin] of a multiple of each antenna's azimuth. */
function facingHarmonic(facingDeg: readonly number[], order: number): Float64Array {
  const tables = facingTables(facingDeg, () => []);
  tables[order] ??= complexList(facingDeg.length, (m) => polar(1, (order * facingDeg[m]) / 360));
  return tables[order];
}

/** One coefficient of the pattern, in nepers or radians. It is the same at all elements. */
export function patternEffect(
  facingDeg: readonly number[],
  part: 'gainDb' | 'phaseDeg',
  order: number,
  term: keyof Harmonic,
): Effect {
  return {
    patternPart: part,
    change: part === 'gainDb' ? ofAmplitude : ofPhase,
    fill(_, vector, out) {
      // A sine is the cosine of a quarter turn less.
      const turns = (order * anglesOf(vector.point.e).azimuthDeg) / 360 - (term === 'sin' ? 1 / 4 : 0);
      const { re, im } = polar(part === 'gainDb' ? amplitudeShare(vector) : 1, turns);
      const facings = facingHarmonic(facingDeg, order);
      for (let m = 0; m < out.length; m++) out[m] = re * facings[2 * m] + im * facings[2 * m + 1];
    },
    addTo(faults, [value]) {
      const old = faults.pattern ?? { facingDeg, gainDb: [], phaseDeg: [] };
      const harmonics = Array.from({ length: Math.max(order, old[part].length) }, (_, i) => ({
        ...(old[part][i] ?? { cos: 0, sin: 0 }),
      }));
      harmonics[order - 1][term] += value / (part === 'gainDb' ? NEPERS_PER_DB : RADIANS_PER_DEGREE);
      faults.pattern = { ...old, [part]: harmonics };
    },
  };
}
