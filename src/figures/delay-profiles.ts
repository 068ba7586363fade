// Power against delay, for each element and as the mean over the elements.
import { greatest, range } from 'd3-array';
import { type DelayProfiles, type Profile, type Span, valueAt } from '../analysis/profiles/profiles.ts';
import type { View } from '../analysis/profiles/view.ts';
import { decibels, extent } from '../math/numbers.ts';
import type { FigureParts } from './dom.ts';
import { elementAxis } from './element-curves.ts';
import { type ColourBar, INK, padded, panel, raster, SERIES } from './panel.ts';
import { delayAxis } from './paths.ts';
import { type Curve, curvesPanel, edges, MEASURED_COLOUR, profileBar } from './profiles.ts';
import { delayUnit, percent } from './text.ts';

/** More points than this make a curve's SVG large, and cannot be told apart. */
const MOST_POINTS = 1500;

const spanOf = ({ delaysNs }: Profile): Span => [delaysNs.first, valueAt(delaysNs, delaysNs.count - 1)];

/** Each element's profile as one column of a map. `unitSpanNs` picks the unit of delay. */
function elementsPanel(
  { title, profile, bar }: { title: string; profile: Profile; bar: ColourBar },
  unitSpanNs: Span,
  document: Document,
): SVGSVGElement {
  const { rows, delaysNs, power } = profile;
  const cells = raster([rows.count, delaysNs.count], (m, n) => decibels(power[m * delaysNs.count + n]), bar);
  const x = { ...elementAxis(rows.count), domain: edges(rows) };
  const y = delayAxis(unitSpanNs, edges(delaysNs));
  return panel({ title, x, y, colourBar: bar, grid: false, marks: [cells] }, document);
}

/** A profile of one row as a curve. Where points are merged, the highest is kept, so that no peak is lost. */
function curveOf(label: string, colour: string, profile: Profile): Curve {
  const { delaysNs, power } = profile;
  const unit = delayUnit(spanOf(profile));
  const run = Math.ceil(power.length / MOST_POINTS);
  const peaks = range(0, power.length, run).map((from) => greatest(range(from, from + run), (n) => power[n]) ?? from);
  return { label, colour, points: peaks.map((n) => [valueAt(delaysNs, n) / unit.ns, decibels(power[n])]) };
}

/** The power axis holds the curves of `scaledTo`, down to 100 dB below their peak. */
function meanPanel(
  curves: readonly Curve[],
  scaledTo: readonly Curve[],
  span: Span,
  document: Document,
): SVGSVGElement {
  const [low, high] = extent(scaledTo.flatMap(({ points }) => points.map(([, db]) => db)));
  const y = { label: 'Power (dB)', domain: padded([Math.max(low, high - 100), high], 20) };
  return curvesPanel('Mean over the elements', delayAxis(span), y, curves, document);
}

function meanNote(farPorts: number, isOfDeparture = false): string {
  const mean = ` Each element's power is its mean over the ${farPorts} ${isOfDeparture ? 'receiving' : 'transmitting'} ports.`;
  return `${isOfDeparture ? " The elements are the transmitter's." : ''}${farPorts > 1 ? mean : ''}`;
}

/** A sounding's profiles beside what the paths rebuild and what they leave. */
export function elementsFigure(
  { elements, mean, powerExtraction }: DelayProfiles,
  view: View,
  document: Document,
  farPorts = 1,
): FigureParts {
  const [bar, residualBar] = [profileBar(elements.measured, elements.rebuilt), profileBar(elements.residual)];
  const isResidualFaint = residualBar.domain[1] < bar.domain[0] + 10;
  const map = (title: string, profile: Profile, own = bar): SVGSVGElement =>
    elementsPanel({ title, profile, bar: own }, view.delayNs, document);
  const measured = curveOf('Measured', MEASURED_COLOUR, mean.measured);
  const rebuilt = curveOf('Rebuilt', SERIES[1], mean.rebuilt);
  const residual = curveOf('Residual', SERIES[0], mean.residual);
  return {
    id: 'element-profiles',
    title: 'Power delay profile of each element',
    caption:
      `The paths rebuild ${percent(powerExtraction)} of the measured power. The three maps share one colour scale. ` +
      (isResidualFaint ? 'The residual is nearly below it, so the last panel repeats it on a lower one. ' : '') +
      'A missed path leaves a curve in the residual; noise and diffuse scattering leave speckle. The mean covers ' +
      'every delay that the band tells apart. All use a Hamming window, and the mean power of any snapshots.' +
      meanNote(farPorts, view.isOfDeparture),
    panels: [
      map('Measured', elements.measured),
      map('Rebuilt from the paths', elements.rebuilt),
      map('Residual', elements.residual),
      meanPanel([measured, rebuilt, residual], [measured, residual], spanOf(mean.measured), document),
      ...(isResidualFaint ? [map('Residual on a lower scale', elements.residual, residualBar)] : []),
    ],
  };
}

/** A sounding's profiles, before any path is known. */
export interface MeasuredProfiles {
  readonly elements: Profile;
  readonly mean: Profile;
  /** Those of the other end, which each element's power is averaged over. */
  readonly txPorts: number;
  /** Set if the elements are the transmitter's. */
  readonly isOfDeparture?: boolean;
}

export function measuredProfilesFigure(
  { elements, mean, txPorts, isOfDeparture }: MeasuredProfiles,
  document: Document,
): FigureParts {
  const curves = [curveOf('Measured', INK, mean)];
  return {
    id: 'delay-profile',
    title: 'Power delay profile',
    caption:
      'As read and calibrated, with a Hamming window. Power should rise sharply at the first arrival and then ' +
      'decay; the reverse suggests --conjugate. Each path draws a smooth curve across neighbouring elements, and a ' +
      `dead element leaves a dark stripe.${meanNote(txPorts, isOfDeparture)}`,
    panels: [
      meanPanel(curves, curves, spanOf(mean), document),
      elementsPanel({ title: 'Each element', profile: elements, bar: profileBar(elements) }, spanOf(mean), document),
    ],
  };
}
