// The frequency axis: from --freq or the file, in Hz.

import { max } from 'd3-array';
import { InputError } from '../../errors.ts';
import { linspace } from '../../math/numbers.ts';
import { counted } from '../../plural.ts';
import { namesRole } from '../headings.ts';
import { checkLimit } from '../limits.ts';
import { listItems } from '../lists.ts';
import { bandText, ChoiceError, hertzText, listed, printable, rounded } from '../messages.ts';
import { FREQUENCY_UNITS, type ReadOptions } from '../options.ts';
import { frequencyVariables, vectorOf } from '../select/channel.ts';
import { type Input, type Reference, resolve } from '../select/input.ts';
import { scalarNamed } from '../select/sampling.ts';
import { described, hasVariable } from '../select/variables.ts';
import type { Channel, Measured } from '../source.ts';
import { columnNamed, columnsFor, isCounting, measured, noteUnused } from '../tables/columns.ts';
import { rankOf } from '../tensor.ts';
import {
  frequencyScale,
  lengthScale,
  SURELY_HERTZ,
  SURELY_SECONDS,
  splitQuantity,
  timeScale,
  WAVELENGTHS,
  wordsOf,
} from '../units.ts';

/** The frequencies of a sweep: each of them, or only the first and the last. */
export interface Sweep {
  readonly label: string;
  readonly valuesHz: Float64Array;
  readonly endsOnly?: boolean;
}

/** Values in Hz. `usual` says that the format or the purpose makes Hz the unit of values that state none. */
export function inHertz(given: Measured, options: ReadOptions, notes: string[], usual = false): Float64Array {
  const { label, values, unit } = given;
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new InputError(`${label}: frequency ${bad + 1} (counted from 1) is ${values[bad]}.`);
  const largest = max(values, (value) => Math.abs(value)) ?? 0;
  checkIsFrequency(given, largest);
  const [stated, flagged] = [frequencyScale(unit), frequencyScale(options.freqUnit)];
  const sure = unit === undefined && largest >= SURELY_HERTZ;
  const sound = unit === undefined && Number(options.waveSpeed) < 1e5 && largest >= 100;
  // --freq-unit applies to every file of a run, so it is not applied where it would give more than 10 THz.
  const scale =
    stated ?? (sure && largest * (flagged ?? 1) > 1e13 ? 1 : flagged) ?? (sure || sound || usual ? 1 : undefined);
  if (scale === undefined) {
    const span =
      values.length > 1
        ? `runs from ${rounded(values[0])} to ${rounded(values[values.length - 1])}`
        : `is ${values[0]}`;
    const advice =
      largest < 1000
        ? 'Give --freq-unit GHz, or the unit that is meant'
        : 'Give --freq-unit MHz or Hz, or --wave-speed for sound';
    throw new ChoiceError(
      `${label} ${span} in ${unit ? `the unknown unit "${printable(unit)}"` : 'no stated unit'}. ${advice}.`,
      'freqUnit',
      FREQUENCY_UNITS,
    );
  }
  if (flagged && scale !== flagged) notes.push(`${label} is in ${unit ?? 'Hz'}, so --freq-unit does not apply to it.`);
  return scale === 1 ? values : values.map((value) => value * scale);
}

/** --freq-unit would turn any numbers into frequencies, so those that are plainly something else are refused first. */
function checkIsFrequency({ label, name = '', values, unit }: Measured, largest: number): void {
  const tiny = values.length > 1 && largest > 0 && largest * (frequencyScale(unit) ?? 1) < SURELY_SECONDS;
  if (tiny || timeScale(unit) || (namesRole(name, 'time') && !frequencyScale(unit))) {
    throw new InputError(
      `${label} holds times, not frequencies. Export the frequency sweep; or, for impulse responses, head the column time_s or name the variable with --sample-rate.`,
    );
  }
  const words = [...wordsOf(name), ...wordsOf(unit ?? '')];
  if (lengthScale(unit) || words.some((word) => WAVELENGTHS.test(word) || /^(omega|ω|rad)$/.test(word)))
    throw new InputError(`${label} holds wavelengths or angular frequencies. Give them as frequencies in Hz.`);
}

/** Frequencies typed with colons between them. One unit may serve all: 28:30GHz. */
function parseFrequencies(
  text: string | number,
  flag: string,
  options: ReadOptions,
  usual = false,
): Float64Array | undefined {
  const parts = String(text).split(':').map(splitQuantity);
  if (!parts.every((part) => part !== undefined)) return undefined;
  const scales = parts.map(({ unit }) => unit && (frequencyScale(unit) ?? frequencyScale(`${unit}Hz`)));
  if (scales.includes(undefined)) return undefined;
  const shared = scales.findLast(Boolean);
  const values = Float64Array.from(
    parts,
    ({ value }, i) => value * (scales[i] || (Math.abs(value) < SURELY_HERTZ && shared) || 1),
  );
  // 20:5kHz may begin at 20 Hz or at 20 kHz.
  if (shared && scales.includes('') && values[0] > values[values.length - 1]) {
    throw new InputError(`${flag} ${text} is in doubt. Give each of its numbers a unit.`);
  }
  return shared ? values : inHertz({ label: `${flag} ${text}`, values }, options, [], usual);
}

/** --carrier: typed, or in a variable or an attribute. */
export async function carrierOf(input: Input): Promise<number | undefined> {
  const { options, source } = input;
  if (options.carrier === undefined) return undefined;
  const text = String(options.carrier);
  const values =
    parseFrequencies(text, '--carrier', options) ??
    inHertz(
      scalarNamed(source, text) ?? frequenciesIn(await resolve(input, 'carrier', text, 'a frequency'), []),
      options,
      [],
    );
  if (values.length !== 1) throw new InputError(`--carrier takes one frequency, as in 29GHz, not ${values.length}.`);
  return values[0];
}

function frequenciesIn({ source, selector }: Reference, notes: string[]): Measured {
  if (source.kind === 'network') return { label: source.name, values: source.frequenciesHz, unit: 'Hz' };
  if (source.kind === 'variables') {
    const vectors = source.variables.filter(({ type, shape }) => type === 'real' && rankOf(shape) === 1);
    const only = [frequencyVariables(source), vectors].find(({ length }) => length === 1)?.[0];
    if (selector === undefined && !only) {
      throw new InputError(
        `${source.name} holds ${listed(source.variables.map(described))}. Name the frequencies as ${source.name}:NAME.`,
      );
    }
    return vectorOf(source, selector ?? only?.name ?? '', frequencyScale);
  }
  const { columns, name } = source;
  const named = selector === undefined ? columnsFor(source, 'frequency')[0] : columnNamed(source, selector);
  const numbered =
    (columns.length === 2 && isCounting(columns[0].re)) || columnsFor(source, 'index').includes(columns[0]);
  const unnumbered = columns.slice(numbered ? 1 : 0);
  const column = named ?? (selector === undefined && unnumbered.length === 1 ? unnumbered[0] : undefined);
  if (column?.im?.some(Boolean)) throw new InputError(`${name} holds complex numbers, not frequencies.`);
  if (column) {
    if (selector === undefined) noteUnused(source, [column, numbered ? columns[0] : undefined], notes);
    return measured(source, column, frequencyScale);
  }
  if (selector === undefined && columns[0].re.length === 1) {
    return { ...measured(source, columns[0], frequencyScale), values: Float64Array.from(columns, ({ re }) => re[0]) };
  }
  const commas = columns.length === 2 ? ' A heading also shows that a comma is a decimal mark.' : '';
  throw new InputError(
    `${name} has ${counted(columns.length, 'column')} of numbers, and none is headed "${printable(selector ?? 'frequency')}".${commas}`,
  );
}

/** The sweep that --freq or the file gives, if either does. `lenient` takes a native file's small numbers for Hz. */
export async function sweepOf(input: Input, channel: Channel, lenient: boolean): Promise<Sweep | undefined> {
  const { options, source, found } = input;
  const own = channel.frequencies;
  const carrier = (await carrierOf(input)) ?? 0;
  const sweep = (from: Measured, usual = false): Sweep => ({
    label: from.label,
    valuesHz: evened(inHertz(from, options, found.notes, usual), from.label, found.notes).map((f) => f + carrier),
  });
  const text = options.freq;
  if (
    text === undefined ||
    (source.kind === 'table' ? columnNamed(source, text) : source.kind === 'variables' && hasVariable(source, text))
  ) {
    if (own && text === undefined && channel.variable && !channel.native)
      found.notes.push(`Took ${own.label} as the frequencies.`);
    return own && sweep(own, channel.native && lenient);
  }
  const typed = parseFrequencies(text, '--freq', options);
  const label = `--freq ${text}`;
  const given = typed
    ? typedSweep(
        label,
        typed.map((f, i) => (typed.length === 3 && i === 1 ? f : f + carrier)),
      )
    : sweep(frequenciesIn(await resolve(input, 'freq', text, 'a range such as 28GHz:30GHz'), found.notes));
  if (!own) return given;
  // The file's own points know of uneven spacing and of the sweep's direction, which two ends cannot tell.
  const endsOf = (values: Float64Array): number[] => [values[0], values[values.length - 1]].sort((a, b) => a - b);
  const [ends, wanted] = [endsOf(own.values), endsOf(given.valuesHz)];
  const unit = (frequencyScale(own.unit) ? [own.unit] : FREQUENCY_UNITS).find((each) =>
    ends.every(
      (end, i) => Math.abs(end * (frequencyScale(each) ?? 0) + carrier - wanted[i]) <= 1e-6 * Math.abs(wanted[i]),
    ),
  );
  const fits = channel.tensor.shape.includes(own.values.length);
  if (unit) return given.endsOnly && fits ? sweep({ ...own, unit }) : given;
  if (channel.variable === undefined) {
    throw new InputError(
      `${own.label} has its own frequencies, ${rounded(ends[0], 9)} to ${rounded(ends[1], 9)} ${own.unit ?? ''}, which are not those of ${label}. Use --band to keep a part of them, or --carrier to shift them.`,
    );
  }
  found.notes.push(
    `${label} overrules ${own.label}, which runs from ${rounded(ends[0], 9)} to ${rounded(ends[1], 9)}. To keep a part of a sweep, use --band.`,
  );
  return given;
}

function typedSweep(label: string, values: Float64Array): Sweep {
  if (values.length === 2 && values[0] !== values[1]) return { label, valuesHz: values, endsOnly: true };
  const steps = (values[2] - values[0]) / values[1];
  if (values.length !== 3 || !(steps >= 1 && Math.abs(steps - Math.round(steps)) < 1e-3)) {
    throw new InputError(
      `${label} is no sweep. Give the first and the last point, as in 28GHz:30GHz, or FIRST:STEP:LAST.`,
    );
  }
  checkLimit('points', Math.round(steps) + 1, label);
  return { label, valuesHz: linspace(values[0], values[2], Math.round(steps) + 1) };
}

/** Restores an even sweep that was printed with too few digits: MATLAB's csvwrite keeps five, which is 1 MHz at 28 GHz. */
function evened(values: Float64Array, label: string, notes: string[]): Float64Array {
  const count = values.length;
  if (count < 8) return values;
  const even = linspace(values[0], values[count - 1], count);
  const step = Math.abs(even[1] - even[0]);
  const error = max(values, (value, k) => Math.abs(value - even[k])) ?? 0;
  if (!(error > 1e-3 * step)) return values;
  const digit = 10 ** Math.ceil(Math.log10(1.999 * error));
  const printed = values.every((value) => Math.abs(value / digit - Math.round(value / digit)) < 1e-4);
  if (!printed || digit > 0.4 * step) return values;
  notes.push(`${label} is an even sweep rounded to ${hertzText(digit)}, so the exact steps were restored.`);
  return even;
}

/** Which frequencies --band keeps. */
export function bandFilter(options: ReadOptions, frequenciesHz: Float64Array): (frequencyHz: number) => boolean {
  if (options.band === undefined) return () => true;
  const sorted = frequenciesHz.toSorted();
  const ranges = listItems(options.band).map((text) => {
    const ends = parseFrequencies(text, '--band', options, sorted[sorted.length - 1] < SURELY_HERTZ)?.sort();
    if (ends?.length !== 2) throw new InputError(`--band takes FROM:TO, as in 28GHz:29GHz, not "${printable(text)}".`);
    const inside = (f: number): boolean => f >= ends[0] - 1e-10 * Math.abs(f) && f <= ends[1] + 1e-10 * Math.abs(f);
    if (!sorted.some(inside))
      throw new InputError(`--band ${text} holds no point of the sweep, which runs from ${bandText(sorted)}.`);
    return inside;
  });
  return (f) => ranges.some((inside) => inside(f));
}
