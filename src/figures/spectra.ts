// The paths whose gain changes over the band.
import * as Plot from '@observablehq/plot';
import { greatest, range } from 'd3-array';
import { frequenciesOf } from '../estimate/spectra.ts';
import type { Estimate } from '../estimate/types.ts';
import { type Complex, squared } from '../math/complex.ts';
import { decibels, extent } from '../math/numbers.ts';
import { bracket } from '../model/antenna/antenna.ts';
import { acrossBand, phasesDeg } from './band-curves.ts';
import type { FigureParts } from './dom.ts';
import { DASHES, FAINT, padded, panel, SERIES, tagged } from './panel.ts';
import { pathRowsPanel } from './path-rows.ts';

/** A deeper notch is cut off, so that it does not flatten the other curves. */
const LOWEST_DB = -35;
const MAP_COLUMNS = 256;

interface Shaped {
  readonly index: number;
  readonly spectrum: readonly Complex[];
}

const gainsDb = (spectrum: readonly Complex[]): number[] =>
  spectrum.map((factor) => Math.max(LOWEST_DB, decibels(squared(factor))));

export function spectraFigure(estimate: Estimate, document: Document): FigureParts | undefined {
  const { paths, settings } = estimate;
  const shaped = paths.flatMap(({ spectrum }, index): Shaped[] => (spectrum ? [{ index, spectrum }] : []));
  if (shaped.length === 0) return undefined;
  const f = frequenciesOf(estimate);
  const { x, pointsOf } = acrossBand(f);
  const drawn = shaped.slice(0, DASHES.length);
  const legend = drawn.map(({ index }, i) => ({ label: `Path ${index + 1}`, colour: SERIES[i], dash: DASHES[i] }));
  const curves = (name: string, label: string, valuesOf: typeof gainsDb, leastSpan: number): SVGSVGElement => {
    const values = drawn.map(({ spectrum }) => valuesOf(spectrum));
    const lines = values.map((own, i) => {
      const points = pointsOf(own);
      const style = { stroke: legend[i].colour, strokeWidth: 1.8, strokeDasharray: legend[i].dash };
      return Plot.line(points, { ...style, strokeLinecap: 'butt', render: tagged(points.map(() => drawn[i])) });
    });
    const y = { label, domain: padded(extent([0, ...values.flat()]), leastSpan) };
    const title = drawn.length < shaped.length ? `${name} of the strongest ${drawn.length}` : name;
    const marks = [Plot.ruleY([0], { stroke: FAINT }), ...lines];
    return panel({ title, name: name.toLowerCase(), x, y, legend, marks }, document);
  };
  const map = (): SVGSVGElement => {
    const nearest = range(MAP_COLUMNS).map((column) => {
      const shares = bracket(f, f[0] + ((column + 0.5) * (f[f.length - 1] - f[0])) / MAP_COLUMNS);
      return greatest(shares, ([, share]) => share)?.[0] ?? 0;
    });
    const rows = shaped.map(({ index, spectrum }) => ({ index, values: gainsDb(nearest.map((k) => spectrum[k])) }));
    const [low, high] = padded(extent(rows.flatMap(({ values }) => values)), 2, 0);
    const colourBar = { label: 'Relative gain (dB)', domain: [Math.max(low, high - 25), high] as const };
    return pathRowsPanel(rows, { title: 'All spectra', name: 'map', x, colourBar }, document);
  };
  return {
    id: 'spectra',
    title: 'Spectra',
    caption:
      `The gain of ${shaped.length} of the ${paths.length} paths changes over the band` +
      `${settings.amplitudeLaw === 'flat' ? '' : ", beyond free space's fall as 1 / f"}. Each curve is relative to its ` +
      "path's listed power, which is the mean over the band, and the phase leaves out the path's delay. The antennas and " +
      "the sounder's response are not included.",
    panels: [
      curves('Gain', 'Relative gain (dB)', gainsDb, 2),
      curves('Phase', 'Phase (°)', phasesDeg, 20),
      ...(drawn.length < shaped.length ? [map()] : []),
    ],
  };
}
