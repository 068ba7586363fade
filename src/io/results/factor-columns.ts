// What a path's spectrum and an edge add to the tables.
import { spectrumRangeDb } from '../../analysis/factors.ts';
import type { EstimatedDeparture, EstimatedPath } from '../../estimate/types.ts';

type Columns = Readonly<Record<string, (path: EstimatedPath) => number>>;
export type End = Pick<EstimatedDeparture, 'radiiM' | 'edgeAxis' | 'clearance' | 'taperDb' | 'std'> | undefined;

export const SPECTRUM_COLUMNS: Columns = {
  spectrumRangeDb,
  spectrumExponent: (path) => path.spectrumExponent ?? Number.NaN,
  stdSpectrumExponent: (path) => path.std.spectrumExponent ?? Number.NaN,
};

/** An edge's lists, by their names in .mat and .npz. An infinite radius is Infinity; a spherical wave has NaN. */
export const EDGE_LISTS = {
  radiiM: (end: End) => end?.radiiM?.map((radius) => radius ?? Number.POSITIVE_INFINITY) ?? unknown(2),
  stdRadiiM: (end: End) => end?.std.radiiM?.map((std) => std ?? Number.NaN) ?? unknown(2),
  edgeAxis: (end: End) => end?.edgeAxis ?? unknown(3),
} satisfies Record<string, (end: End) => readonly number[]>;

export const unknown = (count: number): number[] => Array(count).fill(Number.NaN);

/** The transmitter's name for one of the receiver's, as in txRadiiM and stdTxRadiiM. */
export const txName = (name: string): string =>
  name.startsWith('std') ? `stdTx${name.slice(3)}` : `tx${name[0].toUpperCase()}${name.slice(1)}`;

const EDGE_CELLS: readonly (readonly [name: string, list: keyof typeof EDGE_LISTS, at: number])[] = [
  ['radius1M', 'radiiM', 0],
  ['radius2M', 'radiiM', 1],
  ['stdRadius1M', 'stdRadiiM', 0],
  ['stdRadius2M', 'stdRadiiM', 1],
  ['edgeAxisX', 'edgeAxis', 0],
  ['edgeAxisY', 'edgeAxis', 1],
  ['edgeAxisZ', 'edgeAxis', 2],
];

/** All of these as the columns of a flat table. */
export function factorColumns(hasBothEnds: boolean): Columns {
  const at = (endOf: (path: EstimatedPath) => End, named = (name: string): string => name): Columns =>
    Object.fromEntries(EDGE_CELLS.map(([name, list, i]) => [named(name), (path) => EDGE_LISTS[list](endOf(path))[i]]));
  return { ...SPECTRUM_COLUMNS, ...at((path) => path), ...(hasBothEnds && at(({ departure }) => departure, txName)) };
}
