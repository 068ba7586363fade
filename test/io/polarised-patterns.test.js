import { describe, expect, test } from 'vitest';
import { antennaOf } from '../../src/io/antenna/antenna.ts';
import { recordedOptions } from '../../src/io/results/reopen.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { openInput } from '../../src/io/select/input.ts';
import { dipole, errorOf, ffd, patch, patternArrays, sphere, steps, tiltedDipole } from './far-fields.js';
import { f, POINTS, places, tensor } from './ports-support.js';
import {
  expectClose,
  file,
  lines,
  mat,
  native,
  npz,
  range,
  read,
  real,
  refusal,
  scene,
  warnings,
  without,
} from './support.js';

const optionsFor = (saved, options) => [[native, saved], { pattern: saved.name, facing: 0, ...options }];
const patternOf = async (saved, options) => (await read(...optionsFor(saved, options))).antenna.pattern;
const warningsOf = (saved, options) => warnings(...optionsFor(saved, options));

const [X, Y, Z] = range(3).map((axis) => range(3).map((i) => Number(i === axis)));
const minus = (vector) => vector.map((x) => -x);
const ports = [tiltedDipole, dipole(Y)];
const own = range(16).map((m) => dipole([Math.cos(m), Math.sin(m), 0]));

describe('Etheta and Ephi', () => {
  const arrays = patternArrays(ports, 45);
  const saved = npz(arrays, 'p.npz');

  test.each([saved, mat(arrays, 'p.mat')])('are read from $name', async (each) => {
    const pattern = await patternOf(each);
    expect(pattern.frequenciesHz).toEqual([28e9, 30e9]);
    expect(errorOf(pattern, ...ports)).toBeLessThan(1e-12);
  });

  test('may be one matrix each, of elevations by azimuths', async () => {
    const { Etheta, Ephi, ...axes } = patternArrays([tiltedDipole], 45, [28e9]);
    const flat = { Etheta: { ...Etheta, shape: [5, 9] }, Ephi: { ...Ephi, shape: [5, 9] }, ...axes };
    const pattern = await patternOf(mat(flat, 'p.mat'));
    expect(pattern.frequenciesHz).toEqual([28e9]);
    expect(errorOf(pattern, tiltedDipole)).toBeLessThan(1e-12);
  });

  test.each([
    ['several frequencies without f', [1, 2, 5, 9]],
    ['three axes without f', [2, 5, 9]],
  ])('are refused with %s', (_, shape) => {
    const { Etheta, Ephi, azimuthDeg, elevationDeg } = patternArrays([tiltedDipole], 45);
    const odd = { Etheta: { ...Etheta, shape }, Ephi: { ...Ephi, shape }, azimuthDeg, elevationDeg };
    return refusal(patternOf(npz(odd, 'p.npz')), /ports x frequencies x elevations x azimuths/);
  });

  test('yield to a scalar pattern, and to a name', async () => {
    const both = npz({ ...arrays, pattern: real(Array(45).fill(1), [5, 9]) }, 'p.npz');
    expect((await patternOf(both)).kind).toBe('table');
    expectClose((await patternOf(saved, { pattern: 'p.npz:Ephi[1]' })).values, arrays.Ephi.values.subarray(180));
  });

  test.each([
    ['3,4', [0, 1]],
    ['1,3,5,7,9,11,13,15', [1]],
    ['2:2:end', [0]],
    ['1:2:15', [1]],
  ])('stay with their ports under --drop %s', async (drop, order) => {
    expect(errorOf(await patternOf(saved, { drop }), ...order.map((port) => ports[port]))).toBeLessThan(1e-12);
  });

  test.each([
    ['the first and the last', ports, [0, 15], ports.toReversed()],
    ['one that has its own', own, [2], own.toSpliced(2, 1)],
  ])('are put in the order of the ports that remain without %s', async (_, antennas, dropped, expected) => {
    const input = await openInput(...optionsFor(npz(patternArrays(antennas, 90), 'p.npz')));
    const { pattern } = await antennaOf(input, scene.positionsM, without(16, ...dropped), undefined, []);
    expect(errorOf(pattern, ...expected)).toBeLessThan(1e-12);
  });

  test('get a warning if their ports are slanted once more', async () => {
    expect(await warningsOf(saved, { slant: 'V,H' })).toContainEqual(expect.stringMatching(/--slant V,H turns each/));
    const turned = (notes) => notes.filter((note) => note.includes('turns each'));
    const slanted = file(
      'y.npz',
      await encodeSounding('npz', { ...scene, slantDeg: Float64Array.from(range(16), (m) => 90 * (m % 2)) }),
    );
    const options = { pattern: saved.name, facing: 0 };
    expect(turned(await warnings([slanted, saved], options))).toEqual([
      expect.stringMatching(/slantDeg turns each.*--slant 0,0/),
    ]);
    expect(turned(await warnings([slanted, saved], { ...options, slant: '0,0' }))).toEqual([]);
  });

  test("need not be at hand to read a result's sounding again", async () => {
    const paired = npz({ Y: tensor({ m: 4, p: 2, k: POINTS }), f: real(f), positions: places(4) }, 'y.npz');
    const { antenna, input, sounding } = await read([paired, saved], {
      pattern: saved.name,
      facing: 0,
      polarisationAxis: 2,
    });
    const again = await read([paired], recordedOptions({ input, settings: { antenna } }));
    expect(again.sounding).toEqual(sounding);
    expect(again.notes.filter((note) => note.startsWith('warning:'))).toEqual([]);
  });

  test('are refused where the ports would take the wrong ones', async () => {
    await refusal(patternOf(saved, { drop: '3,8' }), /Drop their partners too: 4 and 7/);
    const three = npz(patternArrays([...ports, dipole(Z)], 90), 'p.npz');
    await refusal(patternOf(three, { drop: '16' }), /3 ports, so the array needs a multiple of that, not 16/);
  });
});

describe('--boresight', () => {
  /** One slanted antenna, built on the axes that are its boresight, its left and its up. */
  const built = (ahead, left, up) =>
    patch(
      up.map((x, i) => 0.8 * x + 0.6 * left[i]),
      ahead,
      left,
    );
  const saved = (antenna, grid = sphere(5)) => file('p.ffd', ffd(antenna, { ...grid, hertz: undefined }));
  const alongZ = saved(built(Z, minus(Y), X));

  test.each([
    ['+z,+x', Z, minus(Y), X],
    ['z', Z, minus(Y), X],
    ['+Z, +Y', Z, X, Y],
    ['-z,-y', minus(Z), X, minus(Y)],
    ['+y', Y, minus(X), Z],
    ['-x,+y', minus(X), Z, Y],
    ['+x,-z', X, minus(Y), minus(Z)],
  ])('%s gives the antenna that was built along +x', async (boresight, ...axes) => {
    const { antenna, notes } = await read(...optionsFor(saved(built(...axes)), { boresight }));
    // Linear reading between points 5 degrees apart errs by about an eighth of the step squared, times the curvature.
    expect(errorOf(antenna.pattern, built(X, Y, Z))).toBeLessThan(0.005);
    expect(notes.filter((note) => note.startsWith('warning:'))).toEqual([]);
  });

  test('keeps the whole field near a pole that has few azimuths', async () => {
    const coarse = saved(dipole(X), { thetas: steps(0, 180, 5), phis: steps(0, 270, 90) });
    const pattern = await patternOf(coarse, { boresight: '+z' });
    const at = 2 * (pattern.elevationDeg.indexOf(5) * pattern.azimuthDeg.length + pattern.azimuthDeg.indexOf(5));
    expectClose([pattern.theta[at], pattern.phi[at]], [dipole(Z)(85, 5)[0], 0], 0.005);
  });

  test('turns a scalar table, and shifts a cut', async () => {
    const { thetas, phis } = sphere(5);
    const rows = thetas.flatMap((theta) => phis.map((phi) => [theta, phi, 2 + Math.cos((theta * Math.PI) / 180)]));
    const table = await patternOf(file('p.csv', lines(['theta,phi,field_mag', ...rows])), { boresight: '+z' });
    const cos = (deg) => Math.cos((deg * Math.PI) / 180);
    const truth = table.elevationDeg.flatMap((el) => table.azimuthDeg.flatMap((az) => [2 + cos(el) * cos(az), 0]));
    expectClose(table.values, truth, 0.002);
    const cut = file('p.csv', 'az,field_mag\n0,0.1\n90,1\n180,0.1\n270,0.1');
    expect((await patternOf(cut, { boresight: '+y' })).azimuthDeg).toEqual([-90, 0, 90, 180]);
    await refusal(patternOf(cut, { boresight: '+z' }), /single cut/);
  });

  test.each([
    [alongZ, undefined, /along \+z, but nearpath takes \+x as boresight. Give --boresight \+z,\+x/],
    [saved(built(minus(Y), X, Z)), undefined, /Give --boresight -y,\+z/],
    [alongZ, '-z', /along \+z, but --boresight names -z/],
    [saved(() => [1, 0, 0, 0]), '+z', /may not be those along theta and phi/],
  ])('is asked for where the pattern does not fit it (%#)', async (each, boresight, message) => {
    expect(await warningsOf(each, { boresight })).toEqual([expect.stringMatching(message)]);
  });

  test.each([
    ['a dipole along x', saved(dipole(X)), undefined],
    ["a monopole's raised ring", saved(dipole(Z, ([, , z]) => [Math.exp(-8 * (z - 0.85) ** 2), 0])), undefined],
    ['a boresight that is stated to be +x', alongZ, '+x'],
  ])('is not asked for with %s', async (_, each, boresight) => {
    expect(await warningsOf(each, { boresight })).toEqual([]);
  });

  test.each([
    [{ boresight: '+z,-z' }, /another that is up/],
    [{ boresight: 'up' }, /another that is up/],
    [{ boresight: '+z', pattern: 'p.ffd:etheta' }, /component alone/],
    [{ boresight: '+z', pattern: 'horn:60' }, /built-in shape needs none/],
    [{ pattern: 'p.ffd,q.ffd' }, /Put a file for each port into a zip, or join them/],
  ])('%o is refused', (options, message) => refusal(patternOf(alongZ, options), message));
});
