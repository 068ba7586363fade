// Finding paths where parts of the sounding share no clock. The search adds the parts by their phases as they then stand.
// Where those are unknown, it gives one wave as several, each from a wrong place within the parts' own beams. So such
// paths come in one at a time, and each climbs by power until it fixes those phases.

import { levelAlong } from '../fit/floor.ts';
import { withPoint } from '../../model/path/steering-vector.ts';
import { realign } from '../fit/offsets.ts';
import { fine } from '../fit/effort.ts';
import { converge, refit } from '../fit/refit.ts';
import { bestByPower, partOutputs, sizeOf, valuesAlong } from '../search/by-power.ts';
import { isScan } from '../space/coverage.ts';
import { searchSetupOf } from '../space/setup.ts';
import { complexSum, polar, times } from '../../math/complex.ts';
import { argmax, sum } from '../../math/numbers.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { Aligner, offsetsOf } from '../calibration/alignment.ts';
import { followOffsets } from '../calibration/offset-fit.ts';
import { type Effort, rough } from '../fit/effort.ts';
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
      await fit.update([], [await byPower(fit, start)]);
      await followOffsets(fit, effort);
    };
    await descent.try({ name: 'synchronise', power: white, propose });
  }
  await descent.updateNoise(effort);
}

/** The candidates, strongest first, up to the first one that would set the phase of parts that hear it. */
export async function untilUnsettled(fit: PathFit, candidates: Component[]): Promise<Component[]> {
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
  const last = sorted.findIndex(unsettles);
  return last < 0 ? sorted : [...sorted.slice(0, last), await byPower(fit, sorted[last])];
}

/** In a scan, a wrong distance or a sidelobe can match the chance phases of the few ports, and no step would leave that. */
async function byPower(fit: PathFit, path: Component): Promise<Component> {
  const { setup } = fit;
  if (!setup.parts || !isScan(searchSetupOf(setup).sounder)) return path;
  const values = await valuesAlong(fit, path.vector);
  const vector = bestByPower(setup, setup.parts, path.vector.point, values);
  const outputs = partOutputs(setup.parts, vector, values);
  const { re, im } = complexSum(outputs);
  return { vector, gain: polar(sizeOf(outputs), Math.atan2(im, re) / (2 * Math.PI)) };
}

/** Adds paths to the fit and refines them. Offsets follow first, or the paths would move to suit phases that are wrong. */
export async function addPaths(fit: PathFit, paths: readonly Component[], effort: Effort): Promise<void> {
  if (!fit.setup.parts) return refit(fit, [], paths, effort);
  await fit.update(fit.paths, paths);
  await followOffsets(fit, effort);
  await converge(fit, effort);
}

/** The snapshots' offsets take up a Doppler shift of all paths. So the strongest is put at 0, unless the data rule that out. */
async function stillStrongest(descent: Descent): Promise<void> {
  const { fit } = descent;
  const shiftAll = (): Promise<void> => {
    const commonHz = strongestFirst(fit.paths)[0].vector.point.dopplerHz ?? 0;
    const moved = fit.paths.map((path) => {
      const { point } = path.vector;
      return withPoint(fit.setup.sounder, path, { ...point, dopplerHz: (point.dopplerHz ?? 0) - commonHz });
    });
    return realign(fit, moved);
  };
  const [power, { energy }] = [levelAlong(fit.paths, descent.noise.white), fit];
  await fit.attempt(async () => {
    await shiftAll();
    await converge(fit, fine(fit)); // ports that are sampled in turn see a shift as a change of direction
    await shiftAll();
    return fit.energy < energy + OFFSETS.stillNats * power;
  });
}

/** Counts the phases from that of the part which hears the most. The paths' gains take up the difference. */
export async function settleReference(descent: Descent): Promise<void> {
  const { fit } = descent;
  if (fit.setup.parts?.of === 'snapshot' && fit.paths.length > 0) await stillStrongest(descent);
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
