// Scans the residual coarsely, and climbs from its peaks to the separate waves that arrive at one array.

import { median } from 'd3-array';
import type { Span } from '../../compute/backend.ts';
import { type Complex, polar, squared } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { overlap } from '../../model/path/overlap.ts';
import type { Point } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector, strongestFirst } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { pointAt } from '../space/cells.ts';
import { delayApart } from '../space/domain.ts';
import { searchSetupOf } from '../space/setup.ts';
import { COUPLING, MOST_TRIES, NEAR, ROUND, SAME_PLACE } from '../tuning.ts';
import { DeviceClimbs, type Start } from './ascent/device-climbs.ts';
import { Locator, type Peak } from './ascent/locator.ts';
import type { Track } from './ascent/track.ts';
import { cancel, covers } from './ascent/track.ts';
import { likelihoodAt } from './ascent/track-likelihood.ts';
import { inWholeBand } from './delay-search.ts';
import { mixed, readLayers, strongestMix } from './layers.ts';
import type { Candidate } from './scan/candidates.ts';
import { candidatesOf, delayOf, isLeakage } from './scan/candidates.ts';
import type { Detector } from './scan/detector.ts';
import type { Scan } from './scan/scan-plan.ts';

export interface Wanted {
  /** The delays to scan. */
  readonly spans: readonly Span[];
  /** Whether peaks that noise would explain are wanted too. */
  readonly everyPeak: boolean;
  /** Whether a path may be hidden from a part of the array. If that is `sought`, it is tried at every peak. */
  readonly shadows?: boolean | 'sought';
  /** The most paths wanted; or only the best, for which the strongest candidates are all climbed as rivals. */
  readonly most: number | 'best';
  /** In place of the best, the rival that has so many other peaks above it. */
  readonly rank?: number;
  /** Judges a located path. Its energy is that within the scan's band, but in a link that in the whole band. */
  accept(peak: Pick<Peak, 'power' | 'floor'>, path: Component): boolean | Promise<boolean>;
  /** In a sounding with times (shifts.ts): only Doppler shifts near this one are wanted. */
  readonly aroundHz?: number;
  /** Gives the test of which paths in a sum of the snapshots are worth putting to `accept`; all, unless given. */
  sieve?(still: PathFit): Promise<Wanted['accept']>;
}

/** A wave at the array that is searched, within the scan's band. Its energy is that of all layers together. */
export interface Arrival extends Component {
  /** In each layer (layers.ts). A sounding of one end has one. */
  readonly gains: readonly Complex[];
}

/** Where a candidate has led, if anywhere. With several layers, the gain in each. */
interface Reached {
  readonly peak?: Peak;
  readonly gains?: readonly Complex[];
}

export async function detectAtOneEnd(fit: PathFit, detector: Detector, wanted: Wanted): Promise<Component[]> {
  const found = await findArrivals(fit, detector, wanted);
  if (detector.band === fit.setup.sounder.band) return found.map(({ vector, gain }) => ({ vector, gain }));
  return inWholeBand(
    fit,
    detector.band,
    found.map(({ vector }) => vector.point),
  );
}

/** The arrivals in the fit's residual, about strongest first. */
export async function findArrivals(fit: PathFit, detector: Detector, wanted: Wanted): Promise<Arrival[]> {
  const setup = searchSetupOf(fit.setup);
  const { sounder, domain, depth } = setup;
  const { band, groups } = detector;
  const profiles = await fit.profiles(detector.transform);
  const peaks = await profiles.scan(detector.plan, wanted.spans);
  let waiting = candidatesOf(setup, detector, peaks, { ...wanted, profile: profiles.plain });
  const noise = median(profiles.plain) ?? 0;
  const found: Arrival[] = [];
  const rivals: Arrival[] = [];
  /** How many peaks in a row were not accepted. */
  let refusals = 0;
  /** The candidates that led to those paths. */
  const sources: Candidate[] = [];
  const leastEnergy = (): number => Math.max(0, ...found.map(energyOf)) / ROUND.dynamicRange;

  const likeness = (a: Arrival, b: Arrival): number => squared(overlap(detector.overlaps, a.vector, b.vector));
  const foundNear = (start: Point): Arrival[] =>
    found.filter(({ vector }) => delayApart(domain, vector.point, start) < detector.reachS);

  /** The peak that a candidate leads to, once the paths found so far are cancelled from its track. */
  async function follow({ point: start, score }: Start, read: Track[]): Promise<Reached> {
    const near = foundNear(start);
    const cleared = (layers: Track[]): Track[] => {
      for (const [l, track] of layers.entries()) {
        cancel(
          track,
          detector.pulses,
          near.map(({ vector, gains }) => ({ vector, gain: gains[l] })),
        );
      }
      return layers;
    };
    const clearedAt = async (point: Point): Promise<Track[]> =>
      cleared((await readLayers(fit.setup, band, profiles, [point]))[0]);
    const [layers, least] = [cleared(read), ROUND.leastRemainder * score];
    const isLayered = layers.length > 1;
    if (isLayered && sum(layers.map((track) => likelihoodAt(setup, track, start, groups).excess)) < least) return {};
    const mix = isLayered ? strongestMix(fit.setup, layers, start, groups, noise) : undefined;
    const asOne = (tracks: Track[]): Track => (mix ? mixed(tracks, mix) : tracks[0]);
    const locator = new Locator(setup, detector, async (point) => asOne(await clearedAt(point)), noise);
    const reached = await locator.locate(asOne(layers), start, isLayered ? 0 : least, wanted.everyPeak);
    if (!reached) return {};
    // Rivals would all move to the same highest peak. And once peaks keep being refused, they are of diffuse power.
    const onMainLobe = rivals.length > 0 || refusals >= MOST_TRIES ? reached : await locator.offSidelobe(reached);
    const { peak } = wanted.shadows ? locator.allowingShadow(onMainLobe, wanted.shadows === 'sought') : onMainLobe;
    if (!isLayered) return { peak };
    const there = covers(sounder, layers[0], peak.point) ? layers : await clearedAt(peak.point);
    return { peak, gains: there.map((track) => likelihoodAt(setup, track, peak.point, 1).gain) };
  }

  /** The path at that peak, if it is a new one. */
  async function newPath(start: Point, { peak, gains }: Reached): Promise<Arrival | undefined> {
    if (!peak) return undefined;
    const gain = gains ? polar(Math.sqrt(sum(gains.map(squared))), 0) : peak.gain;
    const path = { vector: steeringVector(sounder, peak.point, band), gain, gains: gains ?? [gain] };
    if (energyOf(path) <= leastEnergy() || path.vector.front.spread.some((spread) => spread > NEAR.mostSpread))
      return undefined;
    // A path in the main lobe of another waits for the next round, when that one has been fitted.
    if (foundNear(start).some((other) => likeness(other, path) >= COUPLING.tight ** 2)) return undefined;
    refusals = (await wanted.accept(peak, path)) ? 0 : refusals + 1;
    return refusals === 0 ? path : undefined;
  }

  async function followAll(batch: readonly Candidate[]): Promise<void> {
    const starts = batch.map((each) => ({
      point: pointAt(domain, detector.cells, each.cell, delayOf(detector, each)),
      score: each.score,
    }));
    // A device does not mix layers. A search for `everyPeak` takes its first candidates, so the others need no climb.
    const climbs =
      fit.setup.ends || wanted.everyPeak ? undefined : await DeviceClimbs.of(setup, detector, profiles, starts, found);
    const tracks = new Map<Start, Track[]>();
    /** Reads a candidate's track together with the next that the batch is known to need. Each is given out once. */
    const trackOf = async (i: number): Promise<Track[]> => {
      if (!tracks.has(starts[i])) {
        const needed = starts
          .filter((start, j) => j >= i && !tracks.has(start) && !climbs?.outcomeOf(j))
          .slice(0, Math.ceil(ROUND.trackRows / fit.setup.sounder.rows));
        const points = needed.map(({ point }) => point);
        for (const [n, read] of (await readLayers(fit.setup, band, profiles, points)).entries())
          tracks.set(needed[n], read);
      }
      const read = tracks.get(starts[i]) as Track[];
      tracks.delete(starts[i]);
      return read;
    };
    for (const [i, start] of starts.entries()) {
      if (found.length === wanted.most || mostEnergyOf(batch[i]) <= leastEnergy()) break;
      const path = await newPath(start.point, climbs?.outcomeOf(i) ?? (await follow(start, await trackOf(i))));
      climbs?.note(i, path);
      if (path && wanted.most === 'best') rivals.push(path);
      else if (path) {
        found.push(path);
        sources.push(batch[i]);
      }
      await fit.run.pause();
    }
  }

  if (wanted.most === 'best') {
    await followAll(
      waiting.slice(0, ROUND.batchSize).filter(({ score }) => score > waiting[0].score * ROUND.leastRemainder),
    );
    const peaks: Arrival[] = [];
    for (const rival of strongestFirst(rivals)) {
      if (peaks.some((other) => likeness(other, rival) > SAME_PLACE)) continue;
      if (peaks.push(rival) > (wanted.rank ?? 0)) return [rival];
    }
    return [];
  }

  for (let batches = 0; batches < depth.batches && found.length < wanted.most; batches++) {
    // If the strongest candidates lead nowhere they are diffuse power, and may hide any number of weaker paths elsewhere.
    const next = batches > 0 && found.length === 0 ? waiting.toSorted((a, b) => b.contrast - a.contrast) : waiting;
    const batch = separate(detector, next, sources, leastEnergy());
    if (batch.length === 0) break;
    waiting = waiting.filter((candidate) => !batch.includes(candidate));
    const before = found.length;
    await followAll(batch);
    // Once most candidates lead nowhere, a new scan of a cleaner residual is the quicker way on.
    const isSpent = refusals >= ROUND.refusals || (found.length > 0 && found.length - before < ROUND.batchSize / 4);
    if (isSpent && !depth.isThorough) break;
  }
  return found;
}

/** A path between the scan's cells scores up to half its energy less. */
const mostEnergyOf = ({ score }: Candidate): number => 2 * score;

/** The first candidates whose scores are not just leakage from those before them. */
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
    if (!isLeakage(scan, candidate, [...sources, ...batch])) batch.push(candidate);
  }
  return batch;
}
