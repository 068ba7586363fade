import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { matchPaths } from '../../src/model/path/match.ts';
import { boundOf } from '../../src/node/sweep/bound.ts';
import { sceneOf } from '../../src/node/sweep/design.ts';
import { exponentOf, rowOf } from '../../src/node/sweep/statistics.ts';
import { readCsv } from '../support/campaign.js';
import { runCli, scratchFolder } from '../support/cli.js';

const point = { elements: 64, frequencies: 32, snr: 0, distance: 1, paths: 2 };
const scene = sceneOf(point, 1);
const [a, b] = scene.paths;

describe('matching', () => {
  test('takes a mirror image and an aliased delay for the path, and each estimate once', () => {
    const mirrored = { ...a, elevationDeg: -a.elevationDeg };
    const aliased = { ...b, delayNs: b.delayNs + 31 / 2 };
    expect(matchPaths([a, b], [aliased, { ...a, azimuthDeg: a.azimuthDeg + 0.3 }, mirrored], scene)).toEqual([2, 0]);
    expect(matchPaths([a, a], [a], scene)).toEqual([0, -1]);
  });

  test('ends where the correlation falls to 0.9', () => {
    // sinc(B t) = 0.9 at B t = 0.25, and 32 points over 2 GHz fill B = 2.06 GHz: t = 0.121 ns.
    const later = (ns) => matchPaths([a], [{ ...a, delayNs: a.delayNs + ns }], scene)[0];
    expect([later(0.115), later(0.128)]).toEqual([0, -1]);
  });
});

test('the bound is that of theory for a far source', () => {
  const { azimuthDeg, delayNs } = boundOf({ ...a, elevationDeg: 30, distanceM: 100 }, scene);
  const [samples, ringWavenumbers] = [64 * 32, ((2 * Math.PI * 29e9) / 299792458) * (64 / 1440)];
  const rmsBandwidthGhz = (2 / 31) * Math.sqrt((32 ** 2 - 1) / 12);
  expect(azimuthDeg * (Math.PI / 180) * ringWavenumbers * Math.cos(Math.PI / 6) * Math.sqrt(samples)).toBeCloseTo(1, 2);
  expect(delayNs * 2 * Math.PI * rmsBandwidthGhz * Math.sqrt(2 * samples)).toBeCloseTo(1, 2);
});

test('an exponent is that of a power law, and needs two sizes', () => {
  expect(exponentOf([0, 2, 5, 30].map((x) => [x, 3 * x ** 1.5]))).toBeCloseTo(1.5, 12);
  expect(exponentOf([[4, 1]])).toBeNull();
});

test('a row counts hits, misses and false paths, and their errors', () => {
  const std = { azimuthDeg: 0.2, elevationDeg: null, distanceM: 0.1, delayNs: 0.01 };
  const off = (path, degrees) => ({ ...path, azimuthDeg: path.azimuthDeg + degrees, std });
  const trial = (seconds, paths) => ({
    seed: 1,
    paths,
    seconds,
    peakBytes: 1e8,
    addedBytes: 1e6,
    backend: { adapter: 'x' },
  });
  const row = rowOf({ point, settings: { method: 'refined' }, backend: { kind: 'cpu' } }, [
    trial(1, [off(a, 0.1), off(b, 360.1)]),
    trial(3, [off(a, -0.5), off(a, 90), off(b, 90)]),
  ]);
  expect(row).toMatchObject({ seconds: 2, detectionRate: 0.75, falseAlarmRate: 0.5, falsePaths: 1 });
  expect(row.error.azimuthDeg).toBeCloseTo(0.3, 9);
  expect(row.std.azimuthDeg).toBeCloseTo(0.2, 9);
  expect(row.std.elevationDeg).toBeNull();
});

describe('the command', () => {
  const SMALL = ['sweep', '--elements', 48, '--frequencies', 32, '--distance', 0.3, '--paths', 1, '--backend', 'cpu'];

  test('shows detection setting in, and an error at the bound', async () => {
    const cwd = scratchFolder();
    const { status, stdout } = await runCli(
      [...SMALL, '--snr', '-40,20', '--repeats', 12, '-o', 's.csv', '-o', 's.html'],
      { cwd },
    );
    expect(status).toBe(0);
    expect(stdout).toMatch(/^refined, cpu +20 /m);
    const rows = readCsv(cwd, 's.csv');
    expect(rows.map((row) => [row.snrDb, row.detectionRate])).toEqual([
      ['-40', '0'],
      ['20', '1'],
    ]);
    for (const name of ['azimuth%Deg', 'elevation%Deg', 'distance%M', 'delay%Ns']) {
      const [error, std, bound] = ['Error', 'Std', 'Bound'].map((kind) => rows[1][name.replace('%', kind)]);
      expect(std / bound, name).toBeCloseTo(1, 1);
      expect(Math.abs(error / bound - 1), name).toBeLessThan(0.6); // three deviations of the rms of 12 errors
    }
    const report = readFileSync(join(cwd, 's.html'), 'utf8');
    expect(report.match(/<figure/g)).toHaveLength(3);
    expect(report).not.toMatch(/="[^"]*NaN[^"]{0,20}"/);
  });

  test('gives each backend the same soundings, and fits exponents to sizes', async () => {
    const cwd = scratchFolder();
    await runCli(
      [...SMALL, '--snr', 10, '--frequencies', '16,64', '--backend', 'cpu,webgpu', '--repeats', 2, '-o', 's.csv'],
      { cwd },
    );
    const rows = readCsv(cwd, 's.csv');
    expect(rows.map((row) => `${row.backend} ${row.frequencies}`)).toEqual([
      'cpu 16',
      'cpu 64',
      'webgpu 16',
      'webgpu 64',
    ]);
    expect(rows[3].delayErrorNs / rows[1].delayErrorNs).toBeCloseTo(1, 1);
    expect(Number(rows[0].timeExponent)).toBeCloseTo(Math.log(rows[1].seconds / rows[0].seconds) / Math.log(4), 9);
  });

  test.each([
    [[], /varies one thing/],
    [['--snr', '0,1', '--paths', '1,2'], /just one of --snr, --paths/],
    [['--elements', '64,4000'], /too near/],
    [['--snr', '0,1', '--out', 'x.pdf'], /\.csv or \.html/],
  ])('refuses %j', async (flags, message) => {
    const { status, stderr } = await runCli(['sweep', ...flags], { cwd: scratchFolder() });
    expect(status).toBe(2);
    expect(stderr).toMatch(message);
  });
});
