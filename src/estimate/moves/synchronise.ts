// Finding paths where parts of the sounding share no clock. The search adds the parts by their phases as they then stand.
// Where those are unknown, it gives one wave as several, each from a wrong place within the parts' own beams. So such
// paths come in one at a time, and each climbs by power until it fixes those phases.

import { complexSum, polar } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { inOrderOf } from '../../model/link.ts';
import { pathOf } from '../../model/path/path-of.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { synthesize } from '../../model/path/synthesize.ts';
import { Aligner, offsetsOf } from '../calibration/alignment.ts';
import { followOffsets } from '../calibration/offset-fit.ts';
import { type Effort, rough } from '../fit/effort.ts';
import { shiftOffsets } from '../fit/offsets.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { converge, refit } from '../fit/refit.ts';
import { bestByPower, partOutputs, sizeOf, valuesAlong } from '../search/by-power.ts';
import { detect } from '../search/detect.ts';
import { loudSpans, wholeSpan } from '../search/scan/candidates.ts';
import { detectorFor } from '../search/scan/detector.ts';
import { modelOf } from '../settings.ts';
import { isScan } from '../space/coverage.ts';
import { searchSetupOf } from '../space/setup.ts';
import { OFFSETS } from '../tuning.ts';
import type { Descent } from './descent.ts';

/** Finds a first path together with the offsets. Until then its power is scattered, and it would pass no test. */
export async function synchronise(descent: Descent): Promise<void> {
  const { fit } = descent;
  const { parts } = fit.setup;
  if (!parts) return;
  if (parts.of === 'snapshot') {
    shiftOffsets(fit, offsetsOf(new Aligner(fit.sounding).toEachOther()));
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
  const vector = bestByPower(
    setup,
    setup.parts,
    { ...path.vector.point, curvature: setup.domain.curvature[0] },
    values,
  );
  const outputs = partOutputs(setup.parts, vector, values);
  const { re, im } = complexSum(outputs);
  return { vector, gain: polar(sizeOf(outputs), Math.atan2(im, re) / (2 * Math.PI)) };
}

/** Adds paths to the fit and refines them. Offsets follow first, or the paths would move to suit phases that are wrong. */
export async function addPaths(descent: Descent, paths: readonly Component[], effort: Effort): Promise<void> {
  const { fit } = descent;
  if (!fit.setup.parts) return refit(fit, [], paths, effort);
  await fit.update(fit.paths, paths);
  await followOffsets(fit, effort);
  if (fit.setup.parts.of === 'snapshot') await retime(descent, effort);
  await converge(fit, effort);
}

/** A snapshot may have been aligned with one path in the place of another. So each is matched with the paths over all delays. */
async function retime(descent: Descent, effort: Effort): Promise<void> {
  const { fit, settings, noise } = descent;
  const { sounder } = fit.setup;
  const strong = strongestFirst(fit.paths).slice(0, OFFSETS.retimingPaths);
  const paths = strong.map((path) => pathOf(path, sounder, fit.scale));
  const model = { ...modelOf(settings), faults: sounder.faults && inOrderOf(sounder, sounder.faults) };
  const matches = new Aligner(fit.sounding).to(synthesize(paths, fit.sounding, model));
  const propose = async (): Promise<boolean> => {
    if (matches.every(({ delayNs }) => Math.abs(delayNs) < 0.5e9 / sounder.band.widthHz)) return false;
    shiftOffsets(fit, offsetsOf(matches));
    await followOffsets(fit, effort);
    return true;
  };
  await descent.try({ name: 'retime', power: noise.white, propose });
}
