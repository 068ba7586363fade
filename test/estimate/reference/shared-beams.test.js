// The grid that is factorised over subarrays, against eq. (12) summed naively.
import { describe, expect, test } from 'vitest';
import { withCheckedInput } from '../../../src/estimate/checked-input.ts';
import { withFit } from '../../../src/estimate/fit/path-fit.ts';
import { cellCount } from '../../../src/estimate/reference/grid-axes.ts';
import { GridBlocks } from '../../../src/estimate/reference/grid-blocks.ts';
import { cutterOf } from '../../../src/estimate/reference/grid-tiles.ts';
import { circularArray, likelihood, linspace } from '../../../src/index.ts';
import { argmax } from '../../../src/math/numbers.ts';
import { seededRandom } from '../../../src/math/random.ts';
import { matchedTransform } from '../../../src/model/band/delay-transform.ts';
import { cpu, gpus, useBackend } from '../../support/backends.js';
import { LIGHT, matchedPower, range, response, towards } from '../../support/oracle.js';

const LOSS = 0.05;
/** The spline between a profile's samples, or a pattern sampled at whole degrees. */
const INTERPOLATED = 4e-3;

/** In wavelengths, each about ten across. */
const ARRAYS = {
  line: () => range(29).map((m) => [0, 0.35 * m, 0]),
  ring: () => range(61).map((m) => towards((360 * m) / 61, 0).map((x) => 5 * x)),
  panel: () => range(70).map((m) => [0, m % 10, Math.floor(m / 10)]),
  scattered: (random) => range(37).map(() => range(3).map(() => 6 * random())),
};

/** Beams that face outwards from a ring. They hear nothing from behind. */
const BEAMS = {
  antenna: { pattern: { kind: 'cosine', exponent: 2 }, facingDeg: range(61).map((m) => (360 * m) / 61) },
  field: (m, _, __, e) => [
    Math.max(
      0,
      towards((360 * m) / 61, 0).reduce((dot, x, i) => dot + x * e[i], 0),
    ) ** 2,
    0,
  ],
};

const CASES = [
  ...Object.keys(ARRAYS).flatMap((array) => [0.07, 1].map((bandwidth) => ({ array, label: array, bandwidth }))),
  { array: 'ring', bandwidth: 0.2, label: 'ring of beams', ...BEAMS },
].map((scene, i) => ({ seed: i + 1, subarrays: scene.array === 'line' ? 4 : 16, ...scene }));

/** An array and a band, and a patch of a grid that starts less than one aperture away. */
function sceneOf({ array, bandwidth, seed }) {
  const random = seededRandom(seed);
  const carrierHz = 3e9 + 6e10 * random();
  const wavelengthM = LIGHT / carrierHz;
  const axis = (count, first, step) => range(count).map((i) => first + step * (i + 0.5 * random()));
  return {
    random,
    positionsM: Float64Array.from(ARRAYS[array](random).flat(), (x) => x * wavelengthM),
    frequenciesHz: linspace(1 - bandwidth / 2, 1 + bandwidth / 2, 40).map((x) => x * carrierHz),
    axes: {
      azimuthDeg: axis(7, 140 * random() - 70, 0.8),
      elevationDeg: axis(6, 60 * random(), 0.8),
      distanceM: axis(5, 1 / 8, -0.004).map((curvature) => wavelengthM / curvature),
    },
  };
}

const pathAt = ({ azimuthDeg, elevationDeg, distanceM }, place, delayNs) => ({
  azimuthDeg: azimuthDeg[Math.floor(place / distanceM.length / elevationDeg.length)],
  elevationDeg: elevationDeg[Math.floor(place / distanceM.length) % elevationDeg.length],
  distanceM: distanceM[place % distanceM.length],
  delayNs,
});

/**
 * Puts a lone path on a cell, and gives the share of its power that the grid finds there. `plannedLoss` sizes the blocks.
 * The delays outnumber those that a kernel takes at a time.
 */
function foundShare(backend, { antenna, field, subarrays }, { positionsM, frequenciesHz, axes }, place, plannedLoss) {
  const delayNs = 0.6e9 / (frequenciesHz[1] - frequenciesHz[0]);
  const y = response({ positionsM, frequenciesHz }, pathAt(axes, place, delayNs), { field }).flat();
  const sounding = { positionsM, frequenciesHz, samples: Float64Array.from(y.flat()) };
  const evaluate = async (fit) => {
    const { setup } = fit;
    const profiles = await fit.profiles(matchedTransform(setup.sounder.band, setup.domain.window, 5));
    const blocks = new GridBlocks(setup, axes, subarrays, plannedLoss);
    const { cells, places, shared } = cutterOf(setup, axes, blocks)(cellCount(axes));
    expect(places.toSorted((a, b) => a - b)).toEqual(range(cellCount(axes)));
    expect(places.length / (shared.starts.length - 1)).toBeGreaterThan(4);
    const [delays, at] = [141, 130];
    const firstDelayS = delayNs / 1e9 - at * profiles.transform.stepS;
    const grid = { cells, shared: { ...shared, mostLoss: LOSS }, firstDelayS, delays };
    const volume = await profiles.grid(grid);
    const { power, cell } = await profiles.gridPeaks(grid);
    expect([...power]).toEqual(range(delays).map((t) => Math.max(...places.map((_, c) => volume[c * delays + t]))));
    expect([...power]).toEqual(range(delays).map((t) => volume[cell[t] * delays + t]));
    const whole = matchedPower(y, y) * fit.scale ** 2;
    expect(power[argmax(power)] / whole).toBeLessThan(1 + INTERPOLATED);
    return volume[places.indexOf(place) * delays + at] / whole;
  };
  return withCheckedInput(sounding, { method: 'exhaustive', backend, antenna }, (input) => withFit(input, evaluate));
}

const [tiled] = gpus({ bufferBytes: 2 ** 16, submissionWords: 2 ** 18 });

describe.each([
  { ...cpu, cases: CASES, paths: 3 },
  { ...gpus()[0], cases: [CASES[1], CASES[8]], paths: 1 },
  { ...tiled, name: `${tiled.name}, tiled`, cases: [CASES[6]], paths: 1 },
])('on $name', ({ cases, paths, ...kind }) => {
  const using = useBackend(kind);

  test.each(cases)('a path at a $label loses no more than is stated, in a band of $bandwidth', async (one) => {
    const scene = sceneOf(one);
    // The grid's first cell is in the corner of a block. With blocks that are far too large, it is summed directly.
    const places = range(paths).map((i) => i && Math.floor(scene.random() * cellCount(scene.axes)));
    const shares = [];
    for (const place of places) {
      for (const planned of [LOSS, 10]) shares.push(await foundShare(using.backend, one, scene, place, planned));
    }
    expect(Math.min(...shares)).toBeGreaterThan(1 - LOSS - INTERPOLATED);
    expect(shares[0]).toBeLessThan(1 - INTERPOLATED);
  });
});

test('a large likelihood volume is eq. (12), with its axes in any order', async () => {
  const sampling = { positionsM: circularArray(96, 0.06), frequenciesHz: linspace(28e9, 30e9, 16) };
  const y = response(sampling, { azimuthDeg: 30, elevationDeg: 40, distanceM: 0.2, delayNs: 3 }).flat();
  const given = {
    azimuthDeg: [...linspace(32, 28, 41), -100],
    elevationDeg: [75, ...linspace(39, 41, 21)],
    distanceM: [0.2, 0.21, 0.19, 0.205, 0.195, 5],
  };
  const sounding = { ...sampling, samples: Float64Array.from(y.flat()) };
  const { axes, power } = await likelihood(sounding, { backend: 'cpu', axes: given });
  const [peak, width, random] = [matchedPower(y, y), axes.delayNs.length, seededRandom(1)];
  const nearest = argmax(axes.delayNs.map((delayNs) => -Math.abs(delayNs - 3)));
  for (const t of range(100).map((i) => nearest + (i % 9) - 4)) {
    const place = Math.floor(random() * cellCount(axes));
    const exact = matchedPower(response(sampling, pathAt(axes, place, axes.delayNs[t])).flat(), y);
    expect(Math.abs(power[place * width + t] - exact) / peak).toBeLessThan(2 * INTERPOLATED);
  }
});
