// One path of a list, from its values by name.
import { InputError } from '../../errors.ts';
import { RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import { type Complex, squared } from '../../math/complex.ts';
import { decibels, sum } from '../../math/numbers.ts';
import type { Departure, Path } from '../../model/path/path.ts';
import { NO_ARRIVAL } from '../../model/path/reciprocal.ts';
import type { ScenePath } from '../../simulate/factors.ts';
import type { ListedPath } from '../../simulate/polarisation.ts';
import { printable } from '../messages.ts';
import type { Side } from '../options.ts';
import { MATRIX_COLUMNS } from '../results/link-columns.ts';
import { EDGE_FIELDS, type Field } from './path-fields.ts';

/** A value that is not given is absent or null. */
export type Entry = Partial<Record<Field, unknown>>;

/** What JSON gives as objects and lists, in the form of a result. */
export type Nested = Partial<Omit<ScenePath, 'departure'>> & { readonly departure?: Partial<Departure> };

export const NEEDS =
  'A path has azimuthDeg, delayNs, and either powerDb or a gain; elevationDeg, distanceM and phaseDeg may follow.';

/** How far a path's power may lie from its matrix's. It allows for a list of rounded numbers. */
const POWER_TOLERANCE_DB = 0.1;

/** An entry's values, each checked as it is asked for. */
function valuesOf(entry: Entry, where: string) {
  const has = (field: Field): boolean => entry[field] !== undefined && entry[field] !== null;
  const number = (field: Field, otherwise?: number): number => {
    const value = entry[field] === undefined ? otherwise : entry[field];
    if (value === undefined) throw new InputError(`${where} lacks ${field}. ${NEEDS}`);
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw new InputError(`${where}: ${field} must be a plain number, not "${printable(String(value))}".`);
  };
  const distance = (field: Field): number | null =>
    has(field) && entry[field] !== Number.POSITIVE_INFINITY ? number(field) : null;
  const complex = (re: Field, im: Field): Complex | null =>
    has(re) || has(im) ? { re: number(re), im: number(im) } : null;
  return { where, has, number, distance, complex };
}

type Values = ReturnType<typeof valuesOf>;

function matrixIn({ complex }: Values): Path['polarisation'] {
  const entries = [0, 2, 4, 6].map((at) => complex(MATRIX_COLUMNS[at], MATRIX_COLUMNS[at + 1]));
  return entries.some(Boolean) ? [entries.slice(0, 2), entries.slice(2)] : undefined;
}

function specularIn({ where, has, number }: Values): Path['specular'] {
  if (!has('rollDeg') && !has('parity')) return undefined;
  const parity = has('parity') && has('rollDeg') ? number('parity') : 0;
  if (parity !== 1 && parity !== -1)
    throw new InputError(`${where}: a specular path has both a rollDeg and a parity of 1 or -1.`);
  return { rollDeg: number('rollDeg'), parity };
}

/** The first radius is the distance, so the second is enough. */
function edgeIn(
  { has, number, distance }: Values,
  side: Side,
  distanceM: number | null,
): Pick<Path, 'radiiM' | 'edgeAxis'> {
  const [first, second, ...axis] = EDGE_FIELDS[side];
  if (!has(second)) return {};
  const [x, y, z] = axis.map((field) => (has(field) ? number(field) : 0));
  return {
    radiiM: [has(first) ? number(first) : (distanceM ?? Number.NaN), distance(second)],
    ...(axis.some(has) && { edgeAxis: [x, y, z] }),
  };
}

function knifeEdgeIn({ has, number }: Values): Pick<ScenePath, 'knifeEdge'> {
  const [clearanceM, rollDeg] = (['knifeClearanceM', 'knifeRollDeg'] as const).map((field) =>
    has(field) ? number(field) : undefined,
  );
  if (!has('knifeDistanceM') && (clearanceM ?? rollDeg) === undefined) return {};
  return { knifeEdge: { distanceM: number('knifeDistanceM'), clearanceM, rollDeg } };
}

/** `imageM` is the distance of a specular path, which is the same from both ends. */
function departureIn(values: Values, imageM: number | null): Departure | undefined {
  const { has, number, distance } = values;
  if (!(['txAzimuthDeg', 'txElevationDeg', 'txDistanceM'] as const).some(has)) return undefined;
  const distanceM = has('txDistanceM') ? distance('txDistanceM') : imageM;
  return {
    azimuthDeg: wrapDegrees(number('txAzimuthDeg')),
    elevationDeg: number('txElevationDeg', 0),
    distanceM,
    ...edgeIn(values, 'transmitter', distanceM),
  };
}

/** A whole matrix says how strong the path is, so it can stand for the gain, and must not contradict it. */
function gainIn({ where, has, number, complex }: Values, matrix: Path['polarisation']): Complex {
  const entries = matrix?.flat().filter((entry) => entry !== null) ?? [];
  const matrixDb = entries.length === 4 ? decibels(sum(entries.map(squared)) / 2) : undefined;
  const polar = (powerDb: number, phase: number): Complex => ({
    re: 10 ** (powerDb / 20) * Math.cos(phase),
    im: 10 ** (powerDb / 20) * Math.sin(phase),
  });
  const stated = complex('gainRe', 'gainIm');
  if (matrixDb !== undefined && !stated && !has('powerDb'))
    return polar(matrixDb, Math.atan2(entries[0].im, entries[0].re));
  const gain = stated ?? polar(number('powerDb'), number('phaseDeg', 0) * RADIANS_PER_DEGREE);
  if (matrixDb !== undefined && Math.abs(decibels(squared(gain)) - matrixDb) > POWER_TOLERANCE_DB) {
    throw new InputError(
      `${where} has a power of ${decibels(squared(gain)).toFixed(1)} dB, but its matrix gives ${matrixDb.toFixed(1)} dB for each polarisation sent. The matrix includes the gain, so leave the power out or scale the matrix.`,
    );
  }
  return gain;
}

export function pathOf(entry: Entry, where: string, nested: Nested = {}): ListedPath {
  const values = valuesOf(entry, where);
  const { has, number } = values;
  // With an array at the transmitter alone, a result has no arrival.
  const isSent = has('txAzimuthDeg') && (!has('azimuthDeg') || /^(|null|nan)$/i.test(String(entry.azimuthDeg)));
  const arrival = isSent
    ? (NO_ARRIVAL as unknown as Departure)
    : {
        azimuthDeg: wrapDegrees(number('azimuthDeg')),
        elevationDeg: number('elevationDeg', 0),
        distanceM: values.distance('distanceM'),
      };
  const { departure: alongTransmitter, ...rest } = nested;
  const [specular, polarisation] = [nested.specular ?? specularIn(values), nested.polarisation ?? matrixIn(values)];
  const departure = departureIn(values, specular ? arrival.distanceM : null);
  return {
    ...arrival,
    delayNs: number('delayNs'),
    gain: gainIn(values, polarisation),
    ...(has('dopplerHz') && { dopplerHz: number('dopplerHz') }),
    ...(has('spectrumExponent') && { spectrumExponent: number('spectrumExponent') }),
    ...edgeIn(values, 'receiver', arrival.distanceM),
    ...knifeEdgeIn(values),
    ...rest,
    ...(departure && { departure: { ...departure, ...alongTransmitter } }),
    ...(specular && { specular }),
    ...(polarisation ? { polarisation } : has('xprDb') && { xprDb: number('xprDb') }),
  };
}
