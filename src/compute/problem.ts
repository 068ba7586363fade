import { complexList, polar } from '../math/complex.ts';
import { rmsOffsetHz } from '../model/band/band.ts';
import type { Sounder } from '../model/sounder.ts';
import type { Sounding } from '../model/sounding.ts';
import type { Problem } from './backend.ts';

export function problemOf({ samples }: Sounding, sounder: Sounder, scale: number): Problem {
  const { positionsM, radiusM, waveSpeed, law, band, antenna, link } = sounder;
  const ports = sounder.rows / sounder.elements;
  const unitHz = rmsOffsetHz(band);
  return {
    samples: withoutResponsePhase(link?.isReversed ? transposed(samples, sounder) : samples, sounder),
    scale,
    positionsM: link
      ? new Float64Array(3 * sounder.rows).map((_, i) => positionsM[3 * Math.floor(i / 3 / ports) + (i % 3)])
      : positionsM,
    radiusM,
    waveSpeed,
    offsetsHz: band.offsetsHz,
    abscissa: band.offsetsHz.map((offset) => offset / unitHz),
    law,
    knots: link?.knots.used.length ?? antenna?.frequencyDependence?.knots ?? 1,
    knotPositions: link?.knots.positions ?? antenna?.frequencyDependence?.knotPositions ?? new Float64Array(law.length),
    pattern: antenna?.sampled,
  };
}

/** The samples with the transmitter's ports as the slow axis. */
function transposed(samples: Float64Array, { rows, elements }: Sounder): Float64Array {
  const [out, width] = [new Float64Array(samples.length), samples.length / rows];
  for (let row = 0; row < rows; row++) {
    const to = (row % elements) * (rows / elements) + Math.floor(row / elements);
    out.set(samples.subarray(row * width, (row + 1) * width), to * width);
  }
  return out;
}

/** The kernels' law is real. So the response's phase is taken out of the samples, which leaves the noise as it is. */
function withoutResponsePhase(samples: Float64Array, sounder: Sounder): Float64Array {
  if (!sounder.faults?.response) return samples;
  const { re, im } = sounder.faults.response;
  const phases = complexList(re.length, (k) => polar(1, Math.atan2(im[k], re[k]) / (2 * Math.PI)));
  const turned = new Float64Array(samples.length);
  for (let row = 0; row < samples.length; row += phases.length) {
    for (let i = 0, at = row; i < phases.length; i += 2, at += 2) {
      turned[at] = samples[at] * phases[i] + samples[at + 1] * phases[i + 1];
      turned[at + 1] = samples[at + 1] * phases[i] - samples[at] * phases[i + 1];
    }
  }
  return turned;
}
