// How many clusters there are: a mixture grows while the likelihood gains more than a penalty for each new parameter.
import { greatest, least } from 'd3-array';
import { factorise, inverseOf, submatrix } from '../../../math/cholesky.ts';
import { argmax, extent, sum } from '../../../math/numbers.ts';
import type { Run } from '../../run.ts';
import type { BeamPowers } from './beam-powers.ts';
import { DELAY_SIZE, isDirectional, POWER } from './cluster-model.ts';
import { lumpyCostOf } from './lumps.ts';
import { costOf, freedomOf, linearised, type Member, type Mixture, memberOf, mixtureOf, refine } from './mixture.ts';
import { proposals, splits } from './proposal.ts';

/** A description is of use only while it is short. */
const MOST_CLUSTERS = 8;
/**
 * This share of the strongest power is added to all. The likelihood weighs relative errors, so the skirts of a real
 * cluster, which is no Gaussian, would otherwise count for as much as its peak, and be given clusters of their own.
 */
const DYNAMIC_RANGE = 1e-3;
/** The most steps in which a trial is refined. The mixture that is chosen gets twice as many. */
const TRIAL_STEPS = 8;
/** A trial is left once a step gains fewer nats than this, which is well below a cluster's penalty. */
const TOLERANCE = 2;

/** The clusters in these powers. `floor` is the white noise's power. */
export async function chooseClusters(measured: BeamPowers, floor: number, run: Run): Promise<readonly Member[]> {
  const pedestal = DYNAMIC_RANGE * extent(measured.powers)[1];
  const data = { ...measured, powers: measured.powers.map((power) => power + pedestal) };
  const refined = (mixture: Mixture): Mixture => refine(data, mixture, 0, TOLERANCE, TRIAL_STEPS);

  let mixture = refined(mixtureOf(data, floor + pedestal, []));
  const moves = [withOneMore, withOneSplit, withOneAimed];
  for (let move = 0, failures = 0; failures < moves.length && mixture.members.length < MOST_CLUSTERS; ) {
    await run.pause();
    const trial = moves[move](data, mixture);
    const grown = trial && refined(trial);
    if (grown && isWorthIt(data, grown, mixture)) [mixture, failures] = [grown, 0];
    else [move, failures] = [(move + 1) % moves.length, failures + 1];
  }
  // The first clusters cover for those that are yet to come, and may be left with nothing to do.
  while (mixture.members.length > 1) {
    const fewer = refined(mixtureOf(data, mixture.noise, mixture.members.toSpliced(leastNeeded(data, mixture), 1)));
    if (isWorthIt(data, mixture, fewer)) break;
    mixture = fewer;
  }
  return refine(data, mixture, 0, TOLERANCE / 20, 2 * TRIAL_STEPS).members;
}

/**
 * Whether a mixture gains enough over a simpler one. It must beat what noise would gain, by the Bayesian information
 * criterion. A further cluster must also beat what the fading and the lumps of the others would gain. The weights overstate
 * that fading, so Akaike's smaller penalty does there, with one for the runs of blocks among which the cluster was sought.
 */
function isWorthIt(data: BeamPowers, richer: Mixture, simpler: Mixture): boolean {
  const { powers, whiteWeights, edges } = data;
  const [more, fewer] = [richer, simpler].map(({ members }) => sum(members.map((member) => freedomOf(data, member))));
  const overNoise = costOf(powers, simpler.expected, whiteWeights) - costOf(powers, richer.expected, whiteWeights);
  const isLarger = richer.members.length > simpler.members.length;
  const overFading = isLarger ? lumpyCostOf(data, simpler) - lumpyCostOf(data, richer) : Infinity;
  const runs = (edges.length * (edges.length - 1)) / 2;
  return overNoise > ((more - fewer) * Math.log(sum(whiteWeights))) / 2 && overFading > more - fewer + Math.log(runs);
}

/** The mixture with the best of the proposals, which alone has been refined. */
function withOneMore(data: BeamPowers, mixture: Mixture): Mixture {
  const { noise, members } = mixture;
  const beside = (member: Member): Mixture => mixtureOf(data, noise, [...members, member]);
  const refined = (trial: Mixture): Mixture => refine(data, trial, members.length, TOLERANCE, TRIAL_STEPS);
  const { directional, white } = proposals(data, mixture);
  const aimed = refined(least(directional.map(beside), ({ cost }) => cost) as Mixture);
  const { parameters } = aimed.members[members.length];
  const starts = [white, memberOf(data, parameters.slice(0, DELAY_SIZE))].map(beside);
  const plain = refined(least(starts, ({ cost }) => cost) as Mixture);
  return isWorthIt(data, aimed, plain) ? aimed : plain;
}

/** The mixture with the best of the splits, whose halves alone have been refined. */
function withOneSplit(data: BeamPowers, mixture: Mixture): Mixture | undefined {
  const split = splits(data, mixture);
  if (!split) return undefined;
  const others = mixture.members.filter((member) => member !== split.whole);
  const trials = split.pairs.map((pair) =>
    refine(data, mixtureOf(data, mixture.noise, [...others, ...pair]), others.length, TOLERANCE, 1),
  );
  return refine(data, least(trials, ({ cost }) => cost) as Mixture, others.length, TOLERANCE, TRIAL_STEPS);
}

/** The mixture with its strongest member that has no direction proposed afresh, now that others have taken their part. */
function withOneAimed(data: BeamPowers, { noise, members }: Mixture): Mixture | undefined {
  const white = greatest(
    members.filter(({ parameters }) => !isDirectional(parameters)),
    ({ parameters }) => parameters[POWER],
  );
  if (!white || members.length === 1) return undefined;
  const trial = withOneMore(
    data,
    mixtureOf(
      data,
      noise,
      members.filter((member) => member !== white),
    ),
  );
  return isDirectional(trial.members[members.length - 1].parameters) ? trial : undefined;
}

/** The index of the member whose power is the fewest deviations above 0, with the others free to stand in for it. */
function leastNeeded(data: BeamPowers, mixture: Mixture): number {
  const { hessian, units } = linearised(data, mixture, 0);
  const size = units.length;
  const factor = submatrix(hessian, size, [...units.keys()], 1e-6);
  factorise(factor, size);
  const covariance = inverseOf(factor, size);
  let next = 1;
  return argmax(
    mixture.members.map(({ parameters }) => {
      const at = next + POWER;
      next += parameters.length;
      return (covariance[at * size + at] * units[at] ** 2) / parameters[POWER] ** 2;
    }),
  );
}
