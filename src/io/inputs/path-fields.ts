// What the names in a list of paths mean: a quantity and its unit, as in azimuthDeg, "Delay (us)" or zenith_rad.
import { InputError } from '../../errors.ts';
import { listed, printable } from '../messages.ts';
import { MATRIX_COLUMNS } from '../results/link-columns.ts';
import { angleScale, frequencyScale, lengthScale, type Scale, timeScale } from '../units.ts';

const FIELDS = [
  'azimuthDeg',
  'elevationDeg',
  'distanceM',
  'delayNs',
  'gainRe',
  'gainIm',
  'powerDb',
  'phaseDeg',
] as const;
/** What a path may have for a transmitting array or two polarisations. */
const LINK_FIELDS = [
  'txAzimuthDeg',
  'txElevationDeg',
  'txDistanceM',
  'rollDeg',
  'parity',
  'xprDb',
  ...MATRIX_COLUMNS,
] as const;
/** What a table says of an edge's wave at one end. */
export const EDGE_FIELDS = {
  receiver: ['radius1M', 'radius2M', 'edgeAxisX', 'edgeAxisY', 'edgeAxisZ'],
  transmitter: ['txRadius1M', 'txRadius2M', 'txEdgeAxisX', 'txEdgeAxisY', 'txEdgeAxisZ'],
} as const;
const OPTIONAL_FIELDS = [
  ...LINK_FIELDS,
  ...EDGE_FIELDS.receiver,
  ...EDGE_FIELDS.transmitter,
  'dopplerHz',
  'spectrumExponent',
  'knifeDistanceM',
  'knifeClearanceM',
  'knifeRollDeg',
] as const;
export type Field = (typeof FIELDS)[number] | (typeof OPTIONAL_FIELDS)[number];

/** Whether a row may leave the field empty. */
export const isOptional = (field: Field): boolean =>
  field === 'distanceM' || OPTIONAL_FIELDS.some((own) => own === field);

/** A name that gives one of a path's values. */
interface Named {
  readonly field: Field;
  /** Among the names. */
  readonly place: number;
  /** From the name's own unit and sense to the field's. */
  readonly convert: (value: number) => number;
}

const decibels: Scale = (unit) => (unit === 'db' ? 1 : undefined);
const nanoseconds: Scale = (unit) => timeScale(unit) && Math.round(1e12 * (timeScale(unit) ?? 0)) / 1e3;
const unitless: Scale = (unit) => (unit === '' ? 1 : undefined);

/** A field's own name comes before the other names for it. */
// biome-ignore format: a table reads best with one row to a line
const QUANTITIES: readonly (readonly [name: RegExp, Field, Scale, convert?: (value: number) => number])[] = [
  [/^azimuth/, 'azimuthDeg', angleScale],
  [/^elevation/, 'elevationDeg', angleScale],
  [/^zenith/, 'elevationDeg', angleScale, (zenith) => 90 - zenith],
  [/^distance/, 'distanceM', lengthScale],
  [/^range/, 'distanceM', lengthScale],
  [/^delay/, 'delayNs', nanoseconds],
  [/^gainre/, 'gainRe', unitless],
  [/^gainim/, 'gainIm', unitless],
  [/^power/, 'powerDb', decibels],
  [/^(path)?gain/, 'powerDb', decibels],
  [/^((path)?loss|attenuation)/, 'powerDb', decibels, (loss) => -loss],
  [/^phase/, 'phaseDeg', angleScale],
  [/^(tx|departure)azimuth/, 'txAzimuthDeg', angleScale],
  [/^(tx|departure)elevation/, 'txElevationDeg', angleScale],
  [/^(tx|departure)zenith/, 'txElevationDeg', angleScale, (zenith) => 90 - zenith],
  [/^(tx|departure)distance/, 'txDistanceM', lengthScale],
  [/^doppler(shift|frequency|freq)?/, 'dopplerHz', (unit) => unitless(unit) ?? frequencyScale(unit)],
  [/^roll/, 'rollDeg', angleScale],
  [/^parity/, 'parity', unitless],
  [/^xpr/, 'xprDb', decibels],
  [/^(spectrum)?exponent/, 'spectrumExponent', unitless],
  [/^knife(edge)?distance/, 'knifeDistanceM', lengthScale],
  [/^knife(edge)?clearance/, 'knifeClearanceM', lengthScale],
  [/^knife(edge)?roll/, 'knifeRollDeg', angleScale],
  ...Object.values(EDGE_FIELDS).flat().map((field) =>
    [new RegExp(`^${field.replace(/M$/, '')}`, 'i'), field, field.endsWith('M') ? lengthScale : unitless] as const),
  ...MATRIX_COLUMNS.map((field) => [new RegExp(`^${field}`, 'i'), field, unitless] as const),
];

const lettersOf = (name: string): string =>
  name
    .toLowerCase()
    .replace(/°|degrees/g, 'deg')
    .replace(/[^a-zµμ\d]/g, '')
    .replace(/(?<!radius)\d/g, '');

/** Whether the column must hold a number in every row. A distance may be empty, and a row of units may follow. */
export function isRequired(name: string): boolean {
  const units = ['', 'deg', 'ns', 'db'];
  return units.some((unit) => !isOptional(meaningsOf([`${name} ${unit}`])[0]?.field ?? 'distanceM'));
}

/** The size of `unit`, the end of a name. A row of units may repeat the name's own, as in "distanceM (m)". */
function factorOf(name: string, unit: string, scale: Scale): number | undefined {
  const added = lettersOf(/\(([^()]*)\)$/.exec(name)?.[1] ?? '');
  if (!added || unit.length <= added.length) return scale(unit);
  return scale(unit.slice(0, -added.length)) === scale(added) ? scale(added) : undefined;
}

/** In the order of `QUANTITIES`. */
function meaningsOf(names: readonly string[]): (Named & { readonly rank: number })[] {
  return QUANTITIES.flatMap(([pattern, field, scale, turn = (value: number) => value], rank) =>
    names.flatMap((name, place) => {
      const factor = pattern.test(lettersOf(name)) && factorOf(name, lettersOf(name).replace(pattern, ''), scale);
      return factor ? [{ field, place, rank, convert: (value: number) => turn(value * factor) }] : [];
    }),
  );
}

/** The field that a name's first letters suggest. A list with no departures may say what it likes of the transmitter. */
function meantBy(letters: string, hasDeparture: boolean): Field | undefined {
  if (hasDeparture && /^((tx|departure)(el|zen|theta)|[ze]od)/.test(letters)) return 'txElevationDeg';
  if (hasDeparture && /^(tx|departure)(dist|range)/.test(letters)) return 'txDistanceM';
  if (letters.startsWith('radius2')) return 'radius2M';
  if (/^knife(edge)?[cr]/.test(letters)) return /^knife(edge)?c/.test(letters) ? 'knifeClearanceM' : 'knifeRollDeg';
  if (letters.startsWith('knife')) return 'knifeDistanceM';
  const start = letters
    .replace(/^(zenith|theta|zoa|eoa)/, 'elevation')
    .replace(/^range/, 'distance')
    .slice(0, 2);
  return FIELDS.find((field) => field.startsWith(start) && start.length === 2);
}

/** The names that give a path's values. A quantity with no known unit is refused, as leaving it out would change the path. */
export function fieldsOf(names: readonly string[], where: string): Named[] {
  const all = meaningsOf(names);
  const known = all.filter((each) => all.find(({ field }) => field === each.field) === each);
  for (const { field, place, rank } of known) {
    const twin = all.find((each) => each.rank === rank && each.place !== place);
    if (twin) throw new InputError(`${where} gives ${field} twice: ${listed([names[place], names[twin.place]])}.`);
  }
  for (const name of names.filter((each, at) => !all.some(({ place }) => place === at) && !/std/i.test(each))) {
    const hasDeparture = known.some(({ field }) => field === 'txAzimuthDeg');
    const meant = meantBy(lettersOf(name), hasDeparture);
    if (meant && !known.some(({ field }) => field === meant))
      throw new InputError(`${where}: "${printable(name)}" is not known. Is it ${meant}? Names carry their units.`);
  }
  return known;
}
