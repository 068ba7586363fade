// Self-calibration end to end: the true paths, no others, honest deviations, and the faults that were put in.
import { describe, expect, test } from 'vitest';
import { drawFaults, estimate, modelOf, rectangularArray, residualOf, simulate } from '../../../src/index.ts';
import { energy } from '../../../src/math/complex.ts';
import { cpu, gpus, useBackend } from '../../support/backends.js';
import { pathAt, randomPaths } from '../../support/scenes.js';
import { frequenciesHz, line, ring, run } from '../rigs.js';

const panel = { positionsM: rectangularArray([14, 14], 0.0049), frequenciesHz };
const AHEAD = { azimuthDeg: [-60, 60], elevationDeg: [-40, 40] };
const pathsOf = (seed, ranges) => [
  pathAt(10, 0, 3, 10, 32),
  ...randomPaths(seed, 8, { distanceM: [0.8, 6], delayNs: [12, 50], powerDb: [8, 22], ...ranges }),
];
const truth = pathsOf(1);
const soundingWith = (faults, sampling = ring, paths = truth, more = {}) =>
  simulate({ ...sampling, paths, faults, noisePower: 1, ...more });

/** Every path once and no other, with azimuths and delays within four of their deviations. */
function expectTruth({ paths }, wanted = truth) {
  expect(paths.filter(({ suspect }) => !suspect)).toHaveLength(wanted.length);
  for (const path of wanted) {
    const found = paths.find(
      (p) => Math.abs(p.delayNs - path.delayNs) < 0.15 && Math.abs(p.azimuthDeg - path.azimuthDeg) < 2,
    );
    for (const name of ['azimuthDeg', 'delayNs'])
      expect(Math.abs(found[name] - path[name])).toBeLessThan(4 * found.std[name]);
    expect(found.std.azimuthDeg).toBeLessThan(1.5); // a quarter of the widest beam here
  }
}

const figureIn = ({ selfCalibration }, pattern) => Number(pattern.exec(selfCalibration.findings.join('\n'))[1]);

test.each([
  ['ripple', { rippleDb: 1.5 }, /response varies by ([\d.]+) dB/, [2, 3.5]],
  ['a drifting cable', { driftDeg: 30, driftDb: 0.3 }, /phase drifts over the scan, by (\d+) degrees/, [20, 35]],
  ['a larger radius', { radiusErrorM: 1e-3 }, /ring is at least ([\d.]+) mm larger/, [0.95, 1.05]],
  ['a straying positioner', { strayM: 2e-4 }, /stray from their stated positions by ([\d.]+) mm/, [0.1, 0.35]],
  ['an antenna that is not round', { patternDb: 1.3, patternDeg: 6 }, /pattern by ([\d.]+) dB/, [0.5, 1]],
])('%s on a ring is found, and makes no false path', async (_, sizes, finding, [least, most]) => {
  const result = await run(soundingWith(drawFaults(ring, sizes, 1)));
  expectTruth(result);
  expect(figureIn(result, finding)).toBeGreaterThan(least);
  expect(figureIn(result, finding)).toBeLessThan(most);
});

test.each([
  ['a line', line, { ...AHEAD, elevationDeg: [0, 0] }],
  ['a panel', panel, AHEAD],
])('ripple and drift on %s make no false path', async (_, sampling, ranges) => {
  const paths = pathsOf(1, ranges);
  expectTruth(
    await run(soundingWith(drawFaults(sampling, { rippleDb: 1.5, driftDeg: 10 }, 1), sampling, paths)),
    paths,
  );
});

test("a switched array's own gains and phases are found", async () => {
  const result = await run(soundingWith(undefined, ring, truth, { elementErrors: { gainDb: 0.5, phaseDeg: 5 } }));
  expectTruth(result);
  expect(figureIn(result, /gain differs from element to element, by ([\d.]+) dB/)).toBeCloseTo(0.5, 0.8);
  expect(result.diffuse).toBeNull();
});

test("a simulator's waves without d0 / d_m are one path each", async () => {
  const result = await run(soundingWith({ spreading: 0 }));
  expectTruth(result);
  expect(result.settings.fittedFaults.spreading).toBeCloseTo(0, 1);
});

test('a perfect sounder gives the same paths with and without self-calibration', async () => {
  const sounding = soundingWith(undefined);
  const [on, off] = [await run(sounding), await run(sounding, { selfCalibration: 'off' })];
  expect(on.paths).toEqual(off.paths);
  expect([on.selfCalibration, on.settings.fittedFaults]).toEqual([null, undefined]);
});

describe.each([cpu, gpus()[0]])('with several faults, on $name', (kind) => {
  const using = useBackend(kind);
  const faults = drawFaults(ring, { rippleDb: 1.5, driftDeg: 30, driftDb: 0.3, strayM: 2e-4 }, 1);

  test('the rebuilt channel leaves only the noise, and the faults serve another sounding', async () => {
    const sounding = soundingWith(faults);
    const result = await estimate(sounding, { backend: using.backend });
    expectTruth(result);
    const left = energy(residualOf(sounding, result.paths, modelOf(result.settings)));
    expect(left / (144 * 200)).toBeCloseTo(1, 1); // the channel is 33 dB above this
    expect(1 - left / energy(sounding.samples)).toBeCloseTo(result.powerExtraction, 6);

    // One path alone could not show the response, and would come with its echoes.
    const lone = [pathAt(-70, 0, 2, 20, 10)];
    const settings = { faults: result.settings.fittedFaults, backend: using.backend };
    const { paths } = await estimate(soundingWith(faults, ring, lone, { seed: 2 }), settings);
    expect(paths).toHaveLength(1);
    expect(Math.abs(paths[0].azimuthDeg + 70)).toBeLessThan(1);
    // The fitted response has a mean delay of its own, which every path that is estimated with it inherits.
    expect(Math.abs(paths[0].delayNs - 20)).toBeLessThan(3 * paths[0].std.delayNs);
    expect(paths[0].std.delayNs / result.paths[0].std.delayNs).toBeGreaterThan(1 / 4);
    expect(paths[0].std.delayNs).toBeLessThan(0.05);
  });
});

test('the methods of the paper refuse faults', async () => {
  await expect(run(soundingWith(undefined), { method: 'paper', faults: { scale: 1.01 } })).rejects.toThrow(
    /takes the sounder as perfect/,
  );
});
