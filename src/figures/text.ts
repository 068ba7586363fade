const MINUS = '−';
export const NONE = '–';

/** A number with that many decimals, a true minus sign and no negative zero; a dash for none. */
export function fixed(value: number | null | undefined, decimals: number): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return NONE;
  const text = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(text) > 0 ? MINUS + text : text;
}

/** A number to that many significant digits, without an exponent where it is of an everyday size. */
export function significant(value: number | null | undefined, digits: number): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return NONE;
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-4 && size < 1e6);
  return String(plain ? Number(value.toPrecision(digits)) : value.toExponential(Math.min(digits - 1, 2))).replace(
    /-/g,
    MINUS,
  );
}

export const percent = (share: number): string => `${fixed(100 * share, share > 0.999 && share < 1 ? 2 : 1)} %`;

export interface DelayUnit {
  readonly name: string;
  readonly ns: number;
}

/** The unit in which delays of this size read well: sound takes milliseconds. */
export function delayUnit(spanNs: readonly number[]): DelayUnit {
  const size = Math.max(...spanNs.map(Math.abs));
  return size < 5e3 ? { name: 'ns', ns: 1 } : size < 1e6 ? { name: 'µs', ns: 1e3 } : { name: 'ms', ns: 1e6 };
}

/** The unit in which a band that ends at this frequency reads well. */
export function frequencyUnit(to: number): { readonly name: string; readonly hz: number } {
  const [name, hz] = to >= 1e9 ? ['GHz', 1e9] : to >= 1e6 ? ['MHz', 1e6] : to >= 1e3 ? ['kHz', 1e3] : ['Hz', 1];
  return { name, hz };
}

export function bandLabel([from, to]: readonly number[]): string {
  const { name, hz: size } = frequencyUnit(to);
  return `${significant(from / size, 6)} to ${significant(to / size, 6)}\u00a0${name}`;
}

/** Why some spreads have no 3GPP value beside them; empty if all have. */
export function foldedNote(folded: readonly string[]): string {
  const names = folded.join(', ');
  return names && ` No 3GPP value is given for what the arrays fold over or cannot measure: ${names}.`;
}
