import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import {
  expectWholeCampaign,
  readCsv,
  readJson,
  soundingFrom,
  writeCampaign,
  writeSounding,
} from '../support/campaign.js';
import { runCli, scratchFolder, startCli } from '../support/cli.js';

const BATCH = ['batch', 'in', '--out', 'out', '--backend', 'cpu'];

async function campaign(count, size) {
  const cwd = scratchFolder();
  await writeCampaign(cwd, count, size);
  const run = async (...flags) => {
    const done = await runCli([...BATCH, ...flags], { cwd });
    return { ...done, estimated: [...done.stderr.matchAll(/^\[\d+\/\d+\] (.*?):/gm)].map((match) => match[1]) };
  };
  return { cwd, run };
}

test('writes each result and one summary, in natural order', async () => {
  const { cwd, run } = await campaign(11);
  const { status, stdout, stderr } = await run();
  expect([status, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(/^\[2\/11\] run2: 1 path, .* left$/m);
  expect(stderr.match(/^warning: .*mirror/gm)).toHaveLength(1);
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

describe('a rerun', () => {
  test('redoes just what changed, even at the same size and time', async () => {
    const { cwd, run } = await campaign(5);
    const input = join(cwd, 'in/run1.npz');
    utimesSync(input, 1e9, 1e9);
    await run();
    expect((await run()).estimated).toEqual([]);

    const { size } = statSync(input);
    await writeSounding(input, -40);
    utimesSync(input, 1e9, 1e9);
    expect(statSync(input).size).toBe(size);
    truncateSync(join(cwd, 'out/results/run2.json'), 100);
    rmSync(join(cwd, 'out/results/run3.json'));
    writeFileSync(join(cwd, 'out/records/run4.json'), 'null');
    utimesSync(join(cwd, 'in/run5.npz'), 5, 5);
    expect((await run()).estimated).toEqual(['run1', 'run2', 'run3', 'run4']);
    expect(readJson(cwd, 'out/results/run1.json').paths[0].azimuthDeg).toBeCloseTo(-40, 0);
  });

  test('takes no other setting, reading, format or backend for done', async () => {
    const { run } = await campaign(1);
    const flags = [];
    for (const more of [
      [],
      ['--model', 'plane'],
      ['--drop', 3],
      ['--format', 'json,mat'],
      ['--with-residual'],
      ['--backend', 'webgpu'],
      ['--force'],
    ]) {
      flags.push(...more);
      expect((await run(...flags)).estimated, flags.join(' ')).toEqual(['run1']);
    }
  });

  test('notices a changed file of positions, but not a moved campaign', async () => {
    const { cwd, run } = await campaign(1);
    const writePositions = (sign) => {
      const r = soundingFrom(0).positionsM;
      const rows = Array.from({ length: r.length / 3 }, (_, m) => `${r[3 * m]},${sign * r[3 * m + 1]},0`);
      writeFileSync(join(cwd, 'positions.csv'), ['x (m),y (m),z (m)', ...rows].join('\n'));
    };
    writePositions(1);
    await run('--array', 'positions.csv');
    writePositions(-1);
    await run('--array', 'positions.csv');
    expect(readJson(cwd, 'out/results/run1.json').paths[0].azimuthDeg).toBeCloseTo(-5, 0);
    const moved = join(scratchFolder(), 'moved');
    renameSync(cwd, moved);
    expect((await runCli([...BATCH, '--array', 'positions.csv'], { cwd: moved })).stderr).toContain('0 to estimate');
  });

  test.each(['SIGINT', 'SIGKILL'])('resumes after %s', async (signal) => {
    const count = 16;
    const { cwd, run } = await campaign(count, { elements: 64, frequencies: 64 });
    const first = startCli(BATCH, { cwd });
    await first.printed(/\[2\/16\]/);
    first.child.kill(signal);
    expect((await first.finished).signal).toBe(signal);
    const recorded = readdirSync(join(cwd, 'out/records')).filter((name) => !name.startsWith('.')).length;
    expect(recorded).toBeLessThan(count);
    expect(readCsv(cwd, 'out/summary.csv').at(-1).status).toBe('pending');
    expect((await run()).estimated).toHaveLength(count - recorded);
    expectWholeCampaign(cwd, count);
  });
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

function npy(values, type, shape) {
  const header = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape},), }`.padEnd(117);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, 'latin1'), Buffer.from(values.buffer)]);
}

test("takes one file's snapshots", async () => {
  const cwd = scratchFolder();
  const track = [10, 20, 30].map((azimuthDeg) => soundingFrom(azimuthDeg, { frequencies: 40 }));
  const arrays = {
    'Y.npy': npy(Float64Array.from(track.flatMap(({ samples }) => [...samples])), '<c16', [3, 32, 40]),
    'f.npy': npy(track[0].frequenciesHz, '<f8', [40]),
    'positions.npy': npy(track[0].positionsM, '<f8', [32, 3]),
  };
  writeFileSync(join(cwd, 'track.npz'), zipSync(arrays));
  const unsaid = await runCli(['batch', 'track.npz', '--out', 'refused', '--backend', 'cpu'], { cwd });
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
  await runCli(['batch', '--list', 'list.txt', '--out', '.', '--format', 'npz', '--backend', 'cpu'], { cwd });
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
  await runCli([...BATCH, '--array', 'uca:32,0.0224'], { cwd });
  expect(readCsv(cwd, 'out/summary.csv').map((row) => `${row.name} ${Math.round(row.azimuthDeg)}`)).toEqual([
    'at10 10',
    'at20 20',
  ]);
  expect((await runCli([...BATCH, '--out', 'in/at10/out'], { cwd })).stderr).toMatch(/--out lies within/);
});

test.each([
  [['--shard', '0/4'], /from 1 to N/],
  [['--format', 'xls'], /--format takes/],
  [['--queue', 'redis://127.0.0.1:1'], /each worker chooses/],
])('refuses %j before it starts', async (flags, message) => {
  const { cwd, run } = await campaign(1);
  const { status, stderr } = await run(...flags);
  expect([status, existsSync(join(cwd, 'out'))]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});
