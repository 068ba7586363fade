import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { factorise, inverseOf, submatrix, substitute } from '../../src/math/cholesky.ts';
import { seededRandom } from '../../src/math/random.ts';
import { range, relativeError } from '../support/oracle.js';
import { flat, positiveMatrix, signed } from './support.js';

/** Float64 rounding, over a dozen rows and the conditioning of these matrices. */
const ROUNDING = 1e-11;

const SHAPES = {
  full: (random, n) => positiveMatrix(random, n),
  banded: (random, n) => positiveMatrix(random, n, 2),
  // Rows start at uneven places, and hold zeros that the factor fills in.
  'scattered sparse': (random, n) => {
    const order = range(n)
      .map((i) => [random(), i])
      .sort((a, b) => a[0] - b[0])
      .map(([, i]) => i);
    return positiveMatrix(random, n, 1).selection(order, order);
  },
};

test.each(Object.keys(SHAPES))('the factor of a %s matrix multiplies back to it, and solves it', (shape) => {
  for (const seed of range(60)) {
    const [random, n] = [seededRandom(seed), 1 + (seed % 12)];
    const matrix = SHAPES[shape](random, n);
    const factor = flat(matrix);
    expect(factorise(factor, n)).toBe(true);
    const lower = new Matrix(range(n).map((i) => range(n).map((j) => (j <= i ? factor[n * i + j] : 0))));
    expect(relativeError(flat(lower.mmul(lower.transpose())), flat(matrix)), `seed ${seed}`).toBeLessThan(ROUNDING);

    const x = signed(random, n);
    const solved = flat(matrix.mmul(Matrix.columnVector(x)));
    substitute(factor, solved);
    expect(relativeError(solved, x), `seed ${seed}`).toBeLessThan(ROUNDING);
    expect(relativeError(inverseOf(factor, n), flat(inverse(matrix))), `seed ${seed}`).toBeLessThan(ROUNDING);
  }
});

test('a matrix is refused just when its least eigenvalue is negative', () => {
  for (const seed of range(40)) {
    const n = 1 + (seed % 8);
    const matrix = positiveMatrix(seededRandom(seed), n, 3);
    const least = Math.min(...new EigenvalueDecomposition(matrix).realEigenvalues);
    const passes = (share) => factorise(flat(Matrix.sub(matrix, Matrix.eye(n, n, share * least))), n);
    expect([passes(0.999), passes(1.001)], `seed ${seed}`).toEqual([true, false]);
  }
});

test.each([0, Number.NaN])('a diagonal of %d is refused', (value) => {
  expect(factorise(Float64Array.of(1, 0, 0, value), 2)).toBe(false);
});

test('a submatrix holds the lower triangle of the rows kept, with the damping on its diagonal', () => {
  const matrix = Float64Array.of(1, 2, 3, 2, 4, 5, 3, 5, 6);
  expect(submatrix(matrix, 3, [0, 2], 0.5)).toEqual(Float64Array.of(1.5, 0, 3, 6.5));
});
