// A path's own change of gain with frequency. It gives the path another pulse, and so other lag tables.
import { addScaled, complexList, multiplied } from '../../../math/complex.ts';
import { memo } from '../../../math/memo.ts';
import type { Band } from '../../band/band.ts';
import { rmsOffsetHz } from '../../band/band.ts';
import type { DelayWindow } from '../../band/delay-transform.ts';
import type { LagTable, MomentTables } from '../../band/lag-table.ts';
import { lagTable } from '../../band/lag-table.ts';

/** How a spectrum changes a band's pulse. x is a frequency's offset from the carrier, in units of the band's rms offset. */
export interface Pulse {
  /** The factor on the response's norm. */
  readonly size: number;
  /** The means of x and of its square, weighted by the pulse's power. */
  readonly meanX: number;
  readonly squareX: number;
}

export function pulseOf(band: Band, spectrum?: Float64Array): Pulse {
  const unitHz = rmsOffsetHz(band);
  if (!spectrum) return { size: 1, meanX: band.meanHz / unitHz, squareX: 1 };
  const shape = multiplied(band.shape, spectrum);
  let [total, first, second] = [0, 0, 0];
  for (let k = 0; k < band.offsetsHz.length; k++) {
    const [power, x] = [shape[2 * k] ** 2 + shape[2 * k + 1] ** 2, band.offsetsHz[k] / unitHz];
    total += power;
    first += power * x;
    second += power * x * x;
  }
  return { size: Math.sqrt(total), meanX: first / total, squareX: second / total };
}

const FLAT = {};
const pairs = memo<object, ReturnType<typeof memo<object, ReturnType<typeof memo<Band, MomentTables>>>>>();

/** As `momentTables`, for the products conj(a) b of two responses of unit norm with these spectra. */
export function spectrumTables(band: Band, window: DelayWindow, a?: Float64Array, b?: Float64Array): MomentTables {
  return pairs(a ?? FLAT, memo)(b ?? FLAT, memo)(band, () => {
    const flat = complexList(band.offsetsHz.length, () => ({ re: 1, im: 0 }));
    const product = multiplied(b ?? flat, a ?? flat, true);
    const [scale, unitHz] = [1 / (pulseOf(band, a).size * pulseOf(band, b).size), rmsOffsetHz(band)];
    const table = (power: number): LagTable => {
      const part = (i: number): LagTable =>
        lagTable(band, window, (k) => scale * product[2 * k + i] * (band.offsetsHz[k] / unitHz) ** power);
      const whole = part(0);
      if (product.some((x, i) => i % 2 === 1 && x !== 0)) addScaled(whole.values, part(1).values, { re: 0, im: 1 });
      return whole;
    };
    return [table(0), table(1), table(2)];
  });
}
