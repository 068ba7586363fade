// A sweep's scenes, and their Cramér-Rao bound.
import { expect, test } from 'vitest';
import { boundOf } from '../../src/node/sweep/bound.ts';
import { sceneOf } from '../../src/node/sweep/design.ts';
import { a, point, scene } from './support.js';

test('a repeat gives the same scene again, and shares neither paths nor noise with another point or repeat', () => {
  expect(sceneOf({ ...point }, 1)).toEqual(scene);
  const others = Object.keys(point).map((name) => sceneOf({ ...point, [name]: point[name] + 1 }, 1));
  const all = [scene, sceneOf(point, 2), ...others];
  expect(new Set(all.map(({ seed }) => seed)).size).toBe(7);
  expect(new Set(all.map(({ paths }) => paths[0].azimuthDeg)).size).toBe(7);
});

test('the bound is that of theory for a far source', () => {
  const { azimuthDeg, delayNs } = boundOf({ ...a, elevationDeg: 30, distanceM: 100 }, scene);
  const [samples, ringWavenumbers] = [64 * 32, ((2 * Math.PI * 29e9) / 299792458) * (64 / 1440)];
  const rmsBandwidthGhz = (2 / 31) * Math.sqrt((32 ** 2 - 1) / 12);
  expect(azimuthDeg * (Math.PI / 180) * ringWavenumbers * Math.cos(Math.PI / 6) * Math.sqrt(samples)).toBeCloseTo(1, 2);
  expect(delayNs * 2 * Math.PI * rmsBandwidthGhz * Math.sqrt(2 * samples)).toBeCloseTo(1, 2);
});
