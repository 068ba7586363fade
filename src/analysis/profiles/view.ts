import { fromTransmitter, transmitsAlone } from '../../estimate/totals/departures.ts';
import type { Estimate } from '../../estimate/types.ts';
import { type Angles, anglesOf, direction } from '../../math/angles.ts';
import { extent } from '../../math/numbers.ts';
import { dot, type Vector3 } from '../../math/vector.ts';
import type { Path } from '../../model/path/path.ts';
import type { Span } from './profiles.ts';

/** The azimuths and delays that the figures of one result share. */
export interface View {
  /** May pass 180. */
  readonly azimuthDeg: Span;
  readonly delayNs: Span;
  /** Set if the transmitter has the only array. The azimuths, and all profiles over them, are then of departure. */
  readonly isOfDeparture?: boolean;
}

/** One over the bandwidth, and one over the mean frequency step. */
export function delayScales({ sounding: { bandHz, frequencies } }: Estimate): { cellNs: number; periodNs: number } {
  const cellNs = 1e9 / (bandHz[1] - bandHz[0]);
  return { cellNs, periodNs: cellNs * (frequencies - 1) };
}

/** The span of the paths' delays, with room on both sides. */
export function delaySpan(paths: readonly Path[], leastMarginNs = 0): Span {
  if (paths.length === 0) return [0, 100];
  const [first, last] = extent(paths.map((path) => path.delayNs));
  const margin = Math.max(0.08 * (last - first), leastMarginNs) || Math.max(1, 0.1 * Math.abs(first));
  return [first - margin, last + margin];
}

/** A view that holds the paths of all these estimates of one sounding. */
export function viewOf(estimates: readonly Estimate[]): View {
  const [{ settings, diffuse, sounding }] = estimates;
  const { cellNs, periodNs } = delayScales(estimates[0]);
  const paths = estimates.flatMap((estimate) => estimate.paths);
  const [first, last] = extent(paths.map((path) => path.delayNs));
  const [from, to] = delaySpan(paths, Math.min(12 * cellNs, periodNs / 8));
  const tailEnd = diffuse?.decayNs ? diffuse.onsetNs + 3 * diffuse.decayNs : to;
  // A profile repeats every `periodNs`, so each margin stops halfway to where the paths would appear again.
  const freeNs = Math.max(cellNs, (periodNs - (last - first)) / 2);
  const around: Span = [Math.max(from, first - freeNs), Math.min(Math.max(to, tailEnd), last + freeNs)];
  const delayNs = paths.length ? around : (settings.delayNs ?? [0, periodNs]);
  if (!transmitsAlone(sounding)) return { azimuthDeg: azimuthSpan(paths, sounding.blindAxes), delayNs };
  const azimuthDeg = azimuthSpan(paths.map(fromTransmitter), sounding.transmitter?.blindAxes ?? []);
  return { azimuthDeg, delayNs, isOfDeparture: true };
}

/** The shifts that were searched, and any path's beyond them. Nothing without times. */
export function dopplerSpan({ paths, sounding: { time } }: Estimate): Span | undefined {
  const span = time && extent([...time.dopplerHz, ...paths.map(({ dopplerHz = 0 }) => dopplerHz)]);
  return span && span[0] < span[1] ? span : undefined;
}

/** The paths as the view's end sees them. */
export const inView = <P extends Path>(paths: readonly P[], { isOfDeparture }: View): readonly P[] =>
  isOfDeparture ? paths.map(fromTransmitter) : paths;

/** An upright flat array or a line cannot tell front from back, so only the half circle with the paths is shown. */
export function azimuthSpan(directions: readonly Angles[], blindAxes: readonly Vector3[]): Span {
  const upright = blindAxes.filter((axis) => Math.abs(axis[2]) < 1e-3);
  const ahead = (sign: number): boolean => directions.every((each) => sign * dot(direction(each), upright[0]) >= -1e-9);
  const side = upright.length === 1 ? [1, -1].find(ahead) : undefined;
  if (side === undefined) return [-180, 180];
  const { azimuthDeg } = anglesOf([side * upright[0][0], side * upright[0][1], 0]);
  return [azimuthDeg - 90, azimuthDeg + 90];
}
