import { type Command, Option } from 'commander';
import { addBackendOptions } from '../../flags/options.ts';
import { jobsOption } from '../../jobs/flags.ts';

const HELP = `
Run one on each host. Every host must see the soundings and the results at the same
path. A password goes in the URL or, to keep it out of process lists, in
NEARPATH_QUEUE_PASSWORD. Ctrl-C hands its soundings back to the queue. A worker
that cannot reach the files hands its jobs back too, and stops after three in a row.

Examples:
  nearpath worker --queue redis://queue-host:6379 --root /data
  nearpath worker --queue rediss://queue-host:6380 --root /data --adapter 1,2`;

export function addQueueOptions(command: Command, help: string): Command {
  const name = new Option('--queue-name <name>', 'keeps groups that share one Redis apart (default nearpath)');
  return command.addOption(new Option('--queue <url>', help).helpGroup('Queue:')).addOption(name.helpGroup('Queue:'));
}

export function addWorkerCommand(program: Command): void {
  const command = program
    .command('worker')
    .description('estimate the soundings that `nearpath batch --queue` submits')
    .option('--root <folder>', 'the only folder in which jobs may read and write')
    .option(
      '--lease <seconds>',
      'a worker that has been dead or cut off for this long loses its job to another (default 60)',
    );
  addQueueOptions(command, 'the Redis to take jobs from: redis://host:port');
  addBackendOptions(command)
    .addOption(jobsOption().helpGroup('Device:'))
    .addHelpText('after', HELP)
    .action(async (options) => (await import('../../queue/worker.ts')).runWorker(options));
}
