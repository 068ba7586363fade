import { readdirSync, renameSync, rmSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectWholeCampaign, readCsv, readJson, soundingFrom, writeSounding } from '../support/campaign.js';
import { runCli, scratchFolder } from '../support/cli.js';
import { hasSignals } from '../support/system.js';

import { BATCH, campaign } from './support.js';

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
    for (const more of [[], ['--model', 'plane'], ['--drop', 3], ['--format', 'json,mat'], ['--with-residual']]) {
      flags.push(...more);
      expect((await run(...flags)).estimated, flags.join(' ')).toEqual(['run1']);
    }
    for (const last of [['--force'], ['--backend', 'webgpu']]) {
      expect((await run(...flags, ...last)).estimated, last.join(' ')).toEqual(['run1']);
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

  test.runIf(hasSignals).each(['SIGINT', 'SIGKILL'])('resumes after %s', async (signal) => {
    const count = 5;
    const { cwd, run } = await campaign(count);
    // The batch sends itself the signal as it tells of its second result, so that it cannot finish first.
    const hook = `const write = process.stderr.write.bind(process.stderr);
      process.stderr.write = (text) => (String(text).startsWith('[2/') && process.kill(process.pid, '${signal}'), write(text));`;
    const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(hook)}` };
    expect((await runCli([...BATCH, '--jobs', 1], { cwd, env })).signal).toBe(signal);
    const recorded = readdirSync(join(cwd, 'out/records')).filter((name) => !name.startsWith('.')).length;
    expect(recorded).toBeLessThan(count);
    expect(readCsv(cwd, 'out/summary.csv').at(-1).status).toBe('pending');
    expect((await run()).estimated).toHaveLength(count - recorded);
    expectWholeCampaign(cwd, count);
  });
});
