import { range, ticks } from 'd3-array';
import { extent } from '../math/numbers.ts';
import type { Axis } from './panel.ts';

/** A logarithmic axis that holds the values with some room, with ticks at round numbers. */
export function logAxis(label: string, values: readonly number[], room = 1.3): Axis {
  const [low, high] = extent(values);
  const domain = [low / room, high * room] as const;
  const decades = range(Math.floor(Math.log10(domain[0])), Math.log10(domain[1]));
  const ticksAt = (steps: number[]): number[] =>
    decades.flatMap((e) => steps.map((step) => step * 10 ** e)).filter((t) => t >= domain[0] && t <= domain[1]);
  const choices = [[1], [1, 3], [1, 2, 5], [1, 1.5, 2, 3, 5, 7], range(1, 10)].map(ticksAt);
  return { label, type: 'log', domain, ticks: choices.find(({ length }) => length >= 4) ?? ticks(...domain, 4) };
}
