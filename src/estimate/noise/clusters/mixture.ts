// White noise and some clusters, fitted to the beams' powers by maximum likelihood. Each power is taken for the mean of
// exponential variables (Whittle's likelihood), and the steps are Levenberg-Marquardt's on the Fisher matrix.
import { BOLD, boundedStep, type Caution, cautionAfter, type Quadratic } from '../../../math/bounded-step.ts';
import { lazyInstance } from '../../../math/heap.ts';
import { type Multiplying, productsIn, roomForRows } from '../../../math/products.ts';
import type { Aperture } from './apertures.ts';
import type { BeamPowers } from './beam-powers.ts';
import {
  AZIMUTH_VARIANCE,
  addPowers,
  CURVATURE,
  DECAY,
  DELAY_SIZE,
  delayShares,
  ELEVATION_VARIANCE,
  isDirectional,
  levelsOf,
  ONSET,
  type Parameters,
  POWER,
  patchAt,
  type Reception,
  RISE,
  receptionOf,
} from './cluster-model.ts';
import code from './mixture.wasm';

// biome-ignore format: mixture.as.ts has these in full
const kernels = lazyInstance<Multiplying & {
  cost(count: number, powers: number, expected: number, weights: number): number;
  whiten(count: number, powers: number, expected: number, weights: number, whitening: number, misfit: number): void;
  difference(beams: number, blocks: number, subarrays: number, whitening: number, after: number, gainsAfter: number, levelsAfter: number, before: number, gainsBefore: number, levelsBefore: number, out: number): void;
}>(code);

/** A derivative is the difference over this share of the longest step. */
const DIFFERENCE = 1e-3;

/** A cluster with the parts of its response, which a change of the other parameters leaves as they are. */
export interface Member {
  readonly parameters: Parameters;
  readonly reception: Reception;
  readonly shares: Float64Array;
  readonly levels: Float64Array;
}

export interface Mixture {
  readonly noise: number;
  readonly members: readonly Member[];
  /** [beam][block], of all together. */
  readonly expected: Float64Array;
  /** The negative log-likelihood, in nats. */
  readonly cost: number;
}

export function memberOf(
  data: BeamPowers,
  parameters: Parameters,
  { reception = receptionOf(data, parameters), shares = delayShares(data.axis, parameters) }: Partial<Member> = {},
): Member {
  return { parameters, reception, shares, levels: levelsOf(data, reception, shares, parameters[ONSET]) };
}

export function mixtureOf(data: BeamPowers, noise: number, members: readonly Member[]): Mixture {
  const expected = new Float64Array(data.powers.length).fill(noise);
  for (const { reception, levels, parameters } of members)
    addPowers(data, reception.gains, levels, parameters[POWER], expected);
  return { noise, members, expected, cost: costOf(data.powers, expected, data.weights) };
}

export function costOf(powers: Float64Array, expected: Float64Array, weights: Float64Array): number {
  return kernels().call.cost(powers.length, ...loaded(powers, expected, weights));
}

function loaded(powers: Float64Array, expected: Float64Array, weights: Float64Array): [number, number, number] {
  const { blocks } = kernels();
  const held = (name: string, values: Float64Array): number => blocks.table(name, values, () => values);
  return [held('powers', powers), held('expected', expected), held('weights', weights)];
}

/** Moves the noise, all powers and the members from index `first` on, until a step gains less than `tolerance`, or for `most` steps. */
export function refine(data: BeamPowers, start: Mixture, first: number, tolerance: number, most: number): Mixture {
  let mixture = start;
  let caution: Caution | undefined = { ...BOLD, damping: 1e-3 };
  let local: Linearised | undefined;
  for (let count = 0; caution && count < most; count++) {
    local ??= linearised(data, mixture, first);
    const step = boundedStep(local, caution.damping);
    const { units } = local;
    const { reach } = caution;
    const changes = step.x.map((x, i) => reach * x * units[i]);
    let at = 1;
    const members = mixture.members.map((member, i) =>
      i < first
        ? { ...member, parameters: member.parameters.with(POWER, member.parameters[POWER] + changes[at++]) }
        : memberOf(
            data,
            member.parameters.map((x) => x + changes[at++]),
          ),
    );
    const next = mixtureOf(data, mixture.noise + changes[0], members);
    const gained = mixture.cost - next.cost;
    caution = cautionAfter(caution, step, 2 * gained);
    if (gained > 0) [mixture, local] = [next, undefined];
    if (gained > 0 && Math.max(gained, step.gain / 2) < tolerance) break;
  }
  return mixture;
}

/** The likelihood about a mixture, in the noise and then each member's parameters, scaled to a unit Fisher matrix. */
export interface Linearised extends Quadratic {
  /** The change in each parameter for a step of 1. */
  readonly units: Float64Array;
}

export function linearised(data: BeamPowers, { noise, members, expected }: Mixture, first: number): Linearised {
  const free = members.flatMap((member, i) =>
    roomsOf(data, member.parameters)
      .map((room, index) => ({ member, index, room }))
      .filter(({ index }) => i >= first || index === POWER),
  );
  const limits: Room[] = [[-noise / 2, noise], ...free.map(({ room }) => room)];
  const size = limits.length;
  const { call, blocks } = kernels();
  const { first: whitening, bytes } = roomForRows(blocks, 'columns', size + 1, expected.length);
  call.whiten(expected.length, ...loaded(data.powers, expected, data.weights), whitening, whitening + size * bytes);
  for (const [i, each] of free.entries()) fillSlope(data, each, whitening, whitening + (1 + i) * bytes);
  const products = productsIn(kernels(), expected.length, [whitening, size + 1]);
  const product = (i: number, j: number): number => products[i * (size + 1) + j];
  // A parameter that the data do not fix is held as if by a prior as wide as its longest step.
  const units = Float64Array.from(limits, ([low, high], i) => 1 / Math.sqrt(product(i, i) + 1 / (high - low) ** 2));
  const hessian = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) hessian[i * size + j] = i === j ? 1 : product(i, j) * units[i] * units[j];
  }
  return {
    units,
    hessian,
    gradient: units.map((unit, i) => product(i, size) * unit),
    low: units.map((unit, i) => unit && limits[i][0] / unit),
    high: units.map((unit, i) => unit && limits[i][1] / unit),
  };
}

/** Writes the whitened derivative of a member's powers by one parameter. Both places are addresses of the kernels. */
function fillSlope(
  data: BeamPowers,
  { member, index, room: [low, high] }: { member: Member; index: number; room: Room },
  whitening: number,
  out: number,
): void {
  const { call, blocks } = kernels();
  const { parameters, reception, shares, levels } = member;
  const change = DIFFERENCE * (high - low);
  const same = index <= ONSET ? { reception, shares } : index < DELAY_SIZE ? { reception } : { shares };
  const moved = change > 0 ? memberOf(data, parameters.with(index, parameters[index] + change), same) : member;
  call.difference(
    data.subarrayOf.length,
    data.edges.length - 1,
    blocks.table('subarrays', data, () => Int32Array.from(data.subarrayOf)),
    whitening,
    change > 0 ? moved.parameters[POWER] / change : 0,
    blocks.copy('gains after', moved.reception.gains),
    blocks.copy('levels after', moved.levels),
    change > 0 ? parameters[POWER] / change : 0,
    blocks.copy('gains before', reception.gains),
    blocks.copy('levels before', levels),
    out,
  );
}

/** The number of a cluster's parameters that this sounder can measure. */
export const freedomOf = (data: BeamPowers, { parameters }: Member): number =>
  roomsOf(data, parameters).filter(([low, high]) => high > low).length;

/** How far a parameter may fall and rise in one step: about as far as the response stays linear in it. */
type Room = readonly [low: number, high: number];

function roomsOf({ apertures, axis }: BeamPowers, cluster: Parameters): Room[] {
  const { cell, steps, stepS } = axis;
  const crossing = apertures.reduce((total, { setup: { sounder } }) => total + sounder.radiusM / sounder.waveSpeed, 0);
  const length = 2 * cell + cluster[DECAY] / 2;
  return [
    [-0.9 * cluster[POWER], 3 * cluster[POWER]],
    [-length, length],
    [-Math.min(cluster[DECAY], length), Math.min(2 * length, 2 * steps - cluster[DECAY])],
    [-cluster[RISE], (crossing / stepS) ** 2 - cluster[RISE]],
    ...(isDirectional(cluster)
      ? apertures.flatMap((aperture, end) => patchRooms(aperture, patchAt(cluster, end)))
      : []),
  ];
}

function patchRooms({ beamwidth, lattice, subarrays, setup }: Aperture, patch: Float64Array): Room[] {
  const turn = (variance: number): Room => {
    const width = Math.min(1, Math.sqrt(variance + beamwidth ** 2));
    return [-width, width];
  };
  const widen = (variance: number, widest: number): Room => [
    -Math.min(variance, 0.75 * (variance + beamwidth ** 2)),
    Math.min(3 * (variance + beamwidth ** 2), widest ** 2 - variance),
  ];
  const fixed: Room = [0, 0];
  const nearest = setup.domain.gridCurvature[1] || 1 / setup.sounder.apertureM;
  // At these spreads power is even in azimuth, and reaches both poles.
  return [
    turn(patch[AZIMUTH_VARIANCE]),
    lattice.isOneRow ? fixed : turn(patch[ELEVATION_VARIANCE]),
    widen(patch[AZIMUTH_VARIANCE], Math.PI),
    lattice.isOneRow ? fixed : widen(patch[ELEVATION_VARIANCE], Math.PI / 4),
    subarrays.length > 1 ? [-patch[CURVATURE], Math.min(nearest / 4, nearest - patch[CURVATURE])] : fixed,
  ];
}
