// The channel in a table: an instrument's traces, a matrix, or one row for each element and frequency.
import { InputError } from '../../errors.ts';
import { counted } from '../../plural.ts';
import { isPhase, meaningOf, type Role } from '../headings.ts';
import { orderByLabels } from '../labels.ts';
import { ChoiceError, listed, printable } from '../messages.ts';
import { anglesIn } from '../names.ts';
import type { Pairing, ReadOptions } from '../options.ts';
import type { Channel, Column, Measured, TableFile } from '../source.ts';
import { joinPairs, pick, splitAxis, type Tensor } from '../tensor.ts';
import { angleScale, frequencyScale, splitQuantity, timeScale, wordsOf } from '../units.ts';
import { columnNamed, columnsFor, hasHeadings, isCounting, measured, noteUnused } from './columns.ts';
import { inElementOrder } from './element-order.ts';
import { isOneToAnElement, regroup } from './long-table.ts';
import { withoutMargins, withTopRow } from './margins.ts';
import { portColumns } from './port-columns.ts';
import { PLACE_ROLES, tablePositions } from './position-table.ts';
import { pairingsFor, plainTrace, type Trace, tracesOf } from './table-traces.ts';
import { chooseTraces, noPhase } from './trace-choice.ts';
import { traceMatrix } from './trace-matrix.ts';
import { rowsOf } from './traces.ts';

export function tableChannel(given: TableFile, options: ReadOptions, notes: string[]): Channel {
  const flaggedName = columnNamed(given, options.freq)?.name;
  const swept = flaggedName || columnsFor(given, 'frequency').length + columnsFor(given, 'time').length > 0;
  const ports = swept ? portColumns(given, options, notes) : undefined;
  const table: ReturnType<typeof inElementOrder> = ports?.table ?? inElementOrder(given, notes);
  const of = (...roles: Role[]): Column[] => roles.flatMap((role) => columnsFor(table, role));
  const flagged = columnNamed(table, flaggedName);
  const [frequencyColumn, ...repeated] = flagged ? [flagged] : of('frequency');
  if (repeated.some(({ re }) => re.some((value, k) => value !== frequencyColumn.re[k]))) {
    throw new InputError(`${table.name} has several columns of frequency, and they differ.`);
  }
  const places = placeColumns(table);
  const clock = frequencyColumn && columnNamed(table, options.times);
  const aside = new Set([
    ...[flagged, clock].filter((column) => column !== undefined),
    ...of('frequency', 'time', 'index'),
    ...places,
  ]);
  const unnamed = table.columns.filter((column) => !aside.has(column));
  const { columns, margin } = aside.size === 0 ? withoutMargins(table, unnamed, options, notes) : { columns: unnamed };
  if (columns.length === 0) throw new InputError(`${table.name} has no column of measured values.`);
  const frequencies = frequencyColumn ? measured(table, frequencyColumn, frequencyScale) : margin;
  const timeColumn = frequencies ? undefined : of('time').at(0);
  const along = frequencies ?? (timeColumn && measured(table, timeColumn, timeScale));

  const { traces: all, real } = findTraces(table, columns, frequencies !== undefined, options);
  const chosen = chooseTraces(table, all, options.param ?? options.data, notes);
  const matrix = along && !ports?.transmitter ? traceMatrix(table, chosen.traces, options, notes) : undefined;
  const traces =
    matrix?.order.map((place) => chosen.traces[place]) ??
    (chosen.listedInOrder ? chosen.traces : inLabelOrder(table, chosen.traces, along !== undefined, notes));
  const trace = traces.length === 1 && traces[0].name ? traces[0].name : undefined;
  const label = trace ? `${table.name}: ${printable(trace)}` : table.name;
  const byTrace = rowsOf(traces.length, columns[0].re.length, (row) => traces[row].values(), label);
  const tensor = real ? { ...byTrace, im: undefined } : byTrace;
  const { polarisation, transmitter } = ports ?? {};
  const polarisationAxis = polarisation && !isOneToAnElement(table, places, polarisation) ? polarisation : undefined;
  const txAxis = transmitter && transmitter.names.length > 1 ? transmitter : undefined;
  const portAxes = [polarisationAxis, txAxis].filter((levels) => levels !== undefined);
  const long = along && regroup(table, tensor, along, places, portAxes, notes);

  // The table with one row for each element, if there is one.
  const byElement = along ? long?.table : table;
  // Traces that are alternatives to the chosen ones need no mention.
  const alternatives = all.filter(({ parameter }) => parameter || (options.param ?? options.data) !== undefined);
  const margins = unnamed.slice(0, unnamed.length - columns.length);
  const axes = [frequencyColumn, ...repeated, timeColumn, clock, ...margins, ...(byElement ? places : [])];
  const textColumns = table.textColumns.filter(({ name }) => name !== long?.labelColumn?.name);
  noteUnused(
    { ...table, textColumns },
    [...axes, ...[...traces, ...alternatives].flatMap((each) => each.columns)],
    notes,
  );
  const labels =
    long?.labels ?? table.labels ?? matrix?.labels ?? (traces.length > 1 ? traces.map(({ key }) => key) : undefined);
  const headings = traces.map(({ columns }) => columns[0].name);
  const placed = byElement && options.array === undefined && of('x', 'y', 'z', 'radius').length > 0;
  const common = {
    label,
    // A simulator puts each run's parameters in its heading, so the files of a series agree only in the S-parameter.
    trace: trace && (traces[0].parameter ?? trace),
    labels,
    heading: real ? headings[0] : undefined,
    positions: placed ? tablePositions(byElement, notes) : undefined,
    azimuths: azimuthsOf(table.name, byElement, long?.labels ?? table.labels ?? matrix?.labels ?? headings),
    elevations: byElement && elevationsIn(byElement),
  };
  if (!along) {
    const asWritten = { ...tensor, shape: tensor.shape.toReversed(), strides: tensor.strides.toReversed() };
    return { ...common, ...withTopRow(table, asWritten, traces, options, notes) };
  }
  // The last axes are the traces, any of `portAxes`, and frequency.
  const rows = long?.tensor ?? tensor;
  const tracesAxis = rows.shape.length - portAxes.length - 2;
  const split = (all: Tensor): Tensor => (matrix ? splitAxis(all, tracesAxis, matrix.counts) : all);
  const whole = split(rows);
  const axis = whole.shape.length - 1;
  /** The column's cells, placed as the samples are, at each sweep's middle point. */
  const ofSweeps = ({ re }: Column): Tensor => {
    const byRow = rowsOf(traces.length, re.length, () => joinPairs(re, re, 'ri'), label);
    const placed = split(regroup(table, byRow, along, places, portAxes, [])?.tensor ?? byRow);
    return { ...pick(placed, axis, placed.shape[axis] >> 1), im: undefined };
  };
  const slants = polarisation?.slants;
  const slantOf = (row: number): number => slants?.values[polarisation?.ofRow[row] ?? 0] ?? 0;
  return {
    ...common,
    tensor: whole,
    axis,
    txAxes: matrix ? [tracesAxis + 1] : txAxis && [axis - 1],
    polarisationAxis: polarisationAxis && axis - portAxes.length,
    sweepTimes: clock && { ...measured(table, clock, timeScale), tensor: ofSweeps(clock) },
    axisFlagsSpent: ports?.spent,
    slants:
      slants && slants.values.length > 1 && !polarisationAxis
        ? { ...slants, values: Float64Array.from(long?.firstRows ?? [0], slantOf) }
        : slants,
    transmitter: transmitter?.stated ?? (matrix && { labels: matrix.txLabels }),
    [frequencies ? 'frequencies' : 'times']: long?.axis ?? along,
  };
}

/** The columns that say where a row was measured. With no azimuth beside it, a theta may be a phase. */
function placeColumns(table: TableFile): Column[] {
  const tilted = columnsFor(table, 'azimuth').length > 0;
  const roles = PLACE_ROLES.filter((role) => tilted || role !== 'zenith');
  return (['element', ...roles] as const).flatMap((role) => columnsFor(table, role));
}

/** The turntable's angles, from their column or from labels such as az45. */
function azimuthsOf(name: string, byElement: TableFile | undefined, labels: readonly string[]): Measured | undefined {
  const [column] = byElement ? columnsFor(byElement, 'azimuth') : [];
  if (byElement && column) return measured(byElement, column, angleScale);
  const values = anglesIn(labels);
  return values && { label: `the labels of ${name}`, values };
}

function elevationsIn(byElement: TableFile): Measured | undefined {
  const [column] = placeColumns(byElement).filter((each) =>
    (['elevation', 'zenith'] as const).some((role) => columnsFor(byElement, role).includes(each)),
  );
  return column && measured(byElement, column, angleScale);
}

/** Columns that are elements, in the order of their headings. Headings that may be frequencies are left alone. */
function inLabelOrder(table: TableFile, traces: readonly Trace[], swept: boolean, notes: string[]): readonly Trace[] {
  const headings = traces.map(({ columns }) => columns[0].name);
  const numbers = Float64Array.from(headings, (heading) => splitQuantity(heading)?.value ?? Number.NaN);
  const quantities = !numbers.some(Number.isNaN) && !isCounting(numbers.toSorted());
  const frequencies = !swept && wordsOf(headings[0]).some((word) => frequencyScale(word));
  const order = quantities || frequencies ? undefined : orderByLabels(headings, `${table.name}: the columns`, notes);
  return order?.map((place) => traces[place]) ?? traces;
}

/** The table's values as traces: complex ones if its headings or --pairs say how, and otherwise its real columns. */
function findTraces(
  table: TableFile,
  columns: readonly Column[],
  swept: boolean,
  { pairs, imag }: ReadOptions,
): { traces: Trace[]; real: boolean } {
  const complex = columns.some(({ im }) => im);
  // A dead element's cells may all be a plain 0.
  const isValue = ({ re }: Column): boolean => !hasHeadings(table) || re.every((value) => value === 0);
  const widened = columns.map((column) =>
    complex && !column.im && isValue(column) ? { ...column, im: column.re.map(() => 0) } : column,
  );
  const { traces } = tracesOf(table, widened, pairs);
  if (traces.some(({ phaseless }) => !phaseless)) return { traces, real: false };
  if (imag !== undefined || (pairs === undefined && !swept))
    return { traces: columns.map((column) => plainTrace(column)), real: true };

  const firsts = columns.filter((_, i) => i % 2 === 0);
  const seconds = columns.filter((_, i) => i % 2 === 1);
  const possible = seconds
    .map((second, i) => pairingsFor(firsts[i].name, second.name))
    .reduce((both, next) => both.filter((pairing) => next.includes(pairing)), pairingsFor(firsts[0].name, ''));
  const paired =
    firsts.length === seconds.length && (pairs ? possible.includes(pairs as Pairing) : possible.length > 0);
  if (!paired) throw unpairedProblem(table, columns, traces, pairs);
  if (pairs === undefined) {
    throw new ChoiceError(
      `${table.name} does not say what its columns of real numbers are. If they come in pairs, give --pairs ${listed(possible, 'or')}.`,
      'pairs',
      possible,
    );
  }
  return { traces: firsts.map((first, i) => plainTrace(first, seconds[i], pairs as Pairing)), real: false };
}

function unpairedProblem(
  table: TableFile,
  columns: readonly Column[],
  traces: readonly Trace[],
  pairs?: string,
): Error {
  const names = columns.map(({ name }) => name);
  if (names.every((name) => isPhase(meaningOf(name).part))) {
    return new InputError(
      `${table.name} has phases but no magnitudes. Export real and imaginary parts, or dB and degrees.`,
    );
  }
  if (traces.length > 0 && (pairs === undefined || traces.length === columns.length)) return noPhase(table, traces[0]);
  if (columns.length % 2 === 1) {
    return new InputError(
      `${table.name} has ${counted(columns.length, 'column')} of real values, but a frequency response needs pairs: real and imaginary parts, or dB and degrees.`,
    );
  }
  return new InputError(
    `${table.name} has the headings ${listed(names)}, which do not make pairs${pairs ? ` of the form ${pairs}` : ''}. Head them re and im, or dB and deg.`,
  );
}
