import { range } from 'd3-array';
import { direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { complexList } from '../../math/complex.ts';
import { clamp } from '../../math/numbers.ts';
import type { Vector3 } from '../../math/vector.ts';
import { centred } from '../../model/array/geometry.ts';
import { delayPeriodNs, delayResolutionNs, fourierPair, type Steps } from '../../model/band/fourier-pair.ts';
import { describeEnds } from '../../model/ends.ts';
import { crossingSpeed, type ModelOptions } from '../../model/options.ts';
import { exchangeModel, exchangeSounding, isTransmitArrayAlone, patternsDiffer } from '../../model/path/reciprocal.ts';
import { centreFrequency, elementCount, type Sounding, snapshotCount, txPortCount } from '../../model/sounding.ts';
import { type Beams, beamsDiffer, matchedBeams } from './beams.ts';
import { polarisationWeights, spreadPorts, thinned } from './ports.ts';
import {
  affordableDelays,
  MOST_CELLS,
  type Profile,
  plainProfile,
  pool,
  type Span,
  taperOf,
  valueAt,
} from './profiles.ts';

/** The antennas say which ports differ in polarisation. Their patterns are used only where they differ between ports. */
export interface BartlettOptions extends Pick<ModelOptions, 'waveSpeed' | 'monostatic' | 'antenna' | 'txAntenna'> {
  /** All the way round unless given. */
  readonly azimuthDeg?: Span;
  /** From 0 to one over the frequency step unless given. */
  readonly delayNs?: Span;
  /** Elevations to steer at, the most wanted first; [0] unless given. The profile is the greatest over them. */
  readonly elevationsDeg?: readonly number[];
}

/** A large sounding is thinned to keep the work near a second; these fields say how. */
export interface BartlettProfile extends Profile {
  /** Those that were steered at: near-duplicates are dropped, and so are the last if they cost too much. */
  readonly elevationsDeg: readonly number[];
  readonly elementsUsed: number;
  /** Only with several transmitting ports. */
  readonly txPortsUsed?: number;
  /** Only with several snapshots. */
  readonly snapshotsUsed?: number;
  /** The share of the band that was used, about its middle. */
  readonly bandUsed: number;
  /** Set if the beams follow the ports' patterns. */
  readonly usesPatterns?: boolean;
}

const MOST_TERMS = 4e8;
/** Elements are dropped before the transmitting ports are fewer than this: a ring of horns needs one to each side. */
const LEAST_TX_PORTS = 4;
const MOST_AZIMUTHS = 4 * MOST_CELLS;
/** Each element's response is looked up on a grid this much finer than the profile's, which loses under 0.02 dB. */
const FINE = 4;

/**
 * The power azimuth-delay profile of a wideband plane-wave Bartlett beamformer with isotropic elements:
 * |sum over m of h_m(delay - e . r_m / c) exp(-j 2 pi fc e . r_m / c)|^2 / M^2, with h_m an element's impulse response.
 * Each received polarisation has a beam of its own. Their powers are added, and averaged over the transmitting ports
 * and the snapshots. Ports that face different ways, or have patterns of their own, are weighted by those. With an array at the transmitter
 * alone, the beams are formed there.
 */
export function bartlettProfile(sounding: Sounding, options: BartlettOptions = {}): BartlettProfile {
  if (isTransmitArrayAlone(sounding, options))
    return bartlettProfile(exchangeSounding(sounding), exchangeModel(options));
  const f = sounding.frequenciesHz;
  const { azimuthDeg = [-180, 180], delayNs = [0, delayPeriodNs(f)] } = options;
  const rNs = centred(sounding.positionsM).map((x) => (x / crossingSpeed(options)) * 1e9);
  const all = Array.from({ length: elementCount(sounding) }, (_, m) => m);
  const reachNs = all.reduce((most, m) => Math.max(most, Math.hypot(...rNs.subarray(3 * m, 3 * m + 3))), 0);
  const fcGHz = centreFrequency(f) * 1e-9;

  const beamDeg = 1 / (2 * reachNs * fcGHz) / RADIANS_PER_DEGREE;
  const count = clamp(Math.ceil((2 * (azimuthDeg[1] - azimuthDeg[0])) / beamDeg), 360, MOST_AZIMUTHS);
  const step = (azimuthDeg[1] - azimuthDeg[0]) / count;
  const azimuths = { first: azimuthDeg[0] + step / 2, step, count };
  const { delays, bandUsed } = affordableDelays(delayNs, delayResolutionNs(f));
  const affordable = MOST_TERMS / (count * delays.count);
  const [receiver, transmitter] = describeEnds(sounding, options);
  const leastPorts = Math.min(txPortCount(sounding), LEAST_TX_PORTS);
  const elements = thinned(all, Math.floor(affordable / leastPorts));
  const wanted = options.elevationsDeg?.length ? options.elevationsDeg : [0];
  const towards = (elevationDeg: number): Vector3[] =>
    range(count).map((a) => direction({ azimuthDeg: valueAt(azimuths, a), elevationDeg }));
  const usesPatterns = patternsDiffer(receiver);
  const plain = polarisationWeights(receiver, elements).map((real) =>
    complexList(real.length, (i) => ({ re: real[i], im: 0 })),
  );
  const beams: Beams = usesPatterns
    ? matchedBeams(receiver, elements, 1e9 * fcGHz, towards(wanted[0]), options.monostatic)
    : () => plain;
  const differ = (a: number, b: number): boolean =>
    phasesDiffer(rNs, fcGHz, a, b) || (usesPatterns && beamsDiffer(beams, a, b));
  const elevationsDeg = distinct(wanted, differ, affordable / elements.length / leastPorts);
  const txPorts = spreadPorts(transmitter, affordable / elements.length / elevationsDeg.length);
  const sweeps = Math.floor(affordable / elements.length / elevationsDeg.length / txPorts.length);
  const snapshots = thinned(range(snapshotCount(sounding)), Math.max(1, sweeps));
  const firstRows = snapshots.flatMap((s) => txPorts.map((n) => s * all.length * txPortCount(sounding) + n));

  const margin = Math.ceil(reachNs / delays.step) + 1;
  const responsesTo = fineResponses(sounding, elements, delays, margin, bandUsed);
  const stride = 2 * (delays.count + 2 * margin);
  const beam = new Float64Array(2 * delays.count);
  const steer = (responses: Float64Array, weights: Float64Array, e: Vector3): void => {
    beam.fill(0);
    elements.forEach((m, i) => {
      const [re, im] = [weights[2 * i], weights[2 * i + 1]];
      if (re === 0 && im === 0) return;
      const extraNs = -(e[0] * rNs[3 * m] + e[1] * rNs[3 * m + 1] + e[2] * rNs[3 * m + 2]);
      const fine = Math.round((margin + extraNs / delays.step) * FINE);
      const start = (i * FINE + (fine % FINE)) * stride + 2 * Math.floor(fine / FINE);
      addTurned(beam, responses, start, Math.hypot(re, im), Math.atan2(im, re) + 2 * Math.PI * fcGHz * extraNs);
    });
  };

  const profile = pool(azimuths, delays);
  const power = new Float64Array(count * delays.count);
  for (const elevationDeg of elevationsDeg) {
    power.fill(0);
    const steered = towards(elevationDeg).map((e) => ({ e, polarisations: beams(e) }));
    for (const firstRow of firstRows) {
      const responses = responsesTo(firstRow);
      for (const [a, { e, polarisations }] of steered.entries()) {
        for (const weights of polarisations) {
          steer(responses, weights, e);
          for (let i = 0; i < beam.length; i++) power[a * delays.count + (i >> 1)] += beam[i] ** 2 / firstRows.length;
        }
      }
    }
    for (let i = 0; i < power.length; i++) profile.set(Math.floor(i / delays.count), i % delays.count, power[i]);
  }
  return {
    ...plainProfile(profile),
    elevationsDeg,
    elementsUsed: elements.length,
    ...(txPortCount(sounding) > 1 && { txPortsUsed: txPorts.length }),
    ...(snapshotCount(sounding) > 1 && { snapshotsUsed: snapshots.length }),
    bandUsed,
    ...(usesPatterns && { usesPatterns }),
  };
}

function addTurned(beam: Float64Array, responses: Float64Array, start: number, weight: number, phase: number): void {
  const cos = weight * Math.cos(phase);
  const sin = weight * Math.sin(phase);
  for (let i = 0, at = start; i < beam.length; i += 2, at += 2) {
    beam[i] += responses[at] * cos - responses[at + 1] * sin;
    beam[i + 1] += responses[at] * sin + responses[at + 1] * cos;
  }
}

/**
 * Gives the baseband impulse responses to one transmitting port in one snapshot, whose first element has that row. They
 * are [element][fine offset][delay][re, im], so that a beam reads each in a straight run. One set is held at a time.
 */
function fineResponses(
  sounding: Sounding,
  elements: number[],
  delays: Steps,
  margin: number,
  band: number,
): (firstRow: number) => Float64Array {
  const f = sounding.frequenciesHz;
  const length = delays.count + 2 * margin;
  const fine = { first: valueAt(delays, -margin), step: delays.step / FINE, count: FINE * length };
  const transform = fourierPair(f, fine, taperOf(f, band));
  const responses = new Float64Array(2 * elements.length * fine.count);
  let held: number | undefined;
  return (firstRow) => {
    if (firstRow === held) return responses;
    held = firstRow;
    elements.forEach((m, i) => {
      const row = firstRow + m * txPortCount(sounding);
      const h = transform.toDelay(sounding.samples.subarray(2 * row * f.length, 2 * (row + 1) * f.length));
      for (let n = 0; n < fine.count; n++) {
        const at = 2 * ((i * FINE + (n % FINE)) * length + Math.floor(n / FINE));
        responses[at] = h[2 * n];
        responses[at + 1] = h[2 * n + 1];
      }
    });
    return responses;
  };
}

/** Whether the steering phases at two elevations differ by half a radian rms or more. */
function phasesDiffer(rNs: Float64Array, fcGHz: number, ...elevationsDeg: [number, number]): boolean {
  const meanSquare = [0, 0, 0];
  rNs.forEach((x, i) => {
    meanSquare[i % 3] += (3 * x * x) / rNs.length;
  });
  const [p, q] = elevationsDeg.map((elevationDeg) => direction({ azimuthDeg: 0, elevationDeg }));
  const square = ((p[0] - q[0]) ** 2 * (meanSquare[0] + meanSquare[1])) / 2 + (p[2] - q[2]) ** 2 * meanSquare[2];
  return 2 * Math.PI * fcGHz * Math.sqrt(square) > 0.5;
}

/** The first elevations that differ from each other. */
function distinct(wanted: readonly number[], differ: (a: number, b: number) => boolean, most: number): number[] {
  const kept = [wanted[0]];
  for (const elevation of wanted) {
    if (kept.length + 1 <= most && kept.every((other) => differ(elevation, other))) kept.push(elevation);
  }
  return kept;
}
