// The command under a scheduler's limit on virtual memory.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeSounding } from '../support/campaign.js';
import { buildFolder, scratchFolder } from '../support/cli.js';

const limited = (...args) => [
  '-c',
  'ulimit -v 6000000; exec "$@"',
  'sh',
  process.execPath,
  join(buildFolder, 'cli.js'),
  ...args,
];
const run = (...args) => spawnSync('sh', limited(...args), { encoding: 'utf8' });

test.runIf(process.platform === 'linux')('an estimate needs no flag, and the exit status comes through', async () => {
  const file = await writeSounding(join(scratchFolder(), 'scene.npz'), 30);
  const { status, stdout } = run('estimate', file, '--backend', 'cpu', '--format', 'json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout).paths).toHaveLength(1);
  expect(run('estimate', `${file}.missing`).status).toBe(2);
});

test.runIf(process.platform === 'linux')('a signal reaches the run', async () => {
  const child = spawn('sh', limited('serve', '--port', '0'), { stdio: ['ignore', 'pipe', 'pipe'] });
  await Promise.race([once(child.stdout, 'data'), once(child.stderr, 'data')]);
  child.kill('SIGTERM');
  // The pipes close only once both processes have ended.
  expect(await once(child, 'close')).toEqual([null, 'SIGTERM']);
});
