// The paths that `simulate` takes, from JSON or from a table.
import * as z from 'zod/mini';
import { InputError } from '../../errors.ts';
import { AMPLITUDE_LAWS } from '../../estimate/types.ts';
import type { ListedPath } from '../../simulate/polarisation.ts';
import type { Scene } from '../../simulate/scene.ts';
import { recordsOf } from '../formats/blocks.ts';
import { parseCell } from '../formats/cells.ts';
import { openRows } from '../formats/rows.ts';
import { textOf } from '../formats/text.ts';
import { listed } from '../messages.ts';
import type { InputFile } from '../options.ts';
import { CLUSTER } from '../results/cluster-schema.ts';
import { FAULTS, OFFSETS } from '../results/faults-schema.ts';
import { ALONG_ARRAY, ALONG_BAND, COUPLING, EDGE } from '../results/path-schema.ts';
import { NEEDS, pathOf } from './path-entry.ts';
import { fieldsOf, isOptional, isRequired } from './path-fields.ts';

export type PathList = Pick<
  Scene,
  'waveSpeed' | 'amplitudeLaw' | 'monostatic' | 'faults' | 'offsets' | 'diffuseClusters' | 'snapshots'
> & {
  /** From one snapshot to the next. */
  readonly intervalS?: number;
  readonly paths: readonly ListedPath[];
};

type Note = (text: string) => void;

const LIST = z.object({
  kind: z.optional(z.unknown()),
  paths: z.array(z.record(z.string(), z.unknown())),
  diffuse: z.optional(z.unknown()),
  diffuseClusters: z.optional(z.unknown()),
  settings: z.optional(
    z.object({
      waveSpeed: z.optional(z.number()),
      amplitudeLaw: z.optional(z.enum(AMPLITUDE_LAWS)),
      monostatic: z.optional(z.boolean()),
      faults: z.optional(z.unknown()),
      fittedFaults: z.optional(z.unknown()),
      offsets: z.optional(z.object(OFFSETS)),
      fittedOffsets: z.optional(z.unknown()),
    }),
  ),
  sounding: z.catch(
    z.object({
      snapshots: z.optional(z.int().check(z.positive())),
      time: z.optional(z.object({ intervalS: z.nullish(z.number()) })),
    }),
    {},
  ),
});

const CLUSTERS = z.nullish(z.array(z.object({ ...CLUSTER, distanceM: z.nullish(z.number()) })));

/** What a path has in JSON only. */
const NESTED = z.object({
  ...ALONG_ARRAY,
  ...EDGE,
  ...ALONG_BAND,
  ...COUPLING,
  departure: z.optional(z.object({ ...ALONG_ARRAY, ...EDGE })),
  wall: z.optional(
    z.strictObject({
      layers: z.array(
        z.strictObject({ thicknessM: z.number(), permittivity: z.number(), conductivity: z.optional(z.number()) }),
      ),
      incidenceDeg: z.optional(z.number()),
      polarisation: z.optional(z.enum(['te', 'tm'])),
      through: z.optional(z.boolean()),
    }),
  ),
  knifeEdge: z.optional(
    z.strictObject({ distanceM: z.number(), clearanceM: z.optional(z.number()), rollDeg: z.optional(z.number()) }),
  ),
});

const ALONG_RULE = 'visibility is null or a list of numbers, taperDb is such a list, and normalCosine is a number';
const EDGE_RULE =
  'radiiM is two lengths, of which the second may be null, edgeAxis is [x, y, z], and clearance is a list of numbers';
const NESTED_RULES: Readonly<Record<keyof typeof NESTED.shape, string>> = {
  visibility: ALONG_RULE,
  taperDb: ALONG_RULE,
  normalCosine: ALONG_RULE,
  departure: `departure is an object, in which ${ALONG_RULE}; ${EDGE_RULE}`,
  radiiM: EDGE_RULE,
  edgeAxis: EDGE_RULE,
  clearance: EDGE_RULE,
  spectrum: 'spectrum is null, or a list with one { "re": 1, "im": 0 } for each frequency',
  spectrumExponent: 'spectrumExponent is null or a number',
  wall: 'wall has layers, each with a thicknessM, a permittivity and perhaps a conductivity; and perhaps incidenceDeg, polarisation (te or tm) and through',
  knifeEdge: 'knifeEdge has a distanceM, and perhaps a clearanceM and a rollDeg',
  specular: 'specular is null, or has a rollDeg and a parity of 1 or -1',
  polarisation: 'polarisation is two rows of two entries, each null or { "re": 1, "im": 0 }',
  fittedPolarisation: 'fittedPolarisation is two rows of two entries such as { "re": 1, "im": 0 }',
};

/**
 * The paths of a JSON list, a result or truth file, or a CSV table with the same names as headings. A truth file also
 * gives its sounder's faults and offsets. A result does not, since its paths are the channel without them. Both give their
 * diffuse clusters.
 */
export function readPathList(file: InputFile, note?: Note): PathList {
  const text = textOf(file).trim();
  if (!/^[[{]/.test(text)) return { paths: tablePaths(file, note) };
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${file.name} is not valid JSON: ${(error as Error).message}`);
  }
  const { data } = LIST.safeParse(Array.isArray(value) ? { paths: value } : value);
  if (!data) throw new InputError(`${file.name} must be a list of paths, or hold one as "paths". ${NEEDS}`);
  const paths = data.paths.map((record, i) => jsonPath(record, `${file.name}, path ${i + 1}`, note));
  const { faults, fittedFaults, fittedOffsets, ...settings } = data.settings ?? {};
  if (fittedOffsets) note?.(`${file.name}: left out the offsets of the sounder's clocks. --unsynced draws new ones.`);
  const { snapshots, time } = data.sounding;
  const model = {
    ...settings,
    snapshots,
    intervalS: time?.intervalS ?? undefined,
    ...clustersOf(data.diffuseClusters ?? Object(data.diffuse).clusters, file.name),
  };
  if (data.kind !== 'truth' || !faults) {
    if (fittedFaults ?? faults) note?.(`${file.name}: took the paths, and left out the sounder's faults.`);
    return { paths, ...model };
  }
  const parsed = FAULTS.safeParse(faults);
  if (!parsed.success) throw new InputError(`${file.name}: "settings.faults" does not describe a sounder's faults.`);
  return { paths, ...model, faults: parsed.data };
}

function clustersOf(given: unknown, name: string): Pick<PathList, 'diffuseClusters'> {
  const { data, error } = CLUSTERS.safeParse(given);
  if (!error) return data?.length ? { diffuseClusters: data } : {};
  throw new InputError(
    `${name}: the diffuse clusters are a list. Each has a powerDb, an onsetNs and a decayNs, and a number or null as ` +
      'its azimuthDeg, elevationDeg, azimuthSpreadDeg and elevationSpreadDeg.',
  );
}

/** A path's `kind` only describes it, so one that the path's numbers do not bear out gets a warning. */
function withKind(path: ListedPath, kind: unknown, where: string, note?: Note): ListedPath {
  if (/^(specular|direct)$/i.test(String(kind)) && path.departure && !path.specular) {
    note?.(`warning: ${where} is called specular but has no rollDeg and parity, so it is taken as scattered.`);
  }
  return path;
}

function jsonPath(record: Readonly<Record<string, unknown>>, where: string, note?: Note): ListedPath {
  const nested = NESTED.safeParse(record);
  if (!nested.success) {
    throw new InputError(`${where}: ${NESTED_RULES[nested.error.issues[0].path[0] as keyof typeof NESTED_RULES]}.`);
  }
  const { gain, departure, ...own } = record;
  // The departure's fields are read as a table's columns are, with the same units and synonyms.
  const given = [
    ...Object.entries(own).filter(([key]) => !(key in NESTED.shape)),
    ...Object.entries(departure ?? {}).map(([key, value]) => [`departure.${key}`, value] as const),
  ];
  const names = given.map(([name]) => name);
  const values = fieldsOf(names, where).map(({ field, place, convert }) => {
    const [, value] = given[place];
    return [field, typeof value === 'number' ? convert(value) : value];
  });
  const parts = gain !== undefined && { gainRe: Object(gain).re ?? 'missing', gainIm: Object(gain).im ?? 'missing' };
  return withKind(pathOf({ ...Object.fromEntries(values), ...parts }, where, nested.data), record.kind, where, note);
}

function tablePaths(file: InputFile, note?: Note): ListedPath[] {
  const table = openRows(file.name, recordsOf(file), isRequired);
  if (!table) throw new InputError(`${file.name} has no row of headings that name a path's values. ${NEEDS}`);
  const { names } = table.heading;
  const fields = fieldsOf(names, file.name);
  const unused = names.filter((name, at) => name && !fields.some(({ place }) => place === at));
  if (unused.length > 0) note?.(`${file.name}: did not use ${listed(unused)}.`);
  const kindAt = names.findIndex((name) => /^kind$/i.test(name));
  return Array.from(table.rows, ({ cells, line }) => {
    const values = fields.map(({ field, place, convert }) => {
      const text = cells[place] ?? '';
      const cell = parseCell(text, table.dialect.mark);
      if (/distance/i.test(field) && /^plane$/i.test(text)) return [field, Number.POSITIVE_INFINITY];
      // A result's table has NaN for what a path lacks. It never lacks a distance.
      if (isOptional(field) && (field === 'distanceM' ? /^(|null)$/i : /^(|null|nan)$/i).test(text))
        return [field, null];
      return [field, cell && cell.im === undefined && !cell.unit ? convert(cell.re) : text];
    });
    const where = `${file.name}, line ${line.number}`;
    const path = pathOf(Object.fromEntries(values), where);
    return withKind(path, cells[kindAt], where, note);
  });
}
