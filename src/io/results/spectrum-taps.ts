// A path's spectrum for simulators that know only delays: as one factor, or as a short filter.
import { range } from 'd3-array';
import { factorise, substitute } from '../../math/cholesky.ts';
import { addScaled, type Complex, complexList, energy, innerProduct, plus, polar } from '../../math/complex.ts';
import type { Path } from '../../model/path/path.ts';

/** The factor of size 1 that is nearest to the path's spectrum. With it, a flat path keeps the power and the mean phase. */
export function flatFactor({ spectrum }: Path): Complex {
  const { re, im } = spectrum?.reduce(plus) ?? { re: 1, im: 0 };
  return polar(1, Math.atan2(im, re) / (2 * Math.PI));
}

/** The share of a spectrum's energy that its filter may miss. */
const MOST_ERROR = 1e-6;
/** The taps on each side of the middle one, tried in turn. */
const REACHES = [4, 8, 16, 32, 64, 128];
/** The band leaves the filter free outside it. This ridge keeps it small there. */
const RIDGE = 1e-6;

/**
 * The weights c_n, for n from -reach to reach, for which the sum of c_n exp(-j 2 pi n turns_k) is the spectrum. `turns` is
 * each frequency's offset from the carrier, times the taps' spacing.
 */
export function spectrumTaps(spectrum: readonly Complex[], turns: Float64Array): Complex[] {
  const wanted = complexList(spectrum.length, (k) => spectrum[k]);
  let taps: Complex[] = [];
  for (const reach of REACHES) {
    const columns = range(-reach, reach + 1).map((n) => complexList(turns.length, (k) => polar(1, -n * turns[k])));
    taps = leastSquares(columns, wanted);
    const miss = wanted.map((x) => -x);
    for (const [n, tap] of taps.entries()) addScaled(miss, columns[n], tap);
    if (energy(miss) < MOST_ERROR * energy(wanted)) break;
  }
  return taps;
}

/** The columns are powers of the first's phasors, so their products depend only on the lag. */
function leastSquares(columns: readonly Float64Array[], wanted: Float64Array): Complex[] {
  const size = 2 * columns.length;
  const lags = columns.map((column) => innerProduct(columns[0], column));
  const normal = Float64Array.from({ length: size * size }, (_, at) => {
    const [i, j] = [Math.floor(at / size), at % size];
    const lag = (j >> 1) - (i >> 1);
    const [re, im] = lags[Math.abs(lag)];
    return i === j ? re * (1 + RIDGE) : (i - j) % 2 === 0 ? re : (i % 2 ? im : -im) * Math.sign(lag);
  });
  const solution = Float64Array.from(columns.flatMap((column) => innerProduct(column, wanted)));
  factorise(normal, size);
  substitute(normal, solution);
  return columns.map((_, n) => ({ re: solution[2 * n], im: solution[2 * n + 1] }));
}
