import * as Plot from '@observablehq/plot';
import { svg } from '../../figures/dom.ts';
import { type Axis, FAINT, type LegendEntry, padded, panel, SERIES } from '../../figures/panel.ts';
import { significant } from '../../figures/text.ts';
import type { Curve, Row } from './statistics.ts';
import type { Sweep } from './tables.ts';
import { VARIABLES } from './variables.ts';

export interface Quantity {
  readonly title: string;
  readonly label: string;
  /** A share runs from 0 to 1. */
  readonly scale: 'log' | 'share';
  readonly of: (row: Row) => number | null;
  /** Drawn dashed beside it. */
  readonly bound?: (row: Row) => number | null;
  readonly exponent?: (curve: Curve) => number | null;
}

const MARGIN_LEFT = 72;
const DASH = '5,4';
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond'] as const;

/** An axis, and where a value lies on it. Logarithms are taken here, as Plot would drop some of the labels. */
interface Scale {
  readonly axis: Axis;
  readonly place: (value: number) => number;
}

function linearScale(label: string, span: readonly [number, number], ticks?: readonly number[]): Scale {
  return { axis: { label, domain: padded(span, 1, 0.05), ticks }, place: (value) => value };
}

/** Steps of 1, 2 and 5 that enclose the values, thinned to decades where they span many. */
function roundTicks(values: readonly number[]): number[] {
  const [low, high] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0.1, 1];
  const decades = Array.from({ length: 41 }, (_, i) => i - 20);
  const steps = decades.flatMap((power) => (high / low > 200 ? [1] : [1, 2, 5]).map((digit) => digit * 10 ** power));
  return steps.filter((_, i) => steps[i + 1] >= low && steps[i - 1] <= high);
}

function logScale(label: string, ticks: readonly number[]): Scale {
  const places = ticks.map(Math.log10);
  const domain = padded([Math.min(...places), Math.max(...places)], 0.1, 0.04);
  return { axis: { label, domain, ticks: places, format: (place) => significant(10 ** place, 6) }, place: Math.log10 };
}

function variedScale({ varied, curves }: Sweep): Scale {
  const values = [...new Set(curves.flatMap(({ rows }) => rows.map(({ point }) => point[varied])))];
  const [low, high, { label }] = [Math.min(...values), Math.max(...values), VARIABLES[varied]];
  const ticks = values.length <= 8 ? values : undefined;
  return varied === 'snr' || low <= 0
    ? linearScale(label, [low, high], ticks)
    : logScale(label, ticks ?? roundTicks(values));
}

/** A panel's own legend has one line. This one goes below the panel, in two columns. */
function withLegend(plot: SVGSVGElement, entries: readonly LegendEntry[], document: Document): SVGSVGElement {
  const [width, height] = ['width', 'height'].map((name) => Number(plot.getAttribute(name)));
  const added = 20 * Math.ceil(entries.length / 2) + 6;
  const keys = entries.flatMap(({ label, colour, dash }, i) => {
    const [x, y] = [MARGIN_LEFT + 200 * (i % 2), height + 12 + 20 * (i >> 1)];
    const line = { x1: x, x2: x + 20, y1: y, y2: y, stroke: colour, 'stroke-width': 2.2, 'stroke-dasharray': dash };
    return [svg(document, 'line', line), svg(document, 'text', { x: x + 25, y: y + 4 }, label)];
  });
  const ground = svg(document, 'rect', { y: height, width, height: added, fill: '#fff' });
  plot.append(svg(document, 'g', { 'aria-label': 'legend', 'text-anchor': 'start', 'font-size': 12 }, ground, ...keys));
  plot.setAttribute('height', String(height + added));
  plot.setAttribute('viewBox', `0 0 ${width} ${height + added}`);
  return plot;
}

export function quantityPanel(quantity: Quantity, sweep: Sweep, document: Document): SVGSVGElement {
  const { title, label, scale } = quantity;
  const pointsOf = (rows: readonly Row[], of: Quantity['bound']): number[][] =>
    rows.flatMap((row) => {
      const value = of?.(row) ?? null;
      return value === null || (scale === 'log' && value <= 0) ? [] : [[row.point[sweep.varied], value]];
    });
  const series = sweep.curves.map((curve, i) => {
    const exponent = quantity.exponent?.(curve) ?? null;
    return {
      label: exponent === null ? curve.label : `${curve.label}: p = ${exponent.toFixed(2)}`,
      colour: SERIES[i % SERIES.length],
      points: pointsOf(curve.rows, quantity.of),
      bounds: pointsOf(curve.rows, quantity.bound),
    };
  });
  const values = series.flatMap(({ points, bounds }) => [...points, ...bounds].map(([, value]) => value));
  const [x, y] = [
    variedScale(sweep),
    scale === 'log' ? logScale(label, roundTicks(values)) : linearScale(label, [0, 1]),
  ];
  const placed = (points: number[][]): number[][] => points.map(([across, up]) => [x.place(across), y.place(up)]);
  // Hollow symbols of different shapes stay visible where curves coincide, as two backends' do.
  const marks = series.flatMap(({ points, bounds, colour }, i) => [
    Plot.line(placed(bounds), { stroke: colour, strokeWidth: 1.3, strokeDasharray: DASH }),
    Plot.line(placed(points), { stroke: colour, strokeWidth: 1.8 }),
    Plot.dot(placed(points), { stroke: colour, r: 4, symbol: SYMBOLS[i % SYMBOLS.length] }),
  ]);
  const legend = quantity.bound ? [...series, { label: 'Cramér-Rao bound', colour: FAINT, dash: DASH }] : series;
  return withLegend(panel({ title, x: x.axis, y: y.axis, marks, marginLeft: MARGIN_LEFT }, document), legend, document);
}
