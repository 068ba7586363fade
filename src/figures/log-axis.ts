import { extent } from '../math/numbers.ts';
import { type Axis, logTicks } from './axes.ts';

/** A logarithmic axis that holds the values with some room, with ticks at round numbers. */
export function logAxis(label: string, values: readonly number[], room = 1.3): Axis {
  const [low, high] = extent(values);
  const domain = [low / room, high * room] as const;
  return { label, type: 'log', domain, ticks: logTicks(domain) };
}
