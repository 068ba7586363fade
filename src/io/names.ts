// The numbers in file names and labels: their order, and what a series lacks.
import { sum } from 'd3-array';
import { InputError } from '../errors.ts';
import { type AngleName, angleEnding, angleWords, sideIn } from './angle-names.ts';
import { printable, rounded } from './messages.ts';
import { product } from './tensor.ts';

const NUMBER = /([-+]?\d+(?:[.,]\d+)?)/;

/** The text after a number that is an angle, as in 45deg. */
const IN_DEGREES = /^[_ ]?(deg(rees)?|°)/i;

/** The name without its extension. In an angle, a p between digits is a decimal point: az2p25 lies before az2p5. */
function stemOf(name: string): string {
  const stem = name.replace(/\.[a-z]\w*$/i, '');
  return stem.replace(/(?<!\d)(\d+)p(\d+)/gi, (all, whole, fraction, at) =>
    isAngle(stem.slice(0, at), stem.slice(at + all.length)) ? `${whole}.${fraction}` : all,
  );
}

function isAngle(before: string, after: string): boolean {
  return angleAt(before, after) !== undefined;
}

/** The angle that a number between these texts is, as in az-10, tx_el5 and 45deg. */
function angleAt(before: string, after: string): (AngleName & { readonly isSpelt: boolean }) | undefined {
  // Only the words since the last number or folder count.
  const words = angleWords(before.slice(-40).replace(/^.*(\d[_ ]?(deg(rees)?|°)?|\/(?=[a-z]))/i, ''));
  const named = angleEnding(words);
  if (named) return { ...named, isSpelt: true };
  return IN_DEGREES.test(after) || words.at(-1) === 'deg'
    ? { kind: 'azimuth', side: sideIn(words.slice(-2)), isSpelt: false }
    : undefined;
}

/** The name without its numbers and its extension, which the files of one series share. */
export function skeletonOf(name: string): string {
  return stemOf(name)
    .toLowerCase()
    .split(NUMBER)
    .map((part, i) => (i % 2 ? '#' : part))
    .join('')
    .replace(/-+#/g, '#');
}

interface Numbered {
  /** For each name, its numbers. */
  readonly numbers: readonly (readonly number[])[];
  /** A name with other numbers in it. */
  readonly rename: (like: number, numbers: readonly number[]) => string;
}

/** A dash is a minus sign where some names lack it (az-10, az10), and a hyphen where all have it (pos-1, pos-2). */
function numbersOf(names: readonly string[]): Numbered | undefined {
  if (new Set(names.map(skeletonOf)).size > 1) return undefined;
  const parts = names.map((name) => stemOf(name).split(NUMBER));
  const hyphens = parts[0].map((_, at) => at % 2 === 1 && parts.every((each) => each[at][0] === '-'));
  const numberAt = (each: readonly string[], at: number): number => {
    const value = Number(each[at].replace(',', '.'));
    return hyphens[at] ? (each[at - 1].endsWith('-') ? value : -value) : value;
  };
  const numbers = parts.map((each) => each.flatMap((_, at) => (at % 2 ? [numberAt(each, at)] : [])));
  const rename = (like: number, wanted: readonly number[]): string => {
    const text = parts[like].map((part, at) => {
      const value = wanted[at >> 1];
      if (at % 2 === 0 || value === numbers[like][at >> 1]) return part;
      const width = (each: readonly string[]): number => /\d+/.exec(each[at])?.[0].length ?? 0;
      const padded = parts.every((each) => width(each) === width(parts[0])) ? width(parts[0]) : 1;
      const decimals = /[.,](\d+)/.exec(part)?.[1].length ?? 0;
      const digits = (decimals ? Math.abs(value).toFixed(decimals) : String(Math.abs(value))).replace(/^\d+/, (whole) =>
        whole.padStart(padded, '0'),
      );
      return `${hyphens[at] || value < 0 ? '-' : ''}${digits}`;
    });
    return text.join('') + names[like].slice(stemOf(names[like]).length);
  };
  return { numbers, rename };
}

interface Axis {
  /** Which of a name's numbers it is. */
  readonly place: number;
  /** Ascending, each once. */
  readonly values: readonly number[];
}

function axesOf(numbers: Numbered['numbers']): Axis[] {
  return numbers[0]
    .map((_, place) => ({ place, values: [...new Set(numbers.map((each) => each[place]))].sort((a, b) => a - b) }))
    .filter(({ values }) => values.length > 1);
}

/**
 * The number that tells every file apart and counts most regularly. A time stamp, which is far larger, tells them
 * apart too, but puts a position that was measured again in the wrong place.
 */
function counterOf(numbers: Numbered['numbers']): (Axis & { readonly steps: readonly number[] }) | undefined {
  const total = (values: readonly number[]): number => sum(values, (value) => Math.abs(value));
  return axesOf(numbers)
    .map((axis) => ({ ...axis, steps: axis.values.length === numbers.length ? stepsOf(axis.values) : [] }))
    .filter(({ steps }) => steps.length > 0)
    .sort(
      (a, b) =>
        Number(total(a.values) > 100 * total(b.values)) - Number(total(b.values) > 100 * total(a.values)) ||
        total(a.steps) - total(b.steps),
    )[0];
}

/** The numbers in each name; nothing if the names differ in more than their numbers. */
export function numbersIn(names: readonly string[]): Numbered['numbers'] | undefined {
  return names.length > 0 ? numbersOf(names)?.numbers : undefined;
}

/** The one number in which the names differ, if it is whole, not negative, and counts in even steps with few gaps. */
export function counterIn(names: readonly string[]): number[] | undefined {
  const numbers = numbersIn(names);
  const [axis, second] = numbers ? axesOf(numbers) : [];
  if (!numbers || !axis || second || axis.values.length < names.length) return undefined;
  const counts = axis.values.every((value) => Number.isInteger(value) && value >= 0) && stepsOf(axis.values).length > 0;
  return counts ? numbers.map((each) => each[axis.place]) : undefined;
}

/** One of the numbers in a series' names, which they call an angle. */
export interface NamedAngles extends AngleName {
  /** One for each name. */
  readonly values: Float64Array;
  /** Its place among the numbers that vary; nothing if all names share it. */
  readonly counter?: number;
  /** Whether a word says which angle it is, and not only its unit. */
  readonly isSpelt: boolean;
  readonly hasUnit: boolean;
  /** Whether it is called theta, which some use for the elevation. */
  readonly isTheta: boolean;
  /** Whether a dash that could be a minus sign was taken for a hyphen. */
  readonly isDashed: boolean;
}

export function namedAngles(names: readonly string[]): NamedAngles[] {
  const numbers = numbersIn(names);
  if (!numbers) return [];
  const parts = names.map((name) => stemOf(name).split(NUMBER));
  const [texts, varying] = [parts[0].filter((_, at) => at % 2 === 0), axesOf(numbers).map(({ place }) => place)];
  // In 30az_10el each word follows its number.
  const wordAfter = (place: number): string => /^(deg)?[a-z]+/i.exec(texts[place + 1])?.[0] ?? '';
  const isSuffixed = angleEnding(angleWords(wordAfter(texts.length - 2))) !== undefined;
  let earlier: AngleName | undefined;
  return numbers[0].flatMap((_, place) => {
    const [word, after] = [isSuffixed ? wordAfter(place) : `${place > 0 ? 0 : ''}${texts[place]}`, texts[place + 1]];
    const angle = angleAt(word, after);
    // The end that tx_az30_el10 names holds for both of its angles.
    const side = angle?.side ?? (earlier?.kind === angle?.kind ? undefined : earlier?.side);
    earlier = angle && { ...angle, side };
    if (!angle) return [];
    const values = Float64Array.from(numbers, (each) => each[place]);
    const isHyphen = parts.every((each) => each[2 * place + 1][0] === '-') && !texts[place].endsWith('-');
    return {
      ...angle,
      side,
      values,
      counter: varying.includes(place) ? varying.indexOf(place) : undefined,
      hasUnit: IN_DEGREES.test(after) || /deg/i.test(texts[place].replace(IN_DEGREES, '').slice(-12)),
      isTheta: /theta/i.test(word),
      isDashed: isHyphen && !values.includes(0),
    };
  });
}

/** The number that tells the names apart, if they call it an azimuth. */
export function anglesIn(names: readonly string[]): Float64Array | undefined {
  return namedAngles(names).find(
    ({ kind, counter, values }) => kind === 'azimuth' && counter !== undefined && new Set(values).size === names.length,
  )?.values;
}

/** pos2 before pos10, az-10 before az0, and az0.25 before az0.5. */
export function inNaturalOrder<File extends { readonly name: string }>(files: readonly File[]): File[] {
  const all = numbersOf(files.map(({ name }) => name))?.numbers;
  const counter = all && counterOf(all);
  const numbers = counter ? all.map((each) => [each[counter.place]]) : all;
  const { compare } = new Intl.Collator('en', { numeric: true });
  const order = (a: number, b: number): number =>
    numbers
      ? (numbers[a].map((value, i) => value - numbers[b][i]).find(Boolean) ?? 0)
      : compare(files[a].name, files[b].name);
  const sorted = [...files.keys()].sort(order);
  const twin = sorted.findIndex((index, i) => i > 0 && order(sorted[i - 1], index) === 0);
  if (twin > 0) {
    const [a, b] = [twin - 1, twin].map((i) => printable(files[sorted[i]].name, 200));
    throw new InputError(`${a} and ${b} have the same place in the series. Move one away, or choose with --files.`);
  }
  return sorted.map((index) => files[index]);
}

export interface Missing {
  /** With their places in the whole series, from 0. */
  readonly gaps: readonly { readonly index: number; readonly name: string }[];
  /** The counts of the numbers that vary, where several do, as in x3_y5. */
  readonly grid?: readonly number[];
}

/** What a series in natural order lacks between its first name and its last. */
export function missingFrom(names: readonly string[]): Missing {
  const numbered = numbersOf(names);
  if (!numbered) return { gaps: [] };
  const { numbers, rename } = numbered;
  const axes = axesOf(numbers);
  const counter = counterOf(numbers);
  if (counter) {
    const { steps } = counter;
    const gaps: { index: number; name: string }[] = [];
    steps.forEach((count, i) => {
      const [from, to] = [counter.values[i], counter.values[i + 1]];
      for (let j = 1; j < count; j++) {
        const name = rename(i, numbers[i].with(counter.place, rounded(from + ((to - from) * j) / count, 12)));
        gaps.push({ index: i + 1 + gaps.length, name });
      }
    });
    return { gaps };
  }
  const grid = axes.map(({ values }) => values.length);
  if (axes.length < 2 || product(grid) > 1.5 * names.length) return { gaps: [] };
  const present = new Set(numbers.map(String));
  const gaps = Array.from({ length: product(grid) }, (_, index) => {
    const wanted = [...numbers[0]];
    axes.forEach(({ place, values }, axis) => {
      wanted[place] = values[Math.floor(index / product(grid.slice(axis + 1))) % values.length];
    });
    return present.has(String(wanted)) ? [] : [{ index, name: rename(0, wanted) }];
  });
  return { gaps: gaps.flat(), grid };
}

/** How many usual steps lie between each value and the next; none at all if the values do not count regularly. */
function stepsOf(values: readonly number[]): number[] {
  const differences = values.slice(1).map((value, i) => value - values[i]);
  const usual = differences.toSorted((a, b) => a - b)[(differences.length - 1) >> 1];
  const steps = differences.map((difference) => Math.round(difference / usual));
  const regular = differences.every((difference, i) => steps[i] >= 1 && Math.abs(difference / usual - steps[i]) < 0.2);
  return regular && sum(steps) <= 3 * values.length ? steps : [];
}
