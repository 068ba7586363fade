import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cstText, errorOf, ffd, ffs, patch, sphere } from '../io/far-fields.js';
import { expectClose, file, native, read } from '../io/support.js';
import { runCli, scratchFolder } from '../support/cli.js';

const cwd = scratchFolder();
const pattern = (...args) => runCli(['pattern', ...args], { cwd });
const readBack = async (name) =>
  (await read([native, file(name, readFileSync(join(cwd, name)))], { pattern: name, facing: 0 })).antenna.pattern;

// Two ports that look along +z. With +x up, the first is vertical and the second slants by 45 degrees.
const ports = [
  [1, 0, 0],
  [Math.SQRT1_2, Math.SQRT1_2, 0],
].map((axis) => patch(axis, [0, 0, 1], [0, 0, 0]));
const files = {
  'a.ffd': ffd(ports[0], sphere(15)),
  'b.ffs': ffs(ports[1], sphere(15)),
  'coarse.ffs': ffs(ports[1], sphere(30)),
  'far (f=28).txt': cstText(ports[0], sphere(30)),
  'far (f=30).txt': cstText(ports[0], sphere(30)),
  'cut.csv': 'az,gain_dB\n0,20\n120,0\n240,-20',
};
for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);

test("joins files as ports, in the solver's axes", async () => {
  const { status, stdout, stderr } = await pattern('a.ffd', 'b.ffs', '--out', 'p.npz', '--out', 'p.mat');
  expect([status, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(/warning: .*--boresight \+z,\+x/);
  for (const name of ['p.npz', 'p.mat']) expect(errorOf(await readBack(name), ...ports)).toBeLessThan(1e-7);
});

test('lists the ports after turning them', async () => {
  const { stdout } = await pattern('a.ffd', 'b.ffs', '--boresight', '+z,+x');
  expect(stdout).toMatch(/1 +1\.8 +0\.0 +0\.0 +\S+ +0\.0 +over 40\n +2 +1\.8 +0\.0 +0\.0 +\S+ +45\.0 +over 40\n/);
});

test('draws each port, and keeps the warning on the page', async () => {
  await pattern('a.ffd', 'b.ffs', '--out', 'p.svg', '--out', 'p.html');
  const [svg, page] = ['p.svg', 'p.html'].map((name) => readFileSync(join(cwd, name), 'utf8'));
  for (const text of [svg, page]) {
    expect(text.match(/>Port \d: (gain at 28 GHz|horizontal cut|vertical cut)</g)).toHaveLength(6);
    expect(text).not.toMatch(/="[^"]{0,200}\bNaN\b/);
  }
  expect(page).toMatch(/points along \+z/);
});

test('writes a scalar pattern as one', async () => {
  await pattern('cut.csv', '--out', 'cut.npz');
  expectClose((await readBack('cut.npz')).values, [10, 0, 1, 0, 0.1, 0]);
});

test.each([
  [['a.ffd', 'coarse.ffs'], /coarse.ffs has other azimuths than a.ffd/],
  [['a.ffd', 'cut.csv'], /cut.csv has one polarisation/],
  [['far (f=28).txt', 'far (f=30).txt'], /different frequencies/],
  [['a.ffd', '--out', 'p.csv'], /one of .npz, .mat, .html, .svg/],
])('%o is refused', async (args, message) => {
  const { status, stderr } = await pattern(...args);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
});
