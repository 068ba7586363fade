// What will be taken from an input: the channel, its axes, its frequencies and its two ends.
import { max } from 'd3-array';
import { InputError } from '../errors.ts';
import { parseCount } from '../flags.ts';
import { counted } from '../plural.ts';
import { type Sweep, sweepOf } from './axes/frequencies.ts';
import type { Impulse } from './axes/impulse.ts';
import { checkTransmitter, type Ends, planEnds } from './ends/both-ends.ts';
import { seeksDirections } from './ends/directions.ts';
import { statedEnd } from './ends/end.ts';
import { isMagnitude, meaningOf } from './headings.ts';
import { bandText, ChoiceError, listed, shapeText } from './messages.ts';
import { PAIRINGS } from './options.ts';
import { channelOf, frequencyVariables, imaginaryTwin, positionVariables, withSecondPart } from './select/channel.ts';
import { indices } from './select/element-matrix.ts';
import type { Taking } from './select/gather.ts';
import { type Input, resolve } from './select/input.ts';
import { namesRun, picksOne, runOf } from './select/snapshots.ts';
import { hasVariable, leafOf } from './select/variables.ts';
import type { Channel, Variable, VariableFile } from './source.ts';
import { rankOf, squeeze } from './tensor.ts';
import { type Timing, timingOf, withSnapshotAxis } from './time/timing.ts';
import { wordsOf } from './units.ts';

/** How the input will be read. It is decided from shapes and names, before any sample is copied. */
export interface Plan extends Ends {
  readonly input: Input;
  readonly channel: Channel;
  readonly sweep?: Sweep;
  readonly impulse?: Impulse;
  readonly snapshots: number;
  /** When the rows were sampled, if that is known and wanted. */
  readonly timing?: Timing;
}

async function inputChannel(input: Input): Promise<Channel> {
  const { source, options, found } = input;
  let channel =
    input.files.length > 1
      ? await (await import('./select/series.ts')).stackSeries(input)
      : channelOf(source, options, found.notes);
  if (options.imag !== undefined && !(source.kind === 'variables' && hasVariable(source, options.imag))) {
    const { source: other, selector } = await resolve(input, 'imag', options.imag);
    channel = withSecondPart(channel, channelOf(other, { data: selector, imag: options.imag }, []), options);
  }
  return channel.tensor.shape.length > 0 ? channel : { ...channel, tensor: squeeze(channel.tensor) };
}

/**
 * A sample rate in the file does not by itself make the data impulse responses, since an OFDM channel estimate has one
 * too. It does where nothing gives frequencies, and the data are real, are named so, or are given a carrier.
 */
function isImpulseResponse({ options, source }: Input, channel: Channel): boolean {
  if (options.impulse || options.sampleRate !== undefined || options.firstTap !== undefined || channel.times)
    return true;
  if (!channel.sampling) return false;
  if (source.format.startsWith('WAV')) return true;
  if (options.freq !== undefined || channel.frequencies) return false;
  const named = wordsOf(channel.variable ?? '').some((word) => /^([cr]?irs?|impulse|taps)$/.test(word));
  const waveform = !channel.tensor.im && meaningOf(channel.heading ?? '').part === undefined;
  return named || waveform || options.carrier !== undefined;
}

/** `lenient` is for callers that only copy or show the data, and so need not know the speed of the waves. */
export async function planReading(input: Input, lenient: boolean): Promise<Plan> {
  const { found } = input;
  const channel = withSnapshotAxis(input, await inputChannel(input));
  const { label, tensor } = channel;
  found.data = `${label}, ${shapeText(tensor.shape)} ${tensor.im ? 'complex' : 'real'}`;
  const receiver = await statedEnd('receiver', input, channel);
  const { array } = receiver;
  found.array =
    array && `${array.label}, ${counted(array.positionsM.length / 3, array.scan ? 'direction' : 'element')}`;
  found.positionsM = array?.positionsM;

  const impulse = isImpulseResponse(input, channel)
    ? await (await import('./axes/impulse.ts')).impulseOf(input, channel)
    : undefined;
  if (!impulse && /(^|[^a-z])cir([^a-z]|$)|impulse/i.test(leafOf(channel.variable ?? ''))) {
    found.notes.push(
      `warning: ${label} is named like an impulse response but was read as a frequency response. If it is one, give --sample-rate or --impulse.`,
    );
  }
  if (!lenient && !tensor.im && !impulse) throw realProblem(input, channel);
  const sweep = impulse?.rateHz ? undefined : await sweepOf(input, channel, lenient);
  found.frequencies = sweep && `${sweep.label}, ${bandText(sweep.valuesHz)}`;

  const points =
    impulse?.taps ?? (sweep && !sweep.endsOnly ? { label: sweep.label, count: sweep.valuesHz.length } : undefined);
  const topHz = max(sweep?.valuesHz ?? []) ?? impulse?.carrierHz ?? (impulse?.rateHz ?? 0) / 2;
  const ends = await planEnds(input, channel, receiver, { points, spread: !!(sweep || impulse) }, topHz);
  const { snapshotAxis } = ends.layout;
  const snapshots = snapshotAxis === undefined ? 1 : tensor.shape[snapshotAxis];
  const timing = await timingOf(input, channel, ends, snapshots);
  return { input, channel, sweep, impulse, snapshots, timing, ...ends };
}

/** The flags that would read the axis of the repeated sweeps as ports instead. */
export function portsAdvice({ input: { source, options }, snapshots, channel, receiver }: Plan): string {
  const positions = source.kind === 'variables' ? positionVariables(source, 'transmitter') : [];
  const array = positions.find(({ shape }) => shape.includes(snapshots))?.name;
  const polarised = 'If they are polarisations, give --slant or --tx-slant, as in V,H.';
  if (options.txArray !== undefined)
    return snapshots <= 4 ? polarised : `If they are ports, --array or --tx-array must list them too.`;
  if (receiver.array?.scan)
    return `If they are elevations, give --tilt. If they are a transmitter's directions, give --tx-pattern, and --tx-facing unless the input states them.${snapshots <= 4 ? ` ${polarised}` : ''}`;
  const named = array ? ` ${array}` : channel.variable ? '' : ' and perhaps --tx-axis';
  return `If they are a transmitter's ports, give --tx-array${named}, or take one with --tx-port N.${snapshots <= 4 ? ` ${polarised}` : ''}`;
}

/** Whether the snapshots are kept, to be fitted together. */
export function keepsSnapshots({ timing, input: { options } }: Plan): boolean {
  return !picksOne(options) && (timing !== undefined || options.unsynced === 'snapshot');
}

/** The snapshots that the options ask for. */
export function chosenSnapshot(plan: Plan): Taking {
  const { channel, snapshots } = plan;
  const { options } = plan.input;
  if (options.average && options.snapshot !== undefined)
    throw new InputError('Give --snapshot or --average, not both.');
  if (options.average) return 'mean';
  if (keepsSnapshots(plan) && channel.positionsMove)
    throw new InputError(
      `The positions of ${channel.label} change between its sweeps, so those cannot be fitted together.`,
    );
  if (keepsSnapshots(plan)) return runOf(options, snapshots);
  const holds = `${channel.label} is ${shapeText(channel.tensor.shape)} and holds ${counted(snapshots, 'sweep')} of the array`;
  const together =
    'To fit snapshots together, give --times or --snapshot-interval, or --unsynced snapshot for packets.';
  if (namesRun(options)) throw new ChoiceError(`${holds}, whose times are not known. ${together}`, 'snapshotInterval');
  if (options.snapshot === undefined && snapshots > 1) {
    const choices = indices(Math.min(snapshots, 8)).map((index) => String(index + 1));
    throw new ChoiceError(
      `${holds}. If they are repeats, take one with --snapshot N, or their mean with --average. ${portsAdvice(plan)} ${together}`,
      'snapshot',
      choices,
    );
  }
  const snapshot = parseCount(String(options.snapshot ?? 1), '--snapshot');
  if (snapshot > snapshots) throw new InputError(`${holds}, so there is no snapshot ${snapshot}.`);
  return snapshot - 1;
}

export function realProblem({ source }: Input, { label, variable = '', heading = '' }: Channel): InputError {
  const twin = source.kind === 'variables' ? imaginaryTwin(source, variable)?.name : undefined;
  const start = `${label} is real, but a frequency response is complex.`;
  if (twin) return new ChoiceError(`${start} Add --imag ${twin}.`, 'imag', [twin]);
  const { part } = meaningOf(heading);
  if (part === 'im' || /phase/i.test(heading))
    return new InputError(
      `${start} By its name it is the second part, so name it with --imag, and the first with --data.`,
    );
  if (part === 're') return new ChoiceError(`${start} Name its imaginary part with --imag.`, 'imag');
  if (isMagnitude(part) && !/amp/i.test(heading)) {
    return new ChoiceError(
      `${start} By its name it is a magnitude. Name its phase with --imag, and give --pairs. Paths cannot be found without the phase.`,
      'imag',
    );
  }
  return new ChoiceError(
    `${start} Give --imag for a separate imaginary part, --pairs for pairs of columns, or --sample-rate for impulse responses. If these are an FMCW radar's real beat samples, save conj(hilbert(x)) of each chirp, and give the chirp's first and last frequency as --freq.`,
    'pairs',
    PAIRINGS,
  );
}

/** Throws unless the plan has all that an estimate needs. */
export function checkComplete(plan: Plan): void {
  const { input, channel, receiver, sweep, impulse } = plan;
  const { array } = receiver;
  const { source } = input;
  const offer = (likely: (file: VariableFile) => Variable[], fits: (shape: readonly number[]) => boolean): string[] => {
    if (source.kind !== 'variables') return [];
    const sending = positionVariables(source, 'transmitter').map(({ name }) => name);
    const others = source.variables.filter(
      ({ name, type, shape }) => name !== channel.variable && !sending.includes(name) && type === 'real' && fits(shape),
    );
    return (likely(source).length > 0 ? likely(source) : others).slice(0, 12).map(({ name }) => name);
  };
  const such = (names: readonly string[]): string => (names.length > 0 ? ` (${listed(names, 'or')}?)` : '');
  if (!channel.tensor.im && !impulse) throw realProblem(input, channel);
  const arrayAdvice = '--array with a preset such as uca:720,0.5, a variable or a file';
  if (!sweep && !impulse?.rateHz) {
    const names = offer(
      frequencyVariables,
      (shape) => rankOf(shape) === 1 && shape.some((n) => n > 1 && channel.tensor.shape.includes(n)),
    );
    const sampled = channel.sampling
      ? ` If the data are impulse responses at the rate in ${channel.sampling.label}, give --impulse instead.`
      : '';
    const too = array ? '' : ` The positions are not known either: give ${arrayAdvice}.`;
    throw new ChoiceError(
      `The frequencies of ${input.name} are not known. Give --freq with a range such as 28GHz:30GHz, a file or a variable${such(names)}.${sampled}${too}`,
      'freq',
      names,
    );
  }
  if (!array) {
    const names = offer(positionVariables, (shape) => rankOf(shape) > 1 && shape.includes(3));
    const alone =
      receiver.ports === 1 ? ' It holds one trace, so name the folder or zip with a file for each element.' : '';
    const scan = seeksDirections(input.options)
      ? ' For a directional scan, give --facing its azimuths instead, as in 0:10:350.'
      : ' A directional scan needs --pattern instead.';
    throw new ChoiceError(
      `The element positions of ${input.name} are not known. Give ${arrayAdvice}${such(names)}.${alone || scan}`,
      'array',
      names,
    );
  }
  checkTransmitter(input, plan);
}
