// The rows of a comparison's table, as text, for the terminal and the page alike.
import type { Characteristics } from '../analysis/analyse.ts';
import { type ComparisonSummary, RUN_LABELS, RUNS, type RunSummary } from '../analysis/compare.ts';
import { PAPER_RESULTS } from '../analysis/study.ts';
import type { SceneName } from '../simulate/scenes.ts';
import { delayUnit, fixed } from './text.ts';

/** A head row and then one row for each quantity. With a scene, the paper's values for it stand beside ours. */
export function summaryRows(
  summary: ComparisonSummary,
  scene?: SceneName,
  office?: Characteristics['indoorOffice'],
): string[][] {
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
    ['kFactorDb', 'K-factor (dB)', 1],
    ['hornSimilarity', 'Similarity to the horn (%)', 1, 100],
  ];
  const columns = RUNS.flatMap((name): [string, Partial<RunSummary>][] => {
    const reported = scene && PAPER_RESULTS[scene][name];
    return reported
      ? [
          [RUN_LABELS[name], summary[name]],
          ['(paper)', reported],
        ]
      : [[RUN_LABELS[name], summary[name]]];
  });
  for (const [label, values] of office
    ? ([
        ['3GPP LoS', office.los],
        ['3GPP NLoS', office.nlos],
      ] as const)
    : []) {
    columns.push([label, Object.fromEntries(Object.entries(values).map(([key, typical]) => [key, typical?.median]))]);
  }
  const rows = quantities
    .filter(([key]) => RUNS.some((name) => summary[name][key] !== null))
    .map(([key, name, decimals, factor = 1]) => [
      name,
      ...columns.map(([label, run]) => {
        const value = (run[key] ?? Number.NaN) * factor;
        // The paper's values keep the digits that it gives.
        return fixed(value, label === '(paper)' && decimals === 1 ? 0 : decimals);
      }),
    ]);
  return [['', ...columns.map(([label]) => label)], ...rows];
}
