import { expect, test } from 'vitest';
import { parseSettings, settingsToFlags } from '../../src/flags.ts';
import { inspectFiles } from '../../src/io/inspect.ts';
import { complex, expectClose, f, native, npz, range, read, real, refusal } from './support.js';

const azimuths = range(8).map((i) => 45 * i);
const pattern = npz({ pattern: complex([8], () => [1, 0]), azimuthDeg: real(azimuths), f: 29e9 }, 'pattern.npz');

test('--monostatic is a switch, which a result repeats', () => {
  const given = (text) => parseSettings((name) => (name === 'monostatic' ? text : undefined));
  expect(settingsToFlags(given('true'))).toEqual(['--monostatic']);
  expect(settingsToFlags(given('false'))).toEqual([]);
});

test('a monostatic array resolves half the angle, and needs half the spacing', async () => {
  const [{ resolution: one }, { resolution: both }] = await Promise.all(
    [false, true].map((monostatic) => inspectFiles([native], { monostatic })),
  );
  expect(both.angleDeg).toBeCloseTo(one.angleDeg / 2, 9);
  expect(both.fraunhoferM).toBeCloseTo(2 * one.fraunhoferM, 9);
  expect(both.spacingWavelengths).toBe(one.spacingWavelengths);
  expect([one.mostSpacingWavelengths, both.mostSpacingWavelengths]).toEqual([0.5, 0.25]);
});

test("--pattern-origin says what a table's phases are referred to", async () => {
  const options = { pattern: 'pattern.npz', facing: 0 };
  const { antenna, input } = await read([native, pattern], { ...options, patternOrigin: 'Array' });
  expect(antenna.origin).toBe('array');
  expect(input.flags.join(' ')).toContain('--pattern-origin array');
  expect((await read([native, pattern], { ...options, patternOrigin: 'port' })).antenna.origin).toBeUndefined();
  await refusal(read(native, { pattern: 'dipole', patternOrigin: 'array' }), /built-in shape has none/);
});

test('a receiver that is one antenna needs no position beside a transmitting array', async () => {
  const Y = complex([1, 4, f.length], (_, n, k) => [n, k]);
  const { sounding } = await read(npz({ H: Y, f: real(f) }), { txArray: 'ula:4,5mm,y' });
  expectClose(sounding.positionsM, [0, 0, 0]);
  expectClose(sounding.samples, Y.values);
  expect(sounding.txPositionsM).toHaveLength(12);
});
