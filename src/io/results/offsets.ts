// The offsets of parts that share no clock, in a result's files.
import type { EstimatedOffsets } from '../../estimate/types.ts';
import { type Arrays, vector } from '../formats/save.ts';

/** As named arrays of a .mat or .npz file. A deviation that cannot be stated is NaN. */
export function offsetArrays(offsets?: EstimatedOffsets): Arrays {
  if (!offsets) return {};
  const { phaseDeg, delayNs, std } = offsets;
  const lists = {
    offsetPhaseDeg: phaseDeg,
    stdOffsetPhaseDeg: std.phaseDeg,
    offsetDelayNs: delayNs,
    stdOffsetDelayNs: std.delayNs,
  };
  return Object.fromEntries(
    Object.entries(lists).flatMap(([name, list]) => (list ? [[name, vector(list.map((x) => x ?? Number.NaN))]] : [])),
  );
}
