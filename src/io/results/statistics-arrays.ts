// A result's diffuse part, spreads and clusters as named arrays of a .mat or .npz file. What is unknown is NaN.
import { characterise } from '../../analysis/characterise.ts';
import type { StatisticsOptions } from '../../analysis/statistics/sounding-statistics.ts';
import { totalColumns } from '../../analysis/statistics/total-columns.ts';
import type { Estimate } from '../../estimate/types.ts';
import { type Arrays, vector } from '../formats/save.ts';

const ANGLES = ['azimuthDeg', 'elevationDeg', 'azimuthSpreadDeg', 'elevationSpreadDeg'] as const;
const TX_ANGLES = ['txAzimuthDeg', 'txElevationDeg', 'txAzimuthSpreadDeg', 'txElevationSpreadDeg'] as const;

type Numbers<Key extends string> = Readonly<Partial<Record<Key, number | null>>>;

const joined = (prefix: string, key: string): string => prefix + key[0].toUpperCase() + key.slice(1);

/** A vector for each key, with an entry for each row. */
function columns<Key extends string>(
  prefix: string,
  rows: readonly (Numbers<NoInfer<Key>> | undefined)[],
  keys: readonly Key[],
): Arrays {
  return Object.fromEntries(
    keys.map((key) => [joined(prefix, key), vector(rows.map((row) => row?.[key] ?? Number.NaN))]),
  );
}

function diffuseArrays({ diffuse, sounding }: Estimate): Arrays {
  const clusters = diffuse?.clusters ?? [];
  const departures = clusters.map(({ departure }) => departure);
  return {
    diffusePower: diffuse?.power ?? 0,
    diffuseFraction: diffuse?.fraction ?? 0,
    diffuseOnsetNs: diffuse?.onsetNs ?? Number.NaN,
    diffuseDecayNs: diffuse ? (diffuse.decayNs ?? Number.POSITIVE_INFINITY) : Number.NaN,
    ...columns('diffuseCluster', clusters, ['powerDb', 'fraction', 'onsetNs', 'decayNs', ...ANGLES]),
    ...(sounding.transmitter && columns('diffuseClusterTx', departures, ANGLES)),
  };
}

/** Paths and clusters are counted from 1. */
export function statisticsArrays(estimate: Estimate, options: StatisticsOptions = {}): Arrays {
  const { dynamicRangeDb, spreads, total, directPath, clusters } = characterise({ ...options, estimate });
  const { powerDb: totalPowerDb, ...others } = spreads;
  const scalars = { totalPowerDb, ...others, ...totalColumns(total) };
  const clusterOf = (l: number): number => clusters.findIndex(({ members }) => members.includes(l)) + 1;
  return {
    ...Object.fromEntries(Object.entries(scalars).map(([name, value]) => [name, value ?? Number.NaN])),
    dynamicRangeDb: dynamicRangeDb ?? Number.POSITIVE_INFINITY,
    directPath: (directPath ?? Number.NaN) + 1,
    cluster: vector(estimate.paths.map((_, l) => clusterOf(l) || Number.NaN)),
    clusterPaths: vector(clusters.map(({ members }) => members.length)),
    ...columns('cluster', clusters, ['powerDb', 'meanDelayNs', 'delaySpreadNs', ...ANGLES]),
    ...(estimate.sounding.transmitter && columns('cluster', clusters, [...TX_ANGLES, 'xprMeanDb', 'xprStdDb'])),
    ...(estimate.sounding.time && columns('cluster', clusters, ['meanDopplerHz', 'dopplerSpreadHz'])),
    ...diffuseArrays(estimate),
  };
}
