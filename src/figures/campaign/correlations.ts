import * as Plot from '@observablehq/plot';
import { CORRELATED, QUANTITIES, type Quantity } from '../../analysis/campaign/distributions.ts';
import { counted } from '../../plural.ts';
import type { FigureParts } from '../dom.ts';
import { INK, panel } from '../panel.ts';
import { fixed } from '../text.ts';
import type { Band, Series } from './band.ts';

// The scale runs past 1, so that dark text can be read on every cell.
const shade = Plot.scale({ color: { type: 'linear', scheme: 'BuRd', domain: [-1.9, 1.9] } });

/** Undefined if no group has three soundings. */
export function correlationsFigure(band: Band, document: Document): FigureParts | undefined {
  const series = band.series.filter(({ correlations }) => correlations.length > 0);
  if (series.length === 0) return undefined;
  const compared = series.some(({ correlations }) => correlations.some(({ reference }) => reference !== null));
  const departs = series.some(({ correlations }) =>
    correlations.some(({ between }) => between.some((quantity) => quantity.startsWith('tx'))),
  );
  return {
    id: `correlations${band.idSuffix}`,
    title: `Correlations${band.titleSuffix}`,
    caption:
      "Pearson's coefficients between the logarithms of the paths' delay, azimuth and elevation spreads (DS, ASA, ZSA), " +
      'the K-factor and the shadow fading (SF). A positive SF is more power than the floating-intercept fit gives.' +
      (departs ? ' ASD and ZSD are the azimuth and elevation spreads of departure.' : '') +
      (compared ? ` In brackets is ${band.referenceName}.${band.foldedNote}` : ''),
    panels: series.map((group) => matrixPanel(group, document)),
  };
}

/** The triangle below the diagonal of the correlation matrix. */
function matrixPanel({ label, count, correlations }: Series, document: Document): SVGSVGElement {
  const present = (side: 0 | 1): Quantity[] =>
    CORRELATED.filter((quantity) => correlations.some(({ between }) => between[side] === quantity));
  const [across, up] = [present(0), present(1).reverse()];
  const cells = correlations.map((pair) => ({
    ...pair,
    x: across.indexOf(pair.between[0]),
    y: up.indexOf(pair.between[1]),
  }));
  const compared = cells.filter(({ reference }) => reference !== null);
  const marks = [
    Plot.rect(cells, {
      x1: ({ x }) => x - 0.5,
      x2: ({ x }) => x + 0.5,
      y1: ({ y }) => y - 0.5,
      y2: ({ y }) => y + 0.5,
      fill: ({ coefficient }) => shade.apply(coefficient),
      stroke: '#fff',
      strokeWidth: 2,
    }),
    Plot.text(cells, {
      x: 'x',
      y: 'y',
      text: ({ coefficient }) => fixed(coefficient, 2),
      dy: compared.length ? -8 : 0,
      fill: INK,
      fontSize: 15,
      fontWeight: 600,
    }),
    Plot.text(compared, {
      x: 'x',
      y: 'y',
      text: ({ reference }) => `(${fixed(reference, 2)})`,
      dy: 11,
      fill: INK,
      fontSize: 12,
    }),
  ];
  const [x, y] = [across, up].map((quantities) => ({
    label: null,
    domain: [-0.5, quantities.length - 0.5] as const,
    ticks: quantities.map((_, i) => i),
    format: (i: number) => String(QUANTITIES[quantities[i]]),
  }));
  return panel(
    {
      title: `${label}, ${counted(count, 'sounding')}${compared.length > 0 ? ' (3GPP in brackets)' : ''}`,
      name: label.toLowerCase(),
      x,
      y,
      marks,
      grid: false,
    },
    document,
  );
}
