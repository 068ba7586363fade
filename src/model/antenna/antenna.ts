import { range, sum } from 'd3-array';
import { InputError } from '../../errors.ts';
import { anglesOf, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { type Complex, energy, polar, squared } from '../../math/complex.ts';
import { memo } from '../../math/memo.ts';
import type { Vector3 } from '../../math/vector.ts';
import { centred } from '../array/geometry.ts';
import type { Sampling } from '../sounding.ts';

/** A measured complex field pattern, read linearly between its points and held constant beyond them. */
export interface PatternTable {
  readonly kind: 'table';
  /** Ascending, spanning 360 degrees at most; it wraps round. */
  readonly azimuthDeg: readonly number[];
  /** Ascending; one entry for an azimuth cut. */
  readonly elevationDeg: readonly number[];
  /** Ascending; one entry for a pattern that holds over the whole band. */
  readonly frequenciesHz: readonly number[];
  /** 1 unless given. Port m of an array takes pattern m mod `ports`. */
  readonly ports?: number;
  /** [port][frequency][elevation][azimuth][re, im]. */
  readonly values: readonly number[];
}

/** The same with both polarisations, for one port or several. Port m of an array takes pattern m mod `ports`. */
export interface PolarisedTable extends Omit<PatternTable, 'kind' | 'values'> {
  readonly kind: 'polarised';
  readonly ports: number;
  /** Each [port][frequency][elevation][azimuth][re, im]. Theta points down from the zenith, and phi towards greater azimuth. */
  readonly theta: readonly number[];
  readonly phi: readonly number[];
}

/** A field pattern in the antenna's own frame, where boresight is +x and up is +z. Built-in shapes peak at 1. */
export type Pattern =
  /** A half-wave dipole along z. */
  | { readonly kind: 'dipole' }
  /** The element of 3GPP TR 38.901, table 7.3-1, without its 8 dBi of gain. */
  | { readonly kind: 'tr38901' }
  /** cos^exponent of the angle off boresight in front, and nothing behind. */
  | { readonly kind: 'cosine'; readonly exponent: number }
  /** A Gaussian main lobe of that half-power width, which levels off at `floorDb` (-30 unless given). */
  | { readonly kind: 'horn'; readonly beamwidthDeg: number; readonly floorDb?: number }
  | PatternTable
  | PolarisedTable;

/** g_m of eq. (2): one pattern, and the way that each element faces. */
export interface Antenna {
  readonly pattern: Pattern;
  /** Boresight's azimuth: one for all elements, one for each, or away from the centroid. 0 unless given. */
  readonly facingDeg?: number | readonly number[] | 'outward';
  /** Boresight's elevation. 0 unless given. */
  readonly tiltDeg?: number;
  /** What a table's phases are referred to: each port's own position (the default), or the origin of the positions. */
  readonly origin?: 'port' | 'array';
}

const HORN_FLOOR_DB = -30;
/** TR 38.901, table 7.3-1: the half-power width in both planes, and the greatest attenuation. */
const TR38901 = { beamwidthDeg: 65, mostLossDb: 30 };

/** Each element's boresight azimuth, in radians. */
export function facings({ facingDeg = 0 }: Antenna, positionsM: Float64Array): Float64Array {
  const r = centred(positionsM);
  return Float64Array.from({ length: r.length / 3 }, (_, m) => {
    if (facingDeg === 'outward') return Math.atan2(r[3 * m + 1], r[3 * m]);
    return (typeof facingDeg === 'number' ? facingDeg : facingDeg[m]) * RADIANS_PER_DEGREE;
  });
}

/** A direction as an antenna with that boresight azimuth and tilt (radians) sees it. */
export function inAntennaFrame([x, y, z]: Vector3, facing: number, tilt: number): Vector3 {
  const ahead = x * Math.cos(facing) + y * Math.sin(facing);
  const left = y * Math.cos(facing) - x * Math.sin(facing);
  return [ahead * Math.cos(tilt) + z * Math.sin(tilt), left, z * Math.cos(tilt) - ahead * Math.sin(tilt)];
}

/** The field towards a unit vector in the antenna's frame. Of a polarised table it is one that serves for searches. */
export function patternField(pattern: Pattern, [x, y, z]: Vector3, frequencyHz: number): Complex {
  switch (pattern.kind) {
    case 'dipole':
      return { re: Math.cos((Math.PI / 2) * z) / Math.max(Math.hypot(x, y), 1e-8), im: 0 };
    case 'tr38901': {
      // The standard also limits each cut, but to the same 30 dB, so that only the limit of their sum matters.
      const { azimuthDeg, elevationDeg } = anglesOf([x, y, z]);
      const lossDb = (12 * (azimuthDeg ** 2 + elevationDeg ** 2)) / TR38901.beamwidthDeg ** 2;
      return { re: 10 ** (-Math.min(lossDb, TR38901.mostLossDb) / 20), im: 0 };
    }
    case 'cosine':
      return { re: x > 0 ? x ** pattern.exponent : 0, im: 0 };
    case 'horn': {
      const off = Math.atan2(Math.hypot(y, z), x) / RADIANS_PER_DEGREE / pattern.beamwidthDeg;
      return { re: Math.max(2 ** (-2 * off * off), 10 ** ((pattern.floorDb ?? HORN_FLOOR_DB) / 20)), im: 0 };
    }
    case 'table':
      return tableField(pattern, tableCorners(pattern, [x, y, z]), bracket(pattern.frequenciesHz, frequencyHz));
    case 'polarised':
      return typicalField(pattern, [x, y, z], frequencyHz);
  }
}

/** A scalar table as it is at one frequency. Other patterns are left as they are. */
export function atFrequency(pattern: Pattern, frequencyHz: number): Pattern {
  if (pattern.kind !== 'table') return pattern;
  const knots = bracket(pattern.frequenciesHz, frequencyHz);
  const values = range(pattern.azimuthDeg.length * pattern.elevationDeg.length).flatMap((point) => {
    const { re, im } = tableField(pattern, [[point, 1]], knots);
    return [re, im];
  });
  return { ...pattern, frequenciesHz: [frequencyHz], values };
}

/** One port's [theta, phi] towards a direction in the antenna's frame. */
export function tableComponents(table: PolarisedTable, port: number, towards: Vector3, frequencyHz: number): Complex[] {
  const { azimuthDeg, elevationDeg, frequenciesHz } = table;
  const corners = tableCorners(table, towards);
  const knots: Shares = bracket(frequenciesHz, frequencyHz).map(([k, share]) => [
    port * frequenciesHz.length + k,
    share,
  ]);
  return [table.theta, table.phi].map((values) => tableField({ azimuthDeg, elevationDeg, values }, corners, knots));
}

const strongerParts = memo<PolarisedTable, number>();

/** The root mean square over the ports, with the phase of the first port's stronger component. */
function typicalField(table: PolarisedTable, towards: Vector3, frequencyHz: number): Complex {
  const firstPort = (values: readonly number[]): number => energy(values.slice(0, values.length / table.ports));
  const part = strongerParts(table, () => (firstPort(table.phi) > 1.1 * firstPort(table.theta) ? 1 : 0));
  const fields = range(table.ports).flatMap((port) => tableComponents(table, port, towards, frequencyHz));
  const { re, im } = fields[part];
  return polar(Math.sqrt(sum(fields, squared) / table.ports), Math.atan2(im, re) / (2 * Math.PI));
}

type TableAxes = Pick<PatternTable, 'azimuthDeg' | 'elevationDeg'>;

/** Indices with the share that each has in an interpolated value. */
export type Shares = readonly (readonly [index: number, share: number])[];

/** The two points of an ascending axis on either side of x, each with its share. */
export function bracket(axis: ArrayLike<number>, x: number): Shares {
  let [low, high] = [0, axis.length - 1];
  if (x <= axis[low]) return [[low, 1]];
  if (x >= axis[high]) return [[high, 1]];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (axis[middle] <= x) low = middle;
    else high = middle;
  }
  const share = (x - axis[low]) / (axis[high] - axis[low]);
  return [
    [low, 1 - share],
    [high, share],
  ];
}

function bracketAzimuth(axis: readonly number[], azimuthDeg: number): Shares {
  const [first, last] = [axis[0], axis[axis.length - 1]];
  const x = azimuthDeg - 360 * Math.floor((azimuthDeg - first) / 360);
  if (x <= last) return bracket(axis, x);
  const share = (x - last) / (first + 360 - last);
  return [
    [axis.length - 1, 1 - share],
    [0, share],
  ];
}

/** The points of one of a table's frequencies that surround a direction in the antenna's frame. */
export function tableCorners(table: TableAxes, towards: Vector3): Shares {
  const { azimuthDeg, elevationDeg } = anglesOf(towards);
  const columns = bracketAzimuth(table.azimuthDeg, azimuthDeg);
  const corners: [number, number][] = [];
  for (const [row, rowShare] of bracket(table.elevationDeg, elevationDeg)) {
    for (const [column, share] of columns) corners.push([row * table.azimuthDeg.length + column, rowShare * share]);
  }
  return corners;
}

/** The table's value between those corners, mixed over those of its frequencies. */
export function tableField(table: TableAxes & Pick<PatternTable, 'values'>, corners: Shares, knots: Shares): Complex {
  const knotSize = table.elevationDeg.length * table.azimuthDeg.length;
  let re = 0;
  let im = 0;
  for (const knot of knots) {
    for (const corner of corners) {
      const at = 2 * (knot[0] * knotSize + corner[0]);
      re += knot[1] * corner[1] * table.values[at];
      im += knot[1] * corner[1] * table.values[at + 1];
    }
  }
  return { re, im };
}

/** Throws an InputError unless the antenna is well formed and suits the array. */
export function checkAntenna(
  { pattern, facingDeg = 0, tiltDeg = 0 }: Antenna,
  { positionsM }: Pick<Sampling, 'positionsM'>,
): void {
  if (typeof facingDeg === 'object' && 3 * facingDeg.length !== positionsM.length) {
    throw new InputError(
      `The antenna has ${facingDeg.length} facings, but the array has ${positionsM.length / 3} elements.`,
    );
  }
  if (![facingDeg === 'outward' ? 0 : facingDeg, tiltDeg].flat().every(Number.isFinite)) {
    throw new InputError("The antenna's facing and tilt must be angles in degrees; the facing may also be 'outward'.");
  }
  if (pattern.kind === 'table') checkTable(pattern, pattern.values, 1);
  else if (pattern.kind === 'polarised') checkPolarisedTable(pattern, positionsM.length / 3);
  else if (pattern.kind === 'cosine') {
    if (!(pattern.exponent > 0 && pattern.exponent <= 1000)) {
      throw new InputError(`A cosine pattern's exponent lies in (0, 1000], not ${pattern.exponent}.`);
    }
  } else if (pattern.kind === 'horn') {
    if (!(pattern.beamwidthDeg >= 1 && pattern.beamwidthDeg <= 360 && (pattern.floorDb ?? 0) <= 0)) {
      throw new InputError("A horn's beamwidth lies from 1 to 360 degrees, and its floor at or below 0 dB.");
    }
  } else if (pattern.kind !== 'dipole' && pattern.kind !== 'tr38901') {
    throw new InputError("An antenna pattern's kind is dipole, tr38901, cosine, horn, table or polarised.");
  }
}

function checkPolarisedTable(table: PolarisedTable, elements: number): void {
  const { ports, theta, phi } = table;
  if (!(Number.isInteger(ports) && ports > 0 && elements % ports === 0)) {
    throw new InputError(`The pattern has ${ports} ports, so the array needs a multiple of that, not ${elements}.`);
  }
  if (theta.length !== phi.length) throw new InputError("The pattern's theta and phi must be of one length.");
  checkTable(table, theta.concat(phi), 2 * ports);
}

function checkTable(table: PatternTable | PolarisedTable, values: readonly number[], layers: number): void {
  const { azimuthDeg, elevationDeg, frequenciesHz } = table;
  for (const [name, axis] of Object.entries({ azimuthDeg, elevationDeg, frequenciesHz })) {
    if (axis.length === 0 || !axis.every((x, i) => Number.isFinite(x) && (i === 0 || x > axis[i - 1]))) {
      throw new InputError(`The pattern table's ${name} must hold finite, ascending values.`);
    }
  }
  if (azimuthDeg[azimuthDeg.length - 1] - azimuthDeg[0] > 360) {
    throw new InputError("The pattern table's azimuths span more than 360 degrees.");
  }
  if (elevationDeg.some((x) => Math.abs(x) > 90)) {
    throw new InputError("The pattern table's elevations must lie in [-90, 90]. Are they zenith angles?");
  }
  const count = layers * azimuthDeg.length * elevationDeg.length * frequenciesHz.length;
  if (values.length !== 2 * count) {
    throw new InputError(`The pattern table's axes need ${count} complex values, not ${values.length / 2}.`);
  }
  if (!values.every(Number.isFinite) || values.every((x) => x === 0)) {
    throw new InputError("The pattern table's values must be finite, and not all zero.");
  }
}
