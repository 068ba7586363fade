// What the syntheses of one end and of two have in common.
import { direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import type { Complex } from '../../math/complex.ts';
import { polar } from '../../math/complex.ts';
import { dot } from '../../math/vector.ts';
import type { ArrayFaults, Harmonic } from '../faults.ts';
import type { Departure } from './path.ts';

/** What the faults and the visibility do to a path at element m, where d_m / d0 is `ratio`. */
export function elementFault(
  path: Departure,
  m: number,
  ratio: number,
  faults: ArrayFaults,
): { factor: Complex; shiftM: number; lateS: number } {
  const { pattern, warp, spreading = 1 } = faults;
  const offRad = (path.azimuthDeg - (pattern?.facingDeg[m] ?? 0)) * RADIANS_PER_DEGREE;
  const series = (harmonics: readonly Harmonic[] = []): number =>
    harmonics.reduce(
      (sum, { cos, sin }, i) => sum + cos * Math.cos((i + 1) * offRad) + sin * Math.sin((i + 1) * offRad),
      0,
    );
  const gainDb = (faults.gainDb?.[m] ?? 0) + series(pattern?.gainDb);
  const phaseDeg = (faults.phaseDeg?.[m] ?? 0) + series(pattern?.phaseDeg);
  return {
    factor: polar((path.visibility?.[m] ?? 1) * 10 ** (gainDb / 20) * ratio ** (1 - spreading), phaseDeg / 360),
    shiftM: warp ? (-warp.offsetsM[m] * (path.normalCosine ?? dot(direction(path), warp.normal))) / ratio : 0,
    lateS: (faults.delayNs?.[m] ?? 0) * 1e-9,
  };
}

/** exp(-j 2 pi (f delay + turns)) at each frequency. Equal steps reuse one rotation, which saves most of the sines. */
export function fillPhasors(row: Float64Array, f: Float64Array, delayS: number, turns: number): void {
  let re = Math.cos(2 * Math.PI * (f[0] * delayS + turns));
  let im = -Math.sin(2 * Math.PI * (f[0] * delayS + turns));
  let [reached, step, stepRe, stepIm] = [0, 0, 1, 0];
  for (let k = 0; k < f.length; k++) {
    const gap = f[k] - f[0] - reached;
    if (Math.abs((gap - step) * delayS) > 1e-11) {
      step = gap;
      stepRe = Math.cos(2 * Math.PI * step * delayS);
      stepIm = -Math.sin(2 * Math.PI * step * delayS);
    }
    reached += step;
    const next = re * stepRe - im * stepIm;
    im = re * stepIm + im * stepRe;
    re = next;
    row[2 * k] = re;
    row[2 * k + 1] = im;
  }
}
