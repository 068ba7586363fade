// The search of one round: scan the residual coarsely, and climb from its peaks to the separate paths that they show.
import type { Span } from '../../compute/backend.ts';
import { squared } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { overlap } from '../../model/path/overlap.ts';
import type { Point } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { pointAt } from '../space/cells.ts';
import { delayGap } from '../space/domain.ts';
import { COUPLING, NEAR, ROUND } from '../tuning.ts';
import type { Candidate } from './candidates.ts';
import { candidatesOf, delayOf, leakage, spanAround } from './candidates.ts';
import { inWholeBand } from './delay-search.ts';
import type { Detector } from './detector.ts';
import { detectorFor } from './detector.ts';
import { Locator } from './locator.ts';
import type { Scan } from './scan-plan.ts';
import type { Track } from './track.ts';
import { cancel, readTracks } from './track.ts';
import type { TrackLikelihood } from './track-likelihood.ts';

export interface Wanted {
  /** The delays to scan. */
  readonly spans: readonly Span[];
  /** Whether peaks that noise would explain are wanted too. */
  readonly everyPeak: boolean;
  /** Whether a path may be hidden from a part of the array. */
  readonly shadows?: boolean;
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
  async function follow(candidate: Candidate, start: Point, read: Track): Promise<Component | undefined> {
    const near = found.filter(
      ({ vector }) => Math.abs(delayGap(domain, vector.point.delayS, read.delayS)) < detector.reachS,
    );
    const cleared = (track: Track): Track => {
      for (const path of near) cancel(track, detector.pulses, path);
      return track;
    };
    const locator = new Locator(fit, detector, async (point) =>
      cleared((await readTracks(sounder, band, profiles, [point]))[0]),
    );
    const reached = await locator.locate(
      cleared(read),
      start,
      ROUND.leastRemainder * candidate.score,
      wanted.everyPeak,
    );
    if (!reached) return undefined;
    const { peak } = await locator.offSidelobe(wanted.shadows ? locator.allowingShadow(reached) : reached);
    const path = { vector: steeringVector(sounder, peak.point, band), gain: peak.gain };
    if (peak.power <= leastEnergy() || path.vector.front.spread.some((spread) => spread > NEAR.mostSpread))
      return undefined;
    // A path in the main lobe of another waits for the next round, when that one has been fitted.
    if (near.some(({ vector }) => squared(overlap(detector.overlaps, vector, path.vector)) >= COUPLING.tight ** 2))
      return undefined;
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

/** The residual's strongest paths at about the delay of this one, whether or not they stand out from the noise. */
export function detectNear(
  fit: PathFit,
  { vector }: Component,
  wanted: Pick<Wanted, 'most' | 'shadows'>,
): Promise<Component[]> {
  const detector = detectorFor(fit.setup);
  const spans = [spanAround(detector, vector.point.delayS)];
  return detect(fit, detector, { ...wanted, spans, everyPeak: true, accept: () => true });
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
