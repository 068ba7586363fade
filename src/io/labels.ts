// The order that labels such as ant1 ... ant12 give to the rows or columns that carry them.
import { group, range } from 'd3-array';
import { printable } from './messages.ts';
import { anglesIn, counterIn, missingFrom, numbersIn, skeletonOf } from './names.ts';
import { wordsOf } from './units.ts';

/** "Rx 6" and "rx_6" are "rx6". Where the labels end in consecutive letters, as RxA ... RxF do, those become numbers. */
function asNumbered(labels: readonly string[]): string[] {
  const codes = labels.map((label) => /(?:^|[^A-Za-z]|[a-z](?=[A-Z]))([A-Za-z])$/.exec(label)?.[1].charCodeAt(0) ?? 0);
  const lettered =
    codes.toSorted((a, b) => a - b).every((code, i, all) => code > 0 && code === all[0] + i) &&
    labels.every((label) => label.slice(0, -1) === labels[0].slice(0, -1));
  return labels.map((label, i) => (lettered ? `element${codes[i]}` : label.replace(/(?<=\p{L})[\s_#]+(?=\d)/gu, '')));
}

/** Whether a shell, a spreadsheet or a dictionary has sorted the labels letter by letter: ant10 before ant2. */
function isInTextOrder(labels: readonly string[]): boolean {
  const { compare } = new Intl.Collator('en');
  const later = labels.slice(1);
  return later.every((label, i) => labels[i] < label) || later.every((label, i) => compare(labels[i], label) < 0);
}

/**
 * The places of the labels in the order of their numbers; nothing if they stay as they are. Labels that count the
 * elements are always sorted. Angles, coordinates and serial numbers may stand in the order of the measurement, so
 * they are sorted only where they have plainly been put in text order. `what` is for notes: 'a.csv: the rows'.
 */
export function orderByLabels(labels: readonly string[], what: string, notes: string[]): number[] | undefined {
  const numbered = asNumbered(labels);
  // Labels that differ only in their numbers are one family, as A1 ... A8 are beside B1 ... B8.
  const families = [...group(range(labels.length), (place) => skeletonOf(numbered[place])).values()];
  const numbers = new Map(
    families.flatMap((places) => {
      const own = numbersIn(places.map((place) => numbered[place])) ?? [];
      return places.map((place, i) => [place, own[i]] as const);
    }),
  );
  const compare = (a: number, b: number): number =>
    numbers
      .get(a)
      ?.map((n, i) => n - (numbers.get(b)?.[i] ?? 0))
      .find(Boolean) ?? 0;
  if (families.every((places) => places.every((place, i) => i === 0 || compare(places[i - 1], place) <= 0)))
    return undefined;

  const order = families.flatMap((places) => places.toSorted(compare));
  const shown = (places: readonly number[]): string =>
    `${places
      .slice(0, 4)
      .map((place) => printable(labels[place]))
      .join(', ')}${places.length > 4 ? ' ...' : '.'}`;
  const distinct = new Set(numbered).size === labels.length;
  const angles = anglesIn(numbered);
  const allNumbered = labels.every((label) => /\d/.test(label));
  if (distinct && ((counterIn(numbered) && !angles) || (allNumbered && isInTextOrder(labels)))) {
    notes.push(`${what} were put in the order of their labels: ${shown(order)}`);
    return order;
  }
  // Angles have their own check against the array, and several numbers may run in any nesting.
  const [first, ...others] = families[0].map((place) => numbers.get(place) ?? []);
  const nested = first.filter((n, i) => others.some((each) => each[i] !== n)).length > 1;
  if (!angles && !nested) {
    const fault = !distinct ? 'repeat' : families.length > 1 ? 'are not alike' : 'do not count evenly';
    notes.push(
      `warning: ${what} were taken as they stand, since their labels ${fault}: ${shown(range(labels.length))}`,
    );
  }
  return undefined;
}

/** For each of `wanted`, the place of the same label in `labels`; nothing unless the two hold the same labels. */
export function matchLabels(labels: readonly string[], wanted: readonly string[] = []): number[] | undefined {
  if (labels.length !== wanted.length) return undefined;
  const keyOf = (label: string): string => wordsOf(label).join('');
  const places = new Map(labels.map((label, place) => [keyOf(label), place]));
  const order = wanted.flatMap((label) => places.get(keyOf(label)) ?? []);
  return new Set(order).size === labels.length ? order : undefined;
}

/** The labels that a sorted series skips: ant3, of ant1, ant2 and ant4. */
export function skippedLabels(labels: readonly string[]): string[] {
  return counterIn(labels) ? missingFrom(labels).gaps.map(({ name }) => name) : [];
}
