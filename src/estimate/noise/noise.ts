// The noise as a model: a white floor, and above it interference that depends on direction and delay. It is read from one
// residual, and then stays as it is while states of the fit are compared.

import { range } from 'd3-array';
import type { Point } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import type { Draft, PathFit } from '../fit/path-fit.ts';
import { LOCAL_POWER } from '../tuning.ts';
import type { Settings } from '../types.ts';
import { keptShare } from './bad-samples.ts';
import { clutterPower } from './clutter.ts';
import type { DelayFilter } from './local-power.ts';
import { localPowers } from './local-power.ts';
import type { PowerProfile } from './profile.ts';
import { noiseFloor, noiseOf, powerProfile } from './profile.ts';

export class Noise {
  /** By the path as it was first found, so that refining a path does not change its noise. */
  readonly #powers = new Map<Component, number>();

  private constructor(
    private readonly fit: PathFit,
    private readonly filter: DelayFilter,
    /** The power of one sample's white noise. */
    readonly white: number,
    /** The mean power of the rows' delay profiles. */
    private readonly byDelay: Float64Array,
  ) {}

  /** The noise in the fit's residual as it now is. Its white part is read from the quietest delays, unless it is given. */
  static async of(fit: PathFit, settings: Settings, filter: DelayFilter, white?: number): Promise<Noise> {
    const profiles = await fit.profiles(filter.transform);
    const floor = (): number => whiteFloor(fit, powerProfile(fit.setup, filter.band, profiles));
    return new Noise(fit, filter, white ?? noiseOf(fit, settings, floor()), profiles.plain);
  }

  /** The mean power that noise and interference give the matched filter of each path, fitted or not. */
  async powersAlong(paths: readonly Draft[]): Promise<number[]> {
    const unknown = paths.filter((path) => !this.#powers.has(path.origin ?? path));
    const vectors = unknown.map(({ vector }) => vector);
    for (const [i, power] of (await localPowers(this.fit, this.filter, vectors, this.white)).entries()) {
      this.#powers.set(unknown[i].origin ?? unknown[i], Math.max(power, this.#clutterAt(vectors[i].point)));
    }
    return paths.map((path) => this.#powers.get(path.origin ?? path) as number);
  }

  /** A bound on that power, which costs nothing: all that the rows hold at any delay near the path. */
  mostAlong({ vector: { point } }: Component): number {
    const { rows, band, radiusM, waveSpeed } = this.fit.setup.sounder;
    const reachS = radiusM / waveSpeed + LOCAL_POWER.cells / Math.min(band.widthHz, this.filter.band.widthHz);
    const most = Math.max(...this.#profile(point.delayS - reachS, point.delayS + reachS));
    return Math.max(this.white, rows * most, this.#clutterAt(point));
  }

  /** The power in one row at the delay of a path, as a mean over all directions. */
  powerAt({ vector: { point } }: Component): number {
    const [power] = this.#profile(point.delayS, point.delayS);
    return Math.max(this.white, power, this.#clutterAt(point));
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

/** The profile's floor. Whitening has emptied some delays of their noise, and mending some samples. */
export function whiteFloor(fit: PathFit, profile: PowerProfile): number {
  const { levels, firstS, blockS } = profile;
  const isWhitened = (b: number): boolean => range(3).some((n) => clutterPower(fit, firstS + (b + n / 2) * blockS) > 0);
  const open = levels.filter((_, b) => !isWhitened(b));
  return noiseFloor({ ...profile, levels: open.length > 0 ? open : levels }) / keptShare(fit);
}
