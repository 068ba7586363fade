// The cross-polarisation ratio (XPR) over paths, which TR 38.901 takes as normal in dB.
import { deviation, mean } from 'd3-array';
import type { EstimatedPath } from '../../estimate/types.ts';
import { crossPolarisationDb } from '../../model/path/path.ts';

type Polarised = Pick<EstimatedPath, 'polarisation' | 'xprDb'>;

/** Noise alone gives two cross-polar entries this much more energy than one sample in 1 % of cases. */
const CLEAR_OF_NOISE_DB = 8;

/** The result's own ratio, or that of a true path's matrix; null if the ports cannot measure it. */
export const xprOf = (path: Polarised): number | null =>
  path.xprDb === undefined ? crossPolarisationDb(path) : path.xprDb;

/** The ratios of those paths that have one. */
export const xprsOf = (paths: readonly Polarised[]): number[] =>
  paths.map(xprOf).filter((xprDb): xprDb is number => Number.isFinite(xprDb));

/** Every path counts alike, whatever its power. The deviation is the sample's, over n - 1. */
export function xprMoments(paths: readonly Polarised[]): { xprMeanDb: number | null; xprStdDb: number | null } {
  const ratios = xprsOf(paths);
  return { xprMeanDb: mean(ratios) ?? null, xprStdDb: deviation(ratios) ?? null };
}

/** Whether the cross-polar part is lost in the noise, so that the true ratio may be any amount higher. */
export function isXprNoiseLimited(path: Polarised & Pick<EstimatedPath, 'snrDb'>): boolean {
  const xprDb = xprOf(path);
  return xprDb !== null && xprDb > 0 && path.snrDb - xprDb < CLEAR_OF_NOISE_DB;
}
