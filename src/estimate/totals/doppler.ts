import { sum } from '../../math/numbers.ts';
import { meanPower, type Path } from '../../model/path/path.ts';
import type { EstimatedPath } from '../types.ts';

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

/** False where the times cannot tell a shift from an angle, so that every shift is only assumed. */
export const measuresDoppler = (paths: readonly EstimatedPath[]): boolean =>
  paths.some(({ std }) => typeof std.dopplerHz === 'number');
