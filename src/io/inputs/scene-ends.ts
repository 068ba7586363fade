// The two ends of a simulated link. Their flags are those that describe a measured one, and so are read alike.
import { range } from 'd3-array';
import type { ModelOptions } from '../../model/options.ts';
import type { Sampling } from '../../model/sounding.ts';
import { checkArraySize } from '../axes/array-size.ts';
import { constraintOf, sharingPlaces, statedEnd, withPorts } from '../ends/end.ts';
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
  const stated = await statedEnd(side, input, channel);
  const { array = { label: `the ${side}`, positionsM: placesM } } = stated;
  await atSide(side, input, notes, (seen) => checkArraySize(array, frequenciesHz[frequenciesHz.length - 1], seen));
  const placed = { ...stated, array };
  const ports = (constraintOf(placed).perPlace * array.positionsM.length) / 3;
  const end = await takeEnd(input, withPorts(placed, ports, false, notes), range(ports), frequenciesHz, notes);
  const pattern = end.antenna?.pattern;
  if (pattern?.kind === 'polarised' && pattern.ports > 1 && sharingPlaces(end.positionsM ?? placesM).length === 0) {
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
  const hasPorts = input.options.txArray !== undefined || (transmitter.slantDeg?.length ?? 1) > 1;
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
