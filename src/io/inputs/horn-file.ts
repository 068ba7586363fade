import { InputError } from '../../errors.ts';
import { parseNumber } from '../../flags.ts';
import { linspace } from '../../math/numbers.ts';
import { checkHornSweep, HORN_BEAMWIDTH_DEG, type HornSweep } from '../../model/horn.ts';
import { encodeArrays, vector } from '../formats/save.ts';
import { ChoiceError } from '../messages.ts';
import type { InputFile } from '../options.ts';
import { readMatrix } from '../read.ts';
import { vectorOf } from '../select/channel.ts';
import { openInput } from '../select/input.ts';
import { hasVariable } from '../select/variables.ts';
import { angleScale } from '../units.ts';
import type { HornOptions } from './horn-flags.ts';

const CONVERT = 'Run nearpath convert on the sweep first, with the flags that it needs, and give its output to --horn.';

/** The native sounding file, with `azimuthDeg` and `beamwidthDeg` in place of the positions. */
export function encodeHorn(format: 'npz' | 'mat', sweep: HornSweep): Uint8Array {
  const { azimuthDeg, frequenciesHz, samples, beamwidthDeg } = sweep;
  return encodeArrays(format, {
    Y: { shape: [azimuthDeg.length, frequenciesHz.length], values: samples, complex: true },
    f: vector(frequenciesHz),
    azimuthDeg: vector(azimuthDeg),
    beamwidthDeg,
    ...(format === 'mat' && { nearpathSounding: 1 }),
  });
}

/** Reads a sweep from any input that needs no flags, with one row or file for each azimuth. */
export async function readHorn(
  files: readonly InputFile[],
  options: HornOptions = {},
  note?: (text: string) => void,
): Promise<HornSweep> {
  const matrix = await readMatrix(files).catch((error: unknown) => {
    throw error instanceof ChoiceError ? new InputError(`The horn sweep: ${error.message} ${CONVERT}`) : error;
  });
  const { name, source } = await openInput(files, {});
  const { frequenciesHz, samples, elements } = matrix;
  if (!frequenciesHz) throw new InputError(`The frequencies of the horn sweep ${name} are not known. ${CONVERT}`);
  if (samples.every((x, i) => i % 2 === 0 || x === 0)) {
    throw new InputError(`The horn sweep ${name} is real, but a frequency response is complex. ${CONVERT}`);
  }
  for (const text of matrix.notes) note?.(text);
  const degreesIn = (variable: string): Float64Array | undefined => {
    if (source.kind !== 'variables' || !hasVariable(source, variable)) return undefined;
    const { values, unit } = vectorOf(source, variable, angleScale);
    return values.map((value) => value * (angleScale(unit) ?? 1));
  };

  const { hornAzimuth = 'azimuthDeg', hornBeamwidth } = options;
  const ends = String(hornAzimuth).split(':');
  const [first, last] = ends.length === 2 ? ends.map((end) => parseNumber(end, '--horn-azimuth')) : [];
  const azimuthDeg = ends.length === 2 ? linspace(first, last, elements) : degreesIn(String(hornAzimuth));
  if (!azimuthDeg) {
    throw new InputError(
      `${name} has no variable ${hornAzimuth}. Give --horn-azimuth FIRST:LAST for its ${elements} steps, in degrees from +x towards +y, or a variable's name.`,
    );
  }
  const stated =
    hornBeamwidth === undefined
      ? degreesIn('beamwidthDeg')?.[0]
      : parseNumber(String(hornBeamwidth), '--horn-beamwidth');
  if (stated === undefined)
    note?.(`warning: the horn's beamwidth was taken as ${HORN_BEAMWIDTH_DEG} degrees; --horn-beamwidth gives another.`);
  const sweep = { azimuthDeg, frequenciesHz, samples, beamwidthDeg: stated ?? HORN_BEAMWIDTH_DEG };
  checkHornSweep(sweep);
  return sweep;
}
