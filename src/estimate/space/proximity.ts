// The ways in which two paths can be close: in one beam at any delay, or at the same delays from any direction.

import type { Complex } from '../../math/complex.ts';
import { innerProduct, squared } from '../../math/complex.ts';
import { memoOfPairs } from '../../math/memo.ts';
import { type LagTable, lookUp } from '../../model/band/lag-table.ts';
import { overlap } from '../../model/path/overlap.ts';
import type { Point } from '../../model/path/point.ts';
import type { Component, SteeringVector } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import { CALIBRATION, SAME_PLACE, SUSPECT } from '../tuning.ts';
import { delayApart } from './domain.ts';
import type { PathModel } from './setup.ts';

/** The amplitude that the beam towards a receives from b, whatever their delays. */
export function beamResponse(a: SteeringVector, b: SteeringVector): Complex {
  const [re, im] = innerProduct(a.weights, b.weights);
  return { re, im };
}

// Every move asks these of every pair of paths.
const beamShares = memoOfPairs<SteeringVector, number>();
const delayShares = memoOfPairs<SteeringVector, number>();

export const sharesBeam = ({ vector: a }: Component, { vector: b }: Component): boolean =>
  beamShares(a, b, () => squared(beamResponse(a, b))) > CALIBRATION.satelliteShare;

/** Whether two Doppler shifts are too alike for the snapshots to part them. Without times, all are. */
function sharesShift({ schedule }: Sounder, ...[a, b]: Pick<Point, 'dopplerHz'>[]): boolean {
  const apartHz = Math.abs((a.dopplerHz ?? 0) - (b.dopplerHz ?? 0));
  // So many cells apart, the paths overlap by the share of a satellite.
  return !schedule?.intervalS || apartHz * schedule.durationS < 0.6;
}

/** Whether two paths' pulses coincide at most elements, whatever their phases there, and turn alike in time. */
export function sharesDelays(
  { tables, domain, sounder }: PathModel,
  { vector: a }: Component,
  { vector: b }: Component,
): boolean {
  if (delayApart(domain, a.point, b.point) * sounder.band.widthHz > 1.5 || !sharesShift(sounder, a.point, b.point))
    return false;
  return delayShares(a, b, () => delayShare(tables[0], a, b)) > CALIBRATION.satelliteShare;
}

/** Whether a path lies at the delays of a far stronger one, and so may be only what the model leaves of that. */
export const isSatellite = (model: PathModel, strong: Component, path: Component): boolean =>
  energyOf(strong) > SUSPECT.near * energyOf(path) && sharesDelays(model, strong, path);

function delayShare(overlaps: LagTable, a: SteeringVector, b: SteeringVector): number {
  const pulse = new Float64Array(2);
  let shared = 0;
  for (let m = 0; m < a.delaysS.length; m++) {
    lookUp(overlaps, a.delaysS[m] - b.delaysS[m], pulse, 0);
    shared += (a.weights[2 * m] ** 2 + a.weights[2 * m + 1] ** 2) * (pulse[0] ** 2 + pulse[1] ** 2);
  }
  return shared;
}

/** Whether two paths' pulses can meet at some element, main lobes or first sidelobes. */
export function mayCross({ sounder, domain }: PathModel, a: Component, b: Component): boolean {
  const gapS = delayApart(domain, a.vector.point, b.vector.point);
  return gapS < (2 * sounder.radiusM) / sounder.waveSpeed + 2 / sounder.band.widthHz;
}

/** Whether a path, which may have been found in a part of the band, is one of these again. */
export function isAmong({ sounder, tables }: PathModel, path: Component, others: readonly Component[]): boolean {
  if (others.length === 0) return false;
  const vector = steeringVector(sounder, path.vector.point);
  return others.some((other) => squared(overlap(tables[0], other.vector, vector)) > SAME_PLACE);
}
