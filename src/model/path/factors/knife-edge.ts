// An edge between the source and the array casts a shadow with fringes. A lit port hears the direct wave and the edge's,
// which comes a little later, and a port in the shadow hears only the edge's.
import type { Complex } from '../../../math/complex.ts';
import {
  combination,
  complexList,
  conjugated,
  multiplied,
  plus,
  polar,
  squared,
  times,
} from '../../../math/complex.ts';
import { edgeWave, knifeEdgeField } from '../../../math/fresnel.ts';
import { extent } from '../../../math/numbers.ts';
import type { Sounder } from '../../sounder.ts';
import { centreFrequency } from '../../sounding.ts';
import type { Point } from '../point.ts';
import type { Factor, Part } from './factor.ts';

const clearanceOf = ({ knifeEdge }: Point): Float64Array => knifeEdge?.clearance ?? new Float64Array(0);

/** What a path without the edge reads over the band, at a port with that clearance. `wave` is `edgeWave(v)`. */
export function fringeAt(v: number, { band, frequenciesHz }: Sounder, wave: Complex = edgeWave(v)): Complex {
  const x = (Math.PI * v * v * band.widthHz) / (4 * centreFrequency(frequenciesHz));
  return plus({ re: v > 0 ? 1 : 0, im: 0 }, times(wave, polar(x ? Math.sin(x) / x : 1, (-v * v) / 4)));
}

export const knifeEdge: Factor = {
  acts: (point) => point.knifeEdge !== undefined,

  apply(point, sounder, wave) {
    const [clearance, f] = [clearanceOf(point), sounder.frequenciesHz];
    const centreHz = centreFrequency(f);
    const detoursM = clearance.map((v) => (v * v * sounder.waveSpeed) / (4 * centreHz));
    const waves = Array.from(clearance, edgeWave);
    // A port's mean over the band is taken at the delay of its stronger wave.
    const means = waves.map((each, m) => (clearance[m] > 0 ? fringeAt(clearance[m], sounder, each) : each));
    const partOf = (valueAt: (v: number, m: number) => Complex, isDirect = false): Part => ({
      lengthsM: detoursM.map((detourM, m) => (clearance[m] > 0 && !isDirect ? detourM : 0)),
      values: complexList(means.length, (m) =>
        times(valueAt(clearance[m], m), times(conjugated(means[m]), polar(1 / squared(means[m]), 0))),
      ),
    });
    // v grows with the root of the frequency. To first order in that root's logarithm, the edge's wave changes by v times
    // its slope, which Fresnel's integral gives.
    const slopeAt = (v: number, m: number): Complex =>
      combination({ re: 1, im: 1 }, v / 2, times({ re: 0, im: 1 }, waves[m]), Math.PI * v * v);
    wave.parts = () => [
      partOf((v) => ({ re: v > 0 ? 1 : 0, im: 0 }), true),
      partOf((_, m) => waves[m]),
      { ...partOf(slopeAt), spectrum: complexList(f.length, (k) => ({ re: Math.log(f[k] / centreHz) / 2, im: 0 })) },
    ];
    wave.values.set(
      multiplied(
        wave.values,
        complexList(means.length, (m) => means[m]),
      ),
    );
    for (const [m, v] of clearance.entries()) wave.lengthsM[m] += v > 0 ? 0 : detoursM[m];
  },

  freedoms(point) {
    const shapes = point.knifeEdge?.shapes ?? [];
    const radians = Math.PI * extent(clearanceOf(point).map(Math.abs))[1];
    return shapes.map((shape) => ({
      name: 'clearance',
      room: [-1, 1],
      radians,
      moved: (from, step) => ({
        ...from,
        knifeEdge: { shapes, clearance: clearanceOf(from).map((v, m) => v + step * shape[m]) },
      }),
    }));
  },

  describe: (point) => ({ clearance: Array.from(clearanceOf(point)) }),
};

/** The amplitude that the edge leaves each port in the middle of the band. */
export const fringeAmplitudes = (point: Point): Float64Array =>
  clearanceOf(point).map((v) => Math.sqrt(squared(knifeEdgeField(v))));
