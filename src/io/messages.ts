import { InputError } from '../errors.ts';
import { hertzText, rounded } from '../units.ts';

export { hertzText, rounded };

import type { ReadFlag } from './options.ts';

/** The input can be read in more than one way, or lacks something. `option` settles it, often with one of `choices`. */
export class ChoiceError extends InputError {
  constructor(
    message: string,
    readonly option: ReadFlag['key'],
    readonly choices: readonly string[] = [],
  ) {
    super(message);
  }
}

/** A file's own text made safe for a terminal, and short. */
export function printable(text: string, most = 60): string {
  const cut = text.length > most ? `${text.slice(0, most)}...` : text;
  return cut.replace(/\p{Cc}/gu, (character) => (character === '\t' ? ' ' : '?'));
}

/** 'a, b and c', cut short if it is long. */
export function listed(items: readonly (string | number)[], conjunction = 'and', most = 12): string {
  const shown = items.slice(0, most).map((item) => printable(String(item), 100));
  if (items.length > most) shown.push(`${items.length - most} more`);
  return shown.length < 2 ? (shown[0] ?? 'nothing') : `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`;
}

/** A file's name without its folders. */
export function baseName(name: string): string {
  return name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
}

export function shapeText(shape: readonly number[]): string {
  return shape.length === 0 ? '1' : shape.join(' x ');
}

export function bandText(frequenciesHz: Float64Array): string {
  return `${hertzText(frequenciesHz[0])} to ${hertzText(frequenciesHz[frequenciesHz.length - 1])}`;
}

export function damaged(name: string, why: string): InputError {
  return new InputError(`${name} is cut off or damaged: ${why}.`);
}
