// Files that another program has open, which Windows then lets nobody rename, replace or remove.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectWholeCampaign, writeCampaign, writeSounding } from '../support/campaign.js';
import { runCli, scratchFolder } from '../support/cli.js';

/** An environment in which the calls on paths that match fail so many times each, and no wait takes any time. */
function holding(pattern, failures) {
  const script = join(scratchFolder(), 'hold.cjs');
  writeFileSync(
    script,
    `const { promises } = require('node:fs');
    for (const syscall of ['rename', 'rm']) {
      const [real, tries] = [promises[syscall], new Map()];
      promises[syscall] = async (...args) => {
        const path = args[syscall === 'rename' ? 1 : 0];
        tries.set(path, (tries.get(path) ?? 0) + 1);
        if (!${pattern}.test(path) || tries.get(path) > ${failures}) return real(...args);
        throw Object.assign(new Error('held'), { code: 'EPERM', syscall });
      };
    }
    require('node:timers/promises').setTimeout = async () => {};
    require('node:module').syncBuiltinESMExports();`,
  );
  return { NODE_OPTIONS: `--require ${JSON.stringify(script)}` };
}

test('a batch waits for every file that is open for a moment', async () => {
  const cwd = scratchFolder();
  await writeCampaign(cwd, 1);
  for (const paths of [1, 2]) {
    const flags = ['--out', 'out', '--backend', 'cpu', '--paths', paths, '-q'];
    const { status, stderr } = await runCli(['batch', 'in', ...flags], { cwd, env: holding(/./, 3) });
    expect(status, stderr).toBe(0);
  }
  expectWholeCampaign(cwd, 1);
  expect(readdirSync(join(cwd, 'out')).sort()).toEqual(['records', 'results', 'summary.csv', 'superseded']);
});

test('an estimate whose file stays open is kept under a new name', async () => {
  const cwd = scratchFolder();
  await writeSounding(join(cwd, 'run.npz'), 10);
  for (const name of ['a.csv', 'a-new.csv']) writeFileSync(join(cwd, name), 'earlier');
  const env = holding(/a\.csv$/, Number.POSITIVE_INFINITY);
  const done = await runCli(['estimate', 'run.npz', '--backend', 'cpu', '--out', 'a.csv', '-q'], { cwd, env });
  expect(done.status).toBe(1);
  expect(done.stderr).toMatch(/result is in a-new2\.csv\.\nerror: .*a\.csv: .*another program has it open/);
  const starts = readdirSync(cwd).flatMap((name) =>
    /\.csv$/.test(name) ? readFileSync(join(cwd, name), 'utf8').slice(0, 7) : [],
  );
  expect(starts).toEqual(['earlier', 'path,az', 'earlier']);
});
