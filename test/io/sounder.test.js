import { describe, expect, test } from 'vitest';
import { readSounding } from '../../src/io/read.ts';
import { facings } from '../../src/model/antenna/antenna.ts';
import {
  ARRAY,
  cell,
  complex,
  expectClose,
  expectScene,
  f,
  file,
  fixture,
  K,
  lines,
  M,
  mat,
  npz,
  phasor,
  polar,
  range,
  real,
  refusal,
  s2p,
  sample,
  times,
} from './support.js';

const native = fixture('native.npz');
const through = (response, more = {}) =>
  mat({ H: complex([M, K], (m, k) => times(sample(m, k), response(m, k))), f: real(f), ...more });

describe('calibration', () => {
  const cable = (hertz) => phasor(-hertz * 1.7e-9, 0.5 + (hertz - 28e9) / 1e10);
  const gain = (m) => phasor(m / 7, 1 + m / 10);
  const measured = through((_, k) => cable(f[k]));
  const thru = (frequencies, loss = 1) =>
    file(
      'thru.s2p',
      s2p((k) => cable(frequencies[k]).map((part) => part * loss), frequencies),
    );
  const options = { calibration: 'thru.s2p', ...ARRAY };

  test('by a back-to-back sweep, with an attenuator', async () => {
    expectScene(await readSounding([measured, thru(f, 0.1)], { attenuator: 20, ...options }));
  });

  test('by a sweep on other points, if they are close enough and cover the band', async () => {
    const grid = (count) => range(count).map((k) => 27.9e9 + (2.2e9 * k) / (count - 1));
    expectScene(await readSounding([measured, thru(grid(40))], options));
    await refusal(readSounding([measured, thru(grid(12))], options), /turns too fast/);
    await refusal(readSounding([measured, thru(f.slice(0, 11))], options), /covers 28 GHz to 29 GHz/);
    expectScene(await readSounding([measured, thru(f.slice(0, 11))], { band: '28:29GHz', ...options }), {
      points: range(11),
    });
  });

  test('by a variable with a sweep for each element', async () => {
    const response = (m, k) => times(gain(m), cable(f[k]));
    const input = through(response, { b2b: complex([K, M], (k, m) => response(m, k)) });
    expectScene(await readSounding([input], { calibration: 'b2b', drop: 1, ...ARRAY }), {
      elements: range(M).slice(1),
    });
  });

  test('by a cable delay, after the phase sign is put right', async () => {
    const H = complex([M, K], (m, k) =>
      times(sample(m, k), phasor(-f[k] * 2.25e-9)).map((part, i) => (i ? -part : part)),
    );
    expectScene(await readSounding([mat({ H, f: real(f) })], { conjugate: true, cableDelay: '2.25', ...ARRAY }));
  });

  test.each([
    file(
      'g.csv',
      `element,gain_dB,phase_deg\n${lines(
        range(M)
          .toReversed()
          .map((m) => [m + 1, ...polar(gain(m))]),
      )}`,
    ),
    file('g.txt', lines(range(M).map((m) => cell(gain(m))))),
    npz({ g: complex([M], gain) }, 'g.npz'),
  ])('by the element gains of $name, numbered before any is dropped', async (gains) => {
    const loaded = await readSounding([through(gain), gains], { elementGains: gains.name, drop: '1', ...ARRAY });
    expectScene(loaded, { elements: range(M).slice(1) });
  });

  test('refuses what cannot be divided by', async () => {
    await refusal(readSounding([measured, thru(f, 0)], options), /zero.*28 GHz/);
    await refusal(
      readSounding([native, file('g.csv', '1+1i\n2+2i')], { elementGains: 'g.csv' }),
      /2 gains.*16 elements/,
    );
    await refusal(readSounding([native, file('g.csv', '0.5,3\n'.repeat(M))], { elementGains: 'g.csv' }), /--pairs/);
  });
});

describe('antennas', () => {
  const antennaOf = async (options, ...files) => (await readSounding([native, ...files], options)).antenna;

  test('built-in shapes', async () => {
    expect(await antennaOf({ pattern: 'dipole' })).toEqual({ pattern: { kind: 'dipole' }, facingDeg: 0 });
    expect(await antennaOf({ pattern: 'cosine:2', facing: 'outward' })).toEqual({
      pattern: { kind: 'cosine', exponent: 2 },
      facingDeg: 'outward',
    });
    expect(await antennaOf({ pattern: 'Horn:60,-25', facing: '-90', tilt: '5' })).toEqual({
      pattern: { kind: 'horn', beamwidthDeg: 60, floorDb: -25 },
      facingDeg: -90,
      tiltDeg: 5,
    });
  });

  test.each([
    ['outward', 0],
    ['inward', 0.5],
    ['outward+90', 0.25],
  ])("facing %s goes by the turntable's axis when elements are dropped", async (facing, turn) => {
    const { antenna, sounding } = await readSounding([native], { pattern: 'cosine', facing, drop: '7:16' });
    const headings = [...facings(antenna, sounding.positionsM)].flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
    expectClose(
      headings,
      range(6).flatMap((m) => phasor(m / M + turn)),
    );
  });

  test('a facing for each element', async () => {
    const list = file('facing.csv', lines(range(M).map((m) => 10 * m)));
    expect((await antennaOf({ pattern: 'cosine', facing: 'facing.csv', drop: '2:15' }, list)).facingDeg).toEqual([
      0, 150,
    ]);
  });

  const [azimuths, elevations, frequencies] = [
    [-180, -90, 0, 90],
    [-30, 0, 30],
    [28e9, 30e9],
  ];
  const field = (i, j, k) => phasor(i / 5 + k / 9, 1 + j + k / 4);
  const rows = (row) =>
    lines(
      range(4)
        .toReversed()
        .flatMap((k) =>
          range(3).flatMap((j) => range(2).map((i) => row(azimuths[k], elevations[j], frequencies[i], field(i, j, k)))),
        ),
    );
  const table = `azimuth,elevation,freq_GHz,re,im\n${rows((az, el, hertz, value) => [az, el, hertz / 1e9, ...value])}`;

  test.each([
    file('cartesian.csv', table),
    file(
      'zenith.csv',
      `Theta [deg],Phi [deg],Freq [Hz],Gain (dBi),Phase (deg)\n${rows((az, el, hertz, value) => [90 - el, az, hertz, ...polar(value)])}`,
    ),
    mat(
      {
        pattern: complex([3, 4, 2], (j, k, i) => field(i, j, k)),
        az: real(azimuths),
        el: real(elevations),
        f: real(frequencies),
      },
      'p.mat',
    ),
  ])('a table from $name', async (saved) => {
    const { pattern } = await antennaOf({ pattern: saved.name, facing: 0 }, saved);
    expect(pattern).toMatchObject({
      kind: 'table',
      azimuthDeg: azimuths,
      elevationDeg: elevations,
      frequenciesHz: frequencies,
    });
    expectClose(pattern.values, complex([2, 3, 4], field).values);
  });

  test.each([
    [table.replace(/\n0,30,28,.*/, ''), /no value at azimuth 0, elevation 30, 28 GHz/],
    ['phi,theta,re,im\n0,10,1,0\n0,20,1,0', /Name it elevation or zenith/],
    ['azimuth,re,im\n0.5,1,0\n3.1,1,0', /degrees or in radians/],
    ['0,1,0\n90,1,0', /needs headings/],
  ])('a doubtful table is refused, case %#', (text, message) =>
    refusal(antennaOf({ pattern: 'p.csv', facing: 0 }, file('p.csv', text)), message),
  );
});
