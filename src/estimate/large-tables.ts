// A written result holds its antennas' pattern tables, but only refers to one that is very large.
import CRC32 from 'crc-32';
import { InputError } from '../errors.ts';
import type { Antenna, Pattern } from '../model/antenna/antenna.ts';
import type { Estimate, Settings } from './types.ts';

/** About 20 MB of JSON. */
const MOST_NUMBERS = 2 ** 20;
/** The checksum is taken over so many numbers at a time. */
const RUN = 2 ** 16;
/** Node's own is ten times as fast. */
const crc32 = globalThis.process?.getBuiltinModule?.('node:zlib').crc32 ?? CRC32.buf;

type Antennas = Pick<Settings, 'antenna' | 'txAntenna'>;
type Numbers = ArrayLike<number> & { slice(from: number, to: number): ArrayLike<number> };

/** Stands in a pattern, as `omitted`, for its `values` or its `theta` and `phi`. */
interface Reference {
  readonly numbers: number;
  /** Of the numbers as little-endian float32, so that it is the same however they are held. */
  readonly crc32: string;
}

const ENDS = ['antenna', 'txAntenna'] as const;
const LISTS = ['values', 'theta', 'phi'];

const listsOf = (pattern: Pattern): [string, Numbers][] =>
  Object.entries(pattern).filter(([name]) => LISTS.includes(name));

const countOf = (pattern: Pattern): number => listsOf(pattern).reduce((count, [, { length }]) => count + length, 0);

export const omittedTable = (antenna: Antenna | undefined): Reference | undefined =>
  (antenna?.pattern as { omitted?: Reference } | undefined)?.omitted;

function referenceTo(pattern: Pattern): Reference {
  let checksum = 0;
  for (const [, list] of listsOf(pattern)) {
    for (let at = 0; at < list.length; at += RUN) {
      const run =
        list instanceof Float32Array ? list.subarray(at, at + RUN) : new Float32Array(list.slice(at, at + RUN));
      checksum = crc32(new Uint8Array(run.buffer, run.byteOffset, run.byteLength), checksum);
    }
  }
  return { numbers: countOf(pattern), crc32: (checksum >>> 0).toString(16).padStart(8, '0') };
}

function withPatterns<E extends Estimate>(estimate: E, patternAt: (own: Antenna, end: keyof Antennas) => object): E {
  const antennas = ENDS.flatMap((end) => {
    const own = estimate.settings[end];
    return own ? [[end, { ...own, pattern: patternAt(own, end) }]] : [];
  });
  return { ...estimate, settings: { ...estimate.settings, ...Object.fromEntries(antennas) } };
}

/** The result as it is written: a small table in plain lists, and a large one as its axes and a reference. */
export function withoutLargeTables<E extends Estimate>(estimate: E): E {
  return withPatterns(estimate, ({ pattern }) => {
    const lists = listsOf(pattern);
    if (countOf(pattern) <= MOST_NUMBERS)
      return { ...pattern, ...Object.fromEntries(lists.map(([name, list]) => [name, Array.from(list)])) };
    const rest = Object.entries(pattern).filter(([name]) => !LISTS.includes(name));
    return { ...Object.fromEntries(rest), omitted: referenceTo(pattern) };
  });
}

/** The result with the tables that it refers to, as far as `given` has any. Throws if one is another table. */
export function withTables<E extends Estimate>(estimate: E, given: Antennas): E {
  return withPatterns(estimate, (own, end) => {
    const [wanted, pattern] = [omittedTable(own), given[end]?.pattern];
    if (!wanted || !pattern) return own.pattern;
    const found = referenceTo(pattern);
    if (found.numbers === wanted.numbers && found.crc32 === wanted.crc32) return pattern;
    throw new InputError(
      `${flagAt(end)} gives another table than the result was estimated with: ${describe(found)}, in place of ${describe(wanted)}.`,
    );
  });
}

/** Throws an InputError if the settings only refer to a table. */
export function requireTables(settings: Antennas): void {
  for (const end of ENDS) {
    const omitted = omittedTable(settings[end]);
    if (!omitted) continue;
    throw new InputError(
      `The channel cannot be rebuilt without the pattern table, which was too large for the result to hold (${describe(omitted)}). Name its file again with ${flagAt(end)}, or in code put the antenna back as settings.${end}.`,
    );
  }
}

const flagAt = (end: keyof Antennas): string => (end === 'antenna' ? '--pattern' : '--tx-pattern');

const describe = ({ numbers, crc32 }: Reference): string => `${numbers} numbers with the checksum ${crc32}`;
