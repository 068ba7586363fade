// From the estimates of many soundings to a campaign's path loss, distributions and correlations.
import { groups, median, sum } from 'd3-array';
import { InputError } from '../../errors.ts';
import type { Estimate } from '../../estimate/types.ts';
import { decibels } from '../../math/numbers.ts';
import { meanPower } from '../../model/path/path.ts';
import { delayScales } from '../profiles/view.ts';
import { foldedSpreads } from '../statistics/folded.ts';
import { xprsOf } from '../statistics/polarisation.ts';
import { clustersOf, statisticsOf } from '../statistics/sounding-statistics.ts';
import { isRadio, SCENARIOS, scenarioModels, USUAL_HALL } from '../statistics/tr38901.ts';
import { clusterReference, nearFieldReference } from '../statistics/tr38901-clusters.ts';
import { fitClusterModel } from './cluster-model.ts';
import { campaignClusters, hasTrueDelays } from './cluster-rows.ts';
import { correlate, fitDistributions } from './distributions.ts';
import { campaignWarnings, onceEach } from './doubts.ts';
import { fitCloseIn, fitFloatingIntercept, fittedLossDb, type LossSample } from './path-loss.ts';
import { methodOf, soundingNumbers } from './soundings.ts';
import { clockOf, followPaths } from './trajectories.ts';
import {
  type Campaign,
  type CampaignOptions,
  type CampaignRow,
  type CampaignSounding,
  type Group,
  isInGroup,
  medianDistanceM,
} from './types.ts';

/** Soundings whose middle frequencies differ by less than this share are of one band: 0.2 dB of free-space loss. */
const SAME_BAND = 0.02;

export function analyseCampaign(soundings: readonly CampaignSounding[], options: CampaignOptions = {}): Campaign {
  checkCampaign(soundings, options);
  const { dynamicRangeDb, clustering = {}, scenario = 'office', hallM = USUAL_HALL, antennaGainDb = 0 } = options;
  const [bands, trajectories] = [bandsOf(soundings), trajectoriesOf(soundings)];
  const statistics = soundings.map((sounding) => statisticsOf(sounding, dynamicRangeDb));
  const rows = soundings.map((sounding, i): CampaignRow => {
    const { name, series = null, snapshot = null, condition = null, distanceM = null, estimate } = sounding;
    const numbers = soundingNumbers(estimate, statistics[i]);
    const { counted, directPath } = statistics[i];
    const indirect = counted.filter((l) => l !== directPath).map((l) => estimate.paths[l]);
    const hasLink = estimate.paths.length > 0 && !estimate.settings.monostatic;
    const direct = condition === 'nlos' ? undefined : estimate.paths[directPath ?? -1];
    const isTimed =
      !hasLink ||
      hasTrueDelays(
        estimate,
        counted.map((l) => estimate.paths[l]),
        condition === 'los' ? direct : undefined,
        sounding.distanceM,
      );
    return {
      ...{ name, series, snapshot, condition, distanceM, frequencyHz: bands[i] },
      pathLossDb: hasLink ? antennaGainDb - decibels(receivedPower(estimate)) : null,
      shadowFadingDb: null,
      ...numbers,
      // Without a line of sight there is no direct path for a K-factor to refer to.
      kFactorDb: condition === 'nlos' ? null : numbers.kFactorDb,
      totalKFactorDb: condition === 'nlos' ? null : numbers.totalKFactorDb,
      ...(estimate.sounding.transmitter && { xprsDb: xprsOf(indirect) }),
      hasTrueDelays: isTimed,
      clusterList: campaignClusters(
        estimate,
        clustersOf(estimate, statistics[i], clustering),
        direct,
        hasLink && isTimed,
      ),
      pathList: estimate.paths.map((path, l) => ({
        ...path,
        counted: counted.includes(l),
        trajectory: trajectories.get(sounding)?.[l] ?? null,
      })),
    };
  });

  const fitted: Group[] = [];
  for (const frequencyHz of [...new Set(bands)].sort((a, b) => a - b)) {
    const { waveSpeed } = soundings[bands.indexOf(frequencyHz)].estimate.settings;
    for (const condition of ['los', 'nlos', null] as const) {
      const indices = rows.flatMap((row, i) => (isInGroup(row, { condition, frequencyHz }) ? [i] : []));
      if (indices.length === 0) continue;
      const samples = indices.map((i) => rows[i]).filter(hasLoss);
      const floatingIntercept = fitFloatingIntercept(samples);
      for (const i of indices) {
        const row = rows[i];
        if (!floatingIntercept || !hasLoss(row)) continue;
        rows[i] = { ...row, shadowFadingDb: fittedLossDb(floatingIntercept, row.distanceM) - row.pathLossDb };
      }
      const members = indices.map((i) => rows[i]);
      const isOneWay = indices.every((i) => !soundings[i].estimate.settings.monostatic);
      const circumstances = { hallM, waveSpeed, distanceM: medianDistanceM(members) };
      const models = isOneWay ? scenarioModels(scenario, frequencyHz, circumstances) : null;
      const folded = [...new Set(indices.flatMap((i) => foldedSpreads(soundings[i].estimate)))];
      const reference =
        models && condition
          ? { ...models[condition], ...clusterReference(scenario, condition, frequencyHz), folded }
          : undefined;
      const nearField = nearFieldReference(scenario);
      fitted.push({
        ...{ condition, frequencyHz, waveSpeed, count: members.length },
        closeIn: isRadio(waveSpeed) ? fitCloseIn(samples, frequencyHz) : null,
        floatingIntercept,
        distributions: fitDistributions(members, reference),
        correlations: correlate(members, reference),
        model: fitClusterModel(members, {
          specular: nearField.specular,
          clusters: reference,
          nearField: models ? nearField : undefined,
          folded,
        }),
        isComparable: models !== null,
        folded,
      });
    }
  }
  const campaign = {
    dynamicRangeDb: dynamicRangeDb ?? null,
    clustering,
    scenario,
    hallM: scenario.startsWith('factory') ? hallM : null,
    antennaGainDb,
    methods: [...new Set(soundings.map(({ estimate }) => methodOf(estimate)))],
    findings: onceEach(
      soundings,
      soundings.map(({ estimate }) => estimate.selfCalibration?.findings ?? []),
    ),
    soundings: rows,
    groups: fitted,
  };
  return { ...campaign, ...campaignWarnings(campaign, soundings, statistics) };
}

function checkCampaign(
  soundings: readonly CampaignSounding[],
  { scenario, hallM, antennaGainDb }: CampaignOptions,
): void {
  if (soundings.length === 0) throw new InputError('A campaign needs at least one sounding.');
  if (scenario !== undefined && !SCENARIOS.includes(scenario)) {
    throw new InputError(`The scenario is one of ${SCENARIOS.join(', ')}; not ${scenario}.`);
  }
  const isLength = (x: number): boolean => Number.isFinite(x) && x > 0;
  if (hallM && !(hallM.length === 3 && hallM.every(isLength))) {
    throw new InputError(`A hall has a length, a width and a height above 0, not ${hallM.join(' x ')}.`);
  }
  if (!Number.isFinite(antennaGainDb ?? 0))
    throw new InputError(`The antenna gain is a number of dB, not ${antennaGainDb}.`);
  for (const { name, distanceM, condition } of soundings) {
    if (!isLength(distanceM ?? 1)) throw new InputError(`The distance of ${name} must be above 0, not ${distanceM}.`);
    if (condition && condition !== 'los' && condition !== 'nlos') {
      throw new InputError(`The condition of ${name} is 'los' or 'nlos', not ${condition}.`);
    }
  }
}

function hasLoss(row: CampaignRow): row is CampaignRow & LossSample {
  return row.distanceM !== null && row.pathLossDb !== null;
}

/**
 * The paths' power and the diffuse power beside them. The diffuse part is known as a share of the sounding's power, so
 * it is scaled by the paths' share, and the antenna's pattern drops out.
 */
function receivedPower({ paths, diffuse, powerExtraction }: Estimate): number {
  return sum(paths, meanPower) * (1 + (diffuse && powerExtraction > 0 ? diffuse.fraction / powerExtraction : 0));
}

/** For each sounding, the median middle frequency of the soundings that share its band. */
function bandsOf(soundings: readonly CampaignSounding[]): number[] {
  const middles = soundings.map(({ estimate: { sounding } }) => (sounding.bandHz[0] + sounding.bandHz[1]) / 2);
  const bands: number[][] = [];
  for (const middle of middles.toSorted((a, b) => a - b)) {
    const band = bands.at(-1);
    if (band && middle < band[0] * (1 + SAME_BAND)) band.push(middle);
    else bands.push([middle]);
  }
  const medians = bands.map((band) => median(band) ?? band[0]);
  return middles.map((middle) => medians[bands.findLastIndex(([lowest]) => lowest <= middle)]);
}

function trajectoriesOf(soundings: readonly CampaignSounding[]): Map<CampaignSounding, (number | null)[]> {
  const repeated = soundings.filter(({ series, snapshot }) => series !== undefined && snapshot !== undefined);
  return new Map(
    groups(repeated, ({ series }) => series).flatMap(([, members]) => {
      const inTime = members.toSorted((a, b) => Number(a.snapshot) - Number(b.snapshot));
      const snapshots = inTime.map(({ snapshot, estimate }) => ({
        snapshot: Number(snapshot),
        paths: estimate.paths,
        clock: clockOf(estimate),
      }));
      const numbers = followPaths(snapshots, delayScales(inTime[0].estimate).cellNs);
      return inTime.map((sounding, i) => [sounding, numbers[i]] as const);
    }),
  );
}
