import { range } from 'd3-array';
import { energy } from '../../math/complex.ts';
import { clamp, extent } from '../../math/numbers.ts';
import {
  delayPeriodNs,
  delayResolutionNs,
  type FourierPair,
  fourierPair,
  type Steps,
} from '../../model/band/fourier-pair.ts';
import { withoutOffsets } from '../../model/offsets.ts';
import type { ModelOptions } from '../../model/options.ts';
import type { Path } from '../../model/path/path.ts';
import { exchangeModel, exchangePath, exchangeSounding, isTransmitArrayAlone } from '../../model/path/reciprocal.ts';
import { synthesize } from '../../model/path/synthesize.ts';
import { elementCount, type Sounding, snapshotCount, txPortCount } from '../../model/sounding.ts';

export type Span = readonly [from: number, to: number];

/** Linear power against delay, scaled so that a lone path peaks at its |gain|^2. */
export interface Profile {
  /** Element numbers from 1, or azimuths in degrees. */
  readonly rows: Steps;
  readonly delaysNs: Steps;
  /** [row][delay]. */
  readonly power: Float64Array;
}

export interface Parts<T> {
  readonly measured: T;
  readonly rebuilt: T;
  readonly residual: T;
}

export interface DelayProfiles {
  /** Each element's profile, as its mean power over the transmitting ports and the snapshots: Figs. 7 and 8. */
  readonly elements: Parts<Profile>;
  /** The mean over the elements, as one row, for every delay that the band tells apart. */
  readonly mean: Parts<Profile>;
  /** Eq. (25), for this sounding and these paths. */
  readonly powerExtraction: number;
}

const MOST_DELAYS = 2 ** 15;
/** A profile has at most this many rows and delays; finer ones are pooled. */
export const MOST_CELLS = 720;

export const valueAt = ({ first, step }: Steps, index: number): number => first + index * step;

/** Evenly spaced delays across the span, two in each resolution cell. */
export function delaySteps([from, to]: Span, resolutionNs: number): Steps {
  const count = clamp(Math.ceil((2 * (to - from)) / resolutionNs) + 1, 64, MOST_DELAYS);
  return { first: from, step: (to - from) / (count - 1), count };
}

/** The same, no more than a profile has cells for, and the share of the band whose resolution they suit. */
export function affordableDelays(span: Span, resolutionNs: number): { delays: Steps; bandUsed: number } {
  const bandUsed = Math.min(1, (MOST_CELLS * resolutionNs) / (2 * (span[1] - span[0])));
  return { delays: delaySteps(span, resolutionNs / bandUsed), bandUsed };
}

/** A Hamming window (sidelobes at -43 dB) that sums to 1, over that share of the frequencies' or times' span about its middle. */
export function taperOf(points: Float64Array, share = 1): Float64Array {
  const [low, high] = extent(points);
  const offsets = points.map((x) => Math.abs(2 * x - low - high) / (high - low) / share);
  const taper = offsets.map((x) => (x <= 1 + 1e-9 ? 0.54 + 0.46 * Math.cos(Math.PI * x) : 0));
  const total = taper.reduce((a, b) => a + b);
  return total > 0 || share >= 1 ? taper.map((w) => w / total) : taperOf(points);
}

/** Collects cells into a profile of at most MOST_CELLS each way. Each keeps its greatest power, so no path is lost. */
export function pool(rows: Steps, delaysNs: Steps): Profile & { set(row: number, delay: number, power: number): void } {
  const [[pooledRows, rowRun], [pooledDelays, delayRun]] = [rows, delaysNs].map(({ first, step, count }) => {
    const run = Math.ceil(count / MOST_CELLS);
    return [{ first: first + (step * (run - 1)) / 2, step: step * run, count: Math.ceil(count / run) }, run] as const;
  });
  const power = new Float64Array(pooledRows.count * pooledDelays.count);
  return {
    rows: pooledRows,
    delaysNs: pooledDelays,
    power,
    set(row, delay, value) {
      const at = Math.floor(row / rowRun) * pooledDelays.count + Math.floor(delay / delayRun);
      if (value > power[at]) power[at] = value;
    },
  };
}

/** A pooled profile without its `set`, so that it can be cloned and saved. */
export const plainProfile = ({ rows, delaysNs, power }: Profile): Profile => ({ rows, delaysNs, power });

/**
 * The power delay profiles of a sounding, of the channel that the paths rebuild, and of their difference.
 * `delayNs` is the span of each element's profile; it starts at 0 and covers one over the frequency step unless given.
 * With an array at the transmitter alone, the elements are its ports.
 */
export function delayProfiles(
  sounding: Sounding,
  paths: readonly Path[],
  options: ModelOptions & { readonly delayNs?: Span } = {},
): DelayProfiles {
  const { offsets, ...synced } = options;
  if (offsets) return delayProfiles(withoutOffsets(sounding, offsets), paths, synced);
  if (isTransmitArrayAlone(sounding, options))
    return delayProfiles(exchangeSounding(sounding), paths.map(exchangePath), exchangeModel(options));
  const f = sounding.frequenciesHz;
  const [elements, periodNs, width] = [elementCount(sounding), delayPeriodNs(f), 2 * f.length];
  const span = options.delayNs ?? [0, periodNs];
  const start = span[0] >= 0 && span[1] <= periodNs ? 0 : span[0];
  const [near, whole] = [span, [start, start + periodNs] as const].map((s) => delaySteps(s, delayResolutionNs(f)));
  const [toNear, toWhole] = [near, whole].map((steps) => fourierPair(f, steps, taperOf(f)));
  const ports = txPortCount(sounding);
  const rebuilt = paths.length > 0 ? synthesize(paths, sounding, options) : undefined;
  const rowOf = (samples: Float64Array, row: number): Float64Array => samples.subarray(row * width, (row + 1) * width);

  const each = forParts(() => pool({ first: 1, step: 1, count: elements }, near));
  const mean = forParts(() => new Float64Array(whole.count));
  for (let m = 0; m < elements; m++) {
    const own = forParts(() => new Float64Array(near.count));
    const rows = range(snapshotCount(sounding)).flatMap((s) => range(ports).map((n) => (s * elements + m) * ports + n));
    for (const row of rows) {
      const spectra = [rowOf(sounding.samples, row), rebuilt && rowOf(rebuilt, row)] as const;
      addPowers(own, toNear, ...spectra, 1 / rows.length);
      addPowers(mean, toWhole, ...spectra, 1 / (rows.length * elements));
    }
    for (const part of ['measured', 'rebuilt', 'residual'] as const) {
      for (let n = 0; n < near.count; n++) each[part].set(m, n, own[part][n]);
    }
  }
  let unexplained = 0;
  for (let i = 0; i < sounding.samples.length; i++) unexplained += (sounding.samples[i] - (rebuilt?.[i] ?? 0)) ** 2;
  return {
    elements: forParts((part) => plainProfile(each[part])),
    mean: forParts((part) => ({ rows: { first: 1, step: 1, count: 1 }, delaysNs: whole, power: mean[part] })),
    powerExtraction: 1 - unexplained / energy(sounding.samples),
  };
}

function forParts<T>(make: (part: keyof Parts<T>) => T): Parts<T> {
  return { measured: make('measured'), rebuilt: make('rebuilt'), residual: make('residual') };
}

/** Adds a share of one row's power by delay. The transform is linear, so the residual needs none of its own. */
function addPowers(
  totals: Parts<Float64Array>,
  transform: FourierPair,
  measured: Float64Array,
  rebuilt: Float64Array | undefined,
  share: number,
): void {
  const g = rebuilt && transform.toDelay(rebuilt).slice();
  const h = transform.toDelay(measured);
  for (let i = 0; i < h.length; i++) {
    const fitted = g ? g[i] : 0;
    totals.measured[i >> 1] += share * h[i] ** 2;
    totals.rebuilt[i >> 1] += share * fitted ** 2;
    totals.residual[i >> 1] += share * (h[i] - fitted) ** 2;
  }
}
