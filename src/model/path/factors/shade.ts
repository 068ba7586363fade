// A soft shadow without fringes: the amplitude passes from lit to dark along a logistic curve.
import { extent } from '../../../math/numbers.ts';
import { LEAST_AMPLITUDE, type Point, type Shade } from '../point.ts';
import type { Factor, Freedom } from './factor.ts';
import { scaleAt } from './factor.ts';

/** So much more light takes a port from the boundary to within 2 % of its full amplitude. */
const WIDEST_STEP = 2;

/** The brightest port has 1, so that the path's gain and its deviation refer to that. */
export function shadeAmplitudes({ light, floor }: Pick<Shade, 'light' | 'floor'>): Float64Array {
  const amplitudeAt = (x: number): number => LEAST_AMPLITUDE + floor + (1 - floor) / (1 + Math.exp(-2 * x));
  const brightest = amplitudeAt(extent(light)[1]);
  return light.map((x) => amplitudeAt(x) / brightest);
}

export const shade: Factor = {
  acts: (point) => point.shade !== undefined,

  apply(point, _, wave) {
    const amplitudes = shadeAmplitudes(point.shade as Shade);
    for (let m = 0; m < amplitudes.length; m++) scaleAt(wave, m, amplitudes[m]);
  },

  freedoms(point) {
    const { shapes, floor } = point.shade as Shade;
    const changed = (from: Point, change: (own: Shade) => Partial<Shade>): Point => ({
      ...from,
      shade: from.shade && { ...from.shade, ...change(from.shade) },
    });
    const ofLight = shapes.map(
      (shape): Freedom => ({
        name: 'light',
        room: [-WIDEST_STEP, WIDEST_STEP],
        radians: 1,
        moved: (from, step) => changed(from, (own) => ({ light: own.light.map((x, m) => x + step * shape[m]) })),
      }),
    );
    const deepened = (from: Point, step: number): Point =>
      changed(from, (own) => ({ floor: Math.max(0, own.floor + step) }));
    return [...ofLight, { name: 'floor', room: [-floor, 1 - floor], radians: 1, moved: deepened }];
  },
};
