// The tutorial, followed word for word.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { inspectFiles } from '../../src/io/inspect.ts';
import { readResult } from '../../src/io/results/write.ts';
import { scratchFolder } from '../support/cli.js';
import { paste } from '../support/shell.js';
import { blocksOf, textOf } from './support.js';

const PAGE = 'docs/tutorial.md';
const folder = scratchFolder();
const file = (name) => ({ name, bytes: readFileSync(join(folder, name)) });
const outputs = [];
/** What the first block that matches wrote to standard output. */
const printedBy = (pattern) => outputs.find(({ commands }) => pattern.test(commands)).stdout;

beforeAll(async () => {
  copyFileSync(new URL('../../docs/examples/make_lab_files.mjs', import.meta.url), join(folder, 'make_lab_files.mjs'));
  writeFileSync(join(folder, 'lab.setup'), blocksOf(PAGE, 'ini')[0]);
  for (const commands of blocksOf(PAGE, 'sh')) outputs.push({ commands, ...(await paste(commands, folder)) });
});

test('inspect first lacks the array, and then gives the figures that the page quotes', () => {
  expect(printedBy(/inspect sweeps\n/)).toContain('Not ready for an estimate');
  expect(printedBy(/inspect sweeps --array/)).toMatch(
    /0\.47\d of .*delay range +100 ns.*Fraunhofer distance +6\.[45]/s,
  );
});

test("without the calibration, the strongest path has the cables' delay and loss", () => {
  const first = /^ +1 .*/m
    .exec(printedBy(/estimate sweeps --array/))[0]
    .trim()
    .split(/ +/);
  expect(Number(first[7])).toBeCloseTo(45, 0);
  expect(Math.abs(first[9] - -80)).toBeLessThan(1);
});

test("with it, the paths are those of the page's table, and leave only noise", async () => {
  const rows = [...textOf(PAGE).matchAll(/^\| \d +\|(.*)\|$/gm)].map(([, cells]) => cells.split('|').map(Number));
  const tolerances = { azimuthDeg: 0.5, elevationDeg: 2, distanceM: 0.3, delayNs: 0.1, powerDb: 0.5 };
  const { paths, noisePower, diffuse } = await readResult(file('paths.mat'));
  expect([rows.length, paths.length]).toEqual([3, 3]);
  rows.forEach((row, i) => {
    Object.entries(tolerances).forEach(([key, tolerance], column) => {
      expect(Math.abs(paths[i][key] - row[column]), `${key} of path ${i + 1}`).toBeLessThan(tolerance);
    });
  });
  // The script's noise of -105 dB is raised by the 9 dB of the cables.
  expect(Math.abs(10 * Math.log10(noisePower) - -96)).toBeLessThan(1);
  expect(diffuse?.fraction ?? 0).toBeLessThan(0.001);
});

test('the report and the SVG have the residual, of a sounding that the paths fit', () => {
  expect(String(file('report.html').bytes)).toContain('Power delay profile of each element');
  expect(String(file('residual.svg').bytes)).toContain('Rebuilt from the paths');
  expect(outputs.at(-1).stderr).not.toContain('warning:');
});

test('the Python plot uses only variables that its file holds', async () => {
  const [code] = blocksOf(PAGE, 'python');
  const used = [...code.matchAll(/\br\["(\w+)"\]/g)].map(([, variable]) => variable);
  const { entries } = await inspectFiles([file('paths.npz')]);
  expect(code).toContain('paths.npz');
  expect(used).toContain('residual');
  expect(entries.map((entry) => entry.name)).toEqual(expect.arrayContaining(used));
});
