// Opening a result again.
import * as z from 'zod/mini';
import type { Comparison } from '../../analysis/compare.ts';
import { InputError } from '../../errors.ts';
import type { Estimate } from '../../estimate/types.ts';
import { hasMark } from '../formats/binary.ts';
import { openSource } from '../formats/open.ts';
import { textOf } from '../formats/text.ts';
import { isZip } from '../formats/zip.ts';
import { printable } from '../messages.ts';
import type { InputFile } from '../options.ts';
import { CLUSTER } from './cluster-schema.ts';
import { FAULTS, OFFSETS } from './faults-schema.ts';
import { ALONG_ARRAY, ALONG_BAND, COUPLING, EDGE, VECTOR } from './path-schema.ts';

const finite = z.number();
const number = z.union([finite, z.pipe(z.enum(['Infinity', '-Infinity', 'NaN']), z.transform(Number))]);
const orNull = z.nullable(number);
const range = z.tuple([finite, finite]);
const distanceRange = z.tuple([finite, z.nullable(finite)]);
const offsets = z.looseObject({
  ...OFFSETS,
  std: z.looseObject({ phaseDeg: z.array(orNull), delayNs: z.optional(z.array(orNull)) }),
});
const antenna = z.looseObject({
  pattern: z.looseObject({
    kind: z.string(),
    ports: z.optional(finite),
    omitted: z.optional(z.looseObject({ numbers: finite, crc32: z.string() })),
  }),
  tiltDeg: z.optional(z.union([finite, z.array(finite)])),
  origin: z.optional(z.string()),
});
const place = { azimuthDeg: finite, elevationDeg: finite, distanceM: z.nullable(finite.check(z.positive())) };
const row = { element: finite, txPort: z.optional(finite), snapshot: z.optional(finite) };
const deviations = {
  azimuthDeg: orNull,
  elevationDeg: orNull,
  distanceM: orNull,
  radiiM: z.optional(z.tuple([orNull, orNull])),
};

/** Objects are loose, and names are any text, so that a result with later fields or methods still opens. */
const FIELDS = z.looseObject({
  format: z.literal(1),
  version: z.string(),
  paths: z.array(
    z.looseObject({
      ...place,
      azimuthDeg: z.nullable(finite),
      elevationDeg: z.nullable(finite),
      delayNs: finite,
      dopplerHz: z.optional(finite),
      gain: z.looseObject({ re: finite, im: finite }),
      powerDb: number,
      snrDb: number,
      std: z.looseObject({
        ...deviations,
        delayNs: orNull,
        dopplerHz: z.optional(orNull),
        powerDb: z.optional(orNull),
        spectrumExponent: z.optional(orNull),
      }),
      sourceM: z.nullable(VECTOR),
      suspect: z.nullable(z.string()),
      ...ALONG_ARRAY,
      ...EDGE,
      ...ALONG_BAND,
      departure: z.optional(
        z.looseObject({
          ...place,
          std: z.looseObject(deviations),
          sourceM: z.nullable(VECTOR),
          ...ALONG_ARRAY,
          ...EDGE,
        }),
      ),
      kind: z.nullish(z.string()),
      ...COUPLING,
      xprDb: z.optional(orNull),
    }),
  ),
  powerExtraction: number,
  noisePower: number,
  diffuse: z.nullable(
    z.looseObject({
      power: number,
      fraction: number,
      onsetNs: number,
      decayNs: orNull,
      clusters: z.optional(z.array(z.looseObject({ ...CLUSTER, fraction: finite }))),
    }),
  ),
  total: z.optional(
    z.looseObject({
      delaySpreadNs: orNull,
      azimuthSpreadDeg: orNull,
      elevationSpreadDeg: orNull,
      kFactorDb: orNull,
      txAzimuthSpreadDeg: z.optional(orNull),
      txElevationSpreadDeg: z.optional(orNull),
      meanDopplerHz: z.optional(orNull),
      dopplerSpreadHz: z.optional(orNull),
    }),
  ),
  badSamples: z.nullish(
    z.looseObject({
      frequenciesHz: z.array(finite),
      rows: z.array(z.looseObject(row)),
      singles: z.array(z.looseObject({ ...row, frequencyHz: finite })),
    }),
  ),
  selfCalibration: z.nullish(z.looseObject({ findings: z.array(z.string()) })),
  orders: z.array(z.looseObject({ paths: finite, logLikelihood: number, aic: number })),
  stopReason: z.string(),
  warnings: z.array(z.string()),
  backend: z.looseObject({ kind: z.string(), adapter: z.string() }),
  settings: z.looseObject({
    method: z.string(),
    model: z.string(),
    maxPaths: number,
    order: z.string(),
    gamma: finite,
    waveSpeed: finite.check(z.positive()),
    amplitudeLaw: z.string(),
    azimuthDeg: z.optional(range),
    elevationDeg: z.optional(range),
    distanceM: z.optional(distanceRange),
    delayNs: z.optional(range),
    dopplerHz: z.optional(range),
    txAzimuthDeg: z.optional(range),
    txElevationDeg: z.optional(range),
    txDistanceM: z.optional(distanceRange),
    antenna: z.optional(antenna),
    txAntenna: z.optional(antenna),
    monostatic: z.optional(z.boolean()),
    faults: z.optional(FAULTS),
    fittedFaults: z.optional(FAULTS),
    unsynced: z.optional(OFFSETS.of),
    fittedOffsets: z.optional(offsets),
  }),
  sounding: z.looseObject({
    elements: finite,
    frequencies: finite,
    bandHz: range,
    snapshots: z.optional(z.int().check(z.positive())),
    time: z.optional(
      z.looseObject({ meanS: finite, durationS: finite, intervalS: z.nullable(finite), dopplerHz: range }),
    ),
    frequenciesHz: z.optional(z.array(finite)),
    centroidM: VECTOR,
    blindAxes: z.prefault(z.array(VECTOR), []),
    transmitter: z.optional(z.looseObject({ ports: finite, centroidM: VECTOR, blindAxes: z.array(VECTOR) })),
  }),
  input: z.optional(z.looseObject({ name: z.string(), flags: z.array(z.string()) })),
});

type Fields = z.infer<typeof FIELDS>;
type List = readonly unknown[] | null | undefined;

/** Checks that a list of each path, where it has one, is as long as the sounding says. */
const isAsLong = (
  field: readonly string[],
  listOf: (path: Fields['paths'][number]) => List,
  lengthOf: (sounding: Fields['sounding']) => number | undefined,
) =>
  z.refine<Fields>(({ paths, sounding }) => paths.map(listOf).every((x) => !x || x.length === lengthOf(sounding)), {
    path: ['paths', ...field],
  });

/** Only a path that has a departure may lack its arrival, and then wholly. */
const hasDirection = ({ azimuthDeg, elevationDeg, departure }: Fields['paths'][number]): boolean =>
  azimuthDeg === null ? elevationDeg === null && departure !== undefined : elevationDeg !== null;

const RESULT = FIELDS.check(
  z.refine(({ paths }) => paths.every(hasDirection), { path: ['paths', 'azimuthDeg'] }),
  z.refine(({ sounding }) => (sounding.frequenciesHz?.length ?? sounding.frequencies) === sounding.frequencies, {
    path: ['sounding', 'frequenciesHz'],
  }),
  isAsLong(
    ['spectrum'],
    (path) => path.spectrum,
    (sounding) => sounding.frequencies,
  ),
  ...(['visibility', 'clearance', 'taperDb'] as const).flatMap((name) => [
    isAsLong(
      [name],
      (path) => path[name],
      (sounding) => sounding.elements,
    ),
    isAsLong(
      ['departure', name],
      (path) => path.departure?.[name],
      (sounding) => sounding.transmitter?.ports,
    ),
  ]),
);

const COMPARISON = z.object({ runs: z.object({ spherical: RESULT, plane: RESULT, sage: RESULT }) });

/** The JSON text of a result, which a .mat or .npz holds as one of its variables. */
async function jsonOf(file: InputFile): Promise<string> {
  const { name, bytes } = file;
  if (!isZip(bytes) && !hasMark(bytes, 'MATLAB')) return textOf(file);
  const source = await openSource(file);
  const text =
    source.kind === 'variables' ? source.variables.find((each) => each.name === 'nearpathResult')?.text : undefined;
  if (!text)
    throw new InputError(`${name} is not a result of nearpath estimate. If it is a sounding, estimate it first.`);
  return text();
}

/** The file's JSON, if it is of a format that this release reads. */
export async function contentOf(file: InputFile): Promise<unknown> {
  const { name } = file;
  const text = await jsonOf(file);
  let json: { format?: unknown } | null;
  try {
    json = JSON.parse(text);
  } catch {
    const why = /\.csv$/i.test(name)
      ? 'A .csv holds the paths alone; use the .json, .mat or .npz'
      : 'It is not JSON, or it is cut off';
    throw new InputError(`${name} cannot be opened as a result. ${why}.`);
  }
  if (typeof json?.format === 'number' && json.format > 1) {
    throw new InputError(
      `${name} is a result of format ${json.format}, but this nearpath reads format 1. Update nearpath.`,
    );
  }
  return json;
}

async function parseAs(schema: z.ZodMiniType, command: string, file: InputFile): Promise<unknown> {
  const parsed = schema.safeParse(await contentOf(file));
  if (parsed.success) return parsed.data;
  const field = printable(parsed.error.issues[0].path.join('.') || 'format');
  throw new InputError(`${file.name} is not a result of nearpath ${command}: "${field}" is missing or wrong.`);
}

export async function parseResult(file: InputFile): Promise<Estimate> {
  return (await parseAs(RESULT, 'estimate', file)) as Estimate;
}

export async function parseComparison(file: InputFile): Promise<Comparison> {
  return ((await parseAs(COMPARISON, 'compare', file)) as { runs: Comparison }).runs;
}
