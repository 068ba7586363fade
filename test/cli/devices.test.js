import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { adapters } from '../support/adapters.js';
import { readJson, writeSounding } from '../support/campaign.js';
import { buildFolder, runCli, scratchFolder } from '../support/cli.js';

const cwd = scratchFolder();
const ESTIMATE = ['estimate', 'run.npz', '--format', 'json'];
const backendOf = ({ stdout }) => JSON.parse(stdout).backend;

beforeAll(() => writeSounding(join(cwd, 'run.npz'), 30));

test('every adapter is listed, passes its test, and can be chosen by number', async () => {
  const listed = JSON.parse((await runCli(['devices', '--json'])).stdout).adapters;
  expect(listed).toEqual(
    expect.arrayContaining(adapters.map(({ name }) => expect.objectContaining({ name, problem: null }))),
  );
  for (const { number, name } of listed) {
    expect(backendOf(await runCli([...ESTIMATE, '--adapter', number], { cwd }))).toEqual({
      kind: 'webgpu',
      adapter: name,
    });
  }
  expect(backendOf(await runCli([...ESTIMATE, '--backend', 'webgpu'], { cwd })).adapter).toBe(listed[0].name);
});

test('an adapter that is not there is refused with those that are', async () => {
  const { status, stderr } = await runCli([...ESTIMATE, '--adapter', 'no such card'], { cwd });
  expect(status).toBe(2);
  expect(stderr).toContain(adapters[0].name);
});

test('the last adapter starts by name with a cache that cannot be written', async () => {
  const { name } = adapters.at(-1);
  const env = { NEARPATH_CACHE: join(cwd, 'run.npz', 'cache') };
  expect(backendOf(await runCli([...ESTIMATE, '--adapter', name.toUpperCase()], { cwd, env })).adapter).toBe(name);
});

const REDIRECTIONS = ['"$@" 2>&1 >/dev/null | cat', '"$@" 2>>log >/dev/null; cat log'];

test.runIf(process.platform === 'linux').each(REDIRECTIONS)(
  "%s gets nearpath's lines and not the drivers'",
  (script) => {
    const words = [process.execPath, join(buildFolder, 'cli.js'), ...ESTIMATE, '--backend', 'webgpu'];
    const text = execFileSync('sh', ['-c', script, 'sh', ...words], { cwd, encoding: 'utf8' });
    expect(text).toMatch(/^Running on WebGPU/m);
    expect(text).not.toMatch(/^Warning: /m);
  },
);

test.runIf(adapters.every(({ software }) => software))(
  'auto times both backends once, and then goes by the verdict',
  async () => {
    const env = { NEARPATH_CACHE: scratchFolder() };
    await runCli(ESTIMATE, { cwd, env });
    const file = join(
      env.NEARPATH_CACHE,
      readdirSync(env.NEARPATH_CACHE).find((name) => name.startsWith('verdicts')),
    );
    const [[key, verdict]] = Object.entries(readJson(file));
    for (const [cpuSeconds, kind, said] of [
      [1e-6, 'cpu', /Running on the CPU backend/],
      [1e6, 'webgpu', /Running on WebGPU/],
    ]) {
      writeFileSync(file, JSON.stringify({ [key]: { ...verdict, cpuSeconds } }));
      const done = await runCli(ESTIMATE, { cwd, env });
      expect(backendOf(done).kind).toBe(kind);
      expect(done.stderr).toMatch(said);
    }
  },
);

test('without the optional and native packages, auto takes the CPU and the rest say what is missing', () => {
  const alone = scratchFolder();
  cpSync(buildFolder, alone, { recursive: true });
  writeFileSync(join(alone, 'package.json'), '{ "type": "module" }');
  const run = (...args) => execFileSync(process.execPath, [join(alone, 'cli.js'), ...args], { cwd, stdio: 'pipe' });
  expect(backendOf({ stdout: run(...ESTIMATE) }).kind).toBe('cpu');
  expect(() => run(...ESTIMATE, '--backend', 'webgpu')).toThrow(/webgpu package does not load/);
  expect(() => run('worker', '--root', '.', '--queue', 'redis://127.0.0.1:1')).toThrow(/npm install bullmq ioredis/);
});

test('a device that is lost in a run ends it, unless auto chose it', async () => {
  const cache = scratchFolder();
  await runCli(ESTIMATE, { cwd, env: { NEARPATH_CACHE: cache } });
  // With no hardware GPU, auto goes by a verdict.
  for (const file of readdirSync(cache).map((name) => join(cache, name))) {
    writeFileSync(file, readFileSync(file, 'utf8').replace(/"cpuSeconds": [\d.e-]+/, '"cpuSeconds": 1e6'));
  }
  const env = { NEARPATH_CACHE: cache, NODE_OPTIONS: `--import=${new URL('lose-device.js', import.meta.url)}` };
  const auto = await runCli([...ESTIMATE, '--quiet'], { cwd, env });
  expect(auto.stderr).toMatch(/^warning: The CPU backend takes over.*lost/m);
  expect(backendOf(auto).kind).toBe('cpu');
  expect(JSON.parse(auto.stdout).paths[0].azimuthDeg).toBeCloseTo(30, 0);
  const chosen = await runCli([...ESTIMATE, '--adapter', 1], { cwd, env });
  expect([chosen.status, chosen.stderr]).toEqual([1, expect.stringMatching(/GPU was lost/)]);
});
