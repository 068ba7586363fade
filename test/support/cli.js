import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, inject } from 'vitest';

/** What dist/ is to a user: this test run's build. */
export const buildFolder = inject('buildFolder');

// Global, so that the hook also cleans up for an earlier copy of this module where test files share a process.
globalThis.nearpathLeftovers ??= { scratchFolders: [], running: new Set() };
const { scratchFolders, running } = globalThis.nearpathLeftovers;

afterAll(() => {
  for (const child of running) child.kill('SIGKILL');
  for (const folder of scratchFolders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** A new empty folder, removed after the test file. */
export function scratchFolder() {
  scratchFolders.push(mkdtempSync(join(tmpdir(), 'nearpath-test-')));
  return scratchFolders.at(-1);
}

/**
 * Starts `nearpath ARGS`. `finished` gives { status, signal, stdout, stderr }, and `printed(pattern)` gives the match
 * as soon as either stream has it.
 */
export function startCli(args, { cwd, env } = {}) {
  const child = spawn(process.execPath, [join(buildFolder, 'cli.js'), ...args.map(String)], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  running.add(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const finished = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => {
      running.delete(child);
      resolve({ status, signal, ...output });
    });
  });
  const printed = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => {
        const match = output.stdout.match(pattern) ?? output.stderr.match(pattern);
        if (match) resolve(match);
      };
      child.stdout.on('data', look);
      child.stderr.on('data', look);
      look();
      finished.then(() => reject(new Error(`nearpath ended without printing ${pattern}:\n${output.stderr}`)));
    });
  return { child, finished, printed };
}

/** Runs `nearpath ARGS` to its end, and gives { status, signal, stdout, stderr }. */
export function runCli(args, options) {
  return startCli(args, options).finished;
}
