// Offsets can take up a phase, a delay and a Doppler shift of all paths together. This chooses those, as the result states them.

import { mean } from 'd3-array';
import { polar, times } from '../../math/complex.ts';
import { argmax } from '../../math/numbers.ts';
import { strongestFirst, withPoint } from '../../model/path/steering-vector.ts';
import { fine } from '../fit/effort.ts';
import { levelAlong } from '../fit/floor.ts';
import { carrierAboveMiddleHz, realign, shiftOffsets } from '../fit/offsets.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { converge } from '../fit/refit.ts';
import { placeDelay } from '../space/domain.ts';
import { OFFSETS } from '../tuning.ts';

/** Counts the phases from that of the part which hears the most, and the timings from their mean. */
export async function settleReference(fit: PathFit, noise: number): Promise<void> {
  if (fit.paths.length === 0) return;
  if (fit.setup.parts?.of === 'snapshot') await holdStrongestStill(fit, noise);
  const { offsets, setup } = fit.state;
  if (!offsets) return;
  const { values, strengths } = offsets;
  const [commonDeg, commonNs] = [values.phaseDeg[argmax(strengths)], mean(values.delayNs ?? []) ?? 0];
  const [phaseDeg, delayNs] = [values.phaseDeg.map(() => -commonDeg), values.delayNs?.map(() => -commonNs)];
  shiftOffsets(fit, { of: values.of, phaseDeg, delayNs });
  const turn = polar(1, commonDeg / 360 - 1e-9 * commonNs * carrierAboveMiddleHz(setup));
  const moved = fit.paths.map(({ gain, ...path }) => {
    const { point } = path.vector;
    const delayS = placeDelay(setup.domain, point.delayS + 1e-9 * commonNs);
    return withPoint(setup.sounder, { ...path, gain: times(gain, turn) }, { ...point, delayS });
  });
  await fit.update([], moved);
}

/** Counts the Doppler shifts from the strongest path's, unless its turn within a snapshot rules that out. */
async function holdStrongestStill(fit: PathFit, noise: number): Promise<void> {
  const shiftAll = (): Promise<void> => {
    const commonHz = strongestFirst(fit.paths)[0].vector.point.dopplerHz ?? 0;
    const moved = fit.paths.map((path) => {
      const { point } = path.vector;
      return withPoint(fit.setup.sounder, path, { ...point, dopplerHz: (point.dopplerHz ?? 0) - commonHz });
    });
    return realign(fit, moved);
  };
  const most = fit.energy + OFFSETS.stillNats * levelAlong(fit.paths, noise);
  await fit.attempt(async () => {
    await shiftAll();
    await converge(fit, fine(fit)); // ports that are sampled in turn see a shift as a change of direction
    await shiftAll();
    return fit.energy < most;
  });
}
