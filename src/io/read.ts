import { InputError } from '../errors.ts';
import type { Antenna } from '../model/antenna.ts';
import { checkSounding, type Sounding } from '../model/sounding.ts';
import { frequencyVariables, imaginaryTwin, positionVariables } from './channel.ts';
import { indices, select } from './grid.ts';
import { openInput } from './input.ts';
import { chosenSnapshot, type Matrix, type Plan, planReading, readPlanned } from './matrix.ts';
import { ChoiceError, hertzText, listed } from './messages.ts';
import { type InputFile, PAIRINGS, type ReadOptions, readOptionsToFlags } from './options.ts';
import type { Variable, VariableFile } from './source.ts';
import { rankOf } from './tensor.ts';

export { ChoiceError } from './messages.ts';
export { type InputFile, type ReadOptions, readOptionsToFlags } from './options.ts';

export interface LoadedSounding {
  readonly sounding: Sounding;
  /** From `pattern`, `facing` and `tilt`; pass it to `estimate` as a setting. */
  readonly antenna?: Antenna;
  /** What was inferred or changed on the way. Show these to the user; a grave one begins with 'warning:'. */
  readonly notes: readonly string[];
  /** For `Estimate.input`. */
  readonly input: { readonly name: string; readonly flags: readonly string[] };
}

/** An input that is parsed once, and whose repeated sweeps are then taken one at a time. */
export interface Snapshots {
  /** 1 where there are no repeats, or where the options pick or average them. */
  readonly count: number;
  /** Counted from 1. */
  read(snapshot: number): Promise<LoadedSounding>;
}

/**
 * Reads a sounding from one file, a zip, or the files of a folder. Files that the options name, such as a table of
 * positions, are among `files` too. It throws an InputError that names the cause and the flag that mends it.
 */
export async function readSounding(files: readonly InputFile[], options: ReadOptions = {}): Promise<LoadedSounding> {
  const plan = await planReading(await openInput(files, options), false);
  checkComplete(plan);
  return soundingOf(plan, await readPlanned(plan, chosenSnapshot(plan)));
}

export async function openSnapshots(files: readonly InputFile[], options: ReadOptions = {}): Promise<Snapshots> {
  const plan = await planReading(await openInput(files, options), false);
  checkComplete(plan);
  const chosen = plan.input.options.average || plan.input.options.snapshot !== undefined || plan.snapshots === 1;
  return {
    count: chosen ? 1 : plan.snapshots,
    async read(snapshot) {
      const own = chosen ? plan : { ...plan, input: { ...plan.input, options: { ...plan.input.options, snapshot } } };
      return soundingOf(own, await readPlanned(own, chosenSnapshot(own)));
    },
  };
}

/** As `readSounding`, but the frequencies and the positions may stay unknown, and the values may be real. */
export async function readMatrix(files: readonly InputFile[], options: ReadOptions = {}): Promise<Matrix> {
  const plan = await planReading(await openInput(files, options), true);
  const matrix = await readPlanned(plan, chosenSnapshot(plan));
  checkFinite(plan, matrix);
  if (plan.channel.tensor.im || plan.impulse) return matrix;
  return { ...matrix, notes: [...matrix.notes, `warning: ${realProblem(plan).message}`] };
}

function realProblem({ input: { source }, channel: { label, variable = '' } }: Plan): ChoiceError {
  const twin = source.kind === 'variables' ? imaginaryTwin(source, variable)?.name : undefined;
  const start = `${label} is real, but a frequency response is complex.`;
  if (twin) return new ChoiceError(`${start} Add --imag ${twin}.`, 'imag', [twin]);
  return new ChoiceError(
    `${start} Give --imag for a separate imaginary part, --pairs for pairs of columns, or --sample-rate for impulse responses.`,
    'pairs',
    PAIRINGS,
  );
}

/** Throws unless the plan has all that an estimate needs. */
export function checkComplete(plan: Plan): void {
  const { input, channel, array, sweep, impulse } = plan;
  const { source } = input;
  const offer = (likely: (file: VariableFile) => Variable[], fits: (shape: readonly number[]) => boolean): string[] => {
    if (source.kind !== 'variables') return [];
    const others = source.variables.filter(
      ({ name, type, shape }) => name !== channel.variable && type === 'real' && fits(shape),
    );
    return (likely(source).length > 0 ? likely(source) : others).slice(0, 12).map(({ name }) => name);
  };
  const such = (names: readonly string[]): string => (names.length > 0 ? ` (${listed(names, 'or')}?)` : '');
  if (!channel.tensor.im && !impulse) throw realProblem(plan);
  const arrayAdvice = '--array with a preset such as uca:720,0.5, a variable or a file';
  if (!sweep && !impulse?.rateHz) {
    const names = offer(
      frequencyVariables,
      (shape) => rankOf(shape) === 1 && shape.some((n) => n > 1 && channel.tensor.shape.includes(n)),
    );
    const too = array ? '' : ` The positions are not known either: give ${arrayAdvice}.`;
    throw new ChoiceError(
      `The frequencies of ${channel.label} are not known. Give --freq with a range such as 28GHz:30GHz, a file or a variable${such(names)}.${too}`,
      'freq',
      names,
    );
  }
  if (!array) {
    const names = offer(positionVariables, (shape) => rankOf(shape) > 1 && shape.includes(3));
    const alone =
      plan.elements === 1 ? ' It holds one trace, so name the folder or zip with a file for each element.' : '';
    throw new ChoiceError(
      `The element positions of ${channel.label} are not known. Give ${arrayAdvice}${such(names)}.${alone}`,
      'array',
      names,
    );
  }
}

/** Names a bad sample by its place in the input, which dropping and sorting have changed. */
function checkFinite({ channel, input }: Plan, { samples, points, numbers, frequenciesHz }: Matrix): void {
  for (let i = 0; i < samples.length; i++) {
    if (Number.isFinite(samples[i])) continue;
    const [element, k] = [numbers[Math.floor(i / 2 / points)], (i >> 1) % points];
    const file =
      input.files.length === numbers.length && input.files.length > 1 ? ` (${input.files[element - 1]?.name})` : '';
    const place = `element ${element}${file}, ${frequenciesHz ? hertzText(frequenciesHz[k]) : `point ${k + 1}`}`;
    throw new InputError(
      `${channel.label} holds ${samples[i]} at ${place}. Leave it out with --drop ${element} or with --band.`,
    );
  }
}

export function soundingOf(plan: Plan, matrix: Matrix): LoadedSounding {
  const { name, options } = plan.input;
  const { positionsM = new Float64Array(0), antenna } = matrix;
  let { samples, frequenciesHz = new Float64Array(0), notes } = matrix;
  if (frequenciesHz[0] < 0) {
    throw new ChoiceError(
      `The frequencies of ${name} begin at ${hertzText(frequenciesHz[0])}. If they are offsets from a carrier, give --carrier.`,
      'carrier',
    );
  }
  if (frequenciesHz[0] === 0) {
    samples = select(matrix, indices(matrix.elements), indices(matrix.points).slice(1)).samples;
    frequenciesHz = frequenciesHz.slice(1);
    notes = [...notes, 'Left out the point at 0 Hz. If the frequencies are offsets from a carrier, give --carrier.'];
  }
  const sounding = { positionsM, frequenciesHz, samples };
  try {
    checkSounding(sounding);
  } catch (error) {
    checkFinite(plan, { ...matrix, ...sounding, points: frequenciesHz.length });
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
  return { sounding, antenna, notes, input: { name, flags: readOptionsToFlags(options) } };
}
