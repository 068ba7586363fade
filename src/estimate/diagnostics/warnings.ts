// What the user should doubt.

import { extent } from '../../math/numbers.ts';
import { pathPower } from '../../model/path/path.ts';
import { pointOf } from '../../model/path/point.ts';
import type { Clutter } from '../fit/path-fit.ts';
import { departureRanges, type FullSettings } from '../settings.ts';
import type { Domain } from '../space/domain.ts';
import { CURVATURE, coordinatesAt, DELAY, type LocalCoordinates } from '../space/parameters.ts';
import { endsByRole, type Setup } from '../space/setup.ts';
import type { Diffuse, EstimatedPath } from '../types.ts';
import { AMBIGUITIES } from './ambiguities.ts';
import { naming } from './naming.ts';

type Context = Setup & { readonly settings: FullSettings };

export function warningsOf(
  context: Context,
  paths: readonly EstimatedPath[],
  diffuse: Diffuse | null,
  noisePower: number,
): string[] {
  const [receiver, transmitter] = endsByRole(context);
  const atReceiver = {
    ...receiver,
    domain: { ...receiver.domain, ...delaysOnly(context.domain) },
    settings: context.settings,
  };
  const checks = [...AMBIGUITIES, beyondReach, onEdges, suspects, lateArrivals, steepArrivals];
  const warnings = [
    ...checks.map((check) => check(atReceiver, paths)),
    ...(transmitter
      ? departureWarnings({ ...transmitter, settings: context.settings }, paths)
      : [unknownDepartures(context, paths), unusedRanges(context)]),
    endlessTail(context, diffuse, noisePower),
  ];
  return warnings.filter((warning) => warning !== undefined);
}

/** A link's delays are kept with its first end, which may be the transmitter. */
const delaysOnly = ({ delayS, wraps }: Domain): Pick<Domain, 'delayS' | 'wraps'> => ({ delayS, wraps });

function departureWarnings(context: Context, paths: readonly EstimatedPath[]): (string | undefined)[] {
  const leaving = paths.map((path) => ({
    ...path,
    ...path.departure,
    delayNs: 0,
    std: { ...path.std, ...path.departure?.std },
  }));
  const forDepartures = (warning: string): string =>
    `At the transmitter: ${warning.replace(/`(azimuthDeg|elevationDeg|distanceM)`/g, (_, name) => `\`tx${name[0].toUpperCase()}${name.slice(1)}\``)}`;
  const anyDelay = { ...context, domain: { ...context.domain, wraps: true } };
  return [...AMBIGUITIES, beyondReach, onEdges]
    .map((check) => check(anyDelay, leaving))
    .map((warning) => warning && forDepartures(warning));
}

function unknownDepartures({ settings }: Context, paths: readonly EstimatedPath[]): string | undefined {
  const unknown = settings.txAntenna && naming(paths, ({ departure }) => !departure);
  return (
    unknown &&
    `${unknown} of unknown departure, so the gain still holds the transmitting antenna's pattern relative to its boresight. A transmitter at one place gives a departure only for the direct path and single bounces, and only if the direct path is found where both ends' positions put it.`
  );
}

function unusedRanges({ settings }: Context): string | undefined {
  if (Object.values(departureRanges(settings)).every((range) => range === undefined)) return undefined;
  return 'The transmitter is no array, so `txAzimuthDeg`, `txElevationDeg` and `txDistanceM` have no effect.';
}

function endlessTail({ sounder }: Context, diffuse: Diffuse | null, noisePower: number): string | undefined {
  if (!diffuse?.decayNs) return undefined;
  const decays = 1e9 / sounder.spacing.stepHz / diffuse.decayNs;
  if (diffuse.power * decays * Math.exp(-0.9 * decays) < noisePower / 4) return undefined;
  return 'The diffuse tail lasts through the whole delay range, so an estimated noise power is too high, and late paths may appear early. A finer frequency step lengthens the range.';
}

function beyondReach({ settings }: Context, paths: readonly EstimatedPath[]): string | undefined {
  if (settings.model === 'plane') return undefined;
  const far = naming(paths, ({ distanceM, std }) => distanceM === null || (std.distanceM ?? 0) > distanceM / 3);
  return far && `${far} from beyond the array's reach in distance: the wavefront is too flat to place the source.`;
}

function onEdges({ domain }: Context, paths: readonly EstimatedPath[]): string | undefined {
  const edge = naming(paths, (path) => isOnEdge(domain, path));
  return (
    edge &&
    `${edge} on an edge of the search ranges, and may truly lie outside. Widen \`azimuthDeg\`, \`elevationDeg\`, \`distanceM\` or \`delayNs\`.`
  );
}

/** Whether a range stops the path on one side. A range of one value is no edge, nor is infinity or an array's plane. */
function isOnEdge(domain: Domain, path: EstimatedPath): boolean {
  const point = pointOf(path);
  const isStopped = ({ low, high }: LocalCoordinates, i: number): boolean => {
    const slack = 1e-9 * (high[i] - low[i]);
    return Number.isFinite(slack) && slack > 0 && Math.min(-low[i], high[i]) < slack;
  };
  const turnIsStopped = (local: LocalCoordinates): boolean => isStopped(local, 0) || isStopped(local, 1);
  const local = coordinatesAt(domain, point);
  return (
    (turnIsStopped(local) && !turnIsStopped(coordinatesAt({ ...domain, confined: false }, point))) ||
    (point.curvature > 0 && isStopped(local, CURVATURE)) ||
    isStopped(local, DELAY)
  );
}

/** A flat array that is smaller than stated fits perfectly, with every path nearer its normal. */
function steepArrivals({ domain }: Context, paths: readonly EstimatedPath[]): string | undefined {
  const level = domain.rank === 2 && Math.abs(domain.side[2]) > 0.99;
  if (!level || domain.confined || paths.length < 2 || paths.some(({ elevationDeg }) => Math.abs(elevationDeg) < 45))
    return undefined;
  return 'No path lies within 45 degrees of the horizon. If that is unexpected, the array is smaller than stated: a diameter given as the radius lifts level paths to 60 degrees.';
}

function suspects(_: Context, paths: readonly EstimatedPath[]): string | undefined {
  const marked = naming(paths, ({ suspect }) => suspect !== null);
  return marked && `${marked} suspect: the data cannot decide whether the room or the sounder made it.`;
}

function lateArrivals({ settings, sounder, domain }: Context, paths: readonly EstimatedPath[]): string | undefined {
  if (settings.delayNs || !domain.wraps) return undefined;
  const endNs = 1e9 * domain.delayS[1];
  const power = (some: readonly EstimatedPath[]): number => some.reduce((sum, path) => sum + pathPower(path), 0);
  const isLate = ({ delayNs }: EstimatedPath): boolean => delayNs > 0.8 * endNs;
  const isLast = ({ delayNs }: EstimatedPath): boolean =>
    delayNs > Math.max(0.9 * endNs, endNs - 4e9 / sounder.band.widthHz);
  const mostlyLate = power(paths.filter(isLate)) > power(paths) / 2;
  const late = naming(paths, (path) =>
    mostlyLate ? isLate(path) : isLast(path) && pathPower(path) > power(paths) / 100,
  );
  return (
    late &&
    `${late} at the end of the delay range, where negative delays appear. The phase sign may be opposite (\`conjugate\`), or a calibration may have removed too much delay (\`delayNs\` takes a range that starts below 0).`
  );
}

export function clutterWarning({ delaysS }: Clutter): string {
  const [from, to] = extent(delaysS).map((delayS) => Number((1e9 * delayS).toPrecision(3)));
  return `Strong power that is no single wave lies between ${from} and ${to} ns: crosstalk, or rays that the array cannot resolve. It was kept from hiding the paths at other delays, and is counted as diffuse power.`;
}
