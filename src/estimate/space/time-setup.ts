// The set-up of a sounding with times: that of one snapshot, with its rows repeated and a Doppler shift to search.
import { range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { energy } from '../../math/complex.ts';
import { clamp, extent, orthogonalTo } from '../../math/numbers.ts';
import { intervalOf, rowTimes, type Schedule } from '../../model/schedule.ts';
import { placeOfRow, portAt, type Sounder } from '../../model/sounder.ts';
import { centreFrequency, type Sampling, snapshotCount } from '../../model/sounding.ts';
import { COUPLING, DOPPLER, SCAN_LOSS } from '../tuning.ts';
import type { Range } from '../types.ts';
import { spacingFor } from './cells.ts';
import { delayReach, type Setup } from './setup.ts';

/** `still` itself, if the sampling has no times. */
export function inTime(still: Setup, sampling: Sampling, givenHz?: Range): Setup {
  const given = rowTimes(sampling);
  if (!given) return still;
  const snapshots = snapshotCount(sampling);
  const timesS = given.map((_, row) => given[placeOfRow(still.sounder, row)]);
  const [[firstS, lastS], intervalS] = [extent(timesS), intervalOf(timesS, snapshots)];
  const durationS = lastS - firstS;
  // The next snapshot could have started once the only one had ended.
  const halfHz = 1 / (2 * (intervalS ?? (durationS || Number.POSITIVE_INFINITY)));
  const spanHz = givenHz ?? [0 - halfHz, halfHz];
  const isHeld = !intervalS && !(energy(lessDirection(still.sounder, timesS)) > DOPPLER.leastShare * energy(timesS));
  const middleHz = (spanHz[0] + spanHz[1]) / 2;
  const schedule: Schedule = {
    snapshots,
    timesS,
    durationS,
    intervalS,
    centreHz: centreFrequency(sampling.frequenciesHz),
    spanHz,
    roomHz: isHeld ? [middleHz, middleHz] : spanHz,
  };
  const sounder = { ...still.sounder, rows: timesS.length, schedule };
  // As for a delay, noise has a peak in each so much of the span.
  const lengthHz = schedule.roomHz[1] - schedule.roomHz[0];
  const cells = 1 + lengthHz * Math.sqrt((lossRate(sounder, schedule) * still.threshold) / Math.PI);
  if (lengthHz / shiftStep(sounder, schedule) > Math.max(DOPPLER.shifts, DOPPLER.shiftsPerRow * sounder.rows)) {
    throw new InputError(
      `The times last ${durationS.toPrecision(3)} s, so the Doppler shifts from ${spanHz.map((hz) => hz.toPrecision(3)).join(' to ')} Hz fill far more cells than the samples could tell apart. Check the times' unit, take a burst without long gaps, or choose a narrower span with \`dopplerHz\`.`,
    );
  }
  return {
    ...still,
    sounder,
    reachS: delayReach(sounder, still.tables[0], COUPLING.negligible),
    threshold: still.threshold + Math.log(cells),
    stillThreshold: still.threshold,
  };
}

/** The set-up of a sounding with times, in which paths may take these shifts. */
export function withRoom(setup: Setup, roomHz: Range): Setup {
  const { sounder } = setup;
  return { ...setup, sounder: { ...sounder, schedule: sounder.schedule && { ...sounder.schedule, roomHz } } };
}

/** What is left of a value for each row, once all that grows steadily across either end is taken out. A turn of a path gives just that. */
export function lessDirection(sounder: Sounder, values: Float64Array): Float64Array {
  const places = (sounder.link?.ends ?? [sounder]).flatMap(({ stated: { positionsM }, radiusM }, end) =>
    range(3).map((axis) => values.map((_, row) => positionsM[3 * portAt(sounder, end, row) + axis] / (radiusM || 1))),
  );
  return orthogonalTo([values.map(() => 1), ...places], values);
}

/** The share of a path's power that the matched filter loses, over the square of its error in Doppler. */
function lossRate({ band }: Sounder, { timesS, centreHz }: Schedule): number {
  const radiansPerCycle = (2 * Math.PI * Math.hypot(band.carrierHz + band.meanHz, band.spreadHz)) / centreHz;
  return (radiansPerCycle ** 2 * energy(timesS)) / timesS.length;
}

/** The spacing of the shifts that a search tries: a little under half of one over the duration. */
export const shiftStep = (sounder: Sounder, schedule: Schedule): number =>
  spacingFor(SCAN_LOSS, lossRate(sounder, schedule));

/** The shifts to try: all, or those round one. They lie on a lattice through that one or through 0, where most paths are. */
export function shiftsOf(sounder: Sounder, schedule: Schedule, aroundHz?: number): number[] {
  const [low, high] = schedule.roomHz;
  const stepHz = shiftStep(sounder, schedule);
  if (low === high || !Number.isFinite(stepHz)) return [low];
  const steps =
    aroundHz === undefined
      ? range(Math.round(low / stepHz), Math.round(high / stepHz) + 1)
      : range(-DOPPLER.nearSteps, DOPPLER.nearSteps + 1);
  return [...new Set(steps.map((n) => clamp((aroundHz ?? 0) + n * stepHz, low, high)))];
}

/** The shifts in the span that evenly spaced snapshots can hardly tell from this one: the nearest on either side. */
export function aliasesOf({ intervalS, durationS, roomHz: [low, high] }: Schedule, dopplerHz: number): number[] {
  const aliases = intervalS ? [dopplerHz - 1 / intervalS, dopplerHz + 1 / intervalS] : [];
  return aliases.filter((hz) => Math.abs(clamp(hz, low, high) - hz) * durationS < 1 / 2);
}
