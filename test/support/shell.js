import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { buildFolder, runCli, scratchFolder } from './cli.js';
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

/** Sends its folder and its words on descriptor 3, and gives back what `answerCalls` had the command print. */
const NEARPATH = String.raw`nearpath() {
  printf '%s\0' "$#" "$PWD" "$@" >&3
  read -r nearpath_status <&3
  cat "$PRINTED/stdout"
  cat "$PRINTED/stderr" >&2
  return "$nearpath_status"
}`;

/** Runs each of a shell's calls with `runCli`, which spares starting a process for it. */
async function answerCalls(socket, printed) {
  let heard = '';
  for await (const more of socket.setEncoding('utf8')) {
    heard += more;
    const [count, cwd, ...words] = heard.split('\0');
    if (words.length <= Number(count)) continue;
    heard = '';
    const done = await runCli(words.slice(0, -1), { cwd });
    for (const stream of ['stdout', 'stderr']) writeFileSync(join(printed, stream), done[stream]);
    socket.write(`${done.status}\n`);
  }
}

/** Runs pasted command lines as a user would, in a real shell where the system has one. Rejects if one fails. */
export async function paste(commands, cwd) {
  if (!hasSh) return withoutShell(commands, cwd);
  const env = { ...process.env, PRINTED: scratchFolder() };
  const stdio = ['ignore', 'pipe', 'pipe', 'pipe'];
  const shell = spawn('sh', ['-c', `set -e\n${NEARPATH}\n${commands}`], { cwd, env, stdio });
  const [stdout, stderr, [status]] = await Promise.all([
    text(shell.stdout),
    text(shell.stderr),
    once(shell, 'exit'),
    answerCalls(shell.stdio[3], env.PRINTED),
  ]);
  if (status !== 0) throw new Error(`Command failed: ${commands}\n${stderr}`);
  return { stdout, stderr };
}
