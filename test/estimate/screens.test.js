import { expect, test } from 'vitest';
import { FAMILIES, trialOf } from '../../src/bench/random/families.ts';
import { screen } from '../../src/estimate/diagnostics/screens/screens.ts';
import { estimate } from '../../src/estimate/estimate.ts';
import { inspectFiles } from '../../src/io/inspect.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { linspace } from '../../src/math/numbers.ts';
import { seededRandom } from '../../src/math/random.ts';
import { circularArray, linearArray } from '../../src/model/array/presets.ts';
import { builtInScene } from '../../src/simulate/scenes.ts';
import { simulate } from '../../src/simulate/simulate.ts';

const path = (azimuthDeg, delayNs, re) => ({
  azimuthDeg,
  elevationDeg: 0,
  distanceM: null,
  delayNs,
  gain: { re, im: 0 },
});
/** 40 MHz of Wi-Fi, with its gap at the carrier. A resolution cell is 28 ns. */
const WIFI = linspace(-58, 58, 117)
  .filter((tone) => Math.abs(tone) > 1)
  .map((tone) => 5.2e9 + 312_500 * tone);
const SCENE = {
  positionsM: linearArray(16, 0.028),
  frequenciesHz: WIFI,
  paths: [path(25, 160, 1), path(-35, 290, 0.45)],
  amplitudeLaw: 'flat',
  noisePower: 3e-3,
};
const LINK = builtInScene('los', {
  positionsM: circularArray(8, 0.01),
  txPositionsM: linearArray(8, 0.005),
  frequenciesHz: linspace(28e9, 29e9, 100),
});

/** The response that turns by each [point, degrees] from that point on. */
function stepped({ frequenciesHz }, steps) {
  const angles = [...frequenciesHz].map((_, k) =>
    steps.reduce((angle, [from, degrees]) => angle + (k >= from ? (degrees * Math.PI) / 180 : 0), 0),
  );
  return { response: { frequenciesHz: [...frequenciesHz], re: angles.map(Math.cos), im: angles.map(Math.sin) } };
}

function delays(count, rmsNs) {
  const random = seededRandom(3);
  return Array.from({ length: count }, () => Math.sqrt(12) * rmsNs * (random() - 0.5));
}

const mapped = (sounding, change) => ({ ...sounding, samples: sounding.samples.map(change) });
const clipped = (sounding) => mapped(sounding, (x) => Math.max(-128, Math.min(127, Math.round(110 * x))));
const magnitudeAt = (samples, i) => Math.hypot(samples[i & ~1], samples[i | 1]);

test.each([
  ['four elements', { ...SCENE, positionsM: linearArray(4, 0.028) }, [[30, 170]]],
  ["the carrier's gap", SCENE, [[57, 90]]],
  ['a sweep off any lattice', { ...SCENE, frequenciesHz: WIFI.map((f, k) => f + 1e5 * Math.sin(k * k)) }, [[80, -60]]],
  [
    'a link',
    LINK,
    [
      [25, 40],
      [50, -120],
      [75, 90],
    ],
  ],
])('steps in phase are placed and measured, with %s', (_, scene, steps) => {
  const faults = stepped(scene, steps);
  const sounding = simulate({ ...scene, faults });
  const found = screen(sounding);
  expect(found.map(({ betweenHz }) => betweenHz[1])).toEqual(steps.map(([k]) => scene.frequenciesHz[k]));
  for (const [i, [, degrees]] of steps.entries()) expect(Math.abs(found[i].angleDeg - degrees)).toBeLessThan(10);
  expect(screen(sounding, { faults })).toEqual([]);
});

test('clipping of I and Q is told from that of the magnitude, with its share', () => {
  const whole = clipped(simulate(SCENE));
  const share = whole.samples.filter((x) => x === 127 || x === -128).length / whole.samples.length;
  expect(screen(whole)).toEqual([{ kind: 'clipping', of: 'I and Q', limit: 128, share }]);
  const limited = mapped(simulate(SCENE), (x, i, samples) => x * Math.min(1, 1.3 / magnitudeAt(samples, i)));
  expect(screen(limited)).toMatchObject([{ kind: 'clipping', of: 'magnitude', limit: expect.closeTo(1.3, 6) }]);
});

test.each([12, 200])('jitter of %d ns is measured, unless it is known or fitted', (rmsNs) => {
  const faults = { delayNs: delays(16, rmsNs) };
  const sounding = simulate({ ...SCENE, faults });
  const found = screen(sounding);
  expect(found).toMatchObject([{ kind: 'jitter', end: 'receiver' }]);
  expect(Math.abs(found[0].rmsNs / rmsNs - 1)).toBeLessThan(0.4); // 15 differences fix an rms to about a fifth
  expect([screen(sounding, { faults }), screen(sounding, { fittedFaults: faults })]).toEqual([[], []]);
});

test("jitter is laid at the link's end that has it", () => {
  const sounding = simulate({ ...LINK, faults: { transmitter: { delayNs: delays(8, 3) } } });
  expect(screen(sounding)).toMatchObject([{ kind: 'jitter', end: 'transmitter' }]);
});

test.each(Object.keys(FAMILIES))('nothing is named in scenes of the family %s', (name) => {
  const seeds = name === 'faulty' ? [1, 2] : [...linspace(1, 12, 12)];
  expect(seeds.flatMap((seed) => screen(trialOf(name, seed).sounding))).toEqual([]);
});

const STEADY = { ...SCENE, paths: [path(25, 160, 1)], noisePower: 0 };
const pointOf = (i) => (i >> 1) % WIFI.length;

test.each([
  ['one wave without noise', simulate(STEADY)],
  ['one wave in whole numbers', mapped(simulate(STEADY), (x) => Math.round(20 * x))],
  ['fades to nothing', simulate({ ...STEADY, paths: [path(0, 100, 1), path(0, 180, 1)] })],
  ['junk at the limit on null carriers', mapped(simulate(SCENE), (x, i) => (pointOf(i) < 5 ? 2 : x))],
  ['one carrier of the wrong sign', mapped(simulate(SCENE), (x, i) => (pointOf(i) === 40 ? -x : x))],
  ['dead elements', mapped(simulate(SCENE), (x, i) => (i < 8 * WIFI.length ? 0 : x))],
  ['a wave that takes long between elements', simulate({ ...STEADY, positionsM: linearArray(16, 60) })],
  ['two frequencies', simulate({ ...SCENE, frequenciesHz: WIFI.slice(0, 2) })],
])('nothing is named for %s', (_, sounding) => {
  expect(screen(sounding)).toEqual([]);
});

test('an estimate and an inspection both warn, the second in flags', async () => {
  const sounding = clipped(
    simulate({ ...SCENE, faults: { ...stepped(SCENE, [[30, 180]]), delayNs: delays(16, 100) } }),
  );
  const { warnings } = await estimate(sounding, { backend: 'cpu', maxPaths: 1, selfCalibration: 'off' });
  expect(warnings.slice(0, 3).join('\n')).toMatch(/clipped.*\n.*steps.* 5\.19125 GHz.*\n.*timing/);
  const { notes } = await inspectFiles([{ name: 'run.npz', bytes: await encodeSounding('npz', sounding) }]);
  expect(notes.join('\n')).toMatch(/^warning: .*clipped.*\nwarning: .*--band.*\nwarning: .*--element-gains/m);
});
