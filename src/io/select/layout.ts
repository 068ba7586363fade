// What each axis of the data is: frequency, repeated sweeps, the transmitter's elements, or a polarisation at either
// end. The rest are the receiver's elements. Every layout that the sizes allow is listed, and a doubt is asked about.

import { InputError } from '../../errors.ts';
import { counted } from '../../plural.ts';
import { listItems } from '../lists.ts';
import { ChoiceError, listed, printable, shapeText } from '../messages.ts';
import { flagOf, type ReadOptions, type Side } from '../options.ts';
import type { Channel } from '../source.ts';
import { axesOf, product, rankOf, type Tensor } from '../tensor.ts';

export interface Layout {
  /** Of frequency, or of time. */
  readonly axis: number;
  readonly snapshotAxis?: number;
  readonly polarisationAxis?: number;
  /** Of the transmitter's elements. */
  readonly txAxes?: readonly number[];
  readonly txPolarisationAxis?: number;
}

/** A length that the data must have, and what says so. */
export interface Known {
  readonly label: string;
  readonly count: number;
}

export interface EndConstraint {
  /** The positions, of which each is an element's or a port's. `counts` are a rectangular preset's, fastest first. */
  readonly array?: Known & { readonly counts?: readonly number[] };
  /** How many ports have no data. */
  readonly absent: number;
  /** How many ports each position may have, going by the slants. */
  readonly perPlace: number;
  /** Whether the slants are those of one element, so that an axis of their number is the polarisation. */
  readonly slantsRepeat: boolean;
}

export interface Constraints {
  readonly points?: Known;
  readonly receiver: EndConstraint;
  /** Left out where nothing speaks of a transmitter with ports of its own. */
  readonly transmitter?: EndConstraint;
  /** Whether the chosen axis will be given frequencies. A range fits any axis, so a wrong guess would go unseen. */
  readonly spread: boolean;
}

/** The axes of an end's ports, from the slowest to the fastest: its elements in the file's own order, then polarisation. */
export function portAxes(tensor: Tensor, layout: Layout, side: Side): number[] {
  const polarisation = side === 'receiver' ? layout.polarisationAxis : layout.txPolarisationAxis;
  return [...elementAxes(tensor, layout, side), ...(polarisation === undefined ? [] : [polarisation])];
}

export function elementAxes(tensor: Tensor, { txAxes = [], ...others }: Layout, side: Side): number[] {
  const taken = Object.values(others);
  return axesOf(tensor).filter((axis) => !taken.includes(axis) && txAxes.includes(axis) === (side === 'transmitter'));
}

export function portCount(tensor: Tensor, layout: Layout, side: Side): number {
  return product(portAxes(tensor, layout, side).map((axis) => tensor.shape[axis]));
}

const AXIS_KEYS = ['freqAxis', 'txAxis', 'txPolarisationAxis', 'polarisationAxis', 'snapshotAxis'] as const;
type AxisKey = (typeof AXIS_KEYS)[number];

const ROLES: Readonly<Record<AxisKey, { readonly what: string; of(layout: Layout): readonly (number | undefined)[] }>> =
  {
    freqAxis: { what: 'frequency', of: ({ axis }) => [axis] },
    txAxis: { what: "the transmitter's elements", of: ({ txAxes = [] }) => txAxes },
    txPolarisationAxis: { what: "the transmitter's polarisation", of: (layout) => [layout.txPolarisationAxis] },
    polarisationAxis: { what: "the receiver's polarisation", of: (layout) => [layout.polarisationAxis] },
    snapshotAxis: { what: 'repeated sweeps', of: (layout) => [layout.snapshotAxis] },
  };

/** A role's axes as its flag takes them; empty if it has none. */
function flagText(key: AxisKey, layout: Layout): string {
  return ROLES[key]
    .of(layout)
    .flatMap((axis) => (axis === undefined ? [] : [axis + 1]))
    .join();
}

function axisFlag(
  options: ReadOptions,
  key: AxisKey,
  { label, tensor: { shape }, axisFlagsSpent }: Channel,
): number[] | undefined {
  if (options[key] === undefined || axisFlagsSpent?.includes(key)) return undefined;
  const text = String(options[key]).trim().toLowerCase();
  const axes = (key === 'txAxis' ? listItems(text) : [text]).map((item) =>
    item === 'first' ? 0 : item === 'last' ? shape.length - 1 : Number(item) - 1,
  );
  if (axes.every((axis) => Number.isInteger(axis) && axis >= 0 && axis < shape.length)) return [...new Set(axes)];
  throw new InputError(
    `${label} is ${shapeText(shape)}, so ${flagOf(key)} is a number from 1 to ${shape.length} or last, not "${printable(text)}".`,
  );
}

/** The axes that the flags or the format fix. */
function givenAxes(channel: Channel, options: ReadOptions): Partial<Layout> {
  const [freq, txAxes, txPolarisation, polarisation, repeats] = AXIS_KEYS.map((key) => axisFlag(options, key, channel));
  const given = {
    // An axis that the format fixes overrules --freq-axis, which a set-up file may give for files of other formats.
    axis: channel.axis ?? freq?.[0],
    txAxes: (txAxes ?? channel.txAxes)?.filter((axis) => axis !== txPolarisation?.[0]),
    txPolarisationAxis: txPolarisation?.[0],
    polarisationAxis: polarisation?.[0] ?? channel.polarisationAxis,
    snapshotAxis: repeats?.[0] ?? (txAxes?.includes(channel.snapshotAxis ?? -1) ? undefined : channel.snapshotAxis),
  };
  const { shape } = channel.tensor;
  for (const axis of shape.keys()) {
    const roles = AXIS_KEYS.filter((key) => ROLES[key].of({ ...given, axis: given.axis ?? -1 }).includes(axis));
    if (roles.length > 1) {
      const [first, second] = roles.map((key) => ROLES[key].what);
      throw new InputError(
        `${channel.label} is ${shapeText(shape)}, and its axis ${axis + 1} cannot be both ${first} and ${second}.`,
      );
    }
  }
  return given;
}

/** A transmitter's grid has no more axes than space has. */
const MOST_TX_AXES = 3;

function subsets(axes: readonly number[], most: number): number[][] {
  const longer =
    most === 0 ? [] : axes.flatMap((axis, i) => subsets(axes.slice(i + 1), most - 1).map((rest) => [axis, ...rest]));
  return [[], ...longer];
}

/** The layouts that complete `start`, by giving its free axes to polarisations and to the transmitter. */
function completions(channel: Channel, start: Layout, { receiver, transmitter }: Constraints): Layout[] {
  const { shape } = channel.tensor;
  const free = (layout: Layout): number[] =>
    [...shape.keys()].filter((axis) => shape[axis] > 1 && !Object.values(layout).flat().includes(axis));
  const polarisations = (axes: readonly number[], end?: EndConstraint): (number | undefined)[] => [
    undefined,
    ...axes.filter((axis) => end?.slantsRepeat && shape[axis] === end.perPlace),
  ];
  let layouts = [start];
  if (transmitter && start.txPolarisationAxis === undefined) {
    // Where the format tells the transmitter's axes, its polarisation is one of them.
    const isTold = channel.txAxes !== undefined && String(channel.txAxes) === String(start.txAxes);
    layouts = polarisations([...(isTold ? [] : free(start)), ...(start.txAxes ?? [])], transmitter).map(
      (txPolarisationAxis) => ({
        ...start,
        txPolarisationAxis,
        txAxes: start.txAxes?.filter((axis) => axis !== txPolarisationAxis),
      }),
    );
  }
  if (transmitter && !start.txAxes) {
    const most = transmitter.array ? MOST_TX_AXES : 1;
    layouts = layouts.flatMap((layout) => subsets(free(layout), most).map((txAxes) => ({ ...layout, txAxes })));
  }
  if (start.polarisationAxis !== undefined) return layouts;
  return layouts.flatMap((layout) =>
    polarisations(free(layout), receiver).map((polarisationAxis) => ({ ...layout, polarisationAxis })),
  );
}

/** Whether the layout gives an end a port for each of its positions, or as many as its polarisations call for. */
function fitsEnd(tensor: Tensor, layout: Layout, given: Partial<Layout>, side: Side, end: EndConstraint): boolean {
  const { array, perPlace, slantsRepeat } = end;
  const key = side === 'receiver' ? 'polarisationAxis' : 'txPolarisationAxis';
  const ports = portCount(tensor, layout, side) + end.absent;
  const polarisation = layout[key];
  if (polarisation !== undefined)
    return (
      !array ||
      ports === array.count * tensor.shape[polarisation] ||
      (ports === array.count && given[key] !== undefined)
    );
  if (ports === array?.count) return true;
  // An axis that could be the polarisation must not be flattened among the elements, where it may not run fastest.
  const hidesPolarisation =
    slantsRepeat && elementAxes(tensor, layout, side).some((axis) => tensor.shape[axis] === perPlace);
  return !hidesPolarisation && (!array || ports === array.count * perPlace);
}

export function chooseLayout(
  channel: Channel,
  constraints: Constraints,
  options: ReadOptions,
  notes: string[],
): Layout {
  const { tensor } = channel;
  const { shape } = tensor;
  const { points, receiver, transmitter, spread } = constraints;
  const is = `${channel.label} is ${shapeText(shape)}`;
  const given = givenAxes(channel, options);
  const long = [...shape.keys()].filter(
    (axis) => shape[axis] > 1 && (axis === given.axis || !Object.values(given).flat().includes(axis)),
  );
  const axes = (given.axis !== undefined ? [given.axis] : long.length > 0 ? long : [shape.length - 1]).filter(
    (axis) => !points || shape[axis] === points.count,
  );
  if (axes.length === 0) {
    const along = given.axis === undefined ? '' : ` with frequency along axis ${given.axis + 1}`;
    const holder = AXIS_KEYS.find(
      (key) =>
        options[key] !== undefined &&
        ROLES[key].of({ ...given, axis: -1 }).some((axis) => axis !== undefined && shape[axis] === points?.count),
    );
    const taken = holder && !along ? ` ${flagOf(holder)} gives the axis of that length to ${ROLES[holder].what}.` : '';
    throw new InputError(`${is}${along}, but ${points?.label} has ${counted(points?.count ?? 0, 'point')}.${taken}`);
  }
  const fitting = (starts: readonly Layout[]): Layout[] =>
    starts
      .flatMap((start) => completions(channel, start, constraints))
      .filter(
        (layout) =>
          fitsEnd(tensor, layout, given, 'receiver', receiver) &&
          (!transmitter || fitsEnd(tensor, layout, given, 'transmitter', transmitter)),
      );
  const starts = axes.map((axis): Layout => ({ ...given, axis }));
  const repeated =
    given.snapshotAxis !== undefined
      ? []
      : starts.flatMap((start) =>
          long.filter((at) => at !== start.axis).map((snapshotAxis) => ({ ...start, snapshotAxis })),
        );
  const asked = options.average || (options.snapshot ?? options.snapshotInterval) !== undefined;
  const wantsRepeats = !receiver.array && asked && repeated.length > 0 && !transmitter;
  const plain = wantsRepeats ? [] : fitting(starts);
  let layouts = plain.length > 0 ? plain : fitting(repeated);
  if (layouts.length === 0) throw misfit(channel, starts, constraints);
  // A native file is receiver by transmitter by frequency, perhaps after an axis of snapshots.
  for (const isNative of [
    ({ axis }: Layout) => axis === long.at(-1),
    (layout: Layout) => flagText('txAxis', layout) === (layout.snapshotAxis === 0 ? '3' : '2'),
  ])
    if (channel.native && layouts.some(isNative)) layouts = layouts.filter(isNative);
  if (new Set(layouts.map(({ axis }) => axis)).size > 1) {
    const square = shape[long[0]] === shape[long[1]];
    if (long.length <= 2 && !transmitter && !points && !receiver.array && !(square && spread)) {
      notes.push(
        `${is}, and nothing says which axis is frequency, so it was taken as it stands; --freq-axis 1 transposes it.`,
      );
      layouts = layouts.filter(({ axis }) => axis === long.at(-1));
    }
  }
  for (const key of AXIS_KEYS) {
    const texts = new Set(layouts.map((layout) => flagText(key, layout)));
    if (texts.size === 1 && !(key === 'snapshotAxis' && wantsRepeats)) continue;
    const numbers = [...texts].filter(Boolean);
    throw new ChoiceError(
      `${is}, so ${ROLES[key].what} could run along axis ${listed(numbers, 'or')}. Say which with ${flagOf(key)}.`,
      key,
      numbers,
    );
  }
  const [layout] = layouts;
  checkGrid(channel, layout, 'receiver', receiver);
  if (transmitter) checkGrid(channel, layout, 'transmitter', transmitter);
  for (const key of ['txAxis', 'txPolarisationAxis', 'polarisationAxis'] as const) {
    const text = flagText(key, layout);
    if (text && !channel.native && text !== flagText(key, { ...given, axis: layout.axis }))
      notes.push(`${is}, and its axis ${text} was taken as ${ROLES[key].what}.`);
  }
  return layout;
}

/** Why no layout fits. */
function misfit(channel: Channel, starts: readonly Layout[], { receiver, transmitter }: Constraints): InputError {
  const { label, tensor, trace } = channel;
  const { shape } = tensor;
  const is = `${label} is ${shapeText(shape)}`;
  const elements = (receiver.array?.count ?? 0) - receiver.absent;
  if (!transmitter && product(shape) === elements)
    return new InputError(`${is}: one value for each element. A sounding needs a sweep of frequencies for each.`);
  const demands = [receiver, transmitter].flatMap((end) => {
    const ports = end && end.perPlace > 1 ? ` with 1 or ${end.perPlace} ports each` : '';
    return end?.array ? [`${end.array.label} has ${counted(end.array.count - end.absent, 'element')}${ports}`] : [];
  });
  const counts = starts.map((start) => portCount(tensor, start, 'receiver'));
  const hints = [
    [
      transmitter,
      " Each end needs axes of its own. Name the transmitter's with --tx-axis, or take a slice with --data.",
    ],
    [
      trace && counts.some((count) => count % elements === 0),
      ' If its traces have several transmitting ports, give --tx-array; if they have two polarisations, --slant.',
    ],
    [rankOf(shape) > 2, ' Take a slice of it with --data.'],
    [counts.some((count) => Math.abs(count - elements) === 1), ' Is one position missing?'],
    [
      receiver.perPlace === 1 && counts.includes(2 * elements),
      ' If each has two polarisations in turn, give --slant, as in V,H.',
    ],
  ] as const;
  const surplus = transmitter ? '' : surplusAdvice(channel, starts, elements);
  const but = demands.length > 0 ? `but ${demands.join(', and ')}` : 'which does not fit the slants';
  return new InputError(`${is}, ${but}.${hints.find(([holds]) => holds)?.[1] ?? ''}${surplus}`);
}

/** How to leave out the channels of a matrix that are no elements, such as a recorder's loop-back. */
function surplusAdvice({ tensor: { shape }, variable }: Channel, starts: readonly Layout[], elements: number): string {
  const start = starts.find(({ axis }) => shape[1 - axis] > elements && shape[1 - axis] < 2 * elements);
  if (shape.length !== 2 || !start) return '';
  const slice = [':', ':'].with(1 - start.axis, `1:${elements}`);
  const how = variable
    ? `with a slice, such as --data '${printable(variable)}(${slice})' for the first ${elements}`
    : 'with --param or --files';
  return ` If some channels are no elements, take the others ${how}. --drop is for elements that have a position.`;
}

/** A 4 x 8 grid read as 8 x 4 has the right count and scrambles every position. */
function checkGrid({ label, tensor }: Channel, layout: Layout, side: Side, { array }: EndConstraint): void {
  const lengths = elementAxes(tensor, layout, side)
    .map((at) => tensor.shape[at])
    .filter((length) => length > 1)
    .reverse();
  if (!array?.counts || lengths.length !== 2 || array.counts.includes(1)) return;
  // The fastest axis may hold the ports of each element too.
  if (lengths[0] * array.count === array.counts[0] * product(lengths)) return;
  throw new InputError(
    `${label} is ${shapeText(tensor.shape)}, whose ${tensor.order} element axis, of ${lengths[0]}, runs fastest. But ${array.label} begins with ${array.counts[0]}. Write ura:${lengths.join('x')}, with the plane's letters in the same order.`,
  );
}
