import { InputError } from '../errors.ts';
import { estimate } from '../estimate/estimate.ts';
import { withoutLargeTables } from '../estimate/large-tables.ts';
import { pathsAt } from '../estimate/spectra.ts';
import { arrivesWith } from '../estimate/totals/direct-path.ts';
import type { Estimate, EstimateOptions, Progress } from '../estimate/types.ts';
import { asReported } from '../flags.ts';
import type { HornSweep } from '../model/horn.ts';
import { isOneArray, isTransmitArrayAlone } from '../model/path/reciprocal.ts';
import type { Room } from '../model/room.ts';
import { checkSounding, type Sounding, snapshotCount } from '../model/sounding.ts';
import { characterise } from './characterise.ts';
import { compareHorn } from './profiles/horn.ts';
import { delayScales, viewOf } from './profiles/view.ts';
import type { Spreads } from './statistics/spreads.ts';
import { type TotalColumns, totalColumns } from './statistics/total-columns.ts';
import { ONE_PORT_FLAGS } from './warnings.ts';

export const RUNS = ['spherical', 'plane', 'sage'] as const;
export type RunName = (typeof RUNS)[number];

export const RUN_LABELS: Readonly<Record<RunName, string>> = {
  spherical: 'Spherical wave',
  plane: 'Plane wave',
  sage: 'SAGE',
};

/** One sounding under the wideband spherical-wave and plane-wave models, and under narrowband plane-wave SAGE. */
export type Comparison = Readonly<Record<RunName, Estimate>>;

/** The defaults are the paper's: its method for the two wideband runs, and the AIC choosing among 60 paths. */
export type CompareOptions = Omit<EstimateOptions, 'model'>;

/**
 * The comparison of the paper's section V-B. All three runs use the first one's noise power, or eq. (8) would differ.
 * Known faults go only to runs of 'refined', since the other methods take the sounder as perfect.
 */
export async function compareModels(sounding: Sounding, options: CompareOptions = {}): Promise<Comparison> {
  const { iterations, onProgress, method = 'paper', maxPaths = 60, order = 'aic', faults, ...shared } = options;
  if (method === 'sage') {
    throw new InputError(
      'A comparison always runs SAGE. Its method is for the other two runs: refined, paper or exhaustive.',
    );
  }
  checkSounding(sounding);
  if (sounding.timesS || snapshotCount(sounding) > 1 || options.unsynced !== undefined) {
    throw new InputError(
      'A comparison runs SAGE, which needs one sweep of ports that share a clock, and knows no Doppler shift. ' +
        'Take one with --snapshot N, and leave out the times and --unsynced.',
    );
  }
  if (!isOneArray(sounding, options)) {
    if (isTransmitArrayAlone(sounding, options)) {
      throw new InputError(
        'A comparison runs SAGE, which needs one receiving port without a pattern, and one polarisation.',
      );
    }
    throw new InputError(
      `A comparison runs SAGE, which needs one transmitting port and one polarisation. Take those with ${ONE_PORT_FLAGS}` +
        `${options.txAntenna ? ', and leave out --tx-pattern' : ''}.`,
    );
  }
  const run = async (name: RunName, own: EstimateOptions): Promise<Estimate> => {
    const follow = ({ stage, fraction, ...rest }: Progress): void =>
      onProgress?.({ ...rest, stage: `${name}: ${stage}`, fraction: (RUNS.indexOf(name) + fraction) / RUNS.length });
    const settings = { ...shared, method, maxPaths, order, ...own, onProgress: follow };
    if (settings.method === 'refined') return estimate(sounding, { ...settings, faults });
    const result = await estimate(sounding, settings);
    const unused = `The known faults are not used, since the method ${settings.method} takes the sounder as perfect.`;
    return faults ? { ...result, warnings: [unused, ...result.warnings] } : result;
  };
  const spherical = await run('spherical', { model: 'spherical' });
  const flat = {
    model: 'plane',
    distanceM: undefined,
    txDistanceM: undefined,
    noisePower: spherical.noisePower,
  } as const;
  return {
    spherical,
    plane: await run('plane', flat),
    sage: await run('sage', { ...flat, method: 'sage', iterations }),
  };
}

/** The same comparison, with the record of where its sounding came from. */
export function withInput({ spherical, plane, sage }: Comparison, input: Estimate['input']): Comparison {
  return { spherical: asReported(spherical, input), plane: asReported(plane, input), sage: asReported(sage, input) };
}

/** How one run of a comparison fared. */
export interface RunSummary extends Spreads, TotalColumns {
  readonly paths: number;
  /** Eqs. (8) and (20), at that number of paths. */
  readonly logLikelihood: number | null;
  readonly aic: number | null;
  readonly powerExtraction: number;
  /** Its paths within 15 degrees and two delay cells of the spherical model's strongest. */
  readonly pathsAtStrongest: number;
  /** By how much the best of those falls short of that path; null if there is none. */
  readonly lossDb: number | null;
  /** Of its power azimuth-delay profile and the horn's; null without a horn. */
  readonly hornSimilarity: number | null;
}

export type ComparisonSummary = Readonly<Record<RunName, RunSummary>>;

export interface ComparisonInput {
  readonly comparison: Comparison;
  readonly room?: Room;
  readonly horn?: HornSweep;
}

export function summariseComparison({ comparison, room, horn }: ComparisonInput): ComparisonSummary {
  const [strongest] = comparison.spherical.paths;
  const view = viewOf(RUNS.map((name) => comparison[name]));
  const summarise = (run: Estimate): RunSummary => {
    const fit = run.orders.find(({ paths }) => paths === run.paths.length);
    const crowd = run.paths.filter(
      (path) => strongest && arrivesWith(path, strongest, 15, 2 * delayScales(run).cellNs),
    );
    const { spreads, total } = characterise({ estimate: run, room });
    return {
      paths: run.paths.length,
      logLikelihood: fit?.logLikelihood ?? null,
      aic: fit?.aic ?? null,
      powerExtraction: run.powerExtraction,
      pathsAtStrongest: crowd.length,
      lossDb: crowd.length ? strongest.powerDb - crowd[0].powerDb : null,
      ...spreads,
      ...totalColumns(total),
      hornSimilarity: horn ? compareHorn(horn, pathsAt(run, horn.frequenciesHz), view).similarity : null,
    };
  };
  const { spherical, plane, sage } = comparison;
  return { spherical: summarise(spherical), plane: summarise(plane), sage: summarise(sage) };
}

/** The comparison's file: the summary, and each run as an ordinary result. */
export function comparisonJson(comparison: Comparison, summary = summariseComparison({ comparison })): string {
  const runs = Object.fromEntries(RUNS.map((name) => [name, withoutLargeTables(comparison[name])]));
  return `${JSON.stringify({ format: 1, kind: 'comparison', summary, runs }, null, 2)}\n`;
}
