// The measured values of one file.

import { InputError } from '../../errors.ts';
import { baseName, ChoiceError, listed, shapeText } from '../messages.ts';
import { END_KEYS, type Pairing, type ReadOptions, type Side, txKeyOf } from '../options.ts';
import type { Channel, Measured, Source, Variable, VariableFile } from '../source.ts';
import { tableChannel } from '../tables/table-channel.ts';
import { pairingsFor } from '../tables/table-traces.ts';
import { networkChannel } from '../tables/traces.ts';
import { joinTensors, pick, product, rankOf, realValues, stretch, type Tensor } from '../tensor.ts';
import { frequencyScale, type Scale, unitIn, wordsOf } from '../units.ts';
import { statedIn } from './sampling.ts';
import { sofaChannel } from './sofa.ts';
import { described, hasVariable, leafOf, parentOf, selectVariable } from './variables.ts';

const FREQUENCY_NAME =
  /^(f|freqs?|frequency|frequencies)( ?(vec|vector|axis|list|points|pts|range|array|grid))?( [kmgt]?hz)?$/;
const POSITION_WORDS = '(pos|positions?|xyz|coords?|coordinates|locations?)( (m|cm|mm))?$';
const POSITION_NAMES = {
  receiver: new RegExp(`^((rx|receiver|array|element|elem|antenna|ant|sensor|mic) ?)?${POSITION_WORDS}`),
  transmitter: new RegExp(`^(tx|transmitter) ?((array|element|elem|antenna|ant) )?${POSITION_WORDS}`),
};

/** What a native file calls each end's variables. */
export const NATIVE_NAMES = {
  receiver: { positions: 'positions', slants: 'slantDeg', facing: 'facingDeg', tilt: 'tiltDeg' },
  transmitter: { positions: 'txPositions', slants: 'txSlantDeg', facing: 'txFacingDeg', tilt: 'txTiltDeg' },
} as const;

export const NATIVE_TIMES = 'timesS';

export function channelOf(source: Source, options: ReadOptions, notes: string[]): Channel {
  if (source.kind === 'network') return networkChannel(source, options, notes);
  if (source.kind === 'table')
    return { ...tableChannel(source, options, notes), sampling: statedIn(source, 'sampling') };
  const sofa = sofaChannel(source, options, notes);
  if (sofa) return sofa;
  const { data, imag } =
    options.data === undefined ? inferData(source, options, notes) : { ...options, data: options.data };
  const { label, variable, tensor } = selectVariable(
    source,
    source.format === 'NumPy .npy' && !hasVariable(source, data) ? 'array' : data,
    { lazily: true },
  );
  const native = data === 'Y' && isNative(source);
  const own = options.freq !== undefined && hasVariable(source, options.freq) ? options.freq : undefined;
  const frequencies = own ?? inferred(frequencyVariables(source), variable.name)?.name;
  const channel = {
    label,
    tensor,
    variable: variable.name,
    native,
    axis: variable.timeAxis,
    heading: leafOf(variable.name),
    sampling: statedIn(source, 'sampling', variable.name),
    frequencies: frequencies === undefined ? undefined : vectorOf(source, frequencies, frequencyScale),
  };
  if (imag !== undefined && hasVariable(source, imag)) {
    const second = selectVariable(source, imag, { lazily: true });
    return withSecondPart(channel, { ...second, heading: leafOf(second.variable.name) }, options);
  }
  return options.pairs === undefined || imag !== undefined || tensor.im
    ? channel
    : { ...channel, tensor: unpair(channel, options.pairs as Pairing) };
}

/** An .npz with the native names, a .mat that `convert` wrote, or any file with the native names of both ends. */
export function isNative({ format, variables }: VariableFile): boolean {
  const named = (wanted: string): Variable | undefined => variables.find(({ name }) => name === wanted);
  const [shape, txShape] = ['Y', NATIVE_NAMES.transmitter.positions].map((name) => named(name)?.shape ?? []);
  // One position says nothing of a longer second axis, which may then hold repeats.
  const isLink = shape.length === 3 && (rankOf(txShape) === 2 || (shape[1] === 1 && String(txShape) === '1,3'));
  const isMarked = format === 'NumPy .npz' || named('nearpathSounding') || (isLink && named('positions'));
  return Boolean(named('Y') && (named('f') || named('positions')) && isMarked);
}

function leafWords({ name }: Variable): string {
  return wordsOf(leafOf(name)).join(' ');
}

export function frequencyVariables({ variables }: VariableFile): Variable[] {
  return variables.filter(
    (each) => each.type === 'real' && rankOf(each.shape) === 1 && FREQUENCY_NAME.test(leafWords(each)),
  );
}

export function positionVariables({ variables }: VariableFile, side: Side = 'receiver'): Variable[] {
  return variables.filter(
    (each) =>
      each.type === 'real' &&
      rankOf(each.shape) > 1 &&
      each.shape.some((n) => n === 2 || n === 3) &&
      POSITION_NAMES[side].test(leafWords(each)),
  );
}

/** The only candidate, or else the only one in the same struct or group as the data. */
export function inferred(candidates: readonly Variable[], data = ''): Variable | undefined {
  const siblings = candidates.filter(({ name }) => parentOf(name) === parentOf(data));
  const native = siblings.filter(({ name }) => data === 'Y' && ['f', 'positions', 'txPositions'].includes(name));
  return [candidates, siblings, native].find(({ length }) => length === 1)?.[0];
}

/** A real vector, with the unit that its attribute or its name states. */
export function vectorOf(file: VariableFile, text: string, scale: Scale): Measured {
  const { label, variable, tensor } = selectVariable(file, text);
  if (rankOf(tensor.shape) > 1)
    throw new InputError(`${label} is ${shapeText(tensor.shape)}, but a vector is needed here.`);
  if (tensor.im && realValues({ ...tensor, re: tensor.im }).some(Boolean)) {
    throw new InputError(`${label} is complex, but real numbers are needed here.`);
  }
  const name = leafOf(variable.name);
  return { label, name, values: realValues(tensor), unit: variable.unit ?? unitIn(name, scale) };
}

/** The variable that holds the imaginary part of this one, going by their names. */
export function imaginaryTwin({ variables }: VariableFile, real: string): Variable | undefined {
  const words = wordsOf(real);
  if (!words.some((word) => /re(al)?$|^re(al)?/.test(word))) return undefined;
  const twins = ['im', 'imag', 'imaginary'].flatMap((part) =>
    words.flatMap((word, i) =>
      [/real|^re$/, /^re|re$/].map((pattern) => words.with(i, word.replace(pattern, part)).join(' ')),
    ),
  );
  return variables.find(
    ({ name, type }) => type === 'real' && name !== real && twins.includes(wordsOf(name).join(' ')),
  );
}

function inferData(file: VariableFile, options: ReadOptions, notes: string[]): { data: string; imag?: string } {
  const { name, variables } = file;
  if (isNative(file)) return { data: 'Y', imag: options.imag };
  if (
    options.param !== undefined &&
    (hasVariable(file, options.param) || variables.some((each) => /^s\d\d$/i.test(leafOf(each.name))))
  ) {
    const leaves = variables.filter((each) => leafOf(each.name).toLowerCase() === options.param?.toLowerCase());
    return { data: leaves.length === 1 ? leaves[0].name : options.param, imag: options.imag };
  }
  if (variables.some((variable) => variable.name === 'nearpathResult')) {
    throw new ChoiceError(
      `${name} is a result, not a sounding. To read its rebuilt channel or residual, name it with --data.`,
      'data',
    );
  }
  const { freq, imag } = options;
  const spoken = [
    freq,
    imag,
    options.times ?? NATIVE_TIMES,
    ...END_KEYS.flatMap((key) => [options[key], options[txKeyOf(key)]]),
  ].map((text) => String(text).replace(/[([].*/, ''));
  const aside = new Set([
    ...frequencyVariables(file),
    ...positionVariables(file),
    ...positionVariables(file, 'transmitter'),
  ]);
  // H is both a usual name of the channel and a slant.
  const isSlant = (name: string): boolean => name === options.slant || name === options.txSlant;
  const isSpoken = ({ name, type }: Variable): boolean =>
    spoken.includes(name) && !(type === 'complex' && isSlant(name));
  const numeric = variables.filter(
    (each) => each.read && product(each.shape) > 1 && !aside.has(each) && !isSpoken(each),
  );
  const complex = numeric.filter(({ type }) => type === 'complex');
  const matrices = (among: readonly Variable[]): Variable[] => among.filter(({ shape }) => rankOf(shape) > 1);
  const pairs = numeric
    .slice(0, 64)
    .flatMap((each) => (each.type === 'real' && imaginaryTwin(file, each.name) ? [each] : []));
  const whole = [...complex, ...pairs];
  const candidates = [matrices(whole), whole, matrices(numeric), numeric].find(({ length }) => length > 0);
  if (!candidates)
    throw new InputError(`${name} holds no matrix of numbers, only ${listed(variables.map(described))}.`);
  if (candidates.length > 1) {
    const joined = new Set(candidates.map((each) => each.name.replace(/\(\d+\)\./, '(:).').replace(/\{\d+\}/, '{:}')));
    const all =
      joined.size < candidates.length
        ? `; ${listed(
            [...joined].filter((text) => text.includes(':')),
            'or',
          )} joins them`
        : '';
    throw new ChoiceError(
      `${name} holds more than one variable that could be the channel: ${listed(candidates.map(described))}. Choose with --data${all}.`,
      'data',
      [...new Set([...joined, ...candidates.slice(0, 24).map((each) => each.name)])].slice(0, 24),
    );
  }
  const data = candidates[0].name;
  const twin = imag === undefined && pairs.includes(candidates[0]) ? imaginaryTwin(file, data)?.name : undefined;
  if (twin) notes.push(`Took ${listed([data])} and ${listed([twin])} as the channel's real and imaginary parts.`);
  else if (variables.length > 1) notes.push(`Took ${listed([data])} as the channel; --data names another variable.`);
  return { data, imag: twin ?? imag };
}

/** Joins a real channel with its imaginary part or its phase. */
export function withSecondPart(
  channel: Channel,
  second: Pick<Channel, 'label' | 'tensor' | 'heading'>,
  { pairs }: ReadOptions,
): Channel {
  const complex = [channel, second].find(({ tensor }) => tensor.im);
  if (complex) throw new InputError(`${complex.label} is complex already, but --imag joins two real matrices.`);
  const [mine, theirs] = [channel, second].map(({ tensor }) => shapeText(tensor.shape));
  if (mine !== theirs) throw new InputError(`${channel.label} is ${mine}, but ${second.label} is ${theirs}.`);
  const byHeadings = pairingsFor(channel.heading ?? '', second.heading ?? '');
  // With no headings the files' names are a hint, which --pairs overrules.
  const [first, other] = [channel, second].map(
    ({ heading, label }) => heading || baseName(label).replace(/\.\w+$/, ''),
  );
  const hinted = pairs === undefined ? pairingsFor(first, other) : [];
  const possible = hinted.length > 0 ? hinted : byHeadings;
  if (!possible.includes((pairs ?? 'ri') as Pairing)) {
    const names = `By their names, ${channel.label} and ${second.label} are not ${pairs ? `a pair of the form ${pairs}` : 'a real and an imaginary part'}.`;
    if (possible.length > 0)
      throw new ChoiceError(`${names} Give --pairs ${listed(possible, 'or')}.`, 'pairs', possible);
    throw new InputError(
      `${names} --data takes real parts or the magnitudes of a gain, and --imag imaginary parts or phases.`,
    );
  }
  return { ...channel, tensor: joinTensors(channel.tensor, second.tensor, (pairs ?? 'ri') as Pairing) };
}

/** Pairs along the one axis of length 2, or else neighbouring columns. */
function unpair({ label, tensor }: Channel, pairing: Pairing): Tensor {
  const { shape } = tensor;
  const last = shape.length - 1;
  const axis = shape[last] === 2 ? last : shape.indexOf(2);
  if (axis >= 0) return joinTensors(pick(tensor, axis, 0), pick(tensor, axis, 1), pairing);
  if (last < 0 || shape[last] % 2 === 1) {
    throw new InputError(`${label} is ${shapeText(shape)}, which holds no pairs. Name the second part with --imag.`);
  }
  return joinTensors(
    stretch(tensor, last, 0, shape[last] / 2, 2),
    stretch(tensor, last, 1, shape[last] / 2, 2),
    pairing,
  );
}
