import * as Plot from '@observablehq/plot';
import type { Estimate, OrderFit } from '../estimate/types.ts';
import { extent } from '../math/numbers.ts';
import { DASHES, padded, panel, SERIES } from './panel.ts';
import { significant } from './text.ts';

export interface Series {
  readonly label: string;
  readonly estimate: Estimate;
}

const QUANTITIES = {
  likelihood: ['Log-likelihood', 'Log-likelihood per sample', (fit: OrderFit) => fit.logLikelihood],
  aic: ['Akaike information criterion', 'AIC', (fit: OrderFit) => fit.aic],
} as const;

/** A measure of fit against the number of paths, with a disc at the number that each estimate kept. */
export function ordersPanel(
  quantity: keyof typeof QUANTITIES,
  series: readonly Series[],
  document: Document,
): SVGSVGElement {
  const [title, label, heightOf] = QUANTITIES[quantity];
  const curves = series.map(({ label, estimate }, i) => {
    // The point for zero paths is left out: it lies so far from the others that it would flatten their curve.
    const fits = estimate.orders.filter((fit) => fit.paths > 0 || estimate.paths.length < 2);
    const points = fits.map((fit) => [fit.paths, heightOf(fit)]).filter(([, y]) => Number.isFinite(y));
    const kept = points.filter(([paths]) => paths === estimate.paths.length);
    return { label, colour: SERIES[i], dash: DASHES[i], points, kept };
  });
  const all = curves.flatMap(({ points }) => points);
  const most = Math.max(1, extent(all.map(([paths]) => paths))[1]);
  const marks = curves.flatMap(({ points, kept, colour, dash }) => [
    Plot.line(points, { stroke: colour, strokeWidth: 2, strokeDasharray: dash }),
    Plot.dot(kept, { fill: colour, stroke: '#fff', r: 5.5 }),
  ]);
  const x = { label: 'Number of paths', domain: [-0.02 * most, 1.03 * most] as const, ticks: Math.min(6, most) };
  const domain = padded(extent(all.map(([, value]) => value)), 1e-3);
  const size = Math.max(...domain.map(Math.abs));
  const exponent = size < 1e4 ? 0 : 3 * Math.floor(Math.log10(size) / 3);
  const raised = [...String(exponent)].map((digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]).join('');
  const format = (value: number): string => significant(value / 10 ** exponent, 9);
  const y = { label: exponent ? `${label} (× 10${raised})` : label, domain, format };
  return panel(
    { title, name: quantity, x, y, marginLeft: 70, legend: series.length > 1 ? curves : undefined, marks },
    document,
  );
}
