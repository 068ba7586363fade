import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeSounding } from '../../src/io/results/write.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { pathsBefore } from '../../src/node/batch/bursts.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { readCsv } from '../support/campaign.js';
import { runCli, scratchFolder } from '../support/cli.js';
import { batchIn, resultFiles } from './support.js';

// Two paths that only their shifts tell apart, in four bursts of six snapshots.
const place = { azimuthDeg: 30, elevationDeg: 20, distanceM: null, delayNs: 20 };
const timesS = Float64Array.from({ length: 24 }, (_, s) => 1.7e9 + 1e-3 * s);
const recording = simulate({
  positionsM: circularArray(8, 0.006),
  frequenciesHz: linspace(27.9e9, 28.1e9, 16),
  ...{ snapshots: 24, timesS, noisePower: 1e-3 },
  paths: [
    { ...place, dopplerHz: 280, gain: { re: 1, im: 0 } },
    { ...place, dopplerHz: -140, gain: { re: 0, im: 0.5 } },
  ],
});

test('a recording is cut into bursts, which resume, start from one another and are followed', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'walk.npz'), await encodeSounding('npz', recording));
  const run = (length) => batchIn(cwd, 'walk.npz', '--burst', length, '--model', 'plane');
  expect((await run(6)).estimated).toEqual([1, 2, 3, 4].map((n) => `walk/burst-000${n}`));
  const summary = readCsv(cwd, 'out/summary.csv');
  expect(summary.map((row) => [Math.round(row.dopplerHz / 10), Math.round(2e3 * (row.meanTimeS - 1.7e9))])).toEqual(
    [5, 17, 29, 41].map((halfMs) => [28, halfMs]),
  );

  const third = join(cwd, 'out/results/walk/burst-0003.json');
  const [first, options] = [readFileSync(third, 'utf8'), { burst: '6', model: 'plane' }];
  const task = {
    folder: join(cwd, 'out'),
    input: join(cwd, 'walk.npz'),
    name: 'walk/burst-0004',
    snapshot: 4,
    formats: ['json'],
    options,
  };
  const [start] = await pathsBefore(task, { timesS: timesS.subarray(18) });
  expect(start.delayNs - JSON.parse(first).paths[0].delayNs).toBeCloseTo((-280 * 6e-3) / 28, 3);
  expect(await pathsBefore({ ...task, options: { ...options, burst: '5' } }, recording)).toBeUndefined();

  rmSync(third);
  expect((await run(6)).estimated).toEqual(['walk/burst-0003']);
  expect(readFileSync(third, 'utf8')).toBe(first);

  const { paths } = JSON.parse((await runCli(['report', 'out'], { cwd })).stdout);
  expect(paths.map(({ trajectory, dopplerHz }) => [trajectory, Math.round(dopplerHz / 10)])).toEqual(
    summary.flatMap(() => [
      [1, 28],
      [2, -14],
    ]),
  );

  expect((await run('12ms')).estimated).toHaveLength(2);
  expect(resultFiles(cwd)).toEqual(['walk/burst-0001.json', 'walk/burst-0002.json']);
});
