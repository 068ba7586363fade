import type { ModelParameter, ModelRow } from '../../analysis/campaign/cluster-model.ts';
import { counted } from '../../plural.ts';
import { type FigureParts, tableOf } from '../dom.ts';
import { NONE, significant } from '../text.ts';
import type { Band } from './band.ts';

/** Each row's heading, and what its count is of. */
const ROWS: Readonly<Record<ModelParameter, readonly [heading: string, of: 'sounding' | 'cluster']>> = {
  clusters: ['Number of clusters, N', 'sounding'],
  pathsPerCluster: ['Paths in a cluster', 'cluster'],
  clusterDelaySpreadNs: ['Cluster DS (ns)', 'cluster'],
  clusterAzimuthSpreadDeg: ['Cluster ASA (°)', 'cluster'],
  clusterElevationSpreadDeg: ['Cluster ZSA (°)', 'cluster'],
  clusterTxAzimuthSpreadDeg: ['Cluster ASD (°)', 'cluster'],
  clusterTxElevationSpreadDeg: ['Cluster ZSD (°)', 'cluster'],
  clusterShadowingDb: ['Per-cluster shadowing, ζ (dB)', 'cluster'],
  delayScaling: ['Delay scaling, r', 'cluster'],
  diffuseShare: ['Diffuse share of the power', 'sounding'],
  strongSourceShare: ['Source distance over path length, strongest clusters', 'cluster'],
  sourceShare: ['Source distance over path length, other clusters', 'cluster'],
  sourceAlpha: ['α of its Beta distribution', 'cluster'],
  sourceBeta: ['β of its Beta distribution', 'cluster'],
  partlyVisible: ['Chance that a cluster is partly visible', 'sounding'],
  visibleShare: ['Share of the array that then sees it', 'cluster'],
};

const withSigma = (value: number | null, sigma: number | null): string =>
  value === null ? NONE : `${significant(value, 3)}${sigma === null ? '' : ` ± ${significant(sigma, 2)}`}`;

/** A table without a plot. Undefined if no sounding has a path. */
export function modelFigure(band: Band, document: Document): FigureParts | undefined {
  const all = band.series.flatMap(({ model }) => model);
  if (all.length === 0) return undefined;
  const cells = (row: ModelRow | undefined, isCompared: boolean): string[] => [
    row ? withSigma(row.value, row.sigma) : NONE,
    row ? counted(row.count, ROWS[row.parameter][1]) : NONE,
    ...(isCompared ? [row ? withSigma(row.reference, row.referenceSigma) : NONE] : []),
  ];
  const series = band.series.map((group) => ({
    ...group,
    isCompared: group.model.some(({ reference }) => reference !== null),
  }));
  const rows = ([null, 'receiver', 'transmitter'] as const).flatMap((end) =>
    Object.entries(ROWS).flatMap(([parameter, [heading]]) => {
      const isThis = (row: ModelRow): boolean => row.parameter === parameter && row.end === end;
      const name = end === 'transmitter' ? `Transmitter: ${heading}` : heading;
      return all.some(isThis)
        ? [[name, ...series.flatMap(({ model, isCompared }) => cells(model.find(isThis), isCompared))]]
        : [];
    }),
  );
  const head = [
    '',
    ...series.flatMap(({ label, isCompared }) => [label, 'Of', ...(isCompared ? [`3GPP ${label}`] : [])]),
  ];
  return {
    id: `model${band.idSuffix}`,
    title: `Cluster model${band.titleSuffix}`,
    caption:
      'Each ± is the standard deviation over the soundings or the clusters. The spreads, the shadowing and the delay ' +
      'scaling leave out the direct path, and the spreads are of clusters with two paths or more. Clusters that overlap ' +
      'count as one, and those below the noise or the dynamic range are missed, which lowers their number and the delay scaling.' +
      (series.some(({ isCompared }) => isCompared)
        ? ` The 3GPP values are ${band.referenceName}. Those of sources and visibility are Release 19's, for the base station's array.${band.foldedNote}`
        : ''),
    panels: [],
    table: tableOf({ label: 'Cluster model', head, rows }, document),
  };
}
