import * as Plot from '@observablehq/plot';
import { figureOf, html, tableOf } from '../../figures/dom.ts';
import { listOf, pageOf } from '../../figures/page.ts';
import { type Axis, FAINT, padded, panel, SERIES } from '../../figures/panel.ts';
import { SPACING_M } from './design.ts';
import { SAME_PATH } from './match.ts';
import { type Curve, PARAMETERS, type Row } from './statistics.ts';
import { growthOf, type Sweep, sweepCells, TABLE_KEY } from './tables.ts';
import { VARIABLES, type Variable } from './variables.ts';

interface Quantity {
  readonly title: string;
  readonly label: string;
  /** 'share' runs from 0 to 1, and 'count' up from 0. */
  readonly scale: 'log' | 'share' | 'count';
  readonly of: (row: Row) => number | null;
  /** Drawn dashed beside it. */
  readonly bound?: (row: Row) => number | null;
  readonly exponent?: (curve: Curve) => number | null;
}

const DASH = '5,4';
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond'] as const;

/** Whole steps of 1, 2 and 5 round the values, thinned to decades where they span many. */
function logAxis(label: string, values: readonly number[]): Axis {
  const [low, high] = values.length > 0 ? [Math.min(...values) / 1.1, Math.max(...values) * 1.1] : [0.1, 1];
  const decades = Array.from({ length: 31 }, (_, i) => i - 15);
  const steps = decades.flatMap((power) =>
    (high / low > 200 ? [1] : [1, 2, 5]).map((digit) => Number(`${digit}e${power}`)),
  );
  const domain = [steps.findLast((step) => step <= low) ?? low, steps.find((step) => step >= high) ?? high] as const;
  return { label, type: 'log', domain, ticks: steps.filter((step) => step >= domain[0] && step <= domain[1]) };
}

function variedAxis({ varied, curves }: Sweep): Axis {
  const values = [...new Set(curves.flatMap(({ rows }) => rows.map(({ point }) => point[varied])))];
  const [low, high, { label }] = [Math.min(...values), Math.max(...values), VARIABLES[varied]];
  const ticks = values.length <= 8 ? values : undefined;
  if (varied === 'snr' || low <= 0) return { label, domain: padded([low, high], 1), ticks };
  return ticks ? { label, type: 'log', domain: [low / 1.12, high * 1.12], ticks } : logAxis(label, values);
}

function quantityPanel(quantity: Quantity, sweep: Sweep, document: Document): SVGSVGElement {
  const { title, label, scale } = quantity;
  const pointsOf = (rows: readonly Row[], of: Quantity['bound']): number[][] =>
    rows.flatMap((row) => {
      const value = of?.(row) ?? null;
      return value === null || (scale === 'log' && value <= 0) ? [] : [[row.point[sweep.varied], value]];
    });
  const series = sweep.curves.map((curve, i) => {
    const exponent = quantity.exponent?.(curve) ?? null;
    return {
      label: exponent === null ? curve.label : `${curve.label}: ${exponent.toFixed(2)}`,
      colour: SERIES[i % SERIES.length],
      points: pointsOf(curve.rows, quantity.of),
      bounds: pointsOf(curve.rows, quantity.bound),
    };
  });
  // Hollow symbols of different shapes stay visible where curves coincide, as two backends' do.
  const marks = series.flatMap(({ points, bounds, colour }, i) => [
    Plot.line(bounds, { stroke: colour, strokeWidth: 1.3, strokeDasharray: DASH }),
    Plot.line(points, { stroke: colour, strokeWidth: 1.8 }),
    Plot.dot(points, { stroke: colour, r: 4, symbol: SYMBOLS[i % SYMBOLS.length] }),
  ]);
  const values = series.flatMap(({ points, bounds }) => [...points, ...bounds].map(([, value]) => value));
  const most = scale === 'share' ? 1 : Math.max(1, ...values);
  const y = scale === 'log' ? logAxis(label, values) : { label, domain: padded([0, most], 1, 0.05) };
  const legend = quantity.bound ? [...series, { label: 'bound', colour: FAINT, dash: DASH }] : series;
  return panel({ title, x: variedAxis(sweep), y, marks, legend, marginLeft: 72 }, document);
}

const ERROR_TITLES = {
  azimuthDeg: ['Azimuth', '°'],
  elevationDeg: ['Elevation', '°'],
  distanceM: ['Distance', 'm'],
  delayNs: ['Delay', 'ns'],
};

const FIGURES: readonly { id: string; title: string; caption: string; quantities: readonly Quantity[] }[] = [
  {
    id: 'detection',
    title: 'Detection and false alarms',
    caption: `A true path is found if an estimate's response correlates with its own by ${SAME_PATH} or more. Every other estimate is false.`,
    quantities: [
      {
        title: 'Detection rate',
        label: 'Share of the true paths found',
        scale: 'share',
        of: (row) => row.detectionRate,
      },
      {
        title: 'False-alarm rate',
        label: 'Share of trials with a false path',
        scale: 'share',
        of: (row) => row.falseAlarmRate,
      },
    ],
  },
  {
    id: 'error',
    title: 'Error beside the Cramér-Rao bound',
    caption:
      'Root mean squares over the paths that were found: solid, of the error; dashed, of the Cramér-Rao deviation at ' +
      'each estimate. Where few are found, those few are the lucky ones. Distance leaves out paths given as plane waves.',
    quantities: PARAMETERS.map((key) => ({
      title: ERROR_TITLES[key][0],
      label: `RMS error (${ERROR_TITLES[key][1]})`,
      scale: 'log',
      of: (row) => row.error[key],
      bound: (row) => row.bound[key],
    })),
  },
  {
    id: 'cost',
    title: 'Time and memory',
    caption:
      "Medians over the repeats, on a warm backend. Memory is the process's resident peak above its idle level, " +
      "without a graphics card's own. A number in a legend is the exponent p of a fit of c·x^p.",
    quantities: [
      {
        title: 'Time',
        label: 'Seconds for an estimate',
        scale: 'log',
        of: (row) => row.seconds,
        exponent: (curve) => curve.timeExponent,
      },
      {
        title: 'Memory',
        label: 'Added memory (MB)',
        scale: 'log',
        of: (row) => row.addedMemoryMb,
        exponent: (curve) => curve.memoryExponent,
      },
    ],
  },
];

export function sweepReport(sweep: Sweep, document: Document): string {
  const rows = sweep.curves.flatMap((curve) => curve.rows);
  const figures = FIGURES.map(({ quantities, ...parts }) =>
    figureOf({ ...parts, panels: quantities.map((quantity) => quantityPanel(quantity, sweep, document)) }, document),
  );
  const [head, ...cells] = sweepCells(sweep);
  const held = (Object.keys(VARIABLES) as Variable[]).filter((name) => name !== sweep.varied);
  const facts = [
    ['Sounder', `A ring of elements ${(1000 * SPACING_M).toFixed(2)} mm apart, from 28 to 30 GHz, in white noise`],
    ...held.map((name) => [VARIABLES[name].label, String(rows[0].point[name])] as const),
    ['Run on', [...new Set(rows.map(({ adapter }) => adapter))].join('; ')],
    ['Command', html(document, 'code', {}, ['nearpath sweep', ...sweep.flags].join(' '))],
  ] as const;
  const content = [
    ...figures,
    html(document, 'h2', {}, 'Results'),
    tableOf({ label: 'Results', head, rows: cells }, document),
    ...[TABLE_KEY, ...growthOf(sweep)].map((line) => html(document, 'p', {}, line)),
    html(document, 'h2', {}, 'Set-up'),
    listOf('facts', facts, document),
  ];
  const title = `Sweep: ${VARIABLES[sweep.varied].label}`;
  return pageOf(title, `Simulated soundings, ${rows[0].repeats} at each point.`, content, document);
}
