// --pattern, --boresight, --facing and --tilt as the model's Antenna.

import { InputError } from '../../errors.ts';
import { parseNumber } from '../../flags.ts';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { type Antenna, checkAntenna, type Pattern } from '../../model/antenna/antenna.ts';
import { centroid } from '../../model/array/geometry.ts';
import { turntableAxis } from '../axes/positions.ts';
import { listItems } from '../lists.ts';
import { ChoiceError, listed, printable } from '../messages.ts';
import { vectorOf } from '../select/channel.ts';
import { fileNamedBy, type Input, resolve } from '../select/input.ts';
import { described } from '../select/variables.ts';
import type { Measured } from '../source.ts';
import { columnNamed, columnsFor, degreesOf, measured, noteUnused } from '../tables/columns.ts';
import { inElementOrder } from '../tables/element-order.ts';
import { angleScale, parseQuantity, splitQuantity } from '../units.ts';
import { bandWarnings } from './doubts.ts';
import { readPattern } from './pattern-file.ts';
import { forKeptPorts } from './ports.ts';
import { openFarField } from './solvers/open.ts';
import type { Table } from './tables.ts';

const SHAPES = 'dipole, tr38901, cosine:EXPONENT or horn:BEAMWIDTH[,FLOOR_DB]';

/** A built-in shape; nothing if the text names none. */
function parsePattern(text: string): Pattern | undefined {
  const [, kind, rest] = /^(dipole|tr38901|cosine|horn)(?::(.*))?$/.exec(text.trim().toLowerCase()) ?? [];
  if (!kind) return undefined;
  const fields = rest === undefined ? [] : listItems(rest);
  const numbers = fields.map((field) => parseNumber(field.replace(/(deg|db)$/, ''), `--pattern ${kind}`));
  if ((kind === 'dipole' || kind === 'tr38901') && numbers.length === 0) return { kind };
  if (kind === 'cosine' && numbers.length <= 1) return { kind, exponent: numbers[0] ?? 1 };
  if (kind === 'horn' && numbers.length === 1) return { kind, beamwidthDeg: numbers[0] };
  if (kind === 'horn' && numbers.length === 2) return { kind, beamwidthDeg: numbers[0], floorDb: numbers[1] };
  throw new InputError(`--pattern takes ${SHAPES}, as in horn:60, not "${printable(text)}".`);
}

/** The antenna of the elements that are `kept` from the `whole` array, whose elements the input calls `labels` and turns by `slants`. */
export async function antennaOf(
  input: Input,
  whole: Float64Array,
  kept: readonly number[],
  frequenciesHz: Float64Array | undefined,
  notes: string[],
  { labels, slants }: { readonly labels?: readonly string[]; readonly slants?: Measured } = {},
): Promise<Antenna> {
  const { pattern: text, facing, tilt, boresight, patternOrigin } = input.options;
  if (text === undefined)
    throw new ChoiceError(
      `--boresight, --facing, --tilt and --pattern-origin describe an antenna pattern. Give --pattern ${SHAPES}, or a file.`,
      'pattern',
    );
  const shape = parsePattern(text);
  if (shape && boresight !== undefined)
    throw new InputError('--boresight names the axes of a pattern file. A built-in shape needs none.');
  if (shape && patternOrigin === 'array')
    throw new InputError('--pattern-origin array is for the phases of a pattern file. A built-in shape has none.');
  const pattern = shape ?? (await tableNamed(input, text, notes));
  if (facing === undefined && pattern.kind !== 'dipole') {
    throw new ChoiceError(
      'Say where the antenna points: --facing outward if it turns with each element, or an azimuth such as --facing 0 if it is fixed.',
      'facing',
      ['outward', '0', '90'],
    );
  }
  if (frequenciesHz && 'frequenciesHz' in pattern) notes.push(...bandWarnings(pattern, frequenciesHz));
  if (pattern.kind === 'polarised' && pattern.ports > 1 && slants?.values.some(Boolean)) {
    notes.push(
      `warning: ${slants.label} turns each of the pattern's ${pattern.ports} ports about boresight. If they have their slants already, give --slant ${Array(pattern.ports).fill(0).join()}.`,
    );
  }
  const facingDeg = await facingsOf(input, String(facing ?? 0), whole, kept, notes, labels);
  const antenna: Antenna = {
    pattern: pattern.kind === 'polarised' ? forKeptPorts(pattern, whole.length / 3, kept) : pattern,
    facingDeg,
    ...(tilt === undefined ? {} : { tiltDeg: parseQuantity(tilt, '--tilt', angleScale, 'deg') }),
    ...(patternOrigin === 'array' && { origin: patternOrigin }),
  };
  checkAntenna(antenna, { positionsM: new Float64Array(3 * kept.length) });
  return antenna;
}

async function tableNamed(input: Input, text: string, notes: string[]): Promise<Table> {
  const side = fileNamedBy(text, input.sides);
  if (!side && /\.\w+,.+\.\w+$/.test(text.slice(-400))) {
    throw new InputError(
      '--pattern takes one file. Join a file for each port first: nearpath pattern FILE FILE --out ports.npz.',
    );
  }
  const farField = side && openFarField(side.file, notes);
  const reference = farField
    ? { source: farField, selector: side.selector || undefined }
    : await resolve(input, 'pattern', text, `a shape (${SHAPES})`);
  return readPattern([reference], input.options, notes).table;
}

async function facingsOf(
  input: Input,
  text: string,
  whole: Float64Array,
  kept: readonly number[],
  notes: string[],
  labels?: readonly string[],
): Promise<Antenna['facingDeg']> {
  if (splitQuantity(text)) return parseQuantity(text, '--facing', angleScale, 'deg');
  const [, way, offset] = /^(outward|inward)s?([-+].*)?$/.exec(text.toLowerCase().replaceAll(' ', '')) ?? [];
  const count = whole.length / 3;
  if (!way) {
    const list = await listedFacings(input, text, notes, labels);
    if (list.values.length !== count)
      throw new InputError(`${list.label} has ${list.values.length} facings, but the array has ${count} elements.`);
    const degrees = degreesOf(list);
    return kept.map((m) => degrees[m]);
  }
  const turn = (way === 'inward' ? 180 : 0) + parseQuantity(offset ?? 0, '--facing', angleScale, 'deg');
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
  labels?: readonly string[],
): Promise<Measured> {
  const { source, selector } = await resolve(input, 'facing', text, 'an azimuth, outward, inward');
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
