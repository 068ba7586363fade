// Climbs from a scan's candidates to their peaks. Their tracks never leave the device.
import { range } from 'd3-array';
import type { Problem } from '../backend.ts';
import type { Climb, Climbed, ClimbStart } from '../device-work.ts';
import { CANDIDATE_BYTES, PULSE_BYTES, packCandidates, packPaths, ROW_BYTES, unpackCandidate } from './climb-tables.ts';
import { KERNELS, MOST_TRIPS, WORKGROUP_SIZE } from './kernels.ts';
import type { Profiles } from './profiles.ts';
import { packElements, patternBuffer } from './waves.ts';
import { runsOf, type Workspace } from './workspace.ts';

/** The buffers start with room for so many candidates and four times as many paths, and none is larger than this. */
const [USUAL_COUNT, MOST_BYTES] = [32, 2 ** 26];
/** A climb to a peak takes about so many readings. Each loops at most so often, besides over its elements. */
const [USUAL_READINGS, READING_TRIPS] = [12, 160];

/** A job with its candidates in the order in which they climb. */
interface Schedule extends Climb {
  /** The place that each had in the job. */
  readonly places: readonly number[];
  /** How many climb at once, in each turn. */
  readonly turns: readonly number[];
  /** The first row of `paths` with faults, or 0, and the number of rows. Those of the candidates' peaks come first. */
  readonly firstFaults: number;
  readonly pathRows: number;
}

/** Undefined if the device has no room for it. */
export async function climb(
  space: Workspace,
  problem: Problem,
  profiles: Profiles,
  job: Climb,
): Promise<Climbed[] | undefined> {
  const { elements, gpu } = space;
  const room = Math.min(MOST_BYTES, gpu.limits.bufferBytes);
  const together = Math.min(USUAL_COUNT, Math.floor(room / (ROW_BYTES * elements)));
  const schedule = scheduleOf(job, together);
  const bytes = Math.max(PULSE_BYTES * elements * schedule.pathRows, 4 * job.pulses.values.length);
  if (together === 0 || bytes > room || mostReadingsOf(job) < USUAL_READINGS) return undefined;

  const tracks = space.buffer('tracks', ROW_BYTES * elements * together);
  const paths = space.buffer('paths', PULSE_BYTES * elements * Math.max(schedule.pathRows, 4 * together));
  const candidates = gpu.guard(() => dispatchAll(space, problem, profiles, schedule, { tracks, paths }));
  const climbed: Climbed[] = [];
  await space.collect(candidates, CANDIDATE_BYTES * job.starts.length, (data) => {
    for (const [n, i] of schedule.places.entries())
      climbed[i] = unpackCandidate(data, n, job.starts[i], problem.waveSpeed);
  });
  await space.flush();
  return climbed;
}

/** A climb that needs more is left unfinished. */
const mostReadingsOf = ({ order, groups }: Climb): number =>
  Math.floor(MOST_TRIPS / ((order.length + 4 * groups) / WORKGROUP_SIZE + READING_TRIPS)) - 1;

/** Each candidate climbs after all those whose peaks it must cancel, and at most so many `together`. */
function scheduleOf(job: Climb, together: number): Schedule {
  const { starts, known } = job;
  const depths: number[] = [];
  for (const { near } of starts) depths.push(1 + Math.max(-1, ...near.map((j) => depths[j] ?? -1)));
  const levels = range(1 + Math.max(...depths)).map((depth) => range(starts.length).filter((i) => depths[i] === depth));
  const places = levels.flat();
  const renumbered = (start: ClimbStart): ClimbStart => ({
    ...start,
    near: start.near.map((j) => (j < starts.length ? places.indexOf(j) : j)),
  });
  const [hasFaults, paths] = [starts.some(({ faults }) => faults), starts.length + known.length];
  return {
    ...job,
    starts: places.map((i) => renumbered(starts[i])),
    places,
    turns: levels.flatMap(({ length }) => runsOf(length, together).map(({ count }) => count)),
    firstFaults: hasFaults ? paths : 0,
    pathRows: hasFaults ? paths + starts.length : paths,
  };
}

/** Gives the buffer of the candidates. */
function dispatchAll(
  space: Workspace,
  problem: Problem,
  profiles: Profiles,
  job: Schedule,
  { tracks, paths }: Record<'tracks' | 'paths', GPUBuffer>,
): GPUBuffer {
  const { elements } = space;
  const { starts, positionsM, order, pulses } = job;
  const near = starts.flatMap((start) => start.near);
  const lists = new Uint32Array(elements + near.length);
  lists.set(order);
  lists.set(near, elements);
  const sources = Float32Array.from(starts.flatMap(({ e, curvature }) => [...e, curvature]));
  const records = packCandidates(starts, job, profiles.transform.stepS, problem.waveSpeed);
  const array = space.table('grouped elements', positionsM, () => packElements({ ...problem, positionsM }, order));
  const cells = space.upload('starts', sources, 16 * USUAL_COUNT);
  const candidates = space.upload('candidates', records, CANDIDATE_BYTES * USUAL_COUNT);
  const table = space.lastingTable('pulses', pulses, () => new Float32Array(pulses.values));
  const listed = space.upload('lists', lists, 4 * (elements + 4 * USUAL_COUNT ** 2));
  const pattern = patternBuffer(space, problem);
  if (job.pathRows > starts.length) {
    space.gpu.write(paths, packPaths(job, job.firstFaults ? starts : []), PULSE_BYTES * elements * starts.length);
  }

  const params = paramsOf(job, problem, profiles);
  let done = 0;
  for (const count of job.turns) {
    for (const { first, rows, buffer } of profiles.shards) {
      space.run(KERNELS.cut, {
        params: { ...params, first_candidate: done, first_element: first, rows },
        buffers: [array, cells, buffer, candidates, tracks, paths, table, listed],
        threads: count * elements,
        words: 52 + 12 * starts[done].near.length,
        flops: 60 + 40 * starts[done].near.length,
      });
    }
    // About half of the candidates are given up early.
    space.run(KERNELS.climb, {
      params: { ...params, first_candidate: done },
      buffers: [array, cells, pattern, tracks, candidates, paths],
      threads: count * WORKGROUP_SIZE,
      words: (USUAL_READINGS / 2) * ((15 * elements) / WORKGROUP_SIZE + 100),
      flops: (USUAL_READINGS / 2) * ((220 * elements) / WORKGROUP_SIZE + 200),
    });
    done += count;
  }
  return candidates;
}

/** What both kernels are told, in every turn. */
function paramsOf(job: Schedule, { waveSpeed }: Problem, { transform, columns }: Profiles): Record<string, number> {
  const { pulses, band, rules } = job;
  const { stepS, carrierHz } = transform;
  const perHertz = (2 * Math.PI) / waveSpeed;
  return {
    elements: job.order.length,
    columns,
    candidates: job.starts.length,
    first_faults: job.firstFaults,
    shift: Math.clz32(pulses.mask),
    turns_per_metre: carrierHz / waveSpeed,
    steps_per_metre: 1 / (waveSpeed * stepS),
    table_turns_per_step: (stepS * pulses.perSecond) / (pulses.mask + 1),
    rank: job.rank,
    groups: job.groups,
    midway: job.midway,
    most_readings: mostReadingsOf(job),
    pulse_loss: (perHertz * band.spreadHz) ** 2,
    phase_loss: (perHertz * (carrierHz + band.meanHz)) ** 2,
    threshold: job.threshold,
    steps: rules.steps,
    midway_deviations: rules.midwayDeviations,
    widest_turn: rules.widestTurn,
    trust_region: rules.trustRegion,
    first_loss: rules.firstLoss,
    middle_loss: rules.middleLoss,
    last_loss: rules.lastLoss,
  };
}
