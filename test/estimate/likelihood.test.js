import { describe, expect, test } from 'vitest';
import { likelihood, project } from '../../src/index.ts';
import { cpu, gpus, useBackend } from '../support/backends.js';
import { matchedPower, response, rowsOf } from '../support/oracle.js';
import { small, sounding, truth } from './three-paths.js';

describe.each([cpu, gpus()[0]])('on $name', (kind) => {
  const using = useBackend(kind);

  test('the likelihood volume is eq. (12), and its projections are its maxima', async () => {
    const axes = {
      azimuthDeg: [28, 30, -100],
      elevationDeg: [20, 35],
      distanceM: [0.2, Number.POSITIVE_INFINITY],
      delayNs: [5, 5.2, 11],
    };
    const volume = await likelihood(sounding, { axes, backend: using.backend });
    const y = rowsOf(sounding.samples, 48).flat();
    const at = (azimuthDeg, elevationDeg, distance, delayNs) =>
      matchedPower(
        response(small, {
          azimuthDeg,
          elevationDeg,
          distanceM: Number.isFinite(distance) ? distance : null,
          delayNs,
        }).flat(),
        y,
      );
    const over = (azimuth, delay) =>
      axes.elevationDeg.flatMap((elevation) =>
        axes.distanceM.map((distance) => at(azimuth, elevation, distance, delay)),
      );
    const peak = at(30, 20, 0.2, 5);
    expect(volume.power[12] / peak).toBeCloseTo(1, 2);
    project(volume, 'delayNs', 'azimuthDeg').forEach((power, i) => {
      const expected = Math.max(...over(axes.azimuthDeg[i % 3], axes.delayNs[Math.floor(i / 3)]));
      expect(Math.abs(power - expected) / peak).toBeLessThan(3e-3); // the spline between delay samples
    });
  });
});

test("the likelihood's own grid is fine enough to hold a peak", async () => {
  const { axes, power } = await likelihood(sounding, { azimuthDeg: [0, 60], delayNs: [3, 8], backend: 'cpu' });
  const peak = matchedPower(response(small, truth[0]).flat(), rowsOf(sounding.samples, 48).flat());
  expect(power).toHaveLength(Object.values(axes).reduce((count, axis) => count * axis.length, 1));
  expect(power.reduce((a, b) => Math.max(a, b)) / peak).toBeGreaterThan(0.7); // 8 % on each of four axes, at worst
});
