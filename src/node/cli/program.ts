import { Command } from 'commander';
import { VERSION } from '../../version.ts';
import { forTerminal } from '../terminal/terminal.ts';
import { addBatchCommand } from './commands/batch.ts';
import { addBenchCommand } from './commands/bench.ts';
import { addClientCommands } from './commands/client.ts';
import { addCompareCommand } from './commands/compare.ts';
import { addConvertCommand } from './commands/convert.ts';
import { addDemoCommand } from './commands/demo.ts';
import { addDevicesCommand } from './commands/devices.ts';
import { addEstimateCommand } from './commands/estimate.ts';
import { addFigureCommand } from './commands/figure.ts';
import { addInspectCommand } from './commands/inspect.ts';
import { addPatternCommand } from './commands/pattern.ts';
import { addReportCommand } from './commands/report.ts';
import { addServeCommand } from './commands/serve.ts';
import { addSimulateCommand } from './commands/simulate.ts';
import { addStudyCommand } from './commands/study.ts';
import { addSweepCommand } from './commands/sweep.ts';
import { addWorkerCommand } from './commands/worker.ts';

export function makeProgram(): Command {
  const program = new Command('nearpath')
    .description('Finds the propagation paths in a wideband sounding from a large antenna array.')
    .version(VERSION)
    .showHelpAfterError('(--help lists the flags)')
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({ outputError: (text, write) => write(forTerminal(text)) })
    .exitOverride();

  // One line for each command, in the order of the help.
  addEstimateCommand(program);
  addInspectCommand(program);
  addConvertCommand(program);
  addPatternCommand(program);
  addSimulateCommand(program);
  addReportCommand(program);
  addFigureCommand(program);
  addCompareCommand(program);
  addStudyCommand(program);
  addServeCommand(program);
  addClientCommands(program, makeProgram);
  addBatchCommand(program);
  addWorkerCommand(program);
  addSweepCommand(program);
  addDevicesCommand(program);
  addBenchCommand(program);
  addDemoCommand(program);
  return program;
}
