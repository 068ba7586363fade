// The ways in which an element can be at fault. An effect has a value at each element, and changes every path there.
import { anglesOf, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { phasor } from '../../math/phasor.ts';
import type { Vector3 } from '../../math/vector.ts';
import { rmsOffsetHz } from '../../model/band/band.ts';
import type { Harmonic, SounderFaults } from '../../model/faults.ts';
import { NEPERS_PER_DB } from '../../model/faults.ts';
import { normalCosineOf } from '../../model/path/element-errors.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import type { Column } from '../fit/jacobian.ts';

/** Faults while they are being added up. */
export type FaultSum = { -readonly [Key in keyof SounderFaults]: SounderFaults[Key] };

export interface Effect {
  /** In a link, 1 for an effect on the second end's ports. `fill` takes that end's sounder and vector. */
  readonly end?: number;
  /** Whether its values are in metres. Otherwise they are in radians, nepers or pure numbers. */
  readonly isLength?: boolean;
  /** Whether each path sees it with a sign of its own, which the array cannot tell. */
  readonly isSignUnknown?: boolean;
  /** Writes what a unit of the effect does to a path at each element, as a column of its Jacobian. */
  fill(sounder: Sounder, vector: SteeringVector, out: Column): void;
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

const plus = (old: readonly number[] | undefined, values: Float64Array, factor: number): number[] =>
  Array.from(values, (x, m) => (old?.[m] ?? 0) + factor * x);

/** A column that changes each element's way by that length, or only the delay of its pulse. */
function fillLength(sounder: Sounder, lengthAt: (m: number) => number, out: Column, turnsCarrier = true): void {
  const alphaPerM = turnsCarrier ? (-2 * Math.PI * sounder.band.carrierHz) / sounder.waveSpeed : 0;
  const betaPerM = (2 * Math.PI * rmsOffsetHz(sounder.band)) / sounder.waveSpeed;
  for (let m = 0; m < sounder.elements; m++) {
    const lengthM = lengthAt(m);
    out[3 * m] = 0;
    out[3 * m + 1] = alphaPerM * lengthM;
    out[3 * m + 2] = betaPerM * lengthM;
  }
}

/** A column that changes the logarithm of each element's amplitude. A path with its own amplitudes has no such fault. */
function fillAmplitude({ point }: SteeringVector, nepersAt: (m: number) => number, out: Column): void {
  out.fill(0);
  for (let m = 0; !point.amplitudes && 3 * m < out.length; m++) out[3 * m] = nepersAt(m);
}

/** How much longer the way to element m becomes when it moves by (x, y, z). */
function lengthened(
  r: Float64Array,
  { point: { e, curvature }, front }: SteeringVector,
  m: number,
  x: number,
  y: number,
  z: number,
): number {
  return (
    front.spread[m] *
    (curvature * (x * r[3 * m] + y * r[3 * m + 1] + z * r[3 * m + 2]) - (x * e[0] + y * e[1] + z * e[2]))
  );
}

/** In nepers. */
export const gainEffect: Effect = {
  fill: (_, vector, out) => fillAmplitude(vector, () => 1, out),
  addTo(faults, values) {
    faults.gainDb = plus(faults.gainDb, values, 1 / NEPERS_PER_DB);
  },
};

/** The power of d0 / d_m, less 1. It is the same at all elements. */
export const spreadingEffect: Effect = {
  fill: (_, vector, out) => fillAmplitude(vector, (m) => Math.log(vector.front.spread[m]), out),
  addTo(faults, [value]) {
    faults.spreading = (faults.spreading ?? 1) + value;
  },
};

/** The array's size over the stated one, less 1. It is the same at all elements. */
export const scaleEffect: Effect = {
  fill(sounder, vector, out) {
    const r = sounder.stated.positionsM;
    fillLength(sounder, (m) => lengthened(sounder.positionsM, vector, m, r[3 * m], r[3 * m + 1], r[3 * m + 2]), out);
  },
  addTo(faults, [value]) {
    faults.scale = (faults.scale ?? 1) + value;
  },
};

/** A longer cable, in metres. Without `turnsCarrier`, it delays the pulse and leaves the carrier's phase. */
export function delayEffect({ waveSpeed, band }: Sounder, turnsCarrier: boolean): Effect {
  return {
    isLength: true,
    fill: (sounder, _, out) => fillLength(sounder, () => 1, out, turnsCarrier),
    addTo(faults, values) {
      faults.delayNs = plus(faults.delayNs, values, 1e9 / waveSpeed);
      if (!turnsCarrier) faults.phaseDeg = plus(faults.phaseDeg, values, (360 * band.carrierHz) / waveSpeed);
    },
  };
}

/** A move along an axis that the array spans, in metres. */
export function offsetEffect(axis: Vector3): Effect {
  const [x, y, z] = axis;
  return {
    isLength: true,
    fill: (sounder, vector, out) => fillLength(sounder, (m) => lengthened(sounder.positionsM, vector, m, x, y, z), out),
    addTo(faults, values) {
      const old = faults.offsetsM;
      faults.offsetsM = Array.from(
        { length: 3 * values.length },
        (_, i) => (old?.[i] ?? 0) + axis[i % 3] * values[Math.floor(i / 3)],
      );
    },
  };
}

/** A move off a flat array or a line, in metres. */
export function warpEffect(normal: Vector3): Effect {
  return {
    isLength: true,
    isSignUnknown: true,
    fill(sounder, { point, front }, out) {
      const cosine = normalCosineOf(point, normal);
      fillLength(sounder, (m) => -cosine * front.spread[m], out);
    },
    addTo(faults, values) {
      faults.warp = { normal, offsetsM: plus(faults.warp?.offsetsM, values, 1) };
    },
  };
}

/** One coefficient of the pattern, in nepers or radians. It is the same at all elements. */
export function patternEffect(
  facingDeg: readonly number[],
  part: 'gainDb' | 'phaseDeg',
  order: number,
  term: keyof Harmonic,
): Effect {
  const turn = new Float64Array(2);
  const index = term === 'cos' ? 0 : 1;
  return {
    fill(_, vector, out) {
      const { azimuthDeg } = anglesOf(vector.point.e);
      const harmonicAt = (m: number): number => {
        phasor((order * (azimuthDeg - facingDeg[m])) / 360, turn);
        return turn[index];
      };
      if (part === 'gainDb') return fillAmplitude(vector, harmonicAt, out);
      out.fill(0);
      for (let m = 0; m < facingDeg.length; m++) out[3 * m + 1] = harmonicAt(m);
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
