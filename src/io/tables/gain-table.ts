// A table with a row for each element, of its gain, its phase and its delay.
import { InputError } from '../../errors.ts';
import { isPhase, meaningOf, type Role } from '../headings.ts';
import { listed, printable } from '../messages.ts';
import type { Column, Measured, TableFile } from '../source.ts';
import { frequencyScale, timeScale, unitIn, wordsOf } from '../units.ts';
import { columnsFor, measured, noteUnused } from './columns.ts';
import { PLACE_ROLES } from './position-table.ts';
import { isNamed, tracesOf } from './table-traces.ts';

export interface ElementGains {
  readonly label: string;
  /** [element][re, im]. */
  readonly values: Float64Array;
  readonly delaysS?: Float64Array;
  /** For each element, the frequency at which its phase holds. It matters only beside a delay. */
  readonly reference?: Measured;
}

const DELAY = /\b(delays?|tau|skew|latency)\b/;
/** Such a column may hold the gains or their inverses. */
const CORRECTION = /^(corr|correction|corrections|compensation|inverse|inv|weights?)$/;

/** The gains that a table's headings describe; nothing if they describe none. `selector` names one of several. */
export function tableGains(
  table: TableFile,
  selector: string | undefined,
  pairs: string | undefined,
  notes: string[],
): ElementGains | undefined {
  const wordy = table.textColumns.find(
    ({ name }) => meaningOf(name).part !== undefined || DELAY.test(wordsOf(name).join(' ')),
  );
  if (wordy) throw new InputError(`${table.name}: the column ${printable(wordy.name)} does not hold numbers.`);
  const delay = delayColumn(table);
  const roles: Role[] = [...PLACE_ROLES, 'facing', 'frequency'];
  const aside = new Set([delay, ...roles.flatMap((role) => columnsFor(table, role))]);
  const columns = table.columns.filter((column) => !aside.has(column));
  const { traces: stated, rest } = tracesOf(table, columns, pairs);
  const phases = rest.filter(({ name }) => isPhase(meaningOf(name).part));
  const unknown = rest.filter((column) => !phases.includes(column) && !isNumbering(table, column));
  // A lone "gain" is a plain real factor, and columns of unknown meaning may be what --pairs explains.
  const plain = stated.every(({ phaseless, columns }) => phaseless && /^gains?$/i.test(columns[0].name));
  if (!delay && plain && (phases.length === 0 || (unknown.length > 0 && pairs !== undefined))) return undefined;

  const noMagnitude = stated.length === 0;
  if (noMagnitude && (unknown.length > 0 || phases.length > 1)) {
    throw new InputError(
      `${table.name} has ${listed([...unknown, ...phases].map(({ name }) => name))}, which do not make one gain. Head the columns gain_dB, phase_deg and delay_ns.`,
    );
  }
  const zeroDb = { name: `${meaningOf(phases[0]?.name ?? '').stem} dB`, re: table.columns[0].re.map(() => 0) };
  const traces = noMagnitude ? tracesOf(table, [zeroDb, ...phases], pairs).traces : stated;
  const chosen = selector === undefined ? traces : traces.filter((trace) => isNamed(trace, selector));
  if (chosen.length !== 1) {
    // One row, with a column for each element.
    if (table.columns[0].re.length === 1) return undefined;
    const names = traces.map(({ name }) => name);
    throw new InputError(
      `${table.name} holds ${listed(names)}. Name the gains, as in ${table.name}:${printable(names[0])}.`,
    );
  }
  const [{ columns: used, doubt, phaseless, values }] = chosen;
  checkSense(table, [...used, ...(delay ? [delay] : [])], doubt);
  if (noMagnitude || phaseless) {
    const held = [noMagnitude ? [] : 'magnitudes', phaseless ? [] : 'phases', delay ? 'delays' : []].flat();
    notes.push(`${table.name} gives only ${listed(held)}, so only those were corrected.`);
  }
  const [frequency] = delay ? columnsFor(table, 'frequency') : [];
  noteUnused(
    table,
    [...used, delay, frequency],
    notes,
    (column) => selector === undefined && (!aside.has(column) || /angle|phi/i.test(column.name)),
  );
  return {
    label: table.name,
    values: values(),
    delaysS: delay && secondsOf(measured(table, delay, timeScale)),
    reference: frequency && measured(table, frequency, frequencyScale),
  };
}

/** Refuses columns that may hold the inverse of what they are taken for. */
function checkSense(table: TableFile, columns: readonly Column[], doubt?: string): void {
  if (doubt) throw new InputError(`${doubt} Head it gain_dB, and change its sign if it is truly a loss.`);
  const inverse = columns.find(({ name }) => wordsOf(name).some((word) => CORRECTION.test(word)));
  if (inverse) {
    throw new InputError(
      `${table.name}: ${printable(inverse.name)} may be the elements' own response or its inverse. nearpath divides by the response, so give that, headed gain_dB, phase_deg or delay_ns.`,
    );
  }
}

function isNumbering(table: TableFile, column: Column): boolean {
  return [...columnsFor(table, 'element'), ...columnsFor(table, 'index')].includes(column);
}

function delayColumn(table: TableFile): Column | undefined {
  const [column, second] = table.columns.filter(
    ({ name, unit }) =>
      DELAY.test(wordsOf(name).join(' ')) || (timeScale(unit ?? unitIn(name, timeScale)) ?? 1) <= 1e-9,
  );
  if (second) throw new InputError(`${table.name} has two columns of delay: ${listed([column.name, second.name])}.`);
  return column;
}

function secondsOf({ label, values, unit }: Measured): Float64Array {
  const scale = timeScale(unit);
  if (!scale) throw new InputError(`${label} states no unit of time. Give it one, as in delay_ns.`);
  return values.map((value) => value * scale);
}
