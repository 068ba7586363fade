import * as Plot from '@observablehq/plot';
import type { Analysis } from '../analysis/analyse.ts';
import type { Span } from '../analysis/profiles/profiles.ts';
import { delaySpan, inView, type View } from '../analysis/profiles/view.ts';
import { measuresArrivals } from '../estimate/totals/departures.ts';
import { wrapDegrees } from '../math/angles.ts';
import { clamp, decibels, extent } from '../math/numbers.ts';
import { type Path, pathPower } from '../model/path/path.ts';
import { type Axis, type ColourBar, colourOf, INK, padded, panel, tagged } from './panel.ts';
import { delayUnit, fixed, significant } from './text.ts';

type ShownPath = Path & { readonly suspect?: string | null };

/** A path as the figures draw it. */
export interface Marker {
  readonly index: number;
  /** Within the view's span. */
  readonly azimuth: number;
  readonly elevation: number;
  /** In the view's unit. */
  readonly delay: number;
  readonly doppler: number;
  readonly colour: string;
  /** From 0 at the foot of the colour bar to 1 at its top. */
  readonly strength: number;
  readonly radius: number;
  readonly suspect: boolean;
  readonly title: string;
}

/** What panels must share to be compared by eye. */
export interface PathScales {
  readonly view: View;
  readonly bar: ColourBar;
}

/** A colour bar that holds the paths' powers, over at least `leastRangeDb` and at most 60 dB. */
function powerBar(paths: readonly Path[], leastRangeDb: number): ColourBar {
  const [low, high] = extent(paths.map((path) => decibels(pathPower(path))).filter(Number.isFinite));
  const top = Number.isFinite(high) ? 5 * Math.ceil(high / 5) : 0;
  return { label: 'Power (dB)', domain: [clamp(5 * Math.floor(low / 5), top - 60, top - leastRangeDb), top] };
}

export function scalesOf(paths: readonly Path[], view?: View, leastRangeDb = 20): PathScales {
  const whole: View = { azimuthDeg: [-180, 180], delayNs: delaySpan(paths), isOfDeparture: !measuresArrivals(paths) };
  return { view: view ?? whole, bar: powerBar(paths, leastRangeDb) };
}

/** Whether the array of the view measures elevations. */
export const showsElevation = ({ view, spreads }: Analysis): boolean =>
  (view.isOfDeparture ? spreads.txElevationSpreadDeg : spreads.elevationSpreadDeg) !== null;

/** The label of an angle, which names its end if that is the transmitter. */
export const angleLabel = (name: string, { isOfDeparture }: Pick<View, 'isOfDeparture'>): string =>
  `${name}${isOfDeparture ? ' of departure' : ''} (°)`;

/** The angle that is the same as `azimuthDeg` and nearest to the middle of the span. */
export function within(azimuthDeg: number, [from, to]: Span): number {
  return (from + to) / 2 + wrapDegrees(azimuthDeg - (from + to) / 2);
}

/** Weakest first, so that the strong are drawn on top. */
export function markersOf(paths: readonly ShownPath[], { view, bar }: PathScales): Marker[] {
  const unit = delayUnit(view.delayNs);
  const markers = inView(paths, view).map((path, index) => {
    const powerDb = decibels(pathPower(path));
    const strength = clamp((powerDb - bar.domain[0]) / (bar.domain[1] - bar.domain[0]), 0, 1);
    const delay = path.delayNs / unit.ns;
    const place = `${view.isOfDeparture ? 'departs at ' : ''}azimuth ${fixed(path.azimuthDeg, 2)}°, elevation ${fixed(path.elevationDeg, 2)}°`;
    const leaving = path.departure
      ? `; departs at azimuth ${fixed(path.departure.azimuthDeg, 2)}°, elevation ${fixed(path.departure.elevationDeg, 2)}°`
      : '';
    const source = path.distanceM === null ? 'plane wave' : `${significant(path.distanceM, 3)} m`;
    const shift = path.dopplerHz === undefined ? '' : `, ${fixed(path.dopplerHz, 2)} Hz`;
    return {
      index,
      azimuth: within(path.azimuthDeg, view.azimuthDeg),
      elevation: path.elevationDeg,
      delay,
      doppler: path.dopplerHz ?? 0,
      colour: colourOf(powerDb, bar),
      strength,
      radius: 3.2 + 3.3 * strength,
      suspect: Boolean(path.suspect),
      title: `Path ${index + 1}: ${place}, ${source}, ${fixed(delay, 2)} ${unit.name}${shift}, ${fixed(powerDb, 1)} dB${leaving}`,
    };
  });
  return markers.reverse().sort((a, b) => a.strength - b.strength);
}

/** Discs in the markers' colours; a suspect path is a ring. */
export function discs<M extends Marker>(markers: readonly M[], options: Plot.DotOptions): Plot.Markish {
  return Plot.dot(markers, {
    r: 'radius',
    fill: (m: M) => (m.suspect ? '#fff' : m.colour),
    stroke: (m: M) => (m.suspect ? m.colour : INK),
    strokeWidth: (m: M) => (m.suspect ? 1.8 : 0.7),
    title: 'title',
    sort: null,
    render: tagged(markers),
    ...options,
  });
}

/** Rings round the markers, which show on a map of any colour. */
export function rings(markers: readonly Marker[], x: keyof Marker, y: keyof Marker): Plot.Markish[] {
  const white = { x, y, r: 5, fill: 'transparent', stroke: '#fff', strokeWidth: 0.7 };
  return [Plot.dot(markers, { ...white, r: 4.2, stroke: INK, strokeOpacity: 0.6 }), discs(markers, white)];
}

export function azimuthAxis(view: Pick<View, 'azimuthDeg' | 'isOfDeparture'>): Axis {
  const [from, to] = view.azimuthDeg;
  const step = to - from > 200 ? 60 : to - from > 60 ? 30 : 5;
  const first = Math.ceil(from / step - 1e-6);
  const ticks = Array.from({ length: Math.floor(to / step + 1e-6) - first + 1 }, (_, i) => (first + i) * step);
  const format = (value: number): string => significant(Math.abs(value) > 180 ? wrapDegrees(value) : value, 6);
  return { label: angleLabel('Azimuth', view), domain: [from, to], ticks, format, wraps: true };
}

/** An axis over `shownNs`. `spanNs` picks the unit, so that the panels of one result share it. */
export function delayAxis(spanNs: Span, shownNs = spanNs): Axis {
  const unit = delayUnit(spanNs);
  return { label: `Delay (${unit.name})`, domain: [shownNs[0] / unit.ns, shownNs[1] / unit.ns] };
}

/** The paths as discs over azimuth and delay. */
export function azimuthDelayPanel(
  paths: readonly ShownPath[],
  document: Document,
  options: { title?: string; name?: string; scales?: PathScales; keep?: (path: Path) => boolean } = {},
): SVGSVGElement {
  const { title = 'Azimuth and delay', name, scales = scalesOf(paths), keep = () => true } = options;
  const markers = markersOf(paths, scales).filter(({ index }) => keep(paths[index]));
  const marks = [discs(markers, { x: 'azimuth', y: 'delay' })];
  const [x, y] = [azimuthAxis(scales.view), delayAxis(scales.view.delayNs)];
  return panel({ title, name, x, y, colourBar: scales.bar, marks }, document);
}

export function directionPanel(paths: readonly ShownPath[], scales: PathScales, document: Document): SVGSVGElement {
  const markers = markersOf(paths, scales);
  const y = {
    label: angleLabel('Elevation', scales.view),
    domain: padded(extent([0, ...markers.map(({ elevation }) => elevation)]), 10),
  };
  const marks = [discs(markers, { x: 'azimuth', y: 'elevation' })];
  const x = azimuthAxis(scales.view);
  return panel({ title: 'Azimuth and elevation', x, y, colourBar: scales.bar, marks }, document);
}
