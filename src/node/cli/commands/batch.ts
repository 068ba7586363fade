import type { Command, OptionValues } from 'commander';
import { InputError } from '../../../errors.ts';
import { addInputOptions } from '../../flags/input.ts';
import { addDynamicRangeOption, addEstimateOptions, wasTyped } from '../../flags/options.ts';
import { addOutputOptions } from '../../flags/output.ts';
import { jobsOption } from '../../jobs/flags.ts';
import { addQueueOptions } from './worker.ts';

const HELP = `
Results go to FOLDER/results, and one row for each to FOLDER/summary.csv. The same
command resumes a batch: it skips a sounding only if its files, its flags and its
results are unchanged. More soundings may be added to FOLDER at any time, and a result
that is replaced is kept in FOLDER/superseded. \`nearpath report FOLDER\` sums them up.

Examples:
  nearpath batch campaign/*.npz --out paths
  nearpath batch track.mat --setup sounder.json --snapshot-axis 3 --out paths --format json,mat
  nearpath batch drive.npz --burst 16 --out paths
  nearpath batch campaign --out paths --shard $SLURM_ARRAY_TASK_ID/8
  nearpath batch /data/campaign --out /data/paths --queue redis://queue-host:6379

Exit status: 0 when all are done, 2 if some input or flag was wrong, 1 for anything else.`;

export function addBatchCommand(program: Command): void {
  const command = program
    .command('batch')
    .description("estimate many files, or one file's snapshots or bursts, and resume where a run stopped")
    .argument('[inputs...]', 'soundings, folders of them, or patterns with * and ?')
    .option('-o, --out <folder>', 'where the results and the summary go')
    .option('--list <file>', 'also take the inputs in this file, one to a line')
    .option('--format <list>', 'of each result: json (default), csv, mat, npz, sionna.npz, cdl.mat, html')
    .option('--room <file>', 'the room in which html reports trace the paths')
    .option('--burst <length>', 'cut each recording into bursts of so many snapshots, or of a time such as 50ms')
    .option('--shard <i/n>', 'take the i-th of n parts, counted from 1')
    .option('--force', 'estimate again what is already done')
    .option('-q, --quiet', 'keep only warnings and errors on standard error');
  addOutputOptions(command);
  addDynamicRangeOption(command);
  addQueueOptions(command, 'hand the soundings to the workers on this Redis, and follow them');
  addEstimateOptions(command);
  command.addOption(jobsOption().helpGroup('Device:'));
  addInputOptions(command);
  command.addHelpText('after', HELP).action(async (inputs: string[], options: OptionValues) => {
    if (options.queue && wasTyped(command, 'backend', 'adapter', 'threads', 'jobs')) {
      throw new InputError(
        'With --queue, each worker chooses its own device. Give --backend, --adapter, --threads and --jobs to `nearpath worker`.',
      );
    }
    if (wasTyped(command, 'room') && !/html/i.test(options.format ?? '')) {
      throw new InputError('--room is for the report. Add html to --format.');
    }
    const remote = options.queue ? (await import('../../queue/submit.ts')).runOnQueue.bind(null, options) : undefined;
    await (await import('../../batch/run.ts')).runBatch(inputs, options, remote);
  });

  program
    .command('batch-job', { hidden: true })
    .action(async () => (await import('../../batch/crew-member.ts')).serveTasks());
}
