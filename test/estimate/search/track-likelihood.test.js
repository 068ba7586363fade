import { describe, expect, test } from 'vitest';
import { cancel, readTracks } from '../../../src/estimate/search/ascent/track.ts';
import { likelihoodAt, slopeAt } from '../../../src/estimate/search/ascent/track-likelihood.ts';
import { detectorFor } from '../../../src/estimate/search/scan/detector.ts';
import { moved, PARAMETERS } from '../../../src/estimate/space/parameters.ts';
import { TRACK_ERROR } from '../../../src/estimate/tuning.ts';
import { abs2, range, relativeError, scale, sum } from '../../support/oracle.js';
import { pathAt, soundingOf } from '../../support/scenes.js';
import {
  ARRAYS,
  componentOf,
  energyIn,
  fitOf,
  freeParameters,
  inner,
  pairOf,
  residualAfter,
  rigOf,
  samplesOf,
  seenBy,
  stepped,
  unitResponse,
} from '../support.js';

const path = pathAt(30, 25, 0.3, 3, 10);
const beside = pathAt(32, 29, 0.2, 3.1);

/** The track of a sounding of `paths` around the first, and the samples that it was made from. */
async function trackOf(rig, paths, noisePower) {
  const truth = paths.map((each) => seenBy(rig, each));
  const sounding = soundingOf(rig.sampling, truth, { noisePower });
  const fit = fitOf(rig, sounding);
  const { band, transform } = detectorFor(rig.setup);
  const [track] = await readTracks(rig.setup.sounder, band, await fit.profiles(transform), [pointAt(rig, paths[0])]);
  return { track, samples: samplesOf(fit, sounding) };
}

const pointAt = (rig, each) => componentOf(rig, each).vector.point;
const total = (values) => values.reduce((a, b) => a + b);

/** The response at `to`, with the amplitudes that it has at `from`. Slopes on a track count only phases and delays. */
function shifted(rig, from, to) {
  const held = unitResponse(rig, from);
  return unitResponse(rig, to).map((value, i) => scale(value, Math.sqrt(abs2(held[i]) / abs2(value))));
}

/** The likelihood of a response `s` from all samples: coherent within each group, and by power between them. */
function bruteForce(rig, samples, s, groups) {
  const { order } = rig.setup.groups;
  const width = s.length / order.length;
  const rowOf = (values, m) => values.slice(width * m, width * (m + 1));
  const shares = Array.from(order, (m) => inner(rowOf(s, m), rowOf(samples, m)));
  const weights = Array.from(order, (m) => energyIn(rowOf(s, m)));
  const split = (values) =>
    range(groups).map((g) => values.slice((g * values.length) / groups, ((g + 1) * values.length) / groups));
  const concentration = total(split(weights).map((group) => total(group) ** 2));
  const power = total(split(shares).map((group) => abs2(sum(group)))) / concentration;
  return { power, excess: power - energyIn(shares) / concentration };
}

describe.each(Object.keys(ARRAYS))('on a %s', (name) => {
  const rig = rigOf(name);
  const { setup } = rig;

  test.each([1, 2, 8])('the likelihood in %i groups is the sum over all samples', async (groups) => {
    const { track, samples } = await trackOf(rig, [path, pathAt(-20, 40, 1, 3.4, 7)], 1);
    const height = bruteForce(rig, samples, unitResponse(rig, pointAt(rig, path)), groups).power;
    for (const point of [path, beside, pathAt(-20, 40, null, 3.2)].map((each) => pointAt(rig, each))) {
      const actual = likelihoodAt(setup, track, point, groups);
      const expected = bruteForce(rig, samples, unitResponse(rig, point), groups);
      expect(Math.abs(actual.power - expected.power) / height).toBeLessThan(TRACK_ERROR);
      expect(Math.abs(actual.excess - expected.excess) / height).toBeLessThan(TRACK_ERROR);
    }
  });

  test('the gain is z of eq. (12)', async () => {
    const { track, samples } = await trackOf(rig, [path], 1);
    const point = pointAt(rig, beside);
    const { gain } = likelihoodAt(setup, track, point, 1);
    expect(relativeError(pairOf(gain), inner(unitResponse(rig, point), samples))).toBeLessThan(TRACK_ERROR);
  });

  test.each([1, 4])('the gradient in %i groups is half the finite difference of that sum', async (groups) => {
    const { track, samples } = await trackOf(rig, [path], 1);
    const point = pointAt(rig, beside);
    const { gradient, metric, power } = slopeAt(setup, track, point, groups);
    const free = freeParameters(rig, point);
    expect(free).toHaveLength(rig.seen);
    for (const i of free) {
      const lobe = 1 / Math.sqrt(metric[(PARAMETERS + 1) * i]);
      const at = (share) =>
        bruteForce(rig, samples, shifted(rig, point, stepped(rig, point, i, share * lobe)), groups).power;
      // In powers for each width of the lobe. A spline's slope is a few times less exact than its value.
      const error = Math.abs(gradient[i] * lobe - (at(1e-4) - at(-1e-4)) / 4e-4) / power;
      expect(error, `parameter ${i}`).toBeLessThan(3 * TRACK_ERROR);
    }
  });

  test.each([1, 4])('a step d from a peak in %i groups loses the share d.F d', async (groups) => {
    const { track, samples } = await trackOf(rig, [path], 0);
    const point = pointAt(rig, path);
    const { metric, local } = slopeAt(setup, track, point, groups);
    const free = freeParameters(rig, point);
    const powerAfter = (step) =>
      bruteForce(rig, samples, shifted(rig, point, moved(setup.domain, local, step)), groups).power;
    for (const pair of free.flatMap((i) => free.filter((j) => j <= i).map((j) => [i, j]))) {
      const d = range(PARAMETERS).map((i) => (pair.includes(i) ? 1e-3 / Math.sqrt(metric[(PARAMETERS + 1) * i]) : 0));
      const expected = total(d.flatMap((a, i) => d.map((b, j) => a * b * metric[PARAMETERS * i + j])));
      const lost = 1 - (powerAfter(d) + powerAfter(d.map((x) => -x))) / (2 * powerAfter([]));
      // The metric counts a group by its weight and the power by the square of that, which differ by up to a tenth.
      // With one group, only the step's higher orders are left.
      expect(Math.abs(lost / expected - 1), `parameters ${pair}`).toBeLessThan(groups > 1 ? 0.1 : 1e-3);
    }
  });

  test('cancelling a path on a track is eq. (13)', async () => {
    const { track, samples } = await trackOf(rig, [path], 1);
    const taken = componentOf(rig, beside, { re: 12, im: -9 });
    cancel(track, detectorFor(setup).pulses, [taken]);
    const point = pointAt(rig, path);
    const [re, im] = inner(unitResponse(rig, point), residualAfter(rig, samples, [taken]));
    const { gain } = likelihoodAt(setup, track, point, 1);
    // The pulse's table is coarse, to 0.5 % of the gain taken, and the track adds its own error.
    expect(Math.hypot(gain.re - re, gain.im - im) / 15).toBeLessThan(0.01);
  });
});
