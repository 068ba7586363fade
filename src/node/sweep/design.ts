// What a sweep varies, and the scene at each of its points.

import { createHash } from 'node:crypto';
import { InputError } from '../../errors.ts';
import type { Settings } from '../../estimate/types.ts';
import { parseNumber } from '../../flags.ts';
import { listItems } from '../../io/lists.ts';
import { linspace } from '../../math/numbers.ts';
import { circularArray } from '../../model/array/presets.ts';
import type { Path } from '../../model/path/path.ts';
import type { Scene } from '../../simulate/simulate.ts';
import { randomStream } from '../../simulate/streams.ts';
import type { BackendChoice } from '../adapters/open.ts';
import { type Point, VARIABLES, type Variable } from './variables.ts';

/** One point of a sweep, for one method on one backend. */
export interface Cell {
  readonly point: Point;
  readonly settings: Settings & Required<Pick<Settings, 'method'>>;
  readonly backend: BackendChoice;
  readonly seeds: readonly number[];
}

/** The paper's sounder: 720 elements on a circle of 0.5 m, from 28 to 30 GHz. */
export const SPACING_M = (2 * Math.PI * 0.5) / 720;
const BAND_HZ = [28e9, 30e9] as const;

const MOST_SAMPLES = 2 ** 25;

const radiusOf = ({ elements }: Point): number => (elements * SPACING_M) / (2 * Math.PI);

function valuesOf(name: Variable, text: string): number[] {
  const { least, most, whole } = VARIABLES[name];
  const values = listItems(text).map((part) => parseNumber(part, `--${name}`));
  const wrong = values.find((value) => value < least || value > most || (whole && !Number.isInteger(value)));
  if (wrong !== undefined) {
    throw new InputError(`--${name} takes ${whole ? 'whole ' : ''}numbers from ${least} to ${most}, not ${wrong}.`);
  }
  return [...new Set(values)].sort((a, b) => a - b);
}

function checkPoint(point: Point): Point {
  const { elements, frequencies, distance } = point;
  if (elements * frequencies > MOST_SAMPLES) {
    throw new InputError(`${elements} x ${frequencies} samples are more than the ${MOST_SAMPLES} that a sweep takes.`);
  }
  const apertureM = 2 * radiusOf(point);
  if (distance < apertureM) {
    throw new InputError(
      `A ring of ${elements} elements is ${apertureM.toFixed(2)} m wide, and the search starts at that distance, ` +
        `so sources at ${distance} m are too near. Give a greater --distance.`,
    );
  }
  return point;
}

/** The points that the flags give, and the one variable that differs among them. */
export function pointsFrom(textOf: (name: Variable) => string): { varied: Variable; points: Point[] } {
  const lists = (Object.keys(VARIABLES) as Variable[]).map((name) => [name, valuesOf(name, textOf(name))] as const);
  const several = lists.filter(([, values]) => values.length > 1);
  if (several.length !== 1) {
    const flags = (several.length > 0 ? several : lists).map(([name]) => `--${name}`).join(', ');
    throw new InputError(`A sweep varies one thing. Give a list, such as -30,-20,-10, to just one of ${flags}.`);
  }
  const [[varied, values]] = several;
  const base = Object.fromEntries(lists.map(([name, [first]]) => [name, first])) as Point;
  return { varied, points: values.map((value) => checkPoint({ ...base, [varied]: value })) };
}

/**
 * The seed of one repeat at one point. Points must not share their draws: one lucky set would then move the whole
 * curve, smoothly, and luck would look like a property of the estimator.
 */
function seedAt({ elements, frequencies, snr, distance, paths }: Point, repeat: number): number {
  return createHash('sha256')
    .update([elements, frequencies, snr, distance, paths, repeat].join())
    .digest()
    .readUInt32BE();
}

/**
 * Paths of unit gain from random directions and at random delays. Elevations keep clear of the ring's plane, where
 * a ring cannot measure elevation.
 */
export function sceneOf(point: Point, repeat: number): Scene {
  const seed = seedAt(point, repeat);
  const random = randomStream(seed, 'scene');
  const uniform = (from: number, to: number): number => from + (to - from) * random();
  const spanNs = (1e9 * (point.frequencies - 1)) / (BAND_HZ[1] - BAND_HZ[0]);
  const paths = Array.from({ length: point.paths }, (): Path => {
    const phase = uniform(0, 2 * Math.PI);
    return {
      azimuthDeg: uniform(-180, 180),
      elevationDeg: uniform(15, 45),
      distanceM: point.distance,
      delayNs: uniform(0.1, 0.9) * spanNs,
      gain: { re: Math.cos(phase), im: Math.sin(phase) },
    };
  });
  const positionsM = circularArray(point.elements, radiusOf(point));
  return {
    positionsM,
    frequenciesHz: linspace(...BAND_HZ, point.frequencies),
    paths,
    noisePower: 10 ** (-point.snr / 10),
    seed,
  };
}
