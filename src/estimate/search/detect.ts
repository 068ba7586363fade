// One round of the default method's search: scan the residual, and locate the separate paths that it shows.
import type { Span } from '../../compute/backend.ts';
import { squared } from '../../math/complex.ts';
import { splineEmphasis } from '../../model/band/delay-transform.ts';
import { type LagTable, lagTable, reachOf } from '../../model/band/lag-table.ts';
import { overlap } from '../../model/path/overlap.ts';
import { type Component, energyOf, makeAtom } from '../../model/path/steering-vector.ts';
import { delayGap } from '../domain.ts';
import type { Job } from '../job.ts';
import { type Candidate, candidatesOf, delayOf, echo } from './candidates.ts';
import { pointAt } from './cells.ts';
import { descend } from './descent.ts';
import { designScan } from './design.ts';
import { rivalsOf } from './lobes.ts';
import { planScan, type Scan } from './plan.ts';
import { type Reading, readTrack, type Slope } from './reading.ts';
import { cancel, type Track, trackFirsts } from './track.ts';
import { widen } from './widen.ts';

export interface Detector extends Scan {
  /** Overlaps within the scan's band, and a path's profile as the tracks hold it. */
  readonly overlaps: LagTable;
  readonly pulses: LagTable;
  /** Paths farther apart than this in delay leave each other's tracks alone. */
  readonly reachS: number;
}

export function makeDetector(job: Job): Detector {
  const scan = planScan(job, designScan(job));
  const { band, transform } = scan;
  const overlaps = band === job.sounder.band ? job.tables[0] : lagTable(band, job.domain.window);
  return {
    ...scan,
    overlaps,
    reachS: (2 * job.sounder.radiusM) / job.sounder.waveSpeed + reachOf(overlaps, 0.02),
    pulses: lagTable(band, job.domain.window, (k) => splineEmphasis(band.offsetsHz[k], transform.stepS), 8),
  };
}

export interface Round {
  readonly spans: readonly Span[];
  /** The profiles' mean power by delay. */
  readonly profile: Float64Array;
  /** Whether peaks that noise would explain are wanted too. */
  readonly everyPeak: boolean;
  readonly most: number;
  /** Judges a located path, within the scan's band. */
  accept(reading: Reading, path: Component): boolean | Promise<boolean>;
}

/** Tracks are fetched for so many candidates at a time, and so many times in a round at most. */
const [BATCH, MOST_BATCHES] = [24, 10];
/** Cancellation on tracks is good to about 30 dB, so a round takes no path 25 dB below its strongest. */
const DYNAMIC_RANGE = 300;
/** A path that overlaps another of its round by more than this waits until that one is fitted. */
const MOST_OVERLAP = 0.1;
/** A path whose groups hold this many times its power is taken for a sidelobe. */
const SIDELOBE_EXCESS = 1.3;

export async function detect(job: Job, detector: Detector, round: Round): Promise<Component[]> {
  const { sounder, domain, residual } = job;
  const { band, transform, reachS } = detector;
  const peaks = await residual.scan(detector.plan, round.spans);
  let waiting = candidatesOf(job, detector, round.spans, peaks, round);
  const found: Component[] = [];
  const sources: Candidate[] = [];

  const least = (): number => Math.max(0, ...found.map(energyOf)) / DYNAMIC_RANGE;
  for (let batches = 0; batches < MOST_BATCHES && found.length < round.most; batches++) {
    const batch = separate(detector, waiting, sources, least());
    if (batch.length === 0) break;
    waiting = waiting.filter((candidate) => !batch.includes(candidate));
    const starts = batch.map((candidate) =>
      pointAt(domain, detector.cells, candidate.cell, delayOf(detector, candidate)),
    );
    const firsts = starts.map((start) => trackFirsts(sounder, start, transform.stepS));
    const values = await residual.tracks(firsts);
    const before = found.length;
    for (let i = 0; i < batch.length && found.length < round.most && 2 * batch[i].score > least(); i++) {
      const track = { band, stepS: transform.stepS, delayS: starts[i].delayS, firsts: firsts[i], values: values[i] };
      const near = found.filter(({ atom }) => Math.abs(delayGap(domain, atom.point.delayS, track.delayS)) < reachS);
      for (const path of near) cancel(track, detector.pulses, path);
      const first = readTrack(job, track, starts[i], detector.groups);
      if (first.excess < batch[i].score / 4) continue; // it was an echo of a path just cancelled
      const reading = locate(job, detector, track, first, round.everyPeak);
      if (!reading) continue;
      const path = { atom: makeAtom(sounder, reading.point, band), gain: reading.gain };
      const apart = near.every(({ atom }) => squared(overlap(detector.overlaps, atom, path.atom)) < MOST_OVERLAP);
      // A sidelobe of a path yet to be found leaves its groups more power than it has. It waits for the next round.
      const whole = (): boolean => {
        const { excess, deviation } = readTrack(job, track, reading.point, detector.groups);
        return found.length === 0 || excess < SIDELOBE_EXCESS * reading.power + 3 * deviation;
      };
      if (apart && reading.power > least() && whole() && (await round.accept(reading, path))) {
        found.push(path);
        sources.push(batch[i]);
      }
      await job.run.pause();
    }
    if (found.length > 0 && found.length - before < BATCH / 4) break;
  }
  return band === sounder.band
    ? found
    : widen(
        job,
        band,
        found.map(({ atom }) => atom.point),
      );
}

/** The strongest candidates that are not echoes of stronger ones. */
function separate(
  scan: Scan,
  waiting: readonly Candidate[],
  sources: readonly Candidate[],
  least: number,
): Candidate[] {
  const batch: Candidate[] = [];
  for (const candidate of waiting.slice(0, 40 * BATCH)) {
    if (batch.length === BATCH || 2 * candidate.score < Math.max(least, (batch[0]?.score ?? 0) / DYNAMIC_RANGE)) break;
    const echoes = [...sources, ...batch].reduce((sum, source) => sum + echo(scan, source, candidate), 0);
    if (candidate.score > 1.5 * echoes) batch.push(candidate);
  }
  return batch;
}

/** Descends from a candidate, and again from each rival of the peak that it reaches. */
function locate(job: Job, { groups }: Scan, track: Track, first: Slope, everyPeak: boolean): Reading | undefined {
  // Noise adds up no better in larger groups, so its peaks can be given up early.
  const midway = Math.min(groups, Math.max(4, groups / 4));
  const halfway = midway < groups ? descend(job, track, first, groups, midway) : first;
  if (!everyPeak && midway < groups && halfway.excess < 3.5 * halfway.deviation) return undefined;
  const peak = descend(job, track, halfway, midway);
  if (peak.power < first.excess / 10) return peak;
  return rivalsOf(job, peak.point)
    .map((rival) => descend(job, track, rival, groups))
    .reduce((a, b) => (b.power > a.power ? b : a), peak);
}
