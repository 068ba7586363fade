// How people write a polarisation: as V or H, or as a slant in degrees from the vertical.
import { listItems } from './lists.ts';
import { rounded } from './messages.ts';
import type { Column, TableFile, TextColumn } from './source.ts';
import { angleScale, splitQuantity, unitIn, wordsOf } from './units.ts';

/** In degrees; nothing if the text is no slant. */
export function parseSlant(text: string): number | undefined {
  const word = /^(?:(v|vert|vertical|theta)|h|hor|horiz|horizontal|phi)(?:[-_ ]?pol)?$/i.exec(text.trim());
  if (word) return word[1] ? 0 : 90;
  const quantity = splitQuantity(text);
  const scale = quantity && angleScale(quantity.unit || 'deg');
  return quantity && scale ? quantity.value * scale : undefined;
}

function parseAll(texts: readonly string[]): Float64Array | undefined {
  const slants = Float64Array.from(texts, (text) => parseSlant(text) ?? Number.NaN);
  return slants.every(Number.isFinite) ? slants : undefined;
}

/** A list such as V,H or 45,-45; nothing if the text is none. */
export function typedSlants(text: string): Float64Array | undefined {
  return parseAll([text]) ?? parseAll(listItems(text));
}

/** Equal for slants that are one polarisation, such as -45 and 135 degrees. */
export function polarisationOf(slantDeg: number): number {
  return ((Math.round(1000 * slantDeg) % 180_000) + 180_000) % 180_000;
}

/** Each slant once, in their order: ['0', '90']. */
export function distinctSlants(slantDeg: ArrayLike<number>): string[] {
  return [...new Set(Array.from(slantDeg, (slant) => String(rounded(slant))))];
}

/** Whether a heading, without any word for its end, says that its column holds polarisations. */
export function namesPolarisation(words: readonly string[]): boolean {
  return /^(slants?|pol|polari[sz]ations?)( (angle|id|no|index|idx))?( (deg\p{L}*|rad\p{L}*|°))?$/u.test(
    words.join(' '),
  );
}

/** The column with that heading, or else the one that is headed like a polarisation, or else the only one. */
export function slantColumn({ columns, textColumns }: TableFile, heading?: string): Column | TextColumn | undefined {
  const all = [...columns, ...textColumns];
  if (heading !== undefined) return all.find(({ name }) => name.toLowerCase() === heading.toLowerCase());
  const named = all.find(({ name }) => namesPolarisation(wordsOf(name).filter((word) => word !== 'rx')));
  return named ?? (all.length === 1 ? all[0] : undefined);
}

/** A column's slants in degrees; nothing if it only numbers or names the polarisations, as 1, 2 and co, cross do. */
export function slantsIn(column: Column | TextColumn): Float64Array | undefined {
  if ('cells' in column) return parseAll(column.cells);
  const scale = angleScale(column.unit ?? unitIn(column.name, angleScale));
  const areAngles = scale !== undefined || column.re.some((value) => Math.abs(value) > 6.3) || !column.re.some(Boolean);
  return areAngles && column.re.every(Number.isFinite) ? column.re.map((value) => value * (scale ?? 1)) : undefined;
}
