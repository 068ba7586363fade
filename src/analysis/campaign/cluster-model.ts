// The rows of a TR 38.901 table that describe clusters, fitted to a group of soundings.
import { deviation, mean, min, sum, variance } from 'd3-array';
import { dotProduct } from '../../math/numbers.ts';
import type { Parameter, ScenarioModel } from '../statistics/tr38901.ts';
import type { ClusterReference, NearFieldReference } from '../statistics/tr38901-clusters.ts';
import type { CampaignCluster } from './cluster-rows.ts';

/** Each spread within a cluster: its field, and the parameter of the whole channel that it goes with. */
const SPREADS = {
  clusterDelaySpreadNs: ['delaySpreadNs', 'DS'],
  clusterAzimuthSpreadDeg: ['azimuthSpreadDeg', 'ASA'],
  clusterElevationSpreadDeg: ['elevationSpreadDeg', 'ZSA'],
  clusterTxAzimuthSpreadDeg: ['txAzimuthSpreadDeg', 'ASD'],
  clusterTxElevationSpreadDeg: ['txElevationSpreadDeg', 'ZSD'],
} as const;

export type EndParameter =
  'strongSourceShare' | 'sourceShare' | 'sourceAlpha' | 'sourceBeta' | 'partlyVisible' | 'visibleShare';

export type ModelParameter =
  | 'clusters'
  | 'pathsPerCluster'
  | keyof typeof SPREADS
  | 'clusterShadowingDb'
  | 'delayScaling'
  | 'diffuseShare'
  | EndParameter;

/** One row of the table. A value that is a mean has the standard deviation of what it averages. */
export interface ModelRow {
  readonly parameter: ModelParameter;
  /** The array whose sources or visibility it describes; null for the other rows. */
  readonly end: End | null;
  /** The soundings or the clusters that it rests on. */
  readonly count: number;
  readonly value: number;
  readonly sigma: number | null;
  readonly reference: number | null;
  readonly referenceSigma: number | null;
}

type End = 'receiver' | 'transmitter';

export interface ModelSounding {
  readonly diffuseShare: number | null;
  readonly clusterList: readonly CampaignCluster[];
}

/** What the scenario says, as far as it applies to the group. */
export interface ModelReference {
  /** The number of strongest clusters that the Beta distribution leaves out. */
  readonly specular: number;
  readonly clusters?: ClusterReference & Pick<ScenarioModel, 'parameters'>;
  readonly nearField?: NearFieldReference;
  readonly folded: readonly Parameter[];
}

type Fit = Pick<ModelRow, 'count' | 'value'> & { readonly sigma?: number };

const rowsOf = (
  parameter: ModelParameter,
  fit: Fit | undefined,
  reference?: number | null,
  referenceSigma?: number,
): ModelRow[] =>
  fit && Number.isFinite(fit.value)
    ? [
        {
          parameter,
          end: null,
          ...fit,
          sigma: fit.sigma ?? null,
          reference: reference ?? null,
          referenceSigma: referenceSigma ?? null,
        },
      ]
    : [];

function meanOf(values: readonly (number | null | undefined)[]): Fit {
  const known = values.filter((value) => typeof value === 'number');
  return { count: known.length, value: mean(known) ?? Number.NaN, sigma: deviation(known) };
}

/** A row is left out where no sounding measures it. */
export function fitClusterModel(soundings: readonly ModelSounding[], reference: ModelReference): ModelRow[] {
  const { clusters: expected, folded } = reference;
  const lists = soundings.map(({ clusterList }) => clusterList).filter(({ length }) => length > 0);
  const scattered = lists.flat().map((cluster) => cluster.scattered);
  const wide = scattered.filter(({ paths }) => paths > 1);
  // The report ties a cluster's ZSD to the mean of the whole channel's.
  const spreads = { ...expected?.spreads, ZSD: expected?.parameters.ZSD && (3 / 8) * 10 ** expected.parameters.ZSD.mu };
  const decay = fitDecay(lists);
  return [
    ...rowsOf('clusters', meanOf(lists.map(({ length }) => length)), expected?.count),
    ...rowsOf('pathsPerCluster', meanOf(lists.flat().map(({ members }) => members.length))),
    ...Object.entries(SPREADS).flatMap(([name, [key, parameter]]) =>
      rowsOf(
        name as ModelParameter,
        meanOf(wide.map((each) => each[key])),
        folded.includes(parameter) ? null : spreads[parameter],
      ),
    ),
    ...rowsOf('clusterShadowingDb', decay.shadowingDb, expected?.shadowingDb),
    ...rowsOf('delayScaling', decay.scaling, expected?.delayScaling),
    ...rowsOf('diffuseShare', meanOf(soundings.map(({ diffuseShare }) => diffuseShare))),
    ...(['receiver', 'transmitter'] as const).flatMap((end) =>
      [...sourceRows(lists, end, reference), ...visibilityRows(lists, end, reference)].map((row) => ({ ...row, end })),
    ),
  ];
}

type Lists = readonly (readonly CampaignCluster[])[];

/**
 * In TR 38.901 a cluster's excess delay is exponential with a mean of r DS, and its power falls as
 * exp(-delay (r - 1) / (r DS)), with log-normal shadowing. So over one mean excess delay the power falls by r - 1
 * nepers, whatever DS is. The shadowing is what each sounding's own line through its clusters leaves.
 */
function fitDecay(lists: Lists): { scaling: Fit; shadowingDb: Fit } {
  const lines = lists.flatMap((list) => {
    const scattered = list.map((cluster) => cluster.scattered).filter(({ paths }) => paths > 0);
    // The first cluster has no excess delay. It is the direct path's, even where nothing else of it was found.
    const delaysNs = list.map((cluster) => Number(cluster.scattered.meanDelayNs ?? cluster.meanDelayNs));
    const excessNs = (sum(delaysNs) - list.length * Number(min(delaysNs))) / (list.length - 1);
    if (scattered.length < 3 || !(excessNs > 0)) return [];
    const x = centred(scattered.map(({ meanDelayNs }) => Number(meanDelayNs) / excessNs));
    const y = centred(scattered.map(({ powerDb }) => Number(powerDb)));
    const [xx, xy, yy] = [dotProduct(x, x), dotProduct(x, y), dotProduct(y, y)];
    return xx > 0 ? [{ count: x.length, xx, xy, squares: Math.max(0, yy - xy ** 2 / xx) }] : [];
  });
  const total = (key: keyof (typeof lines)[number]): number => sum(lines, (line) => line[key]);
  const count = total('count');
  return {
    scaling: { count, value: 1 - ((Math.LN10 / 10) * total('xy')) / total('xx') },
    shadowingDb: { count, value: Math.sqrt(total('squares') / (count - 2 * lines.length)) },
  };
}

function centred(values: readonly number[]): number[] {
  const centre = mean(values) ?? 0;
  return values.map((value) => value - centre);
}

/** The Beta distribution is the one with the shares' mean and variance. */
function sourceRows(lists: Lists, end: End, { specular, nearField }: ModelReference): ModelRow[] {
  const ranked = lists.map((list) =>
    list
      .filter(({ scattered }) => scattered.paths > 0)
      .sort((a, b) => Number(b.scattered.powerDb) - Number(a.scattered.powerDb))
      .map((cluster) => cluster[end].sourceShare),
  );
  const weak = meanOf(ranked.flatMap((shares) => shares.slice(specular)));
  const size = (weak.value * (1 - weak.value)) / Number(weak.sigma) ** 2 - 1;
  const shape = (share: number): Fit | undefined => (size > 0 ? { count: weak.count, value: share * size } : undefined);
  const { alpha, beta } = nearField ?? {};
  const moments =
    alpha && beta ? [alpha, Math.sqrt((alpha * beta) / (alpha + beta + 1))].map((x) => x / (alpha + beta)) : [];
  return [
    ...rowsOf('strongSourceShare', meanOf(ranked.flatMap((shares) => shares.slice(0, specular))), nearField && 1),
    ...rowsOf('sourceShare', weak, moments[0], moments[1]),
    ...rowsOf('sourceAlpha', shape(weak.value), alpha),
    ...rowsOf('sourceBeta', shape(1 - weak.value), beta),
  ];
}

function visibilityRows(lists: Lists, end: End, { nearField }: ModelReference): ModelRow[] {
  const seen = lists
    .map((list) =>
      list.flatMap(({ powerDb, [end]: { visibleShare: share } }) =>
        share === null ? [] : [{ share, belowDb: Number(list[0].powerDb) - Number(powerDb) }],
      ),
    )
    .filter(({ length }) => length > 0);
  const chances = seen.map((own) => ({ n: own.length, p: own.filter(({ share }) => share < 1).length / own.length }));
  // A few clusters give a sounding's chance only roughly. That scatter is taken off, to leave the chance's own.
  const several = chances.filter(({ n }) => n > 1);
  const excess = Number(variance(several, ({ p }) => p)) - Number(mean(several, ({ n, p }) => (p * (1 - p)) / (n - 1)));
  const chance = {
    ...meanOf(chances.map(({ p }) => p)),
    sigma: several.length > 1 ? Math.sqrt(Math.max(0, excess)) : undefined,
  };
  const partly = seen.flat().filter(({ share }) => share < 1);
  return [
    ...rowsOf('partlyVisible', chance, nearField?.partlyVisible.mu, nearField?.partlyVisible.sigma),
    ...rowsOf(
      'visibleShare',
      meanOf(partly.map(({ share }) => share)),
      mean(partly, ({ belowDb }) => nearField?.visibleShare(belowDb)),
    ),
  ];
}
