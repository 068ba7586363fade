// Motion. A path with a Doppler shift shortens steadily, so a row that is sampled later sees it a little earlier. This is
// the last factor of a path: it repeats the rows of one array or of both ends for each snapshot.
import { clamp } from '../../../math/numbers.ts';
import { phasor } from '../../../math/phasor.ts';
import type { Band } from '../../band/band.ts';
import type { Schedule } from '../../schedule.ts';
import type { Point } from '../point.ts';
import type { Term } from '../term.ts';
import type { Freedom } from './factor.ts';

/** What a Doppler shift does to each row: its change of delay, and [row][re, im] of unit norm over a pair's snapshots. */
export function motionOf({ timesS, snapshots, centreHz }: Schedule, dopplerHz: number, { carrierHz }: Band): Term {
  const [delaysS, amplitudes] = [new Float64Array(timesS.length), new Float64Array(2 * timesS.length)];
  const size = 1 / Math.sqrt(snapshots);
  for (let row = 0; row < timesS.length; row++) {
    delaysS[row] = (-dopplerHz * timesS[row]) / centreHz;
    phasor(-carrierHz * delaysS[row], turn);
    amplitudes[2 * row] = size * turn[0];
    amplitudes[2 * row + 1] = size * turn[1];
  }
  return { delaysS, amplitudes };
}

const turn = new Float64Array(2);

/** A term of one snapshot, in all of them. */
export function inMotion(still: Term, motion: Term): Term {
  const [pairs, delaysS] = [still.delaysS.length, motion.delaysS.slice()];
  for (let row = 0; row < delaysS.length; row++) delaysS[row] += still.delaysS[row % pairs];
  return {
    delaysS,
    amplitudes: repeated(still.amplitudes, pairs, motion),
    spectrum: still.spectrum,
    terms: still.terms?.map((term) => inMotion(term, motion)),
  };
}

/** The complex values that each of so many pairs of ports has, times the motion's amplitude in each of its rows. */
export function repeated(values: Float64Array, pairs: number, { amplitudes }: Term): Float64Array {
  const width = values.length / pairs;
  const all = new Float64Array((width * amplitudes.length) / 2);
  for (let row = 0, to = 0; to < all.length; row += 2) {
    for (let from = to % values.length, end = to + width; to < end; from += 2, to += 2) {
      all[to] = values[from] * amplitudes[row] - values[from + 1] * amplitudes[row + 1];
      all[to + 1] = values[from] * amplitudes[row + 1] + values[from + 1] * amplitudes[row];
    }
  }
  return all;
}

export function dopplerFreedom({ dopplerHz = 0 }: Point, { roomHz: [low, high], durationS }: Schedule): Freedom {
  return {
    name: 'doppler',
    room: [low - dopplerHz, high - dopplerHz],
    radians: Math.PI * durationS,
    moved: (point, step) => ({ ...point, dopplerHz: clamp(dopplerHz + step, low, high) }),
  };
}
