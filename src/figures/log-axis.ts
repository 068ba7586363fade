import { range } from 'd3-array';
import type { Span } from '../analysis/profiles/profiles.ts';
import type { Axis } from './panel.ts';

/** The multiples of a power of ten that get a tick, from the finest choice to the coarsest. */
const TICK_DIGITS = [[1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8], [1, 2, 3, 5], [1, 2, 5], [1, 3], [1]];
const MOST_TICKS = 8;

/** A logarithmic axis over a positive span, with round ticks that are as fine as there is room for. */
export function logAxis(label: string, [low, high]: Span): Axis {
  const decades = range(Math.floor(Math.log10(low)), Math.floor(Math.log10(high)) + 1);
  const choices = TICK_DIGITS.map((digits) =>
    decades.flatMap((power) => digits.map((digit) => digit * 10 ** power)).filter((x) => x >= low && x <= high),
  );
  const ticks = choices.find(({ length }) => length <= MOST_TICKS) ?? choices[choices.length - 1];
  return { label, type: 'log', domain: [low, high], ticks };
}
