// When each row of a sounding was sampled: as the input states it, or by the flags' intervals, or by both.
import { extent, max, pairs } from 'd3-array';
import { InputError } from '../../errors.ts';
import { intervalOf, snapshotTimes } from '../../model/schedule.ts';
import type { Sampling } from '../../model/sounding.ts';
import { counted } from '../../plural.ts';
import { secondsText } from '../../units.ts';
import { ChoiceError, listed, shapeText } from '../messages.ts';
import { flagOf, type ReadOptions, type Side } from '../options.ts';
import { NATIVE_NAMES } from '../select/channel.ts';
import { rowAxes } from '../select/gather.ts';
import type { Input } from '../select/input.ts';
import { type Layout, portAxes } from '../select/layout.ts';
import { picksOne, type Run } from '../select/snapshots.ts';
import type { Channel } from '../source.ts';
import {
  offsetsOf,
  product,
  realValues,
  resident,
  squeeze,
  stretch,
  stridesOf,
  type Tensor,
  within,
} from '../tensor.ts';
import { type StatedTimes, statedTimes, storedTimes } from './stated-times.ts';
import { INTERVALS, type Switching, switchingOf } from './switching.ts';

export interface Timing extends Switching {
  readonly label: string;
  /** Its tensor's axes are the snapshots and then those of the rows. One along which the times do not change has length 1. */
  readonly stated?: StatedTimes;
  /** The lengths of the rows' axes in the data. */
  readonly lengths: readonly number[];
}

/** What the times must fit. */
type Ends = { readonly layout: Layout } & Readonly<Record<Side, { readonly ports: number }>>;

const ignoresTimes = ({ times }: ReadOptions): boolean => /^none$/i.test(times ?? '');

/** The flags that ask for times. */
function timeFlags(options: ReadOptions): string[] {
  const keys = [...(ignoresTimes(options) ? [] : ['times' as const]), ...INTERVALS];
  return keys.filter((key) => options[key] !== undefined).map(flagOf);
}

/** Whether the flags ask for the snapshots together. */
export const keepsTogether = (options: ReadOptions): boolean =>
  timeFlags(options).length > 0 || /^snapshot$/i.test(String(options.unsynced));

/** The channel, with the first axis as that of the snapshots where a native file has one that is to be kept. */
export function withSnapshotAxis(input: Input, channel: Channel): Channel {
  const { source, options } = input;
  const { shape } = channel.tensor;
  const isKept = storedTimes(input, channel) || keepsTogether(options);
  if (!channel.native || !isKept || source.kind !== 'variables' || input.files.length > 1) return channel;
  const lengthOf = (name: string): number | undefined => source.variables.find((each) => each.name === name)?.shape[0];
  const { positions, slants } = NATIVE_NAMES.transmitter;
  const elements = lengthOf(NATIVE_NAMES.receiver.positions);
  const isLink =
    (lengthOf(positions) ?? lengthOf(slants)) === shape[1] || (options.txArray ?? options.txAxis) !== undefined;
  const hasAxis = shape.length === 4 || (shape.length === 3 && !isLink);
  // The elements may instead lie along the first axis, or along the first two.
  const isElsewhere = shape[1] !== elements && [shape[0], shape[0] * shape[1]].includes(elements ?? 0);
  return hasAxis && !isElsewhere && options.snapshotAxis === undefined ? { ...channel, snapshotAxis: 0 } : channel;
}

export async function timingOf(
  input: Input,
  channel: Channel,
  ends: Ends,
  snapshots: number,
): Promise<Timing | undefined> {
  const { options, found } = input;
  const flags = timeFlags(options);
  if (options.average && flags.length > 0)
    throw new InputError(`--average cancels moving paths, so it cannot go with ${listed(flags)}.`);
  if (options.snapshotInterval !== undefined && flags.includes('--times'))
    throw new InputError('Give --times or --snapshot-interval, not both.');
  const switching = await switchingOf(input, { receiver: ends.receiver.ports, transmitter: ends.transmitter.ports });
  if (switching.intervalS && snapshots === 1 && !switching.offsetsS) {
    throw new InputError(
      `--snapshot-interval is for repeated sweeps, but ${channel.label} is ${shapeText(channel.tensor.shape)} and was read as one. --snapshot-axis names their axis.`,
    );
  }
  // Elsewhere than in a native file, one sweep's `timesS` may be the delays of its taps.
  const stored = options.times === undefined && (channel.native || snapshots > 1) && storedTimes(input, channel);
  const isStoredUsed = stored && !switching.intervalS && !picksOne(options);
  if (stored && !isStoredUsed) {
    const isSwitched = picksOne(options) && flags.length === 0 && product(stored.shape) > snapshots;
    found.notes.push(
      isSwitched
        ? `warning: did not use ${stored.name}, so the ports count as sampled at once, and a moving path gets a wrong angle. Without --snapshot and --average, all snapshots are fitted at their times.`
        : `Did not use ${stored.name}.`,
    );
  }
  const text = flags.includes('--times') ? options.times : isStoredUsed ? stored.name : undefined;
  if (text === undefined && flags.length === 0) return undefined;
  const stated =
    text === undefined ? undefined : fitted(await statedTimes(input, text, channel), channel, ends, snapshots);
  if (stated && switching.offsetsS && product(stated.tensor.shape.slice(1)) > 1)
    throw new InputError(`${stated.label} has the ports' own times, so leave out the switch's interval and order.`);
  if (!stated && !switching.intervalS && snapshots > 1 && !picksOne(options)) {
    throw new ChoiceError(
      `The times of the ${snapshots} snapshots of ${channel.label} are not known. Give --snapshot-interval or --times.`,
      'snapshotInterval',
    );
  }
  const label = [stated?.label ?? [], flags.filter((flag) => flag !== '--times')].flat().join(', ');
  const lengths = rowAxes(channel.tensor, ends.layout).map((axis) => channel.tensor.shape[axis]);
  return { ...switching, label, stated, lengths };
}

/** The stated times along the data's axes. */
function fitted(
  stated: StatedTimes,
  { tensor: data, label }: Channel,
  { layout }: Ends,
  snapshots: number,
): StatedTimes {
  const { snapshotAxis = -1 } = layout;
  const rows = rowAxes(data, layout);
  const lengthOf = (axis: number): number => data.shape[axis] ?? 1;
  const sizeOf = (axes: readonly number[]): number => product(axes.map(lengthOf));
  const groups = {
    snapshot: [snapshotAxis],
    receiver: portAxes(data, layout, 'receiver'),
    transmitter: portAxes(data, layout, 'transmitter'),
  };
  const own = [...data.shape.keys()].filter((axis) => axis !== layout.axis);
  // Each reading lists, for each of the times' axes, the data's axes that it runs through.
  const readings: (readonly (readonly number[])[])[] = stated.counted
    ? [stated.counted.map((counter) => groups[counter])]
    : [
        own.map((axis, i) => (stated.tensor.shape.length === own.length && stated.tensor.shape[i] === 1 ? [] : [axis])),
        [groups.snapshot],
        [groups.snapshot, rows],
        [rows, groups.snapshot],
        [[snapshotAxis, ...rows]],
      ];
  const times = squeeze(stated.tensor);
  const reading = readings
    .map((each) => each.filter((axes) => sizeOf(axes) > 1))
    .filter((each) => snapshots === 1 || each.flat().includes(snapshotAxis))
    .map((each) => (each.length > 0 ? each : [[]]))
    .find((each) => String(each.map(sizeOf)) === String(times.shape));
  if (!reading) {
    const whole = stated.counted
      ? 'columns of numbers named snapshot, element and perhaps tx that count those'
      : 'that shape';
    const each = snapshots > 1 ? `, or one time for each of its ${snapshots} snapshots` : '';
    throw new InputError(
      `${stated.label} is ${shapeText(stated.tensor.shape)}, but ${label} is ${shapeText(own.map(lengthOf))} without its axis of frequency. The times need ${whole}${each}.`,
    );
  }
  const strides = new Map(
    reading.flatMap((axes, i) => {
      const steps = stridesOf(axes.map(lengthOf), 'last', times.strides[i]);
      return axes.map((axis, at) => [axis, steps[at]] as const);
    }),
  );
  const axes = [snapshotAxis, ...rows];
  const shape = axes.map((axis) => (strides.has(axis) ? lengthOf(axis) : 1));
  return { ...stated, tensor: { ...times, shape, strides: axes.map((axis) => strides.get(axis) ?? 0) } };
}

/** Which ports were kept at each end, and the input's row for each pair of them. */
interface Rows {
  readonly kept: Readonly<Record<Side, readonly number[]>>;
  readonly rows: readonly number[];
}

/** The times of those snapshots, for each row or for each snapshot. Nothing where they are those of one instant. */
export function timesOf(timing: Timing, run: Run, { kept, rows }: Rows, notes: string[]): Float64Array | undefined {
  const { label, stated, intervalS = 0, offsetsS, lengths } = timing;
  const own = stated && resident(stretch(stated.tensor, 0, run.first, run.count));
  const places = own && offsetsOf({ ...own, offset: 0, shape: [1, ...lengths] }, [0, ...lengths.map((_, i) => i + 1)]);
  const each = offsetsS || (own && product(own.shape) > run.count) ? rows.length : 1;
  const txPorts = kept.transmitter.length;
  const timesS = Float64Array.from({ length: run.count * each }, (_, i) => {
    const [snapshot, row] = [Math.floor(i / each), i % each];
    const [m, n] = [kept.receiver[Math.floor(row / txPorts)], kept.transmitter[row % txPorts]];
    const startS =
      own && places
        ? stated.seconds * own.re[own.offset + snapshot * own.strides[0] + places[rows[row]]]
        : (run.first + snapshot) * intervalS;
    if (!Number.isFinite(startS)) {
      const port = each > 1 ? `, element ${m + 1}${txPorts > 1 ? `, transmitting port ${n + 1}` : ''}` : '';
      throw new InputError(`${label} holds ${startS} at snapshot ${run.first + snapshot + 1}${port}.`);
    }
    return offsetsS ? startS + (offsetsS.receiver[m] + offsetsS.transmitter[n]) : startS;
  });
  if (run.count === 1 && timesS.every((time) => time === timesS[0])) return undefined;
  notes.push(...timeWarnings(label, timesS, run, own));
  return timesS;
}

/** From each snapshot to the next, in their order. */
const snapshotSteps = (timesS: Float64Array, snapshots: number): number[] =>
  pairs(snapshotTimes(timesS, snapshots), (earlier, later) => later - earlier);

/** So many snapshots tell the interval of a long recording. */
const TELLING_SNAPSHOTS = 1024;

/** The interval at the start of a run, by the first row's times. */
export function intervalAt({ stated, intervalS }: Timing, { first, count }: Run): number | undefined {
  if (!stated) return intervalS;
  const snapshots = Math.min(count, TELLING_SNAPSHOTS);
  const firstRow = stated.tensor.shape.map((_, axis) =>
    axis === 0 ? ([first, snapshots] as const) : ([0, 1] as const),
  );
  const timesS = realValues(within(stated.tensor, firstRow)).map((time) => time * stated.seconds);
  return intervalOf(timesS, snapshots) ?? undefined;
}

/** Rounding by this share of the snapshots' interval turns the fastest path that they resolve by half a degree. */
const TOLERATED_ROUNDING = 0.005;

function timeWarnings(label: string, timesS: Float64Array, { first, count }: Run, stored?: Tensor): string[] {
  const [earliest = 0, latest = 0] = extent(timesS);
  const isSingle = stored?.re instanceof Float32Array;
  const advice = `Save them ${isSingle ? 'in double precision, or ' : ''}counted from the start of the recording.`;
  if (earliest === latest) {
    throw new InputError(
      `${label} gives all ${count} snapshots the time ${earliest} s. If the times were rounded: ${advice.toLowerCase()}`,
    );
  }
  const steps = snapshotSteps(timesS, count);
  const stepS = intervalOf(timesS, count) ?? latest - earliest;
  const roundingS = 2 ** (Math.floor(Math.log2(max([-earliest, latest]) ?? 0)) - (isSingle ? 23 : 52));
  const late = steps.findIndex((step) => step <= 0);
  const [start = 0, end = 0] = extent(timesS.subarray(0, count));
  return [
    timesS.length === count ** 2 && end - start > stepS
      ? `warning: by ${label}, the snapshots overlap in time. It has as many snapshots as ports, so check that it is not transposed.`
      : [],
    roundingS > TOLERATED_ROUNDING * stepS
      ? `warning: the times of ${label} are held only to ${secondsText(roundingS)}, which blurs fast paths. ${advice}`
      : [],
    late >= 0
      ? `warning: by ${label}, snapshot ${first + late + 2} is no later than the one before it. Check for a clock that is too coarse or that wraps round.`
      : [],
  ].flat();
}

/** For `inspect`: '16 snapshots, 3.2 ms apart, over 51.1 ms'. */
export function timesText(timesS: Float64Array, snapshots = 1): string {
  const [earliest = 0, latest = 0] = extent(timesS);
  const [least = 0, most = 0] = extent(snapshotSteps(timesS, snapshots));
  const steps = most > 1.01 * least ? `${secondsText(least)} to ${secondsText(most)}` : secondsText(most);
  const parts = [
    counted(snapshots, 'snapshot') + (snapshots > 1 ? `, ${steps} apart` : ''),
    `over ${secondsText(latest - earliest)}`,
    timesS.length > snapshots ? 'with a time for each port' : 'with all ports at once',
  ];
  return parts.join(', ');
}

export interface DopplerReach {
  readonly resolutionHz: number;
  /** The width of the span within which shifts are told apart. */
  readonly rangeHz: number;
}

export function dopplerReach({ timesS, snapshots = 1 }: Partial<Sampling>): DopplerReach | undefined {
  const stepS = timesS && intervalOf(timesS, snapshots);
  if (!timesS || !stepS) return undefined;
  const [earliest = 0, latest = 0] = extent(timesS);
  return { resolutionHz: 1 / Math.max(latest - earliest, snapshots * stepS), rangeHz: 1 / stepS };
}
