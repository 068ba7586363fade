// What the maps and curves of power against delay share.
import * as Plot from '@observablehq/plot';
import { max } from 'd3-array';
import { type Profile, type Span, valueAt } from '../analysis/profiles/profiles.ts';
import { decibels } from '../math/numbers.ts';
import type { Steps } from '../model/band/fourier-pair.ts';
import { type Axis, type ColourBar, type LegendEntry, panel } from './panel.ts';

/** The range of a map's colours. The Hamming window's sidelobes, at -43 dB, stay just below it. */
export const MAP_RANGE_DB = 40;
/** A measured curve is broad and pale, so that a model's curve can be seen on top of it. */
export const MEASURED_COLOUR = '#aab0b9';

export const peakDb = ({ power }: Profile): number => decibels(max(power) ?? 0);

/** One colour bar for all these profiles: the 40 dB below the highest peak among them. */
export function profileBar(...profiles: Profile[]): ColourBar {
  const peak = Math.max(...profiles.map(peakDb));
  const top = Number.isFinite(peak) ? Math.ceil(peak) : 0;
  return { label: 'Power (dB)', domain: [top - MAP_RANGE_DB, top] };
}

/** From the outer edge of the first cell to that of the last. */
export const edges = (steps: Steps): Span => [valueAt(steps, -0.5), valueAt(steps, steps.count - 0.5)];

export interface Curve extends LegendEntry {
  readonly points: readonly (readonly [x: number, db: number])[];
}

/** Curves in decibels. The first is drawn broad, as the one that the others are compared with. */
export function curvesPanel(
  title: string,
  x: Axis,
  y: Axis,
  curves: readonly Curve[],
  document: Document,
): SVGSVGElement {
  const marks = curves.map(({ points, colour, dash }, i) =>
    Plot.line(
      points.map(([at, db]) => [at, Math.max(db, y.domain[0] - 1)]),
      { stroke: colour, strokeWidth: i || curves.length === 1 ? 1.2 : 2.8, strokeDasharray: dash, clip: true },
    ),
  );
  return panel({ title, x, y, legend: curves.length > 1 ? curves : undefined, marks }, document);
}
