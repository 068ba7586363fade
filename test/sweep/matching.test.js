// When an estimate counts as a true path.
import { describe, expect, test } from 'vitest';
import { matchPaths } from '../../src/model/path/match.ts';
import { a, b, scene } from './support.js';

describe('matching', () => {
  test('takes a mirror image and an aliased delay for the path, and each estimate once', () => {
    const mirrored = { ...a, elevationDeg: -a.elevationDeg };
    const aliased = { ...b, delayNs: b.delayNs + 31 / 2 };
    expect(matchPaths([a, b], [aliased, { ...a, azimuthDeg: a.azimuthDeg + 0.3 }, mirrored], scene)).toEqual([2, 0]);
    expect(matchPaths([a, a], [a], scene)).toEqual([0, -1]);
  });

  test('does not depend on which elements see a path', () => {
    const visibility = Array.from({ length: scene.positionsM.length / 3 }, (_, m) => Number(m > 0 && m < 5));
    expect(matchPaths([{ ...a, visibility }, b], [{ ...b, visibility, normalCosine: 0.5 }, a], scene)).toEqual([1, 0]);
  });

  test('ends where the correlation falls to 0.9', () => {
    // sinc(B t) = 0.9 at B t = 0.25, and 32 points over 2 GHz fill B = 2.06 GHz: t = 0.121 ns.
    const later = (ns) => matchPaths([a], [{ ...a, delayNs: a.delayNs + ns }], scene)[0];
    expect([later(0.115), later(0.128)]).toEqual([0, -1]);
  });
});
