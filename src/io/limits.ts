import { InputError } from '../errors.ts';

/** What the readers accept. Each limit is checked against what a file declares, before memory is taken for it. */
const LIMITS = {
  /** Of one file, or of one member or variable once it is decompressed. */
  fileBytes: 2 ** 31 - 1,
  /** Of all that one file decompresses to. */
  totalBytes: 2 ** 33,
  /** Of a JSON result or a set-up file. */
  documentBytes: 2 ** 28,
  /** In a folder or a zip. */
  files: 65_536,
  /** In one variable or table, before any slice. */
  values: 2 ** 27,
  /** Elements times frequencies. */
  samples: 2 ** 26,
  /** Along one axis of a sounding, and lines of data in a Touchstone file. */
  length: 2 ** 22,
  /** In one file, with every field and cell. */
  variables: 100_000,
  /** Of structs, cells, groups and folders. */
  depth: 32,
  /** Of a table. */
  columns: 2 ** 18,
  /** Lines above a table. */
  titles: 10_000,
  axes: 32,
  /** Characters in one line of text. */
  line: 2 ** 24,
} as const;

const UNITS: Record<keyof typeof LIMITS, string> = {
  fileBytes: 'bytes',
  totalBytes: 'bytes in all',
  documentBytes: 'bytes',
  files: 'files',
  values: 'values',
  samples: 'samples',
  length: 'elements, points or lines',
  variables: 'variables',
  depth: 'levels of nesting',
  columns: 'columns',
  titles: 'lines before its first row of numbers',
  axes: 'axes',
  line: 'characters in a line',
};

export function checkLimit(limit: keyof typeof LIMITS, amount: number, what: string): void {
  if (amount <= LIMITS[limit]) return;
  const [found, most] = [amount, LIMITS[limit]].map((n) => n.toLocaleString('en-US'));
  throw new InputError(`${what} has ${found} ${UNITS[limit]}, which is over the limit of ${most}.`);
}
