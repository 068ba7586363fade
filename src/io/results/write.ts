import { InputError } from '../../errors.ts';
import type { Estimate } from '../../estimate/types.ts';
import { type Sounding, snapshotCount, txPortCount } from '../../model/sounding.ts';
import type { InputFile } from '../options.ts';
import type { ResultExtras } from './arrays.ts';
import { resultCsv, resultJson } from './text.ts';

/** Each is also the ending of a file's name. The last two are the exports for Sionna and for nrCDLChannel. */
export const RESULT_FORMATS = ['json', 'csv', 'mat', 'npz', 'sionna.npz', 'cdl.mat'] as const;
export type ResultFormat = (typeof RESULT_FORMATS)[number];

export async function encodeResult(
  format: ResultFormat,
  estimate: Estimate,
  extras: ResultExtras = {},
): Promise<Uint8Array> {
  if (format === 'json') return new TextEncoder().encode(resultJson(estimate));
  if (format === 'csv') return new TextEncoder().encode(resultCsv(estimate));
  // The binary formats are loaded on demand, which keeps the command's start short.
  const { encodeArrays } = await import('../formats/save.ts');
  if (format === 'sionna.npz') return encodeArrays('npz', (await import('./sionna.ts')).sionnaArrays(estimate, extras));
  if (format === 'cdl.mat') return encodeArrays('mat', (await import('./cdl.ts')).cdlArrays(estimate));
  if (format === 'npz' || format === 'mat') {
    return encodeArrays(format, (await import('./arrays.ts')).resultArrays(estimate, extras));
  }
  throw new InputError(`A result's format is one of ${RESULT_FORMATS.join(', ')}, not "${format}".`);
}

/** A sounding that may lack its frequencies or its positions, and so states its sizes. */
interface PartialSounding extends Partial<Sounding> {
  readonly samples: Float64Array;
  readonly points: number;
  /** One for each transmitting port. */
  readonly txNumbers?: readonly number[];
  readonly applied?: readonly string[];
  /** Where a scan's ports point, under the names of the native file. */
  readonly directions?: Readonly<Record<string, readonly number[]>>;
}

/** The native file, or the same variables for MATLAB. */
export async function encodeSounding(format: 'npz' | 'mat', sounding: Sounding | PartialSounding): Promise<Uint8Array> {
  const [{ encodeArrays, vector }, { samplingArrays, shapeOfY }] = await Promise.all([
    import('../formats/save.ts'),
    import('./arrays.ts'),
  ]);
  const points = 'points' in sounding ? sounding.points : sounding.frequenciesHz.length;
  const ports = ('txNumbers' in sounding && sounding.txNumbers?.length) || txPortCount(sounding);
  const elements = sounding.samples.length / 2 / ports / points / snapshotCount(sounding);
  const shape = shapeOfY(elements, ports, points, sounding);
  const directions = Object.entries(('directions' in sounding && sounding.directions) || {});
  return encodeArrays(format, {
    Y: { shape, values: sounding.samples, complex: true },
    ...samplingArrays(sounding, shape),
    ...Object.fromEntries(directions.map(([name, angles]) => [name, vector(angles)])),
    ...('applied' in sounding && sounding.applied?.length ? { nearpathApplied: sounding.applied.join(' ') } : {}),
    // Any lab's .mat may have a Y and an f. This mark tells the reader that the axes and units are the native ones.
    ...(format === 'mat' && { nearpathSounding: 1 }),
  });
}

/** Opens a .json, .mat or .npz result. Fields that a later release has added are kept. */
export async function readResult(file: InputFile): Promise<Estimate> {
  return (await import('./parse.ts')).parseResult(file);
}
