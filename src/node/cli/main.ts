import { CommanderError } from 'commander';
import { silenceDrivers } from '../adapters/quiet.ts';
import { exitStatusOf, reportFailure } from '../terminal/failure.ts';
import { endIfInterrupted } from '../terminal/interrupt.ts';
import { makeProgram } from './program.ts';
import { mustRelaunch, relaunch } from './relaunch.ts';

export async function main(argv: readonly string[] = process.argv): Promise<void> {
  silenceDrivers(true);

  // A reader such as `head` may close the pipe before everything is written.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });

  try {
    await (mustRelaunch() ? relaunch() : makeProgram().parseAsync(argv));
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
    } else {
      reportFailure(error);
      process.exitCode = exitStatusOf(error);
    }
  }
  endIfInterrupted();
}
