// What the readers of solvers' far-field files share. Each gives a table with a row for each direction and frequency.
import { InputError } from '../../../errors.ts';
import { plainNumber } from '../../formats/cells.ts';
import { growing, type Line } from '../../formats/text.ts';
import { printable } from '../../messages.ts';
import type { Source, TableFile } from '../../source.ts';

/** Its fields are in volts, as the solver wrote them. */
export interface FarFieldTable extends TableFile {
  /** What turns each row's field into the square root of a gain, and a sentence on which gain that is. */
  readonly toGain: { readonly factors: Float64Array; readonly note: string } | undefined;
}

export const isFarField = (source: Source): source is FarFieldTable => 'toGain' in source;

/** The rows of one frequency. */
export interface Block {
  readonly frequencyHz?: number;
  /** [row][theta, phi, re and im of the theta component, re and im of the phi component]. */
  readonly rows: Float64Array;
  /** What turns its field into the square root of a gain, if the file tells. */
  readonly factor?: number;
}

const HEADINGS = ['Theta (zenith) [deg]', 'Phi [deg]', 'Re(Etheta)', 'Im(Etheta)', 'Re(Ephi)', 'Im(Ephi)'];
export const ROW_LENGTH = HEADINGS.length;

const FREE_SPACE_OHMS = 376.730313;

/** A peak field r E from an antenna that is fed P watts means a gain of 4 pi |r E|^2 / (2 eta P). */
export const factorAt = (watts: number): number => Math.sqrt((2 * Math.PI) / (FREE_SPACE_OHMS * watts));

/** The finite numbers on a line, between blanks, commas or semicolons. */
export function numbersOn(name: string, { number, text }: Line, count?: number): number[] {
  const cells = text.split(/[\s,;]+/).filter(Boolean);
  const values = cells.map((cell) => plainNumber(cell) ?? Number.NaN);
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new InputError(`${name}, line ${number}: "${printable(cells[bad])}" is not a finite number.`);
  if (count !== undefined && values.length !== count) {
    const hint = values.length > count && text.includes(',') ? ' Decimal commas are not read in this format.' : '';
    throw new InputError(`${name}, line ${number}: ${count} numbers belong here, not ${values.length}.${hint}`);
  }
  return values;
}

/** `gain` says what the blocks' factors scale the fields to. */
export function farFieldTable(name: string, format: string, blocks: readonly Block[], gain: string): FarFieldTable {
  const columns = HEADINGS.map(() => growing(name));
  const [frequencies, factors] = [growing(name), growing(name)];
  for (const { rows, frequencyHz, factor = 1 } of blocks) {
    if (frequencyHz !== undefined && !(frequencyHz > 0))
      throw new InputError(`${name} states a frequency of ${frequencyHz} Hz.`);
    for (let at = 0; at < rows.length; at += ROW_LENGTH) {
      for (let i = 0; i < ROW_LENGTH; i++) columns[i].push(rows[at + i]);
      frequencies.push(frequencyHz ?? 0);
      factors.push(factor);
    }
  }
  if (factors.length() === 0) throw new InputError(`${name} holds no far field.`);
  const isScaled = blocks.every(({ factor }) => factor !== undefined);
  return {
    kind: 'table',
    name,
    format,
    columns: [
      ...columns.map((column, i) => ({ name: HEADINGS[i], re: column.values() })),
      ...(blocks[0].frequencyHz === undefined ? [] : [{ name: 'Frequency [Hz]', re: frequencies.values() }]),
    ],
    textColumns: [],
    preamble: [],
    toGain: isScaled ? { factors: factors.values(), note: `${name} was scaled from volts to ${gain}.` } : undefined,
  };
}
