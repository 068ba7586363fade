// Spectra and edges in every format, and on other frequencies.
import { describe, expect, test } from 'vitest';
import { analyse } from '../../src/analysis/analyse.ts';
import { tracePaths } from '../../src/analysis/rays/trace.ts';
import { pathsAt, unevenFrequencies } from '../../src/estimate/spectra.ts';
import { readResult } from '../../src/io/results/write.ts';
import { linspace } from '../../src/math/numbers.ts';
import { rectangularArray } from '../../src/model/array/presets.ts';
import { matchPaths } from '../../src/model/path/match.ts';
import { synthesize } from '../../src/model/path/synthesize.ts';
import { pathTable } from '../../src/node/terminal/table.ts';
import { path, pathFrom } from '../analysis/support.js';
import { reportOf, textsOf } from '../figures/support.js';
import { arraysIn, csvRows, fileOf, misfit } from '../support/result-files.js';
import { powerLaw, shapedResult, wall } from '../support/shaped-paths.js';
import { refusal } from './support.js';

const { estimate, sounding } = shapedResult();
const { paths } = estimate;
const [M, K, f] = [24, 81, sounding.frequenciesHz];

test.each(['json', 'mat', 'npz'])('%s opens again with its spectra and edges', async (format) => {
  expect(await readResult(await fileOf(format, estimate))).toEqual(JSON.parse(JSON.stringify(estimate)));
});

test('a spectrum of the wrong length is refused', async () => {
  const cut = { ...estimate, paths: [{ ...paths[1], spectrum: paths[1].spectrum.slice(1) }] };
  await refusal(readResult(await fileOf('json', cut)), /paths\.spectrum/);
});

test('the arrays have a row for each path, whether it has the factor or not', async () => {
  const array = await arraysIn(await fileOf('npz', estimate, { sounding, channel: true }));
  expect(array('spectrum').slice(0, 2 * K)).toEqual(Array(K).fill([1, 0]).flat());
  expect(array('spectrum').slice(2 * K, 4 * K)).toEqual(paths[1].spectrum.flatMap(({ re, im }) => [re, im]));
  expect(array('spectrumExponent')).toEqual([NaN, NaN, -0.5, NaN, NaN]);
  expect(array('radiiM').slice(2, 8)).toEqual([NaN, NaN, 0.8, 3, 1.6, Infinity]);
  expect(array('stdRadiiM').slice(4, 8)).toEqual([0.02, 0.3, 0.02, NaN]);
  expect(array('edgeAxis').slice(6, 12)).toEqual([0, 0, 1, 0, 1, 0]);
  expect(array('clearance').slice(4 * M - 1)).toEqual([NaN, ...paths[4].clearance]);
  expect(misfit(array('channel'), sounding.samples)).toBeLessThan(1e-20);
});

test('the CSV, the terminal and the report give the exponent and the radii', async () => {
  const rows = await csvRows(estimate);
  expect(rows[2]).toMatchObject({ stdSpectrumExponent: '0.04', radius1M: '0.8', stdRadius2M: '0.3', edgeAxisZ: '1' });
  expect(Number(rows[2].spectrumRangeDb)).toBeCloseTo(10 * Math.log10(10 / 6), 9);
  expect([rows[0].spectrumRangeDb, rows[3].radius2M]).toEqual(['0', 'Inf']);
  expect(pathTable(estimate)).toMatch(
    /3 +2\.2 +-0\.50 +0\.04\n[\s\S]*3 +0\.80 +0\.02 +3\.00 +0\.3 +90\n +4 +1\.60 +0\.02 +inf/,
  );

  const page = reportOf({ estimate });
  const table = page.querySelector('[aria-label="Spectra and edges"]');
  expect(textsOf(table, '[data-path="2"] > *')).toEqual([
    '3',
    '2.2',
    '−0.50 ±0.040',
    '0.80 ±0.020',
    '3.00 ±0.30',
    '90',
  ]);
  const lines = [...page.querySelectorAll('#spectra [data-name="gain"] [data-path]')];
  expect(lines.map((line) => line.getAttribute('data-path'))).toEqual(['1', '2']);
});

describe.each([
  ['an even sweep', f],
  ['a sweep with a gap', f.filter((_, k) => k < 20 || k > 35)],
])('on %s', (_, frequenciesHz) => {
  const own = shapedResult(frequenciesHz);
  const result = {
    ...own.estimate,
    paths: own.estimate.paths.slice(0, 4),
    settings: { ...own.estimate.settings, amplitudeLaw: 'flat' },
    sounding: { ...own.estimate.sounding, ...unevenFrequencies(frequenciesHz) },
  };

  test("Sionna's taps give the channel with its spectra, and its paths keep their powers", async () => {
    const array = await arraysIn(await fileOf('sionna.npz', result, { sounding: own.sounding }));
    const [a, tau] = [array('dataset_a'), array('dataset_tau')];
    const channel = Array.from({ length: M }, (_, m) =>
      Array.from(frequenciesHz, (hz) => {
        const turned = tau.map((delayS, n) => {
          const [at, angle] = [2 * (m * tau.length + n), -2 * Math.PI * (hz - 8e9) * delayS];
          return [
            a[at] * Math.cos(angle) - a[at + 1] * Math.sin(angle),
            a[at] * Math.sin(angle) + a[at + 1] * Math.cos(angle),
          ];
        });
        return [0, 1].map((part) => turned.reduce((sum, each) => sum + each[part], 0));
      }),
    );
    expect(misfit(channel.flat(2), synthesize(result.paths, own.sounding, result.settings))).toBeLessThan(1e-6);
    expect(20 * Math.log10(Math.hypot(...array('a').slice(2, 4)))).toBeCloseTo(-4, 0);
  });

  test('a part of the band is rebuilt as it was measured', () => {
    const whole = { ...own.estimate, sounding: result.sounding };
    const [part, width] = [frequenciesHz.slice(30), 2 * frequenciesHz.length];
    const rebuilt = synthesize(pathsAt(whole, part), { ...own.sounding, frequenciesHz: part });
    const measured = own.sounding.samples.filter((_, i) => i % width >= 60);
    expect(misfit(rebuilt, measured)).toBeLessThan(1e-18);
  });
});

test('a power law holds beyond the band', () => {
  const beyond = linspace(11e9, 14e9, 7);
  const moved = pathsAt(estimate, beyond)[2];
  for (const [k, { re }] of powerLaw(beyond, -0.5).entries()) expect(moved.spectrum[k].re).toBeCloseTo(re, 9);
});

test('spectra are not put on the frequencies of another sounding', async () => {
  const other = { ...sounding, frequenciesHz: f.map((hz, k) => (k === 40 ? hz + 2e7 : hz)) };
  await refusal(fileOf('npz', estimate, { sounding: other, channel: true }), /other frequencies/);
  expect(() => analyse({ estimate, sounding: other })).toThrow(/other frequencies/);
});

test('statistics weigh a path by its mean power, whatever its spectrum', () => {
  const flat = { ...estimate, paths: paths.map((each) => ({ ...each, spectrum: null })) };
  expect(analyse({ estimate }).spreads).toEqual(analyse({ estimate: flat }).spreads);
});

test('paths match with their factors, or without those that one of them is too weak to show', () => {
  const truth = path(20, 7, 0, { distanceM: 2, spectrum: wall(f, 0.6) });
  const shift = (factor, k) => {
    const [cos, sin] = [Math.cos, Math.sin].map((of) => of(2 * Math.PI * f[k] * 0.3e-9));
    return { re: factor.re * cos - factor.im * sin, im: factor.re * sin + factor.im * cos };
  };
  const same = { ...truth, delayNs: 7.3, spectrum: truth.spectrum.map(shift) };
  const found = [{ ...truth, delayNs: 7.3, spectrum: null }, same];
  expect(matchPaths([truth], found, sounding)).toEqual([1]);
  expect(matchPaths([truth], [{ ...truth, spectrum: null }], sounding)).toEqual([0]);

  // A level line sees only the far radius of a level edge.
  const line = { positionsM: rectangularArray([64, 1], 0.015, 'yz'), frequenciesHz: f };
  const edge = path(0, 5, 0, { distanceM: 1, radiiM: [1, 4], edgeAxis: [0, 1, 0] });
  expect(matchPaths([edge], [path(0, 5, 0, { distanceM: 4 })], line)).toEqual([0]);
});

test("an edge's wave is traced as a diffraction, though the room lists no edge", () => {
  const room = { walls: [], arrayM: [0, 0, 1], transmitterM: [4, 0, 1] };
  const bent = pathFrom([2, 1.5, 1], room.arrayM, 2.5);
  const rays = tracePaths([bent, { ...bent, radiiM: [2.5, 5], edgeAxis: [0, 0, 1] }], room);
  expect(rays.map(({ mechanism }) => mechanism)).toEqual(['scattering', 'diffraction']);
});
