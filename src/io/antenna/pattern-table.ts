// A measured antenna pattern, laid out on its grid of frequencies, elevations and azimuths.
import { greatest, range } from 'd3-array';
import { InputError } from '../../errors.ts';
import type { PatternTable } from '../../model/antenna/antenna.ts';
import { inHertz } from '../axes/frequencies.ts';
import { hertzText, rounded, shapeText } from '../messages.ts';
import type { ReadOptions } from '../options.ts';
import type { Reference } from '../select/input.ts';
import { degreesOf, elevationsOf } from '../tables/columns.ts';
import { product } from '../tensor.ts';
import { fromColumns, fromVariables } from './pattern-values.ts';

/** The pattern goes whole into every result, and into the kernels' memory. */
const MOST_VALUES = 2 ** 22;
/** Two values for one direction may differ by this share of the peak before that is reported. */
const MOST_DISAGREEMENT = 0.05;

/** Frequency in Hz, elevation and azimuth in degrees. */
type Place = readonly [number, number, number];

interface Point {
  readonly place: Place;
  readonly re: number;
  readonly im: number;
}

const sizeOf = ({ re, im }: Point): number => Math.hypot(re, im);
const tidy = (value: number): number => rounded(Math.round(value * 1e9) / 1e9, 12) + 0;

export function patternTable({ source, selector }: Reference, options: ReadOptions, notes: string[]): PatternTable {
  if (source.kind === 'network') throw new InputError(`${source.name} is a Touchstone file, not an antenna pattern.`);
  const { label, values, component, azimuth, elevation, zenith, frequency } =
    source.kind === 'table' ? fromColumns(source, selector, options, notes) : fromVariables(source, selector, notes);
  const count = values.length / 2;
  if (count > MOST_VALUES)
    throw new InputError(`${label} has ${count} values, which is over the limit of ${MOST_VALUES} for a pattern.`);
  const [hertz, up, round] = [
    frequency ? inHertz(frequency, options, notes) : new Float64Array(count),
    elevation ? degreesOf(elevation) : zenith ? elevationsOf(zenith, notes) : new Float64Array(count),
    degreesOf(azimuth),
  ].map((axis) => axis.map(tidy));
  const bad = [values, hertz, up, round].findIndex((each) => each.some((value) => !Number.isFinite(value)));
  if (bad >= 0)
    throw new InputError(
      `${label} holds NaN or an infinite number among its ${['values', 'frequencies', 'elevations', 'azimuths'][bad]}.`,
    );
  const placeText = ([f, el, az]: Place): string =>
    `azimuth ${az}, elevation ${el}${frequency ? `, ${hertzText(f)}` : ''}`;

  let points = new Map<string, Point>();
  for (let row = 0; row < count; row++) {
    const place: Place = [hertz[row], up[row], round[row]];
    if (points.has(String(place))) throw new InputError(`${label} has two values at ${placeText(place)}.`);
    points.set(String(place), { place, re: values[2 * row], im: values[2 * row + 1] });
  }
  if (zenith && !elevation) points = foldedAtPoles([...points.values()], component, label, notes);

  const all = [...points.values()];
  const axes = range(3).map((i) => [...new Set(all.map(({ place }) => place[i]))].sort((a, b) => a - b));
  const [frequenciesHz, elevationDeg, azimuthDeg] = axes;
  const shape = axes.map(({ length }) => length);
  const table: number[] = [];
  for (let at = 0; at < product(shape); at++) {
    const [f, el, az] = axes.map((axis, i) => axis[Math.floor(at / product(shape.slice(i + 1))) % shape[i]]);
    const point = points.get(String([f, el, az]));
    if (!point) {
      throw new InputError(
        `${label} has no value at ${placeText([f, el, az])}. A pattern is a full grid of its angles and frequencies.`,
      );
    }
    table.push(point.re, point.im);
  }
  const peak = greatest(all, sizeOf) ?? all[0];
  notes.push(
    `The pattern ${label} has ${shapeText(shape.toReversed())} azimuths, elevations and frequencies, and peaks at ${rounded(20 * Math.log10(sizeOf(peak)), 3)} dB towards azimuth ${peak.place[2]}, elevation ${peak.place[1]}.`,
  );
  if (peak.place[1] > 75 && all.every((each) => Math.abs(each.place[1]) > 15 || sizeOf(each) < sizeOf(peak) / 2))
    notes.push(
      `warning: the pattern ${label} points along +z, as a solver's often does, but nearpath takes +x as boresight.`,
    );
  const span = azimuthDeg[shape[2] - 1] - azimuthDeg[0];
  if (shape[2] > 1 && span + 2 * (span / (shape[2] - 1)) < 359) {
    notes.push(`warning: the pattern spans ${span} degrees of azimuth only, and is read linearly across the rest.`);
  }
  return { kind: 'table', azimuthDeg, elevationDeg, frequenciesHz, values: table };
}

/**
 * Solvers and antenna ranges cut through the poles, with theta from -180 to 180 or from 0 to 360. The direction
 * (-theta, phi) is (theta, phi + 180), where a theta or phi `component` has the opposite sign. A direction that is
 * stated both ways keeps the value that needs no folding.
 */
function foldedAtPoles(
  points: readonly Point[],
  component: boolean,
  label: string,
  notes: string[],
): Map<string, Point> {
  const isBeyond = ({ place }: Point): boolean => Math.abs(place[1]) > 90.001;
  const turn = (angle: number): number => tidy(angle - 360 * Math.floor(angle / 360));
  const folding = points.some(isBeyond);
  const at = (point: Point, el: number, az: number): Point => ({
    ...point,
    place: [point.place[0], Math.max(-90, Math.min(90, tidy(el))), folding ? turn(az) : az],
  });
  const opposite = ({ place, re, im }: Point): Point => {
    const sign = component ? -1 : 1;
    return at({ place, re: sign * re, im: sign * im }, turn(270 - place[1]) - 90, place[2] + 180);
  };
  const direct = points.filter((point) => !isBeyond(point)).map((point) => at(point, point.place[1], point.place[2]));
  const poles = folding ? direct.filter(({ place }) => Math.abs(place[1]) === 90) : [];
  const peak = sizeOf(greatest(points, sizeOf) ?? points[0]);
  const folded = new Map<string, Point>();
  let disagree = false;
  for (const point of [...direct, ...points.filter(isBeyond).map(opposite), ...poles.map(opposite)]) {
    const first = folded.get(String(point.place)) ?? point;
    disagree ||= Math.hypot(first.re - point.re, first.im - point.im) > MOST_DISAGREEMENT * peak;
    folded.set(String(point.place), first);
  }
  if (disagree)
    notes.push(
      `warning: ${label} gives some directions twice, with different values. Those with theta from 0 to 180 were kept.`,
    );
  return folded;
}
