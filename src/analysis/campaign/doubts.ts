// What to know before quoting a campaign's numbers.
import { groups, median } from 'd3-array';
import type { SoundingStatistics } from '../statistics/sounding-statistics.ts';
import { isRadio } from '../statistics/tr38901.ts';
import { type SortedWarnings, sortWarnings, warningKind } from '../warnings.ts';
import { hasSource } from './cluster-rows.ts';
import { hasValue } from './distributions.ts';
import { freeSpaceLossDb } from './path-loss.ts';
import type { Campaign, CampaignRow, CampaignSounding } from './types.ts';

/** Reflections can make a line-of-sight loss a few dB less than that of free space, and a poor sight line more. */
const [MOST_BELOW_FREE_SPACE_DB, MOST_ABOVE_FREE_SPACE_DB] = [6, 10];

type Numbers = Omit<Campaign, keyof SortedWarnings>;

/** "a, b, c and 4 more". */
export function someOf(names: readonly string[]): string {
  const shown = names.length > 4 ? [...names.slice(0, 3), `${names.length - 3} more`] : names;
  return shown.length < 2 ? shown.join() : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** Each kind of the soundings' sentences once, with the names of those that have it. */
export function onceEach(soundings: readonly CampaignSounding[], texts: readonly (readonly string[])[]): string[] {
  const all = texts.flatMap((own, i) => own.map((text) => ({ text, name: soundings[i].name })));
  return groups(all, ({ text }) => warningKind(text)).map(([, [first, ...others]]) => {
    if (others.length === soundings.length - 1 && others.every(({ text }) => text === first.text)) return first.text;
    const likewise = others.length > 0 ? ` Likewise ${someOf(others.map(({ name }) => name))}.` : '';
    return `${first.name}: ${first.text}${likewise}`;
  });
}

/** Doubts about the campaign as a whole come first, and then the soundings' own warnings. */
export function campaignWarnings(
  campaign: Numbers,
  soundings: readonly CampaignSounding[],
  statistics: readonly SoundingStatistics[],
): SortedWarnings {
  const sorted = soundings.map(({ estimate }, i) => sortWarnings([...estimate.warnings, ...statistics[i].notes]));
  const byKind = (key: keyof SortedWarnings): string[] =>
    onceEach(
      soundings,
      sorted.map((own) => own[key]),
    );
  const doubts = [...calibrationDoubts(campaign), ...poolingDoubts(campaign, soundings), ...gaps(campaign)];
  return { warnings: [...doubts, ...byKind('warnings')], arrayLimits: byKind('arrayLimits') };
}

/** The close-in fit and the comparison with TR 38.901 take the soundings' level as absolute. */
function calibrationDoubts({ soundings, groups: fitted }: Numbers): string[] {
  if (!fitted.every(({ waveSpeed }) => isRadio(waveSpeed))) return [];
  const excessDb = (rows: readonly CampaignRow[]): number =>
    median(rows, ({ distanceM, pathLossDb, frequencyHz }) =>
      distanceM === null || pathLossDb === null ? null : pathLossDb - freeSpaceLossDb(distanceM, frequencyHz),
    ) ?? Number.NaN;
  const inSight = excessDb(soundings.filter(({ condition }) => condition === 'los'));
  const excess = Number.isNaN(inSight) ? Math.min(0, excessDb(soundings)) : inSight;
  if (!(excess < -MOST_BELOW_FREE_SPACE_DB || excess > MOST_ABOVE_FREE_SPACE_DB)) return [];
  return [
    `The ${Number.isNaN(inSight) ? '' : 'line-of-sight '}path loss is typically ${Math.abs(excess).toFixed(0)} dB ` +
      `${excess < 0 ? 'below' : 'above'} that of free space. If the soundings' level is not calibrated, the close-in fit ` +
      "and the intercepts are wrong, though the floating-intercept exponent holds. Check --calibration, --antenna-gain and the distances' unit.",
  ];
}

function poolingDoubts({ methods, soundings: rows }: Numbers, soundings: readonly CampaignSounding[]): string[] {
  const twins = groups(soundings, ({ estimate }) => JSON.stringify([estimate.noisePower, estimate.paths[0]]))
    .filter(([, members]) => members.length > 1 && members[0].estimate.paths.length > 0)
    .flatMap(([, [first, ...copies]]) => copies.map(({ name }) => `${first.name} = ${name}`));
  const cut = soundings.filter(({ estimate }) => estimate.paths.length >= estimate.settings.maxPaths);
  const polarised = soundings.filter(({ estimate }) => estimate.paths.some((path) => path.polarisation));
  const monostatic = soundings.filter(({ estimate }) => estimate.settings.monostatic);
  const withPaths = rows.filter(({ paths }) => paths > 0).length;
  const placed = rows.filter(({ series, distanceM }) => series !== null && distanceM !== null);
  const places = new Set(placed.map(({ series, distanceM }) => `${distanceM} ${series}`));
  return [
    methods.length > 1 &&
      `The soundings were estimated with ${methods.length} different settings or versions. Run the batch again on all of them.`,
    twins.length > 0 && `Some soundings have the very same result, and each of them counts: ${someOf(twins)}.`,
    cut.length > 0 &&
      `The limit on paths was reached in ${someOf(cut.map(({ name }) => name))}, so the spreads there may be too small.`,
    polarised.length > 0 &&
      polarised.length < withPaths &&
      `Only ${someOf(polarised.map(({ name }) => name))} measured two polarisations. The path loss of the others leaves out the cross-polar power.`,
    monostatic.length > 0 &&
      `The sounder is monostatic in ${someOf(monostatic.map(({ name }) => name))}. It hears only echoes, so there is no path loss, no K-factor and no 3GPP value, and delay spreads are of the way there and back.`,
    places.size < placed.length &&
      'Snapshots at one distance each count as a sounding, so the standard errors of the path loss fits are too small.',
  ].filter((text) => text !== false);
}

/** The soundings that some of the fits have to do without, or can use only in part. */
function gaps({ soundings, dynamicRangeDb }: Numbers): string[] {
  const naming = (test: (row: CampaignRow) => boolean, text: (names: string) => string): string[] => {
    const names = soundings.filter(test).map(({ name }) => name);
    return names.length > 0 ? [text(someOf(names))] : [];
  };
  const lacking = (key: keyof CampaignRow): ((row: CampaignRow) => boolean) => {
    const has = (row: CampaignRow): boolean => (row[key] ?? null) !== null;
    const expected = soundings.some(has);
    return (row) => expected && row.paths > 0 && !has(row);
  };
  return [
    ...naming(
      ({ paths }) => paths === 0,
      (names) =>
        `No path was found in ${names}. The fits leave these out, which makes the path loss too low if they are the weakest.`,
    ),
    ...naming(
      (row) => row.paths > 0 && !hasValue(row, 'delaySpreadNs'),
      (names) =>
        `Only one path counts in ${names}. A spread of 0 has no logarithm, so the log-normal fits leave these out.`,
    ),
    ...naming(
      ({ measuredRangeDb }) => (measuredRangeDb ?? Infinity) < (dynamicRangeDb ?? 0),
      (names) =>
        `The measured profile meets the noise within the dynamic range in ${names}, so its delay spread there may be too small.`,
    ),
    ...naming(
      (row) => !row.hasTrueDelays && row.pathList.some(hasSource),
      (names) =>
        `The delays of ${names} do not fit the link's length, so the statistics of source distance leave these out. Take the cables off with --cable-delay or --calibration.`,
    ),
    ...naming(
      lacking('distanceM'),
      (names) => `There is no distance for ${names}, so the path loss fits leave these out.`,
    ),
    ...naming(
      lacking('condition'),
      (names) => `There is no line-of-sight label for ${names}, so these are fitted apart.`,
    ),
    ...naming(
      lacking('totalDelaySpreadNs'),
      (names) => `There are no total spreads for ${names}, so their fits leave these out.`,
    ),
    ...naming(lacking('measuredDelaySpreadNs'), (names) => `There is no measured delay profile for ${names}.`),
    ...naming(
      lacking('azimuthSpreadDeg'),
      (names) => `There is no azimuth spread of arrival for ${names}, so its fits leave these out.`,
    ),
    ...naming(
      lacking('txAzimuthSpreadDeg'),
      (names) => `There is no azimuth spread of departure for ${names}, so its fits leave these out.`,
    ),
  ];
}
