import { direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import type { Complex } from '../../math/complex.ts';
import { polar, times } from '../../math/complex.ts';
import { dot } from '../../math/vector.ts';
import { facings, inAntennaFrame, patternField } from '../antenna/antenna.ts';
import { centred } from '../array/geometry.ts';
import type { Harmonic, SounderFaults } from '../faults.ts';
import { truePositions } from '../faults.ts';
import type { ModelOptions } from '../options.ts';
import { LIGHT_SPEED } from '../options.ts';
import { centreFrequency, type Sampling, type Sounding } from '../sounding.ts';
import type { Path } from './path.ts';

/**
 * The channel of eq. (5), as [element][frequency][re, im]: the sum over paths of
 *
 *     gain (fc / f) (d0 / d_m) g_m(f, e) exp(-j 2 pi f (delay + (d_m - d0) / c)),
 *
 * times each path's visibility and the sounder's faults. It shares no code with the estimators, and so checks them.
 */
export function synthesize(paths: readonly Path[], sampling: Sampling, model: ModelOptions = {}): Float64Array {
  const { waveSpeed = LIGHT_SPEED, amplitudeLaw, antenna, narrowband, faults = {} } = model;
  const f = sampling.frequenciesHz;
  const fc = centreFrequency(f);
  const r = truePositions(centred(sampling.positionsM), faults);
  const law = f.map((frequency) => (amplitudeLaw === 'flat' ? 1 : fc / frequency));
  const facing = antenna && facings(antenna, sampling.positionsM);
  const dispersive = !narrowband && antenna?.pattern.kind === 'table' && antenna.pattern.frequenciesHz.length > 1;
  const channel = new Float64Array((2 * f.length * r.length) / 3);
  const row = new Float64Array(2 * f.length);
  for (const path of paths) {
    const e = direction(path);
    const curvature = path.distanceM === null ? 0 : 1 / path.distanceM;
    for (let m = 0; m < r.length / 3; m++) {
      const [x, y, z] = [r[3 * m], r[3 * m + 1], r[3 * m + 2]];
      // d_m - d0 in a form that does not cancel, and that holds for a plane wave.
      const numerator = curvature * (x * x + y * y + z * z) - 2 * (e[0] * x + e[1] * y + e[2] * z);
      const ratio = Math.sqrt(1 + curvature * numerator);
      const { factor, shiftM, lateS } = elementFault(path, m, ratio, faults);
      const gain = times(path.gain, factor);
      const extraS = (numerator / (1 + ratio) + shiftM) / waveSpeed + lateS;
      fillPhasors(row, f, path.delayNs * 1e-9 + (narrowband ? 0 : extraS), narrowband ? fc * extraS : 0);
      const seen = antenna && facing && inAntennaFrame(e, facing[m], (antenna.tiltDeg ?? 0) * RADIANS_PER_DEGREE);
      let g = antenna && seen ? patternField(antenna.pattern, seen, fc) : { re: 1, im: 0 };
      for (let k = 0, at = 2 * m * f.length; k < f.length; k++, at += 2) {
        if (dispersive && seen) g = patternField(antenna.pattern, seen, f[k]);
        const re = ((gain.re * g.re - gain.im * g.im) * law[k]) / ratio;
        const im = ((gain.re * g.im + gain.im * g.re) * law[k]) / ratio;
        channel[at] += re * row[2 * k] - im * row[2 * k + 1];
        channel[at + 1] += re * row[2 * k + 1] + im * row[2 * k];
      }
    }
  }
  const { response } = faults;
  for (let i = 0; response && i < channel.length; i += 2) {
    const k = (i / 2) % f.length;
    const re = channel[i] * response.re[k] - channel[i + 1] * response.im[k];
    channel[i + 1] = channel[i] * response.im[k] + channel[i + 1] * response.re[k];
    channel[i] = re;
  }
  return channel;
}

/** What the faults and the visibility do to a path at element m, where d_m / d0 is `ratio`. */
function elementFault(
  path: Path,
  m: number,
  ratio: number,
  faults: SounderFaults,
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
function fillPhasors(row: Float64Array, f: Float64Array, delayS: number, turns: number): void {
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

/** What the paths leave unexplained: eq. (13) after the last of them. */
export function residualOf(sounding: Sounding, paths: readonly Path[], model: ModelOptions = {}): Float64Array {
  const residual = synthesize(paths, sounding, model);
  for (let i = 0; i < residual.length; i++) residual[i] = sounding.samples[i] - residual[i];
  return residual;
}
