// Random faults of a given size, shaped like those of real sounders.
import { InputError } from '../errors.ts';
import { RADIANS_PER_DEGREE } from '../math/angles.ts';
import { energy, polar } from '../math/complex.ts';
import { extent, linspace, sum } from '../math/numbers.ts';
import { addNoise, type Random } from '../math/random.ts';
import { vectorAt } from '../math/vector.ts';
import { facings } from '../model/antenna/antenna.ts';
import { centred } from '../model/array/geometry.ts';
import type { ArrayFaults, Harmonic, SounderFaults } from '../model/faults.ts';
import type { ModelOptions } from '../model/options.ts';
import { centreFrequency, checkSampling, isLink, type Sampling, txPortCount } from '../model/sounding.ts';
import { randomStream } from './streams.ts';

/** How large each fault is. One that is left out, or 0, is absent. */
export interface FaultSizes extends ArrayFaultSizes {
  /** Echoes in the antennas and cables raise the response by this much at most, and lower it by a little more. */
  readonly rippleDb?: number;
  /** Those of a transmitting array. The sizes beside this field are the receiver's. */
  readonly transmitter?: ArrayFaultSizes;
}

/** The same for the faults of one end. */
export interface ArrayFaultSizes {
  /** A cable bends or warms during the scan: the rms of its delay, as a phase in the middle of the band. */
  readonly driftDeg?: number;
  /** The rms of that cable's gain. */
  readonly driftDb?: number;
  /** The array is scaled so that its outermost element lies this much farther from the centroid. May be negative. */
  readonly radiusErrorM?: number;
  /** The positioner strays smoothly, by this rms along each axis. */
  readonly strayM?: number;
  /** An antenna that turns with the arm departs from its pattern by this much at most. */
  readonly patternDb?: number;
  /** The same for its phase. */
  readonly patternDeg?: number;
}

/** From this much ripple on, the echoes could cancel the response. */
const LARGEST_RIPPLE_DB = 6;
const LARGEST: Readonly<Record<keyof ArrayFaultSizes, number>> = {
  driftDeg: 3600,
  driftDb: 20,
  radiusErrorM: Infinity,
  strayM: Infinity,
  patternDb: 40,
  patternDeg: 180,
};

/** Each echo's delay in resolution cells, give or take 20 %, and its share of the ripple. */
const ECHOES = [
  { cells: 1.8, share: 12 / 19 },
  { cells: 6.2, share: 5 / 19 },
  { cells: 22, share: 2 / 19 },
];
/** About how often each curve changes direction during a scan. */
const TURNS = { delay: 10, gain: 6, position: 12 };
/** The shares of harmonics 1, 2, 3 in a pattern's error. */
const PATTERN_SHARES = { gain: [8 / 13, 0, 5 / 13], phase: [0, 1] };

const STREAMS = {
  receiver: ['drift', 'stray', 'pattern'],
  transmitter: ['txDrift', 'txStray', 'txPattern'],
} as const;

/** Faults for a scene. One seed gives one set, and adding a fault leaves the others as they were. */
export function drawFaults(sampling: Sampling & ModelOptions, sizes: FaultSizes, seed = 1): SounderFaults {
  checkSampling(sampling);
  const { transmitter = {}, ...own } = sizes;
  checkSizes(own, { rippleDb: LARGEST_RIPPLE_DB, ...LARGEST });
  checkSizes(transmitter, LARGEST);
  const { positionsM, txPositionsM, frequenciesHz } = sampling;
  const isSenderFaulty = Object.values(transmitter).some(Boolean);
  if (isSenderFaulty && txPortCount(sampling) < 2) {
    throw new InputError("The transmitter's faults need a transmitter with two ports or more.");
  }
  const nsPerDegree = 1e9 / 360 / centreFrequency(frequenciesHz);
  const atEnd = (end: keyof typeof STREAMS, ports: Float64Array, ofEnd: ArrayFaultSizes): ArrayFaults => {
    const { driftDeg, driftDb, radiusErrorM, strayM, patternDb = 0, patternDeg = 0 } = ofEnd;
    const [drift, straying, pattern] = STREAMS[end].map((stream) => randomStream(seed, stream));
    const [delay, gain] = [TURNS.delay, TURNS.gain].map((turns) => wander(ports.length / 3, turns, drift));
    return {
      ...(driftDeg && { delayNs: delay.map((x) => x * driftDeg * nsPerDegree) }),
      ...(driftDb && { gainDb: gain.map((x) => x * driftDb) }),
      ...(radiusErrorM && { scale: scaleFor(ports, radiusErrorM) }),
      ...(strayM && { offsetsM: stray(stopsOf(ports, isLink(sampling, sampling)), strayM, straying) }),
      ...((patternDb || patternDeg) && { pattern: patternError(ports, patternDb, patternDeg, pattern) }),
    };
  };
  return {
    ...(own.rippleDb && { response: ripple(frequenciesHz, own.rippleDb, randomStream(seed, 'ripple')) }),
    ...atEnd('receiver', positionsM, own),
    ...(isSenderFaulty && txPositionsM && { transmitter: atEnd('transmitter', txPositionsM, transmitter) }),
  };
}

function checkSizes(sizes: ArrayFaultSizes, limits: Readonly<Record<string, number>>): void {
  for (const [name, size = 0] of Object.entries(sizes)) {
    if (!Object.hasOwn(limits, name)) {
      throw new InputError(`There is no fault ${name}. The faults are ${Object.keys(limits).join(', ')}.`);
    }
    const largest = limits[name];
    if (!Number.isFinite(size)) throw new InputError(`The fault ${name} must be a number, not ${size}.`);
    if (size < 0 && name !== 'radiusErrorM') throw new InputError(`The fault ${name} must be 0 or more, not ${size}.`);
    if (size > largest) throw new InputError(`The fault ${name} is at most ${largest}, not ${size}.`);
  }
}

/** A smooth random curve with zero mean and unit rms: a cosine series of `turns` terms. */
function wander(count: number, turns: number, random: Random): number[] {
  const weights = new Float64Array(2 * turns);
  addNoise(weights, 2, random);
  const curve = Array.from(linspace(0, Math.PI, count), (angle) =>
    sum(Array.from({ length: turns }, (_, n) => weights[n] * Math.cos((n + 1) * angle))),
  );
  const mean = sum(curve) / count;
  const about = curve.map((x) => x - mean);
  const rms = Math.sqrt(energy(about) / count);
  return about.map((x) => x / rms);
}

function ripple(frequenciesHz: Float64Array, peakDb: number, random: Random): SounderFaults['response'] {
  const [lowHz, highHz] = extent(frequenciesHz);
  const echoes = ECHOES.map(({ cells, share }) => ({
    size: share * (10 ** (peakDb / 20) - 1),
    delayS: (cells * (0.8 + 0.4 * random())) / (highHz - lowHz),
    turns: random(),
  }));
  const terms = Array.from(frequenciesHz, (f) =>
    echoes.map(({ size, delayS, turns }) => polar(size, turns - f * delayS)),
  );
  return {
    frequenciesHz: [...frequenciesHz],
    re: terms.map((each) => 1 + sum(each.map(({ re }) => re))),
    im: terms.map((each) => sum(each.map(({ im }) => im))),
  };
}

function scaleFor(positionsM: Float64Array, errorM: number): number {
  const r = centred(positionsM);
  const radii = Array.from({ length: r.length / 3 }, (_, m) => Math.hypot(r[3 * m], r[3 * m + 1], r[3 * m + 2]));
  const radiusM = extent(radii)[1];
  if (Math.abs(errorM) >= radiusM / 2) {
    throw new InputError(
      `A radius error of ${errorM} m is too large for an array whose radius is ${Number(radiusM.toPrecision(4))} m.`,
    );
  }
  return 1 + errorM / radiusM;
}

/** The positioner's stop for each port, counted from 0. In a link, the ports at one place move together. */
function stopsOf(positionsM: Float64Array, arePlacesShared: boolean): number[] {
  const stops = new Map<string, number>();
  return Array.from({ length: positionsM.length / 3 }, (_, m) => {
    const place = String(arePlacesShared ? vectorAt(positionsM, m) : m);
    if (!stops.has(place)) stops.set(place, stops.size);
    return stops.get(place) as number;
  });
}

function stray(stops: readonly number[], rmsM: number, random: Random): number[] {
  const count = new Set(stops).size;
  if (count < 2) throw new InputError('A positioner cannot stray where all ports are at one place.');
  const axes = [0, 1, 2].map(() => wander(count, TURNS.position, random));
  return stops.flatMap((stop) => axes.map((curve) => rmsM * curve[stop]));
}

function patternError(
  positionsM: Float64Array,
  peakDb: number,
  peakDeg: number,
  random: Random,
): SounderFaults['pattern'] {
  const harmonics = (shares: readonly number[], peak: number): Harmonic[] =>
    shares.map((share) => {
      const { re, im } = polar(share * peak, random());
      return { cos: re + 0, sin: im + 0 }; // + 0 turns -0 into 0, as JSON would
    });
  const outward = facings({ pattern: { kind: 'dipole' }, facingDeg: 'outward' }, positionsM);
  return {
    facingDeg: Array.from(outward, (angle) => angle / RADIANS_PER_DEGREE),
    gainDb: harmonics(PATTERN_SHARES.gain, peakDb),
    phaseDeg: harmonics(PATTERN_SHARES.phase, peakDeg),
  };
}
