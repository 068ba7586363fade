import { type Analysis, type AnalysisInput, analyse } from '../analysis/analyse.ts';
import { commandLine } from '../command-line.ts';
import type { Estimate } from '../estimate/types.ts';
import { settingsToFlags } from '../flags.ts';
import { decibels } from '../math/numbers.ts';
import type { Antenna } from '../model/antenna/antenna.ts';
import { counted as countOf } from '../plural.ts';
import { secondsText } from '../units.ts';
import { type Child, html } from './dom.ts';
import { drawFigures } from './figures.ts';
import { arrayLimitsOf, listOf, pageOf, selfCalibrationOf, warningsOf } from './page.ts';
import { pathCountText } from './path-limit.ts';
import {
  FACTOR_TABLE_GUIDE,
  factorTableOf,
  LINK_TABLE_GUIDE,
  linkTableOf,
  PATH_TABLE_GUIDE,
  pathTableOf,
} from './path-table.ts';
import { totalBeside } from './statistics.ts';
import { bandLabel, delayUnit, fixed, NONE, percent, significant } from './text.ts';

/** One offline HTML file with the figures, the path table, the warnings and the settings. */
export function renderReport(input: AnalysisInput | Analysis, document: Document): string {
  const analysis = 'spreads' in input ? input : analyse(input);
  const { estimate } = analysis;
  const figures = drawFigures(analysis, document);
  const [linkTable, factorTable] = [linkTableOf, factorTableOf].map((tableOf) => tableOf(analysis, document));
  const links = [
    ...figures.map((figure) => [figure.id, figure.querySelector('h3')?.textContent]),
    ['path-table', 'Path table'],
    ['settings', 'Settings'],
  ].map(([id, text]) => html(document, 'a', { href: `#${id}` }, text));
  const content = [
    headlineOf(analysis, document),
    warningsOf([...analysis.warnings, ...analysis.notes], document),
    selfCalibrationOf(estimate, document),
    arrayLimitsOf(analysis.arrayLimits, document),
    html(document, 'nav', { 'aria-label': 'Contents' }, ...links),
    figures.length > 0 && html(document, 'h2', {}, 'Figures'),
    ...figures,
    html(document, 'h2', { id: 'path-table' }, 'Path table'),
    estimate.paths.length > 0 && html(document, 'p', {}, PATH_TABLE_GUIDE),
    pathTableOf(analysis, document),
    linkTable && html(document, 'p', {}, LINK_TABLE_GUIDE),
    linkTable,
    factorTable && html(document, 'p', {}, FACTOR_TABLE_GUIDE),
    factorTable,
    html(document, 'h2', { id: 'settings' }, 'Settings'),
    listOf('facts', runFacts(estimate, document, analysis.dynamicRangeDb), document),
  ];
  const title = estimate.input ? `Propagation paths in ${estimate.input.name}` : 'Propagation paths';
  return pageOf(title, soundingText(estimate), content, document);
}

/** The few numbers that sum up a result, as tiles. */
export function headlineOf(analysis: Analysis, document: Document): HTMLElement {
  const { estimate, spreads, measured, counted, dynamicRangeDb, view } = analysis;
  const unit = delayUnit(view.delayNs);
  const withUnit = (value: number | null, name: string, by = 1): string =>
    value === null ? NONE : `${fixed(value / by, Math.abs(value / by) >= 10 ? 1 : 2)}${name}`;
  const delay = (ns: number | null): string => withUnit(ns, ` ${unit.name}`, unit.ns);
  const angle = (deg: number | null): string => withUnit(deg, '°');
  const withRemark = (value: string, ...remarks: (string | false | null)[]): Child =>
    html(document, 'span', {}, value, ...remarks.map((remark) => remark && html(document, 'small', {}, remark)));
  const inRange = dynamicRangeDb !== null && `${counted.length} within ${significant(dynamicRangeDb, 4)} dB are used`;
  const total = totalBeside(analysis);
  const tile = (
    name: string,
    key: 'delaySpreadNs' | 'azimuthSpreadDeg' | 'txAzimuthSpreadDeg' | 'kFactorDb',
    text: (value: number | null) => string,
    remark: string | false | null = null,
  ): readonly [string, Child] =>
    total
      ? [`${name}, total`, withRemark(text(total[key] ?? null), `paths alone: ${text(spreads[key] ?? null)}`, remark)]
      : [name, withRemark(text(spreads[key] ?? null), remark)];
  const { txAzimuthSpreadDeg = null } = total ?? spreads;
  const { xprMeanDb = null, xprStdDb = null, meanDopplerHz = null, dopplerSpreadHz = null } = spreads;
  const doppler = withRemark(withUnit(dopplerSpreadHz, ' Hz'), `mean: ${withUnit(meanDopplerHz, ' Hz')}`);
  const ofDeparture = txAzimuthSpreadDeg !== null && `of departure: ${withUnit(txAzimuthSpreadDeg, '°')}`;
  const xpr = withRemark(withUnit(xprMeanDb, ' dB'), xprStdDb !== null && `deviation: ${withUnit(xprStdDb, ' dB')}`);
  const entries = [
    ['Paths', withRemark(pathCountText(estimate), inRange)],
    ['Power extracted', percent(estimate.powerExtraction)],
    tile('Delay spread', 'delaySpreadNs', delay, measured && `measured profile: ${delay(measured.delaySpreadNs)}`),
    view.isOfDeparture
      ? tile('Azimuth spread', 'txAzimuthSpreadDeg', angle, 'of departure')
      : tile('Azimuth spread', 'azimuthSpreadDeg', angle, ofDeparture),
    ...(dopplerSpreadHz === null ? [] : [['Doppler spread', doppler] as const]),
    tile('K-factor', 'kFactorDb', (value) => withUnit(value, ' dB')),
    ...(xprMeanDb === null ? [] : [['Mean XPR', xpr] as const]),
    ['Noise in a sample', withUnit(decibels(estimate.noisePower), ' dB')],
  ] as const;
  return listOf('headline', entries, document);
}

export function soundingText({ sounding, settings }: Estimate): string {
  const { elements, frequencies, bandHz, transmitter, snapshots, time } = sounding;
  const repeats = `${snapshots ? `, ${snapshots} snapshots` : ''}${time ? `${snapshots ? '' : ', sampled'} over ${secondsText(time.durationS)}` : ''}`;
  const ports = transmitter
    ? `${elements} receiving and ${countOf(transmitter.ports, 'transmitting port')}`
    : `${elements} elements${settings.monostatic ? ' that each send and receive' : ''}`;
  return `${ports}, ${frequencies} frequencies from ${bandLabel(bandHz)}${repeats}`;
}

function antennaText(antenna: Antenna | undefined): string {
  if (!antenna) return 'isotropic';
  const { pattern, origin } = antenna;
  return [
    pattern.kind,
    'ports' in pattern && Number(pattern.ports) > 1 && `for ${pattern.ports} ports`,
    origin === 'array' && 'with phases referred to the origin of the positions',
  ]
    .filter(Boolean)
    .join(', ');
}

/** How a result was made, with the command that repeats it. */
export function runFacts(
  estimate: Estimate,
  document: Document,
  dynamicRangeDb: number | null = null,
): [string, Child][] {
  const { settings, input, diffuse, backend } = estimate;
  const unit = delayUnit([diffuse?.onsetNs ?? 0, diffuse?.decayNs ?? 0]);
  const time = (ns: number): string => `${significant(ns / unit.ns, 3)} ${unit.name}`;
  const decay = diffuse?.decayNs ? `, falling by 1/e in ${time(diffuse.decayNs)}` : '';
  const unbroken = (word: string): Child[] => [' ', html(document, 'span', {}, commandLine([word]))];
  const words = [input?.name ?? 'SOUNDING', ...(input?.flags ?? []), ...settingsToFlags(settings)];
  // A result that the library made may have known faults, but no file of them.
  if (settings.faults && !words.includes('--faults')) words.push('--faults', 'FAULTS');
  if (dynamicRangeDb !== null) words.push('--dynamic-range', String(dynamicRangeDb), '--out', 'report.html');
  const txAntenna: [string, Child] = ['Transmitting antenna', antennaText(settings.txAntenna)];
  return [
    ['Method', `${settings.method}, with the ${settings.model === 'plane' ? 'plane' : 'spherical'}-wave model`],
    ['Antenna', antennaText(settings.antenna)],
    ...(estimate.sounding.transmitter ? [txAntenna] : []),
    ['Stopped', estimate.stopReason],
    ['Noise power', `${significant(estimate.noisePower, 3)} in one sample`],
    [
      'Diffuse part',
      diffuse ? `${percent(diffuse.fraction)} of the power, from ${time(diffuse.onsetNs)}${decay}` : 'none found',
    ],
    ['Computed by', `nearpath ${estimate.version} on ${backend.adapter} (${backend.kind})`],
    ['Command', html(document, 'code', {}, 'nearpath estimate', ...words.flatMap(unbroken))],
  ];
}
