// Where each port of an end points, and the places that a directional scan's ports then have.
import { range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { direction } from '../../math/angles.ts';
import { along, isOnePlace, vectorAt } from '../../math/vector.ts';
import type { Antenna } from '../../model/antenna/antenna.ts';
import { counted } from '../../plural.ts';
import {
  type AngleList,
  type AngleLists,
  flaggedAngles,
  inputAngles,
  isRadial,
  nativeAngles,
} from '../axes/angle-lists.ts';
import { checkLimit } from '../limits.ts';
import { ChoiceError, rounded, shapeText } from '../messages.ts';
import { namedAngles } from '../names.ts';
import { type ReadOptions, SCAN_ORDERS, type Side } from '../options.ts';
import { NATIVE_NAMES } from '../select/channel.ts';
import type { Input } from '../select/input.ts';
import type { ArrayGeometry, Channel } from '../source.ts';
import { product } from '../tensor.ts';
import { angleScale, lengthScale, parseQuantity } from '../units.ts';

/** An end's lists of angles, before the data's axes are known. */
export interface Aim extends AngleLists {
  /** Of the directions. */
  readonly count: number;
  /** Whether each azimuth goes with each elevation. Otherwise the two lists pair off. */
  readonly isGrid: boolean;
  /** Only for a scan: from the point about which the antenna turns to its phase centre, along boresight. */
  readonly radiusM?: number;
}

/** Boresight's azimuth and elevation: one for all ports, or one for each. */
export interface Directions {
  readonly facingDeg?: number | readonly number[];
  readonly tiltDeg?: number | readonly number[];
}

/** One of the data's axes along which an end's elements run. */
export interface ElementAxis {
  readonly axis: number;
  readonly length: number;
}

const isList = (list?: AngleList): list is AngleList => list !== undefined && list.values.length > 1;

/** Whether the flags would have the end's directions taken from the input. A dipole is the same in every azimuth. */
export const seeksDirections = ({ pattern, scanRadius }: Pick<ReadOptions, 'pattern' | 'scanRadius'>): boolean =>
  scanRadius !== undefined || (pattern !== undefined && !/^\s*dipole\s*$/i.test(pattern));

/**
 * An end whose antenna points in several directions, and has no positions apart, is a scan. Only a scan takes any angles that
 * the input states. `sides` are the ends that those may be named for.
 */
export async function aimOf(
  input: Input,
  channel: Channel,
  array: ArrayGeometry | undefined,
  sides: readonly (Side | undefined)[],
): Promise<Aim | undefined> {
  const { options, found } = input;
  const isPlaced = array !== undefined && !isOnePlace(array.positionsM);
  if (isPlaced && options.scanRadius !== undefined && options.array !== undefined)
    throw new InputError("--array and --scan-radius both give the elements' positions. Leave one out.");
  const mayScan = !isPlaced || options.scanRadius !== undefined;
  const lists = await flaggedAngles(input, channel, mayScan);
  const isOpen = options.facing === undefined || (mayScan && /^\s*outwards?\s*$/i.test(String(options.facing)));
  if (isOpen && array?.facingDeg) lists.facing = { label: array.label, values: array.facingDeg };
  if (seeksDirections(options)) {
    const stated = (key: 'facing' | 'tilt'): AngleList | undefined =>
      nativeAngles(input, channel, key) ?? (mayScan ? inputAngles(input, channel, key, sides) : undefined);
    if (isOpen) lists.facing ??= stated('facing');
    if (isOpen || isList(lists.facing)) lists.tilt ??= stated('tilt');
    else if (mayScan && !lists.tilt && (sides.includes(undefined) || options.scanRadius !== undefined)) {
      // With one azimuth it scans in elevation, unless the input's angles are the other end's scan in both.
      const elevations = stated('tilt');
      if (isList(elevations) && !isList(stated('facing'))) lists.tilt = elevations;
    }
  }
  const { facing, tilt } = lists;
  const steep = tilt?.values.find((angle) => Math.abs(angle) > 90);
  if (isList(tilt) && steep !== undefined)
    throw new InputError(
      `${tilt.label} has ${rounded(steep)} degrees, but an elevation lies in [-90, 90] and is not the zenith angle.`,
    );

  const isGrid = isList(facing) && isList(tilt) && formsGrid(facing, tilt, channel);
  const lengths = [facing, tilt].map((list) => list?.values.length ?? 1);
  const aim = { ...lists, isGrid, count: isGrid ? product(lengths) : Math.max(...lengths) };
  checkLimit('elements', aim.count, 'The scan');
  if (!mayScan || aim.count === 1) {
    if (options.scanRadius !== undefined) throw lacksDirections();
    for (const key of ['facing', 'tilt'] as const)
      if (lists[key] && options[key] === undefined)
        found.notes.push(`Took ${lists[key].label} as the antenna's ${key}.`);
    return facing || tilt ? aim : undefined;
  }
  if (!facing) {
    const cause =
      options.facing !== undefined && isRadial(options.facing)
        ? `--facing ${options.facing} gives none without positions`
        : 'nothing states them';
    throw new ChoiceError(
      `The scan's azimuths are not known, as ${cause}. Give --facing an angle, or a range such as 0:10:350.`,
      'facing',
    );
  }
  if (input.side !== 'transmitter') checkOtherEnd(input);
  const radiusM = parseQuantity(options.scanRadius ?? 0, '--scan-radius', lengthScale, 'm');
  return { ...aim, facing: turned(facing, options), radiusM };
}

function lacksDirections(): ChoiceError {
  return new ChoiceError(
    "The scan's directions are not known. Give --facing its azimuths, as a range such as 0:10:350, a variable or a file, and --tilt any elevations.",
    'facing',
  );
}

/** Files that are named for the transmitter's directions too would otherwise pass for repeats. */
function checkOtherEnd({ name, files, options }: Input): void {
  const { txPattern, txScanRadius, txFacing, txArray, txPort, txAxis } = options;
  if ([txPattern, txScanRadius, txFacing, txArray, txPort, txAxis].some((text) => text !== undefined)) return;
  if (
    namedAngles(files.map((file) => file.name)).some(
      ({ side, counter }) => side === 'transmitter' && counter !== undefined,
    )
  ) {
    throw new ChoiceError(
      `By the file names of ${name}, the transmitter turns too. Give --tx-pattern, or take one of its directions with --files.`,
      'txPattern',
    );
  }
}

/** Lists of one length pair off, unless neither repeats an angle and the data have room for their grid. */
function formsGrid(facing: AngleList, tilt: AngleList, { tensor: { shape } }: Channel): boolean {
  const { length } = facing.values;
  if (length !== tilt.values.length || facing.axis !== undefined) return true;
  if ([facing, tilt].some(({ values }) => new Set(values).size < length)) return false;
  // A simulation has no data yet.
  return product(shape) === 0 || shape.includes(length ** 2) || shape.filter((each) => each === length).length > 1;
}

/** A turntable's readings as azimuths. */
function turned(facing: AngleList, { clockwise, startAngle }: ReadOptions): AngleList {
  const sense = clockwise ? -1 : 1;
  const shift =
    startAngle === undefined
      ? 0
      : parseQuantity(startAngle, '--start-angle', angleScale, 'deg') - sense * facing.values[0];
  return { ...facing, values: facing.values.map((angle) => sense * angle + shift) };
}

/** A scan's elements, all at the point about which it turns until `placesOf` knows the direction of each. */
export function scanArray({ facing, tilt, count }: Aim, pivot: ArrayGeometry | undefined): ArrayGeometry {
  const labels = new Set([facing, tilt].filter(isList).map(({ label }) => label));
  const at = pivot && isOnePlace(pivot.positionsM) ? vectorAt(pivot.positionsM, 0) : [0, 0, 0];
  const positionsM = new Float64Array(3 * count).map((_, i) => at[i % 3]);
  return { label: `the scan in ${[...labels].join(' and ')}`, positionsM, scan: true };
}

/** Whether the azimuth changes from each element to the next. `axes` run from the slowest to the fastest. */
function isAzimuthFastest(
  facing: AngleList,
  tilt: AngleList,
  axes: readonly ElementAxis[],
  { scanOrder }: ReadOptions,
): boolean {
  const [azimuths, elevations] = [facing, tilt].map(({ values }) => values.length);
  const [slow, fast] = axes;
  if (axes.length === 2 && facing.axis !== undefined) return fast.axis === facing.axis;
  const fits = axes.length === 2 && [azimuths, elevations].includes(fast.length);
  if (fits && azimuths !== elevations) return fast.length === azimuths;
  const grid = `${facing.label} and ${tilt.label} make a grid of ${azimuths} azimuths by ${elevations} elevations`;
  if (!fits && axes.length !== 1)
    throw new InputError(`${grid}, but the data's directions are ${shapeText(axes.map(({ length }) => length))}.`);
  if (scanOrder === undefined) {
    const meaning = fits
      ? "the data's earlier axis is the azimuth"
      : 'each azimuth went through all elevations before the next';
    throw new ChoiceError(
      `${grid}, whose order the data's sizes do not tell. Give --scan-order az-el if ${meaning}, and otherwise el-az.`,
      'scanOrder',
      SCAN_ORDERS,
    );
  }
  return (scanOrder === 'az-el') === (fits && fast.axis < slow.axis);
}

/** The directions of an end's ports, each of which is at the place that `placeOf` gives. */
export function directionsOf(
  aim: Aim,
  placeOf: readonly number[],
  axes: readonly ElementAxis[],
  options: ReadOptions,
): Directions {
  const { facing, tilt, count, isGrid } = aim;
  const [ports, places] = [placeOf.length, new Set(placeOf).size];
  const lists = [facing, tilt].filter(isList);
  if (count > 1 && count !== ports && count !== places) {
    const what = lists.length > 1 ? 'give' : 'has';
    throw new InputError(
      `${lists.map(({ label }) => label).join(' and ')} ${what} ${count} ${lists[0] === facing && !isList(tilt) ? 'facings' : 'directions'}, but the array has ${ports} elements.`,
    );
  }
  const lengths = axes.toSorted((a, b) => a.axis - b.axis).map(({ length }) => length);
  for (const { label, shape, axis } of lists) {
    if (shape && String(shape) !== String(lengths))
      throw new InputError(`${label} is ${shapeText(shape)}, but the data's directions are ${shapeText(lengths)}.`);
    if (axis !== undefined && !axes.some((each) => each.axis === axis))
      throw new InputError(`The angles in ${label} run along axis ${axis + 1}, which the flags give another meaning.`);
  }
  const fastest = isGrid && facing && tilt && (isAzimuthFastest(facing, tilt, axes, options) ? facing : tilt);
  const atPorts = (list?: AngleList): Directions['facingDeg'] => {
    if (!isList(list)) return (list as AngleList | undefined)?.values[0];
    const stride = fastest && fastest !== list ? fastest.values.length : 1;
    return placeOf.map(
      (place, port) => list.values[Math.floor((count === ports ? port : place) / stride) % list.values.length],
    );
  };
  return { facingDeg: atPorts(facing), tiltDeg: atPorts(tilt) };
}

export function keptDirections({ facingDeg, tiltDeg }: Directions, kept: readonly number[]): Directions {
  const [facing, tilt] = [facingDeg, tiltDeg].map((angles) =>
    typeof angles === 'object' ? kept.map((port) => angles[port]) : angles,
  );
  return { ...(facing !== undefined && { facingDeg: facing }), ...(tilt !== undefined && { tiltDeg: tilt }) };
}

/** The variables in which a native file keeps the directions of the ends whose ports point several ways. */
export function nativeDirections(
  ...ends: readonly (Pick<Antenna, 'facingDeg' | 'tiltDeg'> | undefined)[]
): Record<string, number[]> {
  const entries = Object.values(NATIVE_NAMES).flatMap((names, i) => {
    const angles = [
      [names.facing, ends[i]?.facingDeg],
      [names.tilt, ends[i]?.tiltDeg],
    ] as const;
    if (!angles.some(([, each]) => Array.isArray(each))) return [];
    return angles.flatMap(([name, each]) => (each === undefined || each === 'outward' ? [] : [[name, [each].flat()]]));
  });
  return Object.fromEntries(entries);
}

const angleAt = (angles: Directions['facingDeg'], port: number): number =>
  typeof angles === 'object' ? angles[port] : (angles ?? 0);

/** The phase centres of a scan's ports. */
export function placesOf(pivotsM: Float64Array, { facingDeg, tiltDeg }: Directions, radiusM: number): Float64Array {
  const places = range(pivotsM.length / 3).flatMap((port) => {
    const ahead = direction({ azimuthDeg: angleAt(facingDeg, port), elevationDeg: angleAt(tiltDeg, port) });
    return along(vectorAt(pivotsM, port), ahead, radiusM);
  });
  return Float64Array.from(places);
}

export function scanNote({ facing, tilt, count, radiusM = 0 }: Aim, { scanRadius }: ReadOptions): string {
  const span = (what: string, list?: AngleList): string => {
    const distinct = [...new Set(list?.values ?? [0])].map((angle) => rounded(angle, 6));
    return distinct.length > 1
      ? `${counted(distinct.length, what)} from ${distinct[0]} to ${distinct.at(-1)}`
      : `${what} ${distinct[0]}`;
  };
  const centre =
    scanRadius === undefined
      ? 'The antenna was taken to turn about its phase centre; if that lies ahead of the axis, give --scan-radius.'
      : `Its phase centre is ${rounded(1000 * radiusM)} mm ahead of the axis.`;
  return `The scan has ${count} directions: ${span('azimuth', facing)} and ${span('elevation', tilt)} degrees. ${centre}`;
}
