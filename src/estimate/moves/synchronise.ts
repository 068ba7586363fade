// Finding paths where parts of the sounding share no clock. The search adds the parts by their phases as they then stand.
// Where those are unknown, it gives one wave as several, each from a wrong place within the parts' own beams. So such
// paths come in one at a time, and each climbs by power until it fixes those phases.

import { polar, times } from '../../math/complex.ts';
import { argmax, sum } from '../../math/numbers.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { Aligner, offsetsOf } from '../calibration/alignment.ts';
import { followOffsets } from '../calibration/offset-fit.ts';
import { rough } from '../fit/effort.ts';
import { shiftOffsets } from '../fit/offsets.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { detect } from '../search/detect.ts';
import { loudSpans, wholeSpan } from '../search/scan/candidates.ts';
import { detectorFor } from '../search/scan/detector.ts';
import { OFFSETS } from '../tuning.ts';
import type { Descent } from './descent.ts';

/** Finds a first path together with the offsets. Until then its power is scattered, and it would pass no test. */
export async function synchronise(descent: Descent): Promise<void> {
  const { fit } = descent;
  const { parts } = fit.setup;
  if (!parts) return;
  if (parts.of === 'snapshot') {
    shiftOffsets(fit, offsetsOf(new Aligner(fit.sounding).toEachOther()), new Float64Array(parts.count));
  }
  const [{ white }, detector] = [descent.noise, detectorFor(fit.setup)];
  const loud = loudSpans(fit.setup, detector, (await fit.profiles(detector.transform)).plain, white);
  const spans = loud.length > 0 ? loud : [wholeSpan(fit.setup, detector)];
  const starts = await detect(fit, detector, { spans, everyPeak: true, most: OFFSETS.starts, accept: () => true });
  const [effort, empty] = [rough(fit, white), fit.state];
  for (const start of starts) {
    const propose = async (): Promise<void> => {
      fit.state = empty;
      await fit.update([], [start]);
      await followOffsets(fit, effort);
    };
    await descent.try({ name: 'synchronise', power: white, propose });
  }
  await descent.updateNoise(effort);
}

/** The candidates, strongest first, up to the first one that would set the phase of parts that hear it. */
export function untilUnsettled(fit: PathFit, candidates: Component[]): Component[] {
  const { parts } = fit.setup;
  if (!parts) return candidates;
  const unsettles = (path: Component): boolean => {
    const { weights } = path.vector;
    const shares = new Float64Array(parts.count);
    for (let i = 0; i < weights.length; i++) shares[parts.ofRow[i >> 1]] += weights[i] ** 2;
    const pulls = shares.map((share, part) => {
      const own = share * energyOf(path);
      return own && (share * own) / (own + (fit.state.offsets?.strengths[part] ?? 0));
    });
    return sum(pulls) > OFFSETS.pull;
  };
  const sorted = strongestFirst(candidates);
  return sorted.slice(0, sorted.findIndex(unsettles) + 1 || sorted.length);
}

/** Counts the phases from that of the part which hears the most. The paths' gains take up the difference. */
export async function settleReference(fit: PathFit): Promise<void> {
  const { offsets } = fit.state;
  if (!offsets || fit.paths.length === 0) return;
  const { values, strengths } = offsets;
  const commonDeg = values.phaseDeg[argmax(strengths)];
  const delayNs = values.delayNs?.map(() => 0);
  shiftOffsets(fit, { ...values, phaseDeg: values.phaseDeg.map(() => -commonDeg), delayNs }, strengths);
  await fit.update(
    [],
    fit.paths.map((path) => ({ ...path, gain: times(path.gain, polar(1, commonDeg / 360)) })),
  );
}
