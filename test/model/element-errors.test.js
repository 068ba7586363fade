// The kernels that apply a sounder's faults to a path, against the formulas in float64.
import { expect, test } from 'vitest';
import { direction } from '../../src/math/angles.ts';
import { seededRandom } from '../../src/math/random.ts';
import { applyElementErrors, faultAmplitudes } from '../../src/model/path/element-errors.ts';
import { range } from '../support/oracle.js';

/** The kernels' series are good to about 1e-13, and the eighth harmonic magnifies that. */
const TOLERANCE = 1e-11;

test.each([1, 2, 7, 64])('the factors of %d elements are those of the formulas', (elements) => {
  for (const seed of range(16)) {
    const random = seededRandom(seed + elements);
    const list = (size, length = elements) => range(length).map(() => size * (2 * random() - 1));
    const harmonics = (size, orders) => range(orders).map(() => ({ cos: size * random(), sin: -size * random() }));
    const [azimuthDeg] = list(180, 1);
    const faults = {
      ...(seed & 1 && { gainDb: list(60), phaseDeg: list(2000) }),
      ...(seed & 2 && {
        pattern: { facingDeg: list(360), gainDb: harmonics(2, seed >> 1), phaseDeg: harmonics(20, 4) },
      }),
      ...(seed & 4 && { spreading: 2 * random() }),
    };
    const spread = Float64Array.from(list(5), Math.exp);
    const point = { e: direction({ azimuthDeg, elevationDeg: 20 }) };
    if (seed & 8) point.amplitudes = Float64Array.from(list(1));
    const before = Float64Array.from(list(1, 2 * elements));
    const after = before.slice();
    applyElementErrors({ faults }, point, { spread }, after);
    const amplitudes = faultAmplitudes({ faults }, point, { spread });

    for (const m of range(elements)) {
      const angle = ((azimuthDeg - faults.pattern?.facingDeg[m]) * Math.PI) / 180;
      const total = (part) =>
        (faults.pattern?.[part] ?? []).reduce(
          (sum, { cos, sin }, n) => sum + cos * Math.cos((n + 1) * angle) + sin * Math.sin((n + 1) * angle),
          faults[part]?.[m] ?? 0,
        );
      const shared = 10 ** (total('gainDb') / 20) * spread[m] ** ((faults.spreading ?? 1) - 1);
      expect(Math.abs(amplitudes[m] / shared - 1)).toBeLessThan(TOLERANCE);
      const size = (point.amplitudes?.[m] ?? shared) * Math.hypot(before[2 * m], before[2 * m + 1]);
      const phase = (total('phaseDeg') * Math.PI) / 180 + Math.atan2(before[2 * m + 1], before[2 * m]);
      const error = Math.hypot(after[2 * m] - size * Math.cos(phase), after[2 * m + 1] - size * Math.sin(phase));
      expect(error / Math.abs(size)).toBeLessThan(TOLERANCE);
    }
  }
});
