import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readCsv } from '../support/campaign.js';
import { runCli, scratchFolder } from '../support/cli.js';

describe('nearpath sweep', () => {
  const SMALL = ['sweep', '--elements', 48, '--frequencies', 32, '--distance', 0.3, '--paths', 1, '--backend', 'cpu'];

  test('shows detection setting in, and an error at the bound', async () => {
    const cwd = scratchFolder();
    const { status, stdout } = await runCli(
      [...SMALL, '--snr', '-40,20', '--repeats', 20, '-o', 's.csv', '-o', 's.html', '--figures', 'svg'],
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
      expect(Math.abs(error / bound - 1), name).toBeLessThan(0.5); // three deviations of the rms of 20 errors
      const [low, high] = ['ErrorLow', 'ErrorHigh'].map((kind) => Number(rows[1][name.replace('%', kind)]));
      expect(low / error, name).toBeLessThan(0.77); // the chi-square interval of 20 is 0.765 to 1.444
      expect(high / error, name).toBeGreaterThan(1.44);
    }
    expect([rows[0].detectionRateHigh, rows[1].detectionRateLow].map((x) => Number(x).toFixed(2))).toEqual([
      '0.16',
      '0.84',
    ]);
    const figure = readFileSync(join(cwd, 'svg/error-azimuth.svg'), 'utf8');
    expect(figure).toMatch(/^<\?xml.*aria-label="rule".*RMS error \(°\)/s);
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

  test('has the same results with any number of jobs', async () => {
    const cwd = scratchFolder();
    const rowsWith = async (jobs) => {
      await runCli([...SMALL, '--snr', '0,10', '--repeats', 3, '--jobs', jobs, '-o', 's.csv'], { cwd });
      return readCsv(cwd, 's.csv').map(({ seconds, peakMemoryMb, addedMemoryMb, ...row }) => row);
    };
    const rows = await rowsWith(3);
    expect(rows.map(({ repeats }) => repeats)).toEqual(['3', '3']);
    expect(rows).toEqual(await rowsWith(1));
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
