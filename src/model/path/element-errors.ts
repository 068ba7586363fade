// What a sounder's faults and a path's visibility do to the path at each element. Search and fit share this.
import { anglesOf } from '../../math/angles.ts';
import { phasor } from '../../math/phasor.ts';
import type { Vector3 } from '../../math/vector.ts';
import { dot } from '../../math/vector.ts';
import type { Harmonic } from '../faults.ts';
import { NEPERS_PER_DB } from '../faults.ts';
import type { Sounder } from '../sounder.ts';
import type { Point } from './point.ts';
import type { Wavefront } from './wavefront.ts';

const turn = new Float64Array(2);

/** The cosine with which a warp of the array shortens the path. */
export function normalCosineOf(point: Point, normal: Vector3): number {
  return point.normalCosine ?? dot(point.e, normal);
}

/** d_m - d0 at each element, with what its cable and a warp of the array add. */
export function extraLengths(
  { faults, waveSpeed }: Sounder,
  point: Point,
  { extraM, spread }: Wavefront,
): Float64Array {
  const { delayNs, warp } = faults ?? {};
  if (!delayNs && !warp) return extraM;
  const cosine = warp ? normalCosineOf(point, warp.normal) : 0;
  const lengths = extraM.slice();
  for (let m = 0; delayNs && m < lengths.length; m++) lengths[m] += 1e-9 * waveSpeed * delayNs[m];
  for (let m = 0; warp && m < lengths.length; m++) lengths[m] -= warp.offsetsM[m] * cosine * spread[m];
  return lengths;
}

/** The sum of a pattern's harmonics at each element, for a path from that direction. */
function patternSeries(
  facingDeg: readonly number[],
  harmonics: readonly Harmonic[],
  e: Vector3,
  out: Float64Array,
): void {
  const { azimuthDeg } = anglesOf(e);
  const [cosines, sines] = [
    Float64Array.from(harmonics, ({ cos }) => cos),
    Float64Array.from(harmonics, ({ sin }) => sin),
  ];
  for (let m = 0; harmonics.length > 0 && m < out.length; m++) {
    phasor((azimuthDeg - facingDeg[m]) / 360, turn);
    let cos = 1;
    let sin = 0;
    for (let n = 0; n < harmonics.length; n++) {
      const next = cos * turn[0] - sin * turn[1];
      sin = cos * turn[1] + sin * turn[0];
      cos = next;
      out[m] += cosines[n] * cos + sines[n] * sin;
    }
  }
}

/** The amplitude that the faults give a path at each element. */
export function faultAmplitudes({ faults = {} }: Sounder, { e }: Point, { spread }: Wavefront): Float64Array {
  const { gainDb, pattern, spreading = 1 } = faults;
  const amplitudes = gainDb ? new Float64Array(gainDb) : new Float64Array(spread.length);
  if (pattern) patternSeries(pattern.facingDeg, pattern.gainDb, e, amplitudes);
  for (let m = 0; m < spread.length; m++) {
    amplitudes[m] = Math.exp(
      NEPERS_PER_DB * amplitudes[m] + (spreading === 1 ? 0 : (spreading - 1) * Math.log(spread[m])),
    );
  }
  return amplitudes;
}

/** Multiplies each element's [re, im] by the gain and the phase that the faults and the path's own amplitudes give. */
export function applyElementErrors(sounder: Sounder, point: Point, front: Wavefront, values: Float64Array): void {
  if (!sounder.faults && !point.amplitudes) return;
  const { phaseDeg, pattern } = sounder.faults ?? {};
  const amplitudes = point.amplitudes ?? faultAmplitudes(sounder, point, front);
  const degrees = phaseDeg ? new Float64Array(phaseDeg) : new Float64Array(amplitudes.length);
  if (pattern) patternSeries(pattern.facingDeg, pattern.phaseDeg, point.e, degrees);
  for (let m = 0; m < amplitudes.length; m++) {
    phasor(degrees[m] / 360, turn);
    const re = values[2 * m] * turn[0] - values[2 * m + 1] * turn[1];
    values[2 * m + 1] = amplitudes[m] * (values[2 * m] * turn[1] + values[2 * m + 1] * turn[0]);
    values[2 * m] = amplitudes[m] * re;
  }
}
