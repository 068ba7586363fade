import { execFileSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { adapters } from '../support/adapters.js';
import { writeSounding } from '../support/campaign.js';
import { buildFolder, runCli, scratchFolder } from '../support/cli.js';

const cwd = scratchFolder();
const ESTIMATE = ['estimate', 'run.npz', '--format', 'json'];
/** This method needs the fewest kernels, which a software driver is slow to compile. */
const BRIEF = [...ESTIMATE, '--method', 'sage', '--paths', 1];
const backendOf = ({ stdout }) => JSON.parse(stdout).backend;

beforeAll(() => writeSounding(join(cwd, 'run.npz'), 30));

test('every adapter is listed, passes its test, and can be chosen by number; auto takes only hardware', async () => {
  const { adapters: listed, auto } = JSON.parse((await runCli(['devices', '--json', '--measure'])).stdout);
  expect(auto.kind).toBe(adapters.some(({ software }) => !software) ? 'webgpu' : 'cpu');
  expect(listed).toEqual(
    expect.arrayContaining(adapters.map(({ name }) => expect.objectContaining({ name, problem: null }))),
  );
  for (const { number, name } of listed) {
    expect(backendOf(await runCli([...BRIEF, '--adapter', number], { cwd }))).toEqual({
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

test('an adapter can be chosen by name, in any case', async () => {
  const { name } = adapters[0];
  expect(backendOf(await runCli([...BRIEF, '--adapter', name.toUpperCase()], { cwd })).adapter).toBe(name);
});

const REDIRECTIONS = ['"$@" 2>&1 >/dev/null | cat', '"$@" 2>>log >/dev/null; cat log'];

test.runIf(process.platform === 'linux').each(REDIRECTIONS)(
  "%s gets nearpath's lines and not the drivers'",
  (script) => {
    const words = [process.execPath, join(buildFolder, 'cli.js'), ...BRIEF, '--backend', 'webgpu'];
    const text = execFileSync('sh', ['-c', script, 'sh', ...words], { cwd, encoding: 'utf8' });
    expect(text).toMatch(/^Running on WebGPU/m);
    expect(text).not.toMatch(/^Warning: /m);
  },
);

test('--threads changes nothing in a result, and takes only whole numbers', async () => {
  const on = (threads) => runCli([...ESTIMATE, '--backend', 'cpu', '--threads', threads], { cwd });
  expect(JSON.parse((await on(3)).stdout).paths).toEqual(JSON.parse((await on(1)).stdout).paths);
  expect(await on('0')).toMatchObject({ status: 2, stderr: expect.stringContaining('--threads takes a whole number') });
});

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
  const env = { NODE_OPTIONS: `--import=${new URL('lose-device.js', import.meta.url)}` };
  const auto = await runCli([...ESTIMATE, '--search', 'deep', '--quiet'], { cwd, env });
  expect(auto.stderr).toMatch(/^warning: The CPU backend takes over.*lost/m);
  expect(backendOf(auto).kind).toBe('cpu');
  expect(JSON.parse(auto.stdout).paths[0].azimuthDeg).toBeCloseTo(30, 0);
  const chosen = await runCli([...ESTIMATE, '--adapter', 1], { cwd, env });
  expect([chosen.status, chosen.stderr]).toEqual([1, expect.stringMatching(/GPU was lost/)]);
});
