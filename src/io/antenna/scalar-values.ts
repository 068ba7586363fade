// The values of a scalar pattern with their angles and frequencies, from a table or from variables.
import { InputError } from '../../errors.ts';
import { isPhase, meaningOf } from '../headings.ts';
import { listed, printable, shapeText } from '../messages.ts';
import type { ReadOptions } from '../options.ts';
import { described, leafOf, selectVariable } from '../select/variables.ts';
import type { Column, TableFile, VariableFile } from '../source.ts';
import { noteUnused } from '../tables/columns.ts';
import { fieldMagnitudes, isNamed, tracesOf } from '../tables/table-traces.ts';
import { planar, product, realValues, squeeze } from '../tensor.ts';
import { wordsOf } from '../units.ts';
import { axisColumns, axisVariables, type KnownPorts, layoutOf } from './pattern-axes.ts';
import { fieldOf, type Scattered } from './pattern-grid.ts';

/** How solvers name a ratio of powers: mag(GainTotal), Abs(Dir.), RealizedGainTheta, Abs(Grlz). */
const SOLVERS_GAIN =
  /\b(gain ?(total|theta|phi|[lr]hcp|l 3|[xyz])|(reali[sz]ed|ieee|peak) ?gain\w*|dir ?total|dir|directivity|grlz)\b/;

const isComponent = (name: string): boolean => /theta|phi/i.test(name);
const isSolversGain = (name: string): boolean => SOLVERS_GAIN.test(wordsOf(name).join(' '));

/** A solver's linear gain is marked as the power that it is. */
export const withGainAsPower = (column: Column): Column =>
  !column.im && isSolversGain(column.name) && /^(mag|level|undefined)$/.test(String(meaningOf(column.name).part))
    ? { ...column, unit: 'linear power' }
    : column;

/** CST heads the components of a linear gain "Abs(Theta)", and those of a field "Abs(Theta)[V/m]". */
export const isPartOfGain = ({ name }: Column, { columns }: TableFile): boolean =>
  /^abs ?\(/i.test(name) && columns.some((each) => /^abs ?\((gain|dir|grlz)/i.test(each.name));

/** An antenna's linear gain is a power to an engineer, but a script may call the field so. */
function doubtfulGain(label: string): InputError {
  return new InputError(
    `${label} is linear, and may be a power or a field. Name it power_linear or field_mag, or give it in dB.`,
  );
}

export function scalarColumns(
  table: TableFile,
  selector: string | undefined,
  options: ReadOptions,
  notes: string[],
): Scattered {
  const { places, axes, others } = axisColumns(table);
  const { azimuth } = places;
  const { traces } = tracesOf(table, others.map(withGainAsPower), options.pairs);
  if (!azimuth || traces.length === 0) {
    throw new InputError(
      `${table.name} needs headings for a pattern: azimuth, perhaps elevation and frequency, and then re and im, or gain_dB and phase_deg. It has ${listed(table.columns.map(({ name }) => name).filter(Boolean))}.`,
    );
  }
  const chosen = selector === undefined ? traces : traces.filter((trace) => isNamed(trace, selector));
  if (chosen.length !== 1)
    throw new InputError(
      `${table.name} holds the patterns ${listed(traces.map(({ name }) => name))}. Name one, as in ${table.name}:${printable(traces[0].name)}.`,
    );
  const [{ columns, phaseless, doubt, values }] = chosen;
  if (doubt) throw new InputError(`${doubt} Head it gain_dB if it is one.`);
  const { name, unit } = columns[0];
  const { part, power } = meaningOf(`${name} ${unit ?? ''}`);
  const linear = (part === 'mag' || part === 'level') && !options.pairs?.startsWith('db');
  if (linear && !power && (isPartOfGain(columns[0], table) || (phaseless && /gain/i.test(name))))
    throw doubtfulGain(`${table.name}: ${printable(name)}`);
  if (phaseless) notes.push(`${table.name} gives no phase, so the pattern has none.`);
  noteUnused(table, [...axes, ...columns], notes);
  const component = !phaseless && isComponent(name);
  return { label: table.name, fields: [fieldOf(values())], component, ...places, azimuth };
}

export function scalarVariables(
  file: VariableFile,
  selector: string | undefined,
  known: KnownPorts,
  notes: string[],
): Scattered {
  const found = axisVariables(file);
  const others = file.variables.filter(
    (variable) => variable.read && !found.includes(variable) && product(variable.shape) > 1,
  );
  const name =
    selector ??
    (others.find((each) => leafOf(each.name) === 'pattern') ?? (others.length === 1 ? others[0] : undefined))?.name;
  if (!found[3] || name === undefined) {
    throw new InputError(
      `${file.name} needs the variables pattern and azimuthDeg (or Etheta and Ephi in place of pattern), and perhaps elevationDeg and f. It holds ${listed(file.variables.map(described))}.`,
    );
  }
  const selected = selectVariable(file, name);
  const [label, tensor] = [selected.label, squeeze(selected.tensor)];
  const layout = layoutOf(file, label, selected.tensor.shape, known, notes);
  if (!layout) {
    throw new InputError(
      `${label} is ${shapeText(tensor.shape)}, which does not match ${listed(found.flatMap((each) => (each ? [described(each)] : [])))}. A pattern for each port is ports x frequencies x elevations x azimuths.`,
    );
  }
  const magnitudes = (): Float64Array => realField(label, leafOf(name), realValues(tensor, [...tensor.shape.keys()]));
  const field = tensor.im ? tensor : planar(tensor.shape, 'last', magnitudes());
  return { label, fields: [field], component: tensor.im !== undefined && isComponent(leafOf(name)), ...layout };
}

/** A real variable as the field, by what its name says that it is. */
function realField(label: string, name: string, values: Float64Array): Float64Array {
  const { part, loss, power: saysPower } = meaningOf(name);
  const [decibels, power] = [part === 'db', saysPower || isSolversGain(name)];
  if (isPhase(part) || part === 'im') throw new InputError(`${label} is only a part of a pattern. Save it as complex.`);
  if (!decibels && (loss || values.some((value) => value < (power ? 0 : -1))))
    throw new InputError(
      `${label} is real, and is a loss or negative in places. If it is in dB, put dB in its name; if not, save it as complex.`,
    );
  if (!decibels && !power && /gain/i.test(name)) throw doubtfulGain(label);
  return fieldMagnitudes(name, values, { decibels, loss, power });
}
