import type { Command } from 'commander';

const HELP = `
Each adapter is opened and must pass a known-answer test. Its number, or a part of
its name, is what --adapter takes.

Examples:
  nearpath devices
  nearpath devices --measure     after a change of hardware or drivers`;

export function addDevicesCommand(program: Command): void {
  program
    .command('devices')
    .description('list the WebGPU adapters of this machine, and how to get more')
    .option('--measure', 'time the best software adapter against the CPU afresh, for --backend auto')
    .option('--json', 'print the list as JSON')
    .option('--verbose', "show the drivers' own messages")
    .addHelpText('after', HELP)
    .action(async (options) => (await import('../../adapters/survey.ts')).printSurvey(options));
}
