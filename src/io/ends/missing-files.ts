import { baseName, ChoiceError, listed } from '../messages.ts';
import { parseDrop } from '../select/element-matrix.ts';
import type { Input } from '../select/input.ts';
import type { Channel } from '../source.ts';
import type { StatedEnd } from './end.ts';

/**
 * The receiving ports, from 0, whose files a numbered series lacks. Going on without a word would shift every later
 * element by one place, so the user must drop them, or give positions for just the files that are there.
 */
export function missingPorts(
  { name, options, found, files }: Input,
  { gaps = [] }: Channel,
  { array }: StatedEnd,
): number[] {
  if (gaps.length === 0) return [];
  const lacks = `${name} lacks ${listed(gaps.map((gap) => baseName(gap.name)))}`;
  const listsEach = array ? array.positionsM.length === 3 * files.length : options.files !== undefined;
  if (listsEach && (!array?.preset || options.files !== undefined)) {
    found.notes.push(`${lacks}. The ${files.length} files that it has were taken as the whole array.`);
    return [];
  }
  const dropped = parseDrop(options.drop, files.length + gaps.length);
  if (gaps.every(({ index }) => dropped.has(index))) return gaps.map(({ index }) => index);
  const drop = [...new Set([...dropped, ...gaps.map(({ index }) => index)])].map((index) => index + 1).join(',');
  throw new ChoiceError(
    `${lacks}. To go on without, give --drop ${gaps.length > 12 ? 'with their numbers' : drop}.`,
    'drop',
    [drop],
  );
}
