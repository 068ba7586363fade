import * as Plot from '@observablehq/plot';
import { range } from 'd3-array';
import { fittedLossDb } from '../../analysis/campaign/path-loss.ts';
import { extent } from '../../math/numbers.ts';
import { type FigureParts, html, tableOf } from '../dom.ts';
import { logAxis } from '../log-axis.ts';
import { padded, panel } from '../panel.ts';
import { fixed } from '../text.ts';
import { type Band, REFERENCE_KEY, REFERENCE_LINE } from './band.ts';

const MODELS = [
  { key: 'closeIn', name: 'Close-in (CI)', short: 'CI', dash: undefined },
  { key: 'floatingIntercept', name: 'Floating (FI)', short: 'FI', dash: '7,4' },
] as const;

/** Undefined if no sounding has a distance. */
export function pathLossFigure(band: Band, document: Document): FigureParts | undefined {
  const series = band.series
    .map((group) => ({
      ...group,
      points: group.rows.flatMap(({ distanceM: x, pathLossDb: y, name }) =>
        x === null || y === null ? [] : [{ x, y, name }],
      ),
    }))
    .filter(({ points }) => points.length > 0);
  if (series.length === 0) return undefined;
  const points = series.flatMap((group) => group.points);
  const x = logAxis(
    'Distance (m)',
    points.map((point) => point.x),
    1.2,
  );
  const curve = ([from, to]: readonly number[], lossDb: (distanceM: number) => number): number[][] =>
    from < to
      ? range(41)
          .map((i) => from * (to / from) ** (i / 40))
          .map((d) => [d, lossDb(d)])
      : [];
  // A fit says nothing beyond its own soundings, and the scenario nothing beyond the distances that it covers.
  const fits = series.flatMap((group) =>
    MODELS.flatMap(({ key, name, short, dash }) => {
      const fit = group[key];
      const span = extent(group.points.map((point) => point.x));
      return fit ? [{ ...group, fit, name, short, dash, line: curve(span, (d) => fittedLossDb(fit, d)) }] : [];
    }),
  );
  const references = band.references
    .map(({ colour, distancesM: [from, to], pathLossDb }) => ({
      colour,
      line: curve([Math.max(from, x.domain[0]), Math.min(to, x.domain[1])], pathLossDb),
    }))
    .filter(({ line }) => line.length > 0);
  const losses = [
    ...points.map(({ y }) => y),
    ...[...fits, ...references].flatMap(({ line }) => line.map(([, y]) => y)),
  ];
  const marks = [
    references.map(({ line, colour }) => Plot.line(line, { stroke: colour, ...REFERENCE_LINE })),
    series.map(({ points, colour, symbol }) =>
      Plot.dot(points, { x: 'x', y: 'y', title: 'name', stroke: colour, symbol, r: 2.8, strokeWidth: 1.1 }),
    ),
    fits.map(({ line, colour, dash }) => Plot.line(line, { stroke: colour, strokeWidth: 1.6, strokeDasharray: dash })),
  ];
  const legend = [
    ...series.flatMap(({ label, colour, symbol }) => [
      { label, colour, symbol, startsLine: fits.length > 0 },
      ...fits
        .filter((own) => own.label === label)
        .map(({ short, dash, fit }) => ({ label: `${short}, n = ${fixed(fit.exponent, 2)}`, colour, dash })),
    ]),
    ...(references.length > 0 ? [REFERENCE_KEY] : []),
  ];
  const y = { label: 'Path loss (dB)', domain: padded(extent(losses), 10) };
  const rows = fits.map(({ label, name, fit }) => [
    label,
    html(document, 'span', { style: 'white-space:nowrap' }, name),
    String(fit.count),
    `${fixed(fit.exponent, 2)} ± ${fixed(fit.stdExponent, 2)}`,
    fixed(fit.interceptDb, 1),
    fixed(fit.shadowFadingDb, 2),
  ]);
  const head = ['', 'Fit', 'Soundings', 'Exponent', 'Loss at 1\u00a0m (dB)', 'Shadow fading (dB)'];
  return {
    id: `path-loss${band.idSuffix}`,
    title: `Path loss${band.titleSuffix}`,
    caption:
      'The loss of all the power above the noise, diffuse power included. The close-in fit passes through the ' +
      'free-space loss at 1 m, and the floating-intercept fit is free. Each ± is one standard error, and the shadow ' +
      `fading is the rms about the fit.${references.length > 0 ? band.referenceLines : ''}`,
    panels: [panel({ title: 'Path loss against distance', x, y, legend, marks }, document)],
    table: rows.length > 0 ? tableOf({ label: 'Path loss fits', head, rows, words: [0, 1] }, document) : undefined,
  };
}
