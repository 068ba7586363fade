// Result files: what they hold, and that they open again.
import { describe, expect, test } from 'vitest';
import { openSource } from '../../src/io/formats/open.ts';
import { readMatrix, readSounding } from '../../src/io/read.ts';
import { csvCell } from '../../src/io/results/text.ts';
import { encodeResult, readResult } from '../../src/io/results/write.ts';
import { realValues } from '../../src/io/tensor.ts';
import { energy } from '../../src/math/complex.ts';
import { expectClose, file, fixture, refusal, scene } from './support.js';

const saved = fixture('result-format-1.json');
const result = await readResult(saved);
const encoded = async (format, estimate = result, extras = {}) =>
  file(`r.${format}`, await encodeResult(format, estimate, { sounding: scene, ...extras }));
const textOf = ({ bytes }) => new TextDecoder().decode(bytes);
const arraysOf = async (output) =>
  Object.fromEntries((await openSource(output)).variables.map((each) => [each.name, each.read?.()]));

describe('opening a result again', () => {
  test('the sample of format 1', () => {
    expect(result).toEqual(JSON.parse(textOf(saved)));
    expect(result.paths.map(({ azimuthDeg }) => Math.round(azimuthDeg))).toEqual([40, -110]);
  });

  test.each(['json', 'mat', 'npz'])('%s keeps every field, later ones and endless numbers too', async (format) => {
    const odd = {
      ...result,
      paths: [{ ...result.paths[0], snrDb: Number.POSITIVE_INFINITY, dopplerHz: 3 }],
      orders: [{ paths: 0, logLikelihood: Number.NEGATIVE_INFINITY, aic: Number.NaN }],
      warnings: ['größe 📡'],
      later: { field: [1] },
    };
    expect(await readResult(await encoded(format, odd))).toEqual(odd);
    expect((await readResult(await encoded(format, { ...result, paths: [], warnings: [] }))).paths).toEqual([]);
  });

  test('an endless distance and deviation are null', async () => {
    const std = { ...result.paths[0].std, delayNs: Number.POSITIVE_INFINITY };
    const settings = { ...result.settings, distanceM: [1, Number.POSITIVE_INFINITY] };
    const json = JSON.parse(
      textOf(await encoded('json', { ...result, settings, paths: [{ ...result.paths[0], std }] })),
    );
    expect([json.settings.distanceM, json.paths[0].std.delayNs]).toEqual([[1, null], null]);
  });

  test('what is no result is refused', async () => {
    await refusal(readResult(file('r.json', JSON.stringify({ ...result, format: 2 }))), /format 2/);
    await refusal(readResult(file('r.json', textOf(saved).replace('"delayNs"', '"delay"'))), /paths\.0\.delayNs/);
    await refusal(readResult(await encoded('csv')), /paths alone/);
    await refusal(readResult(fixture('native.npz')), /estimate it first/);
    await refusal(readSounding([await encoded('npz')]), /is a result/);
  });
});

test('CSV holds each number at full precision, and text stays text', async () => {
  const [head, first, second] = textOf(await encoded('csv'))
    .split('\n')
    .map((line) => line.split(','));
  expect(first[head.indexOf('distanceM')]).toBe('Inf');
  expect(Number(second[head.indexOf('gainIm')])).toBe(result.paths[1].gain.im);
  expect([csvCell('=1+1'), csvCell('a,"b"'), csvCell(-1)]).toEqual(["'=1+1", '"a,""b"""', '-1']);
});

test.each(['mat', 'npz'])('in %s the channel and the residual add up to the sounding', async (format) => {
  const output = await encoded(format, result, { channel: true, residual: true });
  const [channel, residual] = await Promise.all(['channel', 'residual'].map((data) => readMatrix([output], { data })));
  expectClose(
    channel.samples.map((value, i) => value + residual.samples[i]),
    scene.samples,
  );
  expect(1 - energy(residual.samples) / energy(scene.samples)).toBeCloseTo(result.powerExtraction, 5);
  expect([...realValues((await arraysOf(output)).distanceM)]).toEqual([
    Number.POSITIVE_INFINITY,
    result.paths[1].distanceM,
  ]);
});
