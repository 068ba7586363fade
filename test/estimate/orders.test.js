// The fit by number of paths, and the AIC's choice among them.
import { expect, test } from 'vitest';
import { estimate, modelOf, residualOf } from '../../src/index.ts';
import { energy } from '../../src/math/complex.ts';
import { sounding } from './three-paths.js';

test.each(['refined', 'paper', 'sage'])(
  '%s gives eqs. (8), (20) and (25) of the paths that it reports',
  async (method) => {
    const result = await estimate(sounding, {
      method,
      maxPaths: 3,
      gamma: 0.5,
      noisePower: 1.2,
      iterations: 1,
      backend: 'cpu',
    });
    const left = (count) => energy(residualOf(sounding, result.paths.slice(0, count), modelOf(result.settings)));
    expect(result.orders).toHaveLength(4);
    for (const { paths, logLikelihood, aic } of result.orders) {
      const expected = -Math.log(Math.PI * 1.2) - left(paths) / (1.2 * 48 * 48);
      expect(logLikelihood).toBeCloseTo(expected, 3);
      expect(aic).toBeCloseTo(-2 * expected + 0.5 * paths, 2);
    }
    expect(result.powerExtraction).toBeCloseTo(1 - left(3) / energy(sounding.samples), 8);
  },
);

test('the AIC keeps the paths above gamma / 2 noise powers a sample: eq. (24)', async () => {
  const count = async (gamma) => (await estimate(sounding, { order: 'aic', gamma, backend: 'cpu' })).paths.length;
  expect([await count(2), await count(2 * 10 ** 0.5), await count(2 * 10 ** 1.1), await count(100)]).toEqual([
    3, 2, 1, 0,
  ]);
});
