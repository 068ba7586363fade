// The ports that are taken from an end, with their places, slants and antenna.
import { range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { parseCount } from '../../flags.ts';
import type { Antenna } from '../../model/antenna/antenna.ts';
import { centroid } from '../../model/array/geometry.ts';
import { counted } from '../../plural.ts';
import { ChoiceError, listed, printable, rounded } from '../messages.ts';
import type { ReadOptions } from '../options.ts';
import { parseDrop } from '../select/element-matrix.ts';
import type { Input } from '../select/input.ts';
import { distinctSlants, parseSlant, polarisationOf } from '../slant-names.ts';
import { type Directions, keptDirections } from './directions.ts';
import { type End, isScan, sharingPlaces } from './end.ts';
import { atSide } from './side.ts';

export interface TakenEnd {
  readonly positionsM?: Float64Array;
  readonly slantDeg?: Float64Array;
  readonly antenna?: Antenna;
  /** As far as the flags or the input list them, whether or not there is an antenna. */
  readonly directions?: Directions;
}

/** The ports, from 0, that --drop leaves and that --polarisation or --tx-port chooses. */
export function keptPorts(input: Input, end: End, notes: string[]): Promise<number[]> {
  return atSide(end.side, input, notes, ({ options, found }) => {
    const chosen = end.side === 'receiver' ? ofPolarisation(end, options, found.notes) : ofTxPort(end, options);
    const dropped = parseDrop(options.drop, end.ports);
    const kept = chosen.filter((port) => !dropped.has(port));
    if (kept.length === 0) throw new InputError('--drop leaves none of the ports that were chosen.');
    const { positionsM } = end;
    if (positionsM && kept.length < chosen.length) {
      const [before, after] = [chosen, kept].map((ports) => centroid(placesOf(positionsM, ports)));
      const shift = Math.hypot(...after.map((value, axis) => value - before[axis]));
      const what = sharingPlaces(positionsM).length > 0 ? 'port' : 'element';
      found.notes.push(
        `Dropped ${counted(chosen.length - kept.length, what)}. The centroid, from which paths are measured, moved by ${rounded(Math.round(1e9 * shift) / 1e6, 3)} mm.`,
      );
    }
    return kept;
  });
}

function ofTxPort({ ports }: End, { txPort }: ReadOptions): number[] {
  if (txPort === undefined) return range(ports);
  const port = parseCount(String(txPort), '--tx-port');
  if (port > ports) throw new InputError(`--tx-port takes a port from 1 to ${ports}, not ${port}.`);
  return [port - 1];
}

const BY_PATTERN = 'If only a pattern tells the ports apart, choose them with --drop, as in 2:2:end.';

function ofPolarisation(
  { ports, positionsM, slantDeg }: End,
  { polarisation, pattern }: ReadOptions,
  notes: string[],
): number[] {
  if (polarisation === undefined) return range(ports);
  const wanted = parseSlant(String(polarisation));
  if (wanted === undefined)
    throw new InputError(`--polarisation takes V, H or a slant in degrees, not "${printable(String(polarisation))}".`);
  if (!slantDeg) {
    throw new ChoiceError(
      `--polarisation chooses ports by their slants, which are not known. Give them, as in --slant V,H.${pattern === undefined ? '' : ` ${BY_PATTERN}`}`,
      'slant',
      ['V,H', '45,-45'],
    );
  }
  const chosen = range(ports).filter((port) => polarisationOf(slantDeg[port]) === polarisationOf(wanted));
  if (chosen.length === ports && positionsM && sharingPlaces(positionsM).flat().length === ports) {
    notes.push(
      `warning: --polarisation keeps every port, since all have that slant, though they share their places. ${BY_PATTERN}`,
    );
  }
  if (chosen.length > 0) return chosen;
  const held = distinctSlants(slantDeg);
  throw new ChoiceError(
    `No receiving port is slanted ${rounded(wanted)} degrees. --polarisation takes ${listed(held, 'or')}.`,
    'polarisation',
    held.slice(0, 12),
  );
}

function placesOf(positionsM: Float64Array, ports: readonly number[]): Float64Array {
  return Float64Array.from(range(3 * ports.length), (i) => positionsM[3 * ports[Math.floor(i / 3)] + (i % 3)]);
}

export function takeEnd(
  input: Input,
  end: End,
  kept: readonly number[],
  frequenciesHz: Float64Array | undefined,
  notes: string[],
): Promise<TakenEnd> {
  return atSide(end.side, input, notes, async (own) => {
    const { options, found } = own;
    const { positionsM: whole, slantDeg: slants } = end;
    const slantDeg = slants && Float64Array.from(kept, (port) => slants[port]);
    // A scan's angles give its positions, and so have a use without a pattern.
    const angles = isScan(end) ? [] : [options.facing, options.tilt];
    const isAimed = [options.pattern, options.boresight, options.patternOrigin, ...angles].some(
      (text) => text !== undefined,
    );
    if (end.side === 'transmitter' && options.txPort !== undefined) {
      if (isAimed)
        found.notes.push("--pattern is left out, as one port sees no direction. The paths' gains include it.");
      return { slantDeg };
    }
    // A transmitter that is one antenna needs no position.
    const places = whole ?? (end.side === 'transmitter' && end.ports === 1 ? new Float64Array(3) : undefined);
    const reader = isAimed ? await import('../antenna/antenna.ts') : undefined;
    const directions = keptDirections(end, kept);
    const mounting = { ...directions, slants: end.slants };
    const antenna = places && (await reader?.antennaOf(own, places, kept, frequenciesHz, found.notes, mounting));
    const isPolarised = antenna?.pattern.kind === 'polarised' || options.polarisedEnds?.includes(end.side);
    // Ports at one place differ if each has its own direction or its own pattern.
    const isEachOwn =
      Object.values(directions).some(Array.isArray) ||
      (antenna?.pattern.kind === 'table' && (antenna.pattern.ports ?? 1) > 1);
    if (whole && !isPolarised && !isEachOwn) warnOfTwins(whole, kept, slantDeg, found.notes);
    return { positionsM: whole && placesOf(whole, kept), slantDeg, antenna, directions };
  });
}

/** Ports that nothing tells apart are added as if they were alike, which is wrong if they are two polarisations. */
function warnOfTwins(
  whole: Float64Array,
  kept: readonly number[],
  slantDeg: Float64Array | undefined,
  notes: string[],
): void {
  // One slant for all says that they are alike.
  if (slantDeg && distinctSlants(slantDeg).length === 1) return;
  const twins = sharingPlaces(placesOf(whole, kept), slantDeg?.map(polarisationOf));
  // A turntable may end where it began, and a scan may visit a place again.
  if (twins.flat().length <= kept.length / 2) return;
  const numbers = listed(twins[0].map((at) => kept[at] + 1));
  notes.push(
    slantDeg
      ? `warning: ports ${numbers} have the same place and the same slant, as most others do. Check that --slant follows the order of the ports.`
      : `warning: elements ${numbers} are at one place, and most others share theirs too. If they are two polarisations, give --slant (as in V,H) or a polarised --pattern. Without either, an estimate takes them as alike.`,
  );
}
