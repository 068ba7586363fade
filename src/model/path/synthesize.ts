import { direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { times } from '../../math/complex.ts';
import { facings, inAntennaFrame, patternField } from '../antenna/antenna.ts';
import { centred } from '../array/geometry.ts';
import { truePositions } from '../faults.ts';
import type { ModelOptions } from '../options.ts';
import { LIGHT_SPEED } from '../options.ts';
import { centreFrequency, isLink, type Sampling, type Sounding } from '../sounding.ts';
import type { Path } from './path.ts';
import { elementFault, fillPhasors } from './synthesis-parts.ts';
import { synthesizeLink } from './synthesize-link.ts';

/**
 * The channel of eq. (5), as [element][frequency][re, im]: the sum over paths of
 *
 *     gain (fc / f) (d0 / d_m) g_m(f, e) exp(-j 2 pi f (delay + (d_m - d0) / c)),
 *
 * times each path's visibility and the sounder's faults. It shares no code with the estimators, and so checks them.
 * With a transmitting array or two polarisations, an element is a pair of ports (synthesize-link.ts).
 */
export function synthesize(paths: readonly Path[], sampling: Sampling, model: ModelOptions = {}): Float64Array {
  const channel = (isLink(sampling, model) ? synthesizeLink : synthesizeOneEnd)(paths, sampling, model);
  const response = model.faults?.response;
  for (let i = 0; response && i < channel.length; i += 2) {
    const k = (i / 2) % response.re.length;
    const re = channel[i] * response.re[k] - channel[i + 1] * response.im[k];
    channel[i + 1] = channel[i] * response.im[k] + channel[i + 1] * response.re[k];
    channel[i] = re;
  }
  return channel;
}

function synthesizeOneEnd(paths: readonly Path[], sampling: Sampling, model: ModelOptions): Float64Array {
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
  return channel;
}

/** What the paths leave unexplained: eq. (13) after the last of them. */
export function residualOf(sounding: Sounding, paths: readonly Path[], model: ModelOptions = {}): Float64Array {
  const residual = synthesize(paths, sounding, model);
  for (let i = 0; i < residual.length; i++) residual[i] = sounding.samples[i] - residual[i];
  return residual;
}
