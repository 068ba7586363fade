// SOFA (AES69), the format of spatial audio. Its data are measurements x receivers x taps or frequencies, perhaps with
// an axis of emitters. Any other variable has one value for all measurements, or one for each.
import { max, range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { memo } from '../../math/memo.ts';
import { checkLimit } from '../limits.ts';
import { ChoiceError, shapeText } from '../messages.ts';
import type { ReadOptions } from '../options.ts';
import type { Channel, Measured, Variable, VariableFile } from '../source.ts';
import { joinTensors, product, realValues, stridesOf, type Tensor } from '../tensor.ts';
import { delayedRow } from './dft.ts';
import { sofaPositions } from './sofa-positions.ts';
import { hasVariable, selectVariable } from './variables.ts';

const completed = memo<VariableFile, Variable>();

/** Nothing unless the file has SOFA's data, and the options ask for those or for a slice of them. */
export function sofaChannel(file: VariableFile, options: ReadOptions, notes: string[]): Channel | undefined {
  // A lab's own struct may have a field data.ir, so the names count letter by letter, and in a MAT file the axes too.
  const isOwn = ({ shape }: Variable): boolean => file.format === 'HDF5' || shape.length > 2;
  const has = (name: string): boolean => file.variables.some((each) => each.name === name && isOwn(each));
  if (has('Data.SOS') && options.data === undefined)
    throw new InputError(`${file.name} holds SOFA filter sections. Save it with impulse responses, as FIR.`);
  const isSampled = has('Data.IR');
  const isSwept = has('Data.Real') && has('Data.Imag') && hasVariable(file, 'N');
  if (!(isSampled || isSwept) || (options.imag ?? options.pairs) !== undefined) return undefined;
  const name = isSampled ? 'Data.IR' : 'Data.Real';
  const text = options.data?.trim() ?? name;
  const [, base, slice] = /^\/?([^([]*?)\s*([([].*)?$/.exec(text) ?? [];
  if (base?.toLowerCase() !== name.toLowerCase()) return undefined;

  const stored = selectVariable(file, name);
  const axis = sampleAxis(file, stored.tensor.shape);
  const whole = completed(file, () => {
    const tensor = isSampled ? withDelays(file, stored.tensor, axis) : withImaginaryPart(file, stored.tensor);
    return { ...stored.variable, shape: tensor.shape, read: () => tensor };
  });
  if (isSampled && whole.read?.() !== stored.tensor)
    notes.push(delayNote(stored.label, stored.tensor.shape[axis], whole.shape[axis]));
  const { label, tensor } = selectVariable({ ...file, variables: [whole] }, text);
  const isCut = tensor.shape.length < whole.shape.length;
  const [measurements, receivers] = rowCounts(whole.shape, axis);
  const hasOwnArray = options.array !== undefined && options.array !== 'ReceiverPosition';
  const placed = hasOwnArray ? undefined : sofaPositions(file, measurements, receivers, notes);
  const isRepeated = measurements > 1 && !isCut && !hasOwnArray && !placed?.isScan;
  const moves = placed !== undefined && placed.arrays.length > 1;
  if (moves && (slice || options.average)) {
    throw new ChoiceError(
      `The receivers of ${file.name} move from one measurement to the next. Take one with --snapshot N, and with no ${slice ? 'slice' : '--average'}.`,
      'snapshot',
    );
  }
  return {
    label,
    tensor,
    variable: name,
    heading: 'IR',
    axis: isCut ? undefined : axis,
    snapshotAxis: isRepeated ? 0 : undefined,
    positions: placed && (placed.arrays[Number(options.snapshot) - 1] ?? placed.arrays[0]),
    positionsMove: moves,
    ...(isSampled ? { sampling: rateOf(file) } : { frequencies: inHertz(file, 'N') }),
  };
}

/** The third axis, but in the older type FIRE, which puts the emitters before it. The variable N has its length. */
function sampleAxis({ variables }: VariableFile, shape: readonly number[]): number {
  const length = variables.find(({ name }) => name === 'N')?.shape[0];
  return shape.length === 4 && shape[3] === length && shape[2] !== length ? 3 : Math.min(2, shape.length - 1);
}

/** How many measurements, receivers and emitters there are. */
function rowCounts(shape: readonly number[], axis: number): number[] {
  const others = shape.toSpliced(axis, 1);
  return others.length < 2 ? [1, product(others), 1] : [others[0], others[1], product(others.slice(2))];
}

function withImaginaryPart(file: VariableFile, real: Tensor): Tensor {
  const { label, tensor } = selectVariable(file, 'Data.Imag');
  if (String(tensor.shape) === String(real.shape)) return joinTensors(real, tensor, 'ri');
  throw new InputError(`${label} is ${shapeText(tensor.shape)}, but Data.Real is ${shapeText(real.shape)}.`);
}

/** The responses, each later by its Data.Delay in samples. They are made longer, so that no tap wraps round. */
function withDelays(file: VariableFile, responses: Tensor, axis: number): Tensor {
  if (!hasVariable(file, 'Data.Delay')) return responses;
  const { label, tensor } = selectVariable(file, 'Data.Delay');
  const delays = realValues(tensor, [...tensor.shape.keys()]);
  if (delays.every((delay) => delay === 0)) return responses;
  const counts = rowCounts(responses.shape, axis);
  const sizes = tensor.shape.length < 2 ? [1, delays.length] : tensor.shape;
  if (!sizes.every((size, i) => size === 1 || size === counts[i]) || !delays.every(Number.isFinite) || responses.im) {
    throw new InputError(
      `${label} is ${shapeText(tensor.shape)}, but must hold a number of samples for each receiver of the real Data.IR, which is ${shapeText(responses.shape)}.`,
    );
  }
  const taps = responses.shape[axis];
  const length = taps + Math.ceil(Math.max(0, max(delays) ?? 0));
  checkLimit('values', product(counts) * length, `${file.name}: Data.IR, with its delays,`);
  const order = [...range(responses.shape.length).toSpliced(axis, 1), axis];
  const [stored, values] = [realValues(responses, order), new Float64Array(product(counts) * length)];
  const [rowStrides, delayStrides] = [counts, sizes].map((shape) => stridesOf(shape, 'last'));
  for (let row = 0; row < product(counts); row++) {
    const at = sizes.reduce((sum, size, i) => sum + (Math.floor(row / rowStrides[i]) % size) * delayStrides[i], 0);
    values.set(delayedRow(stored.subarray(row * taps, (row + 1) * taps), delays[at], length), row * length);
  }
  const shape = responses.shape.with(axis, length);
  const strides = stridesOf(
    order.map((at) => shape[at]),
    'last',
  );
  return { ...responses, shape, strides: shape.map((_, at) => strides[order.indexOf(at)]), offset: 0, re: values };
}

/** The estimate takes the noise as even over delay, which it is not once much of a response is padding. */
function delayNote(label: string, taps: number, length: number): string {
  const note = `Data.Delay was added to each response of ${label}`;
  if (length <= 1.5 * taps) return `${note}.`;
  return `warning: ${note}, so ${length - taps} of their ${length} taps are padding with no noise. The noise power may come out far too low, and the noise may show as a diffuse part.`;
}

function inHertz(file: VariableFile, name: string): Measured {
  const { label, variable, tensor } = selectVariable(file, name);
  return { label, values: realValues(tensor), unit: variable.unit ?? 'Hz' };
}

function rateOf(file: VariableFile): Measured | undefined {
  if (!hasVariable(file, 'Data.SamplingRate')) return undefined;
  const rates = inHertz(file, 'Data.SamplingRate');
  if (rates.values.every((rate) => rate === rates.values[0])) return { ...rates, values: rates.values.slice(0, 1) };
  throw new InputError(`${rates.label} differs between the measurements. Save those of each rate apart.`);
}
