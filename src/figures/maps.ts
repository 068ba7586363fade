// What the floor plan and the map of the sources share.
import * as Plot from '@observablehq/plot';
import { extent } from '../math/numbers.ts';
import { type Axis, INK, type LegendEntry, padded, tagged } from './panel.ts';
import type { Marker } from './paths.ts';

export type Point = readonly number[];

/** Axes that hold all the points, with a margin. */
export function mapAxes(points: readonly Point[], labels: readonly [string, string]): { x: Axis; y: Axis } {
  const spans = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  const least = Math.max(...spans.map(([low, high]) => high - low)) * 1.1 || 2;
  const [x, y] = spans.map((span, i) => ({ label: labels[i], domain: padded(span, least / 10) }));
  return { x, y };
}

/** A line that stands for the marker's path. */
export function pathLine(points: readonly Point[], marker: Marker, options: Plot.LineOptions): Plot.Markish {
  const render = tagged(points.map(() => marker));
  // The top of the colour map is faint on white, so it gets a dark edge.
  const edge = {
    ...options,
    fill: 'none',
    stroke: INK,
    strokeOpacity: 0.55,
    strokeWidth: Number(options.strokeWidth ?? 1.5) + 1,
  };
  return [
    marker.strength > 0.8 ? Plot.line(points, { ...edge, strokeLinecap: 'butt', clip: true }) : null,
    Plot.line(points, {
      stroke: marker.colour,
      title: () => marker.title,
      strokeLinecap: 'butt',
      clip: true,
      render,
      ...options,
    }),
  ];
}

export const ARRAY: LegendEntry = { label: 'Array', colour: INK, symbol: 'circle' };
export const TRANSMITTER: LegendEntry = { label: 'Transmitter', colour: INK, symbol: 'triangle' };
export const FIRST_BOUNCE: LegendEntry = { label: 'First bounce', colour: INK, symbol: 'square' };

/** The symbol of the array or of the transmitter, with a white edge that sets it off from the lines. */
export function station({ symbol }: LegendEntry, at: Point): Plot.Markish {
  const outline = { symbol, r: symbol === 'circle' ? 7 : 11, fill: 'none', pointerEvents: 'none' };
  return [Plot.dot([at], { ...outline, stroke: '#fff', strokeWidth: 4 }), Plot.dot([at], { ...outline, stroke: INK })];
}
