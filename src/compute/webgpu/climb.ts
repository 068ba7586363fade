// Climbs from a scan's candidates to their peaks. Their tracks never leave the device.
import { range } from 'd3-array';
import type { Climb, Climbed, ClimbStart, Problem } from '../backend.ts';
import { KERNELS, MOST_TRIPS, WORKGROUP_SIZE, words } from './kernels.ts';
import type { Profiles } from './profiles.ts';
import { placeIn } from './terms.ts';
import { runsOf, type Workspace } from './workspace.ts';

/** The words of a `Candidate` in candidate.wgsl, and the first of those that the climb leaves. */
const [CANDIDATE, OUTCOME] = [32, 17];
const [UNFINISHED, NOTHING, CANCELLED] = [0, 1, 3];
/** Of a `Row` and a `Pulse`. */
const [ROW_BYTES, PULSE_BYTES] = [80, 16];
/** The buffers have room for so many candidates and paths from the start, and none is larger than this. */
const [USUAL_COUNT, MOST_BYTES] = [32, 2 ** 26];
/** A climb takes about so many readings. Each has about so many trips of loops besides those over the elements. */
const [USUAL_READINGS, READING_TRIPS] = [12, 48];

/** Undefined if the device has no room for it. */
export async function climb(
  space: Workspace,
  problem: Problem,
  profiles: Profiles,
  job: Climb,
): Promise<Climbed[] | undefined> {
  const { elements, gpu } = space;
  const { starts, known, order, pulses, rules, groups } = job;
  const { stepS, carrierHz } = profiles.transform;
  const room = Math.min(MOST_BYTES, gpu.limits.bufferBytes);
  const hasFaults = starts.some(({ faults }) => faults);
  const pathRows = (hasFaults ? 2 : 1) * starts.length + known.length;
  const mostReadings = Math.floor(MOST_TRIPS / ((elements + 4 * groups) / WORKGROUP_SIZE + READING_TRIPS)) - 1;
  const bytes = Math.max(PULSE_BYTES * elements * pathRows, ROW_BYTES * elements, 4 * pulses.values.length);
  if (bytes > room || mostReadings < USUAL_READINGS) return undefined;

  const levels = levelsOf(starts);
  const sequence = levels.flat();
  // The kernels number the candidates level by level, and then the known paths.
  const near = sequence.map((i) => starts[i].near.map((j) => (j < starts.length ? sequence.indexOf(j) : j)));
  const ordered = sequence.map((i) => starts[i]);
  const lists = new Uint32Array(elements + near.flat().length);
  lists.set(order);
  lists.set(near.flat(), elements);
  const together = Math.min(USUAL_COUNT, Math.floor(room / (ROW_BYTES * elements)));
  const stepsPerMetre = 1 / (problem.waveSpeed * stepS);
  const perHertz = (2 * Math.PI) / problem.waveSpeed;
  const shared = {
    elements,
    turns_per_metre: carrierHz / problem.waveSpeed,
    steps_per_metre: stepsPerMetre,
    table_turns_per_step: (stepS * pulses.perSecond) / (pulses.mask + 1),
  };
  const cutting = {
    ...shared,
    columns: profiles.columns,
    candidates: starts.length,
    first_faults: hasFaults ? starts.length + known.length : 0,
    shift: Math.clz32(pulses.mask),
  };
  const climbing = {
    ...shared,
    rank: job.rank,
    groups,
    midway: job.midway,
    most_readings: mostReadings,
    pulse_loss: (perHertz * job.band.spreadHz) ** 2,
    phase_loss: (perHertz * (carrierHz + job.band.meanHz)) ** 2,
    threshold: job.threshold,
    steps: rules.steps,
    midway_deviations: rules.midwayDeviations,
    widest_turn: rules.widestTurn,
    trust_region: rules.trustRegion,
    first_loss: rules.firstLoss,
    middle_loss: rules.middleLoss,
    last_loss: rules.lastLoss,
  };

  const candidates = gpu.guard(() => {
    const array = space.table('grouped elements', job.positionsM, () => packElements(job, problem));
    const cells = space.upload(
      'starts',
      Float32Array.from(ordered.flatMap(({ e, curvature }) => [...e, curvature])),
      512,
    );
    const pattern = space.table('pattern', problem.positionsM, () => problem.pattern?.table ?? new Float32Array(2));
    const table = space.lastingTable('pulses', pulses, () => new Float32Array(pulses.values));
    const records = packCandidates(ordered, job, profiles, problem.waveSpeed, elements);
    const own = space.upload('candidates', records, 4 * CANDIDATE * USUAL_COUNT);
    const listed = space.upload('lists', lists, 4 * (elements + 4 * USUAL_COUNT ** 2));
    const tracks = space.buffer('tracks', ROW_BYTES * elements * together);
    const usualBytes = Math.min(room, 4 * USUAL_COUNT * PULSE_BYTES * elements);
    const paths = space.buffer('paths', Math.max(PULSE_BYTES * elements * pathRows, usualBytes));
    if (pathRows > starts.length)
      gpu.write(paths, packPaths(job, hasFaults ? ordered : []), PULSE_BYTES * elements * starts.length);
    let done = 0;
    for (const { count } of levels.flatMap(({ length }) => runsOf(length, together))) {
      for (const { first, rows, buffer } of profiles.shards) {
        space.run(KERNELS.cut, {
          params: { ...cutting, first_candidate: done, first_element: first, rows },
          buffers: [array, cells, buffer, own, tracks, paths, table, listed],
          threads: count * elements,
          words: 52 + 12 * near[done].length,
          flops: 60 + 40 * near[done].length,
        });
      }
      space.run(KERNELS.climb, {
        params: { ...climbing, first_candidate: done },
        buffers: [array, cells, pattern, tracks, own, paths],
        threads: count * WORKGROUP_SIZE,
        words: (USUAL_READINGS / 2) * ((15 * elements) / WORKGROUP_SIZE + 100),
        flops: (USUAL_READINGS / 2) * ((220 * elements) / WORKGROUP_SIZE + 200),
      });
      done += count;
    }
    return own;
  });

  const climbed: Climbed[] = [];
  await space.collect(candidates, 4 * CANDIDATE * starts.length, (data) => {
    for (const [n, i] of sequence.entries()) {
      climbed[i] = unpack(data, 4 * (CANDIDATE * n + OUTCOME), starts[i], problem.waveSpeed);
    }
  });
  await space.flush();
  return climbed;
}

/** The candidates in sets that can climb at once, each after all those whose peaks it must cancel. */
function levelsOf(starts: readonly ClimbStart[]): number[][] {
  const depths: number[] = [];
  for (const { near } of starts) depths.push(1 + Math.max(-1, ...near.map((j) => depths[j] ?? -1)));
  return range(1 + Math.max(...depths)).map((depth) => range(starts.length).filter((i) => depths[i] === depth));
}

function packElements({ positionsM, order }: Climb, { pattern }: Problem): Float32Array {
  const packed = new Float32Array(4 * order.length);
  for (let i = 0; i < order.length; i++) {
    for (let axis = 0; axis < 3; axis++) packed[4 * i + axis] = positionsM[3 * order[i] + axis];
    packed[4 * i + 3] = pattern?.facings[order[i]] ?? 0;
  }
  return packed;
}

function packCandidates(
  starts: readonly ClimbStart[],
  { pulses }: Climb,
  { transform: { stepS } }: Profiles,
  waveSpeed: number,
  firstNear: number,
): Uint32Array {
  const { f32, u32 } = words(CANDIDATE * starts.length);
  let nextNear = firstNear;
  for (const [n, { frame, least, curvatures, delayS, delayRoomS, near }] of starts.entries()) {
    const at = CANDIDATE * n;
    const sample = Math.floor(delayS / stepS);
    // No track is a kilometre long, and float32 has no dependable infinity.
    const [earlier, later] = delayRoomS.map((roomS) => Math.max(-1e3, Math.min(1e3, roomS * waveSpeed)));
    f32.set([...frame.pole, 0, ...frame.outward, least, curvatures[0], earlier, curvatures[1], later], at);
    u32[at + 3] = Number(frame.isPlane);
    u32.set([sample, 0, placeIn(pulses, sample * stepS), nextNear, nextNear + near.length], at + 12);
    f32[at + 13] = delayS / stepS - sample;
    nextNear += near.length;
  }
  return u32;
}

/** The known paths, and then the faults of these candidates. */
function packPaths({ known, order, pulses }: Climb, starts: readonly ClimbStart[]): Uint32Array {
  const { f32, u32 } = words(4 * order.length * (known.length + starts.length));
  let at = 0;
  for (const { vector, gain } of known) {
    const { weights, delaysS } = vector;
    for (let i = 0; i < order.length; i++, at += 4) {
      const m = order[i];
      f32[at] = gain.re * weights[2 * m] - gain.im * weights[2 * m + 1];
      f32[at + 1] = gain.re * weights[2 * m + 1] + gain.im * weights[2 * m];
      u32[at + 2] = placeIn(pulses, delaysS[m]);
    }
  }
  for (const { faults } of starts) {
    for (let i = 0; i < order.length; i++, at += 4) {
      f32[at] = faults?.factors[2 * order[i]] ?? 1;
      f32[at + 1] = faults?.factors[2 * order[i] + 1] ?? 0;
      f32[at + 3] = faults?.lengthsM[order[i]] ?? 0;
    }
  }
  return u32;
}

function unpack(data: ArrayBuffer, offset: number, start: ClimbStart, waveSpeed: number): Climbed {
  const [outcome] = new Uint32Array(data, offset, 1);
  const values = new Float32Array(data, offset + 4, 12);
  if (outcome === NOTHING) return { isFinished: true };
  if (outcome === UNFINISHED || !values.every(Number.isFinite)) return { isFinished: false };
  const [re, im, x, y, z, curvature, delayM, power, floor, freedom, excess, deviation] = values;
  const peak = {
    e: [x, y, z] as const,
    curvature,
    delayS: start.delayS + delayM / waveSpeed,
    power,
    gain: { re, im },
    floor: { power: floor, freedom },
    heard: { excess, deviation },
    isCancelled: outcome === CANCELLED,
  };
  return { isFinished: true, peak };
}
