// A device climbs from a whole batch of candidates in one round trip, and gives only their peaks. It cancels each clear
// peak from the later tracks, as the host would if it took that path. Where the host decides otherwise, or a peak needs
// more than a climb, the host reads the track and follows the candidate itself.

import { range } from 'd3-array';
import type { Climbed, ClimbStart } from '../../../compute/device-work.ts';
import { clamp, sum } from '../../../math/numbers.ts';
import { unit } from '../../../math/vector.ts';
import { lookUpFields } from '../../../model/antenna/sampled-pattern.ts';
import { applyElementErrors, extraLengths } from '../../../model/path/element-errors.ts';
import type { Point } from '../../../model/path/point.ts';
import { type Component, energyOf } from '../../../model/path/steering-vector.ts';
import { wavefront } from '../../../model/path/wavefront.ts';
import type { Sounder } from '../../../model/sounder.ts';
import type { Profiles } from '../../fit/path-fit.ts';
import { coverageOf } from '../../space/coverage.ts';
import { delayApart, place, placeDelay, seenGap } from '../../space/domain.ts';
import { coordinatesAt, curvaturesFor, DELAY } from '../../space/parameters.ts';
import type { Setup } from '../../space/setup.ts';
import { ASCENT, ROUND, TRACK_ERROR, WIDEST_TURN } from '../../tuning.ts';
import type { Detector } from '../scan/detector.ts';
import { isFinal, midwayOf, type Peak } from './locator.ts';

/** A candidate of the scan, as a point. */
export interface Start {
  readonly point: Point;
  /** About the energy of a path there. */
  readonly score: number;
}

/** The rounding of a device's points, as a share of their range. */
const ROUNDING = 1e-6;

export class DeviceClimbs {
  /** For each candidate so far, the energy by which the device's cancellation differs from the host's. */
  readonly #errors: number[] = [];

  private constructor(
    private readonly setup: Setup,
    private readonly starts: readonly Start[],
    private readonly asked: readonly ClimbStart[],
    private readonly climbed: readonly Climbed[],
  ) {}

  /** Undefined if the host must do all of the climbing. `found` are the paths that the profiles still hold. */
  static async of(
    setup: Setup,
    detector: Detector,
    profiles: Profiles,
    starts: readonly Start[],
    found: readonly Component[],
  ): Promise<DeviceClimbs | undefined> {
    const { sounder, domain, threshold } = setup;
    // A warped array gives each path a fifth parameter, its normal cosine, which a device does not climb.
    if (!profiles.climb || domain.warpNormal) return undefined;
    // A thorough search takes a grid round each candidate.
    if (setup.depth.isThorough) return undefined;
    // Nor does it follow a pattern's slope, or a wave that few ports hear. Many patterns are not worth sampling whole for it.
    const coverage = coverageOf(sounder);
    if (coverage?.steers || coverage?.isSparse || sounder.antenna?.sampled.layers.some(Boolean)) return undefined;
    const { band, groups, pulses, reachS } = detector;
    const areNear = (a: Point, b: Point): boolean => delayApart(domain, a, b) < reachS;
    const known = found.filter(({ vector }) => starts.some(({ point }) => areNear(point, vector.point)));
    const points = [...starts, ...known.map(({ vector }) => vector)].map(({ point }) => point);
    const asked = starts.map((start, i) => {
      const near = range(points.length).filter((j) => (j < i || j >= starts.length) && areNear(points[j], start.point));
      return startOf(setup, start, near);
    });
    // A device may stray beyond the user's ranges of angles, where it hears less of a path on their edge than the host.
    const midwayDeviations = domain.confined ? 0 : ROUND.midwayDeviations;
    const climbed = await profiles.climb({
      starts: asked,
      known,
      positionsM: sounder.positionsM,
      rank: domain.rank,
      order: setup.groups.order,
      groups,
      midway: midwayOf(groups),
      band,
      pulses,
      threshold,
      rules: { ...ASCENT, midwayDeviations, widestTurn: WIDEST_TURN },
    });
    return climbed && new DeviceClimbs(setup, starts, asked, climbed);
  }

  /** Where candidate i leads, which may be nowhere. Undefined if the host must follow it. */
  outcomeOf(i: number): { readonly peak?: Peak } | undefined {
    const { setup } = this;
    const { isFinished, peak } = this.climbed[i];
    const error = sum(this.asked[i].near.map((j) => this.#errors[j] ?? 0));
    if (!isFinished || error > TRACK_ERROR * this.starts[i].score) return undefined;
    if (!peak) return {};
    const point = pointOf(setup, this.asked[i], peak);
    return point && isFinal(setup, { ...peak, point }, peak.heard) ? { peak: { ...peak, point } } : undefined;
  }

  /** Notes the path that candidate i has given, if any. */
  note(i: number, path: Component | undefined): void {
    const { peak } = this.climbed[i];
    const [cancelled, taken] = [peak?.isCancelled ? peak.power : 0, path ? energyOf(path) : 0];
    const difference = Math.abs(cancelled - taken);
    this.#errors[i] = difference > TRACK_ERROR * taken ? difference : 0;
  }
}

function startOf({ sounder, domain }: Setup, { point, score }: Start, near: readonly number[]): ClimbStart {
  // A device does not know the user's ranges of angles, nor the coordinates that run along their edges.
  const { direction, low, high } = coordinatesAt({ ...domain, confined: false }, point);
  return {
    ...point,
    frame: direction.frame,
    curvatures: curvaturesFor(domain, point),
    delayRoomS: [low[DELAY], high[DELAY]],
    least: ROUND.leastRemainder * score,
    near,
    faults: sounder.faults && faultsAt(sounder, point),
  };
}

/** Faults change slowly with direction, so the climb keeps those of its start. */
function faultsAt(sounder: Sounder, point: Point): ClimbStart['faults'] {
  const front = wavefront(sounder.positionsM, point.e, point.curvature);
  const factors = new Float64Array(2 * sounder.elements);
  lookUpFields(undefined, point.e, factors);
  applyElementErrors(sounder, point, front, factors);
  return { factors, lengthsM: extraLengths(sounder, point, front).map((lengthM, m) => lengthM - front.extraM[m]) };
}

/** Undefined if the climb has left the user's ranges of angles, which a device does not know. */
function pointOf(
  { domain, sounder }: Setup,
  { curvatures: [least, most] }: ClimbStart,
  peak: NonNullable<Climbed['peak']>,
): Point | undefined {
  const reached = unit(peak.e);
  const e = place(domain, reached);
  // Antennas tell apart what the array cannot.
  const gap = seenGap(sounder.antenna ? { ...domain, rank: 3 } : domain, e, reached);
  if (gap > ROUNDING ** 2) return undefined;
  const onEdge = [least, most].find((edge) => Math.abs(peak.curvature - edge) <= ROUNDING * most);
  return {
    e,
    curvature: onEdge ?? clamp(peak.curvature, least, most),
    delayS: placeDelay(domain, peak.delayS),
  };
}
