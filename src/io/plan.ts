// What will be taken from an input: the channel, its axes, its frequencies and its array.
import { max } from 'd3-array';
import { InputError } from '../errors.ts';
import { parseCount } from '../flags.ts';
import { counted } from '../plural.ts';
import { type Sweep, sweepOf } from './axes/frequencies.ts';
import type { Impulse } from './axes/impulse.ts';
import { type ArrayGeometry, arrayOf, checkPositionUnit } from './axes/positions.ts';
import { turntableWarning } from './axes/turntable.ts';
import { isMagnitude, meaningOf } from './headings.ts';
import { skippedLabels } from './labels.ts';
import { bandText, baseName, ChoiceError, listed, shapeText } from './messages.ts';
import { PAIRINGS } from './options.ts';
import { channelOf, frequencyVariables, imaginaryTwin, positionVariables, withSecondPart } from './select/channel.ts';
import { indices, parseDrop } from './select/element-matrix.ts';
import { type Input, resolve } from './select/input.ts';
import { chooseLayout, type Layout } from './select/layout.ts';
import { hasVariable, leafOf } from './select/variables.ts';
import type { Channel, Variable, VariableFile } from './source.ts';
import { product, rankOf, squeeze } from './tensor.ts';
import { wordsOf } from './units.ts';

/** How the input will be read. It is decided from shapes and names, before any sample is copied. */
export interface Plan {
  readonly input: Input;
  readonly channel: Channel;
  readonly layout: Layout;
  readonly array?: ArrayGeometry;
  readonly sweep?: Sweep;
  readonly impulse?: Impulse;
  /** How many the array has, counting those whose files are missing. */
  readonly elements: number;
  /** The elements, from 0, whose files are missing. */
  readonly absent: readonly number[];
  readonly snapshots: number;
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
  const { options, found } = input;
  const channel = await inputChannel(input);
  const { label, tensor } = channel;
  found.data = `${label}, ${shapeText(tensor.shape)} ${tensor.im ? 'complex' : 'real'}`;
  const array = await arrayOf(input, channel);
  found.array = array && `${array.label}, ${counted(array.positionsM.length / 3, 'element')}`;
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

  const absent = missingElements(input, channel, array);
  const points =
    impulse?.taps ?? (sweep && !sweep.endsOnly ? { label: sweep.label, count: sweep.valuesHz.length } : undefined);
  const elements = array && {
    label: absent.length > 0 ? `${array.label}, less the missing files,` : array.label,
    count: array.positionsM.length / 3 - absent.length,
    counts: array.counts,
  };
  const layout = chooseLayout(channel, { points, elements, spread: !!(sweep || impulse) }, options, found.notes);
  const snapshots = layout.snapshotAxis === undefined ? 1 : tensor.shape[layout.snapshotAxis];
  const count = product(tensor.shape) / snapshots / tensor.shape[layout.axis];
  const topHz = max(sweep?.valuesHz ?? []) ?? impulse?.carrierHz ?? (impulse?.rateHz ?? 0) / 2;
  if (array) checkPositionUnit(array, topHz, input, channel.native && options.array === undefined);
  const turned = array?.ring && turntableWarning(input, channel, array);
  if (turned) found.notes.push(turned);
  const skipped = array?.preset && input.files.length === 1 ? skippedLabels(channel.labels ?? []) : [];
  if (skipped.length > 0) {
    found.notes.push(
      `warning: the labels of ${label} skip ${listed(skipped)}, but ${array?.label} has no gap. If elements are missing, give --array a table of the positions of the rest.`,
    );
  }
  return { input, channel, layout, array, sweep, impulse, elements: count + absent.length, absent, snapshots };
}

/**
 * The elements, from 0, whose files a numbered series lacks. Going on without a word would shift every later element
 * by one place, so the user must drop them, or give positions for just the files that are there.
 */
function missingElements(
  { name, options, found, files }: Input,
  { gaps = [] }: Channel,
  array?: ArrayGeometry,
): number[] {
  if (gaps.length === 0) return [];
  const lacks = `${name} lacks ${listed(gaps.map((gap) => baseName(gap.name)))}`;
  const listsEach = array ? array.positionsM.length === 3 * files.length : options.files !== undefined;
  if (listsEach && (!array?.preset || options.files !== undefined)) {
    found.notes.push(`${lacks}. The ${files.length} files that it has were taken as the whole array.`);
    return [];
  }
  const dropped = parseDrop(options.drop, files.length + gaps.length);
  if (gaps.every(({ index }) => dropped.has(index))) return gaps.map(({ index }) => index);
  const drop = [...new Set([...dropped, ...gaps.map(({ index }) => index)])].map((index) => index + 1).join(',');
  throw new ChoiceError(
    `${lacks}. To go on without, give --drop ${gaps.length > 12 ? 'with their numbers' : drop}.`,
    'drop',
    [drop],
  );
}

/** The snapshot that the options ask for, from 0. */
export function chosenSnapshot({ input: { options }, channel, snapshots }: Plan): number | 'mean' {
  if (options.average && options.snapshot !== undefined)
    throw new InputError('Give --snapshot or --average, not both.');
  if (options.average) return 'mean';
  const holds = `${channel.label} is ${shapeText(channel.tensor.shape)} and holds ${counted(snapshots, 'sweep')} of the array`;
  if (options.snapshot === undefined && snapshots > 1) {
    const choices = indices(Math.min(snapshots, 8)).map((index) => String(index + 1));
    throw new ChoiceError(
      `${holds}. Take one with --snapshot N, or their mean with --average. Do not average them if they are different transmitters or polarisations.`,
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
      plan.elements === 1 ? ' It holds one trace, so name the folder or zip with a file for each element.' : '';
    throw new ChoiceError(
      `The element positions of ${input.name} are not known. Give ${arrayAdvice}${such(names)}.${alone}`,
      'array',
      names,
    );
  }
}
