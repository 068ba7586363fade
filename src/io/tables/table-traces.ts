// Joins the columns of a table into complex traces, by what their headings say.
import { group } from 'd3-array';
import { InputError } from '../../errors.ts';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { isPhase, type Meaning, meaningOf } from '../headings.ts';
import { ChoiceError, listed, printable } from '../messages.ts';
import { PAIRINGS, type Pairing } from '../options.ts';
import type { Column, TableFile } from '../source.ts';
import { joinPairs } from '../tensor.ts';
import { wordsOf } from '../units.ts';
import { parameterIn } from './traces.ts';

/** One complex quantity of a table. */
export interface Trace {
  /** In lower case, letters and digits only. */
  readonly key: string;
  readonly name: string;
  /** The one or two columns that make it up. */
  readonly columns: readonly Column[];
  /** The S-parameter that its heading names, such as 'S21'. */
  readonly parameter?: string;
  /** Whether the table gives no phase for it. */
  readonly phaseless?: boolean;
  /** Why its values may have the wrong sense, if they may. */
  readonly doubt?: string;
  /** As [re, im] pairs. */
  readonly values: () => Float64Array;
}

interface Labelled extends Meaning {
  readonly column: Column;
}

/** A column as it stands, or two unlabelled ones as a pair. */
export function plainTrace(column: Column, second?: Column, pairing: Pairing = 'ri'): Trace {
  const { name, re, im } = column;
  const values = () => joinPairs(re, second?.re ?? im ?? new Float64Array(re.length), pairing);
  const columns = second ? [column, second] : [column];
  return { key: wordsOf(name).join(''), name, columns, parameter: parameterIn(name), values };
}

/** Whether FILE:NAME names this trace, by its key, its S-parameter or the heading of its first column. */
export function isNamed({ key, columns, parameter = '' }: Trace, selector: string): boolean {
  const wanted = wordsOf(selector).join('');
  return key === wanted || [columns[0].name, parameter].some((name) => wordsOf(name).join('') === wanted);
}

/** The values of --pairs that do not contradict what two real columns or variables are called. */
export function pairingsFor(firstName: string, secondName: string): Pairing[] {
  // An I comes before a Q, but after an R it is the imaginary part.
  const second = meaningOf(secondName.replace(/(?<![a-z])i(?![a-z])/i, 'im'));
  const first = meaningOf(firstName);
  if ((first.loss && first.part !== 're') || (first.power && first.part === 'mag')) return [];
  // "Magnitude" is often in dB without saying so.
  const sizes = { re: /^ri/, db: /^db/, mag: /^(mag|db)/, level: first.power ? /^db/ : /^(mag|db)/ };
  const angles = { im: /^ri/, deg: /deg/, rad: /rad/, phase: /deg|rad/ };
  const fits = (patterns: Record<string, RegExp>, { part }: Meaning, pairing: string): boolean =>
    part === undefined || patterns[part]?.test(pairing) === true;
  return PAIRINGS.filter((pairing) => fits(sizes, first, pairing) && fits(angles, second, pairing));
}

const isSecondPart = ({ part }: Meaning): boolean => part === 'im' || isPhase(part);

/** Joins labelled columns into traces. `rest` holds the real columns that are no part of one. */
export function tracesOf(
  table: TableFile,
  columns: readonly Column[],
  pairs?: string,
): { traces: Trace[]; rest: Column[] } {
  const all = columns.map(
    (column): Labelled => ({
      column,
      ...meaningOf(column.im ? '' : `${column.name} ${column.unit ?? ''}`),
      key: column.im ? '' : meaningOf(column.name).key,
    }),
  );
  const stated = all.filter(({ column, part }) => column.im || part === 're' || part === 'db' || part === 'mag');
  // A bare "gain" or "power" beside other values is a setting or a reading of the instrument.
  const firsts = stated.length > 0 ? stated : all.filter(({ part }) => part === 'level');
  const partners = partnersOf(firsts, all);
  const found = firsts.map((first): Trace & { polar?: boolean } => {
    const { column, key, part, loss } = first;
    if (!part) return plainTrace(column);
    const second = partners.get(first);
    const parameter = parameterIn(column.name);
    const negative =
      loss && part !== 're' && column.re.some((value) => value < 0) && column.re.every((value) => value <= 0);
    return {
      key,
      name:
        parameter && wordsOf(parameter).join('') === key
          ? parameter
          : key.toUpperCase() || [column.name, second?.column.name ?? []].flat().join('/'),
      columns: second ? [column, second.column] : [column],
      parameter,
      phaseless: !second,
      polar: part !== 're',
      doubt: negative
        ? `${table.name}: ${printable(column.name)} is called a loss, but is negative throughout, as a gain would be.`
        : undefined,
      values: () => joined(table, { ...first, loss: loss && !negative }, second, pairs),
    };
  });
  // Scripts often save magnitude and phase beside the real and imaginary parts that they came from.
  const cartesian = new Set(found.filter(({ polar, phaseless }) => !polar && !phaseless).map(({ key }) => key));
  const traces = found.filter(({ polar, key }) => !(polar && cartesian.has(key)));
  const used = new Set(traces.flatMap((trace) => trace.columns));
  return { traces: withStatedParameters(table, traces), rest: columns.filter((column) => !used.has(column)) };
}

/** For each real part its imaginary part, and for each magnitude its phase. */
function partnersOf(firsts: readonly Labelled[], all: readonly Labelled[]): Map<Labelled, Labelled> {
  const slotOf = ({ part }: Meaning, stem: string): string => `${stem} ${part === 're' || part === 'im'}`;
  const free = new Set(all.filter(isSecondPart));
  const bySlot = group([...free].reverse(), (each) => slotOf(each, each.stem));
  const following = new Map(all.map((each, i) => [each, all.at(i + 1)]));
  const partners = new Map<Labelled, Labelled>();
  for (const first of firsts.filter(({ part }) => part)) {
    let second = following.get(first);
    // "S21 (dB), Phase (deg)" names the trace only once.
    if (second && ![first.stem, ''].some((stem) => second && slotOf(first, stem) === slotOf(second, second.stem)))
      second = undefined;
    const queue = bySlot.get(slotOf(first, first.stem)) ?? [];
    while (!(second && free.has(second)) && queue.length > 0) second = queue.pop();
    if (second && free.delete(second)) partners.set(first, second);
  }
  // The only magnitude and the only phase belong together, unless they name different S-parameters.
  const phases = [...free].filter(({ column }) => /phase|\barg\b|ang_/i.test(column.name));
  if (firsts.length === 1 && partners.size === 0 && firsts[0].part && firsts[0].part !== 're' && phases.length === 1) {
    const [mine, theirs] = [firsts[0], phases[0]].map(({ column }) => parameterIn(column.name));
    if (!mine || !theirs) partners.set(firsts[0], phases[0]);
  }
  return partners;
}

/** Anritsu numbers its traces, and lists what they measure in a comment. */
function withStatedParameters({ preamble }: TableFile, traces: Trace[]): Trace[] {
  const stated = preamble.find((line) => /^!\s*PARAMETER\b/i.test(line))?.match(/\bS\d\d\b/gi);
  if (stated?.length !== traces.length || traces.some(({ parameter }) => parameter)) return traces;
  return traces.map((trace, i) => ({ ...trace, name: stated[i], parameter: stated[i].toUpperCase() }));
}

function joined(table: TableFile, first: Labelled, second: Labelled | undefined, pairs?: string): Float64Array {
  const wordy = second ? undefined : table.textColumns.find(({ name }) => isSecondPart(meaningOf(name)));
  if (wordy) throw new InputError(`${table.name}: the column ${printable(wordy.name)} does not hold numbers.`);
  const zeros = new Float64Array(first.column.re.length);
  if (first.part === 're') return joinPairs(first.column.re, second?.column.re ?? zeros, 'ri');
  const decibels = isInDecibels(table, first, pairs);
  const radians = second ? phaseInRadians(table, second, decibels ? 'db' : 'mag', pairs) : zeros;
  return joinPairs(fieldMagnitudes(first.column.name, first.column.re, { ...first, decibels }), radians, 'mag-rad');
}

/** A half-wave dipole's gain over an isotropic antenna, which is what dBd leaves out. */
const DIPOLE_DBI = 2.15;

/** The magnitudes of the field, from those of a gain or a loss, in dB or linear, of the field or of the power. */
export function fieldMagnitudes(
  heading: string,
  values: Float64Array,
  { decibels, loss, power }: { decibels: boolean; loss: boolean; power: boolean },
): Float64Array {
  const offsetDb = /dBd\b/i.test(heading) ? DIPOLE_DBI : 0;
  const sign = loss ? -1 : 1;
  return values.map((value) =>
    decibels ? 10 ** ((sign * value + offsetDb) / 20) : value ** (power ? sign / 2 : sign),
  );
}

function isInDecibels({ name }: TableFile, { column, part, loss, power }: Labelled, pairs?: string): boolean {
  if (part === 'db') return true;
  const is = `${name}: ${printable(column.name)}`;
  const linear = /lin|watt|squared|\^2|\bm?W\b|_m?W\b/i.test(`${column.name} ${column.unit ?? ''}`);
  if (!linear && pairs?.startsWith('db')) return true;
  if (loss && !power)
    throw new InputError(`${is} is a loss with no dB in its heading. Give it in dB, under a heading such as loss_dB.`);
  if (part === 'level' && !pairs?.startsWith('mag')) {
    const choices = PAIRINGS.slice(1);
    const advice = `Put dB or linear in its heading, or give --pairs ${listed(choices, 'or')}.`;
    throw new ChoiceError(`${is} may be in dB or linear. ${advice}`, 'pairs', choices);
  }
  if (column.re.every((value) => !(value < 0))) return false;
  if (linear) throw new InputError(`${is} is negative in places, which a linear magnitude cannot be.`);
  throw new ChoiceError(`${is} is negative in places. If it is in dB, give --pairs db-deg or db-rad.`, 'pairs', [
    'db-deg',
    'db-rad',
  ]);
}

function phaseInRadians(table: TableFile, { column, part }: Labelled, size: string, pairs?: string): Float64Array {
  const { name, re } = column;
  const words = wordsOf(name);
  const odd = words.find((word) => /^(mrad|mdeg|cycles?|turns?|wavelengths?|lambda|λ|pi|π)$/.test(word));
  if (odd) throw new InputError(`${table.name}: ${printable(name)} is in ${odd}. Give it in degrees or radians.`);
  // Wrapped radians stay within 2 pi, and unwrapped ones never jump by more than pi. What does both is degrees.
  const plainlyDegrees = re.every((value) => value === 0) || re.some((value, i) => Math.abs(value - re[i - 1]) > 6.3);
  const unit = part !== 'phase' ? part : pairs?.includes('-') ? pairs.slice(-3) : plainlyDegrees && 'deg';
  if (!unit) {
    const choices = [`${size}-deg`, `${size}-rad`];
    const advice = `Put deg or rad in its heading, or give --pairs ${listed(choices, 'or')}.`;
    throw new ChoiceError(
      `${table.name}: ${printable(name)} may be in degrees or in radians. ${advice}`,
      'pairs',
      choices,
    );
  }
  const scale = (unit === 'deg' ? RADIANS_PER_DEGREE : 1) * (words.includes('lag') ? -1 : 1);
  return re.map((value) => value * scale);
}
