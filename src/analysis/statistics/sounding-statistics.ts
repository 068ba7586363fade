// The large-scale parameters of one sounding. Reports, comparisons, batch summaries and campaigns all take them from
// here.
import { max } from 'd3-array';
import { InputError } from '../../errors.ts';
import type { Estimate, EstimatedPath } from '../../estimate/types.ts';
import { counted as countOf } from '../../plural.ts';
import { type MeasuredProfile, type ProfileSpread, profileSpread } from '../profiles/measured.ts';
import { delayScales } from '../profiles/view.ts';
import { meanPower } from '../visibility.ts';
import { isXprNoiseLimited } from './polarisation.ts';
import { directPath, type Spreads, spreads, UNMEASURED_LINK } from './spreads.ts';

/** An estimate, and what else is known of its sounding. */
export interface Measurement {
  readonly estimate: Estimate;
  readonly profile?: MeasuredProfile | null;
  /** The index of the direct path, where a room has shown which it is. */
  readonly directPath?: number;
}

/** Indices are into `estimate.paths`. */
export interface SoundingStatistics {
  /** Paths more than this far below the strongest are left out; null if none are. */
  readonly dynamicRangeDb: number | null;
  /** The paths that the statistics are of: those within the dynamic range that are not suspect. */
  readonly counted: readonly number[];
  readonly spreads: Spreads;
  /** The path that the K-factor refers to. */
  readonly directPath: number | null;
  /** The delay spread of the measured profile, which includes the diffuse part. Null without the sounding. */
  readonly measured: ProfileSpread | null;
  /** What to know before quoting these numbers. */
  readonly notes: readonly string[];
}

export function checkDynamicRange(dynamicRangeDb: number | undefined): void {
  if (dynamicRangeDb === undefined || (Number.isFinite(dynamicRangeDb) && dynamicRangeDb > 0)) return;
  throw new InputError(`The dynamic range is a positive number of dB, such as 25, not ${dynamicRangeDb}.`);
}

export function statisticsOf(measurement: Measurement, dynamicRangeDb?: number): SoundingStatistics {
  checkDynamicRange(dynamicRangeDb);
  const { estimate, profile } = measurement;
  const { paths, sounding } = estimate;
  const trusted = paths.filter((path) => !path.suspect);
  const leastPower = (max(trusted, meanPower) ?? 0) * 10 ** (-(dynamicRangeDb ?? Infinity) / 10);
  const counted = trusted.filter((path) => meanPower(path) >= leastPower);
  const traced = counted.find((path) => path === paths[measurement.directPath ?? -1]);
  const direct = traced ?? directPath(counted, 2 * delayScales(estimate).cellNs);
  // A line array measures only one angle. The other is set by convention, so it has no spread.
  const unmeasured = (angle: 'azimuthDeg' | 'elevationDeg'): boolean =>
    sounding.blindAxes.length === 2 && paths.every((path) => path.std[angle] === null);
  return {
    dynamicRangeDb: dynamicRangeDb ?? null,
    counted: counted.map((path) => paths.indexOf(path)),
    spreads: {
      ...withLinkSpreads(spreads(counted, direct), estimate),
      ...(unmeasured('azimuthDeg') && { azimuthSpreadDeg: null }),
      ...(unmeasured('elevationDeg') && { elevationSpreadDeg: null }),
    },
    directPath: direct ? paths.indexOf(direct) : null,
    measured: profile ? profileSpread(profile, dynamicRangeDb) : null,
    notes: [...wrapNotes(estimate), ...xprNotes(counted.filter((path) => path !== direct))],
  };
}

/** Every result of both ends has the same fields, whatever its paths hold. */
export function withLinkSpreads<S extends Partial<Spreads>>(values: S, { sounding }: Estimate): S {
  return sounding.transmitter ? { ...values, ...UNMEASURED_LINK, ...values } : values;
}

function xprNotes(paths: readonly EstimatedPath[]): string[] {
  const limited = paths.filter(isXprNoiseLimited).length;
  if (limited === 0) return [];
  return [
    `The cross-polar part of ${countOf(limited, 'path')} is lost in the noise, so the mean XPR may be too low. ` +
      'A smaller --dynamic-range leaves weak paths out.',
  ];
}

function wrapNotes(estimate: Estimate): string[] {
  const { periodNs } = delayScales(estimate);
  const delays = estimate.paths.map((path) => path.delayNs / periodNs);
  if (estimate.settings.delayNs || !delays.some((x) => x < 0.05) || !delays.some((x) => x > 0.95)) return [];
  return [
    'Paths lie at both ends of the delay range. If the late ones are early ones that wrapped round, the delay ' +
      'spread is too large: estimate again with a --delay range that starts below 0.',
  ];
}
