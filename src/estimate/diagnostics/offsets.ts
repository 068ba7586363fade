// What offsets that were unknown leave open.
import { partName } from '../../model/offsets.ts';
import type { Estimate } from '../types.ts';
import { naming } from './naming.ts';

export function offsetWarnings({ settings: { fittedOffsets }, paths }: Estimate): string[] {
  if (!fittedOffsets || paths.length === 0) return [];
  const { of } = fittedOffsets;
  const still = paths.findIndex(({ dopplerHz }) => dopplerHz === 0);
  const lost = naming(paths, ({ std }) => std.azimuthDeg === null && std.elevationDeg === null);
  const warnings = [
    of === 'snapshot' &&
      "Each snapshot has an unknown timing, so delays count from the snapshots' mean timing. Only their differences are the channel's, and their deviations leave that common shift out.",
    of === 'snapshot' &&
      still >= 0 &&
      `Each snapshot has an unknown phase, which hides a Doppler shift that all paths share. The shifts count from that of path ${still + 1}, and only their differences are the channel's.`,
    lost &&
      `${lost} of unknown direction: with a phase for each ${partName(of)}, a turn of all paths together fits as well. It takes directive antennas, longer runs of elements with one phase, or a band that resolves the array's size to fix it.`,
  ];
  return warnings.filter((warning) => typeof warning === 'string');
}
