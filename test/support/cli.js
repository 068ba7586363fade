import { fork, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, inject } from 'vitest';
import { spareCompiler } from '../../src/node/cli/bundle.ts';

spareCompiler({ hasCoreToSpare: false });

/** What dist/ is to a user: this test run's build. */
export const buildFolder = inject('buildFolder');

// Global, so that the hook also cleans up for an earlier copy of this module where test files share a process.
globalThis.nearpathLeftovers ??= { scratchFolders: [], running: new Set(), idle: [] };
const { scratchFolders, running, idle } = globalThis.nearpathLeftovers;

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

const RESIDENT = fileURLToPath(new URL('resident.js', import.meta.url));
const ENDING = '\0The command ended with ';

/** The status and the text of a resident's command, from one of its streams. */
function heardOn(stream) {
  let heard = '';
  return new Promise((resolve, reject) => {
    const died = () => reject(new Error(`nearpath ended its process:\n${heard}`));
    const hear = (more) => {
      heard += more;
      const [text, status] = heard.split(ENDING);
      if (!status?.endsWith('\n')) return;
      stream.off('data', hear).off('end', died);
      resolve({ text, status: Number(status) });
    };
    stream.setEncoding('utf8').on('data', hear).on('end', died);
  });
}

/**
 * Runs `nearpath ARGS` to its end, and gives { status, signal, stdout, stderr }. Commands take turns in a process that
 * stays, and ends with this one. Give `env`, even an empty one, where a command must have a new process.
 */
export async function runCli(args, { cwd = process.cwd(), env } = {}) {
  if (env) return startCli(args, { cwd, env }).finished;
  const child = idle.pop() ?? fork(RESIDENT, [buildFolder], { execArgv: [], stdio: ['ignore', 'pipe', 'pipe', 'ipc'] });
  running.add(child);
  child.send({ args: args.map(String), cwd, ending: ENDING });
  const [error, output] = await Promise.all([heardOn(child.stderr), heardOn(child.stdout)]);
  running.delete(child);
  idle.push(child);
  return { status: output.status, signal: null, stdout: output.text, stderr: error.text };
}
