// The search in a sounding with times. With one Doppler shift undone on every row, the snapshots add up to a sounding
// without times, in which the paths of about that shift stand still and have all their energy. That holds for any order of
// switching. So the search of one snapshot runs on such a sum for each shift of a grid, and its finds are then settled
// against each other on the samples themselves.

import { greatest } from 'd3-array';
import type { Span } from '../../compute/backend.ts';
import { squared } from '../../math/complex.ts';
import { memo } from '../../math/memo.ts';
import { clamp, extent, medianOf } from '../../math/numbers.ts';
import { peakOf } from '../../math/parabola.ts';
import { phasor } from '../../math/phasor.ts';
import { overlap } from '../../model/path/overlap.ts';
import type { Point } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector, strongestFirst } from '../../model/path/steering-vector.ts';
import type { Schedule } from '../../model/schedule.ts';
import type { Moments } from '../fit/jacobian.ts';
import { matchedGain } from '../fit/jacobian.ts';
import type { PathFit, Profiles } from '../fit/path-fit.ts';
import { withStill } from '../fit/still-fit.ts';
import { delayApart } from '../space/domain.ts';
import { type Setup, stillOf } from '../space/setup.ts';
import { shiftStep, shiftsOf } from '../space/time-setup.ts';
import { COUPLING, DOPPLER, ROUND } from '../tuning.ts';
import type { Wanted } from './arrivals.ts';
import { accepted, type Heard, heardIn } from './heard.ts';
import { loudSpans } from './scan/candidates.ts';
import type { Detector } from './scan/detector.ts';

type Detect = (fit: PathFit, detector: Detector, wanted: Wanted) => Promise<Component[]>;

/** Some delays to scan at one shift. */
interface Look {
  readonly dopplerHz: number;
  readonly spans: readonly Span[];
}

/** Searches the loud places in delay and Doppler, and all of them if those hold nothing. `detectStill` searches one sum. */
export async function detectInTime(
  fit: PathFit,
  detector: Detector,
  wanted: Wanted,
  detectStill: Detect,
): Promise<Component[]> {
  const { sounder } = fit.setup;
  const schedule = sounder.schedule as Schedule;
  const shifts = shiftsOf(sounder, schedule, wanted.aroundHz);

  const candidatesAt = ({ dopplerHz, spans }: Look): Promise<Component[]> =>
    withStill(fit, dopplerHz, async (still) => {
      const shifted = ({ vector, gain }: Component): Component => ({
        vector: { ...vector, point: { ...vector.point, dopplerHz } },
        gain,
      });
      const passes = await wanted.sieve?.(still);
      const accept: Wanted['accept'] = (peak, path) => passes?.(peak, shifted(path)) ?? true;
      return (await detectStill(still, detector, { ...wanted, spans, accept })).map(shifted);
    });
  const search = async (looks: readonly Look[]): Promise<Component[]> => {
    const candidates: Component[] = [];
    for (const look of looks) candidates.push(...(await candidatesAt(look)));
    const found = await settled(fit, candidates);
    return (await accepted(found, wanted)).slice(0, wanted.most === 'best' ? 1 : wanted.most);
  };

  const found = shifts.length > 1 ? await search(await loudLooks(fit, detector, shifts, wanted.spans)) : [];
  return found.length > 0 ? found : search(shifts.map((dopplerHz) => ({ dopplerHz, spans: wanted.spans })));
}

const powersByShift = memo<Profiles, Map<number, Float64Array>>();

/** The parts of these spans at which the rows' power peaks in Doppler, and is no sidelobe of a louder peak. */
async function loudLooks(
  fit: PathFit,
  detector: Detector,
  shifts: readonly number[],
  spans: readonly Span[],
): Promise<Look[]> {
  const whole = await fit.profiles(detector.transform);
  const noise = medianOf(whole.plain.filter((power) => power > 0));
  if (loudSpans(fit.setup, detector, whole.plain, noise).length === 0) return [];
  const known = powersByShift(whole, () => new Map());
  for (const dopplerHz of shifts.filter((each) => !known.has(each))) {
    known.set(dopplerHz, (await withStill(fit, dopplerHz, (still) => still.profiles(detector.transform))).plain);
    await fit.run.pause();
  }
  const powers = shifts.map((dopplerHz) => known.get(dopplerHz) as Float64Array);
  const loudest = whole.plain.map((_, n) => powers.reduce((most, each) => Math.max(most, each[n]), 0));
  const [, top] = extent(loudest);
  return shifts.flatMap((dopplerHz, s) => {
    const peaks = powers[s].map((power, n) => {
      const beside = Math.max(powers[s - 1]?.[n] ?? 0, powers[s + 1]?.[n] ?? 0);
      const least = Math.max(DOPPLER.peak * beside, loudest[n] / DOPPLER.sidelobes, top / ROUND.dynamicRange);
      return power >= least ? power : noise;
    });
    const both = loudSpans(stillOf(fit.setup), detector, peaks, noise).flatMap((loud) =>
      spans.flatMap((span) => overlapOf(loud, span)),
    );
    return both.length > 0 ? [{ dopplerHz, spans: both }] : [];
  });
}

function overlapOf(a: Span, b: Span): Span[] {
  const [first, end] = [Math.max(a.first, b.first), Math.min(a.first + a.count, b.first + b.count)];
  return first < end ? [{ first, count: end - first }] : [];
}

/** A path shows at the shifts beside its own too. So each candidate, strongest first, is read again less those before it. */
async function settled(fit: PathFit, candidates: readonly Component[]): Promise<Heard[]> {
  const { setup } = fit;
  const found: Heard[] = [];
  for (const candidate of strongestFirst(candidates)) {
    if (found.length > 0 && energyOf(candidate) < energyOf(found[0]) / ROUND.dynamicRange) break;
    const { point } = candidate.vector;
    const residual = fit.residualLess(found);
    const [moments] = (await residual.correlate([steeringVector(setup.sounder, point)])).moments;
    if (squared(matchedGain(moments)) < ROUND.leastRemainder * energyOf(candidate)) continue;
    const vector = steeringVector(setup.sounder, atPeakShift(setup, point, moments));
    // A path in the main lobe of another waits for the next round, when that one has been fitted.
    const isTight = ({ vector: other }: Component): boolean =>
      delayApart(setup.domain, other.point, point) < setup.reachS &&
      squared(overlap(setup.tables[0], other, vector)) >= COUPLING.tight ** 2;
    if (!found.some(isTight)) found.push(await heardIn(residual, vector));
    await fit.run.pause();
  }
  return found;
}

const turn = new Float64Array(2);

/** The point with the shift near its own at which the rows' shares of its matched filter add up best. */
export function atPeakShift({ sounder }: Setup, point: Point, moments: Moments): Point {
  const { schedule } = sounder;
  if (!schedule || schedule.roomHz[0] === schedule.roomHz[1]) return point;
  const [{ timesS, roomHz }, startHz] = [schedule, point.dopplerHz ?? 0];
  const powerAt = (dopplerHz: number): number => {
    let re = 0;
    let im = 0;
    for (let row = 0; row < timesS.length; row++) {
      phasor((startHz - dopplerHz) * timesS[row], turn);
      re += moments[4 * row] * turn[0] - moments[4 * row + 1] * turn[1];
      im += moments[4 * row] * turn[1] + moments[4 * row + 1] * turn[0];
    }
    return re * re + im * im;
  };
  const nearestHz = greatest(shiftsOf(sounder, schedule, startHz), powerAt) ?? startHz;
  const peakHz = peakOf(powerAt, nearestHz, shiftStep(sounder, schedule) / 2).x;
  return { ...point, dopplerHz: clamp(peakHz, ...roomHz) };
}
