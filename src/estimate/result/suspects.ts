// Paths that are probably what the model leaves of a much stronger one.
import { squared } from '../../model/algebra.ts';
import { type Component, energyOf, makeAtom } from '../../model/atom.ts';
import { overlap } from '../../model/overlap.ts';
import { decibels } from '../../model/path.ts';
import { delayGap } from '../domain.ts';
import type { Job } from '../job.ts';

/** An antenna's ripple is at least 6 dB down, and rings for no more than so many resolution cells or periods. */
const [RIPPLE_DOWN, RIPPLE_CELLS, RIPPLE_PERIODS] = [4, 4, 100];
/** What smooth errors across the array leave is at least 15 dB down. */
const DISTORTION_DOWN = 30;

/** Why the path at `index` is suspect, or null. The paths are in the order in which the user sees them. */
export function suspicionOf(job: Job, paths: readonly Component[], index: number): string | null {
  const { sounder, domain, metric } = job;
  const path = paths[index];
  const { point } = path.atom;
  const cellS = 1 / sounder.band.widthHz;
  const ringS = Math.max(
    RIPPLE_CELLS * cellS,
    Math.min(RIPPLE_PERIODS / sounder.band.carrierHz, 4 * RIPPLE_CELLS * cellS),
  );
  for (const [i, strong] of paths.entries()) {
    const down = energyOf(strong) / energyOf(path);
    const gapS = delayGap(domain, point.delayS, strong.atom.point.delayS);
    if (down < RIPPLE_DOWN || Math.abs(gapS) > ringS) continue;
    const where = `${decibels(down).toFixed(0)} dB below path ${i + 1}`;
    const aligned = makeAtom(sounder, { ...point, delayS: strong.atom.point.delayS });
    if (squared(overlap(job.tables[0], strong.atom, aligned)) > 0.5) {
      const when = `${Math.abs(gapS * 1e9).toPrecision(2)} ns ${gapS < 0 ? 'earlier' : 'later'}`;
      return `${where}, from the same place and ${when}: probably ripple in an antenna or a cable`;
    }
    const [x, y, z] = strong.atom.point.e;
    // The first nulls of a uniform aperture lie at a loss of pi^2 / 3.
    const beamwidths = Math.sqrt((3 * metric.turning([point.e[0] - x, point.e[1] - y, point.e[2] - z])) / Math.PI ** 2);
    if (down > DISTORTION_DOWN && Math.abs(gapS) < 1.5 * cellS && beamwidths < 3) {
      return `${where}, beside it in direction and delay: probably an error across the array`;
    }
  }
  return null;
}
