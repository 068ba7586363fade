// Directive elements whose pattern was not given. Each sees a near source at its own angle from broadside, and so hears it
// the less the larger that is, and the more so at high frequencies. Any aperture's main lobe is about a Gaussian in
// f sin(angle).
import { complexList } from '../../../math/complex.ts';
import { dotProduct, extent, sum } from '../../../math/numbers.ts';
import { along, dot, unit, type Vector3, vectorAt } from '../../../math/vector.ts';
import { NEPERS_PER_DB } from '../../faults.ts';
import type { Sounder } from '../../sounder.ts';
import { centreFrequency } from '../../sounding.ts';
import type { Point } from '../point.ts';
import type { Factor, Part } from './factor.ts';
import { scaleAt } from './factor.ts';

/** For each port, how much smaller the squared sine of its angle from broadside is than the centroid's. */
export function broadsideGains(
  { e, curvature }: Point,
  { positionsM, elements }: Sounder,
  axes: readonly Vector3[],
): Float64Array {
  const squaredSine = (towards: Vector3): number => axes.reduce((total, axis) => total + dot(towards, axis) ** 2, 0);
  const middle = squaredSine(e);
  return new Float64Array(elements).map(
    (_, m) => middle - squaredSine(unit(along(e, vectorAt(positionsM, m), -curvature))),
  );
}

/** They count from their mean by power, so that what the whole array loses with frequency is left to the path's spectrum. */
export function taperNepers(point: Point, sounder: Sounder): Float64Array {
  const { axes, sharpness } = point.taper ?? { axes: [], sharpness: 0 };
  const nepers = broadsideGains(point, sounder, axes).map((x) => sharpness * x);
  const powers = nepers.map((x) => Math.exp(2 * x));
  const mean = dotProduct(powers, nepers) / sum(powers);
  return nepers.map((x) => x - mean);
}

/** Chebyshev's points over the band. A cubic through them follows 20 dB of taper over an octave to 1 % of its peak. */
const NODES = [1, 3, 5, 7].map((n) => Math.cos((n * Math.PI) / 8));

export const taper: Factor = {
  acts: (point) => point.taper !== undefined,

  apply(point, sounder, wave) {
    const [nepers, f] = [taperNepers(point, sounder), sounder.frequenciesHz];
    const centreHz = centreFrequency(f);
    const half = f[f.length - 1] / centreHz - 1;
    const weightAt = (k: number, node: number): number =>
      NODES.reduce(
        (weight, other) =>
          other === node ? weight : (weight * ((f[k] / centreHz - 1) / half - other)) / (node - other),
        1,
      );
    wave.parts = NODES.map(
      (node): Part => ({
        lengthsM: new Float64Array(nepers.length),
        values: complexList(nepers.length, (m) => ({ re: Math.exp(nepers[m] * ((1 + half * node) ** 2 - 1)), im: 0 })),
        spectrum: complexList(f.length, (k) => ({ re: weightAt(k, node), im: 0 })),
      }),
    );
    for (const [m, x] of nepers.entries()) scaleAt(wave, m, Math.exp(x));
  },

  freedoms(point, sounder) {
    const { axes, sharpness } = point.taper ?? { axes: [], sharpness: 0 };
    const [low, high] = extent(broadsideGains(point, sounder, axes));
    const moved = (from: Point, step: number): Point => ({ ...from, taper: { axes, sharpness: sharpness + step } });
    return [{ name: 'sharpness', room: [-sharpness, 1 / (high - low || 1)], radians: high - low, moved }];
  },

  describe: (point, sounder) => ({ taperDb: Array.from(taperNepers(point, sounder), (x) => x / NEPERS_PER_DB) }),
};
