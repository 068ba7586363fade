// Complex traces from the columns of a table, and the choice among them.
import { InputError } from '../../errors.ts';
import { ChoiceError, listed, printable } from '../messages.ts';
import type { Pairing } from '../options.ts';
import type { Column, TableFile } from '../source.ts';
import { joinPairs } from '../tensor.ts';
import { wordsOf } from '../units.ts';
import { hasHeadings, type Part, partOf } from './columns.ts';
import { parseParameters } from './traces.ts';

/** One complex quantity of a table. */
export interface Trace {
  /** In lower case, letters and digits only. */
  readonly key: string;
  readonly name: string;
  /** The S-parameter that its heading names, such as 's21'. */
  readonly parameter?: string;
  /** Whether the table gives no phase for it. */
  readonly phaseless?: boolean;
  /** As [re, im] pairs. */
  readonly values: () => Float64Array;
}

function parameterIn(heading: string): string | undefined {
  const [, digits] =
    /(?:^| )(?:re|im|db|mag|ang)?s (\d \d+|\d0 \d+|\d\d+)(?: |$)/.exec(wordsOf(heading).join(' ')) ?? [];
  return digits && `s${digits.replace(' ', '')}`;
}

/** A column as it stands, or two unlabelled ones as a pair. */
export function plainTrace({ name, re, im }: Column, second?: Column, pairing: Pairing = 'ri'): Trace {
  const values = () => joinPairs(re, second?.re ?? im ?? new Float64Array(re.length), pairing);
  return { key: wordsOf(name).join(''), name, parameter: parameterIn(name), values };
}

/** Joins labelled columns into traces. `rest` holds the real columns that are no part of one. */
export function tracesOf(
  table: TableFile,
  columns: readonly Column[],
  pairs?: string,
): { traces: Trace[]; rest: Column[] } {
  const parts = columns.map((column) => ({
    column,
    ...(column.im ? { key: '' } : partOf(`${column.name} ${column.unit ?? ''}`)),
  }));
  type Labelled = (typeof parts)[number];
  const slotOf = (key: string, part?: Part): string => `${key} ${part === 're' || part === 'im' ? 'ri' : 'polar'}`;
  const isSecond = (part?: Part): boolean => /^(im|deg|rad|phase)$/.test(part ?? '');
  const waiting = new Map<string, Labelled[]>();
  for (const each of parts.toReversed()) {
    const slot = slotOf(each.key, each.part);
    if (isSecond(each.part))
      waiting
        .set(slot, waiting.get(slot) ?? [])
        .get(slot)
        ?.push(each);
  }
  const used = new Set<Labelled | undefined>();
  const all = parts.flatMap((first, i): (Trace & { polar?: boolean })[] => {
    const { column, key, part } = first;
    if (!column.im && (!part || isSecond(part))) return [];
    used.add(first);
    if (!part) return [plainTrace(column)];
    // "S21 (dB), Phase (deg)" names the trace only once.
    const next: Labelled | undefined = parts[i + 1];
    const beside = isSecond(next?.part) && [slotOf(key, part), slotOf('', part)].includes(slotOf(next.key, next.part));
    let second = beside ? next : undefined;
    const queue = waiting.get(slotOf(key, part)) ?? [];
    while ((!second || used.has(second)) && queue.length > 0) second = queue.pop();
    const partner = used.has(second) ? undefined : second;
    used.add(partner);
    const values = (): Float64Array => joined(table, column, part, partner, pairs);
    return [
      {
        key,
        name: key.toUpperCase() || [column.name, partner?.column.name ?? []].flat().join('/'),
        parameter: parameterIn(column.name),
        phaseless: !partner,
        polar: part !== 're',
        values,
      },
    ];
  });
  // Scripts often save magnitude and phase beside the real and imaginary parts that they came from.
  const cartesian = new Set(all.filter(({ polar, phaseless }) => !polar && !phaseless).map(({ key }) => key));
  const traces = all.filter(({ polar, key }) => !(polar && cartesian.has(key)));
  return {
    traces: withStatedParameters(table, traces),
    rest: parts.filter((each) => !used.has(each)).map(({ column }) => column),
  };
}

/** Anritsu numbers its traces, and lists what they measure in a comment. */
function withStatedParameters({ preamble }: TableFile, traces: Trace[]): Trace[] {
  const stated = preamble.find((line) => /^!\s*PARAMETER\b/i.test(line))?.match(/\bS\d\d\b/gi);
  if (stated?.length !== traces.length || traces.some(({ parameter }) => parameter)) return traces;
  return traces.map((trace, i) => ({ ...trace, name: stated[i], parameter: stated[i].toLowerCase() }));
}

function joined(
  table: TableFile,
  { name, re }: Column,
  part: Part,
  second: { column: Column; part?: Part } | undefined,
  pairs?: string,
): Float64Array {
  const wordy = second
    ? undefined
    : table.textColumns.find((heading) => /^(im|deg|rad|phase)$/.test(partOf(heading).part ?? ''));
  if (wordy) throw new InputError(`${table.name}: the column ${printable(wordy)} does not hold numbers.`);
  const size = part === 'mag' && pairs?.startsWith('db') ? 'db' : part;
  if (size === 'mag' && re.some((value) => value < 0)) {
    throw new ChoiceError(
      `${table.name}: ${printable(name)} is negative in places. If it is in dB, give --pairs db-deg or db-rad.`,
      'pairs',
      ['db-deg', 'db-rad'],
    );
  }
  const unit = second?.part === 'phase' ? phaseUnit(table, second.column, size, pairs) : (second?.part ?? 'deg');
  return joinPairs(
    re,
    second?.column.re ?? new Float64Array(re.length),
    size === 're' ? 'ri' : (`${size}-${unit}` as Pairing),
  );
}

/** Wrapped radians stay within 2 pi, and unwrapped ones never jump by more than pi. What does both is degrees. */
function phaseUnit(table: TableFile, { name, re }: Column, size: string, pairs?: string): string {
  if (pairs?.includes('-')) return pairs.slice(-3);
  if (re.every((value) => value === 0) || re.some((value, i) => Math.abs(value - re[i - 1]) > 6.3)) return 'deg';
  const choices = [`${size}-deg`, `${size}-rad`];
  throw new ChoiceError(
    `${table.name}: ${printable(name)} may be in degrees or in radians. Give --pairs ${listed(choices, 'or')}.`,
    'pairs',
    choices,
  );
}

export function noPhase(table: TableFile, { name }: Trace): InputError {
  return new InputError(
    `${table.name} has no phase for ${printable(name)}. Export real and imaginary parts, or dB and degrees.`,
  );
}

/** Columns named after S-parameters, or in an instrument's export, are alternatives. Any others are the elements. */
export function chooseTraces(
  table: TableFile,
  traces: readonly Trace[],
  param: string | undefined,
  notes: string[],
): Trace[] {
  const parameters = new Set(traces.map(({ parameter }) => parameter));
  const twoPort =
    parameters.has('s21') && parameters.size > 1 && [...parameters].every((each) => /^s[12][12]$/.test(each ?? ''));
  const instrument =
    table.preamble.some((line) => /^(BEGIN\b|!\s*IF.BANDWIDTH)/i.test(line)) ||
    traces.some(({ key }) => /^(trc|mem)\d/.test(key));
  if (param === undefined && twoPort) notes.push('Took S21; --param names another trace.');
  else if (param === undefined && (parameters.size > 1 || (traces.length > 1 && instrument))) {
    const names = traces.map(({ name }) => name);
    throw new ChoiceError(
      `${table.name} holds ${listed(names)}. Choose with --param; a list makes an array.`,
      'param',
      names,
    );
  }
  const chosen = param !== undefined || twoPort ? named(table, traces, param ?? 'S21', instrument) : [...traces];
  const phaseless = chosen.find((trace) => trace.phaseless);
  if (phaseless) throw noPhase(table, phaseless);
  return chosen;
}

function named(table: TableFile, traces: readonly Trace[], param: string, instrument: boolean): Trace[] {
  const keyOf = (text: string): string => wordsOf(text).join('');
  const ports = parseParameters(param, traces.length + 1)?.map(([to, from]) => `s${to}${from}`);
  // A lone trace that does not say what it is may be any S-parameter.
  if (ports?.length === 1 && traces.length === 1 && !traces[0].parameter) return [traces[0]];
  const keys = ports ?? (traces.some(({ key }) => key === keyOf(param)) ? [keyOf(param)] : param.split(',').map(keyOf));
  return keys.flatMap((wanted) => {
    const exact = traces.filter(({ key }) => key === wanted);
    const matches = exact.length > 0 ? exact : traces.filter(({ parameter }) => parameter === wanted);
    // The same trace is often exported twice, once without its phase.
    const whole = matches.filter(({ phaseless }) => !phaseless);
    if (whole.length === 1 || matches.length === 1) return [whole[0] ?? matches[0]];
    // S21_pos1, S21_pos2 ... are one parameter at many elements.
    if (matches.length > 1 && keys.length === 1 && !instrument) return matches;
    const names = traces.map(({ name }) => name);
    const held = hasHeadings(table) ? `It holds ${listed(names)}.` : 'Its columns have no headings.';
    throw new ChoiceError(
      `${table.name} has ${matches.length > 1 ? 'more than one' : 'no'} trace "${printable(wanted.toUpperCase())}". ${held}`,
      'param',
      names,
    );
  });
}
