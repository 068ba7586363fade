// First guesses at a mixture with one more cluster: a new one for what it leaves, or two in place of one that fits badly.
import { greatest, range } from 'd3-array';
import { argmax, dotProduct, extent, sum } from '../../../math/numbers.ts';
import type { Aperture } from './apertures.ts';
import type { BeamPowers } from './beam-powers.ts';
import {
  AZIMUTH,
  AZIMUTH_VARIANCE,
  addPowers,
  ELEVATION,
  ELEVATION_VARIANCE,
  isDirectional,
  POWER,
  patchAt,
} from './cluster-model.ts';
import { type Member, type Mixture, memberOf } from './mixture.ts';
import { DEAF } from './subarray.ts';

/** The variances in azimuth and elevation, in square radians, of the guess at power from all round. */
const ALL_ROUND = [2, 0.1];

const ANGLES = [
  [AZIMUTH, AZIMUTH_VARIANCE],
  [ELEVATION, ELEVATION_VARIANCE],
];

/** For each beam, over some blocks: the slope of the likelihood by an added power, and its Fisher information. */
interface Excess {
  readonly slopes: Float64Array;
  readonly informations: Float64Array;
}

/** A narrow cluster, one from all round, and one without a direction, at the delays where most is left. */
export function proposals(data: BeamPowers, mixture: Mixture): { directional: Member[]; white: Member } {
  const [from, to] = loudestBlocks(data, mixture);
  const { slopes, informations } = excessIn(data, mixture, from, to);
  let first = 0;
  const bearings = data.apertures.map((aperture) => {
    const own = { slopes: slopes.subarray(first), informations: informations.subarray(first) };
    first += sum(aperture.subarrays.map(({ beams }) => beams.length));
    return loudestBearing(aperture, own);
  });
  const guess = (variancesAt?: (aperture: Aperture) => number[]): Member => {
    const patches = data.apertures.flatMap((aperture, end) => {
      if (!variancesAt) return [];
      const [across, up] = variancesAt(aperture);
      return [...bearings[end], across, aperture.lattice.isOneRow ? 0 : up, 0];
    });
    const [onset, decay] = [data.edges[from], (data.edges[to] - data.edges[from]) / 2];
    return withBestPower(data, mixture, memberOf(data, Float64Array.of(1, onset, decay, 0, ...patches)));
  };
  const narrow = ({ beamwidth }: Aperture): number[] => [beamwidth ** 2 / 4, beamwidth ** 2 / 16];
  return { directional: [guess(narrow), guess(() => ALL_ROUND)], white: guess() };
}

/** The run of 1, 2, 4 ... blocks in which the beams would gain most if each could have more power. */
function loudestBlocks({ powers, weights, edges }: BeamPowers, { expected }: Mixture): [from: number, to: number] {
  const blocks = edges.length - 1;
  let best: [number, number] = [0, 1];
  for (let length = 1, most = 0; length <= blocks; length *= 2) {
    for (let from = 0; from + length <= blocks; from += Math.ceil(length / 4)) {
      let gain = 0;
      for (let start = from; start < powers.length; start += blocks) {
        let weight = 0;
        let ratio = 0;
        for (let i = start; i < start + length; i++) {
          weight += weights[i];
          ratio += (weights[i] * powers[i]) / expected[i];
        }
        ratio /= weight;
        if (ratio > 1) gain += weight * (ratio - 1 - Math.log(ratio));
      }
      if (gain > most) [most, best] = [gain, [from, from + length]];
    }
  }
  return best;
}

function excessIn({ powers, weights, edges }: BeamPowers, { expected }: Mixture, from: number, to: number): Excess {
  const blocks = edges.length - 1;
  const [slopes, informations] = [0, 1].map(() => new Float64Array(powers.length / blocks));
  for (let b = 0; b < slopes.length; b++) {
    for (let i = b * blocks + from; i < b * blocks + to; i++) {
      informations[b] += weights[i] / expected[i] ** 2;
      slopes[b] += (weights[i] * (powers[i] - expected[i])) / expected[i] ** 2;
    }
  }
  return { slopes, informations };
}

/** The direction of the plane wave with the best score. One beam would not do, since a subarray may have mirror images. */
function loudestBearing({ lattice, subarrays }: Aperture, { slopes, informations }: Excess): readonly number[] {
  const totals = new Float64Array(3 * lattice.coarse);
  let first = 0;
  for (const subarray of subarrays) {
    subarray.addScores(slopes.subarray(first), informations.subarray(first), totals);
    first += subarray.beams.length;
  }
  const least = DEAF * extent(range(lattice.coarse).map((cell) => totals[3 * cell]))[1];
  const scores = range(lattice.coarse).map((cell) =>
    totals[3 * cell] >= least && totals[3 * cell + 2] > 0
      ? totals[3 * cell + 1] / Math.sqrt(totals[3 * cell + 2])
      : -Infinity,
  );
  return lattice.bearingOfCell(argmax(scores));
}

/** The member at about its likeliest power beside the mixture, by a few steps of Fisher scoring that keep it above 0. */
function withBestPower(data: BeamPowers, mixture: Mixture, member: Member): Member {
  const { powers, weights } = data;
  const expected = new Float64Array(powers.length);
  addPowers(data, member.reception.gains, member.levels, 1, expected);
  let power = dotProduct(expected, powers) / dotProduct(expected, expected);
  for (let pass = 0; pass < 6; pass++) {
    let slope = 0;
    let information = 0;
    for (let i = 0; i < powers.length; i++) {
      const level = mixture.expected[i] + power * expected[i];
      const share = (weights[i] * expected[i]) / (level * level);
      slope += share * (powers[i] - level);
      information += share * expected[i];
    }
    power = Math.max(power / 4, power + slope / information);
  }
  return { ...member, parameters: member.parameters.with(POWER, power) };
}

/** The member that fits worst, and pairs of halves that together have its mean and its spreads: one pair for each angle. */
export function splits(data: BeamPowers, mixture: Mixture): { whole: Member; pairs: Member[][] } | undefined {
  const directional = mixture.members.filter(({ parameters }) => isDirectional(parameters));
  const whole = greatest(directional, (member: Member) => misfitOf(data, mixture, member));
  if (!whole) return undefined;
  const pairs = data.apertures.flatMap(({ lattice }, end) =>
    ANGLES.slice(0, lattice.isOneRow ? 1 : 2).map(([mean, variance]) =>
      [-1, 1].map((side) => {
        const parameters = whole.parameters.with(POWER, whole.parameters[POWER] / 2);
        const patch = patchAt(parameters, end);
        patch[variance] /= 2;
        patch[mean] += side * Math.sqrt(Math.max(0, patch[variance]));
        return memberOf(data, parameters);
      }),
    ),
  );
  return { whole, pairs };
}

/** Pearson's mean square, over the cells in the shares that the member has of them. */
function misfitOf(data: BeamPowers, { expected }: Mixture, { reception, levels, parameters }: Member): number {
  const own = new Float64Array(expected.length);
  addPowers(data, reception.gains, levels, parameters[POWER], own);
  let [squares, shares] = [0, 0];
  for (let i = 0; i < own.length; i++) {
    const share = own[i] / expected[i];
    squares += share * data.whiteWeights[i] * (data.powers[i] / expected[i] - 1) ** 2;
    shares += share;
  }
  return squares / shares;
}
