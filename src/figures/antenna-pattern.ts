// An antenna pattern, drawn so that its frame and its polarisation can be checked.
import * as Plot from '@observablehq/plot';
import { max, range } from 'd3-array';
import { ellipseOf, peakOf, powerOf } from '../io/antenna/main-lobe.ts';
import { portSummary } from '../io/antenna/summary.ts';
import { componentsOf, fieldsOf, middleFrequency, portCount, type Table } from '../io/antenna/tables.ts';
import { hertzText } from '../io/messages.ts';
import { direction } from '../math/angles.ts';
import { squared } from '../math/complex.ts';
import { decibels } from '../math/numbers.ts';
import type { Vector3 } from '../math/vector.ts';
import { figureOf, html, tableOf } from './dom.ts';
import { pageOf, warningsOf } from './page.ts';
import { type Axis, type ColourBar, DASHES, INK, type LegendEntry, panel, raster, SERIES } from './panel.ts';
import { svgFilesOf } from './svg-files.ts';
import { fixed } from './text.ts';

/** Three panels for each of these use up the letters of an SVG file. */
export const MOST_PORTS_DRAWN = 8;
const RANGE_DB = 40;
/** Below this axial ratio a polarisation is too near to circular for its slant to tell anything. */
const LINEAR_DB = 6;

const BORESIGHT: LegendEntry = { label: 'Boresight (+x)', colour: INK, symbol: 'circle' };
const PEAK: LegendEntry = { label: 'Peak', colour: SERIES[1], symbol: 'triangle' };

const captionOf = (table: Table): string =>
  (portCount(table) > 2
    ? "If the table is of a whole array, its axes are the array's, and each port's main lobe lies where that port faces."
    : 'The main lobe of a directive antenna belongs at boresight; if it lies elsewhere, give --boresight.') +
  ' Both cuts pass through boresight, where theta is vertical and phi is horizontal.';

const fullTurn = (label: string): Axis => ({ label, domain: [-180, 180], ticks: range(-180, 181, 90) });

const atFrequency = (table: Table): string =>
  middleFrequency(table) > 0 ? ` at ${hertzText(middleFrequency(table))}` : '';

function mapOf(table: Table, port: number, bar: ColourBar, document: Document): SVGSVGElement {
  const peak = peakOf(table, [port]);
  const { azimuthDeg, elevationDeg } = peak;
  // Slants of +45 and -45 degrees have the same cuts.
  const ellipse = table.kind === 'polarised' && ellipseOf(table, port, peak);
  const slant = ellipse && ellipse.axialRatioDb > LINEAR_DB ? `, slant ${fixed(ellipse.slantDeg, 0)}°` : '';
  const gainAt = (column: number, row: number): number =>
    decibels(powerOf(table, direction({ azimuthDeg: column - 179.5, elevationDeg: row - 89.5 }), [port]));
  const mark = ({ symbol, colour }: LegendEntry, at: readonly number[], r: number): Plot.Markish => [
    Plot.dot([at], { symbol, r, stroke: '#fff', strokeWidth: 4 }),
    Plot.dot([at], { symbol, r, stroke: colour, strokeWidth: 1.8 }),
  ];
  return panel(
    {
      title: `Port ${port + 1}: gain${atFrequency(table)}`,
      name: `${port + 1}-gain`,
      x: fullTurn('Azimuth (°)'),
      y: { label: 'Elevation (°)', domain: [-90, 90], ticks: range(-90, 91, 45) },
      marks: [raster([360, 180], gainAt, bar), mark(BORESIGHT, [0, 0], 11), mark(PEAK, [azimuthDeg, elevationDeg], 5)],
      colourBar: bar,
      legend: [BORESIGHT, { ...PEAK, label: PEAK.label + slant }],
      grid: false,
    },
    document,
  );
}

const CUTS: readonly (readonly [name: string, label: string, towards: (angleDeg: number) => Vector3])[] = [
  ['horizontal', 'Angle from +x towards +y (°)', (azimuthDeg) => direction({ azimuthDeg, elevationDeg: 0 })],
  ['vertical', 'Angle from +x towards +z (°)', (elevationDeg) => direction({ azimuthDeg: 0, elevationDeg })],
];

function cutsOf(table: Table, port: number, bar: ColourBar, document: Document): SVGSVGElement[] {
  const legend = componentsOf(table).map((_, i) => ({
    label: ['Theta', 'Phi'][i],
    colour: SERIES[i],
    dash: DASHES[i],
  }));
  return CUTS.map(([name, label, towards]) => {
    const marks = legend.map(({ colour, dash }, i) => {
      const gainAt = (angle: number): number => decibels(squared(fieldsOf(table, port, towards(angle))[i]));
      const points = range(-180, 180.5, 0.5).map((angle) => [angle, Math.max(bar.domain[0], gainAt(angle))]);
      return Plot.line(points, { stroke: colour, strokeWidth: 2, strokeDasharray: dash });
    });
    const title = `Port ${port + 1}: ${name} cut`;
    return panel(
      { title, x: fullTurn(label), y: bar, marks, legend: legend.length > 1 ? legend : undefined },
      document,
    );
  });
}

/** For each port a map and two cuts, all on one scale. */
function panelsOf(table: Table, document: Document): SVGSVGElement[][] {
  const ports = range(Math.min(portCount(table), MOST_PORTS_DRAWN));
  const peakDb = max(ports, (port) => peakOf(table, [port]).gainDb) ?? 0;
  const top = Number.isFinite(peakDb) ? 5 * Math.ceil(peakDb / 5 + 0.1) : 0;
  const bar: ColourBar = { label: 'Gain (dB)', domain: [top - RANGE_DB, top] };
  return ports.map((port) => [mapOf(table, port, bar, document), ...cutsOf(table, port, bar, document)]);
}

export function patternSvg(table: Table, label: string, document: Document): string {
  const panels = panelsOf(table, document).flat();
  return svgFilesOf([figureOf({ id: 'pattern', title: label, caption: captionOf(table), panels }, document)])[0].text();
}

/** `notes` are those of reading the pattern. */
export function patternPage(table: Table, label: string, notes: readonly string[], document: Document): string {
  const isWarning = (note: string): boolean => note.startsWith('warning: ');
  const warnings = notes.filter(isWarning).map((note) => note.replace(/^warning: /, '').replace(/^the /, 'The '));
  const [head, ...rows] = portSummary(table, fixed);
  const figures = panelsOf(table, document).map((panels, port) =>
    figureOf({ id: `port-${port + 1}`, title: `Port ${port + 1}`, caption: captionOf(table), panels }, document),
  );
  const content = [
    warningsOf(warnings, document),
    html(document, 'ul', {}, ...notes.filter((note) => !isWarning(note)).map((note) => html(document, 'li', {}, note))),
    tableOf({ label: `The ports${atFrequency(table)}`, head, rows }, document),
    ...figures,
  ];
  return pageOf('Antenna pattern', label, content, document);
}
