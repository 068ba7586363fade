// --pattern, --boresight, --facing and --tilt as the model's Antenna.

import { InputError } from '../../errors.ts';
import { parseNumber } from '../../flags.ts';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { isOnePlace, vectorAt } from '../../math/vector.ts';
import { type Antenna, checkForm, type Pattern } from '../../model/antenna/antenna.ts';
import { centroid } from '../../model/array/geometry.ts';
import { LIGHT_SPEED } from '../../model/options.ts';
import { isRadial } from '../axes/angle-lists.ts';
import { turntableAxis } from '../axes/positions.ts';
import { listItems } from '../lists.ts';
import { ChoiceError, printable } from '../messages.ts';
import type { Side } from '../options.ts';
import { fileNamedBy, type Input, resolve } from '../select/input.ts';
import { hasVariable } from '../select/variables.ts';
import type { Measured } from '../source.ts';
import { angleScale, parseQuantity } from '../units.ts';
import { bandWarnings } from './doubts.ts';
import { isOfWholeArray, partOf, partsIn, readPattern } from './pattern-file.ts';
import { phaseWarnings } from './phase-origin.ts';
import { forKeptPorts, type NamedTable } from './ports.ts';
import { middleFrequency, plain, type Table } from './tables.ts';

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

/** The antenna of the elements that are `kept` from the `whole` array, with the directions that are listed for those. */
export async function antennaOf(
  input: Input,
  whole: Float64Array,
  kept: readonly number[],
  frequenciesHz: Float64Array | undefined,
  notes: string[],
  { slants, ...directions }: Pick<Antenna, 'facingDeg' | 'tiltDeg'> & { readonly slants?: Measured } = {},
): Promise<Antenna> {
  const { pattern: text, facing, boresight, patternOrigin } = input.options;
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
  const ports = whole.length / 3;
  const named = shape ? undefined : await tableNamed(input, text, ports, notes);
  const pattern = shape ?? (named as NamedTable).table;
  // A table of a whole array is in that array's axes.
  const isMounted = pattern.kind === 'dipole' || (named && isOfWholeArray(named.table, { ports }));
  if ((facing ?? directions.facingDeg) === undefined && !isMounted) {
    throw new ChoiceError(
      'Say where the antenna points: --facing outward if it turns with each element, or an azimuth such as --facing 0 if it is fixed.',
      'facing',
      ['outward', '0', '90'],
    );
  }
  if (frequenciesHz && 'frequenciesHz' in pattern) notes.push(...bandWarnings(pattern, frequenciesHz));
  if (pattern.kind === 'polarised' && pattern.ports > 1 && slants?.values.some(Boolean)) {
    // A short list of slants also counts each element's ports.
    const count = [pattern.ports, slants.values.length].find((each) => each <= 4) ?? 1;
    notes.push(
      `warning: ${slants.label} turns each of the pattern's ${pattern.ports} ports about boresight. If they have their slants already, give --slant ${Array(count).fill(0).join()}.`,
    );
  }
  const isTurning = directions.facingDeg === undefined && facing !== undefined && isRadial(facing);
  const antenna: Antenna = {
    pattern: named ? plain(forKeptPorts(named.table, ports, kept)) : pattern,
    facingDeg: isTurning ? radialFacings(String(facing), whole, kept) : 0,
    ...directions,
    ...(patternOrigin === 'array' && { origin: patternOrigin }),
  };
  const positionsM = Float64Array.from(kept.flatMap((m) => vectorAt(whole, m)));
  checkForm(antenna, { positionsM });
  if (!named) return antenna;
  if (antenna.origin && middleFrequency(named.table) === 0) {
    throw new InputError(
      `--pattern-origin array needs the frequency at which ${named.label} was measured. Add it to the file as f, in Hz.`,
    );
  }
  const waveSpeed = Number(input.options.waveSpeed) || LIGHT_SPEED;
  notes.push(...phaseWarnings({ ...named, table: antenna.pattern as Table }, antenna, positionsM, waveSpeed));
  return antenna;
}

/** Each end's latest table from a file with a stamp. The soundings of a batch share it, and a large one takes seconds to read. */
const latest = new Map<Side | undefined, { key: string; named: NamedTable; notes: readonly string[] }>();

async function tableNamed(input: Input, text: string, ports: number, notes: string[]): Promise<NamedTable> {
  const options = { ...input.options, ports };
  const isOwn = input.source.kind === 'variables' && hasVariable(input.source, text);
  const side = isOwn ? undefined : fileNamedBy(text, input.sides);
  if (!side && /\.\w+,.+\.\w+$/.test(text.slice(-400))) {
    throw new InputError(
      '--pattern takes one file. Put a file for each port into a zip, or join them: nearpath pattern FILE FILE --out ports.npz.',
    );
  }
  if (!side || input.files.includes(side.file)) {
    const part = partOf(await resolve(input, 'pattern', text, `a shape (${SHAPES})`), options, notes);
    return readPattern([part], options, notes);
  }
  const { file, selector } = side;
  const key = JSON.stringify([
    file.stamp,
    text,
    ports,
    options.boresight,
    options.pairs,
    options.freqUnit,
    options.waveSpeed,
  ]);
  let read = latest.get(input.side);
  if (read?.key !== key || !file.stamp) {
    latest.delete(input.side);
    const own: string[] = [];
    const parts = await partsIn([{ file, selector: selector || undefined }], options, own);
    read = { key, named: readPattern(parts, options, own), notes: own };
    if (file.stamp) latest.set(input.side, read);
  }
  notes.push(...read.notes);
  return read.named;
}

/** The facings of --facing outward, inward or outward+90. */
function radialFacings(text: string, whole: Float64Array, kept: readonly number[]): Antenna['facingDeg'] {
  const [, way, offset] = /^(outward|inward)s?([-+].*)?$/.exec(text.toLowerCase().replaceAll(' ', '')) ?? [];
  if (isOnePlace(whole) && whole.length > 3) {
    throw new ChoiceError(
      `--facing ${text} needs positions round an axis, but all are at one place. Give --facing the angles, as in 0:10:350.`,
      'facing',
    );
  }
  const turn = (way === 'inward' ? 180 : 0) + parseQuantity(offset ?? 0, '--facing', angleScale, 'deg');
  // The model's 'outward' goes by the centroid, which an arc or a dropped element moves off the turntable's axis.
  const middle = centroid(whole);
  const [x, y] = turntableAxis(whole) ?? middle;
  const reach = Math.hypot(whole[0] - x, whole[1] - y);
  if (turn === 0 && kept.length === whole.length / 3 && Math.hypot(x - middle[0], y - middle[1]) <= 1e-9 * reach)
    return 'outward';
  return kept.map((m) => Math.atan2(whole[3 * m + 1] - y, whole[3 * m] - x) / RADIANS_PER_DEGREE + turn);
}
