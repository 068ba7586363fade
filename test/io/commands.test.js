import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { readSounding } from '../../src/io/read.ts';
import { readResult } from '../../src/io/results/write.ts';
import { runCli, scratchFolder } from '../support/cli.js';
import { expectScene, file, fixture, lines, M, position, range, series } from './support.js';

function folderWith(...files) {
  const cwd = scratchFolder();
  for (const { name, bytes } of files) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), bytes);
  }
  return { run: (...args) => runCli(args, { cwd }), read: (name) => file(name, readFileSync(join(cwd, name))) };
}

const positions = lines(range(M).map(position));

test('convert reads a folder that also holds its table of positions', async () => {
  const { run, read } = folderWith(...series(), file('sweeps/positions.csv', positions));
  expect(await run('convert', 'sweeps', '--array', './sweeps/positions.csv', '--out', 'a.npz')).toMatchObject({
    status: 0,
    stdout: '',
  });
  expectScene(await readSounding([read('a.npz')]));
});

test("a result in the input's folder can be replaced, but a table of the input cannot", async () => {
  const { run } = folderWith(
    ...series(),
    file('sweeps/positions.csv', positions),
    file('sweeps/paths.csv', 'path,azimuthDeg,\n'),
  );
  const estimate = ['estimate', 'sweeps', '--array', 'positions.csv', '--backend', 'cpu', '--paths', 1, '--out'];
  expect((await run(...estimate, 'sweeps/paths.csv')).status).toBe(0);
  expect((await run(...estimate, 'sweeps/positions.csv')).stderr).toMatch(/would replace the input/);
});

test('convert reads HDF5, and fails cleanly on a damaged one', async () => {
  const { run, read } = folderWith(fixture('groups.h5'), file('cut.h5', fixture('groups.h5').bytes.subarray(0, 3000)));
  await run('convert', 'groups.h5', '--out', 'a.mat');
  const { status, stderr } = await run('convert', 'cut.h5', '--out', 'a.mat');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: cut.h5 is cut off.*\n$/)]);
  expectScene(await readSounding([read('a.mat')]));
});

test('a set-up file serves every command, finds files beside itself, and yields to typed flags', async () => {
  const setup = '--array positions.csv --band 28GHz:29GHz\nbackend = cpu\npaths = 1\nclockwise = no\n';
  const { run, read } = folderWith(
    fixture('parts.mat'),
    file('lab/lab.setup', setup),
    file('lab/positions.csv', positions),
    file('bad.setup', '\n--frq 1'),
  );
  await run('convert', 'parts.mat', '--setup', 'lab/lab.setup', '--band', '28GHz:28.2GHz', '--out', 'a.npz');
  expectScene(await readSounding([read('a.npz')]), { points: [0, 1, 2] });
  await run('estimate', 'parts.mat', '--setup', 'lab/lab.setup', '--out', 'r.MAT', '--with-residual');
  expect(await readResult(read('r.MAT'))).toMatchObject({ settings: { maxPaths: 1 }, sounding: { frequencies: 11 } });
  expect((await run('inspect', 'parts.mat', '--setup', 'bad.setup')).stderr).toMatch(/bad.setup, line 2.*--frq/);
});

test('inspect shows the set-up, or what is lacking', async () => {
  const { run } = folderWith(fixture('parts.mat'));
  expect(await run('inspect', 'parts.mat')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/H_im +16 x 21 real.*Not ready.*--array/s),
  });
  const ready = ['inspect', 'parts.mat', '--array', 'uca:16,12mm'];
  expect((await run(...ready)).stdout).toMatch(
    /delay resolution +0.5 ns.*delay range +10 ns.*Fraunhofer distance +0.1153 m.*Ready/s,
  );
  expect(JSON.parse((await run(...ready, '--format', 'json')).stdout).resolution.apertureM).toBeCloseTo(0.024, 9);
});

test.each([
  [['estimate', 'native.npz', '--out', './native.npz'], /would replace the input/],
  [['estimate', 'native.npz', '--out', 'r.txt'], /ending picks the format/],
  [['estimate', 'native.npz', '--out', 'nowhere/r.json'], /does not exist/],
  [['estimate', 'native.npz', '--out', 'r.json', '--with-channel'], /\.mat or \.npz/],
  [['convert', 'absent.mat', '--out', 'a.npz'], /Cannot read absent.mat/],
])('%j exits 2', async (args, message) => {
  expect(await folderWith(fixture('native.npz')).run(...args)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test('convert writes a result as estimate would have, and -q prints no note', async () => {
  const { run, read } = folderWith(fixture('native.npz'));
  const endings = ['json', 'csv', 'sionna.npz'];
  const flags = [
    '--backend',
    'cpu',
    '--drop',
    2,
    '-q',
    ...[...endings, 'mat'].flatMap((ending) => ['--out', `a.${ending}`]),
  ];
  const { stderr } = await run('estimate', 'native.npz', ...flags);
  expect((await readResult(read('a.json'))).warnings.join()).toContain('The array is flat');
  expect(stderr.split('\n').filter((line) => line && !line.startsWith('warning:'))).toEqual([]);
  const converted = await Promise.all([
    run('convert', 'a.mat', '--out', 'b.json'),
    run('convert', 'a.json', '--out', 'b.csv'),
    run('convert', 'a.json', 'native.npz', '--out', 'b.sionna.npz'),
    run('convert', 'a.json', '--out', 'c.sionna.npz'),
  ]);
  expect(converted.map(({ status }) => status)).toEqual([0, 0, 0, 2]);
  expect(converted[3].stderr).toContain('convert a.json native.npz');
  expect(await readResult(read('b.json'))).toEqual(await readResult(read('a.json')));
  for (const ending of endings.slice(1)) expect(read(`b.${ending}`).bytes).toEqual(read(`a.${ending}`).bytes);
});
