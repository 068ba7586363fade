// What a batch takes for a sounding.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCsv, soundingFrom, writeSnapshots, writeSounding } from '../support/campaign.js';
import { runCli, scratchFolder } from '../support/cli.js';

import { BATCH, batchIn } from './support.js';

test("takes one file's snapshots", async () => {
  const cwd = scratchFolder();
  writeSnapshots(
    join(cwd, 'track.npz'),
    [10, 20, 30].map((azimuthDeg) => soundingFrom(azimuthDeg, { frequencies: 40 })),
  );
  const unsaid = await batchIn(cwd, 'track.npz', '--out', 'refused');
  expect(unsaid.stderr).toMatch(/each of them, name their axis with --snapshot-axis/);
  const { status } = await runCli(['batch', 'track.npz', '--snapshot-axis', 1, '--out', 'out', '--backend', 'cpu'], {
    cwd,
  });
  expect(status).toBe(0);
  const summary = readCsv(cwd, 'out/summary.csv');
  expect(summary.map((row) => [row.name, row.snapshot, Math.round(row.azimuthDeg)])).toEqual(
    [1, 2, 3].map((n) => [`track/snapshot-000${n}`, `${n}`, 10 * n]),
  );
});

test('keeps inputs of one name apart, and their names as text', async () => {
  const cwd = scratchFolder();
  const files = ['day1/run.npz', 'day2/run.mat', 'day2/run.npz', '=1+1.npz'];
  for (const [i, file] of files.entries()) await writeSounding(join(cwd, file), 10 * (i + 1));
  writeFileSync(join(cwd, 'list.txt'), `\ufeff# campaign\r\n${files.join('\r\n')}\r\n\r\n${files[0]}`);
  const before = readFileSync(join(cwd, '=1+1.npz'));
  await batchIn(cwd, '--list', 'list.txt', '--out', '.', '--format', 'npz');
  expect(readCsv(cwd, 'summary.csv').map((row) => [row.name, Math.round(row.azimuthDeg)])).toEqual([
    ["'=1+1", 40],
    ['day1/run', 10],
    ['day2/run.mat', 20],
    ['day2/run.npz', 30],
  ]);
  expect(readFileSync(join(cwd, '=1+1.npz')).equals(before)).toBe(true);
});

test('takes each folder of element files as one sounding, and keeps the results out of it', async () => {
  const cwd = scratchFolder();
  for (const azimuthDeg of [10, 20]) {
    const { samples, frequenciesHz } = soundingFrom(azimuthDeg);
    mkdirSync(join(cwd, `in/at${azimuthDeg}`), { recursive: true });
    for (let m = 0; m < 32; m++) {
      const lines = [...frequenciesHz].map((f, k) => `${f} ${samples[64 * m + 2 * k]} ${samples[64 * m + 2 * k + 1]}`);
      writeFileSync(join(cwd, `in/at${azimuthDeg}/pos${m + 1}.s1p`), ['# Hz S RI R 50', ...lines, ''].join('\n'));
    }
  }
  await batchIn(cwd, 'in', '--array', 'uca:32,0.0224');
  expect(readCsv(cwd, 'out/summary.csv').map((row) => `${row.name} ${Math.round(row.azimuthDeg)}`)).toEqual([
    'at10 10',
    'at20 20',
  ]);
  expect((await runCli([...BATCH, '--out', 'in/at10/out'], { cwd })).stderr).toMatch(/--out lies within/);
});
