// Which of the open files a flag's text means. A page knows a file's folders only from the one that was dropped.
import { fileReadings } from '../../io/select/input.ts';
import { FILE_SPECS } from '../form/specs.ts';
import type { Flags, LocalFile } from '../job.ts';

export interface Named {
  /** The flag's text, with the file's whole name. */
  readonly text: string;
  /** One file, or those of a folder. */
  readonly files: readonly LocalFile[];
}

const stepsOf = (path: string): string[] => path.split(/[\\/]/).reverse();

/** The one path that ends most like `wanted`, and of several such the shortest. At least the last step must agree. */
function nearest(wanted: string, paths: readonly string[]): string | undefined {
  const own = stepsOf(wanted);
  const scored = paths.map(stepsOf).flatMap((steps, i) => {
    const shared = [...steps, null].findIndex((step, at) => step !== own[at]);
    return shared > 0 ? [{ path: paths[i], shared, depth: steps.length }] : [];
  });
  const order = (a: (typeof scored)[0], b: typeof a): number => b.shared - a.shared || a.depth - b.depth;
  const [best, second] = scored.sort(order);
  return second && order(best, second) === 0 ? undefined : best?.path;
}

/** The files' names, and the folders that they are in. */
function withFolders(names: readonly string[]): string[] {
  return [...new Set(names.flatMap((name) => [...name.matchAll(/\/|$/g)].map(({ index }) => name.slice(0, index))))];
}

/** What each flag names among `files`. A name is looked for in `folder` first, as a set-up file's is beside it. */
export function namedBy(flags: Flags, files: readonly LocalFile[], folder = ''): Map<string, Named> {
  const names = files.map(({ name }) => name);
  const named = new Map<string, Named>();
  for (const { key } of FILE_SPECS.filter(({ key, file }) => file && flags[key])) {
    const text = String(flags[key]);
    // A horn sweep alone may be a folder.
    const paths = key === 'horn' ? withFolders(names) : names;
    for (const { file } of fileReadings(text)) {
      const path = nearest(folder + file, paths);
      if (path === undefined) continue;
      const meant = files.filter(({ name }) => name === path || name.startsWith(`${path}/`));
      named.set(key, { text: path + text.slice(file.length), files: meant });
      break;
    }
  }
  return named;
}

export const textsOf = (named: Map<string, Named>): Flags =>
  Object.fromEntries([...named].map(([key, { text }]) => [key, text]));

export const filesIn = (named: Map<string, Named>): LocalFile[] => [
  ...new Set([...named.values()].flatMap(({ files }) => files)),
];
