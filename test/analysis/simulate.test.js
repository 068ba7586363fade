import { describe, expect, test } from 'vitest';
import { delayProfiles } from '../../src/analysis/profiles/profiles.ts';
import { InputError } from '../../src/errors.ts';
import { readPathList } from '../../src/io/inputs/path-list.ts';
import { RADIANS_PER_DEGREE } from '../../src/math/angles.ts';
import { energy } from '../../src/math/complex.ts';
import { decibels, linspace } from '../../src/math/numbers.ts';
import { seededRandom } from '../../src/math/random.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { fourierPair } from '../../src/model/band/fourier-pair.ts';
import { LIGHT_SPEED } from '../../src/model/options.ts';
import { pathPower } from '../../src/model/path/path.ts';
import { builtInScene } from '../../src/simulate/scenes.ts';
import { simulate, simulateHorn } from '../../src/simulate/simulate.ts';
import { path } from './support.js';

const sampling = { positionsM: circularArray(400, 0.3), frequenciesHz: linspace(28e9, 30e9, 301) };
const scene = { ...sampling, paths: [path(30, 10, 0, { distanceM: 3 })] };
const clean = simulate(scene).samples;
const added = (more) => simulate({ ...scene, ...more }).samples.map((x, i) => x - clean[i]);

describe('simulate', () => {
  test("gives a point source's field, from each element's own distance to it", () => {
    const source = [3 * Math.cos(Math.PI / 6), 1.5];
    for (const [m, k] of [
      [0, 0],
      [133, 150],
      [399, 300],
    ]) {
      const [d, f] = [
        Math.hypot(source[0] - sampling.positionsM[3 * m], source[1] - sampling.positionsM[3 * m + 1]),
        sampling.frequenciesHz[k],
      ];
      const [size, phase] = [((29e9 / f) * 3) / d, -2 * Math.PI * f * (10e-9 + (d - 3) / LIGHT_SPEED)];
      expect(clean[2 * (301 * m + k)]).toBeCloseTo(size * Math.cos(phase), 8);
      expect(clean[2 * (301 * m + k) + 1]).toBeCloseTo(size * Math.sin(phase), 8);
    }
  });

  test('adds noise of the given power, the same for one seed', () => {
    const noise = added({ noisePower: 0.5, seed: 7 });
    expect(Math.abs(energy(noise) / (400 * 301) / 0.5 - 1)).toBeLessThan(4 / Math.sqrt(400 * 301));
    expect(added({ noisePower: 0.5, seed: 7 }).slice(-9)).toEqual(noise.slice(-9));
    expect(added({ noisePower: 0.5, seed: 8 }).slice(-9)).not.toEqual(noise.slice(-9));
  });

  test('adds a diffuse tail with its share, onset and decay', () => {
    const tail = added({ diffuse: { fraction: 0.3, onsetNs: 20, decayNs: 10 } });
    expect(energy(tail) / (energy(tail) + energy(clean))).toBeCloseTo(0.3, 10);
    const { power, delaysNs } = delayProfiles({ ...sampling, samples: tail }, []).mean.measured;
    const level = (fromNs) =>
      decibels(power.subarray(fromNs / delaysNs.step, (fromNs + 5) / delaysNs.step).reduce((a, b) => a + b));
    expect(Math.abs(level(25) - level(55) - decibels(Math.exp(3)))).toBeLessThan(0.4); // 4 sigma of 4000 cells each
    expect(level(12) - level(22)).toBeLessThan(-30);
  });

  test('gives each element one error of the given size', () => {
    const rough = simulate({ ...scene, elementErrors: { gainDb: 0.5, phaseDeg: 4 } }).samples;
    const ratio = (i) => [
      decibels(Math.hypot(rough[i], rough[i + 1]) ** 2 / Math.hypot(clean[i], clean[i + 1]) ** 2),
      Math.atan2(rough[i + 1] * clean[i] - rough[i] * clean[i + 1], rough[i] * clean[i] + rough[i + 1] * clean[i + 1]) /
        RADIANS_PER_DEGREE,
    ];
    const errors = Array.from({ length: 400 }, (_, m) => ratio(2 * 301 * m));
    for (const [part, rms] of [0.5, 4].entries()) {
      const measured = Math.sqrt(energy(errors.map((error) => error[part])) / 400);
      expect(Math.abs(measured / rms - 1)).toBeLessThan(4 / Math.sqrt(2 * 400));
      expect(ratio(2 * 300)[part]).toBeCloseTo(errors[0][part], 8);
    }
  });

  test('gives a horn the diffuse power that falls in its beam', () => {
    const diffuse = { fraction: 0.5, onsetNs: 20, decayNs: 20 };
    const [plain, dense] = [scene, { ...scene, diffuse }].map((each) => simulateHorn(each, { steps: 90 }).samples);
    const share = energy(dense.map((x, i) => x - plain[i])) / (90 * 301);
    expect(share).toBeCloseTo((20 * Math.sqrt(Math.PI / Math.log(16))) / 360, 2); // the area of a Gaussian beam
  });

  test.each([
    [{ paths: [path(0, Number.NaN)] }, /Path 1 .*delayNs/],
    [{ paths: [path(0, 1, 0, { elevationDeg: 120 })] }, /zenith/],
    [{ paths: [path(0, 1, 0, { distanceM: 0.3 })] }, /on an element/],
    [{ paths: [path(0, 1, 0, { distanceM: -1 })] }, /distanceM above 0/],
    [{ noisePower: -108 }, /linear/],
    [{ seed: 0.5 }, /seed/],
    [{ diffuse: { fraction: 30, onsetNs: 0, decayNs: 1 } }, /fraction/],
  ])('refuses %j', (change, message) => {
    expect(() => simulate({ ...scene, ...change })).toThrow(message);
  });
});

test('the delay transform equals its sums, at uneven frequencies', () => {
  const random = seededRandom(1);
  const f = Float64Array.from({ length: 40 }, () => 28e9 + 2e9 * random()).sort();
  const delays = { first: -7.3, step: 0.83, count: 64 };
  const [spectrum, taps] = [80, 128].map((length) => Float64Array.from({ length }, () => random() - 0.5));
  const phase = (k, n) => 2 * Math.PI * (f[k] - (f[0] + f[39]) / 2) * 1e-9 * (delays.first + n * delays.step);
  const sum = (values, phaseOf) => {
    const terms = Array.from({ length: values.length / 2 }, (_, i) => [values[2 * i], values[2 * i + 1], phaseOf(i)]);
    return terms.reduce(
      ([re, im], [a, b, p]) => [re + a * Math.cos(p) - b * Math.sin(p), im + a * Math.sin(p) + b * Math.cos(p)],
      [0, 0],
    );
  };
  const transform = fourierPair(f, delays);
  transform.toDelay(spectrum).forEach((x, i) => {
    expect(x).toBeCloseTo(sum(spectrum, (k) => phase(k, i >> 1))[i % 2], 4);
  });
  transform.toFrequency(taps).forEach((x, i) => {
    expect(x).toBeCloseTo(sum(taps, (n) => -phase(i >> 1, n))[i % 2], 4);
  });
});

describe('the built-in scenes', () => {
  test("have the paper's array, band, link and path counts", () => {
    const [los, olos] = [builtInScene('los'), builtInScene('olos')];
    expect([los.positionsM.length / 3, los.frequenciesHz.length, los.paths.length, olos.paths.length]).toEqual([
      720, 750, 19, 39,
    ]);
    expect(los.paths[0].distanceM).toBeCloseTo(5, 12);
    const friisDb = 20 * Math.log10(LIGHT_SPEED / 29e9 / (4 * Math.PI * 5));
    expect(decibels(pathPower(los.paths[0]))).toBeCloseTo(friisDb, 10);
    const blocked = olos.paths.find(({ delayNs }) => delayNs === los.paths[0].delayNs);
    expect(decibels(pathPower(blocked))).toBeCloseTo(friisDb - 25, 10);
  });

  test('keep their paths on another array, and change with the seed', () => {
    expect(builtInScene('los', sampling).paths).toEqual(builtInScene('los').paths);
    expect(builtInScene('los', { seed: 2 }).paths).not.toEqual(builtInScene('los').paths);
  });
});

describe('a path list', () => {
  const read = (text) => readPathList({ name: 'paths', bytes: new TextEncoder().encode(text) }).paths;
  const expected = [path(-90, 12.5, -20, { distanceM: 4 }), path(10, 30, 0)];

  test.each([
    ['JSON', JSON.stringify(expected)],
    ['a result', JSON.stringify({ format: 1, paths: expected.map((each) => ({ ...each, powerDb: 99, std: {} })) })],
    ['CSV', 'azimuthDeg,distanceM,delayNs,powerDb\n270,4,12.5,-20\n10,,30,0\n'],
    [
      'a spreadsheet',
      '\ufeffMy paths;;\r\n\r\nAzimuth (°);Distance [m];delay_ns;POWER dB\r\n-90;4;12,5;-20\r\n;;;\r\n10;inf;30;0',
    ],
  ])('is read from %s', (_, text) => {
    expect(read(text)).toEqual(expected);
  });

  test.each([
    ['azimuthDeg,delayNs\n1,2', /line 2 lacks powerDb/],
    ['azimuthDeg,delayNs,powerDb,elevation\n1,2,3,4', /"elevation" .* elevationDeg/],
    ['azimuthDeg,delayNs,powerDb\n1,2 us,3', /delayNs must be a plain number/],
    ['azimuthDeg,delayNs,powerDb\n1,2,5,3', /4 cells under 3 headings/],
    ['[{"azimuthDeg": 1, "delayNs": 2, "powerDb": 0, "distance": 5}]', /path 1: "distance" .* distanceM/],
    ['[{"azimuthDeg": 1, "delayNs": 2, "gain": 0.5}]', /gain/],
    ['{"paths": 3}', /list of paths/],
    ['azimuthDeg,delayNs,powerDb\n#N/A,2,3\n1,2,3', /line 2: azimuthDeg/],
    ['1,2,3', /no row of headings/],
  ])('is refused as %j', (text, message) => {
    expect(() => read(text)).toThrow(InputError);
    expect(() => read(text)).toThrow(message);
  });
});
