// What the curves against an element's number share.
import * as Plot from '@observablehq/plot';
import { range } from 'd3-array';
import type { Axis, LegendEntry } from './panel.ts';

/** Up to this many elements, each gets a dot, since a line alone would suggest values between them. */
const MOST_DOTS = 64;

/** Elements are counted from 1, in the sounding's order. */
export function elementAxis(elements: number): Axis {
  return { label: 'Element', domain: [0.5, elements + 0.5], ticks: elements > 8 ? 6 : range(1, elements + 1) };
}

/** One value for each element. `render` is the line's option of that name. */
export function elementMarks(
  values: readonly number[],
  { colour, dash }: Omit<LegendEntry, 'label'>,
  render?: Plot.RenderFunction,
): Plot.Markish[] {
  const points = values.map((value, m) => [m + 1, value]);
  return [
    Plot.line(points, { stroke: colour, strokeWidth: 1.8, strokeDasharray: dash, strokeLinecap: 'butt', render }),
    values.length <= MOST_DOTS ? Plot.dot(points, { fill: colour, r: 2.4 }) : null,
  ];
}
