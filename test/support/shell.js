import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { buildFolder } from './cli.js';
import { hasSh } from './system.js';

const run = promisify(execFile);
const CLI = join(buildFolder, 'cli.js');

/** The words of a line as a POSIX shell takes them, for lines of plain words, quotes, variables and comments. */
export function shellWords(line, variables = {}) {
  const words = line.match(/#.*|(?:'[^']*'|"[^"]*"|\\.|[^\s'"\\])+/g) ?? [];
  const unquoted = (word) => word.replace(/'([^']*)'|"([^"]*)"|\\(.)/g, (_, a, b, c) => a ?? b ?? c);
  return words
    .filter((word) => !word.startsWith('#'))
    .flatMap((word) => (word.startsWith('$') ? shellWords(variables[word.slice(1)]) : [unquoted(word)]));
}

/** Runs lines that set a variable, or call nearpath or node. */
async function withoutShell(commands, cwd) {
  const [variables, output] = [{}, { stdout: '', stderr: '' }];
  for (const line of commands.replaceAll('\\\n', ' ').split('\n')) {
    const [program = '', ...args] = shellWords(line, variables);
    const [, name, value] = /^(\w+)=(.*)/.exec(program) ?? [];
    if (name) variables[name] = value;
    else if (program) {
      const script = { nearpath: [CLI], node: [] }[program];
      if (!script) throw new Error(`${program} cannot be run without a shell.`);
      const printed = await run(process.execPath, [...script, ...args], { cwd });
      for (const stream of ['stdout', 'stderr']) output[stream] += printed[stream];
    }
  }
  return output;
}

/** Runs pasted command lines as a user would, in a real shell where the system has one. */
export function paste(commands, cwd) {
  if (!hasSh) return withoutShell(commands, cwd);
  const script = `set -e\nnearpath() { "$NODE" "$CLI" "$@"; }\n${commands}`;
  return run('sh', ['-c', script], { cwd, env: { ...process.env, NODE: process.execPath, CLI } });
}
