import { InputError } from '../errors.ts';
import { angleScale, frequencyScale, lengthScale, splitQuantity, timeScale } from '../quantities.ts';
import { printable } from './messages.ts';

export { angleScale, frequencyScale, lengthScale, splitQuantity, timeScale };

/** No other unit than Hz gives frequencies this large. */
export const SURELY_HERTZ = 1e6;

/** No sweep stays below this in any unit of frequency, but the times of an impulse response do. */
export const SURELY_SECONDS = 1e-4;

export const WAVELENGTHS = /^(λ|lambdas?|wl|wavelengths?)$/i;

/** Whether the text is a unit of any kind that nearpath knows. */
export function isUnit(text: string): boolean {
  const scales = [frequencyScale, lengthScale, timeScale, angleScale];
  return scales.some((scale) => scale(text)) || WAVELENGTHS.test(text) || /^(db[imd]?|lin|linear|m?w)$/i.test(text);
}

export type Scale = typeof frequencyScale;

/** The words of a heading or a variable's name, in lower case: 'ReS21_dB' has re, s, 21 and db. */
export function wordsOf(name: string): string[] {
  const spaced = name
    .slice(0, 200)
    .replace(/([kKMGT]?)Hz/g, (_, prefix: string) => ` ${prefix.toLowerCase()}hz `)
    .replace(/dB(i?)|\bD B\b/g, ' db$1 ')
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ');
  return spaced.toLowerCase().match(/\p{L}+|\d+|°/gu) ?? [];
}

/**
 * The unit in a name: whatever stands in brackets, or else its last word. That word counts if it is a unit of the
 * wanted kind, or plainly one of another kind, so that freq_ns and x_lambda are not taken to state none.
 */
export function unitIn(name: string, scale: Scale): string | undefined {
  const bracketed = /[([]\s*(?:in )?([^()[\]]+?)\s*[)\]]\s*$/.exec(name.slice(-200))?.[1];
  const words = wordsOf(name);
  const [last] = words.length > 1 || scale === frequencyScale ? words.slice(-1) : [];
  const plain = last !== undefined && (WAVELENGTHS.test(last) || /^([pnu]s|sec|[cmk]m|deg|rad)$/.test(last));
  // A row of units may contradict a name: "x_mm (m)".
  const own = words.length > 2 && bracketed ? words[words.length - 2] : '';
  if (own !== 'in' && scale(own) && scale(bracketed) && scale(own) !== scale(bracketed))
    return `${own} or ${bracketed}`;
  return bracketed ?? (plain || scale(last) ? last : undefined);
}

/** A flag's value in `usual`, the unit that it has unless it states another. */
export function parseQuantity(text: string | number, flag: string, scale: Scale, usual: string): number {
  const quantity = splitQuantity(text);
  const factor = quantity && scale(quantity.unit || usual);
  if (!quantity || !factor)
    throw new InputError(`${flag} takes a number in ${usual}, not "${printable(String(text))}".`);
  // No sweep resolves ten femtoseconds, so such a number was meant as seconds and would otherwise change nothing.
  if (usual === 'ns' && !quantity.unit && quantity.value !== 0 && Math.abs(quantity.value) < 1e-5)
    throw new InputError(
      `${flag} is in ns, so ${quantity.value} is next to nothing. For seconds, write ${quantity.value}s.`,
    );
  return quantity.unit ? (quantity.value * factor) / (scale(usual) ?? 1) : quantity.value;
}
