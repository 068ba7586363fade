import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dotProducts } from '../../src/math/products.ts';
import { seededRandom } from '../../src/math/random.ts';

test('dotProducts gives every product, whatever the sizes and whatever an earlier call left', () => {
  const random = seededRandom(1);
  const rows = (count, length) => Array.from({ length: count }, () => Float64Array.from({ length }, random));
  const naive = (a, b) => a.flatMap((x) => b.map((y) => x.reduce((sum, value, i) => sum + value * y[i], 0)));
  const size = fc.integer({ min: 1, max: 11 });
  fc.assert(
    fc.property(size, size, size, (first, second, length) => {
      const [a, b] = [rows(first, length), rows(second, length)];
      expect([...dotProducts(a, b)]).toEqual(naive(a, b).map((x) => expect.closeTo(x, 12)));
      expect([...dotProducts(a)]).toEqual(naive(a, a).map((x) => expect.closeTo(x, 12)));
    }),
    { seed: 1 },
  );
});
