import { sum } from 'd3-array';
import { InputError } from '../errors.ts';
import type { Antenna } from '../model/antenna/antenna.ts';
import type { SounderFaults } from '../model/faults.ts';
import { checkSounding, isPolarised, type Sounding } from '../model/sounding.ts';
import { checkPolarisations, unknownSlantWarnings } from './ends/both-ends.ts';
import { isScan } from './ends/end.ts';
import { type Matrix, readPlanned } from './matrix.ts';
import { ChoiceError, hertzText, listed } from './messages.ts';
import { type InputFile, keyAt, type ReadOptions, readOptionsToFlags } from './options.ts';
import { checkComplete, chosenSnapshot, type Plan, planReading, portsAdvice, realProblem } from './plan.ts';
import { frequencyVariables, isNative, positionVariables } from './select/channel.ts';
import { indices, select } from './select/element-matrix.ts';
import { type Input, openInput } from './select/input.ts';
import type { Run } from './select/snapshots.ts';
import { cutIntoBursts, parseBurst } from './time/bursts.ts';
import { keepsTogether } from './time/timing.ts';

export { ChoiceError } from './messages.ts';
export { type InputFile, type ReadOptions, readOptionsToFlags } from './options.ts';

export interface LoadedSounding {
  /** Its samples may be a view of the file's bytes. */
  readonly sounding: Sounding;
  /** From `pattern`, `facing` and `tilt`; pass it to `estimate` as a setting. */
  readonly antenna?: Antenna;
  /** The same from `txPattern`, `txFacing` and `txTilt`. */
  readonly txAntenna?: Antenna;
  /** From `faults`; pass them to `estimate` as a setting. The samples still have them. */
  readonly faults?: SounderFaults;
  /** What was inferred or changed on the way. Show these to the user; a grave one begins with 'warning:'. */
  readonly notes: readonly string[];
  /** For `Estimate.input`. */
  readonly input: { readonly name: string; readonly flags: readonly string[] };
}

/** An input that is parsed once, and whose repeated sweeps are then taken one at a time. */
export interface Snapshots {
  /** 1 where there are no repeats, or where the options pick or average them, or ask for them together. */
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
  const { average, snapshot } = plan.input.options;
  const chosen = average || snapshot !== undefined || keepsTogether(plan.input.options) || plan.snapshots === 1;
  return {
    count: chosen ? 1 : plan.snapshots,
    async read(snapshot) {
      const input = chosen ? plan.input : { ...plan.input, options: { ...plan.input.options, snapshot } };
      const isApart = !chosen && (plan.channel.positionsMove || plan.timing);
      const own = isApart ? await planReading({ ...input, found: { notes: [] } }, false) : { ...plan, input };
      const loaded = soundingOf(own, await readPlanned(own, chosenSnapshot(own)));
      if (chosen || (input.options.snapshotAxis ?? plan.channel.snapshotAxis) !== undefined) return loaded;
      const doubt = `warning: the ${plan.snapshots} sweeps along axis ${(plan.layout.snapshotAxis ?? 0) + 1} of ${plan.channel.label} were taken one by one; --snapshot-axis confirms that. ${portsAdvice(plan)}`;
      return { ...loaded, notes: [...loaded.notes, doubt] };
    },
  };
}

/** The same for a long recording, whose snapshots are taken a burst at a time. */
export async function openBursts(
  files: readonly InputFile[],
  options: ReadOptions,
  length: string,
): Promise<Snapshots> {
  const burst = parseBurst(length, options);
  const plan = await planReading(await openInput(files, options), false);
  checkComplete(plan);
  const { input, channel, snapshots, timing } = plan;
  const planOf = ({ first, count }: Run): Plan => ({
    ...plan,
    input: { ...input, options: { ...input.options, snapshot: `${first + 1}:${first + count}` } },
  });
  if (snapshots === 1) throw new InputError(`--burst cuts up repeated sweeps, but ${channel.label} was read as one.`);
  chosenSnapshot(planOf({ first: 0, count: snapshots }));
  const { count, runOf } = cutIntoBursts(burst, snapshots, options, timing);
  if (!channel.tensor.stored)
    input.found.notes.push(`${input.name} is held whole in memory. HDF5, MAT 7.3, .npy and np.savez's .npz are not.`);
  return {
    count,
    async read(number) {
      const own = planOf(runOf(number));
      return soundingOf(own, await readPlanned(own, chosenSnapshot(own)));
    },
  };
}

/** As `readSounding`, but the frequencies and the positions may stay unknown, and the values may be real. */
export async function readMatrix(files: readonly InputFile[], options: ReadOptions = {}): Promise<Matrix> {
  return (await readCopy(files, options)).matrix;
}

/** `readMatrix`, with the plan that it followed. */
export async function readCopy(
  files: readonly InputFile[],
  options: ReadOptions = {},
): Promise<{ plan: Plan; matrix: Matrix }> {
  const plan = await planCopy(await openInput(files, options));
  const matrix = await readPlanned(plan, chosenSnapshot(plan));
  checkFinite(plan, matrix);
  const real =
    plan.channel.tensor.im || plan.impulse ? [] : [`warning: ${realProblem(plan.input, plan.channel).message}`];
  return { plan, matrix: { ...matrix, notes: [...matrix.notes, ...real] } };
}

/**
 * Plans a plain copy. Variables that are only named like positions or frequencies may not fit the one that --data
 * asks for. They are then left out with a warning, so that the copy can still be made.
 */
async function planCopy(input: Input): Promise<Plan> {
  const { source, options, files } = input;
  try {
    return await planReading(input, true);
  } catch (error) {
    const alone =
      options.data !== undefined && options.array === undefined && options.freq === undefined && files.length === 1;
    const ambiguous = error instanceof ChoiceError && error.option === 'freqAxis';
    if (!(error instanceof InputError) || !alone || ambiguous || source.kind !== 'variables' || isNative(source))
      throw error;
    const positions = positionVariables(source);
    for (const unfit of [positions, [...positions, ...frequencyVariables(source)]]) {
      const variables = source.variables.filter(
        (variable) => !unfit.includes(variable) || variable.name === options.data,
      );
      const notes = [`warning: left out ${listed(unfit.map(({ name }) => name))}. ${error.message}`];
      const plan = await planReading({ ...input, source: { ...source, variables }, found: { notes } }, true).catch(
        () => undefined,
      );
      if (plan) return plan;
    }
    throw error;
  }
}

/** Names a bad sample by its place in the input, which dropping and sorting have changed. */
function checkFinite({ channel, input }: Plan, matrix: Matrix): void {
  const { samples, points, numbers, txNumbers, frequenciesHz, firstSnapshot } = matrix;
  const rows = numbers.length * txNumbers.length;
  for (let i = 0; i < samples.length; i++) {
    if (Number.isFinite(samples[i])) continue;
    const [row, k] = [Math.floor(i / 2 / points) % rows, (i >> 1) % points];
    const when = firstSnapshot ? `snapshot ${firstSnapshot + Math.floor(i / 2 / points / rows)}, ` : '';
    const [element, port] = [numbers[Math.floor(row / txNumbers.length)], txNumbers[row % txNumbers.length]];
    const isLink = txNumbers.length > 1;
    const isFileEach = input.files.length === numbers.length && input.files.length > 1 && !isLink;
    const where = isFileEach ? ` (${input.files[element - 1]?.name})` : isLink ? `, transmitting port ${port}` : '';
    const place = `${when}element ${element}${where}, ${frequenciesHz ? hertzText(frequenciesHz[k]) : `point ${k + 1}`}`;
    throw new InputError(
      `${channel.label} holds ${samples[i]} at ${place}. Leave it out with --drop ${element}${isLink ? `, --tx-drop ${port}` : ''}${when ? ', --snapshot FIRST:LAST' : ''} or with --band.`,
    );
  }
}

/** Whether a tenth of the points hold nine tenths of the power, which no radio channel's frequency response does. */
function isPeaked({ samples, frequenciesHz: { length: points } }: Sounding): boolean {
  const elements = samples.length / 2 / points;
  const power = new Float64Array(points);
  for (let m = 0; m < elements; m += Math.ceil(elements / 16)) {
    for (let i = 0; i < 2 * points; i++) power[i >> 1] += samples[2 * m * points + i] ** 2;
  }
  return points >= 20 && sum(power.sort().subarray(-Math.floor(points / 10))) > 0.9 * sum(power);
}

export function soundingOf(plan: Plan, matrix: Matrix): LoadedSounding {
  const { name, options } = plan.input;
  const { positionsM = new Float64Array(0), txPositionsM, slantDeg, txSlantDeg, antenna, txAntenna, faults } = matrix;
  checkPolarisations(plan.layout, matrix, options);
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
  const sounding: Sounding = {
    positionsM,
    frequenciesHz,
    samples,
    ...(txPositionsM && { txPositionsM }),
    ...(slantDeg && { slantDeg }),
    ...(txSlantDeg && { txSlantDeg }),
    ...(matrix.snapshots && { snapshots: matrix.snapshots }),
    ...(matrix.timesS && { timesS: matrix.timesS }),
  };
  if (isPolarised(sounding, { antenna })) notes = [...notes, ...unknownSlantWarnings(plan, options)];
  try {
    checkSounding(sounding);
  } catch (error) {
    checkFinite(plan, { ...matrix, ...sounding, points: frequenciesHz.length });
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
  if (!samples.some((value, i) => i % 2 === 1 && value !== 0)) {
    notes = [...notes, `warning: every sample of ${name} is real, so its imaginary part may have been lost.`];
  }
  if (!plan.impulse && options.waveSpeed === undefined && isPeaked(sounding)) {
    notes = [
      ...notes,
      `warning: a tenth of the points of ${name} hold nearly all of its power, as in an impulse response. If it is one, give --impulse or --sample-rate. If the signal fills only a part of the sweep, choose that with --band.`,
    ];
  }
  // With its radius, a scan is read again without its pattern.
  const radii = [plan.receiver, plan.transmitter].filter(isScan).map(({ side }) => [keyAt(side, 'scanRadius'), 0]);
  const flags = readOptionsToFlags({ ...Object.fromEntries(radii), ...options });
  return { sounding, antenna, txAntenna, faults, notes, input: { name, flags } };
}
