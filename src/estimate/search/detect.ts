// The search of one round: scan the residual coarsely, and climb from its peaks to the separate paths that they show.
import type { Span } from '../../compute/backend.ts';
import { squared } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { overlap } from '../../model/path/overlap.ts';
import type { Component, Point } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { pointAt } from '../space/cells.ts';
import { delayGap } from '../space/domain.ts';
import type { Setup } from '../space/setup.ts';
import { COUPLING, ROUND } from '../tuning.ts';
import { ambiguitiesOf } from './ambiguities.ts';
import { ascend } from './ascent.ts';
import type { Candidate } from './candidates.ts';
import { candidatesOf, delayOf, leakage } from './candidates.ts';
import { inWholeBand } from './delay-search.ts';
import type { Detector } from './detector.ts';
import type { Scan } from './scan-plan.ts';
import type { Track } from './track.ts';
import { cancel, readTracks } from './track.ts';
import type { TrackLikelihood, TrackSlope } from './track-likelihood.ts';
import { likelihoodAt, slopeAt } from './track-likelihood.ts';

export interface Wanted {
  /** The delays to scan. */
  readonly spans: readonly Span[];
  /** Whether peaks that noise would explain are wanted too. */
  readonly everyPeak: boolean;
  /** The most paths wanted. */
  readonly most: number;
  /** Judges a located path, within the scan's band. */
  accept(peak: TrackLikelihood, path: Component): boolean | Promise<boolean>;
}

/** Finds paths in the fit's residual, about strongest first. They are not added to the fit. */
export async function detect(fit: PathFit, detector: Detector, wanted: Wanted): Promise<Component[]> {
  const { setup } = fit;
  const { sounder, domain } = setup;
  const { band } = detector;
  const profiles = await fit.profiles(detector.transform);
  const peaks = await profiles.scan(detector.plan, wanted.spans);
  let waiting = candidatesOf(setup, detector, peaks, { ...wanted, profile: profiles.plain });
  const found: Component[] = [];
  /** The candidates that led to those paths. */
  const sources: Candidate[] = [];
  const leastEnergy = (): number => Math.max(0, ...found.map(energyOf)) / ROUND.dynamicRange;

  /** The path that a candidate leads to, once those found so far are cancelled from its track, if it is a new one. */
  async function follow(candidate: Candidate, start: Point, track: Track): Promise<Component | undefined> {
    const near = found.filter(
      ({ vector }) => Math.abs(delayGap(domain, vector.point.delayS, track.delayS)) < detector.reachS,
    );
    for (const path of near) cancel(track, detector.pulses, path);
    const first = slopeAt(setup, track, start, detector.groups);
    if (first.excess < ROUND.leastRemainder * candidate.score) return undefined;
    const peak = locate(setup, detector, track, first, wanted.everyPeak);
    if (!peak || peak.power <= leastEnergy()) return undefined;
    const path = { vector: steeringVector(sounder, peak.point, band), gain: peak.gain };
    // These two kinds wait for the next round, when the paths found so far have been fitted.
    const overlapsAnother = near.some(
      ({ vector }) => squared(overlap(detector.overlaps, vector, path.vector)) >= COUPLING.tight ** 2,
    );
    if (overlapsAnother || (found.length > 0 && isSidelobe(setup, detector, track, peak))) return undefined;
    return (await wanted.accept(peak, path)) ? path : undefined;
  }

  for (let batches = 0; batches < ROUND.batches && found.length < wanted.most; batches++) {
    const batch = separate(detector, waiting, sources, leastEnergy());
    if (batch.length === 0) break;
    waiting = waiting.filter((candidate) => !batch.includes(candidate));
    const starts = batch.map((each) => pointAt(domain, detector.cells, each.cell, delayOf(detector, each)));
    const tracks = await readTracks(sounder, band, profiles, starts);
    const before = found.length;
    for (const [i, candidate] of batch.entries()) {
      if (found.length === wanted.most || mostEnergyOf(candidate) <= leastEnergy()) break;
      const path = await follow(candidate, starts[i], tracks[i]);
      if (path) {
        found.push(path);
        sources.push(candidate);
      }
      await fit.run.pause();
    }
    // Once most candidates lead nowhere, a new scan of a cleaner residual is the quicker way on.
    if (found.length > 0 && found.length - before < ROUND.batchSize / 4) break;
  }
  const points = found.map(({ vector }) => vector.point);
  return band === sounder.band ? found : inWholeBand(fit, band, points);
}

/** A path between the scan's cells scores up to half its energy less. */
const mostEnergyOf = ({ score }: Candidate): number => 2 * score;

/** The strongest candidates whose scores are not just leakage from stronger ones. */
function separate(
  scan: Scan,
  waiting: readonly Candidate[],
  sources: readonly Candidate[],
  least: number,
): Candidate[] {
  const batch: Candidate[] = [];
  for (const candidate of waiting.slice(0, ROUND.examined)) {
    const tooWeak = mostEnergyOf(candidate) < Math.max(least, (batch[0]?.score ?? 0) / ROUND.dynamicRange);
    if (tooWeak || batch.length === ROUND.batchSize) break;
    const leaked = sum([...sources, ...batch].map((source) => leakage(scan, source, candidate)));
    if (candidate.score > ROUND.leakageMargin * leaked) batch.push(candidate);
  }
  return batch;
}

/** Ascends from a candidate, and again from each ambiguity of the peak that it reaches. Gives the highest peak. */
function locate(
  setup: Setup,
  { groups }: Scan,
  track: Track,
  first: TrackSlope,
  everyPeak: boolean,
): TrackLikelihood | undefined {
  // Noise adds up no better in larger groups, so its peaks can be given up after two doublings.
  const midway = Math.min(groups, Math.max(4, groups / 4));
  const halfway = midway < groups ? ascend(setup, track, first, groups, midway) : undefined;
  if (halfway && !everyPeak && halfway.excess < ROUND.midwayDeviations * halfway.deviation) return undefined;
  const peak = ascend(setup, track, halfway?.point ?? first, midway);
  if (peak.power < first.excess / 10) return peak; // no path is here, so none is at its ambiguities
  return ambiguitiesOf(setup, peak.point)
    .map((start) => ascend(setup, track, start, groups))
    .reduce((a, b) => (b.power > a.power ? b : a), peak);
}

/** A sidelobe of a path that is yet to be found has less power than the small groups hear at the same point. */
function isSidelobe(setup: Setup, { groups }: Scan, track: Track, peak: TrackLikelihood): boolean {
  const { excess, deviation } = likelihoodAt(setup, track, peak.point, groups);
  return excess >= ROUND.sidelobeExcess * peak.power + 3 * deviation;
}
