import { median } from 'd3-array';
import type { EstimatedPath } from '../../estimate/types.ts';
import type { Clustering } from '../statistics/clusters.ts';
import type { Measurement, StatisticsOptions } from '../statistics/sounding-statistics.ts';
import type { Condition, Hall, Parameter, Scenario } from '../statistics/tr38901.ts';
import type { SortedWarnings } from '../warnings.ts';
import type { ModelRow } from './cluster-model.ts';
import type { CampaignCluster } from './cluster-rows.ts';
import type { Correlation, Distribution } from './distributions.ts';
import type { PathLossFit } from './path-loss.ts';
import type { SoundingNumbers } from './soundings.ts';

/** What the measurement's log says of one sounding. */
export interface Link {
  /** In a straight line from the transmitter to the array. */
  readonly distanceM?: number;
  readonly condition?: Condition;
}

export interface CampaignSounding extends Measurement, Link {
  readonly name: string;
  /** The snapshots of one series have their paths followed, by the order of `snapshot`. */
  readonly series?: string;
  readonly snapshot?: number;
}

export interface CampaignOptions extends StatisticsOptions {
  /** The scenario of TR 38.901 to compare with; 'office' unless given. */
  readonly scenario?: Scenario;
  /** A factory scenario's hall; 120 x 60 x 10 m unless given. */
  readonly hallM?: Hall;
  /** The gains of both antennas together, which the soundings include and a path loss does not; 0 unless given. */
  readonly antennaGainDb?: number;
}

export interface CampaignPath extends EstimatedPath {
  /** Whether the spreads and the K-factor include it. */
  readonly counted: boolean;
  /** Its number through the snapshots of its series; null outside a series, and for a suspect path. */
  readonly trajectory: number | null;
}

export interface CampaignRow extends SoundingNumbers {
  readonly name: string;
  readonly series: string | null;
  readonly snapshot: number | null;
  readonly condition: Condition | null;
  readonly distanceM: number | null;
  /** The middle of its group's band. */
  readonly frequencyHz: number;
  /** From all the power above the noise, diffuse power included. Null if no path was found, or the sounder is monostatic. */
  readonly pathLossDb: number | null;
  /** How much more power it has than its group's floating-intercept fit gives, with the sign of TR 38.901. */
  readonly shadowFadingDb: number | null;
  /** With both ends: the cross-polarisation ratios that `xprMeanDb` is the mean of. */
  readonly xprsDb?: readonly number[];
  readonly pathList: readonly CampaignPath[];
  /** Strongest first. */
  readonly clusterList: readonly CampaignCluster[];
  /** False if its delays cannot count from the transmitter, so that they give no path's length. */
  readonly hasTrueDelays: boolean;
}

/** The soundings of one band under one condition, which are fitted together. */
export interface Group {
  /** Null for soundings without a label. */
  readonly condition: Condition | null;
  readonly frequencyHz: number;
  readonly waveSpeed: number;
  readonly count: number;
  readonly closeIn: PathLossFit | null;
  readonly floatingIntercept: PathLossFit | null;
  readonly distributions: readonly Distribution[];
  readonly correlations: readonly Correlation[];
  /** The clusters' parameters, and the diffuse share. */
  readonly model: readonly ModelRow[];
  /** Whether the scenario describes such soundings at all: one-way radio links from 0.5 to 100 GHz. */
  readonly isComparable: boolean;
  /** The spreads that some sounding's arrays fold over. They have no reference. */
  readonly folded: readonly Parameter[];
}

/** A campaign's statistics, as plain data. */
export interface Campaign extends SortedWarnings {
  readonly dynamicRangeDb: number | null;
  /** The options that were given. */
  readonly clustering: Clustering;
  readonly scenario: Scenario;
  /** Null unless the scenario is a factory. */
  readonly hallM: Hall | null;
  readonly antennaGainDb: number;
  /** The versions and settings with which the soundings were estimated. */
  readonly methods: readonly string[];
  /** What self-calibration found, each kind once. */
  readonly findings: readonly string[];
  readonly soundings: readonly CampaignRow[];
  /** By rising frequency, and then with, without and of unknown line of sight. */
  readonly groups: readonly Group[];
}

/** Whether any sounding has a transmitting array or two polarisations, which add columns to the tables. */
export const hasLinks = ({ soundings }: Pick<Campaign, 'soundings'>): boolean => soundings.some((row) => row.xprsDb);

/** Whether any sounding has times, which add columns too. */
export const hasTimes = ({ soundings }: Pick<Campaign, 'soundings'>): boolean =>
  soundings.some((row) => row.meanTimeS !== undefined);

/** Whether any sounding's totals are others than its paths' own values. */
export const hasDiffusePower = (rows: readonly CampaignRow[]): boolean =>
  rows.some((row) => row.totalDelaySpreadNs !== null && row.totalDelaySpreadNs !== row.delaySpreadNs);

/** The distance at which a group is compared with an urban scenario's ZSD. */
export const medianDistanceM = (rows: readonly CampaignRow[]): number | undefined =>
  median(rows, (row) => row.distanceM);

export function isInGroup(
  row: CampaignRow,
  { condition, frequencyHz }: Pick<Group, 'condition' | 'frequencyHz'>,
): boolean {
  return row.condition === condition && row.frequencyHz === frequencyHz;
}
