// Several soundings at once, each in a process.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { jobsWithin, needOf } from '../../src/node/jobs/limits.ts';
import { choiceAt, Schedule } from '../../src/node/jobs/schedule.ts';
import { expectWholeCampaign, readCsv } from '../support/campaign.js';
import { runCli, startCli } from '../support/cli.js';
import { DIE, diesOnce, onOpening, preloading } from '../support/host-faults.js';
import { captureNotes } from '../support/notes.js';
import { BATCH, campaign } from './support.js';

describe('the number of jobs', () => {
  const machine = { cores: 16, bytes: 32e9, gpus: 0 };

  test.each([
    ['the cores', {}, 1e5, 16],
    ['the memory', {}, 5e7, 4],
    ['one, however large', { bytes: 1e9 }, 5e7, 1],
    ['what two GPUs take', { gpus: 2 }, 1e5, 8],
    ['one large sounding for each GPU', { gpus: 2 }, 5e7, 2],
    ['--jobs', { jobs: 40, gpus: 1 }, 5e7, 40],
  ])('follows %s', (_, limits, samples, expected) => {
    expect(jobsWithin({ ...machine, ...limits }, needOf(samples))).toBe(expected);
  });

  /** Runs jobs with those numbers of samples. Gives "job beside others on threads" for each start. */
  async function startsOf(limits, sizes, fails = () => false) {
    const [schedule, starts, { signal }] = [new Schedule({ ...machine, ...limits }), [], new AbortController()];
    let running = 0;
    const run = async (i, { threads }) => {
      const others = running++;
      starts.push([i, others, threads].join(' '));
      await new Promise(setImmediate);
      running--;
      return fails(i, others) ? 'No memory.' : undefined;
    };
    const work = (samples, i) => ({
      name: i,
      need: () => needOf(samples),
      run: run.bind(null, i),
      troubleOf: (x) => x,
    });
    await Promise.all(sizes.map((samples, i) => schedule.run(work(samples, i), signal)));
    return { starts, jobs: schedule.jobs };
  }

  test('falls before a large sounding starts, and the jobs share the cores out', async () => {
    expect((await startsOf({}, [1, 1, 2e8, 1])).starts).toEqual(['0 0 4', '1 1 4', '2 0 16', '3 0 16']);
  });

  test('is halved when a job succeeds only alone, and not when it fails alone too', async () => {
    captureNotes();
    const crowded = await startsOf({ cores: 4 }, [1, 1, 1, 1], (i, others) => i === 1 && others > 0);
    expect(crowded).toEqual({ starts: ['0 0 1', '1 1 1', '2 2 1', '3 3 1', '1 0 4'], jobs: 2 });
    expect((await startsOf({ cores: 4 }, [1, 1], (i) => i === 1)).jobs).toBe(4);
  });

  test('takes a list of adapters in turn, but keeps a name whole', () => {
    const adaptersOf = (adapter) => [0, 1, 2].map((number) => choiceAt({ adapter }, { number }).adapter);
    expect(adaptersOf('1,3')).toEqual(['1', '3', '1']);
    expect(new Set(adaptersOf('LLVM 15, 256'))).toEqual(new Set(['LLVM 15, 256']));
  });
});

test('results, their order and the summary are those of one job, and either resumes the other', async () => {
  const { cwd, run } = await campaign(4);
  const state = () => ({
    summary: readCsv(cwd, 'out/summary.csv').map(({ seconds, ...row }) => row),
    results: readdirSync(join(cwd, 'out/results')).map((name) => readFileSync(join(cwd, 'out/results', name), 'utf8')),
  });
  expect((await run('--jobs', 3)).estimated).toEqual(['run1', 'run2', 'run3', 'run4']);
  const together = state();
  expect((await run()).estimated).toEqual([]);
  expect((await run('--force')).estimated).toHaveLength(4);
  expect(state()).toEqual(together);
});

describe.runIf(process.platform !== 'win32')('with two jobs', () => {
  const TWO = [...BATCH, '--jobs', 2];

  test('a sounding whose process dies is tried alone, and fails alone if it dies again', async () => {
    const { cwd } = await campaign(4);
    const env = preloading(cwd, onOpening('run1', DIE) + diesOnce('run3'));
    const { status, stderr } = await runCli(TWO, { cwd, env });
    expect([status, stderr.match(/run\d(?= is tried again, alone)/g).sort()]).toEqual([1, ['run1', 'run3']]);
    const summary = readCsv(cwd, 'out/summary.csv');
    expect(summary.map(({ status }) => status)).toEqual(['failed', 'done', 'done', 'done']);
    expect(summary[0].error).toMatch(/SIGKILL.*too little memory/);
  });

  test.each(['SIGINT', 'SIGKILL'])('%s leaves no process, and the batch resumes', async (signal) => {
    const { cwd, run } = await campaign(6);
    const noted = "if (process.send) fs.appendFileSync('processes', process.pid + ' ');";
    // A file is opened more than once, and a second signal would end the batch without a summary.
    const stopped = onOpening(
      'run3',
      `if (!globalThis.sent) globalThis.sent = process.kill(process.ppid, '${signal}');`,
    );
    const { finished } = startCli(TWO, { cwd, env: preloading(cwd, noted + stopped) });
    expect((await finished).signal).toBe(signal);
    const ids = readFileSync(join(cwd, 'processes'), 'utf8').trim().split(' ');
    expect(ids).toHaveLength(2);
    await vi.waitFor(() => expect(ids.filter(isRunning)).toEqual([]), 20_000);
    if (signal === 'SIGINT') {
      const done = readCsv(cwd, 'out/summary.csv').filter(({ status }) => status === 'done');
      expect(done.map(({ name }) => `${name}.json`)).toEqual(readdirSync(join(cwd, 'out/results')));
    }
    await run();
    expectWholeCampaign(cwd, 6);
  });
});

/** An orphan that has ended stays listed where nothing reaps it, as in some containers. */
function isRunning(id) {
  try {
    process.kill(Number(id), 0);
    return process.platform !== 'linux' || !/\) Z/.test(readFileSync(`/proc/${id}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
