// The tables of a scan. A small group can tell few directions apart, so many cells share each of its beams.

import type { Cells, ScanPlan } from '../../../compute/backend.ts';
import { energy } from '../../../math/complex.ts';
import { sum } from '../../../math/numbers.ts';
import { phasor } from '../../../math/phasor.ts';
import type { Vector3 } from '../../../math/vector.ts';
import { along, dot, scaled } from '../../../math/vector.ts';
import { lookUpFields } from '../../../model/antenna/sampled-pattern.ts';
import { type DelayTransform, matchedTransform } from '../../../model/band/delay-transform.ts';
import { blankWavefront, wavefront } from '../../../model/path/wavefront.ts';
import { coverageOf } from '../../space/coverage.ts';
import type { Setup } from '../../space/setup.ts';
import { SCAN_OVERSAMPLING } from '../../tuning.ts';
import { beamSpacings, type Design, type GroupShape, groupShape, outlookSpacing } from './scan-design.ts';

export interface Scan extends Design {
  readonly transform: DelayTransform;
  readonly cells: Cells;
  readonly plan: ScanPlan;
  /** How many groups each cell listens to, in effect. A path's energy is its score times sqrt(freedom / groups). */
  readonly freedom: Float32Array;
  /** [cell][group][3]: the direction that the group sees, in beam spacings along its own axes. */
  readonly bearings: Float32Array;
  /** The `turning` of the antennas' coverage. */
  readonly patternTurning: number;
}

/** The scan keeps the best cell of each of so many sectors at every delay, so that paths at one delay are all seen. */
export const SECTORS = 16;
/** Groups with less than this share of the strongest group's power are not worth a beam. */
const DEAF = 1e-3;

interface Group extends GroupShape {
  readonly spacings: readonly number[];
  /** [axis][x, y, z, the centre's place along it], in beam spacings. */
  readonly frame: Float64Array;
  /** By the direction as far as the antennas tell it, and then by bearing. */
  readonly beams: Map<number, Map<number, number>>;
}

function makeGroup(setup: Setup, { band, groups }: Design, index: number): Group {
  const shape = groupShape(setup, groups, index);
  const spacings = beamSpacings(setup, band, shape);
  const frame = Float64Array.from(
    shape.axes.flatMap((axis, i) => [...axis, dot(axis, shape.centre)].map((x) => x / spacings[i])),
  );
  const { axes, spreads, members, centre, offsetsM } = shape;
  return { axes, spreads, members, centre, offsetsM, spacings, frame, beams: new Map() };
}

/** The unit vector from a group's centre to a source, in the group's frame. */
function writeBearing(
  frame: Float64Array,
  e: Vector3,
  curvature: number,
  spread: number,
  out: Float32Array,
  at: number,
): void {
  for (let i = 0; i < 3; i++) {
    out[at + i] =
      spread * (e[0] * frame[4 * i] + e[1] * frame[4 * i + 1] + e[2] * frame[4 * i + 2] - curvature * frame[4 * i + 3]);
  }
}

export function planScan(setup: Setup, design: Design, cells: Cells): Scan {
  const { sounder, domain } = setup;
  const { band, groups } = design;
  const coverage = coverageOf(sounder);
  const transform = matchedTransform(band, domain.window, SCAN_OVERSAMPLING);
  const stride = transform.stepS * band.widthHz < 0.39 ? 2 : 1;
  const count = cells.length / 4;
  const members = Array.from({ length: groups }, (_, g) => makeGroup(setup, design, g));
  const centres = Float64Array.from(members.flatMap(({ centre }) => centre));
  const taps = tapTable(setup, transform, design.taps);
  const beamPlaces = new Int32Array(2 * count * groups);
  const beamWeights = new Float32Array(count * groups);
  const bearings = new Float32Array(3 * count * groups);
  const freedom = new Float32Array(count);
  const [front, fields, shares] = [
    blankWavefront(groups),
    new Float64Array(2 * sounder.elements),
    new Float64Array(groups),
  ];
  const metresPerStep = sounder.waveSpeed * transform.stepS * stride;
  const apart = outlookSpacing(setup);
  const outlooks = 1 + Math.ceil(2 / apart);
  let beamReach = 0;
  for (let cell = 0; cell < count; cell++) {
    const e: Vector3 = [cells[4 * cell], cells[4 * cell + 1], cells[4 * cell + 2]];
    const curvature = cells[4 * cell + 3];
    wavefront(centres, e, curvature, front);
    if (cell === 0 || (sounder.antenna && e.some((x, axis) => x !== cells[4 * cell - 4 + axis])))
      lookUpFields(sounder.antenna?.sampled, e, fields);
    const loudest = fillShares(members, front.spread, sounder.antenna && fields, shares);
    const square = energy(shares);
    freedom[cell] = square ? sum(shares) ** 2 / square : 1;
    const outlook = sounder.antenna ? e.reduce((key, x) => outlooks * key + Math.round((x + 1) / apart), 0) : 0;
    for (let g = 0, at = cell * groups; g < groups; g++, at++) {
      const group = members[g];
      writeBearing(group.frame, e, curvature, front.spread[g], bearings, 3 * at);
      if (shares[g] <= DEAF * loudest) continue;
      const bend = curvature * front.spread[g];
      beamPlaces[2 * at] =
        groups > 2
          ? sharedBeam(taps, group, bearings, at, bend, outlook, fields)
          : taps.add(group, scaled(along(e, group.centre, -curvature), front.spread[g]), bend, fields);
      beamPlaces[2 * at + 1] = Math.round(front.extraM[g] / metresPerStep);
      beamWeights[at] = shares[g] * Math.sqrt(groups / square);
      beamReach = Math.max(beamReach, Math.abs(beamPlaces[2 * at + 1]));
    }
  }
  const plan = {
    stride,
    groups,
    keepsOwn: coverage?.isSparse,
    ...taps.finish(members[0]),
    beamPlaces,
    beamWeights,
    beamReach,
    sectorSize: Math.ceil(count / SECTORS),
  };
  return { ...design, transform, cells, plan, freedom, bearings, patternTurning: coverage?.turning ?? 0 };
}

/** Writes the power that each group receives, and returns the largest. */
function fillShares(
  groups: readonly Group[],
  spread: Float64Array,
  fields: Float64Array | undefined,
  out: Float64Array,
): number {
  let loudest = 0;
  for (let g = 0; g < groups.length; g++) {
    const { members } = groups[g];
    const power = fields
      ? members.reduce((total, m) => total + fields[2 * m] ** 2 + fields[2 * m + 1] ** 2, 0)
      : members.length;
    out[g] = power * Math.min(spread[g], 4) ** 2; // a source on top of one group must not silence the rest
    loudest = Math.max(loudest, out[g]);
  }
  return loudest;
}

/** The group's nearest beam to that bearing and curvature, which is made if it is new. */
function sharedBeam(
  taps: TapTable,
  group: Group,
  bearings: Float32Array,
  at: number,
  curvature: number,
  outlook: number,
  fields: Float64Array,
): number {
  const bend = Math.min(15, Math.round(curvature / group.spacings[3]));
  let key = 0;
  for (let i = 2; i >= 0; i--)
    key = key * (2 * Math.ceil(1 / group.spacings[i]) + 3) + Math.round(bearings[3 * at + i]);
  key = key * 16 + bend;
  const beams = group.beams.get(outlook) ?? new Map<number, number>();
  group.beams.set(outlook, beams);
  let beam = beams.get(key);
  if (beam === undefined) {
    const towards = group.axes.reduce(
      (total, axis, i) => along(total, axis, Math.round(bearings[3 * at + i]) * group.spacings[i]),
      [0, 0, 0],
    );
    beam = taps.add(group, towards, bend * group.spacings[3], fields);
    beams.set(key, beam);
  }
  return beam;
}

interface TapTable {
  /** Appends a beam, and returns its number. */
  add(group: Group, towards: Vector3, curvature: number, fields: Float64Array): number;
  finish(anyGroup: Group): Pick<ScanPlan, 'tapsPerBeam' | 'tapPlaces' | 'tapWeights' | 'tapReach'>;
}

/** So many of a group's elements, whose fields are the strongest. */
function loudestOf(group: Group, fields: Float64Array, count: number): Pick<Group, 'members' | 'offsetsM'> {
  const { members, offsetsM } = group;
  if (members.length <= count) return group;
  const powers = new Float64Array(members.length);
  for (let i = 0; i < members.length; i++) powers[i] = fields[2 * members[i]] ** 2 + fields[2 * members[i] + 1] ** 2;
  const least = powers.slice().sort()[members.length - count];
  const kept = { members: new Int32Array(count), offsetsM: new Float64Array(3 * count) };
  // Those above the least come first, since many may have just that.
  for (let pass = 0, n = 0; pass < 2; pass++) {
    for (let i = 0; i < members.length && n < count; i++) {
      if (pass === 0 ? powers[i] <= least : powers[i] !== least) continue;
      for (let axis = 0; axis < 3; axis++) kept.offsetsM[3 * n + axis] = offsetsM[3 * i + axis];
      kept.members[n++] = members[i];
    }
  }
  return kept;
}

function tapTable({ sounder }: Setup, transform: DelayTransform, tapsPerBeam: number): TapTable {
  const [places, weights]: number[][] = [[], []];
  const [front, turn] = [blankWavefront(tapsPerBeam), new Float64Array(2)];
  let tapReach = 0;
  const add: TapTable['add'] = (group, towards, curvature, fields) => {
    const { members, offsetsM } = loudestOf(group, fields, tapsPerBeam);
    wavefront(offsetsM, towards, curvature, members.length < tapsPerBeam ? shorter : front);
    // The elements that are left out count too. Or a few ports' sidelobes would match a wave in their main lobes.
    const norm =
      Math.sqrt(group.members.reduce((total, m) => total + fields[2 * m] ** 2 + fields[2 * m + 1] ** 2, 0)) || 1;
    for (let i = 0; i < tapsPerBeam; i++) {
      const real = i < members.length;
      const m = members[real ? i : 0];
      const extraS = real ? front.extraM[i] / sounder.waveSpeed : 0;
      const size = real ? 1 / norm : 0;
      phasor(transform.carrierHz * extraS, turn);
      places.push(m, Math.round(extraS / transform.stepS));
      weights.push(
        size * (fields[2 * m] * turn[0] + fields[2 * m + 1] * turn[1]),
        size * (fields[2 * m] * turn[1] - fields[2 * m + 1] * turn[0]),
      );
      tapReach = Math.max(tapReach, Math.abs(places[places.length - 1]));
    }
    return places.length / 2 / tapsPerBeam - 1;
  };
  const shorter = { extraM: front.extraM.subarray(0, -1), spread: front.spread.subarray(0, -1) };
  return {
    add,
    finish(anyGroup) {
      // Deaf groups point at beam 0 with no weight, so there must be one.
      if (places.length === 0) add(anyGroup, [0, 0, 0], 0, new Float64Array(2 * sounder.elements));
      return { tapsPerBeam, tapPlaces: Int32Array.from(places), tapWeights: Float32Array.from(weights), tapReach };
    },
  };
}
