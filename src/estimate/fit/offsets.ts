// The offsets of parts that share no clock, as a part of the fit's state. They are taken out of the samples, which leaves
// the noise as it is, so no kernel and no search knows of them.

import { range } from 'd3-array';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { multiplied, polar } from '../../math/complex.ts';
import { clamp } from '../../math/numbers.ts';
import { rmsOffsetHz } from '../../model/band/band.ts';
import type { Offsets } from '../../model/offsets.ts';
import { withoutOffsets } from '../../model/offsets.ts';
import { pulseOf } from '../../model/path/factors/spectrum.ts';
import type { Term } from '../../model/path/term.ts';
import { centreFrequency } from '../../model/sounding.ts';
import type { Setup, UnsyncedParts } from '../space/setup.ts';
import type { Draft, PathFit } from './path-fit.ts';

/** Takes these further offsets out of the samples. The paths stay as they are, and must be measured again. */
export function shiftOffsets(
  fit: PathFit,
  change: Offsets,
  strengths = fit.state.offsets?.strengths ?? new Float64Array(change.phaseDeg.length),
): void {
  const { mended, clutter, offsets } = fit.state;
  const sounding = withoutOffsets(fit.sounding, change);
  const samples = mended.bad
    ? withoutOffsets({ ...sounding, samples: mended.samples }, change).samples
    : sounding.samples;
  const summed = (name: 'phaseDeg' | 'delayNs'): number[] | undefined =>
    change[name]?.map((value, part) => value + (offsets?.values[name]?.[part] ?? 0));
  const values = { of: change.of, phaseDeg: summed('phaseDeg') ?? [], delayNs: summed('delayNs') };
  fit.state = {
    ...fit.state,
    offsets: { values, strengths, sounding },
    mended: { ...mended, samples },
    clutter: clutter.map((each) => ({
      ...each,
      pulses: each.pulses.map((pulse) => shifted(fit.setup, pulse, change)),
    })),
  };
}

/** Clutter comes through the same receiver as the paths, and so turns with the samples. */
function shifted(setup: Setup, pulse: Term, { phaseDeg, delayNs }: Offsets): Term {
  const { ofRow } = setup.parts as UnsyncedParts;
  const lateS = (row: number): number => 1e-9 * (delayNs?.[ofRow[row]] ?? 0);
  const width = pulse.amplitudes.length / ofRow.length;
  const factors = pulse.amplitudes.map((_, i) => {
    const row = Math.floor(i / width);
    const { re, im } = polar(1, lateS(row) * carrierAboveMiddleHz(setup) - phaseDeg[ofRow[row]] / 360);
    return i % 2 ? im : re;
  });
  const delaysS = pulse.delaysS.map((delayS, row) => delayS - lateS(row));
  return { ...pulse, delaysS, amplitudes: multiplied(pulse.amplitudes, factors) };
}

/** The fit states phases at its carrier, and offsets state them in the middle of the band. */
export const carrierAboveMiddleHz = ({ sounder }: Setup): number =>
  sounder.band.carrierHz - centreFrequency(sounder.frequenciesHz);

/**
 * Makes these the fit's paths, and gives each part the offset at which it matches them best. The phase is exact, however
 * far off it was. A timing takes one step of Newton's method, with the curvature of a path's own pulse.
 */
export async function realign(fit: PathFit, paths: readonly Draft[]): Promise<void> {
  const { setup } = fit;
  const { of, ofRow, count } = setup.parts as UnsyncedParts;
  fit.remove(fit.paths);
  const { moments } = await fit.residual.correlate(paths.map(({ vector }) => vector));
  // [part][re, im, re, im]: the moments that the sum of the paths takes of the samples.
  const sums = new Float64Array(4 * count);
  paths.forEach(({ gain: { re, im } }, p) => {
    const own = moments[p];
    for (let at = 0; at < own.length; at += 2) {
      const to = 4 * ofRow[at >> 2] + (at & 2);
      sums[to] += re * own[at] + im * own[at + 1];
      sums[to + 1] += re * own[at + 1] - im * own[at];
    }
  });
  const { band } = setup.sounder;
  const [unitHz, curvature] = [rmsOffsetHz(band), 1 - pulseOf(band).meanX ** 2];
  const strengths = new Float64Array(count);
  const changes = range(count).map((part) => {
    const [re, im, slopeRe, slopeIm] = sums.subarray(4 * part, 4 * part + 4);
    strengths[part] = Math.hypot(re, im);
    const square = strengths[part] ** 2 || 1;
    const [meanX, slope] = [(re * slopeRe + im * slopeIm) / square, (re * slopeIm - im * slopeRe) / square];
    const delayS = of === 'snapshot' ? clamp(-slope / curvature, -1, 1) / (2 * Math.PI * unitHz) : 0;
    const turns = delayS * (meanX * unitHz + carrierAboveMiddleHz(setup));
    return { phaseDeg: Math.atan2(im, re) / RADIANS_PER_DEGREE + 360 * turns, delayNs: 1e9 * delayS };
  });
  const delayNs = of === 'snapshot' ? changes.map((change) => change.delayNs) : undefined;
  shiftOffsets(fit, { of, phaseDeg: changes.map((change) => change.phaseDeg), delayNs }, strengths);
  await fit.update([], paths);
}
