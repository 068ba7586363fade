// One sounding's numbers, as a batch's summary and a campaign's table both give them.
import type { Estimate } from '../../estimate/types.ts';
import { settingsToFlags } from '../../flags.ts';
import type { SoundingStatistics } from '../statistics/sounding-statistics.ts';

export function soundingRow(
  { paths, powerExtraction, noisePower }: Estimate,
  { spreads, measured }: SoundingStatistics,
) {
  const { powerDb, delaySpreadNs, azimuthSpreadDeg, elevationSpreadDeg, kFactorDb } = spreads;
  return {
    paths: paths.length,
    suspectPaths: paths.filter(({ suspect }) => suspect).length,
    powerExtraction,
    noisePower,
    totalPowerDb: powerDb,
    delaySpreadNs,
    measuredDelaySpreadNs: measured?.delaySpreadNs ?? null,
    measuredRangeDb: measured?.rangeDb ?? null,
    azimuthSpreadDeg,
    elevationSpreadDeg,
    kFactorDb,
  };
}

/** The version and the settings of an estimate, as text. Results that differ in it should not be pooled unawares. */
export function methodOf({ version, settings }: Estimate): string {
  return ['nearpath', version, ...settingsToFlags(settings)].join(' ');
}
