import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { pathTable } from '../../src/node/terminal/table.ts';
import { readJson, writeSounding } from '../support/campaign.js';
import { runCli, scratchFolder, startCli } from '../support/cli.js';
import { hasSignals } from '../support/system.js';

const cwd = scratchFolder();
const estimate = (...flags) => runCli(['estimate', 'run.npz', '--backend', 'cpu', ...flags], { cwd });

beforeAll(() => writeSounding(join(cwd, 'run.npz'), -40));

test('prints the path table, and warnings apart from it', async () => {
  const { status, stdout, stderr } = await estimate();
  expect(status).toBe(0);
  const [, azimuth, std] = stdout.match(/^ +1 +(\S+) +(\S+)/m).map(Number);
  expect(Math.abs(azimuth + 40)).toBeLessThan(4 * std);
  expect(stdout).not.toContain('warning');
  expect(stderr).toMatch(/^note: /m); // a ring cannot tell up from down
});

test('writes every --out, with the input and the settings that repeat the run', async () => {
  const { stdout } = await estimate(
    '--azimuth',
    '-60:-20',
    '--distance',
    '1:inf',
    '--drop',
    2,
    '-o',
    'a.json',
    '-o',
    'a.csv',
  );
  expect(stdout).toBe('');
  const result = readJson(cwd, 'a.json');
  expect(result).toMatchObject({
    format: 1,
    backend: { kind: 'cpu' },
    input: { name: 'run.npz', flags: ['--drop', '2'] },
    settings: { azimuthDeg: [-60, -20], distanceM: [1, null] },
  });
  expect(readFileSync(join(cwd, 'a.csv'), 'utf8')).toContain(String(result.paths[0].azimuthDeg));
});

test('prints JSON that a program can read', async () => {
  expect(JSON.parse((await estimate('--format', 'json')).stdout).paths[0].delayNs).toBeCloseTo(7, 1);
});

test.each([
  [['--method', 'music'], /--method takes refined, paper, exhaustive or sage/],
  [['--elevation', '0:120'], /elevation/],
  [['--adapter', '1'], /does not go with --backend cpu/],
  [['--out', 'paths.xyz'], /\.json/],
  [['--out', 'run.npz'], /run\.npz/],
  [['--room', 'room.json'], /--out report.html/],
  [['--colour'], /unknown option/],
  [['--array', 'uca:31,0.5'], /31/],
])('exits 2 for %j, and leaves an earlier result whole', async (flags, message) => {
  writeFileSync(join(cwd, 'earlier.json'), 'earlier');
  const { status, stdout, stderr } = await estimate('--out', 'earlier.json', ...flags);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(readFileSync(join(cwd, 'earlier.json'), 'utf8')).toBe('earlier');
});

test.runIf(hasSignals)('Ctrl-C ends a long search, and nothing is written', async () => {
  const cwd = scratchFolder();
  await writeSounding(join(cwd, 'run.npz'), 0, { elements: 180, frequencies: 200 });
  const run = startCli(['estimate', 'run.npz', '--backend', 'cpu', '--method', 'exhaustive', '--out', 'a.json'], {
    cwd,
  });
  await run.printed(/candidates|At this rate/);
  run.child.kill('SIGINT');
  const { signal, stderr } = await run.finished;
  expect(signal).toBe('SIGINT');
  expect(stderr).toMatch(/Interrupted\.\n$/);
  expect(readdirSync(cwd)).toEqual(['run.npz']);
});

test('the table marks suspects, plane waves and what cannot be measured', () => {
  const std = { azimuthDeg: 0.000012, elevationDeg: null, distanceM: null, delayNs: 0.0123 };
  const path = { azimuthDeg: -0.001, elevationDeg: 0, distanceM: null, delayNs: 12.5, powerDb: -70, snrDb: 30, std };
  const paths = [{ ...path, suspect: 'an echo of path 7' }];
  const lines = pathTable({
    paths,
    powerExtraction: 0.5,
    noisePower: 1e-9,
    stopReason: 'why',
    sounding: { blindAxes: [] },
  }).split('\n');
  expect(lines[2].trim().split(/ +/)).toEqual('1 0.00 1e-5 0.00 - plane - 12.500 0.012 -70.0 30.0 ?'.split(' '));
  expect(lines).toContain('? Path 1 is suspect: an echo of path 7');
});

test('the demonstration finds its scene', async () => {
  const { status, stdout } = await runCli(['demo', '--backend', 'cpu']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/Found 19 of 19 paths/);
});
