import { least } from 'd3-array';
import type { Complex } from '../../math/complex.ts';
import type { Point } from '../../model/path/point.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import type { FaultFit, FoundFaults } from '../calibration/fault-fit.ts';
import type { PathFit } from '../fit/path-fit.ts';
import type { Setup } from '../space/setup.ts';

/** The best fit of each number of paths that a run has passed, starting with the fit as it is now. */
export class BestFits {
  readonly #byCount = new Map<
    number,
    {
      readonly energy: number;
      readonly paths: readonly { readonly point: Point; readonly gain: Complex }[];
      readonly setup: Setup;
      readonly found?: FoundFaults;
    }
  >();

  constructor(
    private readonly fit: PathFit,
    private readonly faults?: FaultFit,
  ) {
    this.note();
  }

  note(): void {
    const { energy, paths, setup } = this.fit;
    if (energy >= (this.#byCount.get(paths.length)?.energy ?? Number.POSITIVE_INFINITY)) return;
    // Points take little room, where whole paths would keep their Jacobians alive.
    const kept = paths.map(({ vector: { point }, gain }) => ({ point, gain }));
    this.#byCount.set(paths.length, { energy, paths: kept, setup, found: this.faults?.found });
  }

  /** Goes back to the best fit that had no more paths than the present one, if it beats that by a path's worth. */
  async returnIfBetter(noise: number): Promise<void> {
    const { fit, faults } = this;
    const best = least(
      [...this.#byCount.values()].filter(({ paths }) => paths.length <= fit.paths.length),
      ({ energy }) => energy,
    );
    if (!best || best.energy > fit.energy - fit.setup.threshold * noise) return;
    const { setup, found } = best;
    if (faults && found) faults.found = found;
    fit.state = { ...fit.state, setup };
    await fit.update(
      [],
      best.paths.map(({ point, gain }) => ({ vector: steeringVector(setup.sounder, point), gain })),
    );
  }
}
