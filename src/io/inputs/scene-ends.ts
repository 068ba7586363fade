// The two ends of a simulated link. Their flags are those that describe a measured one, and so are read alike.
import { range } from 'd3-array';
import type { ModelOptions } from '../../model/options.ts';
import type { Sampling } from '../../model/sounding.ts';
import { isOfWholeArray } from '../antenna/pattern-file.ts';
import { checkArraySize } from '../axes/array-size.ts';
import { constraintOf, isScan, sharingPlaces, statedEnd, withDirections, withPorts } from '../ends/end.ts';
import { atSide, inFlagsOf } from '../ends/side.ts';
import { type TakenEnd, takeEnd } from '../ends/taken-end.ts';
import type { Side } from '../options.ts';
import type { Input } from '../select/input.ts';
import type { Channel } from '../source.ts';

/** `placesM` serve unless a flag gives an array. */
async function endOf(
  side: Side,
  input: Input,
  channel: Channel,
  placesM: Float64Array,
  frequenciesHz: Float64Array,
): Promise<TakenEnd> {
  const { notes } = input.found;
  const given = await statedEnd(side, input, channel);
  // A facing for each of the usual elements turns those, and makes no scan.
  const keepsPlaces =
    isScan(given) &&
    (input.options.array ?? input.options.scanRadius) === undefined &&
    3 * (given.aim?.count ?? 0) === placesM.length;
  const stated = keepsPlaces
    ? { ...given, array: undefined, aim: given.aim && { ...given.aim, radiusM: undefined } }
    : given;
  const { array = { label: `the ${side}`, positionsM: placesM } } = stated;
  await atSide(side, input, notes, (seen) => checkArraySize(array, frequenciesHz[frequenciesHz.length - 1], seen));
  const placed = { ...stated, array };
  const ports = (constraintOf(placed).perPlace * array.positionsM.length) / 3;
  // A grid of directions is simulated a row of azimuths at a time.
  const ordered = { ...input, options: { ...input.options, scanOrder: 'el-az', txScanOrder: 'el-az' } };
  const aimed = await withDirections(withPorts(placed, ports, false, notes), ordered, [{ axis: 0, length: ports }]);
  const end = await takeEnd(input, aimed, range(ports), frequenciesHz, notes);
  const pattern = end.antenna?.pattern;
  if (
    pattern?.kind === 'polarised' &&
    pattern.ports > 1 &&
    !isOfWholeArray(pattern, { ports }) &&
    sharingPlaces(end.positionsM ?? placesM).length === 0
  ) {
    const slants = Array(pattern.ports).fill(0).join();
    const text = `warning: the elements take the ${pattern.ports} ports of --pattern in turn. For all of them at each place, give --slant ${slants}.`;
    notes.push(inFlagsOf(side, text));
  }
  return end;
}

/** The ports and the antennas. `positionsM` are the receiver's elements unless a flag gives others. */
export async function sounderFrom(
  input: Input,
  channel: Channel,
  { positionsM, frequenciesHz }: Sampling,
): Promise<Sampling & Pick<ModelOptions, 'antenna' | 'txAntenna'>> {
  const receiver = await endOf('receiver', input, channel, positionsM, frequenciesHz);
  const transmitter = await endOf('transmitter', input, channel, new Float64Array(3), frequenciesHz);
  const hasPorts = input.options.txArray !== undefined || (transmitter.positionsM?.length ?? 3) > 3;
  return {
    positionsM: receiver.positionsM ?? positionsM,
    frequenciesHz,
    slantDeg: receiver.slantDeg,
    antenna: receiver.antenna,
    txPositionsM: hasPorts ? transmitter.positionsM : undefined,
    txSlantDeg: transmitter.slantDeg,
    txAntenna: transmitter.antenna,
  };
}
