import { describe, expect, test } from 'vitest';
import { readSounding } from '../../src/io/read.ts';
import { direction } from '../../src/math/angles.ts';
import { facings, patternField } from '../../src/model/antenna/antenna.ts';
import { complex, expectClose, file, lines, M, mat, native, phasor, polar, range, real, refusal } from './support.js';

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
    [0, 0, 0],
    [32.5, 0, -3],
    [0, -32.5, -3],
    [-65, 65, -24],
    [180, 0, -30],
    [90, 65, -30],
  ])('the element of TR 38.901 towards azimuth %d, elevation %d has %d dB', async (azimuthDeg, elevationDeg, dB) => {
    const { pattern } = await antennaOf({ pattern: 'tr38901', facing: 0 });
    const { re, im } = patternField(pattern, direction({ azimuthDeg, elevationDeg }), 28e9);
    expectClose([re, im], [10 ** (dB / 20), 0]);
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
