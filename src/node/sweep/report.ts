import { commandLine } from '../../command-line.ts';
import { figureOf, html, tableOf } from '../../figures/dom.ts';
import { listOf, pageOf, withWholeFlags } from '../../figures/page.ts';
import { SAME_PATH } from '../../model/path/match.ts';
import { PARAMETERS } from './bound.ts';
import { SPACING_M } from './design.ts';
import { type Quantity, quantityPanel } from './panels.ts';
import { growthOf, type Sweep, sweepCells, TABLE_KEY } from './tables.ts';
import { VARIABLES, type Variable } from './variables.ts';

const ERROR_TITLES = {
  azimuthDeg: ['Azimuth', '°'],
  elevationDeg: ['Elevation', '°'],
  distanceM: ['Distance', 'm'],
  delayNs: ['Delay', 'ns'],
};

const BARS = 'Bars are 95 % confidence intervals, and each point has its own random draws.';

const FIGURES: readonly { id: string; title: string; caption: string; quantities: readonly Quantity[] }[] = [
  {
    id: 'detection',
    title: 'Detection and false alarms',
    caption: `A true path is found if an estimate's response correlates with its own by ${SAME_PATH} or more. Every other estimate is false. ${BARS}`,
    quantities: [
      {
        title: 'Detection rate',
        label: 'Share of the true paths found',
        scale: 'share',
        of: (row) => row.detectionRate,
        interval: (row) => row.intervals.detectionRate,
      },
      {
        title: 'False-alarm rate',
        label: 'Share of trials with a false path',
        scale: 'share',
        of: (row) => row.falseAlarmRate,
        interval: (row) => row.intervals.falseAlarmRate,
      },
    ],
  },
  {
    id: 'error',
    title: 'Error beside the Cramér-Rao bound',
    caption:
      'Root mean squares over the paths that were found: solid, of the error; dashed, of the bound for each true ' +
      `path alone. ${BARS} Where few paths are found, they are those that the noise happened to favour, so their ` +
      'error can lie below the bound. A point without a bar rests on a single path. Distance leaves out paths given ' +
      'as plane waves.',
    quantities: PARAMETERS.map((key) => ({
      title: ERROR_TITLES[key][0],
      label: `RMS error (${ERROR_TITLES[key][1]})`,
      scale: 'log',
      of: (row) => row.error[key],
      interval: (row) => row.intervals.error[key],
      bound: (row) => row.bound[key],
    })),
  },
  {
    id: 'cost',
    title: 'Time and memory',
    caption:
      "Medians over the repeats, on a warm backend. Memory is the process's resident peak above its idle level, " +
      "without a graphics card's own. A legend gives the exponent of a fit of c·x^p.",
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

export function drawSweep(sweep: Sweep, document: Document): HTMLElement[] {
  return FIGURES.map(({ quantities, ...parts }) =>
    figureOf({ ...parts, panels: quantities.map((quantity) => quantityPanel(quantity, sweep, document)) }, document),
  );
}

export function sweepReport(sweep: Sweep, document: Document): string {
  const rows = sweep.curves.flatMap((curve) => curve.rows);
  const [head, ...cells] = sweepCells(sweep);
  const held = (Object.keys(VARIABLES) as Variable[]).filter((name) => name !== sweep.varied);
  const facts = [
    ['Sounder', `A ring of elements ${(1000 * SPACING_M).toFixed(2)} mm apart, from 28 to 30 GHz, in white noise`],
    ...held.map((name) => [VARIABLES[name].label, String(rows[0].point[name])] as const),
    ['Run on', [...new Set(rows.map(({ adapter }) => adapter))].join('; ')],
    [
      'Command',
      html(document, 'code', {}, ...withWholeFlags(commandLine(['nearpath', 'sweep', ...sweep.flags]), document)),
    ],
  ] as const;
  const content = [
    ...drawSweep(sweep, document),
    html(document, 'h2', {}, 'Results'),
    tableOf({ label: 'Results', head, rows: cells }, document),
    ...[TABLE_KEY, ...growthOf(sweep)].map((line) => html(document, 'p', {}, line)),
    html(document, 'h2', {}, 'Set-up'),
    listOf('facts', facts, document),
  ];
  const title = `Sweep: ${VARIABLES[sweep.varied].label}`;
  return pageOf(title, `Simulated soundings, ${rows[0].repeats} at each point.`, content, document);
}
