// A run that stops at --paths has not counted the paths, so its number must not be shown as a finding.
import type { Estimate } from '../estimate/types.ts';

export const isAtPathLimit = ({ paths, settings }: Estimate): boolean => paths.length >= settings.maxPaths;

export const limitMark = (estimate: Estimate): string => (isAtPathLimit(estimate) ? ' (limit)' : '');

/** "19", or "60 (limit)". */
export const pathCountText = (estimate: Estimate): string => `${estimate.paths.length}${limitMark(estimate)}`;

/** A sentence for a caption; empty if the run stopped by itself. */
export function pathLimitNote(estimate: Estimate): string {
  return isAtPathLimit(estimate) ? ' The search stopped at its limit, so there may be more paths.' : '';
}
