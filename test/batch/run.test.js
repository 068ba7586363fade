// One run of a batch: its results, its failures and its refusals.
import { existsSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectWholeCampaign, readCsv, writeSounding } from '../support/campaign.js';

import { campaign } from './support.js';

test('writes each result and one summary, in natural order', async () => {
  const { cwd, run } = await campaign(11);
  const { status, stdout, stderr } = await run();
  expect([status, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(/^\[2\/11\] run2: 1 path, .* left$/m);
  expect(stderr.match(/^note: .*mirror/gm)).toHaveLength(1);
  expect(stderr).not.toMatch(/warning/);
  expect(readCsv(cwd, 'out/summary.csv')[0]).toMatchObject({
    warnings: '',
    arrayLimits: expect.stringMatching(/flat/),
  });
  expectWholeCampaign(cwd, 11);
});

test('reports a bad file, goes on, and takes it once it is mended', async () => {
  const { cwd, run } = await campaign(3);
  truncateSync(join(cwd, 'in/run2.npz'), 5000);
  const { status, stderr } = await run('absent.npz');
  expect(status).toBe(2);
  expect(stderr).toMatch(/^error: in\/run2: /m);
  expect(stderr).not.toMatch(/^\s+at /m);
  const summary = readCsv(cwd, 'out/summary.csv');
  expect(summary.map((row) => [row.status, row.error !== ''])).toEqual([
    ['failed', true],
    ['done', false],
    ['failed', true],
    ['done', false],
  ]);
  await writeSounding(join(cwd, 'in/run2.npz'), 10);
  expect((await run('absent.npz')).estimated).toEqual(['in/run2']);
});

test('shards share the work out, and a last run joins their summaries', async () => {
  const { cwd, run } = await campaign(5);
  const shards = await Promise.all([1, 2].map((index) => run('--shard', `${index}/2`)));
  expect(shards.map(({ estimated }) => estimated)).toEqual([
    ['run1', 'run3', 'run5'],
    ['run2', 'run4'],
  ]);
  expect(readCsv(cwd, 'out/summary-2-of-2.csv')).toHaveLength(2);
  expect((await run('--shard', '7/7')).status).toBe(0);
  expect((await run()).estimated).toEqual([]);
  expectWholeCampaign(cwd, 5);
});

test.each([
  [['--shard', '0/4'], /from 1 to N/],
  [['--dynamic-range', '-25'], /positive number of dB/],
  [['in/*.mat'], /Nothing matches in\/\*.mat/],
  [['--format', 'xls'], /--format takes/],
  [['--queue', 'redis://127.0.0.1:1'], /each worker chooses/],
])('refuses %j before it starts', async (flags, message) => {
  const { cwd, run } = await campaign(1);
  const { status, stderr } = await run(...flags);
  expect([status, existsSync(join(cwd, 'out'))]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

test('auto gives small soundings to the CPU, and looks for a GPU for a deep search', async () => {
  const { run } = await campaign(2);
  expect((await run('--backend', 'auto')).stderr).toMatch(/CPU backend. These soundings are too small/);
  const { status, stderr } = await run('--backend', 'auto', '--search', 'deep');
  expect([status, /^Running on/m.test(stderr), /too small/.test(stderr)]).toEqual([0, true, false]);
});
