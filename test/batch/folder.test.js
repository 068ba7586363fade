// One output folder over many runs: nothing is lost, stale or counted twice.
import { cpSync, existsSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCsv, readJson, soundingFrom, writeSnapshots, writeSounding } from '../support/campaign.js';
import { runCli, scratchFolder } from '../support/cli.js';

import { azimuthsByName, batchIn, campaign, resultFiles } from './support.js';

const DAYS = { 'day1/pos1': 10, 'day1/pos2': 20, 'day2/pos1': 30, 'day2/pos2': 40 };

async function twoDays() {
  const cwd = scratchFolder();
  for (const [name, azimuthDeg] of Object.entries(DAYS)) await writeSounding(join(cwd, `in/${name}.npz`), azimuthDeg);
  return cwd;
}

test('a second day keeps the first, whose names then never change', async () => {
  const cwd = await twoDays();
  await batchIn(cwd, 'in/day1');
  expect((await batchIn(cwd, 'in/day2')).estimated).toEqual(['day2/pos1', 'day2/pos2']);
  await writeSounding(join(cwd, 'in/day1/pos3.npz'), 50);
  expect((await batchIn(cwd, 'in')).estimated).toEqual(['pos3']);
  expect((await batchIn(cwd, 'in/day2/pos2.npz', '--force')).estimated).toEqual(['day2/pos2']);
  expect(azimuthsByName(cwd)).toEqual({ pos1: 10, pos2: 20, pos3: 50, 'day2/pos1': 30, 'day2/pos2': 40 });
  expect(resultFiles(cwd)).toHaveLength(5);
  expect(existsSync(join(cwd, 'out/superseded'))).toBe(false);
});

test('a day whose inputs were archived keeps its results, also when the catalogue is lost', async () => {
  const cwd = await twoDays();
  await batchIn(cwd, 'in/day1');
  rmSync(join(cwd, 'in/day1'), { recursive: true });
  rmSync(join(cwd, 'out/records/.catalogue.json'));
  await batchIn(cwd, 'in/day2');
  expect(azimuthsByName(cwd)).toEqual({ pos1: 10, pos2: 20, 'day2/pos1': 30, 'day2/pos2': 40 });
});

test('two days that run at once do not take one name', async () => {
  const cwd = await twoDays();
  await Promise.all([batchIn(cwd, 'in/day1'), batchIn(cwd, 'in/day2')]);
  expect((await batchIn(cwd, 'in')).estimated).toEqual([]);
  expect(Object.values(azimuthsByName(cwd))).toEqual([10, 20, 30, 40]);
});

test('a replaced result is set aside in every format, and mixed settings are told', async () => {
  const { cwd, run } = await campaign(2);
  await run('--format', 'json,mat');
  const before = readFileSync(join(cwd, 'out/results/run1.mat'));
  const { stderr } = await batchIn(cwd, 'in/run1.npz', '--model', 'plane');
  expect(stderr).toMatch(/results of 1 sounding are now in out.superseded/);
  expect(stderr).toMatch(/^warning: .* 2 different settings/m);
  await batchIn(cwd, 'in/run2.npz', '--format', 'csv'); // the same estimate, so its other formats stay
  expect(resultFiles(cwd)).toEqual(['run1.json', 'run2.csv', 'run2.json', 'run2.mat']);
  const [json, mat] = resultFiles(cwd, 'out/superseded');
  expect(readJson(cwd, 'out/superseded', json).settings.model).toBe('spherical');
  expect(readFileSync(join(cwd, 'out/superseded', mat)).equals(before)).toBe(true);
});

test('a failure stays in the summary until it is mended, and a deleted result leaves it', async () => {
  const { cwd, run } = await campaign(3);
  truncateSync(join(cwd, 'in/run2.npz'), 5000);
  await run('mistyped.npz');
  rmSync(join(cwd, 'out/results/in/run3.json'));
  expect((await batchIn(cwd, 'in/run1.npz')).status).toBe(0);
  expect(azimuthsByName(cwd)).toEqual({ 'in/run1': 5, 'in/run2': 'failed' });
});

test('snapshots that are read in another way do not count twice', async () => {
  const cwd = scratchFolder();
  const track = [10, 20].map((azimuthDeg) => soundingFrom(azimuthDeg, { frequencies: 40 }));
  writeSnapshots(join(cwd, 'track.npz'), track);
  await batchIn(cwd, 'track.npz', '--snapshot-axis', 1);
  await batchIn(cwd, 'track.npz'); // fails, and must cost nothing
  expect((await batchIn(cwd, 'track.npz', '--snapshot-axis', 1)).estimated).toEqual([]);
  expect(azimuthsByName(cwd)).toEqual({ 'track/snapshot-0001': 10, 'track/snapshot-0002': 20 });
  await batchIn(cwd, 'track.npz', '--snapshot-axis', 1, '--snapshot', 2);
  expect(azimuthsByName(cwd)).toEqual({ track: 20 });
  expect([resultFiles(cwd).length, resultFiles(cwd, 'out/superseded').length]).toEqual([1, 2]);
});

test('a folder of release 0.1 is resumed under its names, from wherever its input now lies', async () => {
  const cwd = scratchFolder();
  cpSync(new URL('../fixtures/batch-0.1', import.meta.url), cwd, { recursive: true });
  await writeSounding(join(cwd, 'later/sounding.npz'), 70);
  await batchIn(cwd, 'later');
  expect(azimuthsByName(cwd)).toEqual({ sounding: 9, 'later/sounding': 70 });
  // Its summary counted the suspect path, which the report leaves out.
  const { spreads } = JSON.parse((await runCli(['report', 'out/results/sounding.json'], { cwd })).stdout);
  expect(Number(readCsv(cwd, 'out/summary.csv').find(({ name }) => name === 'sounding').kFactorDb)).toBe(
    spreads.kFactorDb,
  );
  await batchIn(cwd, 'sounding.npz');
  expect(resultFiles(cwd)).toEqual(['later/sounding.json', 'sounding.json']);
});
