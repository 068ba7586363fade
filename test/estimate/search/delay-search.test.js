import { describe, expect, test } from 'vitest';
import { findDelays } from '../../../src/estimate/search/delay-search.ts';
import { range, relativeError } from '../../support/oracle.js';
import { pathAt, soundingOf } from '../../support/scenes.js';
import {
  ARRAYS,
  componentOf,
  fitOf,
  inner,
  pairOf,
  powerAt,
  rigOf,
  samplesOf,
  seenBy,
  unitResponse,
} from '../support.js';

/** The highest |z|^2 over a range: at a tenth of a resolution cell, then at a thousandth around the best of those. */
function highestOver(rig, samples, point, [fromNs, toNs]) {
  const best = (delaysNs) =>
    delaysNs
      .map((delayNs) => ({ delayNs, power: powerAt(rig, samples, { ...point, delayS: delayNs / 1e9 }) }))
      .reduce((a, b) => (b.power > a.power ? b : a));
  const coarse = best(range(Math.round((toNs - fromNs) / 0.05)).map((n) => fromNs + 0.05 * n));
  return best(range(101).map((n) => coarse.delayNs + 0.0005 * (n - 50))).power;
}

describe.each(Object.keys(ARRAYS))('on a %s', (name) => {
  const rig = rigOf(name);
  // Three echoes from one direction. The last lies just before the delays wrap round.
  const echoes = [pathAt(30, 25, 0.2, 3.123, 5), pathAt(30, 25, 0.2, 7.77, 0), pathAt(30, 25, 0.2, 11.48, -2)];
  const sounding = soundingOf(
    rig.sampling,
    echoes.map((path) => seenBy(rig, path)),
  );

  test.each([
    [[0, 11.5], 3.123],
    [[5, 10], 7.77],
    [[-1, 1], 11.48 - 11.5],
  ])('the search over %j ns gives the maximum of eq. (18), with the gain of eq. (11)', async (rangeNs, delayNs) => {
    const fit = fitOf(rig, sounding);
    const samples = samplesOf(fit, sounding);
    const { point } = componentOf(rig, { ...echoes[0], delayNs: 1 }).vector;
    const [{ vector, gain }] = await findDelays(fit, [point], () => rangeNs.map((ns) => ns / 1e9));
    expect(Math.abs(vector.point.delayS * 1e9 - delayNs)).toBeLessThan(0.05); // noise, and the other echoes' sidelobes
    // The brute force's last grid loses up to 1e-6.
    expect(powerAt(rig, samples, vector.point) / highestOver(rig, samples, point, rangeNs)).toBeCloseTo(1, 5);
    expect(relativeError(pairOf(gain), inner(unitResponse(rig, vector.point), samples))).toBeLessThan(3e-7); // float32
  });
});
