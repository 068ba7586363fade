import { InputError } from '../../errors.ts';
import { parseNumber } from '../../flags.ts';
import { linspace } from '../../math/numbers.ts';
import { checkHornSweep, HORN_BEAMWIDTH_DEG, type HornSweep } from '../../model/horn.ts';
import { statedAngles } from '../axes/turntable.ts';
import { encodeArrays, vector } from '../formats/save.ts';
import { ChoiceError } from '../messages.ts';
import type { InputFile } from '../options.ts';
import { readCopy } from '../read.ts';
import { vectorOf } from '../select/channel.ts';
import { hasVariable } from '../select/variables.ts';
import type { Measured } from '../source.ts';
import { degreesOf, isCounting, isMonotonic } from '../tables/columns.ts';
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
  const { plan, matrix } = await readCopy(files).catch((error: unknown) => {
    throw error instanceof ChoiceError ? new InputError(`The horn sweep: ${error.message} ${CONVERT}`) : error;
  });
  const { name, source } = plan.input;
  const { frequenciesHz, samples, elements } = matrix;
  if (!frequenciesHz) throw new InputError(`The frequencies of the horn sweep ${name} are not known. ${CONVERT}`);
  if (samples.every((x, i) => i % 2 === 0 || x === 0)) {
    throw new InputError(`The horn sweep ${name} is real, but a frequency response is complex. ${CONVERT}`);
  }
  for (const text of matrix.notes) note?.(text);
  const variable = (text: string): Measured | undefined =>
    source.kind === 'variables' && hasVariable(source, text) ? vectorOf(source, text, angleScale) : undefined;
  const own = variable('azimuthDeg') ?? statedAngles(plan.input, plan.channel, elements);
  const azimuthDeg = azimuthsOf(options.hornAzimuth, own, variable, elements, note);
  if (!azimuthDeg) {
    throw new InputError(
      `${name} has no variable ${options.hornAzimuth ?? 'azimuthDeg'}. Give --horn-azimuth FIRST:LAST for its ${elements} steps, in degrees from +x towards +y, or a variable's name.`,
    );
  }
  const { hornBeamwidth } = options;
  const width = variable('beamwidthDeg');
  const stated =
    hornBeamwidth === undefined ? width && degreesOf(width)[0] : parseNumber(String(hornBeamwidth), '--horn-beamwidth');
  if (stated === undefined)
    note?.(`warning: the horn's beamwidth was taken as ${HORN_BEAMWIDTH_DEG} degrees; --horn-beamwidth gives another.`);
  const sweep = { azimuthDeg, frequenciesHz, samples, beamwidthDeg: stated ?? HORN_BEAMWIDTH_DEG };
  checkHornSweep(sweep);
  return sweep;
}

/** The horn's azimuth at each step: as --horn-azimuth says, or else as the input's `own` angles do. */
function azimuthsOf(
  flag: string | undefined,
  own: Measured | undefined,
  variable: (name: string) => Measured | undefined,
  steps: number,
  note?: (text: string) => void,
): Float64Array | undefined {
  // az1, az2 ... may only count the steps.
  const angles = own?.values.length === steps && (own.unit || !isCounting(own.values)) ? own : undefined;
  const ends = String(flag).split(':');
  if (ends.length !== 2) {
    const chosen = flag === undefined ? (angles ?? variable('azimuthDeg')) : variable(String(flag));
    if (chosen && flag === undefined && chosen.name !== 'azimuthDeg')
      note?.(`Took the horn's azimuths from ${chosen.label}.`);
    return chosen && degreesOf(chosen);
  }
  if (angles && !isMonotonic(angles.values))
    note?.(`warning: --horn-azimuth overrules the angles in ${angles.label}, which do not run in one direction.`);
  const [first, last] = ends.map((end) => parseNumber(end, '--horn-azimuth'));
  return linspace(first, last, steps);
}
