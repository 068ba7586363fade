// Everything that a method needs for one sounding.
import type { Backend, Residual } from '../compute/backend.ts';
import { problemOf } from '../compute/problem.ts';
import { InputError } from '../errors.ts';
import { energy } from '../math/complex.ts';
import { reachOf } from '../model/band/lag-table.ts';
import { type Component, pathOf, strongestFirst } from '../model/path/steering-vector.ts';
import { makeSounder, type Sounder } from '../model/sounder.ts';
import type { Sounding } from '../model/sounding.ts';
import { type Domain, makeDomain } from './domain.ts';
import { type MomentTables, momentTables } from './fit/basis.ts';
import type { Run } from './run.ts';
import { cellCounter } from './search/cells.ts';
import { halvingOrder } from './search/groups.ts';
import { gratingLobes, type Lobe } from './search/lobes.ts';
import { type Metric, metricOf, scatterWithin } from './search/metric.ts';
import { type FullSettings, modelOf } from './settings.ts';

export interface JobInput {
  readonly sounding: Sounding;
  readonly settings: FullSettings;
  readonly backend: Backend;
  readonly run: Run;
}

export interface Job {
  readonly settings: FullSettings;
  readonly sounder: Sounder;
  readonly domain: Domain;
  readonly residual: Residual;
  readonly run: Run;
  /** The samples were multiplied by this, which makes their mean power 1 and their energy `samples`. */
  readonly scale: number;
  readonly samples: number;
  /** The elements in halving order. */
  readonly order: Int32Array;
  scatter(groups: number): Float64Array;
  /** That of the whole array and band. */
  readonly metric: Metric;
  countCells(metric: Metric, loss: number): number;
  readonly tables: MomentTables;
  /** Paths farther apart than this in delay are fitted as if they were orthogonal. */
  readonly reachS: number;
  readonly lobes: readonly Lobe[];
  /** The energy, in noise powers, that pure noise reaches anywhere in the domain at the false-alarm rate. */
  readonly threshold: number;
  /** No path is weaker than this. */
  readonly leastEnergy: number;
}

/** Float32 leaves errors 120 dB and more below the sounding; both backends stop at 110 dB, so that they agree. */
const DYNAMIC_RANGE = 1e11;
/** The noise of a sample is taken to be no lower than this, for the same reason. */
const LEAST_NOISE = 1e-13;

/** Loads the sounding, does the work, and frees the backend's memory. */
export async function withJob<T>(
  { sounding, settings, backend, run }: JobInput,
  work: (job: Job) => Promise<T>,
): Promise<T> {
  const sounder = makeSounder(sounding, modelOf(settings));
  const domain = makeDomain(sounder, settings);
  const samples = sounding.samples.length / 2;
  const scale = Math.sqrt(samples / energy(sounding.samples));
  if (!(scale > 1e-100 && scale < 1e100)) {
    throw new InputError('The samples lie outside 1e-100 to 1e100 in size. Check that the file was read rightly.');
  }
  const order = halvingOrder(sounder.positionsM, 3);
  const scatter = scatterWithin(sounder, order);
  const metric = metricOf(sounder, sounder.band, scatter(1), scatter(1));
  const countCells = cellCounter(sounder, domain);
  const tables = momentTables(sounder.band, domain.window);
  const reachS = (2 * sounder.radiusM) / sounder.waveSpeed + reachOf(tables[0], 0.01);
  const lobes = gratingLobes(sounder, domain, tables[0]);
  const threshold = falseAlarmThreshold({ sounder, domain, metric, countCells }, settings.falseAlarmRate);
  const leastEnergy = samples / DYNAMIC_RANGE;
  const residual = backend.load(problemOf(sounding, sounder, scale));
  try {
    return await work({
      settings,
      sounder,
      domain,
      residual,
      run,
      scale,
      samples,
      order,
      scatter,
      metric,
      countCells,
      tables,
      reachS,
      lobes,
      threshold,
      leastEnergy,
    });
  } finally {
    residual.release();
  }
}

/**
 * A complex Gaussian field has about V (T / pi)^(d / 2) exp(-T) peaks above T, where V is the volume of its d
 * dimensions in the Fisher metric. The factor before exp(-T) counts the cells of a grid with spacing sqrt(pi / T).
 */
function falseAlarmThreshold(
  { sounder, domain, metric, countCells }: Pick<Job, 'sounder' | 'domain' | 'metric' | 'countCells'>,
  rate: number,
): number {
  const delayLength = 2 * Math.PI * sounder.band.spreadHz * (domain.delayS[1] - domain.delayS[0]);
  let threshold = 20;
  for (let pass = 0; pass < 3; pass++) {
    const cells = countCells(metric, Math.PI / (4 * threshold)) * (1 + delayLength * Math.sqrt(threshold / Math.PI));
    threshold = Math.max(1, Math.log(cells / rate));
  }
  return threshold;
}

/** The noise power that the user gave, or else that estimate of it, in the job's scale. */
export function noiseOf({ settings, scale }: Job, estimated: number): number {
  return settings.noisePower === undefined ? Math.max(LEAST_NOISE, estimated) : settings.noisePower * scale ** 2;
}

export function report(job: Job, stage: string, fraction: number, paths: readonly Component[], notice?: string): void {
  job.run.report(
    stage,
    fraction,
    () => strongestFirst(paths).map((path) => pathOf(path, job.sounder, job.scale)),
    notice,
  );
}
