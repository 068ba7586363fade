import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { parseSettings, SETTING_FLAGS, settingsToFlags } from '../../src/flags.ts';

const parse = (flags) =>
  parseSettings((name) =>
    flags.includes(`--${name}`) ? flags[flags.indexOf(`--${name}`) + 1].replace(/^--.*/, 'true') : undefined,
  );

test('every setting survives the way through its flag', () => {
  const settings = {
    ...{ method: 'paper', model: 'plane', maxPaths: 7, order: 'aic', gamma: 0.1 + 0.2, falseAlarmRate: 1e-9 },
    ...{ noisePower: 1.6e-11, iterations: 3, waveSpeed: 343, amplitudeLaw: 'flat' },
    ...{ dopplerHz: [-50, 200], monostatic: true, search: 'deep', selfCalibration: 'off' },
    ...{ azimuthDeg: [-60, -1e-7], elevationDeg: [0, 0], distanceM: [0.5, Infinity], delayNs: [-5, 1e21] },
    unsynced: 8,
    ...{ txAzimuthDeg: [90, 270], txElevationDeg: [-10, 0], txDistanceM: [1, Infinity] },
  };
  expect(Object.keys(settings).sort()).toEqual(Object.keys(SETTING_FLAGS).sort());
  expect(parse(settingsToFlags(settings))).toEqual(settings);
  expect(settingsToFlags({ distanceM: [2, null] })).toEqual(['--distance', '2:inf']);
});

test("takes MATLAB's Inf and any letter case", () => {
  expect(parse(['--distance', '1:Inf', '--method', 'SAGE'])).toEqual({ distanceM: [1, Infinity], method: 'sage' });
});

test.each([
  ['--gamma', ''],
  ['--gamma', '0x10'],
  ['--gamma', '2,5'],
  ['--noise-power', '1e999'],
  ['--paths', '2.5'],
  ['--paths', '0'],
  ['--azimuth', '30'],
  ['--azimuth', '0:1:90'],
  ['--azimuth', ':60'],
  ['--delay', '0:inf'],
  ['--delay', '0GHz:5GHz'],
  ['--method', 'music'],
])('refuses %s "%s" by name', (flag, text) => {
  expect(() => parse([flag, text])).toThrow(InputError);
  expect(() => parse([flag, text])).toThrow(flag);
});
