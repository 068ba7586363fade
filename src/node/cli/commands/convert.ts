import type { Command, OptionValues } from 'commander';
import { InputError } from '../../../errors.ts';
import { parseNumber } from '../../../flags.ts';
import { readMatrix } from '../../../io/read.ts';
import { encodeSounding } from '../../../io/results/write.ts';
import { writeAtomically } from '../../files/files.ts';
import { addInputOptions, inputFiles, inputPaths, sideFiles } from '../../flags/input.ts';
import { checkWritable } from '../../flags/output.ts';
import { noteUnless } from '../../terminal/terminal.ts';

const HELP = `
The native file holds Y (elements x frequencies), and f (Hz) and positions (m) where they are known.
With a transmitting array, Y is receiving ports x transmitting ports x frequencies, and txPositions, slantDeg
and txSlantDeg stand beside it.
Band, dropped elements, averaging and calibration are applied to it. An antenna pattern is not stored.

Examples:
  nearpath convert run.mat --data H --freq 28GHz:30GHz --array uca:720,0.5 --out run.npz
  nearpath convert sweeps/ --param S21 --array positions.csv --calibration thru.s2p --out run.npz
  nearpath convert run.s10p --param 'S(3:10,1:2)' --array ula:8,5mm,y --tx-slant V,H --out run.npz`;

export function addConvertCommand(program: Command): void {
  const command = program
    .command('convert')
    .description('write a sounding as the native .npz')
    .argument('<input>', 'a file, or a folder or zip with one file for each element')
    .requiredOption('-o, --out <file>', 'the .npz to write, or a .mat with the same variables')
    .option('--wave-speed <c>', 'in m/s, for sound: frequencies that state no unit are then in Hz')
    .option('-q, --quiet', 'keep only warnings and errors on standard error');
  addInputOptions(command).addHelpText('after', HELP).action(run);
}

async function run(path: string, options: OptionValues): Promise<void> {
  const out = String(options.out);
  const format = /\.npz$/i.test(out) ? 'npz' : /\.mat$/i.test(out) ? 'mat' : undefined;
  if (!format) throw new InputError(`convert writes .npz or .mat, not ${out}.`);
  if (options.waveSpeed !== undefined) parseNumber(String(options.waveSpeed), '--wave-speed');
  checkWritable([out], [...inputPaths(path), ...sideFiles(options)]);
  const say = noteUnless(options.quiet);
  const matrix = await readMatrix(inputFiles(path, options), options);
  for (const text of matrix.notes) say(text);
  if (matrix.antenna) say('The native file holds no antenna pattern, so give --pattern to estimate again.');
  if (matrix.txAntenna) say('The native file holds no antenna pattern, so give --tx-pattern to estimate again.');
  if (matrix.faults) say("The native file still has the sounder's faults, so give --faults to estimate again.");
  await writeAtomically(out, await encodeSounding(format, matrix));
  const [ports, txPorts] = [matrix.numbers.length, matrix.txNumbers.length];
  const lacking = [
    matrix.frequenciesHz ? [] : 'frequencies',
    matrix.positionsM ? [] : 'positions',
    matrix.txPositionsM || txPorts === 1 ? [] : "the transmitter's positions",
  ].flat();
  say(
    `Wrote ${ports} x ${txPorts > 1 ? `${txPorts} x ` : ''}${matrix.points} samples to ${out}${lacking.length > 0 ? `, without ${lacking.join(' and ')}` : ''}.`,
  );
}
