import { type Campaign, hasDiffusePower, hasLinks, hasTimes } from '../../analysis/campaign/types.ts';
import { clusteringText } from '../../analysis/statistics/clusters.ts';
import { extent } from '../../math/numbers.ts';
import { hasArrival } from '../../model/path/reciprocal.ts';
import { counted } from '../../plural.ts';
import { type Child, figureOf, html, tableOf } from '../dom.ts';
import { arrayLimitsOf, findingsList, listOf, pageOf, warningsOf } from '../page.ts';
import { delayUnit, fixed, NONE, significant } from '../text.ts';
import { bandsOf, conditionText, frequencyText, scenarioText } from './band.ts';
import { correlationsFigure } from './correlations.ts';
import { diffuseFigure, distributionsFigure } from './distributions.ts';
import { modelFigure } from './model.ts';
import { pathLossFigure } from './path-loss.ts';
import { trajectoryFigures } from './trajectories.ts';

/** A longer table would make the page slow, and is better read from the CSV. */
const MOST_ROWS = 1000;

/** Every figure that the campaign has the data for, each a <figure>. */
export function drawCampaign(campaign: Campaign, document: Document): HTMLElement[] {
  const figures = [
    ...bandsOf(campaign).flatMap((band) =>
      [pathLossFigure, distributionsFigure, diffuseFigure, correlationsFigure, modelFigure].map((draw) =>
        draw(band, document),
      ),
    ),
    ...trajectoryFigures(campaign, document),
  ];
  return figures.flatMap((parts) => (parts ? [figureOf(parts, document)] : []));
}

/** One offline HTML file with a campaign's figures, fits, soundings and paths. */
export function renderCampaign(campaign: Campaign, document: Document, name?: string): string {
  const { soundings, groups } = campaign;
  const figures = drawCampaign(campaign, document);
  const links = [
    ...figures.map((figure) => [figure.id, figure.querySelector('h3')?.textContent]),
    ['soundings', 'Soundings'],
    ['paths', 'Paths'],
    ['settings', 'Settings'],
  ].map(([id, text]) => html(document, 'a', { href: `#${id}` }, text));
  const content = [
    warningsOf(campaign.warnings, document),
    findingsList("The sounder's faults, which the estimates allow for", campaign.findings, document),
    arrayLimitsOf(campaign.arrayLimits, document),
    html(document, 'nav', { 'aria-label': 'Contents' }, ...links),
    html(document, 'h2', {}, 'Figures'),
    soundings.every(({ distanceM }) => distanceM === null) &&
      html(
        document,
        'p',
        {},
        "The path loss fits need each sounding's distance: give a table of them with --distances.",
      ),
    ...figures,
    html(document, 'h2', { id: 'soundings' }, 'Soundings'),
    ...soundingsTable(campaign, document),
    html(document, 'h2', { id: 'paths' }, 'Paths'),
    html(
      document,
      'details',
      {},
      html(document, 'summary', {}, 'The paths of all soundings'),
      ...pathsTable(campaign, document),
    ),
    html(document, 'h2', { id: 'settings' }, 'Settings'),
    listOf('facts', settingsOf(campaign), document),
  ];
  const frequencies = [...new Set(groups.map(({ frequencyHz }) => frequencyText(frequencyHz)))];
  const labelled = (['los', 'nlos'] as const)
    .map((wanted) => [soundings.filter(({ condition }) => condition === wanted).length, conditionText(wanted)])
    .flatMap(([count, label]) => (count ? [`, ${count} ${label}`] : []));
  const subtitle = `${counted(soundings.length, 'sounding')} at ${frequencies.join(' and ')}${labelled.join('')}`;
  return pageOf(name ? `The campaign in ${name}` : 'Campaign', subtitle, content, document);
}

function settingsOf(campaign: Campaign): [string, Child][] {
  const { dynamicRangeDb, antennaGainDb, methods } = campaign;
  return [
    [
      'Dynamic range',
      dynamicRangeDb === null ? 'all paths, and the profile down to the noise' : `${significant(dynamicRangeDb, 4)} dB`,
    ],
    ['Antenna gain', `${significant(antennaGainDb, 4)} dB, added to the path loss`],
    ['Clusters', clusteringText(campaign.clustering)],
    ['3GPP scenario', scenarioText(campaign)],
    ...methods.map((method): [string, Child] => ['Estimated by', method]),
  ];
}

function shortened<Row>(
  rows: readonly Row[],
  document: Document,
  table: (shown: readonly Row[]) => HTMLElement,
): Child[] {
  const more = `These are the first ${MOST_ROWS} of ${rows.length}. The .csv, .mat and .json of the report have them all.`;
  return [table(rows.slice(0, MOST_ROWS)), rows.length > MOST_ROWS && html(document, 'p', {}, more)];
}

function soundingsTable({ soundings }: Campaign, document: Document): Child[] {
  const unit = delayUnit(extent([0, ...soundings.map((row) => row.delaySpreadNs ?? 0)]));
  const links = hasLinks({ soundings });
  const timed = hasTimes({ soundings });
  const totals = hasDiffusePower(soundings);
  const delay = (ns: number | null): string => fixed(ns === null ? null : ns / unit.ns, 2);
  const head = [
    'Sounding',
    'Sight',
    'Distance (m)',
    'Path loss (dB)',
    'Paths',
    `DS of paths (${unit.name})`,
    `DS of profile (${unit.name})`,
    'ASA (°)',
    'ZSA (°)',
    'K (dB)',
    ...(links ? ['ASD (°)', 'ZSD (°)', 'Mean XPR (dB)'] : []),
    ...(totals ? [`Total DS (${unit.name})`, 'Total ASA (°)', 'Total ZSA (°)', 'Total K (dB)'] : []),
    ...(timed ? ['Doppler spread (Hz)'] : []),
  ];
  return shortened(soundings, document, (shown) => {
    const rows = shown.map((row) => [
      row.name,
      conditionText(row.condition) || NONE,
      fixed(row.distanceM, 2),
      fixed(row.pathLossDb, 1),
      String(row.paths),
      delay(row.delaySpreadNs),
      delay(row.measuredDelaySpreadNs),
      ...[row.azimuthSpreadDeg, row.elevationSpreadDeg, row.kFactorDb].map((value) => fixed(value, 1)),
      ...(links ? [row.txAzimuthSpreadDeg, row.txElevationSpreadDeg, row.xprMeanDb] : []).map((value) =>
        fixed(value, 1),
      ),
      ...(totals
        ? [
            delay(row.totalDelaySpreadNs),
            ...[row.totalAzimuthSpreadDeg, row.totalElevationSpreadDeg, row.totalKFactorDb].map((value) =>
              fixed(value, 1),
            ),
          ]
        : []),
      ...(timed ? [fixed(row.dopplerSpreadHz, 2)] : []),
    ]);
    return tableOf({ label: 'Soundings', head, rows, words: [0, 1] }, document);
  });
}

function pathsTable({ soundings }: Campaign, document: Document): Child[] {
  const paths = soundings.flatMap(({ name, pathList }) => pathList.map((path, l) => ({ name, number: l + 1, path })));
  const unit = delayUnit(extent([0, ...paths.map(({ path }) => path.delayNs)]));
  const links = hasLinks({ soundings });
  const timed = hasTimes({ soundings });
  const head = [
    'Sounding',
    'Path',
    'Trajectory',
    'Azimuth (°)',
    'Elevation (°)',
    'Distance (m)',
    `Delay (${unit.name})`,
    ...(timed ? ['Doppler (Hz)'] : []),
    'Power (dB)',
    ...(links ? ['Departure azimuth (°)', 'Departure elevation (°)', 'XPR (dB)'] : []),
    'Counted',
  ];
  return shortened(paths, document, (shown) => {
    const rows = shown.map(({ name, number, path }) => [
      name,
      String(number),
      fixed(path.trajectory, 0),
      fixed(path.azimuthDeg, 2),
      fixed(path.elevationDeg, 2),
      path.distanceM === null && hasArrival(path) ? '∞' : fixed(path.distanceM, 2),
      fixed(path.delayNs / unit.ns, 3),
      ...(timed ? [fixed(path.dopplerHz, 2)] : []),
      fixed(path.powerDb, 1),
      ...(links
        ? [fixed(path.departure?.azimuthDeg, 2), fixed(path.departure?.elevationDeg, 2), fixed(path.xprDb, 1)]
        : []),
      path.counted ? 'yes' : path.suspect ? 'no: suspect' : 'no: too weak',
    ]);
    return tableOf({ label: 'Paths', head, rows, words: [0, head.length - 1] }, document);
  });
}
