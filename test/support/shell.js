import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { buildFolder } from './cli.js';

/** Runs pasted command lines in a real shell, as a user would. */
export function paste(commands, cwd) {
  const script = `set -e\nnearpath() { "$NODE" "$CLI" "$@"; }\n${commands}`;
  const env = { ...process.env, NODE: process.execPath, CLI: join(buildFolder, 'cli.js') };
  return promisify(execFile)('sh', ['-c', script], { cwd, env });
}
