// The two ends together: which axes of the data are whose, and the checks that need both.
import { InputError } from '../../errors.ts';
import type { Antenna } from '../../model/antenna/antenna.ts';
import type { Sampling } from '../../model/sounding.ts';
import { counted } from '../../plural.ts';
import { checkArraySize } from '../axes/array-size.ts';
import { turntableWarning } from '../axes/turntable.ts';
import { skippedLabels } from '../labels.ts';
import { ChoiceError, listed } from '../messages.ts';
import { keyAt, namesTransmitter, type ReadOptions } from '../options.ts';
import { NATIVE_NAMES, positionVariables } from '../select/channel.ts';
import type { Input } from '../select/input.ts';
import { type Constraints, chooseLayout, elementAxes, type Layout, portAxes, portCount } from '../select/layout.ts';
import { distinctSlants } from '../slant-names.ts';
import type { Channel } from '../source.ts';
import { product } from '../tensor.ts';
import {
  channelAt,
  constraintOf,
  type End,
  isScan,
  type StatedEnd,
  sharingPlaces,
  statedEnd,
  warnOfMislabelling,
  withDirections,
  withPorts,
} from './end.ts';
import { missingPorts } from './missing-files.ts';
import { atSide, inFlagsOf } from './side.ts';

export interface Ends {
  readonly layout: Layout;
  readonly receiver: End;
  /** One port of no known place, unless the flags or a native file say more. */
  readonly transmitter: End;
  /** The receiver's ports, from 0, whose files are missing. */
  readonly absent: readonly number[];
}

const ONE_PORT: StatedEnd = { side: 'transmitter', isSingle: true };
const ONE_PLACE = { label: 'one antenna', positionsM: new Float64Array(3) };

export async function planEnds(
  input: Input,
  channel: Channel,
  receiving: StatedEnd,
  sweep: Pick<Constraints, 'points' | 'spread'>,
  topHz: number,
): Promise<Ends> {
  const { options, found } = input;
  const absent = missingPorts(input, channel, receiving);
  const layoutWith = (end: StatedEnd): Layout => {
    const transmitter = end.isSingle ? undefined : constraintOf(end);
    const constraints = { ...sweep, receiver: constraintOf(receiving, absent.length), transmitter };
    const named = [end.aim?.facing?.axis, end.aim?.tilt?.axis].filter((axis) => axis !== undefined);
    const txAxes = named.length > 0 ? [...named, ...(channel.txAxes ?? [])] : channel.txAxes;
    return chooseLayout({ ...channel, txAxes }, constraints, options, found.notes);
  };
  const { sending, layout } = await chooseTransmitter(input, channel, !receiving.array, layoutWith);
  const { tensor } = channel;
  const [ports, txPorts] = [
    portCount(tensor, layout, 'receiver') + absent.length,
    portCount(tensor, layout, 'transmitter'),
  ];
  // Beside a transmitting array, a receiver that is one antenna needs no position.
  const isAlone =
    sending.array &&
    !receiving.array &&
    ports === (layout.polarisationAxis === undefined ? 1 : tensor.shape[layout.polarisationAxis]);
  const complete = (end: StatedEnd, count: number, polarisationAxis?: number): Promise<End> => {
    const axes = elementAxes(tensor, layout, end.side).map((axis) => ({ axis, length: tensor.shape[axis] }));
    const long = axes.filter(({ length }) => length > 1);
    return withDirections(withPorts(end, count, polarisationAxis !== undefined, found.notes), input, long);
  };
  const receiver = await complete(
    isAlone ? { ...receiving, array: ONE_PLACE } : receiving,
    ports,
    layout.polarisationAxis,
  );
  const transmitter = await complete(sending, txPorts, layout.txPolarisationAxis);
  if (!sending.isSingle && (txPorts > 1 || sending.array))
    found.transmitter = [sending.array?.label, counted(txPorts, 'port')].filter(Boolean).join(', ');
  if (isAlone) found.array = ONE_PLACE.label;
  warnOfMislabelling(receiver, found.notes);
  for (const end of [receiver, transmitter]) await checkArray(input, channel, layout, end, topHz);
  return { layout, receiver, transmitter, absent };
}

/** The transmitter that the flags or a native file describe, and the layout that goes with it. */
async function chooseTransmitter(
  input: Input,
  channel: Channel,
  takesPlainAngles: boolean,
  layoutWith: (end: StatedEnd) => Layout,
): Promise<{ sending: StatedEnd; layout: Layout }> {
  const { options, source, found } = input;
  const reading = (sending: StatedEnd) => ({ sending, layout: layoutWith(sending) });
  const described = (isPlaced: boolean): Promise<StatedEnd> =>
    statedEnd('transmitter', input, channel, { takesPlainAngles, isPlaced });
  if (namesTransmitter(options) || channel.txAxes) return reading(placed(await described(true), options, channel));
  const names: readonly string[] = Object.values(NATIVE_NAMES.transmitter);
  if (!channel.native || source.kind !== 'variables' || !source.variables.some(({ name }) => names.includes(name))) {
    if ((options.txPattern ?? options.txFacing ?? options.txTilt) === undefined) return reading(ONE_PORT);
    // Only a scan has several ports here, whatever positions the input holds beside it.
    const bare = await described(false);
    return reading(isScan(bare) ? bare : { ...ONE_PORT, aim: bare.aim });
  }

  const stated = await described(true);
  const single = { ...ONE_PORT, aim: stated.aim };
  const ports = stated.array ? stated.array.positionsM.length / 3 : (stated.slants?.values.length ?? 1);
  if (ports === 1) return reading(stated.array || stated.slants ? placed(stated, options, channel) : single);
  const label = stated.array?.label ?? stated.slants?.label;
  const wantsRepeats = options.average || (options.snapshot ?? options.snapshotAxis) !== undefined;
  const both = attempt(() => reading(placed(stated, options, channel)));
  const fits = !(both instanceof InputError);
  if (fits && (!wantsRepeats || both.layout.snapshotAxis !== undefined)) return both;
  // With the flags for repeated sweeps, a third axis is repeats whatever else the file holds.
  const one = attempt(() => reading(single));
  if (one instanceof InputError || (one.layout.snapshotAxis === undefined ? fits : !wantsRepeats)) {
    if (fits) return both;
    throw both;
  }
  found.notes.push(
    fits
      ? `warning: ${label} lists ${ports} transmitting ports, but they were taken as repeated sweeps. To keep them, leave out --average and --snapshot. To take one, give --tx-port.`
      : `warning: ${label} lists ${ports} transmitting ports, but ${channel.label} has no axis for them, so it was left out.`,
  );
  return one;
}

function attempt<Result>(task: () => Result): Result | InputError {
  try {
    return task();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** A transmitter that has polarisations, and neither positions nor an axis of elements, is one antenna. */
function placed(end: StatedEnd, options: ReadOptions, { txAxes, tensor }: Channel): StatedEnd {
  const slants = end.slants?.values;
  const isPolarised = slants !== undefined || options.txPolarisationAxis !== undefined;
  const axes =
    txAxes ??
    String(options.txAxis ?? '')
      .match(/\w+/g)
      ?.map((text) => Number(text) - 1) ??
    [];
  const ports = product(axes.map((axis) => tensor.shape[axis]));
  // One antenna has each of its polarisations once.
  const isOneAntenna = !slants || slants.length <= 2 || distinctSlants(slants).length === slants.length;
  // One port needs no place, and stating one would give `Y` a third axis.
  if (slants?.length === 1 && ports === 1 && options.txPolarisationAxis === undefined) return end;
  if (end.array || !isPolarised || !isOneAntenna || (ports !== 1 && ports !== slants?.length)) return end;
  return { ...end, array: { label: 'the transmitter, with no --tx-array,', positionsM: new Float64Array(3) } };
}

/** Checks an end's positions against their unit, and a preset against the angles and the labels in the input. */
async function checkArray(
  input: Input,
  whole: Channel,
  layout: Layout,
  { side, array }: End,
  topHz: number,
): Promise<void> {
  if (!array || array.scan) return;
  const channel = channelAt(side, whole);
  // The names of a series' files tell of the end to which their axis belongs, and variables of the receiver.
  const isNamed = input.files.length > 1 ? portAxes(whole.tensor, layout, side).includes(0) : side === 'receiver';
  await atSide(side, input, input.found.notes, (own) => {
    const { options, found } = own;
    checkArraySize(array, topHz, own, channel.native && options.array === undefined);
    const turned = array.ring && (isNamed || channel.azimuths) && turntableWarning(own, channel, array);
    if (turned) found.notes.push(turned);
    const skipped = array.preset && input.files.length === 1 ? skippedLabels(channel.labels ?? []) : [];
    if (skipped.length > 0) {
      found.notes.push(
        `warning: the labels of ${channel.label} skip ${listed(skipped)}, but ${array.label} has no gap. If elements are missing, give --array a table of the positions of the rest.`,
      );
    }
  });
}

/** Throws unless an estimate can place the transmitting ports that it would get. */
export function checkTransmitter({ name, source, options }: Input, { transmitter }: Ends): void {
  if (transmitter.positionsM || transmitter.ports === 1 || options.txPort !== undefined) return;
  const names = source.kind === 'variables' ? positionVariables(source, 'transmitter').map((each) => each.name) : [];
  throw new ChoiceError(
    `The positions of the ${transmitter.ports} transmitting ports of ${name} are not known. Give --tx-array with a preset such as ula:${transmitter.ports},0.005,y, a variable or a file, or take one port with --tx-port N.`,
    'txArray',
    names,
  );
}

/** Warns if --tx-port takes a port that may not be vertical, and the paths' matrices will be stated as if it were. */
export function unknownSlantWarnings(
  { layout, transmitter: { positionsM, slantDeg } }: Ends,
  { txPort, txPattern }: ReadOptions,
): string[] {
  const maySlant =
    txPattern !== undefined ||
    layout.txPolarisationAxis !== undefined ||
    (positionsM && sharingPlaces(positionsM).length > 0);
  if (txPort === undefined || !maySlant || slantDeg?.some(Boolean)) return [];
  return [
    `warning: transmitting port ${txPort} is taken as vertical, since no slant says otherwise and --tx-port uses no pattern. If it is not, the paths' matrices and XPR are wrong: give --tx-slant, as in V,H.`,
  ];
}

/** Throws if the data have an axis of polarisation, but nothing says what its ports receive or send. */
export function checkPolarisations(
  { polarisationAxis, txPolarisationAxis }: Layout,
  taken: Partial<Sampling> & { readonly antenna?: Antenna; readonly txAntenna?: Antenna },
  { txPort, polarisedEnds }: ReadOptions,
): void {
  const ends = [
    ['receiver', polarisationAxis, taken.slantDeg, taken.antenna],
    ['transmitter', txPort === undefined ? txPolarisationAxis : undefined, taken.txSlantDeg, taken.txAntenna],
  ] as const;
  for (const [side, axis, slantDeg, antenna] of ends) {
    if (axis === undefined || slantDeg || antenna?.pattern.kind === 'polarised' || polarisedEnds?.includes(side))
      continue;
    throw new ChoiceError(
      inFlagsOf(
        side,
        `The ${side}'s polarisations are not known. Give --slant, as in V,H or 45,-45, or a polarised --pattern.`,
      ),
      keyAt(side, 'slant'),
      ['V,H', '45,-45'],
    );
  }
}
