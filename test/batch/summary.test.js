import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { circularArray, encodeSounding, linspace, simulate } from '../../src/index.ts';
import { path } from '../analysis/support.js';
import { expectWholeCampaign, readCsv } from '../support/campaign.js';
import { runCli, scratchFolder } from '../support/cli.js';

import { azimuthsByName, batchIn, campaign } from './support.js';

test("has the report's statistics, and takes another dynamic range without estimating again", async () => {
  const cwd = scratchFolder();
  const paths = [path(10, 5), path(100, 15, -10), path(-100, 25, -20)];
  const sampling = { positionsM: circularArray(32, 0.0224), frequenciesHz: linspace(28e9, 30e9, 81) };
  writeFileSync(join(cwd, 'a.npz'), await encodeSounding('npz', simulate({ ...sampling, paths, noisePower: 1e-4 })));
  for (const [flags, estimated, kFactorDb] of [
    [[], ['a'], -10 * Math.log10(0.11)],
    [['--dynamic-range', 15], [], 10],
  ]) {
    expect((await batchIn(cwd, 'a.npz', ...flags)).estimated).toEqual(estimated);
    const [row] = readCsv(cwd, 'out/summary.csv');
    const report = JSON.parse((await runCli(['report', 'out/results/a.json', 'a.npz', ...flags], { cwd })).stdout);
    expect(Number(row.kFactorDb)).toBeCloseTo(kFactorDb, 1);
    expect([row.kFactorDb, row.delaySpreadNs, row.measuredDelaySpreadNs].map(Number)).toEqual([
      report.spreads.kFactorDb,
      report.spreads.delaySpreadNs,
      report.measured.delaySpreadNs,
    ]);
  }
});

test('goes beside a summary that cannot be replaced, until it can', async () => {
  const { cwd, run } = await campaign(2);
  mkdirSync(join(cwd, 'out/summary.csv'), { recursive: true }); // fails the renaming, as a spreadsheet's lock does
  const { status, stderr } = await run();
  expect(status).toBe(0);
  expect(stderr.match(/^warning: .*out of date.*summary-new.csv/gm)).toHaveLength(1);
  expect(azimuthsByName(cwd, 'out/summary-new.csv')).toEqual({ run1: 5, run2: 10 });
  rmSync(join(cwd, 'out/summary.csv'), { recursive: true });
  await run();
  expect(existsSync(join(cwd, 'out/summary-new.csv'))).toBe(false);
  expectWholeCampaign(cwd, 2);
});
