// Paths that are probably what an imperfect sounder makes of a stronger one.
import { decibels } from '../../math/numbers.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { beamLikeness } from '../order/ripple.ts';
import { isDistorted } from '../order/significance.ts';
import { delayGap } from '../space/domain.ts';
import type { Setup } from '../space/setup.ts';

/** An antenna rings for 4 resolution cells, or for 100 periods if that is longer, up to 16 cells. */
const [RING_CELLS, RING_PERIODS, LONGEST_RING_CELLS] = [4, 100, 16];
/** How far down, in dB, each kind of artefact is at least. */
const DOWN_DB = { ripple: 10, beside: 15, elsewhere: 25, echo: 30 };

/** Why each path is suspect, or null. The paths are in the order in which the user sees them. */
export function suspicionsOf(setup: Setup, paths: readonly FittedPath[], noise: number): (string | null)[] {
  // A sounder's faults leave more than paths can take up, so a clean residual along a path clears its neighbours.
  const distorted = paths.map((path) => isDistorted(path, noise));
  return paths.map((path) => {
    for (const [i, strong] of paths.entries()) {
      const reason = energyOf(strong) > energyOf(path) && reasonOf(setup, path, strong, distorted[i]);
      if (reason) return `${decibels(energyOf(strong) / energyOf(path)).toFixed(0)} dB below path ${i + 1}, ${reason}`;
    }
    return null;
  });
}

function reasonOf(setup: Setup, path: FittedPath, strong: FittedPath, distorted: boolean): string | undefined {
  const { band } = setup.sounder;
  const downDb = decibels(energyOf(strong) / energyOf(path));
  const gapS = delayGap(setup.domain, path.vector.point.delayS, strong.vector.point.delayS);
  const cells = Math.abs(gapS) * band.widthHz;
  const ringCells = Math.max(RING_CELLS, Math.min((RING_PERIODS * band.widthHz) / band.carrierHz, LONGEST_RING_CELLS));
  const ringing = downDb > DOWN_DB.ripple && cells < ringCells;
  if ((ringing || (distorted && downDb > DOWN_DB.echo)) && beamLikeness(setup, strong.vector, path.vector) > 0.5) {
    const when = `${Number(Math.abs(gapS * 1e9).toPrecision(2))} ns ${gapS < 0 ? 'earlier' : 'later'}`;
    return `from the same place and ${when}: probably ${ringing ? 'ripple in an antenna or a cable' : 'an echo within the sounder'}`;
  }
  if (!distorted || cells > 1.5) return undefined;

  const [[x, y, z], e] = [strong.vector.point.e, path.vector.point.e];
  // The first nulls of a uniform aperture lie at a loss of pi^2 / 3.
  const beamwidths = Math.sqrt(3 * setup.metric.turning([e[0] - x, e[1] - y, e[2] - z])) / Math.PI;
  if (downDb < (beamwidths < 3 ? DOWN_DB.beside : DOWN_DB.elsewhere)) return undefined;
  return 'at its delay, where the model fits poorly: probably an error across the array';
}
