// The times at which a recording's sweeps were taken, as a variable or a table states them.
import { InputError } from '../../errors.ts';
import { namesRole } from '../headings.ts';
import { ChoiceError, listed, shapeText } from '../messages.ts';
import { TIME_UNITS } from '../options.ts';
import { NATIVE_TIMES } from '../select/channel.ts';
import { type Input, type Reference, resolve } from '../select/input.ts';
import { described, hasVariable, leafOf, parentOf, selectVariable } from '../select/variables.ts';
import type { Channel, Column, TableFile, Variable, VariableFile } from '../source.ts';
import { columnNamed, columnsFor, hasHeadings, isReal, measured } from '../tables/columns.ts';
import { planar, product, type Tensor } from '../tensor.ts';
import { timeScale, unitIn, wordsOf } from '../units.ts';

export interface StatedTimes {
  readonly label: string;
  readonly tensor: Tensor;
  /** In one of its units. */
  readonly seconds: number;
  /** What a table's other columns count, one for each axis. */
  readonly counted?: readonly Counter[];
}

export type Counter = keyof typeof COUNTERS;

type Found = Omit<StatedTimes, 'seconds'> & { readonly unit?: string };

/** The `timesS` beside the channel. */
export function storedTimes({ source, files }: Input, { variable = '' }: Channel): Variable | undefined {
  if (source.kind !== 'variables' || files.length > 1) return undefined;
  return source.variables.find(({ name }) => name === parentOf(variable) + NATIVE_TIMES);
}

/** The times that `text` names: a variable or a column, a file, or one of a file's. */
export async function statedTimes(
  input: Input,
  text: string,
  { sweepTimes }: Partial<Channel> = {},
): Promise<StatedTimes> {
  const inEach =
    input.files.length > 1 && (sweepTimes || (input.source.kind === 'variables' && hasVariable(input.source, text)));
  if (inEach)
    throw new InputError(
      `--times ${text} is in each file of ${input.name}, but a series takes its times from one table beside it.`,
    );
  const { unit, ...found } = sweepTimes ?? timesIn(await resolve(input, 'times', text));
  const { timeUnit } = input.options;
  const seconds = timeScale(unit ?? timeUnit);
  if (unit !== undefined && !seconds)
    throw new InputError(`${found.label} is in ${unit}, but times must be in ${listed(TIME_UNITS, 'or')}.`);
  if (!seconds) throw new ChoiceError(`${found.label} states no unit. Give --time-unit.`, 'timeUnit', TIME_UNITS);
  if (timeUnit !== undefined && timeScale(timeUnit) !== seconds)
    input.found.notes.push(`warning: ${found.label} is in ${unit}, so --time-unit ${timeUnit} was not used.`);
  if (found.tensor.im) throw new InputError(`${found.label} is complex, but times are real.`);
  return { ...found, seconds };
}

function timesIn({ source, selector }: Reference): Found {
  if (source.kind === 'network') throw new InputError(`${source.name} holds S-parameters, and no times.`);
  if (source.kind === 'table') return tableTimes(source, selector);
  const { label, variable, tensor } = selectVariable(source, selector ?? onlyTimes(source), { lazily: true });
  return { label, tensor, unit: variable.unit ?? unitIn(leafOf(variable.name), timeScale) };
}

const isTimeName = (name: string): boolean => /^(t|times?|timestamps?|zeit)$/.test(wordsOf(name)[0] ?? '');

function onlyTimes({ name, variables }: VariableFile): string {
  const real = variables.filter(({ type }) => type === 'real');
  const only = [real, real.filter((each) => isTimeName(leafOf(each.name)))].find(({ length }) => length === 1);
  if (only) return only[0].name;
  throw new InputError(
    `${name} holds ${listed(variables.map(described))}. Name the times, as in --times ${name}:NAME.`,
  );
}

/** The headings of the columns that say whose time a row gives. */
const COUNTERS = {
  snapshot: (name: string) => /^(snapshot|sweep|frame|packet|chirp|cycle)$/.test(wordsOf(name)[0] ?? ''),
  receiver: (name: string) => namesRole(name, 'element') || /^(rx|receiving) port$/.test(wordsOf(name).join(' ')),
  transmitter: (name: string) => /^(tx|transmitter|transmitting)$/.test(wordsOf(name)[0] ?? ''),
};

/** One column of times, or a matrix of them with no headings. */
function tableTimes(table: TableFile, heading?: string): Found {
  const { name, columns, textColumns } = table;
  const rows = columns[0].re.length;
  if (!hasHeadings(table) && heading === undefined && textColumns.length === 0 && columns.every(isReal)) {
    const tensor = planar([rows, columns.length], 'first', Float64Array.from(columns.flatMap(({ re }) => [...re])));
    return { label: name, tensor, unit: measured(table, columns[0], timeScale).unit };
  }
  const timed = columns.filter((each) => isTimeName(each.name) || timeScale(measured(table, each, timeScale).unit));
  const named = timed.filter((each) => isTimeName(each.name));
  const column =
    heading === undefined
      ? [named, timed, textColumns.length === 0 ? columns : []].find(({ length }) => length === 1)?.[0]
      : columnNamed(table, heading);
  if (!column || !isReal(column)) {
    const texts = textColumns.length > 0 ? ` ${listed(textColumns.map((each) => each.name))} holds text.` : '';
    throw new InputError(
      `${name} has the columns of numbers ${listed(columns.map((each) => each.name))}. Name that of the times, as in --times ${name}:NAME.${texts}`,
    );
  }
  const { label, values, unit } = measured(table, column, timeScale);
  const others = columns.filter((each) => each !== column && !timed.includes(each));
  const counters = Object.entries(COUNTERS).flatMap(([counter, isNamed]) => {
    const found = others.find((each) => isNamed(each.name));
    return found ? [{ counter: counter as Counter, column: found }] : [];
  });
  if (counters.length === 0) {
    // Another column may say whose turn a row is, in a way that is not understood here.
    const hasOthers = textColumns.length > 0 || others.some((each) => !columnsFor(table, 'index').includes(each));
    const counted = hasOthers && heading === undefined ? (['snapshot'] as const) : undefined;
    return { label, unit, tensor: planar([rows], 'last', values), counted };
  }
  const tensor = placed(
    label,
    values,
    counters.map((each) => each.column),
  );
  return { label, unit, tensor, counted: counters.map(({ counter }) => counter) };
}

/** The values with an axis for each counter, along which its numbers ascend. */
function placed(label: string, values: Float64Array, counters: readonly Column[]): Tensor {
  const levels = counters.map(({ re }) => new Map([...new Set(re.toSorted())].map((number, at) => [number, at])));
  const shape = levels.map(({ size }) => size);
  const places = values.map((_, row) =>
    levels.reduce((at, level, i) => at * level.size + (level.get(counters[i].re[row]) ?? 0), 0),
  );
  if (product(shape) !== values.length || new Set(places).size < values.length) {
    throw new InputError(
      `${label} needs one row for each ${listed(counters.map(({ name }) => name))}, which makes ${shapeText(shape)}. Its ${values.length} rows repeat or lack some.`,
    );
  }
  const sorted = new Float64Array(values.length);
  for (const [row, at] of places.entries()) sorted[at] = values[row];
  return planar(shape, 'last', sorted);
}
