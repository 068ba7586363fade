// Bad samples as users see them.

import { group, range } from 'd3-array';
import type { Sampling } from '../../model/sounding.ts';
import { elementCount, sampleEnergy, snapshotCount, txPortCount } from '../../model/sounding.ts';
import { hertzText } from '../../units.ts';
import type { BadPlaces } from '../fit/path-fit.ts';
import type { BadSamples, Row } from '../types.ts';

const MOST_NAMED = 6;

/** `placeOf` gives where a row of the places lies among the sounding's own rows. */
export function badSamplesOf(
  sampling: Sampling,
  bad?: BadPlaces,
  placeOf = (row: number): number => row,
): BadSamples | null {
  if (!bad || bad.rows.length + bad.columns.length + bad.singles.length === 0) return null;
  const [ports, f] = [txPortCount(sampling), sampling.frequenciesHz];
  const [pairs, snapshots] = [elementCount(sampling) * ports, snapshotCount(sampling)];
  const pairOf = (row: number): Row => ({
    element: Math.floor((placeOf(row) % pairs) / ports) + 1,
    ...(ports > 1 && { txPort: (placeOf(row) % ports) + 1 }),
  });
  const rowOf = (row: number): Row => ({
    ...pairOf(row),
    ...(snapshots > 1 && { snapshot: Math.floor(row / pairs) + 1 }),
  });
  return {
    frequenciesHz: bad.columns.map((k) => f[k]),
    rows: [...group(bad.rows, (row) => row % pairs).values()].flatMap((rows) =>
      rows.length === snapshots ? pairOf(rows[0]) : rows.map(rowOf),
    ),
    singles: bad.singles.map((at) => ({ ...rowOf(Math.floor(at / f.length)), frequencyHz: f[at % f.length] })),
  };
}

/** The energy in those of some samples, shaped as the sounding's, that are not bad. */
export function goodEnergy(sampling: Sampling, samples: Float64Array, bad?: BadSamples | null): number {
  if (!bad) return sampleEnergy(samples);
  const [ports, f, good] = [txPortCount(sampling), sampling.frequenciesHz, samples.slice()];
  const startOf = ({ element, txPort = 1, snapshot = 1 }: Row): number =>
    2 * f.length * (((snapshot - 1) * elementCount(sampling) + element - 1) * ports + txPort - 1);
  const clear = (start: number, k: number): unknown => k >= 0 && good.fill(0, start + 2 * k, start + 2 * k + 2);
  for (const snapshot of range(1, snapshotCount(sampling) + 1)) {
    for (const start of bad.rows.map((row) => startOf({ snapshot, ...row }))) good.fill(0, start, start + 2 * f.length);
  }
  for (const single of bad.singles) clear(startOf(single), f.indexOf(single.frequencyHz));
  for (const k of bad.frequenciesHz.map((frequencyHz) => f.indexOf(frequencyHz))) {
    for (const start of range(0, good.length, 2 * f.length)) clear(start, k);
  }
  return sampleEnergy(good);
}

/** A warning for each kind of bad sample that there is. */
export function badSampleWarnings(bad: BadSamples | null): string[] {
  if (!bad) return [];
  const rowText = ({ element, txPort, snapshot }: Row): string =>
    `element ${element}${txPort ? ` from port ${txPort}` : ''}${snapshot ? ` in snapshot ${snapshot}` : ''}`;
  const kinds: [string, string[]][] = [
    ['Spurs, interference or junk carriers', bad.frequenciesHz.map(hertzText)],
    ['Noisy or dead elements', bad.rows.map(rowText)],
    ['Wild samples', bad.singles.map((single) => `${rowText(single)} at ${hertzText(single.frequencyHz)}`)],
  ];
  return kinds
    .filter(([, places]) => places.length > 0)
    .map(([kind, places]) => {
      const more = places.length > MOST_NAMED ? ` and ${places.length - MOST_NAMED} more` : '';
      return `${kind}, which the method refined gives no weight: ${places.slice(0, MOST_NAMED).join(', ')}${more}.`;
    });
}
