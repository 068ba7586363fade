// What depends only on the array, the band and the settings is built once, and never serves any others.

import { expect, test } from 'vitest';
import { openCpu } from '../../../src/compute/cpu/backend.ts';
import { detectorFor } from '../../../src/estimate/search/scan/detector.ts';
import { completeSettings } from '../../../src/estimate/settings.ts';
import { calibrated } from '../../../src/estimate/space/setup.ts';
import { setupFor } from '../../../src/estimate/space/setup-for.ts';
import { estimate } from '../../../src/index.ts';
import { steeringVector } from '../../../src/model/path/steering-vector.ts';
import { pathAt, soundingOf } from '../../support/scenes.js';
import { ARRAYS } from '../support.js';

function inputs() {
  const { positionsM, frequenciesHz } = structuredClone(ARRAYS.line);
  return { positionsM, frequenciesHz, delayNs: [0, 8], antenna: { pattern: { kind: 'cosine', exponent: 1 } } };
}

const setupOf = (owner, given) => setupFor(owner, given, completeSettings(given));

test('equal inputs share one set-up and one detector, for each owner', () => {
  const owner = {};
  const setup = setupOf(owner, inputs());
  expect(setupOf(owner, inputs())).toBe(setup);
  expect(detectorFor(setup)).toBe(detectorFor(setup));
  expect(setupOf({}, inputs())).not.toBe(setup);
});

test.each([
  ['a position', ({ positionsM }) => positionsM.fill(positionsM[4] + 1e-9, 4, 5)],
  ['a frequency', ({ frequenciesHz }) => frequenciesHz.fill(frequenciesHz[4] + 1, 4, 5)],
  ['a range', ({ delayNs }) => delayNs.fill(9, 1)],
  ["the antenna's pattern", ({ antenna }) => Object.assign(antenna.pattern, { exponent: 2 })],
  ['the wave speed', (given) => Object.assign(given, { waveSpeed: 2.9e8 })],
  ['the model', (given) => Object.assign(given, { model: 'plane' })],
  ['the false-alarm rate', (given) => Object.assign(given, { falseAlarmRate: 0.1 })],
])('%s that is changed in place gives a new set-up, and leaves the old one as it was', (_, change) => {
  const [owner, given] = [{}, inputs()];
  const setup = setupOf(owner, given);
  change(given);
  expect(setupOf(owner, given)).not.toBe(setup);
  const heldBy = ({ sounder, domain }) => [
    sounder.positionsM,
    sounder.frequenciesHz,
    steeringVector(sounder, { e: [0.6, 0.8, 0], curvature: 0, delayS: 0 }).norm,
    domain,
  ];
  expect(heldBy(setup)).toEqual(heldBy(setupOf({}, inputs())));
});

test('faults that were fitted to one sounding stay out of the scan of near sources for the next', () => {
  const [used, fresh] = [setupOf({}, inputs()), setupOf({}, inputs())];
  detectorFor(used);
  const offsetsM = Array.from(used.sounder.positionsM, (_, i) => 3e-4 * Math.sin(i));
  detectorFor(calibrated(used, { offsetsM }), 'near');
  const [after, alone] = [used, fresh].map((setup) => Buffer.from(detectorFor(setup, 'near').plan.tapWeights.buffer));
  expect(after.equals(alone)).toBe(true);
});

test('a backend gives the same paths whatever it has estimated before', async () => {
  const backend = openCpu();
  const soundings = ['line', 'line', 'ring', 'line'].map((name, seed) => {
    const { positionsM, frequenciesHz } = ARRAYS[name];
    return soundingOf({ positionsM, frequenciesHz }, [pathAt(10 * seed, 0, 0.2, 3 + seed, 10)], { seed });
  });
  for (const sounding of soundings) {
    const { paths } = await estimate(sounding, { backend });
    expect(paths).toHaveLength(1);
    expect(paths).toEqual((await estimate(sounding, { backend: 'cpu' })).paths);
  }
});
