// The channel in a table: an instrument's traces, a matrix, or one row for each element and frequency.
import { InputError } from '../../errors.ts';
import { ChoiceError, listed, printable } from '../messages.ts';
import { PAIRINGS, type Pairing, type ReadOptions } from '../options.ts';
import type { Channel, Column, Measured, TableFile } from '../source.ts';
import { stretch, type Tensor } from '../tensor.ts';
import { angleScale, frequencyScale, SURELY_HERTZ, splitQuantity, timeScale } from '../units.ts';
import {
  columnNamed,
  columnsFor,
  hasHeadings,
  inElementOrder,
  isCounting,
  isMonotonic,
  isReal,
  measured,
  type Role,
} from './columns.ts';
import { regroup } from './long-table.ts';
import { tablePositions } from './position-table.ts';
import { chooseTraces, noPhase, plainTrace, type Trace, tracesOf } from './table-traces.ts';
import { rowsOf } from './traces.ts';

export function tableChannel(given: TableFile, options: ReadOptions, notes: string[]): Channel {
  const table =
    columnsFor(given, 'frequency').length + columnsFor(given, 'time').length > 0 ? given : inElementOrder(given, notes);
  const of = (...roles: Role[]): Column[] => roles.flatMap((role) => columnsFor(table, role));
  const flagged = columnNamed(table, options.freq);
  const [frequencyColumn, ...repeated] = flagged ? [flagged] : of('frequency');
  if (repeated.some(({ re }) => re.some((value, k) => value !== frequencyColumn.re[k]))) {
    throw new InputError(`${table.name} has several columns of frequency, and they differ.`);
  }
  const places = of('element', 'x', 'y', 'z', 'azimuth', 'radius');
  const aside = new Set([...(flagged ? [flagged] : []), ...of('frequency', 'time', 'index'), ...places]);
  const unnamed = table.columns.filter((column) => !aside.has(column));
  const { columns, margin } = aside.size === 0 ? withoutMargins(table, unnamed, options, notes) : { columns: unnamed };
  if (columns.length === 0) throw new InputError(`${table.name} has no column of measured values.`);
  if (table.textColumns.length > 0)
    notes.push(`${table.name}: left out ${listed(table.textColumns)}, with no numbers.`);
  const frequencies = frequencyColumn ? measured(table, frequencyColumn, frequencyScale) : margin;
  const times = !frequencies && of('time')[0] ? measured(table, of('time')[0], timeScale) : undefined;

  const { traces: all, real } = findTraces(table, columns, frequencies !== undefined, options, notes);
  const traces = chooseTraces(table, all, options.param ?? options.data, notes);
  const trace = traces.length === 1 && traces[0].name ? traces[0].name : undefined;
  const label = trace ? `${table.name}: ${printable(trace)}` : table.name;
  const byTrace = rowsOf(traces.length, columns[0].re.length, (row) => traces[row].values(), label);
  const tensor = real ? { ...byTrace, im: undefined } : byTrace;
  const placed = of('x', 'y', 'z', 'radius').length > 0 && options.array === undefined;
  const azimuthsIn = (rows: TableFile): Measured | undefined =>
    columnsFor(rows, 'azimuth').map((column) => measured(rows, column, angleScale))[0];
  const along = frequencies ?? times;
  if (!along) {
    const asWritten = { ...tensor, shape: tensor.shape.toReversed(), strides: tensor.strides.toReversed() };
    return {
      label,
      trace,
      positions: placed ? tablePositions(table, notes) : undefined,
      azimuths: azimuthsIn(table),
      ...withTopRow(table, asWritten, traces, options, notes),
    };
  }
  const long = regroup(table, tensor, along, places, notes);
  return {
    label,
    trace,
    tensor: long?.tensor ?? tensor,
    axis: (long?.tensor ?? tensor).shape.length - 1,
    positions: long && placed ? tablePositions(long.table, notes) : undefined,
    azimuths: long && azimuthsIn(long.table),
    [frequencies ? 'frequencies' : 'times']: long?.axis ?? along,
  };
}

/** Whether real numbers beside complex ones label them. A few measured values may well ascend by chance. */
function areLabels(values: Float64Array): boolean {
  if (values.every((value) => value >= SURELY_HERTZ)) return true;
  const step = values[1] - values[0];
  const even =
    values.length > 2 && values.every((value, i) => Math.abs(value - values[0] - i * step) < 0.01 * Math.abs(step));
  return isMonotonic(values) && (even || values.length >= 10);
}

/** Labels that are too small to be Hz may as well be a turntable's angles, so --freq overrules them. */
function areFrequencies(labels: Float64Array, { freq, freqUnit, sampleRate }: ReadOptions): boolean {
  if (labels.some((value) => value >= SURELY_HERTZ)) return true;
  return freq === undefined && sampleRate === undefined && (freqUnit !== undefined || !isCounting(labels));
}

/** Takes off the first columns where they, with no heading to say so, number the rows or give their frequencies. */
function withoutMargins(
  table: TableFile,
  all: readonly Column[],
  options: ReadOptions,
  notes: string[],
): { columns: readonly Column[]; margin?: Measured } {
  const complex = !all.every(isReal);
  const inHertz = ({ re }: Column): boolean => isMonotonic(re) && re[re.length >> 1] >= SURELY_HERTZ;
  const paired = options.pairs !== undefined && options.imag === undefined;
  const isMargin = ([first, ...others]: readonly Column[]): boolean => {
    if (others.length === 0 || !isReal(first)) return false;
    if (complex) return areLabels(first.re);
    return inHertz(first) || (first.re.length > 3 && isCounting(first.re)) || (paired && others.length % 2 === 0);
  };
  let columns = all;
  while (all.length - columns.length < 2 && isMargin(columns)) {
    const [first, ...others] = columns;
    const which = columns === all ? 'first' : 'second';
    columns = others;
    if (areFrequencies(first.re, options) && !inHertz(others[0])) {
      notes.push(`${table.name}: took the ${which} column as the frequencies.`);
      return { columns, margin: measured(table, first, frequencyScale) };
    }
    notes.push(`${table.name}: left out the ${which} column, which labels the rows.`);
  }
  return { columns };
}

function findTraces(
  table: TableFile,
  columns: readonly Column[],
  swept: boolean,
  { pairs, imag }: ReadOptions,
  notes: string[],
): { traces: Trace[]; real: boolean } {
  const complex = columns.some(({ im }) => im);
  // A dead element's cells may all be a plain 0.
  const isValue = ({ re }: Column): boolean => !hasHeadings(table) || re.every((value) => value === 0);
  const widened = columns.map((column) =>
    complex && !column.im && isValue(column) ? { ...column, im: column.re.map(() => 0) } : column,
  );
  const { traces, rest } = tracesOf(table, widened, pairs);
  if (traces.some(({ phaseless }) => !phaseless)) {
    if (rest.length > 0)
      notes.push(`${table.name}: left out ${listed(rest.map(({ name }) => name))}, of unknown meaning.`);
    return { traces, real: false };
  }
  if (imag === undefined && traces.length > 0 && rest.length === 0 && (swept || pairs !== undefined))
    throw noPhase(table, traces[0]);
  if (imag !== undefined || (pairs === undefined && !swept))
    return { traces: columns.map((column) => plainTrace(column)), real: true };
  if (pairs === undefined) {
    throw new ChoiceError(
      `${table.name} does not say what its columns of real numbers are. If they come in pairs, give --pairs ${listed(PAIRINGS, 'or')}.`,
      'pairs',
      PAIRINGS,
    );
  }
  if (columns.length % 2 === 1)
    throw new InputError(`${table.name} has ${columns.length} columns of values, which do not make pairs.`);
  return {
    traces: columns.flatMap((column, i) => (i % 2 ? [] : [plainTrace(column, columns[i + 1], pairs as Pairing)])),
    real: false,
  };
}

/** A matrix may have its frequencies, or labels of its columns, in its headings or in its first row. */
function withTopRow(
  table: TableFile,
  tensor: Tensor,
  traces: readonly Trace[],
  options: ReadOptions,
  notes: string[],
): Pick<Channel, 'tensor' | 'axis' | 'frequencies'> {
  const {
    shape: [rows, count],
    re,
    im,
    strides,
  } = tensor;
  const headings = traces.map(({ name }) => splitQuantity(name));
  const unit = headings[0]?.unit || undefined;
  const numbers = Float64Array.from(headings, (heading) =>
    heading && heading.unit === headings[0]?.unit ? heading.value : Number.NaN,
  );
  const stated =
    frequencyScale(unit) || numbers[count - 1] >= SURELY_HERTZ || (options.freqUnit && !isCounting(numbers));
  if (isMonotonic(numbers) && stated) {
    return { tensor, axis: 1, frequencies: { label: `${table.name}: the row of headings`, values: numbers, unit } };
  }
  const row = (part: typeof re, at: number) =>
    Float64Array.from({ length: count }, (_, i) => part[at * strides[0] + i * strides[1]]);
  const inHertz = isMonotonic(row(re, 0)) && row(re, 0)[count >> 1] >= SURELY_HERTZ;
  const labelled = im ? !row(im, 0).some(Boolean) && row(im, 1).some(Boolean) && areLabels(row(re, 0)) : inHertz;
  if (rows < 2 || count < 3 || !labelled) return { tensor };
  const below = stretch(tensor, 0, 1, rows - 1);
  if (!areFrequencies(row(re, 0), options)) {
    notes.push(`${table.name}: left out the first row, which labels the columns.`);
    return { tensor: below };
  }
  notes.push(`${table.name}: took the first row as the frequencies.`);
  return { tensor: below, axis: 1, frequencies: { label: `${table.name}: the first row`, values: row(re, 0) } };
}
