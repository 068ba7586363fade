// The values of a pattern with both polarisations, from a table or from variables. Their layers are the theta
// components of all ports, and then the phi components.

import { range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { listed, shapeText } from '../messages.ts';
import type { ReadOptions } from '../options.ts';
import { vectorOf } from '../select/channel.ts';
import { described, leafOf, selectVariable } from '../select/variables.ts';
import type { Column, TableFile, VariableFile } from '../source.ts';
import { noteUnused } from '../tables/columns.ts';
import { tracesOf } from '../tables/table-traces.ts';
import { complexValues, product } from '../tensor.ts';
import { angleScale, frequencyScale } from '../units.ts';
import { fromLudwig3, LUDWIG_3, ludwigNotes } from './ludwig.ts';
import { alongAxis, axisColumns, axisVariables } from './pattern-axes.ts';
import { checkPatternSize, type Scattered } from './pattern-grid.ts';
import { isPartOfGain, withGainAsPower } from './scalar-values.ts';
import { isFarField } from './solvers/far-field.ts';

/** Their signs and reference directions are settings of the solver, which its export does not state. */
// biome-ignore format: a table
const OTHER_BASES: readonly (readonly [RegExp, what: string])[] = [
  [/\((left|right) *\)|[lr]hcp/i, 'circular components'],
  [/\((copol|cross|horiz|verti?) *\)|l3[xy]/i, 'Ludwig 3 components that lack their phases, their partner or a column of theta'],
  [/\((azimu|eleva|alpha|epsil)\w* *\)/i, 'Ludwig 2 components'],
  [/^abs ?\(h *\)|(^|\W)h_?theta/i, 'the magnetic field'],
];

const SPHERICAL = [/theta|θ/i, /phi|φ/i];

const VOLTS: Readonly<Record<string, number>> = {
  k: 1e3,
  '': 1,
  m: 1e-3,
  u: 1e-6,
  µ: 1e-6,
  n: 1e-9,
  p: 1e-12,
  f: 1e-15,
};

const unitOf = ({ name }: Column): string => /\[([^\]]*)\]/.exec(name.slice(0, 200))?.[1].trim() ?? '';

/** The column under a heading that `tracesOf` understands. HFSS chooses V or mV for each column by itself. */
function plainColumn(column: Column, table: TableFile): Column {
  const [unit, name] = [unitOf(column), column.name.split(/\[| - /, 1)[0]];
  const volts = VOLTS[/^(.?)V(?:\/m)?$/.exec(unit)?.[1] ?? 'none'];
  if (volts && !/db/i.test(name))
    return { name, re: column.re.map((x) => x * volts), im: column.im?.map((x) => x * volts) };
  if (/^db/i.test(unit)) return { ...column, name: `${name} dB` };
  if (/^(W|VA)\b/.test(unit) || isPartOfGain(column, table)) return { ...column, name, unit: 'linear power' };
  return withGainAsPower({ ...column, name: `${name} ${unit}`.trim() });
}

/** Nothing unless the table has one theta and one phi component, or the two of Ludwig 3, each with its phase. */
export function polarisedColumns(table: TableFile, options: ReadOptions, notes: string[]): Scattered | undefined {
  const { places, axes, others } = axisColumns(table);
  const { azimuth, zenith } = places;
  const scalars = tracesOf(table, others, options.pairs).traces;
  if (!azimuth || scalars.length < 2) return undefined;
  const plain = others.map((column) => plainColumn(column, table));
  const hasBoth = (marks: readonly RegExp[]): boolean =>
    marks.every((mark) => plain.some(({ name }) => mark.test(name)));
  const isLudwig = zenith !== undefined && !hasBoth(SPHERICAL) && hasBoth(LUDWIG_3);
  const named = (isLudwig ? LUDWIG_3 : SPHERICAL).map((component) => {
    const columns = plain.filter(({ name }) => component.test(name));
    return tracesOf(table, columns, options.pairs).traces;
  });
  const components = named.map((traces) => traces.filter(({ phaseless }) => !phaseless));
  const isWhole = components.every(({ length }) => length === 1);
  const lacksPhase = named.every(({ length }) => length > 0) && components.some(({ length }) => length === 0);
  // The magnetic field has theta and phi components too, so it is looked for even where those were found.
  const basis = OTHER_BASES.slice(isWhole ? -1 : 0).find(([mark]) => others.some(({ name }) => mark.test(name)));
  if (basis || lacksPhase) {
    const names = scalars.map(({ name }) => name);
    throw new InputError(
      `${table.name} holds ${basis?.[1] ?? 'a component without its phase or imaginary part'}. Export the electric field's complex theta and phi components, or take one scalar pattern as ${table.name}:NAME, where NAME is ${listed(names, 'or')}.`,
    );
  }
  if (!isWhole) return undefined;
  const traces = components.flat();
  const used = others.filter((_, i) => traces.some(({ columns }) => columns.includes(plain[i])));
  noteUnused(table, [...axes, ...used], notes);
  const toGain = isFarField(table) ? table.toGain : undefined;
  if (toGain) notes.push(toGain.note);
  else if (isFarField(table) || used.some((column) => /[VW]/.test(unitOf(column)))) notes.push(notAGain(table.name));
  // In CST's and HFSS's exports theta is the zenith angle, even where it stops at 90 degrees.
  const isSolvers = used.some(({ name }) => /^abs ?\(|rE(Theta|L3)/i.test(name));
  const layers = traces.map(({ values }) => values().map((value, i) => value * (toGain?.factors[i >> 1] ?? 1)));
  if (isLudwig)
    notes.push(
      ...ludwigNotes(
        table.name,
        used.map(({ name }) => name),
      ),
    );
  return {
    ...places,
    azimuth,
    zenith: zenith && isSolvers ? { ...zenith, name: 'zenith' } : zenith,
    label: table.name,
    layers: isLudwig ? fromLudwig3(table.name, layers, { ...places, azimuth, zenith }) : layers,
    component: true,
  };
}

export function notAGain(name: string): string {
  return `warning: the pattern ${name} is a field strength and not a gain, so the paths' powers are off by a common factor.`;
}

/** Nothing unless the file has Etheta and Ephi, and no scalar `pattern`. */
export function polarisedVariables(file: VariableFile): Scattered | undefined {
  const named = (pattern: RegExp) => file.variables.filter(({ name }) => pattern.test(leafOf(name)));
  const components = [named(/^e_?theta$/i), named(/^e_?phi$/i)];
  if (named(/^pattern$/).length > 0 || components.some(({ length }) => length !== 1)) return undefined;
  const [theta, phi] = components.map(([{ name }]) => selectVariable(file, name).tensor);
  const found = axisVariables(file);
  found[0] ??= named(/^f$/).find(({ type }) => type === 'real');
  const [frequency, elevation, zenith, azimuth] = found.map(
    (variable, i) => variable && vectorOf(file, variable.name, i === 0 ? frequencyScale : angleScale),
  );
  const [frequencies, rows, columns] = [frequency, elevation ?? zenith, azimuth].map((axis) => axis?.values.length);
  // Leading axes may be left out. Of three, the first could be ports or frequencies, so f must show that it is these.
  const isClear = theta.shape.length !== 3 || theta.shape[0] === (frequencies ?? 1);
  const [ports, ...shape] = [1, 1, 1, ...theta.shape].slice(-Math.max(4, theta.shape.length));
  // A file that also holds a sounding has frequencies that are none of the pattern's.
  const ownFrequency = frequencies === shape[0] ? frequency : undefined;
  const fits = String(shape) === String([ownFrequency ? frequencies : 1, rows ?? 1, columns]);
  if (!azimuth || !isClear || !fits || String(theta.shape) !== String(phi.shape)) {
    const held = [...components.flat(), ...found].flatMap((variable) => (variable ? described(variable) : []));
    throw new InputError(
      `${file.name} needs Etheta and Ephi as ports x frequencies x elevations x azimuths, with azimuthDeg, elevationDeg and, for several frequencies, f. It has ${listed(held)}.`,
    );
  }
  const size = 2 * product(shape);
  checkPatternSize(ports * size, `${file.name}, at ${shapeText(theta.shape)},`);
  return {
    label: file.name,
    layers: [theta, phi].flatMap((tensor) => {
      const values = complexValues(tensor, [...tensor.shape.keys()]);
      return range(ports).map((port) => values.subarray(port * size, (port + 1) * size));
    }),
    component: true,
    frequency: ownFrequency && alongAxis(ownFrequency, shape, 0),
    elevation: elevation && alongAxis(elevation, shape, 1),
    zenith: zenith && !elevation ? alongAxis(zenith, shape, 1) : undefined,
    azimuth: alongAxis(azimuth, shape, 2),
  };
}
