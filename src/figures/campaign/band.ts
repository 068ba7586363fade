// One band of a campaign, as its figures draw it. Each band has figures of its own.
import { groups } from 'd3-array';
import {
  type Campaign,
  type CampaignRow,
  type Group,
  isInGroup,
  medianDistanceM,
} from '../../analysis/campaign/types.ts';
import {
  type Condition,
  type Parameter,
  SCENARIO_NAMES,
  type ScenarioModel,
  scenarioModels,
} from '../../analysis/statistics/tr38901.ts';
import { INK, type LegendEntry, SERIES } from '../panel.ts';
import { foldedNote, significant } from '../text.ts';

export interface Series extends Group {
  readonly label: string;
  readonly colour: string;
  /** Tells the groups apart in print without colour. */
  readonly symbol: 'circle' | 'triangle';
  readonly rows: readonly CampaignRow[];
}

export interface Band {
  /** Added to each figure's id and title; empty if the campaign has one band. */
  readonly idSuffix: string;
  readonly titleSuffix: string;
  readonly series: readonly Series[];
  /** The scenario under each condition that the soundings have, or may have if they carry no label. */
  readonly references: readonly (ScenarioModel & { readonly colour: string })[];
  /** As in "the indoor office of 3GPP TR 38.901 at 29 GHz". */
  readonly referenceName: string;
  /** What a caption says of the scenario's lines; empty if there are none. */
  readonly referenceLines: string;
  /** The spreads that are not set beside the scenario, and what a caption says of them. */
  readonly folded: readonly Parameter[];
  readonly foldedNote: string;
  readonly dynamicRangeDb: number | null;
}

const STYLES = {
  los: { label: 'LoS', colour: SERIES[0], symbol: 'circle' },
  nlos: { label: 'NLoS', colour: SERIES[1], symbol: 'triangle' },
} as const;

/** The line of TR 38.901 in every figure. */
export const REFERENCE_LINE = { strokeWidth: 1.8, strokeDasharray: '0.1,4.5', strokeLinecap: 'round' } as const;
export const REFERENCE_KEY: LegendEntry = { label: '3GPP', colour: INK, dash: '2,3' };

export const conditionText = (condition: Condition | null): string => (condition ? STYLES[condition].label : '');

export function frequencyText(hertz: number): string {
  const step = Math.max(0, Math.min(3, Math.floor(Math.log10(hertz) / 3)));
  return `${significant(hertz / 1000 ** step, 4)} ${['Hz', 'kHz', 'MHz', 'GHz'][step]}`;
}

export function scenarioText({ scenario, hallM }: Campaign): string {
  return `${SCENARIO_NAMES[scenario]}${hallM ? ` in a hall of ${hallM.join(' × ')} m` : ''}`;
}

export function bandsOf(campaign: Campaign): Band[] {
  const { scenario, hallM, dynamicRangeDb, soundings } = campaign;
  const bands = groups(campaign.groups, ({ frequencyHz }) => frequencyHz);
  return bands.map(([frequencyHz, members]) => {
    const frequency = frequencyText(frequencyHz);
    const unlabelled = { label: members.length > 1 ? 'Other' : 'All', colour: SERIES[2], symbol: 'circle' } as const;
    const conditions = (['los', 'nlos'] as const).filter((wanted) =>
      members.some(({ condition, isComparable }) => isComparable && (condition ?? wanted) === wanted),
    );
    const references = conditions.flatMap((condition) => {
      const distanceM = medianDistanceM(soundings.filter((row) => isInGroup(row, { condition, frequencyHz })));
      const circumstances = { hallM: hallM ?? undefined, waveSpeed: members[0].waveSpeed, distanceM };
      const models = scenarioModels(scenario, frequencyHz, circumstances);
      return models ? [{ ...models[condition], colour: STYLES[condition].colour }] : [];
    });
    const key = members.some(({ condition }) => !condition) ? ' (blue with a line of sight, red without)' : '';
    const referenceName = `the ${scenarioText(campaign)} of 3GPP TR 38.901 at ${frequency}`;
    const folded = [...new Set(members.flatMap((group) => group.folded))];
    return {
      idSuffix: bands.length > 1 ? `-${frequency.replace(' ', '').replace('.', '_').toLowerCase()}` : '',
      titleSuffix: bands.length > 1 ? ` at ${frequency}` : '',
      series: members.map((group) => ({
        ...group,
        ...(group.condition ? STYLES[group.condition] : unlabelled),
        rows: soundings.filter((row) => isInGroup(row, group)),
      })),
      references,
      referenceName,
      referenceLines: references.length > 0 ? ` Dotted lines are ${referenceName}${key}.` : '',
      folded,
      foldedNote: references.length > 0 ? foldedNote(folded) : '',
      dynamicRangeDb,
    };
  });
}
