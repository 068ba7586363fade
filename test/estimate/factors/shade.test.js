// Shadows without fringes, whose boundary is fitted together with the path.
import { expect, test } from 'vitest';
import { circularArray, linearArray, linspace, rectangularArray } from '../../../src/index.ts';
import { range } from '../../support/oracle.js';
import { pathAt, soundingOf } from '../../support/scenes.js';
import { run } from '../rigs.js';
import { rms } from '../support.js';

const frequenciesHz = linspace(27e9, 29e9, 32);
const line = { positionsM: linearArray(64, 0.005), frequenciesHz };
const panel = { positionsM: rectangularArray([16, 6], 0.005), frequenciesHz };
const ring = { positionsM: circularArray(96, 0.075), frequenciesHz };

const clamped = (x) => Math.min(1, Math.max(0, x));
const SHAPES = {
  'a linear ramp': (u) => clamped(0.5 + 2 * u),
  'a step down to -10 dB': (u) => 0.65 + 0.35 * Math.tanh(u / 0.15),
  'a gap between two screens': (u) => Math.exp(-((u / 0.4) ** 4)),
  'a pillar': (u) => 1 - Math.exp(-((u / 0.35) ** 4)),
};

/** The path with that shape of visibility along y, which runs from -1 to 1 over the array. */
function hidden(path, { positionsM }, shape, middle = 0) {
  const ys = positionsM.filter((_, i) => i % 3 === 1);
  const seen = [...ys].map((y) => shape(y / Math.max(...ys) - middle));
  return { ...path, visibility: seen.map((x) => x / Math.max(...seen)) };
}

test.each(Object.keys(SHAPES))('behind %s, a path and a plain one beside it are most often two paths', async (name) => {
  let right = 0;
  for (const [seed, sampling] of [line, panel, ring, line, panel, ring].entries()) {
    const truth = hidden(pathAt(5, 0, 3, 8, 14), sampling, SHAPES[name], 0.1 * (seed - 2.5));
    const other = pathAt(seed % 2 ? 17 : -8, 0, 4, 7.8 + 0.08 * seed, 11, seed);
    const paths = (await run(soundingOf(sampling, [truth, other], { seed }))).paths.filter(({ suspect }) => !suspect);
    const errors = paths.flatMap(({ visibility }) => visibility?.map((x, m) => x - truth.visibility[m]) ?? []);
    if (paths.length === 2 && errors.length === truth.visibility.length && rms(errors) < 0.05) right++;
  }
  expect(right).toBeGreaterThanOrEqual(5);
});

test("the spreads of a partly hidden path's azimuth, distance and power are their deviations", async () => {
  const truth = hidden(pathAt(20, 0, 0.8, 8, 12), line, (u) => 1 + Math.tanh(u / 0.15), -0.2);
  const paths = [];
  for (const seed of range(60)) paths.push((await run(soundingOf(line, [truth], { seed }))).paths[0]);
  for (const [name, wanted] of Object.entries({ azimuthDeg: 20, distanceM: 0.8, powerDb: 12 })) {
    const ratio = rms(paths.map((path) => path[name] - wanted)) / rms(paths.map(({ std }) => std[name]));
    expect(Math.abs(ratio - 1), name).toBeLessThan(0.28); // three deviations of an rms over 60 runs
  }
});

test('a shadow that no shade follows gets an amplitude for each element', async () => {
  const sampling = { positionsM: linearArray(160, 0.005), frequenciesHz };
  const truth = hidden(pathAt(5, 0, 3, 8, 25), sampling, (u) => clamped(0.5 + 2 * Math.sin(9 * u + 3 * u * u)));
  const { paths } = await run(soundingOf(sampling, [truth]));
  expect(paths).toHaveLength(1);
  expect(rms(paths[0].visibility.map((x, m) => x - truth.visibility[m]))).toBeLessThan(0.03);
});

test('a far weaker path at the delay of a partly hidden one is suspect', async () => {
  const truth = [hidden(pathAt(5, 0, 3, 8, 30), panel, (u) => 1 + Math.tanh(u / 0.2)), pathAt(50, 20, 3, 8, 0)];
  const { paths } = await run(soundingOf(panel, truth));
  expect(paths.map(({ suspect }) => suspect)).toEqual([null, expect.stringMatching(/left of its shadow/)]);
});

test('without self-calibration no path has a visibility', async () => {
  const truth = hidden(pathAt(5, 0, 3, 8, 0), ring, SHAPES['a linear ramp']);
  const { paths } = await run(soundingOf(ring, [truth]), { selfCalibration: 'off' });
  expect(paths.length).toBeGreaterThan(1);
  expect(paths.filter(({ visibility }) => visibility)).toEqual([]);
});
