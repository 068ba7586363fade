// From an arrival at a link's first end to the whole path. The beam towards the arrival makes a small sounding of the
// second end, in which the same search finds the departure. The matrix and the kind of the path follow.

import { greatest, range } from 'd3-array';
import { openCpu } from '../../compute/cpu/backend.ts';
import { addScaled, energy, squared } from '../../math/complex.ts';
import { extent, sum } from '../../math/numbers.ts';
import type { Point } from '../../model/path/point.ts';
import { matrixModes, modesOf } from '../../model/path/polarisation.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, meanVector, steeringVector } from '../../model/path/steering-vector.ts';
import { knotCount } from '../../model/sounder.ts';
import { matchedGain } from '../fit/jacobian.ts';
import type { ResidualReader } from '../fit/path-fit.ts';
import { PathFit } from '../fit/path-fit.ts';
import { placeDelay } from '../space/domain.ts';
import type { EndSetup, Setup } from '../space/setup.ts';
import { searchSetupOf } from '../space/setup.ts';
import { LINK, NEAR, ROUND } from '../tuning.ts';
import type { Arrival, Wanted } from './arrivals.ts';
import { detectAtOneEnd, findArrivals } from './arrivals.ts';
import { ascendByDelays } from './ascent/ascent.ts';
import { readTracks } from './ascent/track.ts';
import { likelihoodAt } from './ascent/track-likelihood.ts';
import { findDelays } from './delay-search.ts';
import { accepted, type Heard, heardBy, heardIn } from './heard.ts';
import { kindsOf } from './kinds.ts';
import { type Detector, detectorFor } from './scan/detector.ts';
import { layersOf } from './scan/layer-rows.ts';
import { ZoneSearch } from './scan/scan-zones.ts';
import { sharingDelays } from './shared-delays.ts';

/** Each path is completed in the exact residual, less those before it. `wanted.accept` judges it in the whole band. */
export async function detectInLink(fit: PathFit, detector: Detector, wanted: Wanted): Promise<Component[]> {
  const { setup } = fit;
  const { sounder } = setup;
  const { threshold } = searchSetupOf(setup);
  const arrivals = await findArrivals(fit, detector, {
    ...wanted,
    accept: ({ power, floor }) => wanted.everyPeak || power > LINK.arrivalShare * threshold * floor.power,
  });
  // The quietest delay bounds the noise. Most peaks of noise end at this test, before the costly steps.
  const [noise] = extent((await fit.profiles(detector.transform)).plain);
  const least = wanted.everyPeak ? 0 : LINK.departureShare * setup.threshold * noise;
  const bandShare = (detector.band.norm / sounder.band.norm) ** 2;
  const found: Heard[] = [];
  for (const arrival of arrivals) {
    const residual = sharingDelays(fit.residualLess(found));
    const ends = await withDeparture(fit, residual, arrival, least);
    if (!ends) continue;
    let point = await withMatrix(setup, residual, ends);
    // The scan's band may be a part of the sweep, and it knows nothing of a delay within the antennas.
    if (detector.band.count < sounder.band.count || knotCount(sounder) > 1) {
      const reachS = LINK.delayCells / detector.band.widthHz;
      const [{ vector }] = await findDelays({ setup, residual }, [point], ({ delayS }) => [
        delayS - reachS,
        delayS + reachS,
      ]);
      point = await withMatrix(setup, residual, vector.point);
    }
    const path = await ofBetterKind(setup, residual, point);
    // A path that has lost most of its arrival's energy was an earlier one again.
    const isNew = energyOf(path) > (ROUND.leastRemainder * energyOf(arrival)) / bandShare || found.length === 0;
    if (isNew) found.push(path);
    await fit.run.pause();
  }
  return accepted(found, wanted);
}

/** The arrival as a point of the link, with its departure if the second end is an array. Undefined if none has `least` energy. */
async function withDeparture(
  fit: PathFit,
  residual: ResidualReader,
  arrival: Arrival,
  least: number,
): Promise<Point | undefined> {
  const { domain, ends: [first, second] = [] } = fit.setup;
  const point = atPorts(first, arrival.vector.point);
  if (!second) return point;
  const samples = await beamTowards(fit.setup, residual, arrival, second);
  if (energy(samples) === 0) return undefined;
  const { positionsM, frequenciesHz } = second.search.sounder;
  const own = new PathFit(second.search, { positionsM, frequenciesHz, samples }, hostBackend, fit.run);
  const departure = await strongestIn(own, least / fit.setup.sounder.band.norm ** 2).finally(() => own.release());
  if (!departure) return undefined;
  return {
    ...point,
    delayS: placeDelay(domain, point.delayS + departure.delayS),
    departure: { ...departure, delayS: 0 },
  };
}

/** A beam towards an arrival is too small to be worth a device's round trips. */
const hostBackend = openCpu({ threads: 1 });

/** The strongest wave in a beam, if it has more than `least` energy in the beam's own scale. */
async function strongestIn(beam: PathFit, least: number): Promise<Point | undefined> {
  const noise = { white: 0, powersAlong: async (paths: readonly Component[]) => paths.map(() => 0) };
  const found = await new ZoneSearch(beam).find(noise, (detector, spans) =>
    detectAtOneEnd(beam, detector, { spans, everyPeak: true, most: LINK.departures, accept: () => true }),
  );
  const best = greatest(found, energyOf);
  return best && energyOf(best) > least * beam.scale ** 2 ? onMainLobe(beam, best.vector.point) : undefined;
}

/** The point, or a better one that the delays at the ports lead to. Transmitting ports often stand far apart. */
async function onMainLobe(fit: PathFit, point: Point): Promise<Point> {
  const { setup } = fit;
  if (setup.lobes.length === 0) return point;
  const { band, transform } = detectorFor(setup);
  const [track] = await readTracks(setup.sounder, band, await fit.profiles(transform), [point]);
  const [far, ...others] = [
    ascendByDelays(setup, track, { ...point, curvature: setup.domain.curvature[0] }),
    ascendByDelays(setup, track, point),
    likelihoodAt(setup, track, point, 1),
  ];
  // A near source could fit any imbalance between a few ports, so it must be clearly better.
  return (
    greatest(
      others.filter(({ power }) => power > NEAR.advantage * far.power),
      ({ power }) => power,
    ) ?? far
  ).point;
}

/** A point whose amplitudes are by place, with them by port. */
function atPorts({ places, ports }: EndSetup, point: Point): Point {
  if (!point.amplitudes) return point;
  const amplitudes = new Float64Array(ports.sounder.elements);
  for (const own of places.ports) {
    for (const [place, port] of own.entries()) if (port >= 0) amplitudes[port] = point.amplitudes[place];
  }
  return { ...point, amplitudes };
}

/** [place of the second end][frequency][re, im]: the first end's output, in the strongest pair of polarisations. */
async function beamTowards(
  setup: Setup,
  residual: ResidualReader,
  arrival: Arrival,
  second: EndSetup,
): Promise<Float64Array> {
  const { rows, elements, stated } = setup.sounder;
  const [count, layers, knots] = [rows / elements, layersOf(setup) ?? [], knotCount(setup.sounder)];
  const pairs = range(0, layers.length, count).flatMap((firstLayer) =>
    second.places.ports.map((ports) => ({ firstLayer, ports })),
  );
  const heard = ({ firstLayer, ports }: (typeof pairs)[number]): number =>
    sum(Array.from(ports, (n) => (n < 0 ? 0 : squared(arrival.gains[firstLayer + n]))));
  const { firstLayer, ports } = greatest(pairs, heard) ?? pairs[0];

  const vector = steeringVector(searchSetupOf(setup).sounder, arrival.vector.point);
  const term = { delaysS: new Float64Array(rows), amplitudes: new Float64Array(2 * rows * knots) };
  for (const own of layers.slice(firstLayer, firstLayer + count)) {
    own.forEach((row, place) => {
      if (row < 0) return;
      term.delaysS[row] = vector.delaysS[place];
      for (let i = 0; i < 2 * knots; i++) term.amplitudes[2 * row * knots + i] = vector.amplitudes[2 * place + (i & 1)];
    });
  }
  const [beams] = await residual.steer([term], count);
  // The beam is weighted by the amplitude law over frequency, and the second end's search will apply that again.
  const width = 2 * stated.law.length;
  return new Float64Array(width * ports.length).map((_, i) => {
    const n = ports[Math.floor(i / width)];
    return n < 0 ? 0 : beams[n * width + (i % width)] / stated.law[(i % width) >> 1];
  });
}

/** The point with the matrix that matches the residual best. */
export async function withMatrix({ sounder }: Setup, residual: ResidualReader, point: Point): Promise<Point> {
  if (!sounder.link?.isPolarised) return point;
  const modes = matrixModes(meanVector(sounder, point).link?.fields.map(modesOf) ?? []);
  const vectors = modes.map(({ matrix }) => steeringVector(sounder, { ...point, polarisation: matrix }));
  const { moments } = await residual.correlate(vectors);
  const matrix = new Float64Array(8);
  modes.forEach((mode, i) => {
    const { re, im } = matchedGain(moments[i]);
    addScaled(matrix, mode.matrix, { re: re / vectors[i].norm, im: im / vectors[i].norm });
  });
  const size = Math.sqrt(energy(matrix));
  return size > 0 ? { ...point, polarisation: matrix.map((x) => x / size) } : point;
}

/** The path at a point, as specular if that clearly matches better. */
async function ofBetterKind(setup: Setup, residual: ResidualReader, point: Point): Promise<Heard> {
  const vector = steeringVector(setup.sounder, point);
  const { energy: total, moments } = await residual.correlate([vector]);
  const kinds = kindsOf(setup, { vector, gain: { re: 0, im: 0 }, moments: moments[0] });
  const margin = (LINK.decidedKind * total) / (setup.sounder.rows * setup.sounder.law.length);
  if (!kinds?.specular || energyOf(kinds.specular) <= energyOf(kinds.scattered) + margin)
    return heardBy(vector, moments[0]);
  return heardIn(residual, steeringVector(setup.sounder, kinds.specular.point));
}
