// Results of both ends and both polarisations, in each format and in a terminal.
import { describe, expect, test } from 'vitest';
import { settingsToFlags } from '../../src/flags.ts';
import { faultsOf } from '../../src/io/corrections/saved-faults.ts';
import { openSource } from '../../src/io/formats/open.ts';
import { readMatrix, readSounding } from '../../src/io/read.ts';
import { recordedOptions } from '../../src/io/results/reopen.ts';
import { encodeResult, encodeSounding, readResult } from '../../src/io/results/write.ts';
import { complexValues, realValues } from '../../src/io/tensor.ts';
import { pathTable } from '../../src/node/terminal/table.ts';
import { K, M, N, result, sounding, worstError } from '../support/two-ends.js';
import { file, fixture, range, refusal, scene } from './support.js';

const encoded = async (format, estimate = result, extras = {}) =>
  file(`r.${format}`, await encodeResult(format, estimate, { sounding, ...extras }));
const variablesOf = async (output) =>
  Object.fromEntries((await openSource(output)).variables.map((each) => [each.name, each]));
const numbersOf = (variable) => [
  ...(variable.type === 'complex' ? complexValues : realValues)({ ...variable.read(), order: 'last' }),
];
const json = (value) => file('r.json', JSON.stringify(value));
const NAN = Number.NaN;

async function csvOf(estimate) {
  const text = new TextDecoder().decode((await encoded('csv', estimate)).bytes);
  const [head, ...rows] = text.split('\n', estimate.paths.length + 1).map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(head.map((name, i) => [name, row[i]])));
}

const [wall, scatterer] = result.paths;
const transmitter = { gainDb: range(N).map((n) => 0.1 * n), offsetsM: range(3 * N).map((i) => 1e-5 * i) };
/** One path has no departure and half a matrix, and one leaves as a plane wave. */
const uneven = {
  ...result,
  paths: [
    { ...wall, departure: { ...wall.departure, distanceM: null, sourceM: null }, kind: null },
    {
      ...scatterer,
      departure: undefined,
      kind: undefined,
      polarisation: scatterer.polarisation.map(([theta]) => [theta, null]),
      fittedPolarisation: scatterer.polarisation,
      xprDb: null,
    },
  ],
  settings: {
    ...result.settings,
    txDistanceM: [2, null],
    txAntenna: { pattern: { kind: 'dipole' } },
    fittedFaults: { scale: 1.001, transmitter },
  },
};

describe.each(['json', 'mat', 'npz'])('%s', (format) => {
  test('opens whole, and rebuilds the same channel', async () => {
    const channelOf = async (estimate) =>
      numbersOf((await variablesOf(await encoded('npz', estimate, { channel: true }))).channel);
    for (const estimate of [result, uneven]) {
      const reopened = await readResult(await encoded(format, estimate));
      expect(reopened).toEqual(estimate);
      expect(await channelOf(reopened)).toEqual(await channelOf(estimate));
    }
  });

  test("gives --faults the transmitter's too", async () => {
    const saved = await encoded(format, uneven);
    const input = { options: { faults: saved.name }, sides: [saved] };
    expect(await faultsOf(input, sounding, [])).toEqual({ scale: 1.001, transmitter });
    await refusal(faultsOf(input, { ...sounding, txPositionsM: undefined }, []), /with a transmitting array/);
  });
});

describe.each(['mat', 'npz'])('the arrays of %s', (format) => {
  test('hold the channel and the residual in the shape of Y', async () => {
    const { channel, residual } = await variablesOf(await encoded(format, result, { channel: true, residual: true }));
    expect([channel.shape, residual.shape]).toEqual([
      [M, N, K],
      [M, N, K],
    ]);
    expect(worstError(numbersOf(channel), sounding.samples)).toBeLessThan(1e-8);
    expect(Math.max(...numbersOf(residual).map(Math.abs))).toBeLessThan(1e-8);
  });

  test('hold the departures, the bounces and the matrices', async () => {
    const v = await variablesOf(await encoded(format));
    expect([v.polarisation.shape, v.txVisibility.shape, v.txSourceM.shape]).toEqual([
      [2, 2, 2],
      [2, N],
      [2, 3],
    ]);
    expect(numbersOf(v.polarisation).slice(8)).toEqual([0, 0.1, 0.3, -0.4, 0.02, 0, 0.2, 0.1]);
    expect(numbersOf(v.txAzimuthDeg)).toEqual([wall.departure.azimuthDeg, scatterer.departure.azimuthDeg]);
    expect([v.stdTxDistanceM, v.parity, v.rollDeg].map(numbersOf)).toEqual([
      [0.7, NAN],
      [-1, NAN],
      [0, NAN],
    ]);
    expect(numbersOf(v.txSourceM).slice(3)).toEqual([5, 5, 2]);
    expect(numbersOf(v.txVisibility).slice(N - 1)).toEqual([1, ...scatterer.departure.visibility]);
    expect(numbersOf(v.xprDb)[0]).toBeCloseTo(20, 9);
  });

  test("have NaN for what was not measured, and the transmitter's faults", async () => {
    const v = await variablesOf(await encoded(format, uneven));
    expect(numbersOf(v.txDistanceM)).toEqual([Number.POSITIVE_INFINITY, NAN]);
    expect(numbersOf(v.polarisation).slice(8)).toEqual([0, 0.1, NAN, NAN, 0.02, 0, NAN, NAN]);
    expect([numbersOf(v.txFaultGainDb), v.txFaultOffsetsM.shape]).toEqual([transmitter.gainDb, [N, 3]]);
    expect([v.faultGainDb, v.txFaultScale]).toEqual([undefined, undefined]);
  });

  test('keep their axes where there is no path', async () => {
    const output = await encoded(format, { ...result, paths: [] });
    expect((await variablesOf(output)).polarisation.shape).toEqual([0, 2, 2]);
  });
});

test('CSV has the same numbers', async () => {
  const [first, second] = await csvOf(result);
  expect(first).toMatchObject({ kind: 'specular', rollDeg: '0', parity: '-1', stdTxAzimuthDeg: '0.5' });
  expect(second).toMatchObject({ kind: 'scattered', txSourceZM: '2', thetaPhiIm: '-0.4', phiThetaRe: '0.02' });
  expect([Number(second.txElevationDeg), Number(second.txVisibleShare)]).toEqual([
    scatterer.departure.elevationDeg,
    4 / 6,
  ]);
  expect(await csvOf(uneven)).toMatchObject([
    { kind: '', txDistanceM: 'Inf', txSourceXM: 'NaN' },
    { txAzimuthDeg: 'NaN', thetaThetaIm: '0.1', thetaPhiRe: 'NaN', xprDb: 'NaN' },
  ]);
});

test('a result of one end gains no column and no array', async () => {
  const single = await readResult(fixture('result-format-1.json'));
  expect(Object.keys((await csvOf(single))[0]).slice(16, 19)).toEqual(['suspect', 'visibleShare', 'stdPowerDb']);
  for (const format of ['npz', 'sionna.npz', 'cdl.mat']) {
    const names = Object.keys(await variablesOf(await encoded(format, single, { sounding: scene })));
    expect(names.filter((name) => /tx|kind|polar|xpr|_[tr]$|oD$|roll|parity/i.test(name))).toEqual([]);
  }
  expect(pathTable(single)).toMatch(/^path +azimuth.*SNR\n(.+\n){3}\n2 paths/);
});

test('a terminal gets a table each for the arrivals, the departures, the bounces and the matrices', () => {
  const tablesOf = (estimate) =>
    pathTable(estimate)
      .split('\n\n')
      .map((table) => table.split('\n').map((line) => line.trim().replace(/ +/g, ' ')));
  const [arrivals, departures, bounces, matrices, rest] = tablesOf(result);
  expect([arrivals[0], arrivals[4].at(-1)]).toEqual(['Arrival:', '*']);
  expect(departures[3]).toMatch(/^1 -109\.\d\d 0\.5 -3\.\d\d 0\.6 8\.\d\d 0\.7 specular 0\.0 -1$/);
  expect(bounces.slice(3)).toEqual(['2 5.00 5.00 2.00 2.00 4.50 0.50']);
  expect(matrices[3]).toBe('1 0.0 53 -20.0 0 -20.0 -90 0.0 180 20.0');
  expect(rest[0]).toBe('* Path 2 is partly visible at the transmitter: 4 of 6 elements see it within 6 dB');
  const [, someDepartures, halves] = tablesOf(uneven);
  expect(someDepartures.slice(3)).toEqual([expect.stringMatching(/^1 .* plane 0\.7 - 0\.0 -1$/)]);
  expect(halves[4]).toBe('2 -20.0 90 - - -34.0 0 - - -');
});

test("an endless range of the transmitter's is null, and comes back as its flag", async () => {
  const settings = { ...result.settings, txDistanceM: [2, Number.POSITIVE_INFINITY] };
  const reopened = await readResult(await encoded('json', { ...result, settings }));
  expect(settingsToFlags(reopened.settings).join(' ')).toContain('--tx-distance 2:inf');
});

test('the options that read the sounding again leave out the antennas, which the result holds', () => {
  const flags = ['--band', '28GHz:29GHz', '--boresight', '+z,+x', '--tx-pattern', 'horn.ffd', '--tx-facing', '180'];
  expect(Object.keys(recordedOptions({ ...result, input: { name: 'a.npz', flags } }))).toEqual(['band', 'waveSpeed']);
});

test.each([
  ['a matrix of one row', { polarisation: wall.polarisation.slice(1) }, /paths\.0\.polarisation/],
  ['a parity of 0', { specular: { rollDeg: 0, parity: 0 } }, /paths\.0\.specular\.parity/],
  ["another array's visibility", { departure: { ...wall.departure, visibility: [1] } }, /departure\.visibility/],
])('%s is refused', (_, change, message) =>
  refusal(readResult(json({ ...result, paths: [{ ...wall, ...change }] })), message),
);

test('the channel is not rebuilt for other ports', async () => {
  const rebuilt = (change) => encoded('npz', result, { channel: true, sounding: { ...sounding, ...change } });
  await refusal(rebuilt({ txPositionsM: undefined }), /of 8 x 6 x 21 samples, but the sounding has 8 x 21/);
  await refusal(rebuilt({ slantDeg: undefined, txSlantDeg: undefined }), /two polarisations/);
});

test("a misspelt fault of the transmitter's is named", () => {
  const saved = json({ transmitter: { gainsDb: [1] } });
  return refusal(faultsOf({ options: { faults: saved.name }, sides: [saved] }, sounding, []), /transmitter\.gainsDb/);
});

test.each([
  ['with its position', { txPositionsM: Float64Array.of(1, 2, 3) }, [1]],
  ['with only its slant', { txSlantDeg: Float64Array.of(90) }, []],
])('one transmitting port %s keeps the shape of Y through convert and in the channel', async (_, stated, axis) => {
  const shape = [scene.positionsM.length / 3, ...axis, scene.frequenciesHz.length];
  const native = file('y.npz', await encodeSounding('npz', { ...scene, ...stated }));
  const converted = file('c.npz', await encodeSounding('npz', await readMatrix([native])));
  const extras = { sounding: (await readSounding([converted])).sounding, channel: true };
  const output = await encoded('npz', await readResult(fixture('result-format-1.json')), extras);
  const [{ Y }, { Y: copy }, { channel }] = await Promise.all([native, converted, output].map(variablesOf));
  expect([Y.shape, copy.shape, channel.shape]).toEqual([shape, shape, shape]);
});

test('a terminal gets a sentence in place of matrices of which nothing is known', () => {
  const polarisation = range(2).map(() => [null, null]);
  const table = pathTable({ ...result, paths: [{ ...wall, polarisation, xprDb: null }] });
  expect(table).toMatch(/no entry of a matrix is known/);
  expect(table).not.toMatch(/theta-theta/);
});
