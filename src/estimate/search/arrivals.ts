// Scans the residual coarsely, and climbs from its peaks to the separate waves that arrive at one array.
import { median } from 'd3-array';
import type { Span } from '../../compute/backend.ts';
import { type Complex, polar, squared } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { overlap } from '../../model/path/overlap.ts';
import type { Point } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { pointAt } from '../space/cells.ts';
import { delayGap } from '../space/domain.ts';
import { searchSetupOf } from '../space/setup.ts';
import { COUPLING, NEAR, ROUND } from '../tuning.ts';
import type { Candidate } from './candidates.ts';
import { candidatesOf, delayOf, isLeakage } from './candidates.ts';
import { inWholeBand } from './delay-search.ts';
import type { Detector } from './detector.ts';
import { mixed, readLayers, strongestMix } from './layers.ts';
import { Locator } from './locator.ts';
import type { Scan } from './scan-plan.ts';
import type { Track } from './track.ts';
import { cancel, covers } from './track.ts';
import { likelihoodAt, type TrackLikelihood } from './track-likelihood.ts';

export interface Wanted {
  /** The delays to scan. */
  readonly spans: readonly Span[];
  /** Whether peaks that noise would explain are wanted too. */
  readonly everyPeak: boolean;
  /** Whether a path may be hidden from a part of the array. */
  readonly shadows?: boolean;
  /** The most paths wanted. */
  readonly most: number;
  /** Judges a located path. Its energy is that within the scan's band, but in a link that in the whole band. */
  accept(peak: Pick<TrackLikelihood, 'power' | 'floor'>, path: Component): boolean | Promise<boolean>;
}

/** A wave at the array that is searched, within the scan's band. Its energy is that of all layers together. */
export interface Arrival extends Component {
  /** In each layer (layers.ts). A sounding of one end has one. */
  readonly gains: readonly Complex[];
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
  const { sounder, domain } = setup;
  const { band, groups } = detector;
  const profiles = await fit.profiles(detector.transform);
  const peaks = await profiles.scan(detector.plan, wanted.spans);
  let waiting = candidatesOf(setup, detector, peaks, { ...wanted, profile: profiles.plain });
  const known = { setup, paths: wanted.shadows ? knownArrivals(fit) : [] };
  const found: Arrival[] = [];
  /** The candidates that led to those paths. */
  const sources: Candidate[] = [];
  const leastEnergy = (): number => Math.max(0, ...found.map(energyOf)) / ROUND.dynamicRange;

  /** The path that a candidate leads to, once those found so far are cancelled from its track, if it is a new one. */
  async function follow(candidate: Candidate, start: Point, read: Track[]): Promise<Arrival | undefined> {
    const near = found.filter(
      ({ vector }) => Math.abs(delayGap(domain, vector.point.delayS, start.delayS)) < detector.reachS,
    );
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
    const [layers, least] = [cleared(read), ROUND.leastRemainder * candidate.score];
    const isLayered = layers.length > 1;
    if (isLayered && sum(layers.map((track) => likelihoodAt(setup, track, start, groups).excess)) < least)
      return undefined;
    const mix = isLayered ? strongestMix(fit.setup, layers, start, groups, median(profiles.plain) ?? 0) : undefined;
    const asOne = (tracks: Track[]): Track => (mix ? mixed(tracks, mix) : tracks[0]);
    const locator = new Locator(known, detector, async (point) => asOne(await clearedAt(point)));
    const reached = await locator.locate(asOne(layers), start, isLayered ? 0 : least, wanted.everyPeak);
    if (!reached) return undefined;
    const { peak } = await locator.offSidelobe(wanted.shadows ? locator.allowingShadow(reached) : reached);
    const there = !isLayered || covers(sounder, layers[0], peak.point) ? layers : await clearedAt(peak.point);
    const gains = isLayered ? there.map((track) => likelihoodAt(setup, track, peak.point, 1).gain) : [peak.gain];
    const gain = isLayered ? polar(Math.sqrt(sum(gains.map(squared))), 0) : peak.gain;
    const path = { vector: steeringVector(sounder, peak.point, band), gain, gains };
    if (energyOf(path) <= leastEnergy() || path.vector.front.spread.some((spread) => spread > NEAR.mostSpread))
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
    const tracks = await readLayers(fit.setup, band, profiles, starts);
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
  return found;
}

/** The fit's paths as the search sees them: in a link, at the places of the first end. */
function knownArrivals({ setup: { ends }, paths }: PathFit): readonly Component[] {
  if (!ends) return paths;
  const [{ search, places }] = ends;
  return paths.map(({ vector: { point }, gain }) => {
    const own = point.amplitudes;
    const amplitudes = own && Float64Array.from(places.firstPorts, (port) => own[port]);
    return { vector: steeringVector(search.sounder, { ...point, amplitudes }), gain };
  });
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
    if (!isLeakage(scan, candidate, [...sources, ...batch])) batch.push(candidate);
  }
  return batch;
}
