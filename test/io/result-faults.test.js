// A sounder's faults and the paths' visibility in result files, and reading the faults back.
import { describe, expect, test } from 'vitest';
import { openSource } from '../../src/io/formats/open.ts';
import { readMatrix, readSounding } from '../../src/io/read.ts';
import { resultKindOf } from '../../src/io/results/reopen.ts';
import { encodeResult, encodeSounding, readResult } from '../../src/io/results/write.ts';
import { realValues } from '../../src/io/tensor.ts';
import { energy } from '../../src/math/complex.ts';
import { pathTable } from '../../src/node/terminal/table.ts';
import { faults, findings, K, M, result, sounding, visibility } from '../support/imperfect.js';
import { file, fixture, refusal } from './support.js';

const encoded = async (format, estimate = result, extras = {}) =>
  file(`r.${format}`, await encodeResult(format, estimate, { sounding, ...extras }));
const variablesOf = async (output) =>
  Object.fromEntries((await openSource(output)).variables.map((each) => [each.name, each]));
const json = (value) => file('r.json', JSON.stringify(value));

describe('a result with faults and visibility', () => {
  test.each(['json', 'mat', 'npz'])('opens whole from %s', async (format) => {
    expect(await readResult(await encoded(format))).toEqual(JSON.parse(JSON.stringify(result)));
  });

  test.each(['mat', 'npz'])('has them as arrays in %s, and a residual of noise alone', async (format) => {
    const output = await encoded(format, result, { residual: true });
    const variables = await variablesOf(output);
    const rows = (name) => [...realValues({ ...variables[name].read(), order: 'last' })];
    expect([variables.visibility.shape, variables.faultOffsetsM.shape]).toEqual([
      [2, M],
      [M, 3],
    ]);
    expect(rows('visibility')).toEqual([...Array(M).fill(1), ...visibility]);
    expect([rows('visibleShare'), rows('normalCosine')]).toEqual([
      [1, 0.25],
      [-0.34, Number.NaN],
    ]);
    expect([rows('faultOffsetsM'), rows('faultDelayNs')]).toEqual([faults.offsetsM, faults.delayNs]);
    expect(rows('faultPatternGainDb').slice(4)).toEqual([faults.pattern.gainDb[2].cos, faults.pattern.gainDb[2].sin]);
    expect([variables.faultResponse.type, rows('faultResponse')]).toEqual(['complex', faults.response.re]);
    const { samples } = await readMatrix([output], { data: 'residual' });
    expect(Math.abs(energy(samples) / (M * K) / 1e-3 - 1)).toBeLessThan(4 / Math.sqrt(M * K));
  });

  test('gives the visible share in CSV', async () => {
    const lines = new TextDecoder()
      .decode((await encoded('csv')).bytes)
      .trim()
      .split('\n');
    expect(lines.map((line) => line.split(',')[17])).toEqual(['visibleShare', '1', '0.25']);
  });

  test("gives Sionna a path's visibility as its size at each element", async () => {
    const a = (await variablesOf(await encoded('sionna.npz'))).a.read();
    const [re, im] = [a.re, a.im].map((part) => realValues({ ...a, re: part }));
    for (const [m, seen] of visibility.entries()) {
      expect(Math.hypot(re[2 * m + 1], im[2 * m + 1])).toBeCloseTo(seen * 10 ** (-6 / 20), 6);
    }
  });

  test('marks the partly visible path in a terminal, and lists the findings after the table', () => {
    const lines = pathTable(result).trimEnd().split('\n');
    expect(lines.slice(2, 4).map((line) => line.endsWith('*'))).toEqual([false, true]);
    expect(lines).toContain('* Path 2 is partly visible: 8 of 32 elements see it within 6 dB');
    expect(lines.slice(-2)).toEqual(findings.map((finding) => `- ${finding}`));
  });

  test('is known for a result by its first path, however long the others are', async () => {
    const { bytes } = await encoded('json');
    expect(resultKindOf(bytes.subarray(0, Buffer.from(bytes).indexOf('powerExtraction')))).toBe('estimate');
  });

  test("is refused where those lists are not the array's", async () => {
    await refusal(
      readResult(json({ ...result, paths: [{ ...result.paths[1], visibility: [1] }] })),
      /paths\.visibility/,
    );
    const settings = { ...result.settings, fittedFaults: { gainDb: [1] } };
    await refusal(encoded('npz', { ...result, settings }, { channel: true }), /gainDb must be 32/);
  });
});

describe('the option faults', async () => {
  const run = file('run.npz', await encodeSounding('npz', sounding));
  const read = (saved, options) => readSounding([run, saved], { faults: saved.name, ...options });
  const withSettings = (more) => json({ ...result, settings: { ...result.settings, ...more } });

  test.each(['json', 'mat', 'npz'])('takes them from a result in %s, and leaves the samples', async (format) => {
    const loaded = await read(await encoded(format));
    expect([loaded.faults, loaded.input.flags]).toEqual([faults, ['--faults', `r.${format}`]]);
    expect(loaded.sounding.samples).toEqual(sounding.samples);
  });

  test('takes the fitted before the known, and a file of faults alone', async () => {
    const known = { scale: 1.01 };
    expect((await read(withSettings({ faults: known }))).faults).toEqual(faults);
    expect((await read(withSettings({ faults: known, fittedFaults: undefined }))).faults).toEqual(known);
    expect((await read(json(known))).faults).toEqual(known);
  });

  test('warns where the two soundings were read in different ways', async () => {
    const saved = json({ ...result, input: { name: 'a.npz', flags: ['--calibration', 'thru.s2p', '--drop', '3'] } });
    expect((await read(saved)).notes.join()).toMatch(/warning: .* in --calibration and --drop,/);
    expect((await read(json({ ...result, input: { name: 'a.npz', flags: [] } }))).notes.join()).not.toMatch(/faults/);
  });

  test.each([
    ['a result with none', () => read(fixture('result-format-1.json')), /holds no faults/],
    ['a misspelt fault', () => read(json({ gainsDb: [1] })), /"gainsDb" is unknown/],
    ['a fault of the wrong form', () => read(json({ scale: '1.01' })), /"scale"/],
    ['a list', () => read(json([1, 2])), /does not describe a sounder's faults\./],
    ['a comparison', () => read(json({ kind: 'comparison' })), /is a comparison/],
    ['a missing file', () => readSounding([run], { faults: 'gone.json' }), /gone.json" is not a file/],
    ['another array', () => read(json(faults), { drop: 1 }), /does not suit .* 31 elements/],
    ['another band', () => read(json(faults), { band: '28GHz:29GHz' }), /does not suit .* frequencies/],
  ])('refuses %s', (_, reading, message) => refusal(reading(), message));
});
