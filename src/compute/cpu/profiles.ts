import { applyTransform, type DelayTransform } from '../../model/transform.ts';

/** Every element's delay profile. */
export interface Profiles {
  readonly transform: DelayTransform;
  /** [element][delay][re, im]. */
  readonly values: Float32Array;
}

/** Fills the profiles from the residual, and returns their mean power by delay. */
export function fillProfiles({ transform, values }: Profiles, residual: Float64Array, elements: number): Float64Array {
  const row = new Float64Array(2 * transform.size);
  const power = new Float64Array(transform.size);
  for (let m = 0; m < elements; m++) {
    applyTransform(transform, residual, (m * residual.length) / elements, row);
    values.set(row, m * row.length);
    addPower(row, 0, power);
  }
  return power.map((sum) => sum / elements);
}

/** Adds the squared magnitudes of the complex values from `values[offset]` on. */
export function addPower(values: Float64Array, offset: number, power: Float64Array): void {
  for (let n = 0, at = offset; n < power.length; n++, at += 2) {
    power[n] += values[at] * values[at] + values[at + 1] * values[at + 1];
  }
}

/** [element][sample][re, im]: `width` samples of each profile from its own first one, unwrapped. */
export function windowOf({ transform, values }: Profiles, firsts: Int32Array, width: number): Float32Array {
  const { size } = transform;
  const window = new Float32Array(2 * firsts.length * width);
  for (let m = 0, to = 0; m < firsts.length; m++) {
    for (let n = 0; n < width; n++, to += 2) {
      const from = 2 * (m * size + ((firsts[m] + n) & (size - 1)));
      window[to] = values[from];
      window[to + 1] = values[from + 1];
    }
  }
  return window;
}
