// What the times of a sounding leave in doubt.
import { max, mean, range } from 'd3-array';
import { factorise, submatrix, substitute } from '../../math/cholesky.ts';
import { complexList, complexSum, polar, squared } from '../../math/complex.ts';
import { dotProduct, extent } from '../../math/numbers.ts';
import { pointOf } from '../../model/path/point.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import { type Schedule, snapshotTimes } from '../../model/schedule.ts';
import type { Sounder } from '../../model/sounder.ts';
import type { Sampling } from '../../model/sounding.ts';
import { rounded } from '../../units.ts';
import { informationOf, linearise, readoutsOf, unknownsOf } from '../fit/fisher.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { delayApart } from '../space/domain.ts';
import type { Covariance } from '../space/parameters.ts';
import { beamResponse } from '../space/proximity.ts';
import { type Setup, searchSetupOf } from '../space/setup.ts';
import { lessDirection, withRoom } from '../space/time-setup.ts';
import { DOPPLER, SAME_PLACE } from '../tuning.ts';
import type { Estimate, EstimatedPath } from '../types.ts';
import { naming } from './naming.ts';

export function describeTimes(
  { timesS }: Sampling,
  { schedule }: Sounder,
): Pick<Estimate['sounding'], 'snapshots' | 'time'> {
  if (!timesS || !schedule) return {};
  const { snapshots, durationS, intervalS, spanHz } = schedule;
  const meanS = timesS[0] + (mean(timesS, (t) => t - timesS[0]) ?? 0);
  return { ...(snapshots > 1 && { snapshots }), time: { meanS, durationS, intervalS, dopplerHz: spanHz } };
}

/** Whether the fit gives every path one shift, though the span has more. */
const isHeld = ({ roomHz, spanHz }: Schedule): boolean => roomHz[1] - roomHz[0] < spanHz[1] - spanHz[0];

/** Where the shift is held: what the path's other parameters would take up of one that lay anywhere in the span. */
export function heldShiftCovariances(setup: Setup, path: FittedPath): (Covariance | undefined)[] {
  const { schedule } = setup.sounder;
  if (!schedule || !isHeld(schedule)) return [];
  const freed = withRoom(setup, schedule.spanHz);
  const free = linearise(freed, { vector: path.vector, gain: path.gain });
  const [information, n] = [informationOf(freed, [free], 'whole'), unknownsOf(free)];
  const [others, taken] = [
    submatrix(information, n, range(n - 1), DOPPLER.leastShare),
    information.slice(n * (n - 1), -1),
  ];
  for (let i = 0; i < n - 1; i++) others[i * n] ||= 1; // a fixed parameter
  if (!factorise(others, n - 1)) return [undefined];
  substitute(others, taken);
  const deviation = ((free.jacobian.norms.at(-1) ?? 0) * (schedule.spanHz[1] - schedule.spanHz[0])) / Math.sqrt(12);
  const swings = readoutsOf(free).map((readout) => deviation * dotProduct(taken, readout));
  return [swings.map((a) => swings.map((b) => a * b))];
}

type Check = (setup: Setup, schedule: Schedule, paths: readonly EstimatedPath[]) => string | undefined;

const hertz = (value: number): string => `${rounded(value, 3)} Hz`;
const spanText = ({ spanHz: [low, high] }: Schedule): string => `${rounded(low, 3)} to ${hertz(high)}`;

const singleSnapshot: Check = (_, schedule) => {
  const { intervalS, durationS, roomHz } = schedule;
  if (intervalS) return undefined;
  const held = `Every path is given a Doppler shift of ${hertz(roomHz[0])}`;
  if (durationS === 0) return `All rows have the same time, so they show no motion. ${held}.`;
  return isHeld(schedule)
    ? `Each port is sampled once, in the order of the positions, so the times cannot tell a Doppler shift from a direction. ${held}, and one that moves has a wrong angle. The deviations allow for shifts from ${spanText(schedule)}, which \`dopplerHz\` sets. Take a second snapshot, or switch the ports in a shuffled order.`
    : `Each port is sampled once, so only the order of switching tells a Doppler shift from a direction. Shifts from ${spanText(schedule)} were searched, and a path beyond those is lost or has a wrong angle; \`dopplerHz\` sets the span.`;
};

/** A shift of one over the interval turns each snapshot by a whole cycle. What it does within one, a direction may do too. */
const aliases: Check = ({ sounder }, schedule) => {
  const { intervalS, timesS, snapshots, spanHz } = schedule;
  if (!intervalS) return undefined;
  const middlesS = snapshotTimes(timesS, snapshots);
  const withinS = timesS.map((t, row) => t - middlesS[Math.floor((row * snapshots) / timesS.length)]);
  const unevenS = lessDirection(sounder, withinS);
  const steadyS = withinS.map((t, row) => t - unevenS[row]);
  const turned = complexList(timesS.length, (row) =>
    polar(1 / timesS.length, (timesS[row] - steadyS[row]) / intervalS),
  );
  const [likeness, [firstS, lastS]] = [squared(complexSum(turned)), extent(steadyS)];
  const beams = (lastS - firstS) / intervalS;
  // Snapshots that follow each other give one beamwidth at most. Where each port has all of its turns at once, they give whole cycles.
  const isTurned = beams > DOPPLER.aliasBeams && beams < 2;
  const isWide = (spanHz[1] - spanHz[0]) * intervalS > 1 + 1e-6;
  if (likeness <= 1 / 2 || !(isTurned || isWide)) return undefined;
  const alias = `a path has an alias ${hertz(1 / intervalS)} away${isTurned ? `, about ${rounded(beams, 1)} beamwidth off in direction` : ''}`;
  const risk = isWide
    ? `The span from ${spanText(schedule)} holds both, and only the bandwidth tells them apart`
    : `So one whose Doppler shift lies outside ${spanText(schedule)} is given a wrong angle`;
  return `The ports are sampled ${isTurned ? 'in the order of their positions, ' : ''}at even intervals, so ${alias}. ${risk}; \`dopplerHz\` sets the span. ${isTurned ? 'A shuffled order of switching rules' : 'Uneven intervals rule'} aliases out.`;
};

const onEdge: Check = (_, schedule, paths) => {
  const [low, high] = schedule.roomHz;
  const edge = low < high && naming(paths, ({ dopplerHz }) => dopplerHz === low || dopplerHz === high);
  return edge
    ? `${edge} on an edge of the Doppler span, ${spanText(schedule)}, and may truly lie outside. Widen \`dopplerHz\`.`
    : undefined;
};

/**
 * The model lets a path's length change steadily, and nothing else. Only the speed along a path is measured, so a source
 * is taken to move as fast across it. That bends its length in time, and turns its direction.
 */
const longBurst: Check = ({ sounder }, { durationS, centreHz }, paths) => {
  const { waveSpeed, band, apertureM } = sounder;
  const wavelengthM = waveSpeed / centreHz;
  const travelOf = ({ dopplerHz = 0, std }: EstimatedPath): number =>
    Math.max(0, Math.abs(dopplerHz) - 3 * (std.dopplerHz ?? 0)) * wavelengthM * durationS;
  const movesFar = (path: EstimatedPath): boolean => {
    const isPlaced = path.distanceM !== null && (path.std.distanceM ?? 0) < path.distanceM / 3;
    const [travelM, distanceM] = [travelOf(path), (isPlaced && path.distanceM) || Number.POSITIVE_INFINITY];
    const cycles = Math.max(travelM ** 2 / 8, (travelM * apertureM) / 4) / distanceM / wavelengthM;
    return cycles > DOPPLER.mostCycles || (travelM * band.widthHz) / waveSpeed > 1;
  };
  const far = naming(paths, movesFar);
  return (
    far &&
    `${far} moving too far within the burst: up to ${rounded(max(paths.filter(movesFar), travelOf) ?? 0, 2)} m in ${rounded(durationS, 3)} s. The model keeps each path's direction, power and Doppler shift for all that time, so a path may be split or too weak. Take fewer snapshots at a time.`
  );
};

/** A path whose shift or power changes is fitted by several, a cell or so apart in Doppler. */
const splitInTime: Check = (setup, { durationS, intervalS }, paths) => {
  const { sounder, domain } = searchSetupOf(setup);
  const views = (setup.sounder.link?.isReversed ? paths.map((path) => ({ ...path, ...path.departure })) : paths).map(
    pointOf,
  );
  const areParts = (a: number, b: number): boolean =>
    a !== b &&
    Math.abs((paths[a].dopplerHz ?? 0) - (paths[b].dopplerHz ?? 0)) * durationS < DOPPLER.splitCells &&
    delayApart(domain, views[a], views[b]) * sounder.band.widthHz < 1 / 2 &&
    squared(beamResponse(steeringVector(sounder, views[a]), steeringVector(sounder, views[b]))) > SAME_PLACE;
  const parts = intervalS && naming(paths, (path) => paths.some((_, other) => areParts(paths.indexOf(path), other)));
  return parts
    ? `${parts} from the same place as another, with nearly its Doppler shift. They may be one path that moves too far or too unsteadily within the burst, or the clocks may drift. Take fewer snapshots at a time.`
    : undefined;
};

export function motionWarnings(setup: Setup, paths: readonly EstimatedPath[]): string[] {
  const { schedule } = setup.sounder;
  if (!schedule) return [];
  return [singleSnapshot, aliases, onEdge, longBurst, splitInTime].flatMap(
    (check) => check(setup, schedule, paths) ?? [],
  );
}
