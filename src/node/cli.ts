#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { VERSION } from '../version.ts';
import { silenceDrivers } from './adapters/quiet.ts';
import { addBatchCommand } from './commands/batch.ts';
import { addBenchCommand } from './commands/bench.ts';
import { addCompareCommand } from './commands/compare.ts';
import { addConvertCommand } from './commands/convert.ts';
import { addDemoCommand } from './commands/demo.ts';
import { addDevicesCommand } from './commands/devices.ts';
import { addEstimateCommand } from './commands/estimate.ts';
import { addInspectCommand } from './commands/inspect.ts';
import { addReportCommand } from './commands/report.ts';
import { addServeCommand } from './commands/serve.ts';
import { addSimulateCommand } from './commands/simulate.ts';
import { addStudyCommand } from './commands/study.ts';
import { addSweepCommand } from './commands/sweep.ts';
import { addWorkerCommand } from './commands/worker.ts';
import { exitStatusOf, reportFailure } from './failure.ts';
import { endIfInterrupted } from './interrupt.ts';
import { printable } from './terminal.ts';

const program = new Command('nearpath')
  .description('Finds the propagation paths in a wideband sounding from a large antenna array.')
  .version(VERSION)
  .showHelpAfterError('(--help lists the flags)')
  .configureHelp({ subcommandTerm: (command) => command.name() })
  .configureOutput({ outputError: (text, write) => write(printable(text)) })
  .exitOverride();

// One line for each command, in the order of the help.
addEstimateCommand(program);
addInspectCommand(program);
addConvertCommand(program);
addSimulateCommand(program);
addReportCommand(program);
addCompareCommand(program);
addStudyCommand(program);
addServeCommand(program);
addBatchCommand(program);
addWorkerCommand(program);
addSweepCommand(program);
addDevicesCommand(program);
addBenchCommand(program);
addDemoCommand(program);

silenceDrivers(true);

// A reader such as `head` may close the pipe before everything is written.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    reportFailure(error);
    process.exitCode = exitStatusOf(error);
  }
}
endIfInterrupted();
