// Adding paths. A path that pays its price in the noise along it is added at once. But paths that are yet to be found pass for
// noise, and so hide each other. So a few that stand out from white noise alone are taken on trial: if they were discrete,
// the noise falls as they are fitted, and they come to pay.

import type { Band } from '../../model/band/band.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector, strongestFirst } from '../../model/path/steering-vector.ts';
import { matchedGain } from '../fit/jacobian.ts';
import { clutterPower } from '../noise/clutter.ts';
import { Noise } from '../noise/noise.ts';
import type { Wanted } from '../search/arrivals.ts';
import { detect } from '../search/detect.ts';
import type { Zone } from '../search/scan/detector.ts';
import type { SpanSearch } from '../search/scan/scan-zones.ts';
import { ZoneSearch } from '../search/scan/scan-zones.ts';
import type { FullSettings } from '../settings.ts';
import { isAmong } from '../space/proximity.ts';
import { CROWD, ON_TRIAL, OVERSHOOT, ROUND, SCAN_LOSS } from '../tuning.ts';
import type { Descent } from './descent.ts';
import { unpaidPaths } from './drop.ts';

export const enoughPaths = ({ maxPaths }: FullSettings): number =>
  Math.ceil(OVERSHOOT.factor * maxPaths + OVERSHOOT.paths);

export class Finder {
  readonly #zones: ZoneSearch;
  /** Paths as they were found, which the joint fit then had no use for. They are not proposed again. */
  #rejected: Component[] = [];
  /** How many paths have failed their trial. They leave room for fewer others. */
  failed = 0;

  constructor(private readonly descent: Descent) {
    this.#zones = new ZoneSearch(descent.fit);
  }

  /** Notes paths that were dropped. */
  reject(paths: readonly Component[]): void {
    this.#rejected.push(...paths);
  }

  /** What failed under other faults or another noise may be a true path under these. */
  forget(): void {
    [this.#rejected, this.failed] = [[], 0];
  }

  /** The paths in the residual that are worth fitting, about strongest first. `zone` is the only one to search. */
  async find(shadows: boolean, zone?: Zone): Promise<Component[]> {
    const { descent } = this;
    const { fit, noise, settings } = descent;
    const most = Math.max(OVERSHOOT.paths, enoughPaths(settings) - fit.paths.length);
    const onTrial = settings.order === 'none' ? 0 : this.failed + (await unpaidPaths(descent)).length;
    const search: SpanSearch = (detector, spans, isEverywhere) => {
      const everyPeak = settings.order === 'none' && isEverywhere;
      const { ends, sounder } = fit.setup;
      const test = (band: Band, sieving?: Noise): Wanted['accept'] =>
        this.#test(band, everyPeak, ON_TRIAL - onTrial, sieving);
      const band = ends ? sounder.band : detector.band;
      return detect(fit, detector, {
        spans,
        everyPeak,
        most,
        shadows,
        accept: test(sounder.schedule ? sounder.band : band),
        sieve: async (still) => test(band, await Noise.of(still, settings, detector, noise.white)),
      });
    };
    return this.#zones.find(noise, search, zone);
  }

  /**
   * The test of one search's candidates. They are located within `band`, and their energies are those within it. With the
   * noise of a sum of snapshots it only sieves them, and allows for what they lose between the shifts of the grid.
   */
  #test(band: Band, everyPeak: boolean, roomOnTrial: number, sieving?: Noise): Wanted['accept'] {
    const { descent } = this;
    const { fit, settings } = descent;
    const noise = sieving ?? descent.noise;
    const { sounder, threshold } = fit.setup;
    const bandShare = (band.norm / sounder.band.norm) ** 2;
    // Once the list is full, a candidate must beat its weakest path. A crowd may hold tangles that go only once it is complete.
    const last = settings.maxPaths > CROWD.paths ? undefined : strongestFirst(fit.paths)[settings.maxPaths - 1];
    const least = Math.max(
      fit.leastEnergy,
      last ? bandShare * energyOf(last) : 0,
      everyPeak ? 0 : threshold * noise.white,
    );
    const wasRejected = (energy: number, path: Component): boolean =>
      isAmong(
        fit.setup,
        path,
        this.#rejected.filter((old) => energy < 2 * bandShare * energyOf(old)),
      );
    let room = roomOnTrial;
    return async (peak, path) => {
      const energy = sieving ? peak.power / (1 - SCAN_LOSS) : peak.power;
      if (energy <= least || wasRejected(energy, path)) return false;
      const [power] = everyPeak ? [noise.white] : await noise.powersAlong([path]);
      const change = threshold - energy / power;
      if (change >= 0 && !everyPeak && (clutterPower(fit, path.vector.point.delayS) > 0 || room-- <= 0)) return false;
      if (!sieving) descent.note(change < 0 ? 'add' : 'trial', power, change, [], [path]);
      return true;
    };
  }
}

/** Those of the paths that the residual still holds, each with the gain that it now has. */
export async function stillHeard(
  { fit, noise }: Descent,
  paths: readonly Component[],
  share: number = ROUND.leastRemainder,
): Promise<Component[]> {
  if (paths.length === 0) return [];
  const vectors = paths.map(({ vector }) => steeringVector(fit.setup.sounder, vector.point));
  const { moments } = await fit.residual.correlate(vectors);
  return vectors
    .map((vector, i) => ({ vector, gain: matchedGain(moments[i]) }))
    .filter((path, i) => energyOf(path) > Math.max(share * energyOf(paths[i]), fit.setup.threshold * noise.white));
}
