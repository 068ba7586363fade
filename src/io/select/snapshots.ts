// Which of an input's repeated sweeps the flags ask for.
import { InputError } from '../../errors.ts';
import { printable } from '../messages.ts';
import type { ReadOptions } from '../options.ts';

/** Snapshots that are kept together, counted from 0. */
export interface Run {
  readonly first: number;
  readonly count: number;
}

/** Whether --snapshot is FIRST:LAST. */
export const namesRun = ({ snapshot }: ReadOptions): boolean => String(snapshot).includes(':');

/** Whether the flags make one sweep of the snapshots. */
export function picksOne(options: ReadOptions): boolean {
  return Boolean(options.average) || (options.snapshot !== undefined && !namesRun(options));
}

/** The snapshots of --snapshot FIRST:LAST, or else all. */
export function runOf({ snapshot = '1:end' }: ReadOptions, snapshots: number): Run {
  const [, from, to] = /^\s*(\d+)\s*:\s*(\d+|end)\s*$/.exec(String(snapshot)) ?? [];
  const [first, last] = [Number(from), to === 'end' ? snapshots : Number(to)];
  if (first >= 1 && first <= last && last <= snapshots) return { first: first - 1, count: last - first + 1 };
  throw new InputError(
    `--snapshot takes a number or FIRST:LAST, from 1 to ${snapshots}, not "${printable(String(snapshot))}".`,
  );
}
