// The paths' polarisation matrices, and their cross-polarisation ratios.
import * as Plot from '@observablehq/plot';
import { max, range } from 'd3-array';
import type { Analysis } from '../analysis/analyse.ts';
import { isXprNoiseLimited, xprOf } from '../analysis/statistics/polarisation.ts';
import type { EstimatedPath } from '../estimate/types.ts';
import { squared } from '../math/complex.ts';
import { decibels, extent } from '../math/numbers.ts';
import type { FigureParts } from './dom.ts';
import { FAINT, INK, type LegendEntry, padded, panel } from './panel.ts';
import { pathRowsPanel } from './path-rows.ts';
import { delayAxis, discs, markersOf, scalesOf } from './paths.ts';

/** The matrix row by row, as sent and as received. */
const ENTRIES = ['θ → θ', 'φ → θ', 'θ → φ', 'φ → φ'];
const MEAN: LegendEntry = { label: 'Mean', colour: FAINT, dash: '5,4' };
const AT_LEAST: LegendEntry = { label: 'At least this', colour: INK, symbol: 'triangle' };

export function polarisationFigure(analysis: Analysis, document: Document): FigureParts | undefined {
  const { paths } = analysis.estimate;
  const entries = paths.flatMap(({ polarisation }) => polarisation?.flat() ?? []);
  if (!entries.some(Boolean)) return undefined;
  const hasRatios = paths.some((path) => Number.isFinite(xprOf(path)));
  return {
    id: 'polarisation',
    title: 'Polarisation',
    caption: [
      "θ is vertical and φ horizontal. Each entry of a path's matrix is shown relative to its strongest.",
      entries.includes(null) && 'The ports cannot measure the grey ones.',
      hasRatios && 'The cross-polarisation ratio (XPR) is the co-polar power over the cross-polar.',
      hasRatios && 'Its mean leaves out the direct path.',
      paths.some(isXprNoiseLimited) && "A triangle's cross-polar part is lost in the noise.",
    ]
      .filter(Boolean)
      .join(' '),
    panels: [...(hasRatios ? [ratioPanel(analysis, document)] : []), matrixPanel(paths, document)],
  };
}

function ratioPanel({ estimate: { paths }, view, spreads }: Analysis, document: Document): SVGSVGElement {
  const scales = scalesOf(paths, view);
  const markers = markersOf(paths, scales)
    .map((marker) => ({
      ...marker,
      xprDb: xprOf(paths[marker.index]) ?? Number.NaN,
      symbol: isXprNoiseLimited(paths[marker.index]) ? AT_LEAST.symbol : 'circle',
    }))
    .filter(({ xprDb }) => Number.isFinite(xprDb));
  const means = [spreads.xprMeanDb ?? []].flat();
  const legend = [...means.map(() => MEAN), ...(paths.some(isXprNoiseLimited) ? [AT_LEAST] : [])];
  const marks = [
    Plot.ruleY(means, { stroke: MEAN.colour, strokeDasharray: MEAN.dash }),
    discs(markers, { x: 'delay', y: 'xprDb', symbol: 'symbol' }),
  ];
  const y = { label: 'XPR (dB)', domain: padded(extent([0, ...markers.map(({ xprDb }) => xprDb)]), 10) };
  const title = 'Cross-polarisation ratio';
  return panel({ title, name: 'xpr', x: delayAxis(view.delayNs), y, legend, colourBar: scales.bar, marks }, document);
}

function matrixPanel(paths: readonly EstimatedPath[], document: Document): SVGSVGElement {
  const rows = paths.map(({ polarisation }, index) => {
    const powers = ENTRIES.map((_, i) => polarisation?.[i >> 1][i & 1]).map((entry) =>
      entry ? squared(entry) : Number.NaN,
    );
    return { index, values: powers.map((power) => decibels(power / (max(powers) ?? 1))) };
  });
  const colourBar = { label: 'Relative power (dB)', domain: [-30, 0] as const };
  const x = {
    label: 'Sent → received',
    domain: [-0.5, 3.5] as const,
    ticks: range(4),
    format: (i: number) => ENTRIES[i],
  };
  return pathRowsPanel(rows, { title: 'Polarisation matrices', name: 'matrices', x, colourBar }, document);
}
