import type { Command } from 'commander';

const HELP = `
Each adapter is opened and must pass a known-answer test. Its number, or a part of
its name, is what --adapter takes.`;

export function addDevicesCommand(program: Command): void {
  program
    .command('devices')
    .description('list the WebGPU adapters of this machine, and why a GPU is missing')
    .option('--measure', 'no effect, since --backend auto keeps no timings; `nearpath bench` times an adapter')
    .option('--json', 'print the list as JSON')
    .option('--verbose', "show the drivers' own messages")
    .addHelpText('after', HELP)
    .action(async (options) => (await import('../../adapters/survey.ts')).printSurvey(options));
}
