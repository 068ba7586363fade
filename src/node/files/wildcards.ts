// Wildcards in a path, for shells that pass them on as they are, as those of Windows do.
import { readdirSync } from 'node:fs';
import { join, parse, resolve, sep } from 'node:path';
import { statOf } from './files.ts';

const WILDCARD = /[*?]|\[[^\]]+\]/;

/** Whether a path is a pattern. A file that really has such a name is taken as it is. */
export function isPattern(path: string): boolean {
  return WILDCARD.test(path) && !statOf(path);
}

/** The paths that match, leaving out hidden ones. `*`, `?` and `[1-3]` match within a name, and `**` any folders. */
export function expandPattern(pattern: string): string[] {
  const absolute = resolve(pattern);
  const { root } = parse(absolute);
  const parts = absolute.slice(root.length).split(sep);
  return [...new Set(parts.reduce((paths, part) => paths.flatMap((path) => matchesIn(path, part)), [root]))];
}

function matchesIn(folder: string, part: string): string[] {
  if (statOf(join(folder, part))) return [join(folder, part)];
  if (!WILDCARD.test(part) || !statOf(folder)?.isDirectory()) return [];
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
  if (part === '**') {
    const below = entries.filter((entry) => entry.isDirectory());
    return [folder, ...below.flatMap(({ name }) => matchesIn(join(folder, name), part))];
  }
  const pattern = patternOf(part);
  return entries.filter(({ name }) => pattern.test(name)).map(({ name }) => join(folder, name));
}

function patternOf(part: string): RegExp {
  const source = part.replace(/\*+|\[!?(?:\w(?:-\w)?)+\]|\W/g, (sign) => {
    if (sign[0] === '*') return '.*';
    if (sign === '?') return '.';
    return sign.length > 1 ? sign.replace('!', '^') : `\\${sign}`;
  });
  try {
    return new RegExp(`^${source}$`, process.platform === 'win32' ? 'is' : 's');
  } catch {
    return /(?!)/; // a range that runs backwards matches nothing
  }
}
