// An antenna as users describe it: a pattern, and how it is mounted at each port.
import { InputError } from '../../errors.ts';
import { anglesOf, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { type Complex, combination } from '../../math/complex.ts';
import type { Vector3 } from '../../math/vector.ts';
import { centred } from '../array/geometry.ts';
import type { PatternTable, PolarisedTable, Table, TableValues } from './table.ts';
import { bracket, componentsOf, sizeOf, tableCorners } from './table.ts';

export type { PatternTable, PolarisedTable, TableValues };
export { bracket, tableCorners };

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
  /** Boresight's elevation: one for all elements, or one for each. 0 unless given. */
  readonly tiltDeg?: number | readonly number[];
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

/** Each element's boresight elevation, in radians. */
export const tilts = ({ tiltDeg = 0 }: Antenna, elements: number): Float64Array =>
  new Float64Array(elements).map((_, m) => (typeof tiltDeg === 'number' ? tiltDeg : tiltDeg[m]) * RADIANS_PER_DEGREE);

export const isTable = (pattern?: Pattern): pattern is Table =>
  pattern?.kind === 'table' || pattern?.kind === 'polarised';

/** A direction as an antenna with that boresight azimuth and tilt (radians) sees it. */
export function inAntennaFrame([x, y, z]: Vector3, facing: number, tilt: number): Vector3 {
  const ahead = x * Math.cos(facing) + y * Math.sin(facing);
  const left = y * Math.cos(facing) - x * Math.sin(facing);
  return [ahead * Math.cos(tilt) + z * Math.sin(tilt), left, z * Math.cos(tilt) - ahead * Math.sin(tilt)];
}

/** The field towards a unit vector in the antenna's frame. Of a table it is the first port's first component. */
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
    default:
      return tableComponents(pattern, 0, [x, y, z], frequencyHz)[0];
  }
}

/** One port's field or its [theta, phi] as the table holds them, towards a direction in the antenna's frame. */
export function tableComponents(table: Table, port: number, towards: Vector3, frequencyHz: number): Complex[] {
  const { azimuthDeg, elevationDeg, frequenciesHz } = table;
  const corners = tableCorners(table, towards, 2);
  return componentsOf(table).map((values) => {
    let field = { re: 0, im: 0 };
    for (const [knot, ofKnot] of bracket(frequenciesHz, frequencyHz)) {
      for (const [corner, share] of corners) {
        const at = 2 * ((port * frequenciesHz.length + knot) * azimuthDeg.length * elevationDeg.length + corner);
        field = combination(field, 1, { re: values[at], im: values[at + 1] }, ofKnot * share);
      }
    }
    return field;
  });
}

/** Throws an InputError unless the antenna is well formed and suits the array. */
export function checkAntenna(antenna: Antenna, array: { readonly positionsM: Float64Array }): void {
  checkForm(antenna, array);
  const size = isTable(antenna.pattern) ? sizeOf(antenna.pattern) : 1;
  if (!(size > 0 && Number.isFinite(size))) {
    throw new InputError("The pattern table's values must be finite, and not all zero.");
  }
}

/** As `checkAntenna`, without the pass over a table's values. */
export function checkForm(
  { pattern, facingDeg = 0, tiltDeg = 0, origin = 'port' }: Antenna,
  { positionsM }: { readonly positionsM: Float64Array },
): void {
  const elements = positionsM.length / 3;
  for (const [name, angles] of Object.entries({ facings: facingDeg, tilts: tiltDeg })) {
    if (typeof angles === 'object' && angles.length !== elements) {
      throw new InputError(`The antenna has ${angles.length} ${name}, but the array has ${elements} elements.`);
    }
  }
  if (![facingDeg === 'outward' ? 0 : facingDeg, tiltDeg].flat().every(Number.isFinite)) {
    throw new InputError("The antenna's facing and tilt must be angles in degrees; the facing may also be 'outward'.");
  }
  if (origin !== 'port' && !(origin === 'array' && isTable(pattern))) {
    throw new InputError("The origin of a pattern's phases is 'port', or for a table also 'array'.");
  }
  if (origin === 'array' && isTable(pattern) && !(pattern.frequenciesHz[0] > 0)) {
    throw new InputError("A table whose phases are referred to the array's origin must state its frequencies.");
  }
  if (isTable(pattern)) checkTable(pattern, elements);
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

function checkTable(table: Table, elements: number): void {
  const { azimuthDeg, elevationDeg, frequenciesHz } = table;
  const [ports, components] = [table.kind === 'table' ? (table.ports ?? 1) : table.ports, componentsOf(table)];
  if (!(Number.isInteger(ports) && ports > 0 && elements % ports === 0)) {
    throw new InputError(`The pattern has ${ports} ports, so the array needs a multiple of that, not ${elements}.`);
  }
  if (components.some(({ length }) => length !== components[0].length)) {
    throw new InputError("The pattern's theta and phi must be of one length.");
  }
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
  const count = components.length * ports * azimuthDeg.length * elevationDeg.length * frequenciesHz.length;
  const given = (components.length * components[0].length) / 2;
  if (given !== count) throw new InputError(`The pattern table's axes need ${count} complex values, not ${given}.`);
}
