// The rows of a comparison's table, as text, for the terminal and the page alike.

import {
  type Comparison,
  type ComparisonSummary,
  RUN_LABELS,
  RUNS,
  type RunName,
  type RunSummary,
} from '../analysis/compare.ts';
import type { ComparableOffice } from '../analysis/statistics/indoor-office.ts';
import { totalColumns } from '../analysis/statistics/total-columns.ts';
import { PAPER_RESULTS } from '../analysis/study.ts';
import type { SceneName } from '../simulate/scenes.ts';
import { isAtPathLimit } from './path-limit.ts';
import { delayUnit, fixed } from './text.ts';

/** Names the runs whose number of paths is only the limit that they were given; empty if there are none. */
export function limitNote(comparison: Comparison): string {
  const labels = RUNS.filter((name) => isAtPathLimit(comparison[name])).map((name) => RUN_LABELS[name]);
  if (labels.length === 0) return '';
  const { maxPaths } = comparison.spherical.settings;
  return `Stopped at the limit of --paths ${maxPaths}, and might have taken more: ${labels.join(', ')}.`;
}

interface Additions {
  /** Sets the paper's values for this scene beside ours. */
  readonly scene?: SceneName;
  /** Adds a column for each of 3GPP's two cases. */
  readonly office?: ComparableOffice | null;
  /** Gives a run's number of paths as text, in place of the bare number. */
  readonly pathCount?: (name: RunName) => string;
}

/** A head row and then one row for each quantity. */
export function summaryRows(summary: ComparisonSummary, { scene, office, pathCount }: Additions = {}): string[][] {
  const unit = delayUnit(RUNS.map((name) => summary[name].meanDelayNs ?? 0));
  const quantities: readonly (readonly [keyof RunSummary, name: string, decimals: number, factor?: number])[] = [
    ['paths', 'Paths', 0],
    ['logLikelihood', 'Log-likelihood', 1],
    ['aic', 'AIC', 1],
    ['powerExtraction', 'Power extracted (%)', 1, 100],
    ['pathsAtStrongest', 'Paths at the strongest', 0],
    ['lossDb', 'Loss on the strongest (dB)', 1],
    ['delaySpreadNs', `Delay spread (${unit.name})`, 2, 1 / unit.ns],
    ['azimuthSpreadDeg', 'Azimuth spread (°)', 2],
    ['elevationSpreadDeg', 'Elevation spread (°)', 2],
    ['txAzimuthSpreadDeg', 'Azimuth spread of departure (°)', 2],
    ['txElevationSpreadDeg', 'Elevation spread of departure (°)', 2],
    ['kFactorDb', 'K-factor (dB)', 1],
    ['totalDelaySpreadNs', `Total delay spread (${unit.name})`, 2, 1 / unit.ns],
    ['totalAzimuthSpreadDeg', 'Total azimuth spread (°)', 2],
    ['totalElevationSpreadDeg', 'Total elevation spread (°)', 2],
    ['totalTxAzimuthSpreadDeg', 'Total azimuth spread of departure (°)', 2],
    ['totalTxElevationSpreadDeg', 'Total elevation spread of departure (°)', 2],
    ['totalKFactorDb', 'Total K-factor (dB)', 1],
    ['hornSimilarity', 'Similarity to the horn (%)', 1, 100],
  ];
  const columns: { label: string; values: Partial<RunSummary>; name?: RunName }[] = [];
  for (const name of RUNS) {
    columns.push({ label: RUN_LABELS[name], values: summary[name], name });
    const reported = scene && PAPER_RESULTS[scene][name];
    if (reported) columns.push({ label: '(paper)', values: reported });
  }
  for (const [label, model] of Object.entries(office ? { '3GPP LoS': office.los, '3GPP NLoS': office.nlos } : {})) {
    const medians = Object.fromEntries(Object.entries(model).map(([key, typical]) => [key, typical?.median]));
    columns.push({ label, values: { ...medians, ...totalColumns(medians) } });
  }
  const rows = quantities
    .filter(([key]) => RUNS.some((name) => (summary[name][key] ?? null) !== null))
    .map(([key, heading, decimals, factor = 1]) => [
      heading,
      ...columns.map(({ label, values, name }) => {
        if (key === 'paths' && name && pathCount) return pathCount(name);
        const value = (values[key] ?? Number.NaN) * factor;
        // The paper's values keep the digits that it gives.
        return fixed(value, label === '(paper)' && decimals === 1 ? 0 : decimals);
      }),
    ]);
  return [['', ...columns.map(({ label }) => label)], ...rows];
}
