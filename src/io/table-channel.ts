// The channel in a table: an instrument's traces, a matrix, or one row for each element and frequency.
import { InputError } from '../errors.ts';
import {
  columnsFor,
  hasHeadings,
  isCounting,
  isMonotonic,
  isReal,
  measured,
  type Role,
  type Trace,
  tracesOf,
} from './columns.ts';
import { regroup } from './long-table.ts';
import { ChoiceError, listed, printable } from './messages.ts';
import { PAIRINGS, type Pairing, type ReadOptions } from './options.ts';
import { tablePositions } from './position-table.ts';
import type { Channel, Column, TableFile } from './source.ts';
import { joinPairs, stretch, type Tensor } from './tensor.ts';
import { parseParameters, rowsOf } from './traces.ts';
import { frequencyScale, SURELY_HERTZ, splitQuantity, timeScale, wordsOf } from './units.ts';

export function tableChannel(table: TableFile, options: ReadOptions, notes: string[]): Channel {
  const of = (...roles: Role[]): Column[] => roles.flatMap((role) => columnsFor(table, role));
  const frequencyColumns = of('frequency');
  const timeColumns = frequencyColumns.length > 0 ? [] : of('time');
  const places = of('element', 'x', 'y', 'z', 'azimuth', 'radius');
  const aside = new Set([...frequencyColumns, ...of('time', 'index'), ...places]);
  let columns = table.columns.filter((column) => !aside.has(column));
  const unequal = frequencyColumns.find(({ re }) => re.some((value, k) => value !== frequencyColumns[0].re[k]));
  if (unequal) throw new InputError(`${table.name} has several columns of frequency, and they differ.`);

  let frequencies = frequencyColumns[0] && measured(table, frequencyColumns[0], frequencyScale);
  const times = timeColumns[0] && measured(table, timeColumns[0], timeScale);
  if (aside.size === 0 && isMargin(columns, options)) {
    const [margin, ...others] = columns;
    columns = others;
    if (isFrequencies(margin.re, options)) {
      frequencies = measured(table, margin, frequencyScale);
      notes.push(`${table.name}: took the first column as the frequencies.`);
    } else notes.push(`${table.name}: left out the first column, which labels the rows.`);
  }
  if (columns.length === 0) throw new InputError(`${table.name} has no column of measured values.`);

  const { traces, real } = findTraces(table, columns, options, notes);
  if (real && frequencies && options.imag === undefined) {
    throw new ChoiceError(
      `${table.name} does not say what its columns of real numbers are. If they come in pairs, give --pairs ${listed(PAIRINGS, 'or')}.`,
      'pairs',
      PAIRINGS,
    );
  }
  const rows = columns[0].re.length;
  const trace = traces.length === 1 && traces[0].name ? traces[0].name : undefined;
  const label = trace ? `${table.name}: ${printable(trace)}` : table.name;
  const byTrace = rowsOf(traces.length, rows, (row) => traces[row].values(), label);
  const tensor = real ? { ...byTrace, im: undefined } : byTrace;
  const axis = frequencies ?? times;
  if (axis) {
    const long = regroup(table, tensor, axis, places, notes);
    const along = long?.axis ?? axis;
    const shaped = long?.tensor ?? tensor;
    const positions = long && of('x', 'y', 'z', 'radius').length > 0 ? tablePositions(long.table, notes) : undefined;
    return {
      label,
      trace,
      tensor: shaped,
      axis: shaped.shape.length - 1,
      positions,
      [frequencies ? 'frequencies' : 'times']: along,
    };
  }
  const asWritten = { ...tensor, shape: tensor.shape.toReversed(), strides: tensor.strides.toReversed() };
  const positions = of('x', 'y', 'z', 'radius').length > 0 ? tablePositions(table, notes) : undefined;
  return { label, trace, positions, ...withTopRow(table, asWritten, traces, options, notes) };
}

/** Whether the first column, which has no telling heading, labels the rows and is no measured value. */
function isMargin([first, ...others]: readonly Column[], { pairs }: ReadOptions): boolean {
  if (others.length === 0 || !isReal(first)) return false;
  if (others.some((column) => !isReal(column)))
    return isMonotonic(first.re) || first.re.every((f) => f >= SURELY_HERTZ);
  if (pairs !== undefined) return others.length % 2 === 0;
  return (
    isMonotonic(first.re) &&
    (first.re[first.re.length >> 1] >= SURELY_HERTZ || (first.re.length > 3 && isCounting(first.re)))
  );
}

/** Labels that are too small to be Hz may as well be a turntable's angles, so --freq overrules them. */
function isFrequencies(labels: Float64Array, { freq, freqUnit, sampleRate }: ReadOptions): boolean {
  if (labels.some((value) => value >= SURELY_HERTZ)) return true;
  return freq === undefined && sampleRate === undefined && (freqUnit !== undefined || !isCounting(labels));
}

function findTraces(
  table: TableFile,
  columns: readonly Column[],
  options: ReadOptions,
  notes: string[],
): { traces: Trace[]; real: boolean } {
  const complex = columns.some(({ im }) => im);
  // A dead element's cells may all be a plain 0.
  const widened = columns.map((column) =>
    complex && !column.im && (!hasHeadings(table) || column.re.every((value) => value === 0))
      ? { ...column, im: column.re.map(() => 0) }
      : column,
  );
  const { traces, rest } = tracesOf(table, widened, options.pairs);
  if (traces.some(({ phaseless }) => !phaseless)) {
    if (rest.length > 0)
      notes.push(`${table.name}: left out ${listed(rest.map(({ name }) => name))}, of unknown meaning.`);
    return { traces: chooseTraces(table, traces, options.param ?? options.data, notes), real: false };
  }
  const plain = (column: Column, second?: Column): Trace => ({
    key: wordsOf(column.name).join(''),
    name: column.name,
    phaseless: false,
    values: () =>
      joinPairs(column.re, second?.re ?? column.re.map(() => 0), second ? (options.pairs as Pairing) : 'ri'),
  });
  if (options.pairs === undefined || options.imag !== undefined) {
    if (options.imag === undefined && traces.length > 0 && columnsFor(table, 'frequency').length > 0)
      throw noPhase(table, traces[0]);
    return {
      traces: chooseTraces(
        table,
        columns.map((column) => plain(column)),
        options.param ?? options.data,
        notes,
      ),
      real: true,
    };
  }
  if (columns.length % 2 === 1)
    throw new InputError(`${table.name} has ${columns.length} columns of values, which do not make pairs.`);
  const paired = columns.flatMap((column, i) => (i % 2 ? [] : [plain(column, columns[i + 1])]));
  return { traces: chooseTraces(table, paired, options.param ?? options.data, notes), real: false };
}

function noPhase(table: TableFile, { name }: Trace): InputError {
  return new InputError(
    `${table.name} has no phase for ${printable(name)}. Export real and imaginary parts, or dB and degrees.`,
  );
}

/** Columns named after S-parameters, or in an instrument's block, are alternatives. Any others are the elements. */
function chooseTraces(table: TableFile, traces: readonly Trace[], param: string | undefined, notes: string[]): Trace[] {
  const parameterOf = ({ key }: Trace): string | undefined => /(?<![a-z])s\d\d+/.exec(key)?.[0];
  const names = traces.map(({ name }) => name);
  const find = (key: string): Trace => {
    const exact = traces.filter((trace) => trace.key === key);
    const matches = exact.length > 0 ? exact : traces.filter((trace) => parameterOf(trace) === key);
    // The same trace is often exported twice, once without its phase.
    const whole = matches.filter(({ phaseless }) => !phaseless);
    if (whole.length === 1 || matches.length === 1) return whole[0] ?? matches[0];
    const problem = matches.length > 1 ? 'more than one trace' : 'no trace';
    const held = hasHeadings(table) ? `It holds ${listed(names)}.` : 'Its columns have no headings.';
    throw new ChoiceError(`${table.name} has ${problem} "${printable(key.toUpperCase())}". ${held}`, 'param', names);
  };
  const parameters = new Set(traces.map(parameterOf));
  let chosen = [...traces];
  if (param !== undefined) {
    const ports = parseParameters(param, traces.length + 1)?.map(([to, from]) => `s${to}${from}`);
    const whole = wordsOf(param).join('');
    const keys =
      ports ??
      (traces.some(({ key }) => key === whole) ? [whole] : param.split(',').map((name) => wordsOf(name).join('')));
    const alike = traces.filter((trace) => parameterOf(trace) === keys[0]);
    // S21_pos1, S21_pos2 ... are one parameter at many elements.
    const elements = keys.length === 1 && alike.length > 1 && alike.every(({ key }) => key !== keys[0]);
    chosen = elements ? alike : keys.map(find);
  } else if (
    parameters.has('s21') &&
    parameters.size > 1 &&
    [...parameters].every((key) => /^s[12][12]$/.test(key ?? ''))
  ) {
    notes.push('Took S21; --param names another trace.');
    return chooseTraces(table, traces, 'S21', notes);
  } else if (parameters.size > 1 || (traces.length > 1 && table.preamble.some((line) => /^BEGIN\b/i.test(line)))) {
    throw new ChoiceError(
      `${table.name} holds ${listed(names)}. Choose with --param; a list makes an array.`,
      'param',
      names,
    );
  }
  const phaseless = chosen.find((trace) => trace.phaseless);
  if (phaseless) throw noPhase(table, phaseless);
  return chosen;
}

/** A matrix may have its frequencies, or labels of its columns, in its headings or in its first row. */
function withTopRow(
  table: TableFile,
  tensor: Tensor,
  traces: readonly Trace[],
  options: ReadOptions,
  notes: string[],
): Pick<Channel, 'tensor' | 'axis' | 'frequencies'> {
  const [rows, count] = tensor.shape;
  const headings = traces.map(({ name }) => splitQuantity(name));
  const unit = headings[0]?.unit || undefined;
  const numbers = Float64Array.from(
    headings,
    (heading) => (heading?.unit === headings[0]?.unit ? heading?.value : undefined) ?? Number.NaN,
  );
  if (isMonotonic(numbers) && (frequencyScale(unit) || numbers[count - 1] >= SURELY_HERTZ || options.freqUnit)) {
    return { tensor, axis: 1, frequencies: { label: `${table.name}: the headings`, values: numbers, unit } };
  }
  const { im, re, strides } = tensor;
  const top = (part: typeof re, row: number) =>
    Float64Array.from({ length: count }, (_, i) => part[row * strides[0] + i * strides[1]]);
  if (!im || rows < 2 || count < 3 || top(im, 0).some(Boolean) || !top(im, 1).some(Boolean) || !isMonotonic(top(re, 0)))
    return { tensor };
  const below = stretch(tensor, 0, 1, rows - 1);
  if (!isFrequencies(top(re, 0), options)) {
    notes.push(`${table.name}: left out the first row, which labels the columns.`);
    return { tensor: below };
  }
  notes.push(`${table.name}: took the first row as the frequencies.`);
  return { tensor: below, axis: 1, frequencies: { label: `${table.name}: the first row`, values: top(re, 0) } };
}
