import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { expectWholeCampaign, readCsv, writeCampaign, writeSounding } from '../support/campaign.js';
import { runCli, scratchFolder, startCli } from '../support/cli.js';
import { diesOnce, preloading } from '../support/host-faults.js';

const PASSWORD = 'only-for-this-test';
const SLOW = { elements: 360, frequencies: 400 };
let server;
let port;
let queues = 0;

beforeAll(async () => {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  port = probe.address().port;
  await once(probe.close(), 'close');
  const flags = [
    '--bind',
    '127.0.0.1',
    '--port',
    port,
    '--requirepass',
    PASSWORD,
    '--save',
    '',
    '--dir',
    scratchFolder(),
  ];
  server = spawn('redis-server', flags.map(String), { stdio: ['ignore', 'pipe', 'inherit'] });
  await new Promise((resolve, reject) => {
    server.stdout.on('data', (text) => /ready to accept/i.test(text) && resolve());
    server.on('error', (cause) =>
      reject(new Error('This test needs redis-server: apt install redis-server', { cause })),
    );
    server.on('exit', () => reject(new Error('redis-server did not start.')));
  });
});

afterAll(() => server?.kill());

/** A folder and a queue of one test's own. */
function cluster() {
  const cwd = scratchFolder();
  const name = `test-${++queues}`;
  const start = (args, env, database = 0) => {
    const queue = ['--queue', `redis://:${PASSWORD}@127.0.0.1:${port}/${database}`, '--queue-name', name];
    const process = startCli([...args, ...queue], { cwd, env });
    onTestFinished(() => process.child.kill('SIGKILL'));
    return process;
  };
  return {
    cwd,
    batch: (...flags) => start(['batch', 'in', '--out', 'out', ...flags]),
    worker: (...flags) => start(['worker', '--root', '.', '--backend', 'cpu', '--lease', 4, '--jobs', 1, ...flags]),
    workerWith: ({ root = '.', lease = 4, env, database, jobs = 1 }) =>
      start(['worker', '--root', root, '--backend', 'cpu', '--lease', lease, '--jobs', jobs], env, database),
  };
}

// Faults of one host.
const FAIL = "const fail = (code) => { throw Object.assign(new Error(code), { code, syscall: 'open' }); };";
const NO_MOUNT = `${FAIL} for (const name of ['accessSync', 'statSync', 'openSync']) {
  const real = fs[name];
  fs[name] = (path, ...rest) => (/[/]in[/]run/.test(path) ? fail('ENOENT') : real(path, ...rest));
}`;
const FULL_DISK = `${FAIL} const { open } = fs.promises;
  fs.promises.open = async (path, ...rest) => (/results/.test(path) ? fail('ENOSPC') : open(path, ...rest));`;
const BUSY = `const { openSync } = fs;
  fs.openSync = (path, ...rest) => {
    if (/[/]in[/]run/.test(path)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3500);
    return openSync(path, ...rest);
  };`;

const finishedBy = ({ stderr }) => [...stderr.matchAll(/^(run\d+): \d+ path/gm)].map((match) => match[1]);

test('a worker killed in the middle of a job loses nothing, and each result is there once and whole', async () => {
  const { cwd, batch, worker } = cluster();
  await writeCampaign(cwd, 8, SLOW);
  const [doomed, survivor] = [worker(), worker()];
  await Promise.all([doomed, survivor].map(({ printed }) => printed(/Waiting for jobs/)));
  const submitter = batch();
  const [, orphan] = await doomed.printed(/(run\d+): started/);
  doomed.child.kill('SIGKILL');
  const dead = await doomed.finished;
  expect(finishedBy(dead)).toEqual([]);

  const submitted = await submitter.finished;
  expect(submitted.status).toBe(0);
  expectWholeCampaign(cwd, 8);
  survivor.child.kill('SIGTERM');
  const survived = await survivor.finished;
  expect(finishedBy(survived)).toContain(orphan);
  expect(finishedBy(survived)).toHaveLength(8);
  for (const { stdout, stderr } of [dead, submitted, survived]) expect(stdout + stderr).not.toContain(PASSWORD);
  expect((await batch().finished).stderr).toContain('0 to estimate');
});

test('a worker with two jobs takes two at once, and outlives the process of one', async () => {
  const { cwd, batch, workerWith } = cluster();
  await writeCampaign(cwd, 4);
  const submitter = batch();
  await submitter.printed(/Submitted/);
  const worker = workerWith({ jobs: 2, env: preloading(cwd, diesOnce('run2')) });
  expect((await submitter.finished).status).toBe(0);
  worker.child.kill('SIGTERM');
  const { stderr } = await worker.finished;
  expect(stderr).toMatch(/run\d: started\nrun\d: started\n.*run2 is tried again, alone/s);
  expectWholeCampaign(cwd, 4);
});

test('a batch that is stopped and submitted again queues nothing twice', async () => {
  const { cwd, batch, worker } = cluster();
  await writeCampaign(cwd, 4);
  const first = batch();
  await first.printed(/No worker is there yet/);
  first.child.kill('SIGINT');
  expect((await first.finished).signal).toBe('SIGINT');
  const second = batch();
  await second.printed(/Submitted/);
  const only = worker();
  expect((await second.finished).status).toBe(0);
  only.child.kill('SIGINT');
  expect(finishedBy(await only.finished)).toEqual(['run1', 'run2', 'run3', 'run4']);
  expectWholeCampaign(cwd, 4);
});

test('an interrupted worker hands its job back without waiting for the lease', async () => {
  const { cwd, batch, worker } = cluster();
  await writeCampaign(cwd, 2, SLOW);
  const [submitter, leaver] = [batch(), worker('--lease', 3600)];
  await leaver.printed(/started/);
  leaver.child.kill('SIGINT');
  await leaver.finished;
  worker('--lease', 3600);
  expect((await submitter.finished).status).toBe(0);
  expectWholeCampaign(cwd, 2);
});

test("a worker with a long lease takes over a dead one's job once that one's lease has run out", async () => {
  const { cwd, batch, workerWith } = cluster();
  await writeCampaign(cwd, 1);
  const [submitter, doomed] = [batch(), workerWith({ env: preloading(cwd, BUSY), lease: 1 })];
  await doomed.printed(/started/);
  doomed.child.kill('SIGKILL');
  workerWith({ lease: 3600 });
  expect((await submitter.finished).status).toBe(0);
  expectWholeCampaign(cwd, 1);
});

test('workers on another database are neither counted nor waited for', async () => {
  const { cwd, batch, workerWith } = cluster();
  await writeCampaign(cwd, 1);
  await workerWith({ database: 1 }).printed(/Waiting for jobs/);
  const submitter = batch();
  await submitter.printed(/No worker is there yet/);
  workerWith({ root: scratchFolder() });
  expect(await submitter.finished).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('No worker could take'),
  });
});

test("rediss:// sends the host's name, and no name for an address", async () => {
  const names = [];
  const SNICallback = (name, answer) => {
    names.push(name);
    answer(new Error('This server has no certificate.'));
  };
  const secure = createTlsServer({ SNICallback }).listen(0, '127.0.0.1');
  onTestFinished(() => secure.close());
  await once(secure, 'listening');
  for (const host of ['localhost', '127.0.0.1']) {
    const queue = `rediss://${host}:${secure.address().port}`;
    const { stderr } = await runCli(['worker', '--root', '.', '--queue', queue], { cwd: scratchFolder() });
    expect(stderr).toMatch(/^error: Cannot use Redis/);
  }
  expect(names).toEqual(['localhost']);
});

test('jobs that Redis loses are submitted again', async () => {
  const { cwd, batch, worker } = cluster();
  await writeCampaign(cwd, 2);
  const submitter = batch();
  await submitter.printed(/Submitted/);
  const redis = new Redis({ host: '127.0.0.1', port, password: PASSWORD });
  await redis.flushall();
  redis.disconnect();
  worker();
  expect((await submitter.finished).status).toBe(0);
  expectWholeCampaign(cwd, 2);
});

test("a bad file, one outside the worker's folder and a result that cannot be written fail alone", async () => {
  const { cwd, batch, worker } = cluster();
  await writeCampaign(join(cwd, 'lab'), 3);
  writeFileSync(join(cwd, 'lab/in/run1.npz'), 'not a sounding');
  mkdirSync(join(cwd, 'lab/out/results/lab/in/run2.json'), { recursive: true });
  await writeSounding(join(cwd, 'in/private.npz'), 0);
  worker('--root', 'lab');
  expect((await batch('lab/in', '--out', 'lab/out').finished).status).toBe(1);
  const summary = readCsv(cwd, 'lab/out/summary.csv');
  expect(summary.map(({ status }) => status)).toEqual(['failed', 'failed', 'failed', 'done']);
  expect(summary[0].error).toContain("outside the worker's folder");
  expect(existsSync(join(cwd, 'lab/out/results/in'))).toBe(false);
});

test.each([
  ['sees none of the files', /no such file/, (cwd) => ({ env: preloading(cwd, NO_MOUNT) })],
  ['has a full disk', /disk is full/, (cwd) => ({ env: preloading(cwd, FULL_DISK) })],
  ['has the wrong root', /outside the worker's folder/, () => ({ root: scratchFolder() })],
])('a worker that %s hands its jobs back and stops', async (_, reason, fault) => {
  const { cwd, batch, worker, workerWith } = cluster();
  await writeCampaign(cwd, 8);
  const submitter = batch();
  const troubled = await workerWith(fault(cwd)).finished;
  expect([troubled.status, troubled.stderr.match(/^Handed a job back/gm).length]).toEqual([1, 3]);
  expect(troubled.stderr).toMatch(reason);
  worker();
  const { status, stderr } = await submitter.finished;
  expect(status).toBe(0);
  expect(stderr).toMatch(reason);
  expectWholeCampaign(cwd, 8);
});

test('a worker that is busy for longer than its lease keeps its job', async () => {
  const { cwd, batch, workerWith } = cluster();
  await writeCampaign(cwd, 1);
  const workers = [1, 2].map(() => workerWith({ env: preloading(cwd, BUSY), lease: 1 }));
  await Promise.all(workers.map(({ printed }) => printed(/Waiting for jobs/)));
  expect((await batch().finished).status).toBe(0);
  for (const { child } of workers) child.kill('SIGTERM');
  const logs = await Promise.all(workers.map(({ finished }) => finished));
  expect(logs.flatMap(({ stderr }) => stderr.match(/started|warning/g) ?? [])).toEqual(['started']);
  expectWholeCampaign(cwd, 1);
});

test('a password is taken from the environment, and no message shows one', async () => {
  const cwd = scratchFolder();
  const address = `127.0.0.1:${port}`;
  for (const [status, flag] of [
    [1, `--queue=redis://:wrong-secret@${address}`],
    [2, `--queue=redis://:wrong-secret#@${address}`],
    [2, `--queu=redis://:wrong-secret@${address}`],
  ]) {
    const done = await runCli(['worker', '--root', '.', flag], { cwd });
    expect(done.status, done.stderr).toBe(status);
    expect(done.stderr).not.toContain('wrong-secret');
  }
  const env = { NEARPATH_QUEUE_PASSWORD: PASSWORD };
  await startCli(['worker', '--root', '.', '--backend', 'cpu', '--queue', `redis://${address}`], { cwd, env }).printed(
    /Waiting for jobs/,
  );
});
