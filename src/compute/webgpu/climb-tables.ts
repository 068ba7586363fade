// The candidates and the paths of a climb, as candidate.wgsl lays them out.
import { clamp } from '../../math/numbers.ts';
import type { Climb, Climbed, ClimbStart } from '../device-work.ts';
import { placeIn } from '../jacobians.ts';
import { words } from './kernels.ts';

/** The words of a `Candidate`, and the first of those that the climb leaves. */
const [CANDIDATE, OUTCOME] = [32, 17];
const [UNFINISHED, NOTHING, CANCELLED] = [0, 1, 3];
export const [CANDIDATE_BYTES, ROW_BYTES, PULSE_BYTES] = [4 * CANDIDATE, 80, 16];

/** Their runs of near paths follow the elements' rows in `lists`. */
export function packCandidates(
  starts: readonly ClimbStart[],
  { pulses, order }: Climb,
  stepS: number,
  waveSpeed: number,
): Uint32Array {
  const { f32, u32 } = words(CANDIDATE * starts.length);
  let nextNear = order.length;
  for (const [n, { frame, least, curvatures, delayS, delayRoomS, near }] of starts.entries()) {
    const at = CANDIDATE * n;
    const sample = Math.floor(delayS / stepS);
    // Shaders have no dependable infinity.
    const [earlier, later] = delayRoomS.map((roomS) => clamp(roomS * waveSpeed, -1e12, 1e12));
    f32.set([...frame.pole, 0, ...frame.outward, least, curvatures[0], earlier, curvatures[1], later], at);
    u32[at + 3] = Number(frame.isPlane);
    u32.set([sample, 0, placeIn(pulses, sample * stepS), nextNear, nextNear + near.length], at + 12);
    f32[at + 13] = delayS / stepS - sample;
    nextNear += near.length;
  }
  return u32;
}

/** The known paths, and then the faults of these candidates. */
export function packPaths({ known, order, pulses }: Climb, starts: readonly ClimbStart[]): Uint32Array {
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

export function unpackCandidate(data: ArrayBuffer, n: number, start: ClimbStart, waveSpeed: number): Climbed {
  const offset = 4 * (CANDIDATE * n + OUTCOME);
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
