// Directive elements whose pattern was not given. Each sees a near source at its own angle from broadside, and so hears it
// the less the larger that is, and the more so at high frequencies. Any aperture's main lobe is about a Gaussian in
// f sin(angle).
import { complexList } from '../../../math/complex.ts';
import { memo } from '../../../math/memo.ts';
import { extent } from '../../../math/numbers.ts';
import { dot, type Vector3 } from '../../../math/vector.ts';
import { NEPERS_PER_DB } from '../../faults.ts';
import type { Sounder } from '../../sounder.ts';
import { centreFrequency } from '../../sounding.ts';
import type { Point } from '../point.ts';
import type { Factor, Part } from './factor.ts';
import { scaleAt } from './factor.ts';

/** For each port, how much smaller the squared sine of its angle from broadside is than the centroid's. */
export function broadsideGains(
  { e, curvature }: Point,
  { positionsM: r, elements }: Sounder,
  axes: readonly Vector3[],
): Float64Array {
  const gains = new Float64Array(elements);
  for (const axis of axes) {
    const [middle, ax, ay, az] = [dot(e, axis) ** 2, ...axis];
    for (let m = 0; m < elements; m++) {
      const x = e[0] - curvature * r[3 * m];
      const y = e[1] - curvature * r[3 * m + 1];
      const z = e[2] - curvature * r[3 * m + 2];
      gains[m] += middle - (x * ax + y * ay + z * az) ** 2 / (x * x + y * y + z * z || 1);
    }
  }
  return gains;
}

/** They count from their mean by power, so that what the whole array loses with frequency is left to the path's spectrum. */
export function taperNepers(point: Point, sounder: Sounder): Float64Array {
  const { axes, sharpness } = point.taper ?? { axes: [], sharpness: 0 };
  const nepers = broadsideGains(point, sounder, axes);
  let total = 0;
  let moment = 0;
  for (let m = 0; m < nepers.length; m++) {
    nepers[m] *= sharpness;
    const power = Math.exp(2 * nepers[m]);
    total += power;
    moment += power * nepers[m];
  }
  for (let m = 0; m < nepers.length; m++) nepers[m] -= moment / total;
  return nepers;
}

/** Chebyshev's points over the band. A cubic through them follows 20 dB of taper over an octave to 1 % of its peak. */
const NODES = [1, 3, 5, 7].map((n) => Math.cos((n * Math.PI) / 8));

const nodeSpectra = memo<Float64Array, Float64Array[]>();

/** For each node, the cubic that is 1 there and 0 at the others. `half` is half the band's relative width. */
function spectraOver(f: Float64Array, half: number): Float64Array[] {
  const places = f.map((x) => (x / centreFrequency(f) - 1) / half);
  const weightAt = (x: number, node: number): number =>
    NODES.reduce((weight, other) => (other === node ? weight : (weight * (x - other)) / (node - other)), 1);
  return NODES.map((node) => complexList(f.length, (k) => ({ re: weightAt(places[k], node), im: 0 })));
}

export const taper: Factor = {
  acts: (point) => point.taper !== undefined,

  apply(point, sounder, wave) {
    const [nepers, f] = [taperNepers(point, sounder), sounder.frequenciesHz];
    const half = f[f.length - 1] / centreFrequency(f) - 1;
    wave.parts = () =>
      nodeSpectra(f, () => spectraOver(f, half)).map((spectrum, n): Part => {
        const [values, growth] = [new Float64Array(2 * nepers.length), (1 + half * NODES[n]) ** 2 - 1];
        for (let m = 0; m < nepers.length; m++) values[2 * m] = Math.exp(growth * nepers[m]);
        return { values, spectrum };
      });
    for (let m = 0; m < nepers.length; m++) scaleAt(wave, m, Math.exp(nepers[m]));
  },

  freedoms(point, sounder) {
    const { axes, sharpness } = point.taper ?? { axes: [], sharpness: 0 };
    const [low, high] = extent(broadsideGains(point, sounder, axes));
    const moved = (from: Point, step: number): Point => ({ ...from, taper: { axes, sharpness: sharpness + step } });
    return [{ name: 'sharpness', room: [-sharpness, 1 / (high - low || 1)], radians: high - low, moved }];
  },

  describe: (point, sounder) => ({ taperDb: Array.from(taperNepers(point, sounder), (x) => x / NEPERS_PER_DB) }),
};
