// The values of a pattern with both polarisations, from a table or from variables.

import { InputError } from '../../errors.ts';
import { listed } from '../messages.ts';
import type { ReadOptions } from '../options.ts';
import { described, leafOf, selectVariable } from '../select/variables.ts';
import type { Column, TableFile, VariableFile } from '../source.ts';
import { noteUnused } from '../tables/columns.ts';
import { tracesOf } from '../tables/table-traces.ts';
import { squeeze } from '../tensor.ts';
import { fromLudwig3, LUDWIG_3, ludwigNotes } from './ludwig.ts';
import { axisColumns, axisVariables, type KnownPorts, layoutOf } from './pattern-axes.ts';
import { fieldOf, type Scattered } from './pattern-grid.ts';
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
    fields: (isLudwig ? fromLudwig3(table.name, layers, { ...places, azimuth, zenith }) : layers).map(fieldOf),
    component: true,
  };
}

export function notAGain(name: string): string {
  return `warning: the pattern ${name} is a field strength and not a gain, so the paths' powers are off by a common factor.`;
}

/** Nothing unless the file has Etheta and Ephi, and no scalar `pattern`. */
export function polarisedVariables(file: VariableFile, known: KnownPorts, notes: string[]): Scattered | undefined {
  const named = (pattern: RegExp) => file.variables.filter(({ name }) => pattern.test(leafOf(name)));
  const components = [named(/^e_?theta$/i), named(/^e_?phi$/i)];
  if (named(/^pattern$/).length > 0 || components.some(({ length }) => length !== 1)) return undefined;
  const [theta, phi] = components.map(([{ name }]) => selectVariable(file, name).tensor);
  const layout =
    String(theta.shape) === String(phi.shape) && layoutOf(file, `${file.name}: Etheta`, theta.shape, known, notes);
  if (!layout) {
    const held = [...components.flat(), ...axisVariables(file)].flatMap((variable) =>
      variable ? described(variable) : [],
    );
    throw new InputError(
      `${file.name} needs Etheta and Ephi as ports x frequencies x elevations x azimuths, with azimuthDeg, elevationDeg and, for several frequencies, f. It has ${listed(held)}.`,
    );
  }
  return { label: file.name, fields: [theta, phi].map(squeeze), component: true, ...layout };
}
