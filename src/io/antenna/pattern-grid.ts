// Lays a pattern's values out on their grid of frequencies, elevations and azimuths.
import { max, range } from 'd3-array';
import { InputError } from '../../errors.ts';
import type { PatternTable } from '../../model/antenna/antenna.ts';
import { inHertz } from '../axes/frequencies.ts';
import { hertzText, rounded } from '../messages.ts';
import type { ReadOptions } from '../options.ts';
import type { Measured } from '../source.ts';
import { degreesOf, elevationsOf } from '../tables/columns.ts';

/** The pattern goes whole into every result, and into the kernels' memory. */
const MOST_VALUES = 2 ** 22;
/** Two values for one direction may differ by this share of the peak before that is reported. */
const MOST_DISAGREEMENT = 0.05;

/** Each row's place on the three axes. An axis that is absent has one point. */
export interface Places {
  readonly azimuth: Measured;
  readonly elevation?: Measured;
  readonly zenith?: Measured;
  readonly frequency?: Measured;
}

/** Rows in any order. */
export interface Scattered extends Places {
  readonly label: string;
  /** Each a complex field, with one [re, im] pair for each row. */
  readonly layers: readonly Float64Array[];
  /** Whether they are theta or phi components, whose direction turns round at the poles. */
  readonly component: boolean;
}

export interface Grid extends Pick<PatternTable, 'azimuthDeg' | 'elevationDeg' | 'frequenciesHz'> {
  /** Each [frequency][elevation][azimuth][re, im]. */
  readonly layers: readonly number[][];
}

/** Frequency in Hz, elevation and azimuth in degrees. */
type Place = readonly [number, number, number];

/** The values of a row, times `sign`, belong at `place`. */
interface Point {
  readonly place: Place;
  readonly row: number;
  readonly sign: number;
}

export function checkPatternSize(count: number, label: string): void {
  if (count <= MOST_VALUES) return;
  throw new InputError(
    `${label} has ${count} values, which is over the limit of ${MOST_VALUES} for a pattern. Keep fewer frequencies or angles.`,
  );
}

/** Rounds away the last digits, in which one angle may differ from row to row. */
const tidy = (value: number): number =>
  (Number.isInteger(value) ? value : rounded(Math.round(value * 1e9) / 1e9, 12)) + 0;

export function gridOf(scattered: Scattered, options: ReadOptions, notes: string[]): Grid {
  const { label, layers, azimuth, elevation, zenith, frequency } = scattered;
  const count = layers[0].length / 2;
  checkPatternSize(count * layers.length, label);
  const [hertz, up, round] = [
    frequency ? inHertz(frequency, options, notes) : new Float64Array(count),
    elevation ? degreesOf(elevation) : zenith ? elevationsOf(zenith, notes) : new Float64Array(count),
    degreesOf(azimuth),
  ].map((axis) => axis.map(tidy));
  for (const [what, lists] of Object.entries({ values: layers, elevations: [up], azimuths: [round] })) {
    if (!lists.every((list) => list.every(Number.isFinite)))
      throw new InputError(`${label} holds NaN or an infinite number among its ${what}.`);
  }
  const placeText = ([f, el, az]: Place): string =>
    `azimuth ${az}, elevation ${el}${frequency ? `, ${hertzText(f)}` : ''}`;

  const points = range(count).map((row): Point => ({ place: [hertz[row], up[row], round[row]], row, sign: 1 }));
  let layout = layOut(points);
  if (layout.repeats.length > 0)
    throw new InputError(`${label} has two values at ${placeText(layout.repeats[0][0].place)}.`);
  if (zenith && !elevation) {
    layout = layOut(foldedAtPoles(points, scattered.component));
    if (disagree(layout.repeats, layers)) {
      notes.push(
        `warning: ${label} gives some directions twice, with different values. Those with theta from 0 to 180 were kept.`,
      );
    }
  }
  const [frequenciesHz, elevationDeg, azimuthDeg] = layout.axes;
  const values = layers.map((): number[] => []);
  let cell = 0;
  for (const f of frequenciesHz) {
    for (const el of elevationDeg) {
      for (const az of azimuthDeg) {
        const point = layout.cells.get(cell++);
        if (!point) {
          throw new InputError(
            `${label} has no value at ${placeText([f, el, az])}. A pattern is a full grid of its angles and frequencies.`,
          );
        }
        const { row, sign } = point;
        for (const [i, layer] of layers.entries()) values[i].push(sign * layer[2 * row], sign * layer[2 * row + 1]);
      }
    }
  }
  return { azimuthDeg, elevationDeg, frequenciesHz, layers: values };
}

type Repeat = readonly [first: Point, later: Point];

/** The three axes, the first point in each cell of their grid, and the points whose cell was taken. */
function layOut(points: readonly Point[]): { axes: number[][]; cells: Map<number, Point>; repeats: Repeat[] } {
  const axes = range(3).map((i) => [...new Set(points.map(({ place }) => place[i]))].sort((a, b) => a - b));
  const indices = axes.map((axis) => new Map(axis.map((value, index) => [value, index])));
  const cells = new Map<number, Point>();
  const repeats: Repeat[] = [];
  for (const point of points) {
    const cell = point.place.reduce((before, value, i) => before * axes[i].length + (indices[i].get(value) ?? 0), 0);
    const first = cells.get(cell);
    if (first) repeats.push([first, point]);
    else cells.set(cell, point);
  }
  return { axes, cells, repeats };
}

function disagree(repeats: readonly Repeat[], layers: readonly Float64Array[]): boolean {
  const sizes = (layer: Float64Array): number =>
    max(range(0, layer.length, 2), (at) => Math.hypot(layer[at], layer[at + 1])) ?? 0;
  const most = repeats.length > 0 ? MOST_DISAGREEMENT * (max(layers, sizes) ?? 0) : 0;
  return layers.some((layer) =>
    repeats.some(([a, b]) => {
      const gap = (part: number): number => a.sign * layer[2 * a.row + part] - b.sign * layer[2 * b.row + part];
      return Math.hypot(gap(0), gap(1)) > most;
    }),
  );
}

/**
 * Solvers and antenna ranges cut through the poles, with theta from -180 to 180 or from 0 to 360. The direction
 * (-theta, phi) is (theta, phi + 180), where a theta or phi `component` has the opposite sign. The points that need
 * no folding come first, so that a direction which is stated both ways keeps their value.
 */
function foldedAtPoles(points: readonly Point[], component: boolean): Point[] {
  const isBeyond = ({ place }: Point): boolean => Math.abs(place[1]) > 90.001;
  const turn = (angle: number): number => tidy(angle - 360 * Math.floor(angle / 360));
  const folding = points.some(isBeyond);
  const at = ({ place, row }: Point, el: number, az: number, sign: number): Point => ({
    place: [place[0], Math.max(-90, Math.min(90, tidy(el))), folding ? turn(az) : az],
    row,
    sign,
  });
  const opposite = (point: Point): Point =>
    at(point, turn(270 - point.place[1]) - 90, point.place[2] + 180, component ? -1 : 1);
  const direct = points.filter((point) => !isBeyond(point)).map((each) => at(each, each.place[1], each.place[2], 1));
  const poles = folding ? direct.filter(({ place }) => Math.abs(place[1]) === 90) : [];
  return [...direct, ...points.filter(isBeyond).map(opposite), ...poles.map(opposite)];
}
