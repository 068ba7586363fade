// A campaign's numbers as flat tables, and those as CSV, JSON and arrays.
import { TIME_COLUMNS } from '../../analysis/campaign/soundings.ts';
import { type Campaign, type CampaignPath, type Group, hasLinks, hasTimes } from '../../analysis/campaign/types.ts';
import { clusteringText } from '../../analysis/statistics/clusters.ts';
import { totalColumnNames } from '../../analysis/statistics/total-columns.ts';
import { visibleShare } from '../../analysis/visibility.ts';
import { VERSION } from '../../version.ts';
import { type Arrays, vector } from '../formats/save.ts';
import { factorColumns } from '../results/factor-columns.ts';
import { LINK_COLUMNS, MATRIX_COLUMNS, matrixValues } from '../results/link-columns.ts';
import { csvCell, DOPPLER_COLUMNS, PATH_COLUMNS } from '../results/text.ts';

/** Null is what is unknown. */
type Row = Readonly<Record<string, string | number | null>>;

interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

export const CAMPAIGN_TABLES = [
  'soundings',
  'paths',
  'pathLoss',
  'distributions',
  'correlations',
  'model',
  'clusters',
] as const;
export type TableName = (typeof CAMPAIGN_TABLES)[number];

const TEXT_COLUMNS = [
  'name',
  'series',
  'condition',
  'suspect',
  'kind',
  'model',
  'quantity',
  'with',
  'parameter',
  'end',
];

// biome-ignore format: related columns share a line
const COLUMNS: Readonly<Record<TableName, readonly string[]>> = {
  soundings: [
    'name', 'series', 'snapshot', 'condition', 'distanceM', 'frequencyHz', 'pathLossDb', 'shadowFadingDb',
    'delaySpreadNs', 'measuredDelaySpreadNs', 'measuredRangeDb', 'azimuthSpreadDeg', 'elevationSpreadDeg', 'kFactorDb',
    'totalPowerDb', 'paths', 'suspectPaths', 'powerExtraction', 'noisePower', 'dynamicRangeDb',
  ],
  paths: [
    'name', 'series', 'snapshot', 'path', 'trajectory', ...Object.keys(PATH_COLUMNS), 'gainRe', 'gainIm', 'counted', 'suspect',
    'visibleShare',
  ],
  pathLoss: ['condition', 'frequencyHz', 'model', 'count', 'exponent', 'stdExponent', 'interceptDb', 'shadowFadingDb'],
  distributions: ['condition', 'frequencyHz', 'quantity', 'count', 'median', 'mu', 'sigma', 'referenceMu', 'referenceSigma'],
  correlations: ['condition', 'frequencyHz', 'quantity', 'with', 'count', 'coefficient', 'reference'],
  model: ['condition', 'frequencyHz', 'parameter', 'end', 'count', 'value', 'sigma', 'reference', 'referenceSigma'],
  clusters: [
    'name', 'series', 'snapshot', 'condition', 'cluster', 'paths', 'hasDirectPath', 'powerDb', 'meanDelayNs', 'azimuthDeg',
    'elevationDeg', 'delaySpreadNs', 'azimuthSpreadDeg', 'elevationSpreadDeg', 'sourceShare', 'visibleShare',
  ],
};

/** These follow if any sounding has a transmitting array or two polarisations. */
const MORE_COLUMNS: Readonly<Partial<typeof COLUMNS>> = {
  soundings: ['txAzimuthSpreadDeg', 'txElevationSpreadDeg', 'xprMeanDb', 'xprStdDb'],
  paths: ['kind', ...Object.keys(LINK_COLUMNS), ...MATRIX_COLUMNS],
  clusters: [
    'txAzimuthDeg',
    'txElevationDeg',
    'txAzimuthSpreadDeg',
    'txElevationSpreadDeg',
    'txSourceShare',
    'txVisibleShare',
  ],
};

/** These come last, if any sounding has times. */
const TIMED_COLUMNS: typeof MORE_COLUMNS = {
  soundings: TIME_COLUMNS,
  paths: ['meanTimeS', ...Object.keys(DOPPLER_COLUMNS)],
  clusters: TIME_COLUMNS,
};

/** What is unknown is left out. */
const knownCells = (numbers: readonly (readonly [string, number])[]): object =>
  Object.fromEntries(numbers.filter(([, value]) => !Number.isNaN(value)));

const cellsOf = (path: CampaignPath, columns: typeof PATH_COLUMNS): [string, number][] =>
  Object.entries(columns).map(([key, column]) => [key, column(path)]);

/** The cells that a path of both ends adds. */
function linkCells(path: CampaignPath): object {
  const matrix = matrixValues(path.polarisation).map((value, i) => [MATRIX_COLUMNS[i], value] as const);
  return { kind: path.kind, ...knownCells([...cellsOf(path, LINK_COLUMNS), ...matrix]) };
}

const OPTIONAL_COLUMNS = { ...factorColumns(true), ...DOPPLER_COLUMNS };

function rowsOf({ soundings, groups, dynamicRangeDb }: Campaign, table: TableName): object[] {
  const ofGroups = (rows: (group: Group) => object[]): object[] =>
    groups.flatMap((group) =>
      rows(group).map((row) => ({ condition: group.condition, frequencyHz: group.frequencyHz, ...row })),
    );
  switch (table) {
    case 'soundings':
      return soundings.map((row) => ({ ...row, dynamicRangeDb, clusters: row.clusterList.length }));
    case 'paths':
      return soundings.flatMap(({ name, series, snapshot, meanTimeS, pathList, clusterList, xprsDb }) =>
        pathList.map((path, l) => ({
          ...{ name, series, snapshot, meanTimeS, path: l + 1, trajectory: path.trajectory },
          ...Object.fromEntries(cellsOf(path, PATH_COLUMNS)),
          ...knownCells(cellsOf(path, OPTIONAL_COLUMNS)),
          ...{ gainRe: path.gain.re, gainIm: path.gain.im, counted: Number(path.counted), suspect: path.suspect },
          visibleShare: visibleShare(path),
          cluster: clusterList.findIndex(({ members }) => members.includes(l)) + 1 || null,
          ...(xprsDb && linkCells(path)),
        })),
      );
    case 'pathLoss':
      return ofGroups((group) =>
        (['closeIn', 'floatingIntercept'] as const).flatMap((model) =>
          group[model] ? [{ model, ...group[model] }] : [],
        ),
      );
    case 'distributions':
      return ofGroups(({ distributions }) =>
        distributions.map((fit) => ({ ...fit, referenceMu: fit.reference?.mu, referenceSigma: fit.reference?.sigma })),
      );
    case 'correlations':
      return ofGroups(({ correlations }) =>
        correlations.map((pair) => ({ ...pair, quantity: pair.between[0], with: pair.between[1] })),
      );
    case 'model':
      return ofGroups(({ model }) => [...model]);
    case 'clusters':
      return soundings.flatMap(({ name, series, snapshot, meanTimeS, condition, clusterList }) =>
        clusterList.map(({ members, hasDirectPath, receiver, transmitter, ...cluster }, c) => ({
          ...{ name, series, snapshot, meanTimeS, condition, cluster: c + 1, paths: members.length },
          ...{ ...cluster, ...receiver, hasDirectPath: Number(hasDirectPath) },
          ...{ txSourceShare: transmitter.sourceShare, txVisibleShare: transmitter.visibleShare },
        })),
      );
  }
}

function tableOf(campaign: Campaign, table: TableName): Table {
  const columns = [
    ...COLUMNS[table],
    ...((hasLinks(campaign) && MORE_COLUMNS[table]) || []),
    ...(table === 'soundings' ? [...totalColumnNames(hasLinks(campaign)), 'diffuseShare', 'clusters'] : []),
    ...(table === 'paths' ? [...Object.keys(factorColumns(hasLinks(campaign))), 'cluster'] : []),
    ...((hasTimes(campaign) && TIMED_COLUMNS[table]) || []),
  ];
  const rows = (rowsOf(campaign, table) as Row[]).map((row) =>
    Object.fromEntries(columns.map((key) => [key, row[key] ?? null])),
  );
  return { columns, rows };
}

export function campaignCsv(campaign: Campaign, table: TableName): string {
  const { columns, rows } = tableOf(campaign, table);
  const lines = [columns, ...rows.map((row) => columns.map((key) => row[key] ?? ''))];
  return lines.map((cells) => `${cells.map(csvCell).join(',')}\n`).join('');
}

/** One row to a line. A number that is unknown or infinite is null. */
export function campaignJson(campaign: Campaign): string {
  const { soundings: _, groups: __, ...about } = campaign;
  const head = Object.entries({ format: 1, kind: 'campaign', version: VERSION, ...about }).map(
    ([key, value]) => `  "${key}": ${JSON.stringify(value)}`,
  );
  const tables = CAMPAIGN_TABLES.map((table) => {
    const lines = tableOf(campaign, table).rows.map((row) => `\n    ${JSON.stringify(row)}`);
    return `  "${table}": [${lines.join(',')}\n  ]`;
  });
  return `{\n${[...head, ...tables].join(',\n')}\n}\n`;
}

/** Each column as TABLE_COLUMN: a vector with NaN for what is unknown, or a list of texts. */
export function campaignArrays(campaign: Campaign): Arrays {
  const { dynamicRangeDb, scenario, hallM, antennaGainDb, methods, findings, warnings, arrayLimits } = campaign;
  const columns = CAMPAIGN_TABLES.flatMap((name) => {
    const { columns, rows } = tableOf(campaign, name);
    return columns.map((key) => [
      `${name}_${key}`,
      TEXT_COLUMNS.includes(key)
        ? rows.map((row) => String(row[key] ?? ''))
        : vector(rows.map((row) => Number(row[key] ?? Number.NaN))),
    ]);
  });
  return {
    ...Object.fromEntries(columns),
    ...{
      dynamicRangeDb: dynamicRangeDb ?? Number.POSITIVE_INFINITY,
      scenario,
      hallM: vector(hallM ?? []),
      antennaGainDb,
    },
    clustering: clusteringText(campaign.clustering),
    ...{ methods, findings, warnings, arrayLimits, nearpathExport: 1 },
  };
}
