// The azimuths and elevations in which an end's antenna pointed, as --facing, --tilt or the input lists them.
import { range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { type AngleKind, angleNamedBy, angleWords } from '../angle-names.ts';
import { checkLimit } from '../limits.ts';
import { listItems } from '../lists.ts';
import { ChoiceError, listed, printable, rounded } from '../messages.ts';
import { missingFrom, namedAngles } from '../names.ts';
import { flagOf, type Side } from '../options.ts';
import { NATIVE_NAMES } from '../select/channel.ts';
import { type Input, type Reference, resolve } from '../select/input.ts';
import { described, hasVariable, leafOf, selectVariable } from '../select/variables.ts';
import type { Channel, Measured, TableFile, VariableFile } from '../source.ts';
import {
  columnNamed,
  columnsFor,
  degreesOf,
  elevationsOf,
  isCounting,
  measured,
  noteUnused,
} from '../tables/columns.ts';
import { inElementOrder } from '../tables/element-order.ts';
import { realValues, squeeze } from '../tensor.ts';
import { angleScale, parseQuantity, splitQuantity, unitIn } from '../units.ts';

export type AngleKey = 'facing' | 'tilt';

/** In degrees. One value holds for every element. */
export interface AngleList {
  readonly label: string;
  /** A matrix of angles is flattened as the data's axes are. */
  readonly values: Float64Array;
  /** The lengths of such a matrix. */
  readonly shape?: readonly number[];
  /** The axis of the data along which they run, where file names tell it. */
  readonly axis?: number;
}

export type AngleLists = Partial<Record<AngleKey, AngleList>>;

type Stated = Measured & Pick<AngleList, 'shape' | 'axis'> & { readonly kind?: AngleKind };

const WHAT = { facing: 'azimuths', tilt: 'elevations' } as const;
const EXAMPLES = { facing: '0:10:350', tilt: '-20:10:20' } as const;

export const isRadial = (facing: string | number): boolean =>
  /^\s*(outward|inward)s?\s*([-+].*)?$/i.test(String(facing));

const keyOf = (kind: AngleKind): AngleKey => (kind === 'azimuth' ? 'facing' : 'tilt');

function inDegrees(stated: Stated, notes: string[]): AngleList {
  const { label, shape, axis, kind, values } = stated;
  if (!values.every(Number.isFinite)) throw new InputError(`${label} holds an angle that is not a finite number.`);
  return { label, shape, axis, values: kind === 'zenith' ? elevationsOf(stated, notes) : degreesOf(stated) };
}

/** What the flags list. `isScan` lets a table of facings give its elevations too, as it always gives its tilts. */
export async function flaggedAngles(input: Input, channel: Channel, isScan: boolean): Promise<AngleLists> {
  const { options, found } = input;
  const lists: AngleLists = {};
  for (const key of ['facing', 'tilt'] as const) {
    const text = options[key] === undefined ? undefined : String(options[key]);
    if (text === undefined || (key === 'facing' && isRadial(text))) continue;
    const own = inColumns(channel, key);
    const typed = typedAngles(text, key);
    if (typed) lists[key] = { label: `${flagOf(key)} ${printable(text)}`, values: typed };
    else if (own?.name?.toLowerCase() === text.toLowerCase()) lists[key] = inDegrees(own, found.notes);
    else {
      const other = `an angle, a range such as ${EXAMPLES[key]}${key === 'facing' ? ', outward, inward' : ''}`;
      const tilts = options.tilt !== undefined ? undefined : isScan ? /tilt|^el/i : /tilt/i;
      Object.assign(lists, referredAngles(await resolve(input, key, text, other), key, tilts, channel, found.notes));
    }
  }
  return lists;
}

/** One angle, a list, or first:step:last; nothing if the text is none of these. */
function typedAngles(text: string, key: AngleKey): Float64Array | undefined {
  const items = listItems(text).map((item) => item.split(':'));
  if (!items.flat().every((part) => splitQuantity(part))) return undefined;
  const flag = flagOf(key);
  const angles = items.flatMap((parts) => {
    const unit = splitQuantity(parts[parts.length - 1])?.unit ?? '';
    const [first, step, last] = parts.map((part) =>
      parseQuantity(splitQuantity(part)?.unit ? part : part + unit, flag, angleScale, 'deg'),
    );
    if (parts.length === 1) return [first];
    const steps = (last - first) / step;
    if (parts.length !== 3 || !(steps >= 0 && Math.abs(steps - Math.round(steps)) < 0.01)) {
      throw new InputError(
        `${flag} takes FIRST:STEP:LAST, as in ${EXAMPLES[key]}, whose steps end on the last angle; not "${printable(text)}".`,
      );
    }
    checkLimit('elements', Math.round(steps) + 1, flag);
    return range(Math.round(steps) + 1).map((i) => rounded(first + i * step, 12));
  });
  return Float64Array.from(angles);
}

function referredAngles(
  { source, selector }: Reference,
  key: AngleKey,
  tilts: RegExp | undefined,
  channel: Channel,
  notes: string[],
): AngleLists {
  if (source.kind === 'variables') {
    const name = selector ?? (source.variables.length === 1 ? source.variables[0].name : undefined);
    if (name !== undefined) return { [key]: inDegrees(variableAngles(source, name, key, channel), notes) };
    throw new InputError(
      `${source.name} holds ${listed(source.variables.map(described))}. Name the ${WHAT[key]} as ${source.name}:NAME.`,
    );
  }
  const table = source.kind === 'table' ? inElementOrder(source, notes, channel.labels) : undefined;
  const column = table && (selector ? columnNamed(table, selector) : columnOf(table, key));
  if (!table || !column) throw new InputError(`${source.name} has no column headed "${printable(selector ?? key)}".`);
  const tilt = key === 'facing' ? columnOf(table, 'tilt') : undefined;
  const partner = tilt !== column && tilt && tilts?.test(tilt.name) ? tilt : undefined;
  noteUnused(table, [column, partner], notes, ({ name }) => tilts !== undefined && /tilt|pitch|zenith/i.test(name));
  const list = (own: typeof column, as: AngleKey): AngleList =>
    inDegrees({ ...measured(table, own, angleScale), kind: kindIn(own.name, as) }, notes);
  return { [key]: list(column, key), ...(partner && { tilt: list(partner, 'tilt') }) };
}

/** A tilt that is named as a zenith angle is one. */
const kindIn = (name: string, key: AngleKey): AngleKind | undefined =>
  key === 'tilt' ? angleNamedBy(angleWords(name))?.kind : undefined;

function columnOf(table: TableFile, key: AngleKey): TableFile['columns'][number] | undefined {
  const [only] = table.columns.length === 1 ? table.columns : [];
  if (key === 'tilt') {
    const named = table.columns.find(({ name }) => kindIn(name, key) === 'elevation');
    return named ?? (only && kindIn(only.name, key) !== 'azimuth' ? only : undefined);
  }
  const unnamed = only && !/^(el|zen|theta)|tilt|pitch|bearing|compass/i.test(only.name) ? only : undefined;
  return columnsFor(table, 'facing')[0] ?? columnsFor(table, 'azimuth')[0] ?? unnamed;
}

function variableAngles(file: VariableFile, text: string, key: AngleKey, { tensor: data }: Channel): Stated {
  const { label, variable, tensor: stored } = selectVariable(file, text);
  if (stored.im && realValues({ ...stored, re: stored.im }).some(Boolean))
    throw new InputError(`${label} is complex, but angles are real numbers.`);
  const [tensor, name] = [squeeze(stored), leafOf(variable.name)];
  return {
    label,
    name,
    kind: kindIn(name, key),
    values: realValues({ ...tensor, order: data.order }),
    unit: variable.unit ?? unitIn(name, angleScale),
    shape: tensor.shape.length > 1 ? tensor.shape : undefined,
  };
}

/** The variable that a native file has for that flag. */
export function nativeAngles(
  { source, side = 'receiver', found }: Input,
  channel: Channel,
  key: AngleKey,
): AngleList | undefined {
  const name = NATIVE_NAMES[side][key];
  if (source.kind !== 'variables' || !hasVariable(source, name)) return undefined;
  return inDegrees(variableAngles(source, name, key, channel), found.notes);
}

/**
 * The angles that the input states by its file names, its columns or its variables. `sides` are the ends that they may be
 * named for, with `undefined` for a name that speaks of none.
 */
export function inputAngles(
  input: Input,
  channel: Channel,
  key: AngleKey,
  sides: readonly (Side | undefined)[],
): AngleList | undefined {
  const { files, found } = input;
  const own = inColumns(channel, key);
  const candidates =
    files.length > 1 ? inFileNames(input, channel, key, sides) : own ? [own] : inVariables(input, channel, key, sides);
  const flag = flagOf(key);
  if (candidates.length > 1) {
    const names = files.length > 1 ? [] : candidates.map(({ name }) => name ?? '');
    throw new ChoiceError(
      `The scan's ${WHAT[key]} could be ${names.length > 0 ? listed(names, 'or') : 'any of several numbers in the file names'}. Give ${flag}${names.length > 0 ? ' one of them' : ` a range such as ${EXAMPLES[key]}`}.`,
      key,
      names,
    );
  }
  const [stated] = candidates;
  if (!stated) return undefined;
  const distinct = Float64Array.from(new Set(stated.values));
  if (stated.unit === undefined && distinct.length > 1 && distinct.length < 360 && isCounting(distinct)) {
    throw new ChoiceError(
      `The ${WHAT[key]} in ${stated.label} run ${distinct[0]}, ${distinct[1]} ... ${distinct.at(-1)}, so they may only count the steps. Give ${flag} the angles as FIRST:STEP:LAST, as in ${EXAMPLES[key]}.`,
      key,
    );
  }
  // A name is written by hand, and so in degrees.
  return inDegrees(files.length > 1 ? { ...stated, unit: 'deg' } : stated, found.notes);
}

function inColumns({ azimuths, elevations }: Channel, key: AngleKey): Stated | undefined {
  return key === 'facing' ? azimuths : elevations && { ...elevations, kind: kindIn(elevations.name ?? '', key) };
}

function inVariables(
  { source }: Input,
  channel: Channel,
  key: AngleKey,
  sides: readonly (Side | undefined)[],
): Stated[] {
  if (source.kind !== 'variables') return [];
  return source.variables.flatMap(({ name, type }) => {
    const named = type === 'real' ? angleNamedBy(angleWords(leafOf(name))) : undefined;
    return named && keyOf(named.kind) === key && sides.includes(named.side)
      ? [{ ...variableAngles(source, name, key, channel), kind: named.kind }]
      : [];
  });
}

function inFileNames(
  { name, files }: Input,
  channel: Channel,
  key: AngleKey,
  sides: readonly (Side | undefined)[],
): Stated[] {
  // The folders above the scan's own say nothing of it.
  const above = name.slice(0, name.lastIndexOf('/') + 1);
  const names = files.map((file) => (file.name.startsWith(above) ? file.name.slice(above.length) : file.name));
  const all = namedAngles(names).filter(({ kind, side }) => keyOf(kind) === key && sides.includes(side));
  const varying = all.filter(({ counter }) => counter !== undefined);
  const isGrid = missingFrom(names).grid?.every((length, axis) => length === channel.tensor.shape[axis]);
  const label = `the file names of ${name}`;
  // A number that all names share may be anything in degrees, such as the horn's width.
  return (varying.length > 0 ? varying : all.filter(({ isSpelt }) => isSpelt)).map((named) => {
    const { kind, values, counter, isDashed, hasUnit } = named;
    if (isDashed) {
      throw new ChoiceError(
        `Each of the ${WHAT[key]} in ${label} follows a dash, which may or may not be a minus sign. Give ${flagOf(key)} the angles, in the order of the numbers without the dash.`,
        key,
      );
    }
    const axis = isGrid ? counter : undefined;
    const isEach = counter !== undefined && !isGrid;
    return {
      label,
      kind,
      axis,
      name: kind === 'zenith' && named.isTheta ? 'theta' : kind,
      unit: hasUnit ? 'deg' : undefined,
      values: isEach ? values : Float64Array.from(new Set(values)),
    };
  });
}
