// Which part of a path's polarisation matrix P the ports can measure.

import { type Complex, complexList, conjugated, energy, plus, polar, squared, times } from '../../math/complex.ts';
import { argmax } from '../../math/numbers.ts';
import { type Mode, modesOf, UNMEASURED } from '../antenna/modes.ts';
import type { Path } from './path.ts';

export { modesOf };

/** A matrix P, and the energy of its signal over all pairs of ports. Those of one path have orthogonal signals. */
export interface MatrixMode {
  /** [arrival][departure][re, im], of unit norm. */
  readonly matrix: Float64Array;
  readonly power: number;
}

export function matrixModes([arriving, leaving]: readonly (readonly Mode[])[]): MatrixMode[] {
  return arriving.flatMap((u) =>
    leaving.map((v) => ({
      matrix: complexList(4, (i) => times(u.wave[i >> 1], v.wave[i & 1])),
      power: u.power * v.power,
    })),
  );
}

/**
 * What users see of a matrix [arrival][departure], given the modes of the receiver and the transmitter. Entries that
 * those cannot measure are null. |gain|^2 is the measured part's squared norm for each mode sent, and the gain has the
 * phase of the largest entry.
 */
export function measuredPart(
  matrix: readonly (readonly Complex[])[],
  modes: readonly (readonly Mode[])[],
): Pick<Path, 'gain' | 'polarisation' | 'fittedPolarisation'> {
  const transposed = (p: readonly (readonly Complex[])[]): Complex[][] => [0, 1].map((j) => p.map((row) => row[j]));
  const projected = (own: readonly Mode[], wave: readonly Complex[]): Complex[] => {
    if (own.length === 2) return [...wave];
    const [theta, phi] = own[0].wave;
    const size = plus(times(conjugated(theta), wave[0]), times(conjugated(phi), wave[1]));
    return [times(theta, size), times(phi, size)];
  };
  const columns = transposed(matrix).map((column) => projected(modes[0], column));
  const measured = transposed(columns).map((row) => projected(modes[1], row));
  const [arriving, leaving] = modes.map((own) =>
    [0, 1].map((i) => own.length === 2 || squared(own[0].wave[1 - i]) < UNMEASURED),
  );
  const polarisation = measured.map((row, i) => row.map((entry, j) => (arriving[i] && leaving[j] ? entry : null)));
  const entries = measured.flat();
  const { re, im } = entries[argmax(entries.map(squared))];
  const power = energy(complexList(4, (i) => entries[i])) / modes[1].length;
  return {
    gain: polar(Math.sqrt(power), Math.atan2(im, re) / (2 * Math.PI)),
    polarisation,
    ...(polarisation.flat().includes(null) && { fittedPolarisation: matrix }),
  };
}
