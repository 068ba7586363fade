import * as Plot from '@observablehq/plot';
import type { Span } from '../analysis/profiles/profiles.ts';
import { project } from '../estimate/likelihood.ts';
import type { GridAxes, LikelihoodVolume } from '../estimate/types.ts';
import { decibels, extent } from '../math/numbers.ts';
import type { Path } from '../model/path/path.ts';
import { type Axis, panel, raster } from './panel.ts';
import { within } from './paths.ts';
import { delayUnit, significant } from './text.ts';

type Key = keyof GridAxes;

const NAMES: Record<Key, string> = {
  azimuthDeg: 'azimuth',
  elevationDeg: 'elevation',
  distanceM: 'distance',
  delayNs: 'delay',
};
const PIXELS = 256;

/** An axis of the volume, with the nearest grid point for each pixel. Distance is drawn evenly in 1 / distance. */
function layOut(key: Key, points: readonly number[]): { axis: Axis; place(value: number): number; nearest: number[] } {
  const unit = delayUnit(extent(points));
  const place = (value: number): number => {
    if (key === 'distanceM') return -1 / value;
    if (key === 'azimuthDeg') return points.includes(value) ? value : within(value, extent(points));
    return key === 'delayNs' ? value / unit.ns : value;
  };
  const places = points.map(place);
  const [low, high] = extent(places);
  const half = (high - low) / (2 * (points.length - 1)) || 0.5;
  const domain: Span = [low - half, high + half];
  const pixels = points.length * Math.ceil(PIXELS / points.length);
  const nearest = Array.from({ length: pixels }, (_, i) => {
    const gaps = places.map((x) => Math.abs(domain[0] + ((i + 0.5) * (domain[1] - domain[0])) / pixels - x));
    return gaps.indexOf(extent(gaps)[0]);
  });
  const name = NAMES[key].replace(/^./, (letter) => letter.toUpperCase());
  const label = `${name} (${key === 'distanceM' ? 'm' : key === 'delayNs' ? unit.name : '°'})`;
  if (key !== 'distanceM') return { axis: { label, domain, ticks: 5 }, place, nearest };
  // Just enough digits to keep five ticks apart: the narrower the range is for its distance, the more it takes.
  const digits = Math.min(6, Math.max(2, Math.ceil(Math.log10(-low / (high - low || 1)) + 1.7)));
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((s) =>
    place(Number((1 / Math.abs(low + s * (high - low))).toPrecision(digits))),
  );
  const format = (x: number): string => (x === 0 ? '∞' : significant(-1 / x, digits));
  return { axis: { label, domain, ticks: [...new Set(ticks)], format }, place, nearest };
}

/** The matched filter's greatest power over the two other axes, with a cross at the path. */
export function likelihoodPanel(
  volume: LikelihoodVolume,
  rows: Key,
  columns: Key,
  document: Document,
  path?: Path,
): SVGSVGElement {
  const power = project(volume, rows, columns);
  const peak = extent(power)[1] || 1;
  const [x, y] = [columns, rows].map((key) => layOut(key, volume.axes[key]));
  const colourBar = { label: 'Relative power (dB)', domain: [-30, 0] as const };
  const cell = (column: number, row: number): number =>
    decibels(power[y.nearest[row] * volume.axes[columns].length + x.nearest[column]] / peak);
  const at = path ? [[x.place(path[columns] ?? Infinity), y.place(path[rows] ?? Infinity)]] : [];
  const marks = [
    raster([x.nearest.length, y.nearest.length], cell, colourBar),
    Plot.dot(at, { symbol: 'plus', r: 7, stroke: '#c1121f', strokeWidth: 1.8, clip: true }),
  ];
  const title = `Likelihood by ${NAMES[columns]} and ${NAMES[rows]}`;
  return panel({ title, x: x.axis, y: y.axis, colourBar, grid: false, marginLeft: 68, marks }, document);
}
