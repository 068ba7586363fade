// HFSS's .ffd: "first last count" for theta and then for phi, and rows of the two complex components, with phi running
// fastest. With frequencies, "Frequencies N" follows the two ranges, and "Frequency F" heads each block of rows.
import { InputError } from '../../../errors.ts';
import { type Growing, growing, type Line, linesOf } from '../../formats/text.ts';
import { damaged } from '../../messages.ts';
import type { InputFile } from '../../options.ts';
import { type FarFieldTable, factorAt, farFieldTable, numbersOn, ROW_LENGTH } from './far-field.ts';

/** The file does not state the power that fed the antenna. This is HFSS's default for a port. */
const ASSUMED_WATTS = 1;

function sweepOn(name: string, line: Line | undefined): { count: number; at(index: number): number } {
  if (!line) throw damaged(name, 'it ends within its header');
  const [first, last, count] = numbersOn(name, line, 3);
  if (!(Number.isInteger(count) && count > 0))
    throw new InputError(`${name}, line ${line.number}: the number of angles cannot be ${count}.`);
  return { count, at: (index) => first + ((last - first) * index) / Math.max(1, count - 1) };
}

export function readFfd(file: InputFile): FarFieldTable {
  const { name } = file;
  const lines = linesOf(file);
  const [theta, phi] = [sweepOn(name, lines.next().value), sweepOn(name, lines.next().value)];
  const blocks: { frequencyHz?: number; rows: Growing }[] = [];
  let announced = 1;
  for (const line of lines) {
    const [, keyword, text] = /^\s*(frequency|frequencies)\b(.*)/i.exec(line.text) ?? [];
    if (keyword) {
      const [value] = numbersOn(name, { ...line, text }, 1);
      if (/s$/i.test(keyword)) announced = value;
      else blocks.push({ frequencyHz: value, rows: growing(name) });
      continue;
    }
    if (blocks.length === 0) blocks.push({ rows: growing(name) });
    const { rows } = blocks[blocks.length - 1];
    const row = rows.length() / ROW_LENGTH;
    const angles = [theta.at(Math.floor(row / phi.count)), phi.at(row % phi.count)];
    for (const value of [...angles, ...numbersOn(name, line, 4)]) rows.push(value);
  }
  if (blocks.length !== announced) throw damaged(name, `it holds ${blocks.length} blocks of rows, not ${announced}`);
  const odd = blocks.map(({ rows }) => rows.length() / ROW_LENGTH).find((rows) => rows !== theta.count * phi.count);
  if (odd !== undefined)
    throw damaged(name, `a block has ${odd} rows for ${theta.count} x ${phi.count} values of theta and phi`);
  return farFieldTable(
    name,
    'HFSS far field',
    blocks.map(({ frequencyHz, rows }) => ({ frequencyHz, rows: rows.values(), factor: factorAt(ASSUMED_WATTS) })),
    `realised gain, assuming that its port was fed ${ASSUMED_WATTS} W, which the file does not state`,
  );
}
