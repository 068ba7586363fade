import type { Command, OptionValues } from 'commander';
import { InputError } from '../../../errors.ts';
import { parseNumber } from '../../../flags.ts';
import { partsOf } from '../../../io/formats/binary.ts';
import { type InputFile, readMatrix } from '../../../io/read.ts';
import { HEAD_BYTES, resultKindOf } from '../../../io/results/reopen.ts';
import { encodeSounding } from '../../../io/results/write.ts';
import { counted } from '../../../plural.ts';
import { isFolder, writeAtomically } from '../../files/files.ts';
import { addInputOptions, inputFiles, inputPaths, sideFiles } from '../../flags/input.ts';
import { wasTyped } from '../../flags/options.ts';
import { addOutputOptions, checkOutputs, checkWritable, writeOutputs } from '../../flags/output.ts';
import { estimateIn, soundingFiles, withSounding } from '../../flags/result.ts';
import { noteUnless } from '../../terminal/terminal.ts';

const HELP = `
The native file holds Y (elements x frequencies), and f (Hz) and positions (m) where they are known.
With a transmitting array, Y is receiving ports x transmitting ports x frequencies, and txPositions, slantDeg
and txSlantDeg stand beside it. Snapshots that are kept make a first axis, with their times in timesS.
Band, dropped elements, averaging and calibration are applied to it. An antenna pattern is not stored.

A result is written in the format that the ending of --out picks, as by \`nearpath estimate\`. The export for Sionna,
--with-channel and --with-residual need its sounding too.

Examples:
  nearpath convert run.mat --data H --freq 28GHz:30GHz --array uca:720,0.5 --out run.npz
  nearpath convert sweeps/ --param S21 --array positions.csv --calibration thru.s2p --out run.npz
  nearpath convert run.s10p --param 'S(3:10,1:2)' --array ula:8,5mm,y --tx-slant V,H --out run.npz
  nearpath convert paths.json --out paths.csv
  nearpath convert paths.json run.npz --out paths.sionna.npz`;

export function addConvertCommand(program: Command): void {
  const command = program
    .command('convert')
    .description('write a sounding as the native .npz, or a result in another format')
    .argument('<input>', 'a file, or a folder or zip with one file for each element; or a result')
    .argument('[sounding]', 'the input that the result was estimated from')
    .requiredOption(
      '-o, --out <file>',
      'a sounding as .npz or .mat; a result also as .json, .csv, .sionna.npz, .cdl.mat or .html',
    )
    .option('--run <name>', 'which run of a comparison: spherical (default), plane or sage')
    .option('--wave-speed <c>', 'in m/s, for sound: frequencies that state no unit are then in Hz')
    .option('--unsynced <what>', 'with snapshot, all snapshots are kept, though they have no times')
    .option('-q, --quiet', 'keep only warnings and errors on standard error');
  addInputOptions(addOutputOptions(command)).addHelpText('after', HELP).action(run);
}

async function run(path: string, sounding: string | undefined, options: OptionValues, command: Command): Promise<void> {
  const files = inputFiles(path, options);
  // With --data, the rebuilt channel or the residual in a result is read as a sounding.
  const isResult =
    !isFolder(path) &&
    (/\.json$/i.test(path) || (options.data === undefined && resultKindOf(partsOf(files[0]).read(0, HEAD_BYTES))));
  if (isResult) return convertResult(files[0], sounding, options);
  if (sounding !== undefined || wasTyped(command, 'run', 'withChannel', 'withResidual')) {
    throw new InputError(
      `A second input, --run, --with-channel and --with-residual are for a result, but ${path} is read as a sounding.`,
    );
  }
  return convertSounding(path, files, options);
}

async function convertResult(file: InputFile, soundingPath: string | undefined, options: OptionValues): Promise<void> {
  const [out, say] = [String(options.out), noteUnless(options.quiet)];
  const saved = await estimateIn(file, options.run);
  checkOutputs([out], options, [file.name, ...soundingFiles(saved, soundingPath, options)]);
  const { estimate, sounding } = await withSounding(saved, soundingPath, options, say);
  if (sounding) (await import('../../../io/results/arrays.ts')).requireSounding(sounding, estimate, out);
  else if (options.withChannel || options.withResidual || /\.sionna\.npz$/i.test(out)) {
    const input = estimate.input?.name ?? 'SOUNDING';
    throw new InputError(`${out} needs the sounding too. Name it after the result: convert ${file.name} ${input}`);
  }
  await writeOutputs([out], estimate, sounding, options);
  const lacks = !sounding && /(?<!\.cdl)\.(mat|npz)$/i.test(out);
  say(
    `Wrote ${counted(estimate.paths.length, 'path')} to ${out}${lacks ? ', without the frequencies and positions, which only the sounding gives' : ''}.`,
  );
}

async function convertSounding(path: string, files: readonly InputFile[], options: OptionValues): Promise<void> {
  const out = String(options.out);
  const format = /\.npz$/i.test(out) ? 'npz' : /\.mat$/i.test(out) ? 'mat' : undefined;
  if (!format) throw new InputError(`convert writes a sounding as .npz or .mat, not ${out}.`);
  if (options.waveSpeed !== undefined) parseNumber(String(options.waveSpeed), '--wave-speed');
  checkWritable([out], [...inputPaths(path), ...sideFiles(options)]);
  const say = noteUnless(options.quiet);
  const matrix = await readMatrix(files, options);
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
    `Wrote ${matrix.snapshots ? `${matrix.snapshots} x ` : ''}${ports} x ${txPorts > 1 ? `${txPorts} x ` : ''}${matrix.points} samples to ${out}${lacking.length > 0 ? `, without ${lacking.join(' and ')}` : ''}.`,
  );
}
