// --pattern, --facing and --tilt as the model's Antenna.
import { InputError } from '../../errors.ts';
import { parseNumber } from '../../flags.ts';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { type Antenna, checkAntenna, type Pattern } from '../../model/antenna/antenna.ts';
import { centroid } from '../../model/array/geometry.ts';
import { turntableAxis } from '../axes/positions.ts';
import { bandText, ChoiceError, listed, printable } from '../messages.ts';
import type { ReadFlag } from '../options.ts';
import { vectorOf } from '../select/channel.ts';
import { type Input, resolve } from '../select/input.ts';
import { described } from '../select/variables.ts';
import type { Measured } from '../source.ts';
import { columnNamed, columnsFor, degreesOf, measured, noteUnused } from '../tables/columns.ts';
import { inElementOrder } from '../tables/element-order.ts';
import { angleScale, parseQuantity, splitQuantity } from '../units.ts';
import { patternTable } from './pattern-table.ts';

/** What stands before the names of an end's flags: nothing for the receiver. */
type FlagPrefix = '' | 'tx-';

const keyOf = (prefix: FlagPrefix, key: 'pattern' | 'facing'): ReadFlag['key'] =>
  (prefix + key).replace(/-(.)/, (_, letter: string) => letter.toUpperCase()) as ReadFlag['key'];

const SHAPES = 'dipole, tr38901, cosine:EXPONENT or horn:BEAMWIDTH[,FLOOR_DB]';

/** A built-in shape; nothing if the text names none. */
function parsePattern(text: string, flag: string): Pattern | undefined {
  const [, kind, rest] = /^(dipole|tr38901|cosine|horn)(?::(.*))?$/.exec(text.trim().toLowerCase()) ?? [];
  if (!kind) return undefined;
  const numbers =
    rest?.split(',').map((field) => parseNumber(field.replace(/(deg|db)\s*$/, ''), `${flag} ${kind}`)) ?? [];
  if ((kind === 'dipole' || kind === 'tr38901') && numbers.length === 0) return { kind };
  if (kind === 'cosine' && numbers.length <= 1) return { kind, exponent: numbers[0] ?? 1 };
  if (kind === 'horn' && numbers.length === 1) return { kind, beamwidthDeg: numbers[0] };
  if (kind === 'horn' && numbers.length === 2) return { kind, beamwidthDeg: numbers[0], floorDb: numbers[1] };
  throw new InputError(`${flag} takes ${SHAPES}, as in horn:60, not "${printable(text)}".`);
}

/**
 * The antenna of the elements that are `kept` from the `whole` array, whose elements the input calls `labels`.
 * The options are always read under the receiver's names; `prefix` only names the flags in messages.
 */
export async function antennaOf(
  input: Input,
  whole: Float64Array,
  kept: readonly number[],
  frequenciesHz: Float64Array | undefined,
  notes: string[],
  labels?: readonly string[],
  prefix: FlagPrefix = '',
): Promise<Antenna> {
  const { pattern: text, facing, tilt } = input.options;
  if (text === undefined)
    throw new ChoiceError(
      `--${prefix}facing and --${prefix}tilt turn an antenna pattern. Give --${prefix}pattern ${SHAPES}, or a file.`,
      keyOf(prefix, 'pattern'),
    );
  const pattern =
    parsePattern(text, `--${prefix}pattern`) ??
    patternTable(await resolve(input, keyOf(prefix, 'pattern'), text, `a shape (${SHAPES})`), input.options, notes);
  if (facing === undefined && pattern.kind !== 'dipole') {
    throw new ChoiceError(
      `Say where the antenna points: --${prefix}facing outward if it turns with each element, or an azimuth such as --${prefix}facing 0 if it is fixed.`,
      keyOf(prefix, 'facing'),
      ['outward', '0', '90'],
    );
  }
  const stated = pattern.kind === 'table' ? Float64Array.from(pattern.frequenciesHz) : undefined;
  if (
    stated &&
    stated.length > 1 &&
    frequenciesHz?.some((f) => f < 0.999 * stated[0] || f > 1.001 * stated[stated.length - 1])
  ) {
    notes.push(`warning: the pattern covers ${bandText(stated)} only, and is held constant beyond.`);
  }
  const facingDeg = await facingsOf(input, String(facing ?? 0), whole, kept, notes, labels, prefix);
  const antenna = {
    pattern,
    facingDeg,
    ...(tilt === undefined ? {} : { tiltDeg: parseQuantity(tilt, `--${prefix}tilt`, angleScale, 'deg') }),
  };
  checkAntenna(antenna, { positionsM: new Float64Array(3 * kept.length) });
  return antenna;
}

async function facingsOf(
  input: Input,
  text: string,
  whole: Float64Array,
  kept: readonly number[],
  notes: string[],
  labels: readonly string[] | undefined,
  prefix: FlagPrefix,
): Promise<Antenna['facingDeg']> {
  if (splitQuantity(text)) return parseQuantity(text, `--${prefix}facing`, angleScale, 'deg');
  const [, way, offset] = /^(outward|inward)s?([-+].*)?$/.exec(text.toLowerCase().replaceAll(' ', '')) ?? [];
  const count = whole.length / 3;
  if (!way) {
    const list = await listedFacings(input, text, notes, labels, prefix);
    if (list.values.length !== count)
      throw new InputError(`${list.label} has ${list.values.length} facings, but the array has ${count} elements.`);
    const degrees = degreesOf(list);
    return kept.map((m) => degrees[m]);
  }
  const turn = (way === 'inward' ? 180 : 0) + parseQuantity(offset ?? 0, `--${prefix}facing`, angleScale, 'deg');
  // The model's 'outward' goes by the centroid, which an arc or a dropped element moves off the turntable's axis.
  const middle = centroid(whole);
  const [x, y] = turntableAxis(whole) ?? middle;
  const reach = Math.hypot(whole[0] - x, whole[1] - y);
  if (turn === 0 && kept.length === count && Math.hypot(x - middle[0], y - middle[1]) <= 1e-9 * reach) return 'outward';
  return kept.map((m) => Math.atan2(whole[3 * m + 1] - y, whole[3 * m] - x) / RADIANS_PER_DEGREE + turn);
}

async function listedFacings(
  input: Input,
  text: string,
  notes: string[],
  labels: readonly string[] | undefined,
  prefix: FlagPrefix,
): Promise<Measured> {
  const { source, selector } = await resolve(input, keyOf(prefix, 'facing'), text, 'an azimuth, outward, inward');
  if (source.kind === 'variables') {
    const name = selector ?? (source.variables.length === 1 ? source.variables[0].name : undefined);
    if (name !== undefined) return vectorOf(source, name, angleScale);
    throw new InputError(
      `${source.name} holds ${listed(source.variables.map(described))}. Name the facings as ${source.name}:NAME.`,
    );
  }
  if (source.kind === 'table') {
    const table = inElementOrder(source, notes, labels);
    const [only] = table.columns.length === 1 ? table.columns : [];
    const unnamed = only && !/^(el|zen|theta)|tilt|pitch|bearing|compass/i.test(only.name) ? only : undefined;
    const column = selector
      ? columnNamed(table, selector)
      : (columnsFor(table, 'facing')[0] ?? columnsFor(table, 'azimuth')[0] ?? unnamed);
    if (column) {
      noteUnused(table, [column], notes, ({ name }) => /tilt|pitch/i.test(name));
      return measured(table, column, angleScale);
    }
  }
  throw new InputError(`${source.name} has no column headed "${printable(selector ?? 'facing')}".`);
}
