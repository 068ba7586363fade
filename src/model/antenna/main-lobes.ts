// Where each antenna looks and how wide its beam is. Whatever is averaged over directions is averaged within those beams.
import { anglesOf, direction } from '../../math/angles.ts';
import { energy } from '../../math/complex.ts';
import { memo } from '../../math/memo.ts';
import { along, scaled, type Vector3 } from '../../math/vector.ts';
import { isTable } from './antenna.ts';
import { transverseAxes } from './axes.ts';
import type { Manifold, Port, Reader } from './port-field.ts';
import { componentsOf, type Table } from './table.ts';

/** In the antenna's frame. */
export interface MainLobe {
  readonly peak: Vector3;
  /** The angles from there to half the power, along theta and along phi, in radians. A right angle at most. */
  readonly halfWidths: readonly number[];
}

const lobes = memo<Reader, MainLobe[]>();

export function mainLobeOf({ read, knots }: Manifold, { pattern, layer }: Port): MainLobe {
  const known = lobes(read, () => []);
  if (known[layer]) return known[layer];
  const peak: Vector3 = isTable(pattern) ? peakOf(pattern, layer) : [1, 0, 0];
  const field = new Float64Array(4 * knots);
  const powerAt = (axis: Vector3, angle: number): number => {
    read(layer, ...turnedTowards(peak, axis, angle), field);
    return energy(field);
  };
  const top = powerAt(peak, 0);
  const halfWidths = transverseAxes(anglesOf(peak)).map((axis) => {
    let angle = 0.004;
    while (angle < Math.PI / 2) {
      const power = (powerAt(axis, angle) + powerAt(axis, -angle)) / 2;
      if (!(power > top / 2)) break;
      // Longer steps cannot pass the half-power point while the lobe is still flat.
      angle *= power > 0.95 * top ? 1.2 ** 3 : 1.2;
    }
    return Math.min(angle, Math.PI / 2);
  });
  known[layer] = { peak, halfWidths };
  return known[layer];
}

/** A unit vector turned by an angle towards another at right angles to it. */
export const turnedTowards = (e: Vector3, axis: Vector3, angle: number): Vector3 =>
  along(scaled(e, Math.cos(angle)), axis, Math.sin(angle));

let powers = new Float64Array(0);

/** The strongest point at the table's middle frequency. Of equal ones, the nearest to boresight. */
function peakOf(table: Table, layer: number): Vector3 {
  const { azimuthDeg, elevationDeg, frequenciesHz } = table;
  const [components, points] = [componentsOf(table), azimuthDeg.length * elevationDeg.length];
  const first = (layer * frequenciesHz.length + (frequenciesHz.length >> 1)) * points;
  const [theta, phi] = components;
  if (powers.length < points) powers = new Float64Array(points);
  let best: Vector3 = [-Infinity, 0, 0];
  let most = 0;
  for (let point = 0, at = 2 * first; point < points; point++, at += 2) {
    const power = theta[at] ** 2 + theta[at + 1] ** 2 + (phi ? phi[at] ** 2 + phi[at + 1] ** 2 : 0);
    powers[point] = power;
    if (power > most) most = power;
  }
  for (let point = 0; point < points; point++) {
    if (powers[point] < most * (1 - 1e-6)) continue;
    const row = Math.floor(point / azimuthDeg.length);
    const towards = direction({ azimuthDeg: azimuthDeg[point % azimuthDeg.length], elevationDeg: elevationDeg[row] });
    if (towards[0] > best[0]) best = towards;
  }
  return best;
}

/** Direction i of a sequence that fills a main lobe evenly (Roberts's R2). */
export function withinLobe({ peak, halfWidths }: MainLobe, i: number): Vector3 {
  const [theta, phi] = transverseAxes(anglesOf(peak));
  const [down, aside] = [0.7548776662, 0.569840291].map(
    (step, axis) => halfWidths[axis] * (2 * ((0.5 + i * step) % 1) - 1),
  );
  return turnedTowards(turnedTowards(peak, phi, aside), theta, down);
}

/** A vector of a port's antenna's frame, in the array's. */
export const inArrayFrame = ({ frame: f }: Port, [x, y, z]: Vector3): Vector3 => [
  f[0] * x + f[3] * y + f[6] * z,
  f[1] * x + f[4] * y + f[7] * z,
  f[2] * x + f[5] * y + f[8] * z,
];

/** So many directions that the array hears well, spread over its ports' main lobes. */
export function heardDirections(manifold: Manifold, count: number): Vector3[] {
  const { ports } = manifold;
  return Array.from({ length: count }, (_, i) => {
    const port = ports[Math.floor(((i + 0.5) * ports.length) / count)];
    return inArrayFrame(port, withinLobe(mainLobeOf(manifold, port), i + 1));
  });
}
