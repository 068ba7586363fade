// One end of the link, as the flags and the input describe it. An element is a place; a port is one antenna at a
// place, so a dual-polarised element is two ports.
import { group, range } from 'd3-array';
import { counted } from '../../plural.ts';
import { arrayOf, turnedArray } from '../axes/positions.ts';
import { ChoiceError, listed } from '../messages.ts';
import { keyAt, type Side } from '../options.ts';
import type { Input } from '../select/input.ts';
import type { EndConstraint } from '../select/layout.ts';
import { distinctSlants, parseSlant, polarisationOf } from '../slant-names.ts';
import type { ArrayGeometry, Channel, Measured } from '../source.ts';
import { wordsOf } from '../units.ts';
import {
  type Aim,
  aimOf,
  type Directions,
  directionsOf,
  type ElementAxis,
  placesOf,
  scanArray,
  scanNote,
} from './directions.ts';
import { atSide, inFlagsOf } from './side.ts';
import { slantsOf } from './slants.ts';

/** What is known of an end before the data's axes are. */
export interface StatedEnd {
  readonly side: Side;
  /** Its positions may be those of the elements or of the ports. */
  readonly array?: ArrayGeometry;
  readonly slants?: Measured;
  readonly labels?: readonly string[];
  readonly aim?: Aim;
  /** Whether it is one port that has no axis in the data. */
  readonly isSingle?: boolean;
}

export interface End extends StatedEnd, Directions {
  /** How many it has, counting those whose files are missing. */
  readonly ports: number;
  /** [port][x, y, z]. */
  readonly positionsM?: Float64Array;
  /** Each port's place among the array's positions. */
  readonly placeOf?: readonly number[];
  /** One for each port. */
  readonly slantDeg?: Float64Array;
}

/** The channel with what its file states of that side in the place of what it states of the receiver. */
export function channelAt(side: Side, channel: Channel): Channel {
  const { labels, positions, azimuths, elevations, slants, ...rest } = channel;
  return side === 'receiver' ? channel : { ...rest, ...channel.transmitter };
}

interface Sought {
  /** Whether the input's angles whose names speak of neither end are this one's. */
  readonly takesPlainAngles?: boolean;
  /** Whether to look for its positions. */
  readonly isPlaced?: boolean;
}

export function statedEnd(
  side: Side,
  input: Input,
  whole: Channel,
  { takesPlainAngles = side === 'receiver', isPlaced = true }: Sought = {},
): Promise<StatedEnd> {
  const channel = channelAt(side, whole);
  const relabelled = <Part extends { readonly label: string }>(part?: Part): Part | undefined =>
    part && { ...part, label: inFlagsOf(side, part.label) };
  return atSide(side, input, input.found.notes, async (own) => {
    const array = isPlaced ? await arrayOf(own, channel) : undefined;
    const angles = takesPlainAngles ? { ...channel, azimuths: whole.azimuths, elevations: whole.elevations } : channel;
    const aim = await aimOf(own, angles, array, takesPlainAngles ? [side, undefined] : [side]);
    return {
      side,
      array: relabelled(aim && isScan({ aim }) ? scanArray(aim, array) : turnedArray(array, own.options)),
      slants: relabelled(await slantsOf(own, channel)),
      labels: channel.labels,
      aim,
    };
  });
}

export const isScan = ({ aim }: Pick<StatedEnd, 'aim'>): boolean => aim?.radiusM !== undefined;

/** The ports that share each place, and each of `keys` if those are given. */
export function sharingPlaces(positionsM: Float64Array, keys?: ArrayLike<number>): number[][] {
  const keyOf = (port: number): string => `${positionsM.subarray(3 * port, 3 * port + 3).join()} ${keys?.[port]}`;
  return [...group(range(positionsM.length / 3), keyOf).values()].filter(({ length }) => length > 1);
}

/** How many ports the slants give each place; 1 where the array lists a place twice, and so lists the ports. */
function portsPerPlace({ array, slants }: StatedEnd): number {
  if (!slants || (array && !array.scan && sharingPlaces(array.positionsM).length > 0)) return 1;
  const kinds = [...group(slants.values, polarisationOf).values()];
  const places = array && array.positionsM.length / 3;
  const listsEachPort = kinds.every(({ length }) => length === places);
  return listsEachPort ? kinds.length : slants.values.length <= MOST_PORTS_PER_PLACE ? slants.values.length : 1;
}

/** A longer list of slants is one for each port, and not the ports of one element. */
const MOST_PORTS_PER_PLACE = 4;

/** What the end asks of the data's axes. `absent` ports have no data, as their files are missing. */
export function constraintOf(end: StatedEnd, absent = 0): EndConstraint {
  const { array, slants } = end;
  const perPlace = portsPerPlace(end);
  return {
    array: array && {
      label: absent > 0 ? `${array.label}, less the missing files,` : array.label,
      count: array.positionsM.length / 3,
      counts: array.counts,
    },
    absent,
    perPlace,
    slantsRepeat: perPlace > 1 && perPlace === slants?.values.length,
  };
}

/**
 * Gives each of the data's ports its slant and its place. The ports of one element follow each other, unless there
 * is a slant for each port: then the nth port of each polarisation is at the nth place, whatever their order.
 */
export function withPorts(end: StatedEnd, ports: number, hasPolarisationAxis: boolean, notes: string[]): End {
  const { side, array, slants } = end;
  if (slants && ports % slants.values.length !== 0) {
    const flag = inFlagsOf(side, '--slant');
    throw new ChoiceError(
      `${slants.label} has ${counted(slants.values.length, 'slant')}, but the ${side} has ${counted(ports, 'port')}. Give ${flag} one for each port, or a list that repeats over them.`,
      keyAt(side, 'slant'),
    );
  }
  const slantDeg = slants && Float64Array.from(range(ports), (port) => slants.values[port % slants.values.length]);
  if (!array) return { ...end, ports, slantDeg };
  const places = array.positionsM.length / 3;
  const placeOf = range(ports).map((port) => Math.floor((port * places) / ports));
  if (places < ports && slants?.values.length === ports && !hasPolarisationAxis) {
    const kinds = [...group(range(ports), (port) => polarisationOf(slants.values[port])).values()];
    if (kinds.every(({ length }) => length === places))
      for (const kind of kinds) for (const [place, port] of kind.entries()) placeOf[port] = place;
  }
  const positionsM = Float64Array.from(
    range(3 * ports),
    (i) => array.positionsM[3 * placeOf[Math.floor(i / 3)] + (i % 3)],
  );
  if (places < ports) {
    const first = range(ports).filter((port) => placeOf[port] === 0);
    const slanted = slantDeg
      ? `, slanted ${listed(first.map((port) => distinctSlants([slantDeg[port]])[0]))} degrees`
      : '';
    notes.push(
      `The ${side} has ${ports} ports at ${counted(places, 'place')}. The first has ports ${listed(first.map((port) => port + 1))}${slanted}.`,
    );
  } else if (
    slants &&
    slants.values.length < ports &&
    distinctSlants(slants.values).length > 1 &&
    sharingPlaces(positionsM).length === 0
  ) {
    notes.push(`Each of the ${side}'s ${ports} ports has a place of its own, and ${slants.label} repeats over them.`);
  }
  return { ...end, ports, positionsM, placeOf, slantDeg };
}

/** Gives each port its direction, and a scan's ports their places. `axes` run from the slowest to the fastest. */
export async function withDirections(end: End, input: Input, axes: readonly ElementAxis[]): Promise<End> {
  const { side, aim, ports, positionsM, placeOf = range(ports) } = end;
  if (!aim) return end;
  return atSide(side, input, input.found.notes, ({ options, found }) => {
    const directions = directionsOf(aim, placeOf, axes, options);
    if (aim.radiusM === undefined || !positionsM) return { ...end, ...directions };
    found.notes.push(scanNote(aim, options));
    return { ...end, ...directions, positionsM: placesOf(positionsM, directions, aim.radiusM) };
  });
}

/** Files or columns named like pos1_H and pos1_V are taken in that order, which --slant V,H would reverse. */
export function warnOfMislabelling({ labels, slants, slantDeg }: End, notes: string[]): void {
  if (!slantDeg || labels?.length !== slantDeg.length) return;
  const named = labels.map((label) => wordsOf(label).filter((word) => /^[vh](pol)?$/.test(word)));
  if (named.some(({ length }) => length !== 1) || new Set(named.flat()).size < 2) return;
  const port = named.findIndex(([word], at) => polarisationOf(parseSlant(word) ?? 0) !== polarisationOf(slantDeg[at]));
  if (port >= 0)
    notes.push(
      `warning: port ${port + 1} is named ${listed([labels[port]])}, but ${slants?.label} slants it ${distinctSlants([slantDeg[port]])[0]} degrees.`,
    );
}
