import type { EstimatedPath } from '../types.ts';

/** 'Path 3 is' or 'Paths 1, 4 and 5 are', for the paths that pass the test; undefined if none does. */
export function naming(paths: readonly EstimatedPath[], test: (path: EstimatedPath) => boolean): string | undefined {
  const numbers = paths.flatMap((path, i) => (test(path) ? [String(i + 1)] : []));
  if (numbers.length > 8) numbers.splice(7, numbers.length, `${numbers.length - 7} more`);
  if (numbers.length < 2) return numbers[0] && `Path ${numbers[0]} is`;
  return `Paths ${numbers.slice(0, -1).join(', ')} and ${numbers.at(-1)} are`;
}
