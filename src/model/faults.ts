// How a real sounder departs from its description. Self-calibration finds these, and a simulation can make them.
import { InputError } from '../errors.ts';
import { addMultiple } from '../math/complex.ts';
import type { Vector3 } from '../math/vector.ts';
import type { Sampling } from './sounding.ts';

/** One harmonic n of a pattern: cos * cos(n a) + sin * sin(n a), where a is a path's azimuth less the antenna's. */
export interface Harmonic {
  readonly cos: number;
  readonly sin: number;
}

/** Plain data. Whatever is left out is as stated. A list for the elements is in the sounding's order. */
export interface SounderFaults extends ArrayFaults {
  /** A complex factor at each frequency, common to all elements: ripple in antennas and cables. */
  readonly response?: {
    readonly frequenciesHz: readonly number[];
    readonly re: readonly number[];
    readonly im: readonly number[];
  };
  /** Those of a transmitting array. The faults beside this field are the receiver's. */
  readonly transmitter?: ArrayFaults;
}

/** The faults of one end. An element is a port. */
export interface ArrayFaults {
  /** Each element's gain. */
  readonly gainDb?: readonly number[];
  /** Each element's extra delay, which also turns its phase: a cable that has grown longer. */
  readonly delayNs?: readonly number[];
  /** Each element's extra phase, the same at every frequency. */
  readonly phaseDeg?: readonly number[];
  /** The array's true size over its stated size. */
  readonly scale?: number;
  /** [element][x, y, z]: where each element is, less where it should be once the array is scaled. */
  readonly offsetsM?: readonly number[];
  /**
   * How far each element of a flat array or a line lies off it, along `normal`. That shortens a path by the offset
   * times the path's `normalCosine`, times d0 / d_m.
   */
  readonly warp?: { readonly normal: Vector3; readonly offsetsM: readonly number[] };
  /** The departure of an antenna that turns with the array from its stated pattern, by harmonics 1, 2, 3 ... */
  readonly pattern?: {
    /** Each element's azimuth. */
    readonly facingDeg: readonly number[];
    readonly gainDb: readonly Harmonic[];
    readonly phaseDeg: readonly Harmonic[];
  };
  /** The power to which d0 / d_m is raised: 1 in nature, and 0 in simulators that leave the factor out. */
  readonly spreading?: number;
}

export const NEPERS_PER_DB = Math.LN10 / 20;

/** The positions from the stated centroid, scaled and moved. */
export function truePositions(centredM: Float64Array, { scale = 1, offsetsM }: ArrayFaults = {}): Float64Array {
  const positionsM = offsetsM ? new Float64Array(offsetsM) : new Float64Array(centredM.length);
  addMultiple(positionsM, centredM, scale);
  return positionsM;
}

/** Throws an InputError unless the faults are well formed, and are those of this array and this sweep. */
export function checkFaults(faults: SounderFaults, { positionsM, txPositionsM, frequenciesHz }: Sampling): void {
  const { response, transmitter, ...own } = faults;
  checkArrayFaults(own, positionsM);
  if (transmitter && !txPositionsM)
    throw new InputError('The faults are those of a sounder with a transmitting array.');
  if (transmitter && txPositionsM) checkArrayFaults(transmitter, txPositionsM);
  if (response) {
    for (const name of ['frequenciesHz', 're', 'im'] as const) {
      checkList(`response.${name}`, response[name], frequenciesHz.length, "this sweep's frequencies");
    }
    if (response.frequenciesHz.some((f, k) => Math.abs(f / frequenciesHz[k] - 1) > 1e-9)) {
      throw new InputError("The faults' response was found at other frequencies than this sweep's.");
    }
    if (response.re.every((re, k) => re === 0 && response.im[k] === 0)) {
      throw new InputError("The faults' response is zero at every frequency.");
    }
  }
}

function checkList(name: string, values: readonly number[], count: number, of: string): void {
  if (!(Array.isArray(values) && values.length === count && values.every(Number.isFinite))) {
    throw new InputError(`The faults' ${name} must be ${count} finite numbers, for ${of}. Are they another sounder's?`);
  }
}

function checkArrayFaults(faults: ArrayFaults, positionsM: Float64Array): void {
  const { gainDb, delayNs, phaseDeg, offsetsM, warp, pattern, scale = 1, spreading = 1, ...others } = faults;
  const [unknown] = Object.keys(others);
  if (unknown) throw new InputError(`The sounder's faults have an unknown field "${unknown}".`);
  const elements = positionsM.length / 3;
  const forElements = (name: string, values: readonly number[], each = 1): void =>
    checkList(name, values, each * elements, `this array's ${elements} elements`);
  for (const [name, values] of Object.entries({ gainDb, delayNs, phaseDeg })) if (values) forElements(name, values);
  if (offsetsM) forElements('offsetsM', offsetsM, 3);
  if (warp) {
    forElements('warp.offsetsM', warp.offsetsM);
    checkList('warp.normal', warp.normal, 3, 'a unit vector');
  }
  if (pattern) {
    forElements('pattern.facingDeg', pattern.facingDeg);
    const isHarmonic = (h: Harmonic): boolean => Number.isFinite(h?.cos) && Number.isFinite(h?.sin);
    if (![pattern.gainDb, pattern.phaseDeg].every((each) => Array.isArray(each) && each.every(isHarmonic))) {
      throw new InputError("The faults' pattern needs gainDb and phaseDeg, each a list of { cos, sin }.");
    }
  }
  if (!(scale > 0.5 && scale < 2)) throw new InputError(`The faults' scale must lie between 0.5 and 2, not ${scale}.`);
  if (!Number.isFinite(spreading)) throw new InputError(`The faults' spreading must be a number, not ${spreading}.`);
}
