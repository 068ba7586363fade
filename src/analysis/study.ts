import type { SceneName } from '../simulate/scenes.ts';
import type { ComparisonSummary, RunName, RunSummary } from './compare.ts';

export type StudySummary = Readonly<Record<SceneName, ComparisonSummary>>;

type Reported = Partial<Record<RunName, Partial<RunSummary>>>;

const row = (paths: number, powerExtraction: number, [ds, asa, esa]: readonly number[]): Partial<RunSummary> => ({
  paths,
  powerExtraction,
  delaySpreadNs: ds,
  azimuthSpreadDeg: asa,
  elevationSpreadDeg: esa,
});

/**
 * What Ji, Fan and Pedersen (2018) measured, from their sections V-B and V-C and Table II. The loss is "around 10 dB".
 */
export const PAPER_RESULTS: Readonly<Record<SceneName, Reported>> = {
  los: {
    spherical: row(19, 0.95, [3.82, 24.96, 0.92]),
    plane: { ...row(57, 0.86, [2.14, 18.58, 4.64]), pathsAtStrongest: 49, lossDb: 10 },
  },
  olos: {
    spherical: row(39, 0.69, [5.55, 81.15, 2.2]),
    plane: row(53, 0.54, [4.24, 74.01, 3.76]),
  },
};

export interface Finding {
  readonly claim: string;
  readonly appears: boolean;
}

/** The paper's findings, each tested on a study's results. */
export function findingsOf({ los, olos }: StudySummary): Finding[] {
  const above = (key: keyof RunSummary, upper: RunName, lower: RunName): boolean =>
    [los, olos].every((scene) => (scene[upper][key] ?? Number.NaN) > (scene[lower][key] ?? Number.NaN));
  const findings: [string, boolean][] = [
    ['The spherical model has a higher likelihood than the plane one', above('logLikelihood', 'spherical', 'plane')],
    ['It extracts more of the power', above('powerExtraction', 'spherical', 'plane')],
    ['It needs fewer paths in LoS', los.spherical.paths < los.plane.paths],
    ['It needs fewer paths with the link obstructed', olos.spherical.paths < olos.plane.paths],
    ["It agrees better with the horn's profile", above('hornSimilarity', 'spherical', 'plane')],
    [
      "In LoS, most of the plane model's paths crowd round the direct one",
      los.plane.pathsAtStrongest > los.plane.paths / 2,
    ],
    ['The plane model loses about 10 dB (8 to 12) on the direct path', Math.abs((los.plane.lossDb ?? 0) - 10) <= 2],
    ['SAGE has a lower likelihood still', above('logLikelihood', 'plane', 'sage')],
  ];
  return findings.map(([claim, appears]) => ({ claim, appears }));
}
