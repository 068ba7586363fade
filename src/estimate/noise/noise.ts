// The noise as a model: a white floor, and above it interference that depends on direction and delay. It is read from one
// residual, and then stays as it is while states of the fit are compared.

import { range } from 'd3-array';
import { squared } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { isTable } from '../../model/antenna/antenna.ts';
import { splineEmphasis } from '../../model/band/delay-transform.ts';
import { isTapered, type Point } from '../../model/path/point.ts';
import { type Component, energyOf } from '../../model/path/steering-vector.ts';
import type { Draft, FittedPath, PathFit } from '../fit/path-fit.ts';
import { coverageOf } from '../space/coverage.ts';
import { delayApart } from '../space/domain.ts';
import { beamResponse, sharesDelays } from '../space/proximity.ts';
import { arraysOf, type Setup } from '../space/setup.ts';
import { LOCAL_POWER } from '../tuning.ts';
import type { Settings } from '../types.ts';
import { keptShare } from './bad-samples.ts';
import { clutterPower } from './clutter.ts';
import type { DelayFilter, LocalPower } from './local-power.ts';
import { localPowers } from './local-power.ts';
import type { PowerProfile } from './profile.ts';
import { noiseFloor, noiseOf, powerProfile } from './profile.ts';

/** The most of a path's energy that a table's error puts into one beam: a tenth of an error of -27 dB. */
const TABLE_ERROR = 2e-4;
/** The same for a taper, which follows a real element's main lobe only to about -15 dB. */
const TAPER_ERROR = 3e-3;

export class Noise {
  /** By the path as it was first found, so that refining a path does not change its noise. */
  readonly #powers = new Map<Component, LocalPower>();
  /** Whether the antennas are a measured table that differs from port to port. */
  readonly #isTabled: boolean;
  /** The paths that were fitted through such a table, or with a taper. */
  readonly #inexact: readonly FittedPath[];

  private constructor(
    private readonly fit: PathFit,
    private readonly filter: DelayFilter,
    /** The power of one sample's white noise. */
    readonly white: number,
    /** The mean power of the rows' delay profiles, scaled so that white noise reads as its power. */
    private readonly byDelay: Float64Array,
  ) {
    const isMeasured = ({ sounder }: Setup): boolean =>
      isTable(sounder.antenna?.whole.ports[0].pattern) && coverageOf(sounder) !== undefined;
    this.#isTabled = arraysOf(fit.setup).some(isMeasured);
    this.#inexact = fit.paths.filter(({ vector }) => this.#isTabled || isTapered(vector.point));
  }

  /** The noise in the fit's residual as it now is. Its white part is read from the quietest delays, unless it is given. */
  static async of(fit: PathFit, settings: Settings, filter: DelayFilter, white?: number): Promise<Noise> {
    const profiles = await fit.profiles(filter.transform);
    const floor = (): number => whiteFloor(fit, powerProfile(fit.setup, filter.band, profiles));
    const { band, transform } = filter;
    // The profiles' samples are raised towards the band's edges, which the spline undoes where it reads them.
    const gain = sum(
      band.offsetsHz.map(
        (offset, k) =>
          (band.shape[2 * k] ** 2 + band.shape[2 * k + 1] ** 2) * splineEmphasis(offset, transform.stepS) ** 2,
      ),
    );
    return new Noise(
      fit,
      filter,
      white ?? noiseOf(fit, settings, floor()),
      profiles.plain.map((power) => power / gain),
    );
  }

  /** The mean power that noise and interference give the matched filter of each path, fitted or not. */
  async powersAlong(paths: readonly Draft[], reading: keyof LocalPower = 'along'): Promise<number[]> {
    const keyOf = (path: Draft): Component => path.origin ?? path;
    const unknown = paths.filter((path) => !this.#powers.has(keyOf(path)) && !this.#isWhiteNear(path));
    const vectors = unknown.map(({ vector }) => vector);
    for (const [i, power] of (await localPowers(this.fit, this.filter, vectors, this.white)).entries()) {
      this.#powers.set(keyOf(unknown[i]), power);
    }
    return paths.map((path) =>
      Math.max(
        this.#powers.get(keyOf(path))?.[reading] ?? this.white,
        this.#clutterAt(path.vector.point),
        this.#patternErrorAt(path),
      ),
    );
  }

  /** A bound on that power, which costs nothing: all that the rows hold at any delay near the path. */
  mostAlong({ vector: { point } }: Component): number {
    const most = Math.max(...this.#profileNear(point));
    return Math.max(this.white, this.fit.setup.sounder.rows * most, this.#clutterAt(point));
  }

  /** The power in one row at the delay of a path, as a mean over all directions. */
  powerAt({ vector: { point } }: Component): number {
    const [power] = this.#profile(point.delayS, point.delayS);
    return Math.max(this.white, power, this.#clutterAt(point));
  }

  /** Whether the rows hold no more round a path than white noise does, to two deviations. Reading its beams is then spared. */
  #isWhiteNear({ vector: { point } }: Component): boolean {
    // The mean over all rows hides what only a few of them hear, and what keeps to a few Doppler shifts.
    if (this.fit.setup.sounder.schedule) return false;
    const isSparse = arraysOf(this.fit.setup).some(({ sounder }) => coverageOf(sounder)?.isSparse);
    return !isSparse && this.#excessNear(point, 2) < 0;
  }

  /** What one row holds round a point beyond white noise and so many of its deviations. */
  #excessNear(point: Point, deviations: number): number {
    const near = this.#profileNear(point);
    const values = this.fit.setup.sounder.rows * near.length * this.filter.transform.stepS * this.filter.band.widthHz;
    return sum(near) / near.length - this.white * (1 + deviations / Math.sqrt(values));
  }

  /**
   * A measured table errs: between its points, and for sources nearer than it was measured for. That changes smoothly over
   * the ports, so all that it leaves of the paths near a point may gather in one beam. A taper leaves more, at its path's
   * own delays and in its beam. An exact pattern leaves nothing.
   */
  #patternErrorAt(path: Draft): number {
    const { setup } = this.fit;
    const { point, weights } = path.vector;
    const left = this.#inexact.length > 0 ? setup.sounder.rows * this.#excessNear(point, 4) : 0;
    if (left <= 0) return 0;
    const shareOf = (other: FittedPath): number => {
      if (this.#isTabled) return TABLE_ERROR * sharedRows(other.vector.weights, weights);
      const isPatch = other.origin !== path.origin && sharesDelays(setup, other, path);
      return isPatch ? TAPER_ERROR * squared(beamResponse(other.vector, path.vector)) : 0;
    };
    const near = this.#inexact.filter(({ vector }) => delayApart(setup.domain, vector.point, point) < this.#reachS);
    return Math.min(left, sum(near.map((other) => energyOf(other) * shareOf(other))));
  }

  get #reachS(): number {
    const { radiusM, waveSpeed } = this.fit.setup.sounder;
    return radiusM / waveSpeed + LOCAL_POWER.cells / this.filter.band.widthHz;
  }

  #profileNear({ delayS }: Point): number[] {
    return this.#profile(delayS - this.#reachS, delayS + this.#reachS);
  }

  #profile(fromS: number, toS: number): number[] {
    const { stepS, size } = this.filter.transform;
    const first = Math.round(fromS / stepS);
    return range(first, Math.min(first + size, Math.round(toS / stepS) + 1)).map((n) => this.byDelay[n & (size - 1)]);
  }

  #clutterAt({ delayS }: Point): number {
    return clutterPower(this.fit, delayS);
  }
}

/** How far the rows that hear a path hear another too: 1 if they are the same rows, and 0 for beams that point apart. */
function sharedRows(own: Float64Array, other: Float64Array): number {
  let [shared, whole] = [0, 0];
  for (let i = 0; i < own.length; i += 2) {
    const share = own[i] ** 2 + own[i + 1] ** 2;
    shared += share * (other[i] ** 2 + other[i + 1] ** 2);
    whole += share * share;
  }
  return shared / whole;
}

/** The profile's floor. Whitening has emptied some delays of their noise, and mending some samples. */
export function whiteFloor(fit: PathFit, profile: PowerProfile): number {
  const { levels, firstS, blockS } = profile;
  const isWhitened = (b: number): boolean => range(3).some((n) => clutterPower(fit, firstS + (b + n / 2) * blockS) > 0);
  const open = levels.filter((_, b) => !isWhitened(b));
  return noiseFloor({ ...profile, levels: open.length > 0 ? open : levels }) / keptShare(fit);
}
