import { applyTransform, type BandWindow, type DelayTransform } from '../../model/band/delay-transform.ts';
import type { DelayPowers } from '../backend.ts';

/** Every element's delay profile. */
export interface Profiles {
  readonly transform: DelayTransform;
  /** [element][delay][re, im]. */
  readonly values: Float32Array;
}

/** Fills the profiles from the residual, and returns their mean power by delay. */
export function fillProfiles({ transform, values }: Profiles, residual: Float64Array, elements: number): DelayPowers {
  const row = new Float64Array(2 * transform.size);
  const [plain, windowed] = [new Float64Array(transform.size), new Float64Array(transform.size)];
  for (let m = 0; m < elements; m++) {
    applyTransform(transform, residual, (m * residual.length) / elements, row);
    keepRow(row, transform.bandWindow, values.subarray(m * row.length), plain, windowed);
  }
  return { plain: plain.map((sum) => sum / elements), windowed: windowed.map((sum) => sum / elements) };
}

/** Copies one profile, and adds its power to the sums without and with the window. */
function keepRow(
  row: Float64Array,
  { gap, centre }: BandWindow,
  out: Float32Array,
  plain: Float64Array,
  windowed: Float64Array,
): void {
  const mask = row.length - 1;
  for (let n = 0; n < plain.length; n++) {
    const at = n << 1;
    const before = ((n - gap) << 1) & mask;
    const after = ((n + gap) << 1) & mask;
    const hereRe = row[at];
    const hereIm = row[at | 1];
    const re = centre * hereRe + row[before] + row[after];
    const im = centre * hereIm + row[before | 1] + row[after | 1];
    out[at] = hereRe;
    out[at | 1] = hereIm;
    plain[n] += hereRe * hereRe + hereIm * hereIm;
    windowed[n] += re * re + im * im;
  }
}

/** [element][sample][re, im]: `width` samples of each profile from its own first one, unwrapped. */
export function windowOf({ transform, values }: Profiles, firsts: Int32Array, width: number): Float32Array {
  const { size } = transform;
  const window = new Float32Array(2 * firsts.length * width);
  for (let m = 0; m < firsts.length; m++) {
    const row = 2 * m * size;
    const to = 2 * m * width;
    for (let i = 0; i < 2 * width; i++) window[(to + i) | 0] = values[row | ((2 * firsts[m] + i) & (2 * size - 1))];
  }
  return window;
}
