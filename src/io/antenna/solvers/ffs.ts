// CST's far-field source file, version 3.0. Comments start with //, and the values come in a fixed order: the version,
// the type, the number of frequencies, an origin, a z and an x axis, and three powers with each frequency. Then each
// frequency has its counts of phi and theta, and rows of phi, theta and the two complex components.
import { range } from 'd3-array';
import { InputError } from '../../../errors.ts';
import { type Growing, growing, type Line, linesOf } from '../../formats/text.ts';
import { damaged, printable } from '../../messages.ts';
import type { InputFile } from '../../options.ts';
import { type FarFieldTable, factorAt, farFieldTable, numbersOn, ROW_LENGTH } from './far-field.ts';

/** What the field amounts to when it is referred to each of the radiated, accepted and stimulated powers. */
const GAINS = ['directivity', 'gain', 'realised gain'];
const USUAL_FRAME = [0, 0, 0, 0, 0, 1, 1, 0, 0];

function* withoutComments(file: InputFile): Generator<Line> {
  for (const line of linesOf(file)) {
    const [text] = line.text.split('//', 1);
    if (/[^\s,;]/.test(text)) yield { ...line, text };
  }
}

export function readFfs(file: InputFile, notes: string[]): FarFieldTable {
  const { name } = file;
  const lines = withoutComments(file);
  const [version, type] = range(2).map((): string | undefined => lines.next().value?.text.trim());
  if (version === undefined || type === undefined) throw damaged(name, 'it ends within its header');
  if (Number.parseFloat(version) !== 3 || !/^farfield\b/i.test(type)) {
    throw new InputError(
      `${name} is a CST source file of version ${printable(version)} and type ${printable(type)}. Export it as version 3.0, of type Farfield.`,
    );
  }
  const header = growing(name);
  const blocks: { count: number; rows: Growing }[] = [];
  for (const line of lines) {
    const values = numbersOn(name, line);
    if (values.length === 2) blocks.push({ count: values[0] * values[1], rows: growing(name) });
    else if (blocks.length === 0) for (const value of values) header.push(value);
    else {
      const [phi, theta, ...field] = values.length === ROW_LENGTH ? values : numbersOn(name, line, ROW_LENGTH);
      for (const value of [theta, phi, ...field]) blocks[blocks.length - 1].rows.push(value);
    }
  }
  const [count] = header.values();
  const [frame, powers] = [header.values().subarray(1, 10), header.values().subarray(10)];
  if (powers.length !== 4 * count) throw damaged(name, 'its header lacks three powers and a value for each frequency');
  if (blocks.length !== count) throw damaged(name, `it holds ${blocks.length} blocks of rows, not ${count}`);
  const odd = blocks.find((block) => block.rows.length() !== ROW_LENGTH * block.count);
  if (odd) throw damaged(name, `a block has ${odd.rows.length() / ROW_LENGTH} rows, not ${odd.count}`);
  if (frame.some((value, i) => Math.abs(value - USUAL_FRAME[i]) > 1e-9))
    notes.push(`${name} has an origin or axes of its own. Its phases and angles were taken as they stand in those.`);
  // CST writes -1 for a power that it does not know.
  const known = [2, 1, 0].find((which) => blocks.every((_, k) => powers[4 * k + which] > 0));
  return farFieldTable(
    name,
    'CST far-field source',
    blocks.map(({ rows }, k) => ({
      frequencyHz: powers[4 * k + 3],
      rows: rows.values(),
      factor: known === undefined ? undefined : factorAt(powers[4 * k + known]),
    })),
    GAINS[known ?? 0],
  );
}
