// What the curves against frequency share.
import { median, pairs } from 'd3-array';
import { RADIANS_PER_DEGREE, wrapDegrees } from '../math/angles.ts';
import type { Complex } from '../math/complex.ts';
import type { Axis } from './panel.ts';
import { frequencyUnit } from './text.ts';

export type Points = readonly (readonly [x: number, y: number])[];

/** A step in frequency this many times the usual one is a gap in the sweep, which no line should cross. */
const GAP_STEPS = 4;

/** The axis of these frequencies, and the points of a line with a value at each. */
export function acrossBand(f: Float64Array | readonly number[]): {
  x: Axis;
  pointsOf(values: readonly number[]): Points;
} {
  const unit = frequencyUnit(f[f.length - 1]);
  const gapHz = GAP_STEPS * (median(pairs(f, (a, b) => b - a)) ?? Infinity);
  return {
    x: { label: `Frequency (${unit.name})`, domain: [f[0] / unit.hz, f[f.length - 1] / unit.hz] },
    pointsOf: (values) =>
      values.flatMap((value, k): Points => {
        const point = [f[k] / unit.hz, value] as const;
        return f[k] - f[k - 1] > gapHz ? [[point[0], Number.NaN], point] : [point];
      }),
  };
}

/** With whole turns added, so that no step is more than half a turn. */
export function phasesDeg(factors: readonly Complex[]): number[] {
  let last = 0;
  return factors.map(({ re, im }) => {
    last += wrapDegrees(Math.atan2(im, re) / RADIANS_PER_DEGREE - last);
    return last;
  });
}
