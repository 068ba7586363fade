import { type Command, Option } from 'commander';
import { addSettingOptions, repeatable, threadsOption } from '../../flags/options.ts';
import { jobsOption } from '../../jobs/flags.ts';
import { VARIABLES } from '../../sweep/variables.ts';

/** The scene fixes these, or the sweep takes them in a form of its own. */
const OWN_SETTINGS = [
  ...'method paths distance azimuth elevation delay noise-power wave-speed amplitude-law'.split(' '),
  ...'tx-azimuth tx-elevation tx-distance monostatic unsynced'.split(' '),
];

const HELP = `
Give a list to one flag of the scene; the others are held. Each point is simulated
--repeats times with draws of its own, and every method and backend gets the same
soundings. Rates and errors come with 95 % confidence intervals.

Examples:
  nearpath sweep --snr -35,-30,-25,-20,-10,0 --repeats 20 --out snr.csv --out snr.html
  nearpath sweep --elements 90,180,360,720 --backend cpu,webgpu --figures size
  nearpath sweep --paths 0,1,4,16 --snr 10 --method refined,paper`;

export function addSweepCommand(program: Command): void {
  const command = program
    .command('sweep')
    .description('measure time, memory, error and detection over simulated soundings')
    .option('-o, --out <file>', 'write .csv or .html; may be repeated', repeatable)
    .option('--figures <folder>', 'write every figure and panel into this folder as SVG')
    .option('--method <list>', 'any of refined, paper, exhaustive and sage', 'refined')
    .option('--backend <list>', 'any of auto, webgpu and cpu', 'auto')
    .option('--adapter <which>', 'a number from `nearpath devices`, or a part of a name there')
    .addOption(threadsOption())
    .addOption(jobsOption('as the cores and the memory allow, but 1 over a size, whose times count'))
    .option('--repeats <n>', 'soundings at each point', '10')
    .option('--seed <n>', 'of the first repeat', '1')
    .option('-q, --quiet', 'keep only warnings and errors on standard error');
  for (const [name, { help, usual }] of Object.entries(VARIABLES)) {
    command.addOption(new Option(`--${name} <list>`, help).default(String(usual), String(usual)).helpGroup('Scene:'));
  }
  command.addOption(new Option('--max-paths <n>', 'estimate at most this many paths').helpGroup('Estimation:'));
  addSettingOptions(command, OWN_SETTINGS)
    .addHelpText('after', HELP)
    .action(async (options) => (await import('../../sweep/run.ts')).runSweep(options));

  program.command('sweep-cell', { hidden: true }).action(async () => (await import('../../sweep/cell.ts')).serveCell());
}
