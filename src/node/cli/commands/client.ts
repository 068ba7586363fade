import { join } from 'node:path';
import type { Command } from 'commander';
import { parseChoice } from '../../../flags.ts';
import { buildRoot } from '../../files/files.ts';

const HELP = `
Examples:
  pip install "$(nearpath client python)"
  nearpath client matlab                    then, in MATLAB or Octave: addpath FOLDER`;

/** `newProgram` gives each request of a client commands whose flags are not set yet. */
export function addClientCommands(program: Command, newProgram: () => Command): void {
  program
    .command('client')
    .description('print the folder of the Python package, or of the MATLAB and Octave function')
    .argument('<language>', 'python or matlab')
    .addHelpText('after', HELP)
    .action((text: string) => {
      const isPython = parseChoice(text, 'client', ['python', 'matlab', 'octave']) === 'python';
      process.stdout.write(`${join(buildRoot(), 'clients', isPython ? 'python' : 'matlab')}\n`);
    });

  // Python sets this variable, so that no command outlives it. `answer` watches its input by itself.
  program.hook('preAction', (_, command) => {
    if (!process.env.NEARPATH_ENDS_WITH_INPUT) return;
    delete process.env.NEARPATH_ENDS_WITH_INPUT; // the command's own children have another input
    if (command.name() === 'answer') return;
    process.stdin.on('end', () => process.kill(process.pid, 'SIGTERM'));
    process.stdin.resume().unref();
  });

  // The clients run this one, and people have no use for it.
  program
    .command('answer', { hidden: true })
    .argument('[folder]', 'of requests; without it they come on standard input')
    .action(async (folder?: string) => {
      if (folder === undefined) await (await import('../../client/pipes.ts')).answerOnPipes(newProgram);
      else await (await import('../../client/folder.ts')).answerInFolder(folder, newProgram);
    });
}
