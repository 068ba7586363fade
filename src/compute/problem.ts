import { complexList, plus, polar, times } from '../math/complex.ts';
import { phasor } from '../math/phasor.ts';
import { rmsOffsetHz } from '../model/band/band.ts';
import type { Sounder } from '../model/sounder.ts';
import { knotCount, portAt } from '../model/sounder.ts';
import type { Sounding } from '../model/sounding.ts';
import type { Problem, ScaledTerm } from './backend.ts';
import { singleTerms } from './term-batches.ts';

export function problemOf({ samples }: Sounding, sounder: Sounder, scale: number): Problem {
  const { positionsM, radiusM, waveSpeed, law, band, antenna, link, schedule } = sounder;
  const unitHz = rmsOffsetHz(band);
  return {
    samples,
    slowPorts: link?.isReversed ? sounder.elements : 1,
    snapshots: schedule?.snapshots,
    phases: responsePhases(sounder),
    scale,
    positionsM:
      link || schedule
        ? new Float64Array(3 * sounder.rows).map(
            (_, i) => positionsM[3 * portAt(sounder, 0, Math.floor(i / 3)) + (i % 3)],
          )
        : positionsM,
    radiusM,
    waveSpeed,
    offsetsHz: band.offsetsHz,
    abscissa: band.offsetsHz.map((offset) => offset / unitHz),
    law,
    knots: knotCount(sounder),
    knotPositions: sounder.knots.positions,
    pattern: schedule ? undefined : antenna?.sampled,
  };
}

/** The kernels' law is real. So the response's phase is taken out of the samples, which leaves the noise as it is. */
function responsePhases({ faults, law }: Sounder): Float64Array {
  const { re, im } = faults?.response ?? {};
  return complexList(law.length, (k) => polar(1, re && im ? Math.atan2(im[k], re[k]) / (2 * Math.PI) : 0));
}

/** Where one of the kernels' rows lies among the samples. */
export function givenRow({ samples, phases, slowPorts, snapshots = 1 }: Problem, row: number): number {
  const pairs = samples.length / phases.length / snapshots;
  const [pair, fastPorts] = [row % pairs, pairs / slowPorts];
  return row - pair + (pair % fastPorts) * slowPorts + Math.floor(pair / fastPorts);
}

/** Fills `out` with the rows from `first` on as the kernels take them: in order, scaled, and without the response's phase. */
export function loadSamples(problem: Problem, first: number, out: Float32Array | Float64Array): void {
  const { samples, phases, scale } = problem;
  const width = phases.length;
  const factors = phases.map((x) => scale * x);
  for (let row = first, to = 0; to < out.length; row++) {
    let from = width * givenRow(problem, row);
    for (let i = 0; i < width; i = (i + 2) | 0, from = (from + 2) | 0, to = (to + 2) | 0) {
      const re = samples[from];
      const im = samples[from | 1];
      out[to] = re * factors[i] + im * factors[i | 1];
      out[to | 1] = im * factors[i] - re * factors[i | 1];
    }
  }
}

const turn = new Float64Array(2);

/** The sum of the terms at one row and frequency, as [re, im] in the units and with the phase of the user's samples. */
export function sampleOf(problem: Problem, terms: readonly ScaledTerm[], row: number, k: number): [number, number] {
  const { knots, knotPositions, offsetsHz, law, phases, scale } = problem;
  const knot = Math.min(Math.floor(knotPositions[k]), knots - 1);
  const [at, share] = [2 * (row * knots + knot), knotPositions[k] - knot];
  let total = { re: 0, im: 0 };
  for (const {
    term: { amplitudes: a, delaysS, spectrum },
    gain,
  } of singleTerms(terms)) {
    const part = (i: number): number => (share ? a[i] + share * (a[i + 2] - a[i]) : a[i]);
    phasor(-offsetsHz[k] * delaysS[row], turn);
    const size = spectrum ? times(gain, { re: spectrum[2 * k], im: spectrum[2 * k + 1] }) : gain;
    total = plus(total, times(times(size, { re: part(at), im: part(at + 1) }), { re: turn[0], im: turn[1] }));
  }
  const { re, im } = times(total, { re: phases[2 * k], im: phases[2 * k + 1] });
  return [(re * law[k]) / scale, (im * law[k]) / scale];
}
