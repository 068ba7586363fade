// A matrix's margins: a first column or a top row that holds frequencies or counts, with no heading to say so.
import type { ReadOptions } from '../options.ts';
import type { Channel, Column, Measured, TableFile } from '../source.ts';
import { stretch, type Tensor } from '../tensor.ts';
import { frequencyScale, SURELY_HERTZ, splitQuantity } from '../units.ts';
import { isCounting, isMonotonic, isReal, measured } from './columns.ts';
import type { Trace } from './table-traces.ts';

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
export function withoutMargins(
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

/** A matrix may have its frequencies, or labels of its columns, in its headings or in its first row. */
export function withTopRow(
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
