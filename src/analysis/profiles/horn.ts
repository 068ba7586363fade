import { median, sum } from 'd3-array';
import { atArray } from '../../estimate/totals/departures.ts';
import { direction, RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import { type Complex, complexList, polar, times } from '../../math/complex.ts';
import { decibels, extent } from '../../math/numbers.ts';
import { inAntennaFrame, type Pattern, patternField } from '../../model/antenna/antenna.ts';
import { delayPeriodNs, delayResolutionNs, fourierPair, type Steps } from '../../model/band/fourier-pair.ts';
import { checkHornSweep, type HornSweep } from '../../model/horn.ts';
import { type Path, pathPower } from '../../model/path/path.ts';
import { delaySteps, type Profile, plainProfile, pool, type Span, taperOf, valueAt } from './profiles.ts';

export interface BeamOptions {
  /** From 0 to one over the frequency step unless given. */
  readonly delayNs?: Span;
  /** Between the half-power points; 10 degrees unless given. */
  readonly beamwidthDeg?: number;
}

/** How well two profiles on one grid agree. A horn's gain is seldom known, so a common offset is taken out. */
export interface Agreement {
  /** 1 - sum |P / sum P - Q / sum Q| / 2: 1 for the same shape, 0 for no overlap. */
  readonly similarity: number;
  /** The rms difference over the cells where either is within 30 dB of the peak; null if one is empty. */
  readonly rmsErrorDb: number | null;
  /** The horn's total power over that of the paths; null if one is empty. */
  readonly offsetDb: number | null;
}

export interface HornComparison extends Agreement {
  readonly beamwidthDeg: number;
  /** What the horn measured: the top of Figs. 5 and 6. Azimuths that it did not visit hold NaN. */
  readonly horn: Profile;
  /** What it would measure of the paths alone. */
  readonly paths: Profile;
}

const AZIMUTHS: Steps = { first: -179, step: 1, count: 360 };
export const PATH_BEAMWIDTH_DEG = 10;
export const AGREEMENT_RANGE_DB = 30;

/**
 * The power azimuth-delay profile of the paths. Their powers add, whatever their elevation, each spread by a Gaussian
 * beam in azimuth and by the band's pulse in delay. A path's spectrum shapes its pulse if it is on these frequencies.
 */
export function pathProfile(paths: readonly Path[], frequenciesHz: Float64Array, options: BeamOptions = {}): Profile {
  const pointing = Array.from({ length: AZIMUTHS.count }, (_, a) => valueAt(AZIMUTHS, a));
  const level = atArray(paths).map((path) => ({ ...path, elevationDeg: 0 }));
  const beam = { kind: 'horn', beamwidthDeg: options.beamwidthDeg ?? PATH_BEAMWIDTH_DEG, floorDb: -Infinity } as const;
  return throughBeam(level, frequenciesHz, pointing, beam, options.delayNs);
}

const stepsOf = (f: Float64Array, span?: Span): Steps =>
  delaySteps(span ?? [0, delayPeriodNs(f)], delayResolutionNs(f));

/** `pointing` holds the beam's azimuth for each row, or NaN for a row to leave out. */
function throughBeam(
  paths: readonly Path[],
  f: Float64Array,
  pointing: number[],
  pattern: Pattern,
  span?: Span,
): Profile {
  const delays = stepsOf(f, span);
  const transform = fourierPair(f, delays, taperOf(f));
  const pulses = paths.map(({ delayNs, spectrum }) => {
    const delayed = (k: number): Complex => polar(1, -f[k] * delayNs * 1e-9);
    const shaped = spectrum?.length === f.length ? (k: number) => times(delayed(k), spectrum[k]) : delayed;
    return powerOf(transform.toDelay(complexList(f.length, shaped)));
  });
  return byAzimuth(delays, pointing, (a) => {
    const row = new Float64Array(delays.count);
    paths.forEach((path, l) => {
      const seen = inAntennaFrame(direction(path), pointing[a] * RADIANS_PER_DEGREE, 0);
      const power = pathPower(path) * patternField(pattern, seen, 0).re ** 2;
      for (let n = 0; n < row.length; n++) row[n] += power * pulses[l][n];
    });
    return row;
  });
}

const powerOf = (h: Float64Array): Float64Array =>
  Float64Array.from({ length: h.length / 2 }, (_, n) => h[2 * n] ** 2 + h[2 * n + 1] ** 2);

function byAzimuth(delays: Steps, pointing: readonly number[], rowOf: (a: number) => Float64Array): Profile {
  const profile = pool(AZIMUTHS, delays);
  const width = profile.delaysNs.count;
  pointing.forEach((azimuth, a) => {
    if (Number.isNaN(azimuth)) profile.power.fill(Number.NaN, a * width, (a + 1) * width);
    else for (const [n, power] of rowOf(a).entries()) profile.set(a, n, power);
  });
  return plainProfile(profile);
}

/** Sets a rotating-horn sweep beside what the same horn would see of the paths. */
export function compareHorn(
  sweep: HornSweep,
  paths: readonly Path[],
  { delayNs }: Pick<BeamOptions, 'delayNs'> = {},
): HornComparison {
  checkHornSweep(sweep);
  const { frequenciesHz: f, beamwidthDeg } = sweep;
  const steps = nearestSteps([...sweep.azimuthDeg]);
  const pointing = steps.map((step) => sweep.azimuthDeg[step] ?? Number.NaN);
  const delays = stepsOf(f, delayNs);
  const transform = fourierPair(f, delays, taperOf(f));
  const horn = byAzimuth(delays, pointing, (a) =>
    powerOf(transform.toDelay(sweep.samples.subarray(2 * steps[a] * f.length, 2 * (steps[a] + 1) * f.length))),
  );
  const predicted = throughBeam(atArray(paths), f, pointing, { kind: 'horn', beamwidthDeg }, delayNs);
  return { beamwidthDeg, horn, paths: predicted, ...agreement(horn.power, predicted.power) };
}

/** For each row, the sweep's nearest step, or -1 where the sweep has a gap. */
function nearestSteps(azimuthsDeg: readonly number[]): number[] {
  const sorted = [...new Set(azimuthsDeg.map(wrapDegrees))].sort((a, b) => a - b);
  const gaps = sorted.map((a, i) => (sorted[i + 1] ?? sorted[0] + 360) - a).sort((a, b) => a - b);
  // The widest gap is left out of the usual step, as it may be the part of the circle that a sector does not cover.
  const reach = Math.max(median(gaps.slice(0, -1)) ?? 360, AZIMUTHS.step) * 0.501;
  return Array.from({ length: AZIMUTHS.count }, (_, a) => {
    const offsets = azimuthsDeg.map((azimuth) => Math.abs(wrapDegrees(azimuth - valueAt(AZIMUTHS, a))));
    const [least] = extent(offsets);
    return least <= reach ? offsets.indexOf(least) : -1;
  });
}

function agreement(reference: Float64Array, predicted: Float64Array): Agreement {
  const [p, q] = [reference, predicted].map((power) => power.filter((x) => !Number.isNaN(x)));
  const [pTotal, qTotal] = [p, q].map((power) => sum(power));
  if (!(pTotal > 0 && qTotal > 0)) return { similarity: 0, rmsErrorDb: null, offsetDb: null };
  const floor = Math.max(extent(p)[1] / pTotal, extent(q)[1] / qTotal) * 10 ** (-AGREEMENT_RANGE_DB / 10);
  let [difference, squares, cells] = [0, 0, 0];
  for (let i = 0; i < p.length; i++) {
    const [a, b] = [p[i] / pTotal, q[i] / qTotal];
    difference += Math.abs(a - b) / 2;
    if (Math.max(a, b) <= floor) continue;
    squares += decibels(Math.max(a, floor) / Math.max(b, floor)) ** 2;
    cells++;
  }
  return { similarity: 1 - difference, rmsErrorDb: Math.sqrt(squares / cells), offsetDb: decibels(pTotal / qTotal) };
}
