// A panel's axes, and how they are fitted to its frame and to the user's limits.
import { range, ticks } from 'd3-array';
import type { Span } from '../analysis/profiles/profiles.ts';
import { InputError } from '../errors.ts';
import { significant } from './text.ts';

export interface Axis {
  /** With its unit. Null for an axis of names. */
  readonly label: string | null;
  readonly domain: Span;
  readonly type?: 'linear' | 'log';
  readonly ticks?: number | readonly number[];
  readonly format?: (value: number) => string;
  /** An azimuth is drawn only once, so limits beyond the domain would show no paths where there are some. */
  readonly wraps?: boolean;
}

/** At round numbers, and four or more if they fit. */
export function logTicks([low, high]: Span): number[] {
  const decades = range(Math.floor(Math.log10(low)), Math.floor(Math.log10(high)) + 1);
  const ticksAt = (steps: number[]): number[] =>
    decades.flatMap((e) => steps.map((step) => step * 10 ** e)).filter((t) => t >= low && t <= high);
  const choices = [[1], [1, 3], [1, 2, 5], [1, 1.5, 2, 3, 5, 7], range(1, 10)].map(ticksAt);
  return choices.find(({ length }) => length >= 4) ?? ticks(low, high, 4);
}

/** The axis between those limits, which are in its own unit. `flag` names them in an error. */
export function limited(axis: Axis, limits: Span | undefined, flag: string): Axis {
  if (!limits) return axis;
  const { label, domain, type, ticks: marked } = axis;
  if (label === null || domain[0] > domain[1])
    throw new InputError(`${flag}: that axis lists names, so it has no limits.`);
  if (type === 'log' && limits[0] <= 0)
    throw new InputError(`${flag}: "${label}" is logarithmic, so its limits are above 0.`);
  if (axis.wraps && (limits[0] < domain[0] - 1e-6 || limits[1] > domain[1] + 1e-6)) {
    const [from, to] = domain.map((end) => Number(end.toFixed(6)));
    throw new InputError(`${flag}: "${label}" is drawn from ${from} to ${to}, so its limits lie within that.`);
  }
  const kept = typeof marked === 'object' ? marked.filter((t) => t >= limits[0] && t <= limits[1]) : [];
  const ticks = type === 'log' ? logTicks(limits) : kept.length >= 4 ? kept : undefined;
  return { ...axis, domain: limits, ticks, format: ticks || axis.wraps ? axis.format : undefined };
}

/** The axis with no more than so many ticks. Of a list, every second or third is kept, and 0 among them. */
export function thinned(axis: Axis, most: number): Axis {
  const { label, ticks: marked = 6 } = axis;
  if (typeof marked === 'number') return { ...axis, ticks: Math.max(2, Math.min(marked, Math.floor(most) - 1)) };
  const [stride, zero] = [Math.ceil(marked.length / most), Math.max(0, marked.indexOf(0))];
  return label === null ? axis : { ...axis, ticks: marked.filter((_, i) => (i - zero) % stride === 0) };
}

export const tickText = (value: number): string => significant(value, 9);

/** A map's axes with `unit` metres to a pixel on both, each about its own middle. */
export function toScale(axes: readonly Axis[], sides: readonly number[], unit: number): Axis[] {
  return axes.map((axis, i) => {
    const centre = (axis.domain[0] + axis.domain[1]) / 2;
    return { ...axis, domain: [centre - (unit * sides[i]) / 2, centre + (unit * sides[i]) / 2] };
  });
}
