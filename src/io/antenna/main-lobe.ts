// Where a table points, at its middle frequency.
import { mean, range, sum } from 'd3-array';
import { type Angles, direction, RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import { squared } from '../../math/complex.ts';
import { decibels } from '../../math/numbers.ts';
import type { Vector3 } from '../../math/vector.ts';
import { componentsOf, fieldsOf, middleFrequency, portCount, type Table } from './tables.ts';

/** A half-wave dipole's directivity is 1.64. It has no boresight, however it lies. */
const LEAST_DIRECTIVITY = 1.8;
/** Enough directions to find a mean gain to about a percent, for lobes of ten degrees and wider. */
const DIRECTIONS = 4000;

export interface Peak extends Angles {
  readonly gainDb: number;
}

const allPorts = (table: Table): number[] => range(portCount(table));

/** The power of both components, as a mean over the ports. */
export const powerOf = (table: Table, towards: Vector3, ports = allPorts(table)): number =>
  sum(ports, (port) => sum(fieldsOf(table, port, towards), squared)) / ports.length;

/** The strongest point of the grid. Of equals, as round a dipole, it is the one nearest to +x. */
export function peakOf(table: Table, ports = allPorts(table)): Peak {
  const { azimuthDeg, elevationDeg, frequenciesHz } = table;
  const [components, cells] = [componentsOf(table), azimuthDeg.length * elevationDeg.length];
  const knot = frequenciesHz.indexOf(middleFrequency(table));
  const powers = new Float64Array(cells);
  for (const port of ports) {
    for (const values of components) {
      for (let cell = 0, at = 2 * (port * frequenciesHz.length + knot) * cells; cell < cells; cell++, at += 2)
        powers[cell] += values[at] * values[at] + values[at + 1] * values[at + 1];
    }
  }
  let best = { score: -1, gainDb: 0, azimuthDeg: 0, elevationDeg: 0 };
  for (let cell = 0; cell < cells; cell++) {
    const power = powers[cell] / ports.length;
    const angles = {
      azimuthDeg: wrapDegrees(azimuthDeg[cell % azimuthDeg.length]),
      elevationDeg: elevationDeg[Math.floor(cell / azimuthDeg.length)],
    };
    const score = power * (1 - 1e-6 * (Math.abs(angles.azimuthDeg) + Math.abs(angles.elevationDeg)));
    if (score > best.score) best = { score, gainDb: decibels(power), ...angles };
  }
  const { score: _, ...peak } = best;
  return peak;
}

/** The mean of the power over the sphere, on a Fibonacci lattice. Of a gain, that is the antenna's efficiency. */
export function meanPowerOf(table: Table, ports = allPorts(table)): number {
  const lattice = range(DIRECTIONS).map((i) =>
    direction({
      azimuthDeg: 180 * (3 - Math.sqrt(5)) * i,
      elevationDeg: Math.asin((2 * i + 1) / DIRECTIONS - 1) / RADIANS_PER_DEGREE,
    }),
  );
  return mean(lattice, (towards) => powerOf(table, towards, ports)) ?? 0;
}

/** Whether the table has one main lobe, at `peak`, that +x lies outside of by more than 3 dB. */
export function missesBoresight(table: Table, peak: Peak): boolean {
  const top = powerOf(table, direction(peak));
  const isStrong = (elevationDeg: number): boolean =>
    powerOf(table, direction({ azimuthDeg: 0, elevationDeg })) >= top / 2;
  // A monopole's lobe is a raised ring round the z axis.
  const isRing = isStrong(peak.elevationDeg) && !isStrong(peak.elevationDeg < 0 ? -90 : 90);
  return !isStrong(0) && !isRing && top > LEAST_DIRECTIVITY * meanPowerOf(table);
}

/** A polarised port at its peak: the slant of the polarisation ellipse's major axis, and the ratio of its axes. */
export function ellipseOf(table: Table, port: number, peak: Peak): { slantDeg: number; axialRatioDb: number } {
  const [theta, phi] = fieldsOf(table, port, direction(peak));
  // Stokes parameters.
  const [all, upright] = [squared(theta) + squared(phi), squared(theta) - squared(phi)];
  const diagonal = 2 * (theta.re * phi.re + theta.im * phi.im);
  const linear = Math.hypot(upright, diagonal);
  return {
    slantDeg: Math.atan2(diagonal, upright) / 2 / RADIANS_PER_DEGREE,
    axialRatioDb: decibels((all + linear) / Math.max(0, all - linear)),
  };
}
