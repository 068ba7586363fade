// Directive elements whose pattern was not given.
import { expect, test } from 'vitest';
import { linearArray, linspace, residualOf } from '../../../src/index.ts';
import { mul, response } from '../../support/oracle.js';
import { pathAt, soundingOf } from '../../support/scenes.js';
import { run } from '../rigs.js';
import { rms } from '../support.js';
import { byDelay, noisy } from './support.js';

const line = { positionsM: linearArray(32, 0.01), frequenciesHz: linspace(11e9, 15e9, 64) };
const paths = [pathAt(-12, 0, 0.45, 2, 15), pathAt(20, 0, 0.4, 7, 12)];

/** Each element is an aperture 1.2 wavelengths wide, which sees the source from its own place. */
function throughApertures(path) {
  const [x, y] = [Math.cos, Math.sin].map((part) => path.distanceM * part((path.azimuthDeg * Math.PI) / 180));
  const field = (m, f) => {
    const across = y - 0.01 * (m - 15.5);
    const phase = (1.2 * Math.PI * (f / 13e9) * across) / Math.hypot(x, across);
    return mul([Math.sin(phase) / phase, 0], [path.gain.re, path.gain.im]);
  };
  return Float64Array.from(response(line, path, { field }).flat(2));
}

// A taper only roughly follows an aperture's pattern, and in nearly half of these scenes, two close paths follow it better.
test('two near sources are most often two strong paths, each with its taper', async () => {
  let whole = 0;
  for (const seed of [1, 2, 3, 4]) {
    const sounding = noisy(line, paths.map(throughApertures), seed);
    const result = await run(sounding);
    const left = residualOf(sounding, result.paths, { faults: result.settings.fittedFaults });
    expect(2 * rms(left) ** 2).toBeLessThan(1.1);
    const strong = byDelay(result).filter(({ powerDb }) => powerDb > -3);
    if (strong.length > 2) continue;
    whole++;
    expect(strong.map(({ azimuthDeg }) => azimuthDeg)).toEqual([expect.closeTo(-12, 0), expect.closeTo(20, 0)]);
    // The element in front of each source hears it best.
    const loudest = strong.map(({ taperDb }) => 0.01 * (taperDb.indexOf(Math.max(...taperDb)) - 15.5));
    expect(loudest).toEqual([expect.closeTo(-0.094, 1), expect.closeTo(0.137, 1)]);
  }
  expect(whole).toBeGreaterThanOrEqual(3);
});

test('isotropic elements get no taper', async () => {
  expect((await run(soundingOf(line, paths))).paths.map(({ taperDb }) => taperDb)).toEqual([undefined, undefined]);
});
