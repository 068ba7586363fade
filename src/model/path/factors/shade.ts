// A soft shadow without fringes: the amplitude passes from lit to dark along a logistic curve.
import type { Point, Shade } from '../point.ts';
import type { Factor, Freedom } from './factor.ts';
import { scaleAt } from './factor.ts';

/** The ports in full shadow keep this much, so that their derivatives can still be read. */
const LEAST_FLOOR = 1e-6;

export const shadeAt = (light: number, floor: number): number =>
  LEAST_FLOOR + floor + (1 - floor) / (1 + Math.exp(-2 * light));

export const shadeAmplitudes = ({ light, floor }: Pick<Shade, 'light' | 'floor'>): Float64Array =>
  light.map((x) => shadeAt(x, floor));

export const shade: Factor = {
  acts: (point) => point.shade !== undefined,

  apply(point, _, wave) {
    const { light, floor } = point.shade as Shade;
    for (let m = 0; m < light.length; m++) scaleAt(wave, m, shadeAt(light[m], floor));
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
        room: [-2, 2],
        radians: 1,
        moved: (from, step) => changed(from, ({ light }) => ({ light: light.map((x, m) => x + step * shape[m]) })),
      }),
    );
    const deepened = (from: Point, step: number): Point =>
      changed(from, (own) => ({ floor: Math.max(0, own.floor + step) }));
    return [...ofLight, { name: 'floor', room: [-floor, 1 - floor], radians: 1, moved: deepened }];
  },
};
