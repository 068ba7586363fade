// One sounding's numbers, as a batch's summary and a campaign's table both give them.
import type { Estimate } from '../../estimate/types.ts';
import { settingsToFlags } from '../../flags.ts';
import type { SoundingStatistics } from '../statistics/sounding-statistics.ts';
import type { Spreads } from '../statistics/spreads.ts';
import { type TotalColumns, totalColumns } from '../statistics/total-columns.ts';

export interface SoundingNumbers extends Omit<Spreads, 'powerDb' | 'meanDelayNs'>, TotalColumns {
  readonly paths: number;
  readonly suspectPaths: number;
  readonly powerExtraction: number;
  readonly noisePower: number;
  /** The diffuse part's share of the power above the noise. Null if there is no such power. */
  readonly diffuseShare: number | null;
  /** In a sounding with times: their mean, at which its paths are stated. */
  readonly meanTimeS?: number;
  /** Of the paths that the spreads include. */
  readonly totalPowerDb: number | null;
  /** The measured profile's delay spread, and how far below its peak the profile was followed. */
  readonly measuredDelaySpreadNs: number | null;
  readonly measuredRangeDb: number | null;
}

/** Those of them that only a sounding with times has. */
export const TIME_COLUMNS = ['meanTimeS', 'meanDopplerHz', 'dopplerSpreadHz'] as const;

export function soundingNumbers(
  { paths, powerExtraction, noisePower, diffuse, sounding }: Estimate,
  { spreads, total, measured }: SoundingStatistics,
): SoundingNumbers {
  const { powerDb, meanDelayNs: _, delaySpreadNs, ...others } = spreads;
  return {
    paths: paths.length,
    suspectPaths: paths.filter(({ suspect }) => suspect).length,
    powerExtraction,
    noisePower,
    diffuseShare: diffuse ? diffuse.fraction / (diffuse.fraction + powerExtraction) : paths.length > 0 ? 0 : null,
    totalPowerDb: powerDb,
    delaySpreadNs,
    measuredDelaySpreadNs: measured?.delaySpreadNs ?? null,
    measuredRangeDb: measured?.rangeDb ?? null,
    ...others,
    ...totalColumns(total),
    ...(sounding.time && { meanTimeS: sounding.time.meanS }),
  };
}

/**
 * Flags that correct for the sounder. Their values may change from day to day, but one that is left out shifts results.
 */
const CORRECTIONS = [
  '--calibration',
  '--attenuator',
  '--cable-delay',
  '--element-gains',
  '--pattern',
  '--tx-pattern',
  '--pattern-origin',
  '--tx-pattern-origin',
  '--faults',
  '--conjugate',
];

/** An estimate's version, settings and kinds of correction. Results that differ in it should not be pooled unawares. */
export function methodOf({ version, settings, input }: Estimate): string {
  const corrections = CORRECTIONS.filter((flag) => input?.flags.includes(flag));
  const method = ['nearpath', version, ...settingsToFlags(settings)].join(' ');
  return corrections.length > 0 ? `${method}, read with ${corrections.join(' ')}` : method;
}
