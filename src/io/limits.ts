import { InputError } from '../errors.ts';

/**
 * What the readers accept: the most, what is counted, and where. Each limit is checked against what a file declares,
 * before memory is taken for it.
 */
const LIMITS = {
  fileBytes: [2 ** 31 - 1, 'bytes', 'one file, member or variable'],
  totalBytes: [2 ** 33, 'bytes', 'all that one file unpacks to'],
  documentBytes: [2 ** 28, 'bytes', 'a JSON or set-up file'],
  files: [65_536, 'files', 'a folder or a zip'],
  values: [2 ** 27, 'values', 'one variable, table or folder, before any slice'],
  samples: [2 ** 26, 'samples', 'a sounding'],
  elements: [2 ** 22, 'elements', 'a sounding'],
  points: [2 ** 22, 'points', 'a sweep'],
  lines: [2 ** 22, 'lines', 'a Touchstone file, or the remarks round a table'],
  ports: [8192, 'ports', 'a Touchstone file'],
  variables: [100_000, 'variables', 'one file, with every field and cell'],
  depth: [32, 'levels of nesting', 'structs, cells, groups and folders'],
  columns: [2 ** 18, 'columns', 'a table'],
  titles: [10_000, 'lines before its first row of numbers', "a table's titles"],
  axes: [32, 'axes', 'a variable'],
  line: [2 ** 24, 'characters in a line', 'a text file'],
} as const;

export const isOverLimit = (limit: keyof typeof LIMITS, amount: number): boolean => amount > LIMITS[limit][0];

export function checkLimit(limit: keyof typeof LIMITS, amount: number, what: string, advice = ''): void {
  const [most, counted, scope] = LIMITS[limit];
  if (amount <= most) return;
  const [found, allowed] = [amount, most].map((n) => n.toLocaleString('en-US'));
  throw new InputError(`${what} has ${found} ${counted}, which is over the limit of ${allowed} for ${scope}.${advice}`);
}
