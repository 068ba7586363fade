import * as Plot from '@observablehq/plot';
import { svg } from '../../figures/dom.ts';
import { logAxis } from '../../figures/log-axis.ts';
import { type Axis, FAINT, type LegendEntry, padded, panel, SERIES } from '../../figures/panel.ts';
import { extent } from '../../math/numbers.ts';
import type { Interval } from './intervals.ts';
import type { Curve, Row } from './statistics.ts';
import type { Sweep } from './tables.ts';
import { VARIABLES } from './variables.ts';

export interface Quantity {
  readonly title: string;
  readonly label: string;
  /** A share runs from 0 to 1. */
  readonly scale: 'log' | 'share';
  readonly of: (row: Row) => number | null;
  /** Drawn as a bar. */
  readonly interval?: (row: Row) => Interval | null;
  /** Drawn dashed beside it. */
  readonly bound?: (row: Row) => number | null;
  readonly exponent?: (curve: Curve) => number | null;
}

const MARGIN_LEFT = 72;
const SHIFT_PX = 4;
const DASH = '5,4';
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond'] as const;

function variedAxis({ varied, curves }: Sweep): Axis {
  const values = [...new Set(curves.flatMap(({ rows }) => rows.map(({ point }) => point[varied])))];
  const [[low, high], { label }] = [extent(values), VARIABLES[varied]];
  const axis =
    varied === 'snr' || low <= 0 ? { label, domain: padded([low, high], 1, 0.05) } : logAxis(label, values, 1.15);
  return values.length <= 8 ? { ...axis, ticks: values } : axis;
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
      bars: curve.rows.flatMap((row) => {
        const interval = quantity.interval?.(row);
        return interval ? [{ at: row.point[sweep.varied], low: interval[0], high: interval[1] }] : [];
      }),
    };
  });
  const values = series.flatMap(({ points, bounds, bars }) => [
    ...[...points, ...bounds].map(([, value]) => value),
    ...bars.flatMap(({ low, high }) => [low, high]),
  ]);
  const y =
    scale === 'log'
      ? logAxis(label, values.length > 0 ? values : [0.1, 1])
      : { label, domain: padded([0, 1], 1, 0.05) };
  const marks = series.flatMap(({ points, bounds, bars, colour }, i) => {
    // Curves may coincide, as two backends' do. A shift of a few pixels and hollow symbols keep each one visible.
    const own = { stroke: colour, dx: SHIFT_PX * (i - (series.length - 1) / 2) };
    return [
      Plot.line(bounds, { ...own, strokeWidth: 1.3, strokeDasharray: DASH }),
      Plot.ruleX(bars, { ...own, x: 'at', y1: 'low', y2: 'high', strokeWidth: 1, marker: 'tick' }),
      Plot.line(points, { ...own, strokeWidth: 1.8 }),
      Plot.dot(points, { ...own, r: 4, symbol: SYMBOLS[i % SYMBOLS.length] }),
    ];
  });
  const legend = quantity.bound ? [...series, { label: 'Cramér-Rao bound', colour: FAINT, dash: DASH }] : series;
  const plot = panel({ title, x: variedAxis(sweep), y, marks, marginLeft: MARGIN_LEFT }, document);
  return withLegend(plot, legend, document);
}
