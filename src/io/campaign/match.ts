// Which sounding each row of the table of distances is for.
import { group } from 'd3-array';
import { InputError } from '../../errors.ts';
import { listed, printable } from '../messages.ts';
import type { LinkRow } from './links.ts';

/** What a row's name is matched against. */
export interface Named {
  readonly name: string;
  /** The name that it shares with the other snapshots of its input. */
  readonly series?: string;
  readonly snapshot?: number;
  readonly input: string | null;
}

/** As a table may write it: with either slash, in any case, and without the leading zeros of a number. */
const normalised = (path: string): string =>
  path
    .toLowerCase()
    .replaceAll('\\', '/')
    .replace(/^('|(\.\.?\/)+)|\/$/g, '')
    .replace(/(?<=^|\/)0+(?=\d+(\.\w+)?($|\/))/g, '');

/** The path's last part, its last two, and so on, each with and without its file ending. */
function endsOf(path: string): string[] {
  const parts = normalised(path).split('/');
  const ends = parts.map((_, i) => parts.slice(i).join('/'));
  return [...new Set([...ends, ...ends.map((end) => end.replace(/\.[a-z]\w*$/, ''))])];
}

/** Each sounding's row, if it has one, and the names of the rows that fit no sounding. */
export function matchLinks(
  rows: readonly LinkRow[],
  soundings: readonly Named[],
  fileName: string,
): { links: Map<Named, LinkRow>; unmatched: string[] } {
  const indexBy = (keysOf: (sounding: Named) => string[]) =>
    group(
      soundings.flatMap((sounding) => keysOf(sounding).map((key) => ({ key, sounding }))),
      ({ key }) => key,
    );
  const byName = indexBy(({ name, series }) => [name, ...(series ? [series] : [])].map(normalised));
  const byInput = indexBy(({ input, name, series }) => endsOf(input ?? series ?? name));

  const links = new Map<Named, LinkRow>();
  const unmatched: string[] = [];
  // A row for one snapshot overrules a row for its whole series.
  const isForOne = (row: LinkRow, { name, series }: Named): boolean =>
    series === undefined || row.snapshot !== undefined || normalised(row.name) === normalised(name);
  for (const row of rows) {
    const named = (byName.get(normalised(row.name)) ?? byInput.get(normalised(row.name)) ?? []).map(
      ({ sounding }) => sounding,
    );
    const inputs = [...new Set(named.map(({ name, series }) => series ?? name))];
    if (inputs.length > 1) {
      throw new InputError(
        `${fileName}: ${printable(row.name)} could be ${listed(inputs, 'or')}. Write its folder too.`,
      );
    }
    const meant = named.filter(({ snapshot }) => row.snapshot === undefined || row.snapshot === snapshot);
    if (meant.length === 0)
      unmatched.push(row.snapshot === undefined ? row.name : `${row.name} (snapshot ${row.snapshot})`);
    for (const sounding of meant) {
      const earlier = links.get(sounding);
      if (earlier && isForOne(earlier, sounding) === isForOne(row, sounding)) {
        throw new InputError(`${fileName} has two rows for ${printable(sounding.name)}. Keep one of them.`);
      }
      if (!earlier || isForOne(row, sounding)) links.set(sounding, row);
    }
  }
  return { links, unmatched };
}
