// The columns of a long table that say which transmitting port and which polarisation a row belongs to. They count only
// where a flag speaks of those ports: a table's transmitters may as well be separate soundings.
import { group, range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { orderByLabels } from '../labels.ts';
import { listed, printable } from '../messages.ts';
import { namesPorts, namesTransmitter, type ReadOptions } from '../options.ts';
import { namesPolarisation, polarisationOf, slantsIn } from '../slant-names.ts';
import type { Column, Measured, StatedPorts, TableFile, TextColumn } from '../source.ts';
import { filledDown } from './element-order.ts';
import { asReceivers, isPlace, isTransmitters, ownWords } from './end-columns.ts';
import { tablePositions } from './position-table.ts';

type AnyColumn = Column | TextColumn;

/** The different values of some columns, in order, and which of them each row has. */
export interface Levels {
  readonly names: readonly string[];
  readonly ofRow: readonly number[];
}

export interface PortColumns {
  /** The table without those columns. */
  readonly table: TableFile;
  readonly transmitter?: Levels & { readonly stated: StatedPorts };
  /** The receiver's. `slants` has one for each level. */
  readonly polarisation?: Levels & { readonly slants?: Measured };
  /** The flags for axes that named a column. */
  readonly spent: readonly string[];
}

const TX_NUMBER = /^((port|element|elem|antenna|ant|position|pos|id|no|nr|num|number|index|idx|name|label)( |$))*$/;
const AXIS_NUMBERS = /^\s*(first|last|[\d,\s]+)\s*$/i;

export function portColumns(table: TableFile, options: ReadOptions, notes: string[]): PortColumns {
  const all: AnyColumn[] = [...table.columns.filter(({ im }) => !im), ...table.textColumns.map(filledDown)];
  const spent: string[] = [];
  /** The column that the flag names, or else the first that `fits`. A flag that gives a number leaves the columns alone. */
  const columnFor = (
    key: 'txAxis' | 'txPolarisationAxis' | 'polarisationAxis',
    fits: (column: AnyColumn) => boolean,
  ) => {
    const text = options[key] === undefined ? undefined : String(options[key]);
    if (text === undefined) return all.find(fits);
    const named = all.find(({ name }) => name.toLowerCase() === text.toLowerCase() && !AXIS_NUMBERS.test(text));
    if (named) spent.push(key);
    return named;
  };
  const isSending = namesTransmitter(options) && !AXIS_NUMBERS.test(String(options.txAxis));
  const isSlants = (column: AnyColumn): boolean => namesPolarisation(ownWords(column));
  const polarisation = namesPorts(options)
    ? columnFor('polarisationAxis', (each) => !isTransmitters(each) && isSlants(each))
    : undefined;
  const txPolarisation = isSending
    ? columnFor('txPolarisationAxis', (each) => isTransmitters(each) && isSlants(each))
    : undefined;
  const txNumber = isSending
    ? columnFor('txAxis', (each) => isTransmitters(each) && TX_NUMBER.test(ownWords(each).join(' ')))
    : undefined;
  const txPlaces = table.columns.filter((each) => isSending && isTransmitters(each) && isPlace(each));
  const used = new Set([polarisation, txPolarisation, txNumber, ...txPlaces].map((column) => column?.name));
  const isLeft = ({ name }: AnyColumn): boolean => !used.has(name);
  const elements = txNumber && !txPlaces.some((each) => each === txNumber) ? [txNumber] : txPlaces;
  return {
    table: { ...table, columns: table.columns.filter(isLeft), textColumns: table.textColumns.filter(isLeft) },
    polarisation: polarisation && polarisationLevels(table, polarisation, notes),
    transmitter:
      elements.length > 0 || txPolarisation
        ? transmitterLevels(
            table,
            { elements, polarisation: txPolarisation, places: options.txArray === undefined ? txPlaces : [] },
            notes,
          )
        : undefined,
    spent,
  };
}

function cellsOf(column: AnyColumn): readonly string[] {
  return 'cells' in column ? column.cells : Array.from(column.re, String);
}

/** `order` sorts the levels, each of which it gets as its first row. */
function levelsOf(keys: readonly string[], order: (firstRows: number[]) => number[]): Levels & { firstRows: number[] } {
  const firstRows = order(Array.from(group(range(keys.length), (row) => keys[row]).values(), ([first]) => first));
  const places = new Map(firstRows.map((row, level) => [keys[row], level]));
  return { names: firstRows.map((row) => keys[row]), ofRow: keys.map((key) => places.get(key) ?? 0), firstRows };
}

/** Slants run from the vertical (V before H, 45 before -45), and other names in their natural order. */
function polarisationLevels(table: TableFile, column: AnyColumn, notes: string[]): Levels & { slants?: Measured } {
  const label = `${table.name}: ${printable(column.name)}`;
  const cells = cellsOf(column);
  if (cells.every((cell) => /^[vh]{2}$/i.test(cell))) {
    throw new InputError(
      `${label} names both ends' polarisations, as in ${printable(cells[0])}, and so leaves open which is which. Split it into rx_pol and tx_pol.`,
    );
  }
  const slants = slantsIn(column);
  const { compare } = new Intl.Collator('en', { numeric: true });
  const { firstRows, ...levels } = levelsOf(slants ? Array.from(slants, String) : cells, (rows) =>
    rows.sort((a, b) => (slants ? polarisationOf(slants[a]) - polarisationOf(slants[b]) : compare(cells[a], cells[b]))),
  );
  const names = firstRows.map((row) => cells[row]);
  notes.push(`${label} was taken as the polarisation, in the order ${listed(names)}.`);
  return {
    ...levels,
    names,
    slants: slants && { label, name: column.name, values: Float64Array.from(firstRows, (row) => slants[row]) },
  };
}

/** A port for each element and polarisation that occur together, with the polarisation running fastest. */
function transmitterLevels(
  table: TableFile,
  columns: { elements: readonly AnyColumn[]; polarisation?: AnyColumn; places: readonly Column[] },
  notes: string[],
): Levels & { stated: StatedPorts } {
  const cells = columns.elements.map(cellsOf);
  const keys = range(table.columns[0].re.length).map((row) => cells.map((each) => each[row]).join(', '));
  const [first] = columns.elements;
  const isNumbered = columns.elements.length === 1 && TX_NUMBER.test(ownWords(first).join(' '));
  const elements = levelsOf(keys, (rows) => {
    if (first && 'cells' in first) {
      const order = orderByLabels(
        rows.map((row) => keys[row]),
        `${table.name}: the transmitters`,
        notes,
      );
      return order?.map((place) => rows[place]) ?? rows;
    }
    // Coordinates stay in the order of the measurement.
    return columns.elements.every(isPlace) ? rows : rows.sort((a, b) => Number(keys[a]) - Number(keys[b]));
  });
  if (first) {
    const headings = listed(columns.elements.map(({ name }) => name));
    notes.push(`${table.name}: took the transmitters in the order ${headings} = ${listed(elements.names, 'and', 4)}.`);
  }
  const polarisation = columns.polarisation && polarisationLevels(table, columns.polarisation, notes);
  const count = polarisation?.names.length ?? 1;
  const numbers = elements.ofRow.map((element, row) => element * count + (polarisation?.ofRow[row] ?? 0));
  const { firstRows, ofRow } = levelsOf(numbers.map(String), (rows) => rows.sort((a, b) => numbers[a] - numbers[b]));
  const atPorts = (value: (row: number) => number): Float64Array => Float64Array.from(firstRows, value);
  const slants = polarisation?.slants;
  const places = columns.places.map((column) => ({
    ...asReceivers(column),
    re: atPorts((row) => column.re[row]),
  }));
  const names = firstRows.map((row) =>
    [keys[row], polarisation?.names[polarisation.ofRow[row]]].filter(Boolean).join(' '),
  );
  return {
    names,
    ofRow,
    stated: {
      labels:
        isNumbered && count === 1
          ? names.map((name) => ('cells' in first ? name : `${first.name} ${name}`))
          : undefined,
      slants: slants && { ...slants, values: atPorts((row) => slants.values[polarisation.ofRow[row]]) },
      positions: places.length > 0 ? tablePositions({ ...table, columns: places, textColumns: [] }, notes) : undefined,
    },
  };
}
