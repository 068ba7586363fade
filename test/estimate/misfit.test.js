// A wrongly described sounding: the result must name the likely cause.
import { describe, expect, test } from 'vitest';
import { circularArray } from '../../src/index.ts';
import { conjugate } from '../../src/math/complex.ts';
import { pathAt, soundingOf } from '../support/scenes.js';

import { frequenciesHz, ring, run, warned } from './rigs.js';

describe('a poor fit names its likely cause', () => {
  const near = [pathAt(30, 0, 0.3, 10, 20)];

  test.each([1, 2, 3, 4])('the phase sign, whether or not a shadow fits a part of the wave (seed %d)', async (seed) => {
    const sounding = soundingOf(ring, near, { seed });
    conjugate(sounding.samples);
    const { warnings, stopReason } = await run(sounding);
    expect(warnings[0]).toMatch(/fit is poor.*`conjugate`/);
    expect(stopReason).toMatch(/does not fit its description/);
  });

  test('the phase sign of a far source, which fits well but arrives last', async () => {
    const sounding = soundingOf(ring, [pathAt(30, 0, null, 10, 20)]);
    conjugate(sounding.samples);
    expect(warned(await run(sounding), /end of the delay range.*`conjugate`/)).toHaveLength(1);
  });

  test('the direction of rotation, where the array shows it', async () => {
    const helix = (clockwise) =>
      circularArray(144, 0.11, { clockwise }).map((x, i) => (i % 3 === 2 ? 0.03 * ((i - 2) / 432) ** 3 : x));
    const sounding = soundingOf({ frequenciesHz, positionsM: helix(true) }, [pathAt(30, 40, 1, 10, 20)]);
    const reversed = Float64Array.from(sounding.positionsM, (_, i) => sounding.positionsM[429 - i + 2 * (i % 3)]);
    expect((await run({ ...sounding, positionsM: reversed }, { maxPaths: 5 })).warnings[0]).toMatch(
      /fit is poor.*`clockwise`/,
    );
  });

  test('a radius that is too small', async () => {
    const sounding = { ...soundingOf(ring, near), positionsM: circularArray(144, 0.055) };
    expect((await run(sounding, { maxPaths: 5 })).warnings[0]).toMatch(/fit is poor.*twice as large/);
  });

  test('a diameter given as the radius, which fits well but lifts every path', async () => {
    const sounding = soundingOf(ring, [pathAt(30, 0, 2, 10), pathAt(-100, 10, 2, 20)]);
    expect(
      warned(await run({ ...sounding, positionsM: circularArray(144, 0.22) }), /diameter given as the radius/),
    ).toHaveLength(1);
  });

  test('a direct path well before zero delay, which wraps round', async () => {
    const sounding = soundingOf(ring, [
      pathAt(30, 0, 2, -1.5),
      pathAt(-100, 10, 2, 20, -1),
      pathAt(100, 10, 2, 30, -1),
    ]);
    expect(warned(await run(sounding), /^Path 1 is at the end of the delay range/)).toHaveLength(1);
  });

  test('a range that leaves the strong paths out', async () => {
    const result = await run(soundingOf(ring, near), { delayNs: [40, 60] });
    expect(warned(result, /fit is poor.*outside the search ranges/)).toHaveLength(1);
  });

  test('but a limit on the paths is no poor fit', async () => {
    const crowd = [0, 70, 140, 210].map((azimuth) => pathAt(azimuth, 0, 1, 10, 10, azimuth));
    expect(warned(await run(soundingOf(ring, crowd), { maxPaths: 1 }), /poor/)).toEqual([]);
  });
});
