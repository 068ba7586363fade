// The rows of a link as layers, which the scan adds by power. ../layers.ts explains them.

import { range } from 'd3-array';
import { memo } from '../../../math/memo.ts';
import type { Places } from '../../space/places.ts';
import type { Setup } from '../../space/setup.ts';

const tables = memo<Places, Int32Array[]>();

/** For each layer, the row of each place, or -1. Layer c N + n has polarisation c and port n. Undefined for one end. */
export function layersOf({ ends, sounder }: Setup): readonly Int32Array[] | undefined {
  const count = sounder.rows / sounder.elements;
  const layers = ({ ports }: Places): Int32Array[] =>
    ports.flatMap((own) => range(count).map((n) => own.map((m) => (m < 0 ? -1 : m * count + n))));
  return ends && tables(ends[0].places, () => layers(ends[0].places));
}
