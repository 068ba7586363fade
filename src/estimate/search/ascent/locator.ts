// From one candidate of the scan to the peak of its path.

import { greatest } from 'd3-array';
import { anglesOf, direction } from '../../../math/angles.ts';
import { memo } from '../../../math/memo.ts';
import type { Point } from '../../../model/path/point.ts';
import { detectionFactor } from '../../fit/floor.ts';
import { isScan } from '../../space/coverage.ts';
import { goesNearer, isNear, place } from '../../space/domain.ts';
import type { Setup } from '../../space/setup.ts';
import { MOST_TRIES, NEAR, ROUND, TRACK_ERROR, VISIBILITY } from '../../tuning.ts';
import type { Scan } from '../scan/scan-plan.ts';
import { ambiguitiesOf } from './ambiguities.ts';
import { ascend, ascendShadowed } from './ascent.ts';
import { bestNearby } from './sidelobes.ts';
import type { Track } from './track.ts';
import { covers } from './track.ts';
import type { TrackLikelihood, TrackSlope } from './track-likelihood.ts';
import { likelihoodAt, slopeAt } from './track-likelihood.ts';

/** A peak, and the track on which it was found. */
export interface Located {
  readonly peak: TrackLikelihood;
  readonly track: Track;
}

export type Peak = Pick<TrackLikelihood, 'point' | 'power' | 'gain' | 'floor'>;
type Heard = Pick<TrackLikelihood, 'excess' | 'deviation'>;

/** Noise adds up no better in larger groups, so its peaks can be given up after two doublings, with so many groups. */
export const midwayOf = (groups: number): number => Math.min(groups, Math.max(4, groups / 4));

/**
 * Whether the small groups surely hear more than the peak holds, as at a sidelobe or beside a shadow. A peak counts as
 * at least the weakest detectable path, since the scan picks out just that noise which the groups hear loudly.
 */
function hearMore({ threshold }: Setup, peak: Peak, { excess, deviation }: Heard): boolean {
  return excess - 3 * deviation > ROUND.sidelobeExcess * Math.max(peak.power, threshold * peak.floor.power);
}

/** Whether a clear peak lies at the near end of the usual grids, or beyond it. */
const mayBeNearer = ({ domain, threshold }: Setup, { point, power, floor }: Peak): boolean =>
  goesNearer(domain) && point.curvature >= domain.gridCurvature[1] && power > threshold * floor.power;

/** Whether a `Locator` would take the peak of its first ascent as it is. `heard` is what the scan's groups hear there. */
export function isFinal(setup: Setup, peak: Peak, heard: Heard): boolean {
  const mayMove = hearMore(setup, peak, heard) || mayBeNearer(setup, peak) || setup.domain.held;
  return !mayMove && ambiguitiesOf(setup, peak.point).length === 0;
}

const verdicts = memo<Located, boolean>();
const faultless = memo<Setup, Setup>();

function withoutFaults(setup: Setup): Setup {
  return {
    ...setup,
    sounder: { ...setup.sounder, faults: undefined },
    domain: { ...setup.domain, warpNormal: undefined },
  };
}

export class Locator {
  constructor(
    /** In a link, that of the search. */
    private readonly setup: Setup,
    private readonly scan: Scan,
    /** Reads the track round another point. */
    private readonly trackAt: (point: Point) => Promise<Track>,
    /** About the power of the noise along any path. */
    private readonly noise: number,
  ) {}

  /** Undefined if the groups hear less than `least` at the start or, unless `everyPeak` is wanted, only noise. */
  async locate(track: Track, start: Point, least: number, everyPeak: boolean): Promise<Located | undefined> {
    const { setup } = this;
    const { sounder } = setup;
    const { groups } = this.scan;
    // Faults hardly disturb small groups, and most candidates get no further than those.
    const stated = sounder.faults ? faultless(setup, () => withoutFaults(setup)) : setup;
    const first = slopeAt(stated, track, start, groups);
    if (first.excess < least) return undefined;
    const reached = setup.depth.isThorough
      ? this.#searchAround(track, start)
      : this.#ascendFrom(stated, track, first, everyPeak);
    if (!reached) return undefined;
    // Where the groups hardly agree there is no path, and so none at its ambiguities.
    const ambiguities = reached.power < first.excess / 10 ? [] : ambiguitiesOf(setup, reached.point);
    const best = ambiguities
      .map((other) => ascend(setup, track, other, groups))
      .reduce((a, b) => (b.power > a.power ? b : a), reached);
    const peak = this.#offCut(best, track);
    return mayBeNearer(setup, peak) ? this.#nearer({ peak, track }) : { peak, track };
  }

  /** Unless `everyPeak` is wanted, it gives up midway if the groups hear only noise. `stated` lacks the sounder's faults. */
  #ascendFrom(stated: Setup, track: Track, first: TrackSlope, everyPeak: boolean): TrackLikelihood | undefined {
    const [{ setup }, { groups }] = [this, this.scan];
    const midway = midwayOf(groups);
    const halfway = midway < groups ? ascend(stated, track, first, groups, midway) : undefined;
    if (halfway && !everyPeak && halfway.excess < ROUND.midwayDeviations * halfway.deviation) return undefined;
    return ascend(setup, track, halfway?.point ?? (stated === setup ? first : first.point), midway);
  }

  /** Noise leads the ascent to a faint path astray, so the whole array's grid round the groups' peak is searched too. */
  #searchAround(track: Track, start: Point): TrackLikelihood {
    const [{ setup }, { groups }] = [this, this.scan];
    const { point } = ascend(setup, track, slopeAt(setup, track, start, groups), groups, groups);
    const [climbed, searched] = [
      ascend(setup, track, point, groups),
      ascend(setup, track, bestNearby(setup, track, point), 1),
    ];
    return searched.power > climbed.power ? searched : climbed;
  }

  /** A peak leaves a scan's cut if that gains more than noise does, and more than a track can err. */
  #offCut(peak: TrackLikelihood, track: Track): TrackLikelihood {
    const { setup } = this;
    const { domain, threshold } = setup;
    if (!domain.held) return peak;
    const { name, value, edgeDeg } = domain.held;
    const toBeat = peak.power * (1 + TRACK_ERROR / 10) + (threshold / 2) * this.noise;
    const others = [edgeDeg, -edgeDeg].map((offDeg) => {
      const e = place(domain, direction({ ...anglesOf(peak.point.e), [name]: value + offDeg }));
      return ascend(setup, track, ascend(setup, track, { ...peak.point, e }, 1).point, 1);
    });
    return (
      greatest(
        others.filter(({ power }) => power > toBeat),
        ({ power }) => power,
      ) ?? peak
    );
  }

  #groupsHearMore(located: Located): boolean {
    const { setup } = this;
    const { peak, track } = located;
    return verdicts(located, () => hearMore(setup, peak, likelihoodAt(setup, track, peak.point, this.scan.groups)));
  }

  /** If a part of the array cannot see the path, that path's peak. This is tried where the groups hear more, or `always`. */
  allowingShadow(located: Located, always: boolean): Located {
    const { setup } = this;
    const { peak, track } = located;
    if (isScan(setup.sounder) || !(always || this.#groupsHearMore(located))) return located;
    const shadowed = ascendShadowed(setup, track, peak.point, this.scan.groups);
    if (!shadowed) return located;
    // That ascent can also reach a path that all elements see, and that the first one fell short of.
    const whole = ascend(setup, track, { ...shadowed.point, amplitudes: undefined }, 1);
    return { peak: whole.power > VISIBILITY.coherence * shadowed.power ? whole : shadowed, track };
  }

  /** If the groups hear more because the peak is a sidelobe, the main lobe. */
  async offSidelobe(located: Located): Promise<Located> {
    const { setup } = this;
    if (!this.#groupsHearMore(located)) return located;
    const { peak, track } = located;
    const best = ascend(setup, track, bestNearby(setup, track, peak.point), 1);
    if (best.power < (1 + TRACK_ERROR) * peak.power) return located;
    return covers(setup.sounder, track, best.point) ? { peak: best, track } : this.#ascendFreely(best.point, 1);
  }

  /** Follows a near source off its track. A peak held at the usual grids' end goes nearer if that gains a path's worth. */
  async #nearer(located: Located): Promise<Located> {
    const { sounder, domain, threshold } = this.setup;
    const { point, power } = located.peak;
    if (isNear(domain, point)) return covers(sounder, located.track, point) ? located : this.#ascendFreely(point);
    const nearer = await this.#ascendFreely({ ...point, curvature: NEAR.advantage * point.curvature });
    const { floor } = nearer.peak;
    return nearer.peak.power - power > detectionFactor(threshold, floor) * floor.power ? nearer : located;
  }

  /** Ascends, and reads the track again whenever the ascent has left it. */
  async #ascendFreely(start: Point, groups = this.scan.groups): Promise<Located> {
    const { setup } = this;
    for (let tries = 1, point = start; ; tries++) {
      const track = await this.trackAt(point);
      const peak = ascend(setup, track, point, groups);
      if (tries === MOST_TRIES || covers(setup.sounder, track, peak.point)) return { peak, track };
      point = peak.point;
    }
  }
}
