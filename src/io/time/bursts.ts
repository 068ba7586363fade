// A long recording, cut into bursts that are read one at a time.
import { InputError } from '../../errors.ts';
import { secondsText } from '../../units.ts';
import { printable } from '../messages.ts';
import type { ReadOptions } from '../options.ts';
import { picksOne, type Run, runOf } from '../select/snapshots.ts';
import { splitQuantity, timeScale } from '../units.ts';
import { intervalAt, type Timing } from './timing.ts';

/** The length of a burst. */
export type Burst = { readonly snapshots: number } | { readonly seconds: number };

export function parseBurst(text: string | number, options: ReadOptions): Burst {
  if (picksOne(options))
    throw new InputError('--burst fits snapshots together, so it does not go with --average or --snapshot N.');
  const { value = 0, unit } = splitQuantity(text) ?? {};
  const scale = timeScale(unit);
  if (value > 0 && scale) return { seconds: value * scale };
  if (value > 0 && !unit && Number.isSafeInteger(value)) return { snapshots: value };
  throw new InputError(
    `--burst takes a number of snapshots, or a time such as 50ms, not "${printable(String(text))}".`,
  );
}

export interface Cut {
  readonly count: number;
  /** Counted from 1. */
  runOf(burst: number): Run;
}

/** No snapshot is left out: the last burst takes up a rest of at most half a burst. */
export function cutIntoBursts(burst: Burst, snapshots: number, options: ReadOptions, timing?: Timing): Cut {
  const whole = runOf(options, snapshots);
  const size = 'snapshots' in burst ? burst.snapshots : snapshotsIn(burst.seconds, timing && intervalAt(timing, whole));
  const count = Math.max(1, Math.ceil(whole.count / size - 0.5));
  return {
    count,
    runOf(number) {
      const before = (number - 1) * size;
      return { first: whole.first + before, count: number < count ? size : whole.count - before };
    },
  };
}

function snapshotsIn(seconds: number, intervalS?: number): number {
  if (!intervalS) throw new InputError('The snapshots have no known interval, so give --burst as a number of them.');
  const count = Math.round(seconds / intervalS);
  if (count > 0) return count;
  throw new InputError(
    `A --burst of ${secondsText(seconds)} is shorter than the ${secondsText(intervalS)} between snapshots.`,
  );
}
