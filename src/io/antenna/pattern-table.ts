// A measured antenna pattern from a table or from variables.
import { InputError } from '../../errors.ts';
import type { PatternTable } from '../../model/antenna/antenna.ts';
import { inHertz } from '../axes/frequencies.ts';
import { hertzText, listed, printable, rounded, shapeText } from '../messages.ts';
import type { ReadOptions } from '../options.ts';
import { frequencyVariables, vectorOf } from '../select/channel.ts';
import type { Reference } from '../select/input.ts';
import { described, leafOf, selectVariable } from '../select/variables.ts';
import type { Measured, TableFile, VariableFile } from '../source.ts';
import { columnsFor, degreesOf, measured, type Role } from '../tables/columns.ts';
import { tracesOf } from '../tables/table-traces.ts';
import { complexValues, product, rankOf, squeeze } from '../tensor.ts';
import { angleScale, frequencyScale, wordsOf } from '../units.ts';

/** The pattern goes whole into every result, and into the kernels' memory. */
const MOST_VALUES = 2 ** 22;

/** Values in any order, each with its place on the three axes. An axis that is absent has one point. */
interface Scattered {
  readonly label: string;
  readonly values: Float64Array;
  readonly azimuth: Measured;
  readonly elevation?: Measured;
  readonly zenith?: Measured;
  readonly frequency?: Measured;
}

export function patternTable({ source, selector }: Reference, options: ReadOptions, notes: string[]): PatternTable {
  if (source.kind === 'network') throw new InputError(`${source.name} is a Touchstone file, not an antenna pattern.`);
  const { label, values, azimuth, elevation, zenith, frequency } =
    source.kind === 'table' ? fromColumns(source, selector, options, notes) : fromVariables(source, selector, notes);
  const count = values.length / 2;
  if (count > MOST_VALUES)
    throw new InputError(`${label} has ${count} values, which is over the limit of ${MOST_VALUES} for a pattern.`);
  const places = [
    frequency ? inHertz(frequency, options, notes) : new Float64Array(count),
    elevation ? degreesOf(elevation) : zenith ? elevationsOf(zenith, notes) : new Float64Array(count),
    degreesOf(azimuth),
  ].map((axis) => axis.map((value) => rounded(value, 12) + 0));
  const bad = [values, ...places]
    .map((each) => each.findIndex((value) => !Number.isFinite(value)))
    .findIndex((at) => at >= 0);
  if (bad >= 0)
    throw new InputError(
      `${label} holds NaN or an infinite number among its ${['values', 'frequencies', 'elevations', 'azimuths'][bad]}.`,
    );
  const axes = places.map((axis) => [...new Set(axis)].sort((a, b) => a - b));
  const [frequenciesHz, elevationDeg, azimuthDeg] = axes;
  const shape = axes.map(({ length }) => length);
  const lookups = axes.map((axis) => new Map(axis.map((value, i) => [value, i])));
  const rows = new Map<number, number>();
  const placeText = (f: number, el: number, az: number): string =>
    `azimuth ${az}, elevation ${el}${frequency ? `, ${hertzText(f)}` : ''}`;
  for (let row = 0; row < count; row++) {
    const at = places.reduce((index, axis, i) => index * shape[i] + (lookups[i].get(axis[row]) ?? 0), 0);
    if (rows.has(at))
      throw new InputError(`${label} has two values at ${placeText(places[0][row], places[1][row], places[2][row])}.`);
    rows.set(at, row);
  }
  const table: number[] = [];
  for (let at = 0; at < product(shape); at++) {
    const row = rows.get(at);
    if (row === undefined) {
      const [f, el, az] = axes.map((axis, i) => axis[Math.floor(at / product(shape.slice(i + 1))) % shape[i]]);
      throw new InputError(
        `${label} has no value at ${placeText(f, el, az)}. A pattern is a full grid of its angles and frequencies.`,
      );
    }
    table.push(values[2 * row], values[2 * row + 1]);
  }
  let peak = 0;
  const size = (row: number): number => Math.hypot(values[2 * row], values[2 * row + 1]);
  for (let row = 1; row < count; row++) if (size(row) > size(peak)) peak = row;
  notes.push(
    `The pattern ${label} has ${shapeText(shape.toReversed())} azimuths, elevations and frequencies, and peaks at ${rounded(20 * Math.log10(size(peak)), 3)} dB towards azimuth ${places[2][peak]}, elevation ${places[1][peak]}.`,
  );
  const span = azimuthDeg[shape[2] - 1] - azimuthDeg[0];
  if (shape[2] > 1 && span + 2 * (span / (shape[2] - 1)) < 359) {
    notes.push(`warning: the pattern spans ${span} degrees of azimuth only, and is read linearly across the rest.`);
  }
  return { kind: 'table', azimuthDeg, elevationDeg, frequenciesHz, values: table };
}

/** Some write theta for the elevation and most for the zenith angle. Only the second goes beyond 90. */
function elevationsOf(zenith: Measured, notes: string[]): Float64Array {
  const degrees = degreesOf(zenith);
  const sure =
    /zenith/i.test(leafOf(zenith.label)) ||
    degrees.some((angle) => angle > 90.001) ||
    degrees.every((angle) => angle === 90);
  if (!sure || degrees.some((angle) => angle < 0 || angle > 180.001)) {
    throw new InputError(
      `${zenith.label} is not plainly an angle from the zenith, 0 to 180 degrees. Name it elevation or zenith.`,
    );
  }
  notes.push(`${zenith.label} was taken as the angle down from +z.`);
  return degrees.map((angle) => Math.max(-90, 90 - angle));
}

function fromColumns(table: TableFile, selector: string | undefined, options: ReadOptions, notes: string[]): Scattered {
  const roles: Role[] = ['azimuth', 'elevation', 'zenith', 'frequency'];
  // "Phase (Theta)" and "Abs(Phi)" name polarisations, and come after the angles of those names.
  const axes = roles.map((role) => columnsFor(table, role)[0]);
  const [azimuth, elevation, zenith, frequency] = axes.map(
    (column, i) => column && measured(table, column, i === 3 ? frequencyScale : angleScale),
  );
  const { traces } = tracesOf(
    table,
    table.columns.filter((column) => !axes.includes(column)),
    options.pairs,
  );
  if (!azimuth || traces.length === 0) {
    throw new InputError(
      `${table.name} needs headings for a pattern: azimuth, perhaps elevation and frequency, and then re and im, or gain_dB and phase_deg. It has ${listed(table.columns.map(({ name }) => name).filter(Boolean))}.`,
    );
  }
  const chosen = selector === undefined ? traces : traces.filter(({ key }) => key === wordsOf(selector).join(''));
  if (chosen.length !== 1)
    throw new InputError(
      `${table.name} holds the patterns ${listed(traces.map(({ name }) => name))}. Name one, as in ${table.name}:${printable(traces[0].name)}.`,
    );
  if (chosen[0].phaseless) notes.push(`${table.name} gives no phase, so the pattern has none.`);
  return { label: table.name, values: chosen[0].values(), azimuth, elevation, zenith, frequency };
}

function fromVariables(file: VariableFile, selector: string | undefined, notes: string[]): Scattered {
  const axisNamed = (pattern: RegExp) =>
    file.variables.find(
      ({ name, type, shape }) =>
        type === 'real' &&
        rankOf(shape) <= 1 &&
        pattern.test(
          wordsOf(leafOf(name))
            .join(' ')
            .replace(/ (deg|rad)\w*$/, ''),
        ),
    );
  const found = [
    frequencyVariables(file)[0],
    axisNamed(/^(el|elev|elevations?)$/),
    axisNamed(/^(zenith|theta)$/),
    axisNamed(/^(az|azimuths?|phi)$/),
  ];
  const others = file.variables.filter(
    (variable) => variable.read && !found.includes(variable) && product(variable.shape) > 1,
  );
  const name =
    selector ??
    (others.find((each) => leafOf(each.name) === 'pattern') ?? (others.length === 1 ? others[0] : undefined))?.name;
  if (!found[3] || name === undefined) {
    throw new InputError(
      `${file.name} needs the variables pattern and azimuthDeg, and perhaps elevationDeg and f. It holds ${listed(file.variables.map(described))}.`,
    );
  }
  const selected = selectVariable(file, name);
  const [label, tensor] = [selected.label, squeeze(selected.tensor)];
  const vectors = found.map(
    (variable, i) => variable && vectorOf(file, variable.name, i === 0 ? frequencyScale : angleScale),
  );
  const free = [...tensor.shape.keys()];
  const axes = vectors.map((vector) => {
    const at = free.findIndex((axis) => tensor.shape[axis] === vector?.values.length);
    return at < 0 ? undefined : free.splice(at, 1)[0];
  });
  // A file that also holds a sounding has frequencies that are none of the pattern's.
  if (axes[0] === undefined) vectors[0] = undefined;
  if (free.length > 0 || vectors.some((vector, i) => vector && vector.values.length > 1 && axes[i] === undefined)) {
    throw new InputError(
      `${label} is ${shapeText(tensor.shape)}, which does not match ${listed(found.flatMap((each) => (each ? [described(each)] : [])))}.`,
    );
  }
  if (new Set(tensor.shape).size < tensor.shape.length)
    notes.push(`${label} has axes of one length, which were taken in the order frequency, elevation, azimuth.`);
  const values = complexValues(tensor, [...tensor.shape.keys()]);
  const decibels = !tensor.im && wordsOf(name).some((word) => /^dbi?$/.test(word));
  if (!tensor.im && !decibels && values.some((value) => value < -1)) {
    throw new InputError(
      `${label} is real and below -1 in places. If it is in dB, put dB in its name; if not, save it as complex.`,
    );
  }
  const [frequency, elevation, zenith, azimuth] = vectors.map((vector, i) => {
    const axis = axes[i];
    const index = (row: number): number =>
      axis === undefined ? 0 : Math.floor(row / product(tensor.shape.slice(axis + 1))) % tensor.shape[axis];
    return (
      vector && {
        ...vector,
        values: Float64Array.from({ length: values.length / 2 }, (_, row) => vector.values[index(row)]),
      }
    );
  });
  const field = decibels ? values.map((value, i) => (i % 2 ? 0 : 10 ** (value / 20))) : values;
  return { label, values: field, azimuth: azimuth as Measured, elevation, zenith, frequency };
}
