// A sounder's faults as named arrays of a .mat or .npz file. A fault that is absent has no array.
import type { ArrayFaults, Harmonic, SounderFaults } from '../../model/faults.ts';
import { type Arrays, type NumberArray, vector } from '../formats/save.ts';

const rowsOf = (values: readonly number[], width: number): NumberArray => ({
  shape: [values.length / width, width],
  values: Float64Array.from(values),
});

/** [harmonic][cos, sin]. */
const harmonicsOf = (harmonics: readonly Harmonic[]): NumberArray =>
  rowsOf(
    harmonics.flatMap(({ cos, sin }) => [cos, sin]),
    2,
  );

/** One end's faults, each named with the prefix. */
function arraysOfEnd(faults: ArrayFaults, prefix: string): Arrays {
  const { gainDb, delayNs, phaseDeg, scale, offsetsM, warp, pattern, spreading } = faults;
  const arrays: Arrays = {
    ...(gainDb && { GainDb: vector(gainDb) }),
    ...(delayNs && { DelayNs: vector(delayNs) }),
    ...(phaseDeg && { PhaseDeg: vector(phaseDeg) }),
    ...(scale !== undefined && { Scale: scale }),
    ...(offsetsM && { OffsetsM: rowsOf(offsetsM, 3) }),
    ...(warp && { WarpOffsetsM: vector(warp.offsetsM), WarpNormal: vector(warp.normal) }),
    ...(pattern && {
      PatternFacingDeg: vector(pattern.facingDeg),
      PatternGainDb: harmonicsOf(pattern.gainDb),
      PatternPhaseDeg: harmonicsOf(pattern.phaseDeg),
    }),
    ...(spreading !== undefined && { Spreading: spreading }),
  };
  return Object.fromEntries(Object.entries(arrays).map(([name, array]) => [prefix + name, array]));
}

export function faultArrays({ response, transmitter = {}, ...receiver }: SounderFaults = {}): Arrays {
  return {
    ...(response && {
      faultResponse: {
        shape: [response.re.length],
        values: Float64Array.from(response.re.flatMap((re, k) => [re, response.im[k]])),
        complex: true,
      },
      faultResponseHz: vector(response.frequenciesHz),
    }),
    ...arraysOfEnd(receiver, 'fault'),
    ...arraysOfEnd(transmitter, 'txFault'),
  };
}
