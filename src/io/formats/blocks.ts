// Files that hold several tables, one under another: an analyser's channels, or the curves of a CST export.
import { InputError } from '../../errors.ts';
import { meaningOf } from '../headings.ts';
import { checkLimit } from '../limits.ts';
import type { InputFile } from '../options.ts';
import type { TableFile } from '../source.ts';
import { isRule } from './heading.ts';
import { type Line, linesOf } from './text.ts';

const MOST_LINES_IN_A_CELL = 20;
const MOST_LINES_BETWEEN_BLOCKS = 200;
const BEGIN = /^\s*BEGIN\b[ \t]*(\w*)/i;
const ROW_OF_NUMBERS = /^[\s"(]*[-+.\d]+(?:e[-+]?\d+)?"?[\s,;]+["(]*[-+.\d]/i;

/** The lines, but a quoted cell that holds a line break stays in its row. */
export function* recordsOf(file: InputFile): Generator<Line> {
  let held: Line[] = [];
  for (const line of linesOf(file)) {
    const odd = line.text.includes('"') && line.text.split('"').length % 2 === 0;
    if (held.length === 0 && !(odd && /(^|[,;\t])"[^"]*$/.test(line.text.replaceAll('""', '')))) yield line;
    else if (held.push(line) > 1 && odd) {
      yield { number: held[0].number, text: held.map(({ text }) => text).join(' ') };
      held = [];
    } else if (held.length > MOST_LINES_IN_A_CELL) yield* held.splice(0);
  }
  yield* held;
}

/** Whether a line heads a sweep: frequency or time first, and then a part of a value. */
function isSweepHeading({ text }: Line): boolean {
  return /^[\s#%"]*(freq|time)/i.test(text) && !/[:=]\s/.test(text) && meaningOf(text).part !== undefined;
}

/**
 * The lines of each table in the file. A new table starts at a second BEGIN, or at a heading that differs from the
 * last. A heading that is only repeated is dropped, so that its rows continue the table. Each block must be read to
 * its end before the next is asked for.
 */
export function* blocksOf(file: InputFile): Generator<Iterable<Line>> {
  const lines = recordsOf(file);
  let nextStart: Line[] | undefined = [];

  function* block(start: Line[]): Generator<Line> {
    const next = (): Line | undefined => start.shift() ?? lines.next().value;
    let [heading, begun] = ['', false];
    let line = next();
    for (; line && !((heading || begun) && ROW_OF_NUMBERS.test(line.text)); line = next()) {
      if (isSweepHeading(line)) heading = line.text;
      begun ||= BEGIN.test(line.text);
      yield line;
    }
    const between: Line[] = [];
    for (; line; line = next()) {
      if (!ROW_OF_NUMBERS.test(line.text)) {
        if (between.push(line) > MOST_LINES_BETWEEN_BLOCKS) yield* between.splice(0);
        continue;
      }
      if (between.some((each) => BEGIN.test(each.text) || (each.text !== heading && isSweepHeading(each)))) {
        nextStart = [...between, line];
        return;
      }
      const repeated = between.some(({ text }) => text === heading);
      yield* between.splice(0).filter((each) => !repeated || (each.text !== heading && !isRule(each)));
      yield line;
    }
    yield* between;
  }

  for (let count = 1; nextStart; count++) {
    checkLimit('columns', count, file.name);
    const start: Line[] = nextStart;
    nextStart = undefined;
    yield block(start);
  }
}

/** What an instrument calls a block: CH1_DATA after BEGIN, or a CITIfile package's NAME. */
function titleOf({ preamble }: TableFile, place: number): string {
  const titles = preamble.map((line) => BEGIN.exec(line)?.[1] ?? /^NAME (.+)/.exec(line)?.[1]);
  return titles.findLast(Boolean) ?? `block ${place + 1}`;
}

/** Sets tables side by side. They must share their first column, which is their frequencies or times. */
export function joinBlocks(blocks: readonly TableFile[]): TableFile {
  const [first] = blocks;
  if (blocks.length === 1) return first;
  const axis = first.columns[0];
  const odd = blocks.findIndex(({ columns: [{ name, re }] }) => {
    return (
      name.toLowerCase() !== axis.name.toLowerCase() ||
      re.length !== axis.re.length ||
      re.some((value, k) => value !== axis.re[k])
    );
  });
  if (odd >= 0) {
    throw new InputError(
      `${first.name} holds ${blocks.length} blocks of data, and ${titleOf(blocks[odd], odd)} is not on the same points as ${titleOf(first, 0)}. Save each channel or curve in a file of its own.`,
    );
  }
  const names = blocks.flatMap(({ columns }) => columns.slice(1).map(({ name }) => name));
  checkLimit('columns', names.length, first.name);
  checkLimit('values', names.length * axis.re.length, first.name);
  const prefixed = new Set(names).size < names.length && first.alternatives;
  const columns = blocks.flatMap((block, place) =>
    block.columns
      .slice(1)
      .map((column) => (prefixed ? { ...column, name: `${titleOf(block, place)} ${column.name}` } : column)),
  );
  return {
    ...first,
    format: `${first.format}, ${blocks.length} blocks`,
    columns: [axis, ...columns],
    textColumns: blocks.flatMap(({ textColumns }) => textColumns),
  };
}
