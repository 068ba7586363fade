import { expect, test } from 'vitest';
import { narrowbandSearch } from '../../../src/estimate/reference/narrowband.ts';
import { matchedPower, range, response } from '../../support/oracle.js';
import { randomPaths, soundingOf } from '../../support/scenes.js';
import { ARRAYS, fitOf, peakNear, powerAt, rigOf, samplesOf, seenBy } from '../support.js';

const FREQUENCY = 17;

/** Directions a third of a main lobe apart or less, over all that each array can tell apart. */
const GRIDS = {
  ring: { azimuths: range(72).map((n) => 5 * n), elevations: range(9).map((n) => 10 * n + 5) },
  line: { azimuths: range(91).map((n) => 2 * n - 90), elevations: [0] },
  cloud: { azimuths: range(36).map((n) => 10 * n), elevations: range(18).map((n) => 10 * n - 85) },
};

test.each(Object.keys(ARRAYS))('on a %s, the search finds the highest of several peaks of eq. (16)', async (name) => {
  const rig = rigOf(name, { distanceM: [0.15, null] });
  const { frequenciesHz } = rig.sampling;
  const single = { sampling: { ...rig.sampling, frequenciesHz: [frequenciesHz[FREQUENCY]] } };
  const { azimuths, elevations } = GRIDS[name];
  const grid = azimuths
    .flatMap((azimuthDeg) =>
      elevations.map((elevationDeg) => ({ azimuthDeg, elevationDeg, distanceM: 0.3, delayNs: 0 })),
    )
    .map((path) => ({ path, s: response(single.sampling, path).flat() }));
  for (const seed of range(6)) {
    const truth = randomPaths(seed, 3, { distanceM: [0.15, 2], delayNs: [0, 11], powerDb: [8, 10] });
    const sounding = soundingOf(
      rig.sampling,
      truth.map((path) => seenBy(rig, path)),
      { seed },
    );
    const fit = fitOf(rig, sounding);
    const column = samplesOf(fit, sounding).filter((_, i) => i % frequenciesHz.length === FREQUENCY);
    const powerOf = (path) => matchedPower(response(single.sampling, path).flat(), column);
    const starts = grid
      .map(({ path, s }) => ({ path, power: matchedPower(s, column) }))
      .sort((a, b) => b.power - a.power);
    const highest = Math.max(...starts.slice(0, 6).map(({ path }) => peakNear(rig, powerOf, path)));
    const point = await narrowbandSearch(fit)(column.flat(), FREQUENCY);
    // The search takes peaks within 1 % of each other as equal.
    expect(Math.abs(powerAt(single, column, point) / highest - 1), `seed ${seed}`).toBeLessThan(0.01);
  }
});
