// The manifold: what each port of one end receives from a source, at each frequency. A field is [theta, phi], along the
// unit vectors of TR 38.901: theta points down from the zenith, and phi towards greater azimuth.
import { anglesOf, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import type { Complex } from '../../math/complex.ts';
import { COORDINATE_AXES, scaled, type Vector3, vectorAt } from '../../math/vector.ts';
import type { Antenna, Pattern } from './antenna.ts';
import { facings, inAntennaFrame, isTable, patternField, tilts } from './antenna.ts';
import { angleFromTheta, transverseAxes } from './axes.ts';
import { TableReader } from './table-reader.ts';

export { transverseAxes };

export type Field = readonly [theta: Complex, phi: Complex];

/** The ports of one end. A port is one position with one antenna. */
export interface Ports {
  /** [port][x, y, z], from the user's origin. */
  readonly positionsM: Float64Array;
  /** Left out where the sounding has one polarisation, whose slant then has no bearing. */
  readonly slantDeg?: Float64Array;
  readonly antenna?: Antenna;
  readonly waveSpeed: number;
}

/** One port's antenna, and how it is mounted. Angles are in radians. */
export interface Port {
  /** Isotropic unless given. */
  readonly pattern?: Pattern;
  /** Which of a table's ports it is; 0 for any other pattern. */
  readonly layer: number;
  readonly facing: number;
  readonly tilt: number;
  /** The turn about boresight: 0 leaves a vertical antenna vertical, and a right angle makes it horizontal. */
  readonly slant: number;
  /** The matrix, by rows, that turns a vector into the antenna's frame. Only a polarised table turns with its slant. */
  readonly frame: readonly number[];
}

/** Writes [frequency][component][re, im] of a layer, towards a unit vector in the antenna's frame. */
export type Reader = (layer: number, x: number, y: number, z: number, out: Float64Array) => void;

export interface Manifold {
  readonly ports: readonly Port[];
  /** The number of frequencies. */
  readonly knots: number;
  /** Whether `read` gives theta and phi. Otherwise it gives one field, which a slant splits as [cos, sin]. */
  readonly isPolarised: boolean;
  readonly read: Reader;
}

/** Where a wave comes from: a unit vector at the centroid, and 1 / distance. */
export interface Source {
  readonly e: Vector3;
  readonly curvature: number;
}

function mounted({ pattern, layer, facing, tilt, slant }: Omit<Port, 'frame'>): Port {
  const roll = pattern?.kind === 'polarised' ? slant : 0;
  const [cos, sin] = [Math.cos(roll), Math.sin(roll)];
  const columns = COORDINATE_AXES.map((axis) => inAntennaFrame(axis, facing, tilt)).map(([x, y, z]) => [
    x,
    cos * y + sin * z,
    cos * z - sin * y,
  ]);
  return { pattern, layer, facing, tilt, slant, frame: [0, 1, 2].flatMap((i) => columns.map((column) => column[i])) };
}

export function portsOf({ positionsM, slantDeg, antenna }: Omit<Ports, 'waveSpeed'>): Port[] {
  const { pattern } = antenna ?? {};
  const count = positionsM.length / 3;
  const [facing, tilt] = antenna ? [facings(antenna, positionsM), tilts(antenna, count)] : [];
  return Array.from({ length: count }, (_, m) =>
    mounted({
      pattern,
      layer: isTable(pattern) ? m % (pattern.ports ?? 1) : 0,
      facing: facing?.[m] ?? 0,
      tilt: tilt?.[m] ?? 0,
      slant: (slantDeg?.[m] ?? 0) * RADIANS_PER_DEGREE,
    }),
  );
}

/** A vector of the array's frame, in a port's antenna's. */
export const inOwnFrame = ({ frame: f }: Port, x: number, y: number, z: number): Vector3 => [
  f[0] * x + f[1] * y + f[2] * z,
  f[3] * x + f[4] * y + f[5] * z,
  f[6] * x + f[7] * y + f[8] * z,
];

export function manifoldOf(end: Ports, frequenciesHz: ArrayLike<number>): Manifold {
  const [ports, knots, pattern] = [portsOf(end), frequenciesHz.length, end.antenna?.pattern];
  if (!isTable(pattern)) {
    const read: Reader = (_, x, y, z, out) => {
      const size = pattern ? patternField(pattern, [x, y, z], 0).re : 1;
      for (let i = 0; i < 2 * knots; i++) out[i] = i & 1 ? 0 : size;
    };
    return { ports, knots, isPolarised: false, read };
  }
  // Where a table serves several copies of an array, it was measured with the first.
  const leadsS = ports
    .slice(0, pattern.ports ?? 1)
    .map((port, m) => inOwnFrame(port, ...scaled(vectorAt(end.positionsM, m), 1 / end.waveSpeed)));
  const reader = new TableReader(pattern, frequenciesHz, end.antenna?.origin === 'array' ? leadsS : undefined);
  return { ports, knots, isPolarised: pattern.kind === 'polarised', read: reader.read.bind(reader) };
}

/**
 * [port][frequency][theta, phi][re, im] of ports at `positionsM` from the centroid. Each antenna is read towards the
 * source as its own port sees it, and its field is given in the axes at the centroid.
 */
export function portFields(manifold: Manifold, positionsM: Float64Array, { e, curvature }: Source): Float64Array {
  const { ports, knots, isPolarised, read } = manifold;
  const [fields, own] = [new Float64Array(4 * knots * ports.length), new Float64Array(4 * knots)];
  const [theta] = transverseAxes(anglesOf(e));
  for (let m = 0, at = 0; m < ports.length; m++) {
    const port = ports[m];
    const dx = e[0] - curvature * positionsM[3 * m];
    const dy = e[1] - curvature * positionsM[3 * m + 1];
    const dz = e[2] - curvature * positionsM[3 * m + 2];
    const length = Math.sqrt(dx * dx + dy * dy + dz * dz) || 1;
    const x = dx / length;
    const y = dy / length;
    const z = dz / length;
    const towards = inOwnFrame(port, x, y, z);
    read(port.layer, towards[0], towards[1], towards[2], own);
    if (!isPolarised) {
      const [cos, sin] = port.slant ? [Math.cos(port.slant), Math.sin(port.slant)] : [1, 0];
      for (let i = 0; i < 2 * knots; i += 2, at += 4) {
        fields[at] = cos * own[i];
        fields[at + 1] = cos * own[i + 1];
        fields[at + 2] = sin * own[i];
        fields[at + 3] = sin * own[i + 1];
      }
      continue;
    }
    // The least turn that takes e to the port's direction carries the centroid's theta there.
    const shift = (theta[0] * x + theta[1] * y + theta[2] * z) / (1 + e[0] * x + e[1] * y + e[2] * z || 1);
    const there = inOwnFrame(
      port,
      theta[0] - shift * (e[0] + x),
      theta[1] - shift * (e[1] + y),
      theta[2] - shift * (e[2] + z),
    );
    const { 0: cos, 1: sin } = angleFromTheta(towards, there);
    for (let i = 0; i < 4 * knots; i += 4, at += 4) {
      fields[at] = cos * own[i] + sin * own[i + 2];
      fields[at + 1] = cos * own[i + 1] + sin * own[i + 3];
      fields[at + 2] = cos * own[i + 2] - sin * own[i];
      fields[at + 3] = cos * own[i + 3] - sin * own[i + 1];
    }
  }
  return fields;
}
