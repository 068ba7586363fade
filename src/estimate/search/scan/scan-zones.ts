// Where a round searches: loud delays before all delays, and near sources only where the usual scan falls short.
import { range } from 'd3-array';
import type { Span } from '../../../compute/backend.ts';
import { argmax, sum } from '../../../math/numbers.ts';
import type { Component } from '../../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../../model/path/steering-vector.ts';
import type { PathFit } from '../../fit/path-fit.ts';
import type { Noise } from '../../noise/noise.ts';
import { goesNearer, isNear } from '../../space/domain.ts';
import { NEAR } from '../../tuning.ts';
import { loudSpans, spanAround, wholeSpan } from './candidates.ts';
import type { Detector, Zone } from './detector.ts';
import { detectorFor } from './detector.ts';

/** Searches some delays of one zone. `isEverywhere` says that they are all delays. */
export type SpanSearch = (detector: Detector, spans: readonly Span[], isEverywhere: boolean) => Promise<Component[]>;

export class ZoneSearch {
  /** The scans of near sources in a row that found nothing better than the usual scan. */
  #nearFailures = 0;

  constructor(private readonly fit: PathFit) {}

  /** `zone` is the only one to search, if it is given. */
  async find(noise: Pick<Noise, 'white' | 'powersAlong'>, search: SpanSearch, zone?: Zone): Promise<Component[]> {
    if (zone) return this.#findIn(zone, noise.white, search);
    const { domain, threshold } = this.fit.setup;
    const far = await this.#findIn('far', noise.white, search);
    if (!goesNearer(domain)) return far;
    const nearOf = (paths: readonly Component[]): Component[] =>
      paths.filter(({ vector }) => isNear(domain, vector.point));
    // An ascent from the usual scan can reach a near source, but may then match only a part of its wavefront.
    // Peaks of diffuse power lie at any distance, so it counts only if it stands out from what is round it.
    const powers = await noise.powersAlong(nearOf(far), 'around');
    const reached = nearOf(far).filter((path, i) => energyOf(path) > threshold * powers[i]);
    if (reached.length === 0 && (this.#nearFailures > 1 || !(await this.#leavesMuch(far, noise.white)))) return far;
    // A scan of near sources is costly, so it covers only the delays round the sign of one.
    const suspectS = strongestFirst(reached)[0]?.vector.point.delayS ?? (await this.#loudestDelay());
    const detector = detectorFor(this.fit.setup, 'near');
    const [round, whole] = [
      spanAround(detector, suspectS, detector.plan.beamReach),
      wholeSpan(this.fit.setup, detector),
    ];
    const near = await search(detector, [round.count < whole.count ? round : whole], false);
    const isBetter =
      reached.length > 0
        ? mostEnergy(nearOf(near)) > mostEnergy(reached) / NEAR.advantage
        : mostEnergy(near) > mostEnergy(far) * NEAR.advantage;
    this.#nearFailures = isBetter ? 0 : this.#nearFailures + 1;
    return isBetter ? near : far;
  }

  async #findIn(zone: Zone, noise: number, search: SpanSearch): Promise<Component[]> {
    const { fit } = this;
    const detector = detectorFor(fit.setup, zone);
    const whole = wholeSpan(fit.setup, detector);
    const loud = loudSpans(fit.setup, detector, (await fit.profiles(detector.transform)).plain, noise);
    if (loud.length > 0 && sum(loud.map(({ count }) => count)) <= whole.count / 2) {
      const found = await search(detector, loud, false);
      if (found.length > 0 || zone === 'near') return found;
    }
    return search(detector, [whole], true);
  }

  async #loudestDelay(): Promise<number> {
    const { domain } = this.fit.setup;
    const { transform } = detectorFor(this.fit.setup);
    const [periodS, middleS] = [transform.size * transform.stepS, (domain.delayS[0] + domain.delayS[1]) / 2];
    const delayS = argmax((await this.fit.profiles(transform)).plain) * transform.stepS;
    return delayS - periodS * Math.round((delayS - middleS) / periodS);
  }

  /** Whether the strongest of these paths holds little of what the residual's loudest delay holds. */
  async #leavesMuch(found: readonly Component[], noise: number): Promise<boolean> {
    const { rows, radiusM, waveSpeed, band: sweep } = this.fit.setup.sounder;
    const { band, transform } = detectorFor(this.fit.setup);
    const { plain } = await this.fit.profiles(transform);
    const peak = argmax(plain);
    // Diffuse scattering is loud too, but it lasts longer than a wave takes to cross the array.
    const crossing = Math.ceil(((2 * radiusM) / waveSpeed + 2 / band.widthHz) / transform.stepS);
    const after = sum(range(crossing, 2 * crossing).map((n) => plain[(peak + n) % plain.length])) / crossing;
    const isLoud = plain[peak] > NEAR.loudness * Math.max(noise, after);
    return isLoud && (band.norm / sweep.norm) ** 2 * mostEnergy(found) < NEAR.leastShare * rows * plain[peak];
  }
}

const mostEnergy = (paths: readonly Component[]): number => Math.max(0, ...paths.map(energyOf));
