import * as Plot from '@observablehq/plot';
import type { Analysis } from '../analysis/analyse.ts';
import type { BartlettProfile } from '../analysis/profiles/bartlett.ts';
import { AGREEMENT_RANGE_DB, type HornComparison, PATH_BEAMWIDTH_DEG } from '../analysis/profiles/horn.ts';
import { type DelayProfiles, type Profile, type Span, valueAt } from '../analysis/profiles/profiles.ts';
import type { View } from '../analysis/profiles/view.ts';
import { decibels, extent } from '../math/numbers.ts';
import type { Steps } from '../model/band/fourier-pair.ts';
import type { FigureParts } from './dom.ts';
import { type Axis, type ColourBar, INK, type LegendEntry, padded, panel, raster, SERIES } from './panel.ts';
import { azimuthAxis, delayAxis, discs, type Marker, markersOf, scalesOf, within } from './paths.ts';
import { delayUnit, fixed, percent, significant } from './text.ts';

/** Just short of the window's sidelobes. */
const RANGE_DB = 40;
/** A measured curve is broad and pale, so that a model's curve can be seen on top of it. */
const REFERENCE = '#aab0b9';

/** The 40 dB below the profiles' peak. */
export function profileBar(...profiles: Profile[]): ColourBar {
  const peak = decibels(Math.max(...profiles.map(({ power }) => extent(power)[1])));
  const top = Number.isFinite(peak) ? Math.ceil(peak) : 0;
  return { label: 'Power (dB)', domain: [top - RANGE_DB, top] };
}

const edges = (steps: Steps): Span => [valueAt(steps, -0.5), valueAt(steps, steps.count - 0.5)];

/** A power azimuth-delay profile over the view's azimuths, with a ring at each marker. */
export function azimuthProfilePanel(
  parts: { title: string; profile: Profile; bar: ColourBar; view: View; markers?: readonly Marker[] },
  document: Document,
): SVGSVGElement {
  const { title, profile, bar, view, markers = [] } = parts;
  const { rows, delaysNs, power } = profile;
  const [from, to] = view.azimuthDeg;
  const columns = Math.round((to - from) / rows.step);
  const cell = (column: number, delay: number): number => {
    const azimuth = within(from + ((column + 0.5) * (to - from)) / columns, edges(rows));
    const row = Math.min(rows.count - 1, Math.max(0, Math.round((azimuth - rows.first) / rows.step)));
    return decibels(power[row * delaysNs.count + delay]);
  };
  const rings = { x: 'azimuth', y: 'delay', r: 5, fill: 'transparent', stroke: '#fff', strokeWidth: 0.7 };
  const shadows = { ...rings, r: 4.2, stroke: INK, strokeOpacity: 0.6 };
  const marks = [raster([columns, delaysNs.count], cell, bar), Plot.dot(markers, shadows), discs(markers, rings)];
  const [x, y] = [azimuthAxis(view.azimuthDeg), delayAxis(view.delayNs, edges(delaysNs))];
  return panel({ title, x, y, colourBar: bar, grid: false, marks }, document);
}

export function azimuthDelayFigure(analysis: Analysis, document: Document): FigureParts {
  const { estimate, view, pathProfile, bartlett, horn } = analysis;
  const markers = markersOf(estimate.paths, scalesOf(estimate.paths, view));
  const draw = (title: string, profile: Profile): SVGSVGElement =>
    azimuthProfilePanel({ title, profile, bar: profileBar(profile), view, markers }, document);
  const made = horn
    ? `is what the same ${significant(horn.beamwidthDeg, 3)}° horn would see of them`
    : `spreads each by the band's pulse and a beam of ${PATH_BEAMWIDTH_DEG}°`;
  return {
    id: 'azimuth-delay-profile',
    title: 'Power azimuth-delay profile',
    caption: [
      markers.length > 0 && `Rings mark the paths. Their profile ${made}.`,
      bartlett ? bartlettCaption(bartlett, estimate.sounding.elements) : 'The beamformer needs the sounding.',
      horn || bartlett ? 'Each panel has its own colour scale.' : '',
    ]
      .filter(Boolean)
      .join(' '),
    panels: [
      ...(horn ? [draw('Rotating horn', horn.horn)] : []),
      ...(markers.length ? [draw('From the paths', pathProfile)] : []),
      ...(bartlett ? [draw('Bartlett beamformer', bartlett)] : []),
    ],
  };
}

function bartlettCaption({ elevationsDeg, elementsUsed, bandUsed }: BartlettProfile, elements: number): string {
  const steered =
    elevationsDeg.length === 1
      ? `is steered at ${fixed(elevationsDeg[0], 1)}° of elevation`
      : `shows the greatest power over ${elevationsDeg.length} of the strongest paths' elevations`;
  const savings = [
    elementsUsed < elements && `${elementsUsed} of the ${elements} elements`,
    bandUsed < 1 && `the middle ${fixed(100 * bandUsed, 0)} % of the band`,
  ].filter(Boolean);
  const thinning = savings.length ? ` It uses ${savings.join(' and ')}.` : '';
  return `The beamformer assumes plane waves, which smears and weakens a near source, and it ${steered}.${thinning}`;
}

interface Curve extends LegendEntry {
  readonly points: readonly (readonly [x: number, db: number])[];
}

function curvesPanel(title: string, x: Axis, y: Axis, curves: readonly Curve[], document: Document): SVGSVGElement {
  const marks = curves.map(({ points, colour, dash }, i) =>
    Plot.line(
      points.map(([at, db]) => [at, Math.max(db, y.domain[0] - 1)]),
      { stroke: colour, strokeWidth: i ? 1.2 : 2.8, strokeDasharray: dash, clip: true },
    ),
  );
  return panel({ title, x, y, legend: curves, marks }, document);
}

/** Each profile's share of its power, summed over the other axis. */
function marginal({ rows, delaysNs, power }: Profile, over: 'azimuth' | 'delay', view: View): Curve['points'] {
  const sums = new Float64Array(over === 'azimuth' ? rows.count : delaysNs.count);
  power.forEach((value, i) => {
    if (over === 'azimuth') sums[Math.floor(i / delaysNs.count)] += value;
    else sums[i % delaysNs.count] += value || 0;
  });
  const unit = delayUnit(view.delayNs);
  const peak = extent(sums)[1];
  const placeOf = (i: number): number =>
    over === 'azimuth' ? within(valueAt(rows, i), view.azimuthDeg) : valueAt(delaysNs, i) / unit.ns;
  return Array.from(sums, (value, i) => [placeOf(i), decibels(value / peak)] as const).sort((a, b) => a[0] - b[0]);
}

export function agreementFigure(horn: HornComparison, view: View, document: Document): FigureParts {
  const draw = (over: 'azimuth' | 'delay', x: Axis): SVGSVGElement => {
    const curves = [
      { label: 'Rotating horn', colour: REFERENCE, points: marginal(horn.horn, over, view) },
      { label: 'From the paths', colour: SERIES[1], points: marginal(horn.paths, over, view) },
    ];
    return curvesPanel(`Power by ${over}`, x, { label: 'Relative power (dB)', domain: [-40, 2] }, curves, document);
  };
  return {
    id: 'horn-agreement',
    title: 'Agreement with the horn',
    caption:
      `The two azimuth-delay profiles have a similarity of ${percent(horn.similarity)} (their overlap, each scaled to ` +
      `unit power), and differ by ${fixed(horn.rmsErrorDb, 1)} dB rms in their top ${AGREEMENT_RANGE_DB} dB. The horn's ` +
      `power over the paths' is ${fixed(horn.offsetDb, 1)} dB, which includes its gain, diffuse scattering and noise.`,
    panels: [draw('azimuth', azimuthAxis(view.azimuthDeg)), draw('delay', delayAxis(view.delayNs))],
  };
}

export function elementsFigure(
  { elements, mean, powerExtraction }: DelayProfiles,
  view: View,
  document: Document,
): FigureParts {
  const [shared, own] = [profileBar(elements.measured, elements.rebuilt), profileBar(elements.residual)];
  const faint = own.domain[1] < shared.domain[0] + 10;
  const map = (title: string, { rows, delaysNs, power }: Profile, bar = shared): SVGSVGElement => {
    const cells = raster([rows.count, delaysNs.count], (m, n) => decibels(power[m * delaysNs.count + n]), bar);
    const x = {
      label: 'Element',
      domain: edges(rows),
      ticks: rows.count > 8 ? 6 : Array.from({ length: rows.count }, (_, m) => m + 1),
    };
    const y = delayAxis(view.delayNs, edges(delaysNs));
    return panel({ title, x, y, colourBar: bar, grid: false, marks: [cells] }, document);
  };
  const { delaysNs } = mean.measured;
  const whole: Span = [delaysNs.first, valueAt(delaysNs, delaysNs.count - 1)];
  const curve = (label: string, colour: string, { power }: Profile): Curve => {
    const unit = delayUnit(whole);
    return { label, colour, points: thin(Array.from(power, (p, n) => [valueAt(delaysNs, n) / unit.ns, decibels(p)])) };
  };
  const curves = [
    curve('Measured', REFERENCE, mean.measured),
    curve('Rebuilt', SERIES[1], mean.rebuilt),
    curve('Residual', SERIES[0], mean.residual),
  ];
  const [low, high] = extent([curves[0], curves[2]].flatMap(({ points }) => points.map(([, db]) => db)));
  const y = { label: 'Power (dB)', domain: padded([Math.max(low, high - 100), high], 20) };
  return {
    id: 'element-profiles',
    title: 'Power delay profile of each element',
    caption:
      `The paths rebuild ${percent(powerExtraction)} of the measured power. ` +
      (faint
        ? 'The residual is too weak for the scale of the other maps, and has its own. '
        : 'The maps share one scale. ') +
      'A missed path leaves a curve in the residual; noise and diffuse scattering leave speckle. The mean covers ' +
      'every delay that the band tells apart. All use a Hamming window.',
    panels: [
      map('Measured', elements.measured),
      map('Rebuilt from the paths', elements.rebuilt),
      map(faint ? 'Residual, on its own scale' : 'Residual', elements.residual, faint ? own : shared),
      curvesPanel('Mean over the elements', delayAxis(whole), y, curves, document),
    ],
  };
}

/** At most 1500 points, keeping the highest of each run. */
function thin(points: Curve['points']): Curve['points'] {
  const run = Math.ceil(points.length / 1500);
  return Array.from({ length: Math.ceil(points.length / run) }, (_, i) =>
    points.slice(i * run, (i + 1) * run).reduce((a, b) => (b[1] > a[1] ? b : a)),
  );
}
