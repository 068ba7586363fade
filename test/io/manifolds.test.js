import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { encodePattern, isPatternFile } from '../../src/io/antenna/pattern-file.ts';
import { readMatrix } from '../../src/io/read.ts';
import { readInputFile } from '../../src/node/flags/input.ts';
import { scratchFolder } from '../support/cli.js';
import { dipole, errorOf, ffd, sphere, steps } from './far-fields.js';
import {
  complex,
  expectClose,
  file,
  M,
  mat,
  mat5,
  native,
  npz,
  phasor,
  position,
  range,
  read,
  real,
  refusal,
  warnings,
} from './support.js';

const [HERTZ, EL, AZ] = [[28e9, 29e9, 30e9], steps(-60, 60, 30), steps(-180, 175, 5)];
const AXES = { f: real(HERTZ), elevationDeg: real(EL), azimuthDeg: real(AZ) };
const SHAPE = [M, HERTZ.length, EL.length, AZ.length];
const RAD = Math.PI / 180;

const field = (m, k, j, i) => phasor(m / 40, 2 + m / 16 + k / 8 + j / 4 + Math.cos(AZ[i] * RAD + m));
/** The same, with its phase referred to the origin of the positions. */
const fromOrigin = (m, k, j, i) => {
  const [x, y] = position(m);
  const leadM = Math.cos(EL[j] * RAD) * (x * Math.cos(AZ[i] * RAD) + y * Math.sin(AZ[i] * RAD));
  return phasor(m / 40 + (leadM * HERTZ[k]) / 299792458, Math.hypot(...field(m, k, j, i)));
};
const whole = complex(SHAPE, field);
const antennaOf = async (saved, options) => (await read([native, saved], { pattern: saved.name, ...options })).antenna;

describe('a scalar pattern for each port', () => {
  const reversed = complex(SHAPE.toReversed(), (...at) => field(...at.toReversed()));

  test.each([
    npz({ pattern: whole, ...AXES }, 'p.npz'),
    mat({ pattern: whole, ...AXES }, 'p.mat'),
    mat({ pattern: reversed, ...AXES }, 'reversed.mat'),
  ])('is read from $name, and needs no facing', async (saved) => {
    const { pattern, facingDeg } = await antennaOf(saved);
    expect([pattern.kind, pattern.ports, facingDeg]).toEqual(['table', M, 0]);
    expect(Array.isArray(pattern.values)).toBe(true);
    expectClose(pattern.values, whole.values);
    expect((await antennaOf(file('again.npz', encodePattern('npz', pattern)))).pattern).toEqual(pattern);
    expect([await isPatternFile(saved), await isPatternFile(native)]).toEqual([true, false]);
  });

  test('stays with its port under --drop', async () => {
    const { pattern } = await antennaOf(npz({ pattern: whole, ...AXES }, 'p.npz'), { drop: 1 });
    expectClose(pattern.values, whole.values.subarray(whole.values.length / M));
  });

  test('may be a cut, but an axis that could be frequencies is not taken for ports', async () => {
    const cuts = (ports) =>
      npz({ pattern: complex([ports, AZ.length], (m, i) => field(m, 0, 0, i)), azimuthDeg: real(AZ) }, 'p.npz');
    expect((await antennaOf(cuts(M))).pattern.ports).toBe(M);
    await refusal(antennaOf(cuts(4), { facing: 0 }), /ports x frequencies x elevations x azimuths/);
    await refusal(antennaOf(cuts(M), { patternOrigin: 'array' }), /must state its frequencies/);
  });
});

test("a zip of solvers' files gives the ports in the order of their numbers", async () => {
  const own = range(M).map((m) => dipole([Math.cos(m), Math.sin(m), 0]));
  const members = own.map((each, m) => [`port${m + 1}.ffd`, new TextEncoder().encode(ffd(each, sphere(45)))]);
  const saved = file('ports.zip', zipSync(Object.fromEntries(members.sort())));
  const { antenna, notes } = await read([native, saved], { pattern: saved.name });
  expect(errorOf(antenna.pattern, ...own)).toBeLessThan(1e-7);
  expect(notes.filter((note) => note.includes('scaled'))).toHaveLength(1);
});

test.each([
  [field, 'port', undefined],
  [fromOrigin, 'array', undefined],
  [fromOrigin, 'port', /Give --pattern-origin array/],
  [field, 'array', /Leave out --pattern-origin array/],
])('the phases tell what they are referred to, case %#', async (at, patternOrigin, message) => {
  const saved = npz({ pattern: complex(SHAPE, at), ...AXES }, 'p.npz');
  const found = await warnings([native, saved], { pattern: saved.name, patternOrigin });
  expect(found).toEqual(message ? [expect.stringMatching(message)] : []);
});

test("positions in a room's coordinates do not suit a table that is referred to the array's centre", async () => {
  const saved = npz({ pattern: complex(SHAPE, fromOrigin), ...AXES }, 'p.npz');
  const moved = npz(
    {
      positions: real(
        range(M).flatMap((m) => position(m).map((x) => x + 1)),
        [M, 3],
      ),
    },
    'at.npz',
  );
  const options = { pattern: 'p.npz', patternOrigin: 'array', array: 'at.npz', positionUnit: 'm' };
  expect(await warnings([native, saved, moved], options)).toEqual([
    expect.stringMatching(/positions from that centre/),
  ]);
});

test('a large table is held in single precision, and one with a stamp is parsed once', async () => {
  const [azimuths, elevations, hertz] = [steps(0, 358, 2), steps(-90, 90, 5), steps(20e9, 39.5e9, 0.5e9)];
  const shape = [M, hertz.length, elevations.length, azimuths.length];
  const values = new Float32Array(2 * shape.reduce((a, b) => a * b)).fill(1);
  values[values.length - 2] = 1.25;
  const axes = { f: real(hertz), elevationDeg: real(elevations), azimuthDeg: real(azimuths) };
  const saved = { ...npz({ pattern: { shape, values, complex: true }, ...axes }, 'p.npz'), stamp: 'a' };
  const { pattern } = await antennaOf(saved);
  expect(pattern.values).toBeInstanceOf(Float32Array);
  expect(Buffer.compare(Buffer.from(pattern.values.buffer), Buffer.from(values.buffer))).toBe(0);
  expect((await antennaOf(saved)).pattern === pattern).toBe(true);
  const changed = { ...npz({ pattern: whole, ...AXES }, 'p.npz'), stamp: 'b' };
  expect((await antennaOf(changed)).pattern.azimuthDeg).toEqual(AZ);
});

test("Node's own decompressor reads a large variable, and a damaged one is still named so", async () => {
  const { array, doubles, words } = mat5(true);
  const values = range(20_000).map(Math.sqrt);
  const packed = deflateSync(array('x', 6, [100, 200], doubles(values)));
  const fromDisk = (stream) => {
    const path = join(scratchFolder(), 'x.mat');
    writeFileSync(path, mat5(true).file(words(15, stream.length), stream).bytes);
    return readMatrix([readInputFile(path)], { freqAxis: 1 });
  };
  expectClose(
    (await fromDisk(packed)).samples,
    values.flatMap((x) => [x, 0]),
  );
  await refusal(fromDisk(packed.subarray(0, 20_000)), /damaged/);
});
