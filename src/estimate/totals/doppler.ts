import { sum } from '../../math/numbers.ts';
import { meanPower, type Path } from '../../model/path/path.ts';
import type { EstimatedPath, Range } from '../types.ts';

/** Of the paths alone, since the diffuse part's Doppler spectrum is not measured. Null where there is no path. */
export interface DopplerMoments {
  /** The power-weighted mean of the shifts. */
  readonly meanDopplerHz: number | null;
  /** Their power-weighted standard deviation. */
  readonly dopplerSpreadHz: number | null;
}

export function dopplerMoments(paths: readonly Path[]): DopplerMoments {
  const power = sum(paths.map(meanPower));
  if (!(power > 0)) return { meanDopplerHz: null, dopplerSpreadHz: null };
  const mean = (of: (shiftHz: number) => number): number =>
    sum(paths.map((path) => meanPower(path) * of(path.dopplerHz ?? 0))) / power;
  const meanDopplerHz = mean((shiftHz) => shiftHz);
  return { meanDopplerHz, dopplerSpreadHz: Math.sqrt(mean((shiftHz) => (shiftHz - meanDopplerHz) ** 2)) };
}

/**
 * Those of the moments that the sounding measures. A schedule may tell no shift from an angle, and snapshots with phases
 * of their own leave a common shift open, so that each path's deviation passes the span that was searched.
 */
export function measuredDoppler(
  { meanDopplerHz = null, dopplerSpreadHz = null }: Partial<DopplerMoments>,
  paths: readonly EstimatedPath[],
  [fromHz, toHz]: Range,
): DopplerMoments {
  const stdsHz = paths.flatMap(({ std }) => std.dopplerHz ?? []);
  return {
    meanDopplerHz: stdsHz.some((stdHz) => stdHz < toHz - fromHz) ? meanDopplerHz : null,
    dopplerSpreadHz: stdsHz.length > 0 ? dopplerSpreadHz : null,
  };
}
