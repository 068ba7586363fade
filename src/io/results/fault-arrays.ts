// A sounder's faults as named arrays of a .mat or .npz file. A fault that is absent has no array.
import type { Harmonic, SounderFaults } from '../../model/faults.ts';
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

export function faultArrays(faults: SounderFaults = {}): Arrays {
  const { response, gainDb, delayNs, phaseDeg, scale, offsetsM, warp, pattern, spreading } = faults;
  return {
    ...(response && {
      faultResponse: {
        shape: [response.re.length],
        values: Float64Array.from(response.re.flatMap((re, k) => [re, response.im[k]])),
        complex: true,
      },
      faultResponseHz: vector(response.frequenciesHz),
    }),
    ...(gainDb && { faultGainDb: vector(gainDb) }),
    ...(delayNs && { faultDelayNs: vector(delayNs) }),
    ...(phaseDeg && { faultPhaseDeg: vector(phaseDeg) }),
    ...(scale !== undefined && { faultScale: scale }),
    ...(offsetsM && { faultOffsetsM: rowsOf(offsetsM, 3) }),
    ...(warp && { faultWarpOffsetsM: vector(warp.offsetsM), faultWarpNormal: vector(warp.normal) }),
    ...(pattern && {
      faultPatternFacingDeg: vector(pattern.facingDeg),
      faultPatternGainDb: harmonicsOf(pattern.gainDb),
      faultPatternPhaseDeg: harmonicsOf(pattern.phaseDeg),
    }),
    ...(spreading !== undefined && { faultSpreading: spreading }),
  };
}
