// What 3GPP TR 38.901 says of clusters: Table 7.5-6 of Release 16, and of Release 19 the sources' distances (Table
// 7.6-13-1) and partial visibility (Tables 7.6.14.1.2-1 and -2). Those last two are of the base station's array.
import type { Condition, Normal, Scenario } from './tr38901.ts';

export interface ClusterReference {
  readonly count: number;
  readonly delayScaling: number;
  readonly shadowingDb: number;
  /** Within a cluster, in ns and degrees. Indoors the report gives no delay spread. */
  readonly spreads: { readonly DS: number | null; readonly ASD: number; readonly ASA: number; readonly ZSA: number };
}

export interface NearFieldReference {
  /** So many of the strongest clusters have their source at the path's whole length, as a mirror gives it. */
  readonly specular: number;
  /** The Beta distribution of the others' distance as a share of that length. */
  readonly alpha: number;
  readonly beta: number;
  /** The chance that a cluster is partly visible, which varies from link to link. */
  readonly partlyVisible: Normal;
  /** The mean share of the array that sees such a cluster, if it is so far below the strongest. */
  visibleShare(belowDb: number): number;
}

const familyOf = (scenario: Scenario): 'office' | 'factory' | 'umi' | 'uma' =>
  scenario === 'office' || scenario === 'umi' || scenario === 'uma' ? scenario : 'factory';

export function clusterReference(scenario: Scenario, condition: Condition, frequencyHz: number): ClusterReference {
  const macroNs = Math.max(0.25, 6.5622 - 3.4084 * Math.log10(Math.max(frequencyHz / 1e9, 6)));
  // biome-ignore format: a table
  const [count, delayScaling, shadowingDb, DS, ASD, ASA, ZSA] = ({
    office:  { los: [15, 3.6, 6, null,    5, 8,  9], nlos: [19, 3,   3, null,    5,  11, 9] },
    factory: { los: [25, 2.7, 4, null,    5, 8,  9], nlos: [25, 3,   3, null,    5,  8,  9] },
    umi:     { los: [12, 3,   3, 5,       3, 17, 7], nlos: [19, 2.1, 3, 11,      10, 22, 7] },
    uma:     { los: [12, 2.5, 3, macroNs, 5, 11, 7], nlos: [20, 2.3, 3, macroNs, 2,  15, 7] },
  } as const)[familyOf(scenario)][condition];
  return { count, delayScaling, shadowingDb, spreads: { DS, ASD, ASA, ZSA } };
}

export function nearFieldReference(scenario: Scenario): NearFieldReference {
  // biome-ignore format: a table
  const [specular, alpha, beta, mu, sigma, A, B, R] = {
    office:  [4, 1.25, 1.27, 0.31, 0.08, 0,    0.6,  Infinity],
    factory: [4, 1.38, 1.26, 0.32, 0.06, 0,    0.57, Infinity],
    umi:     [2, 1.53, 1.42, 0.49, 0.18, 0.12, 0.48, 50],
    uma:     [2, 1.93, 1.33, 0.56, 0.2,  0.15, 0.45, 33],
  }[familyOf(scenario)];
  const visibleShare = (belowDb: number): number => A * Math.exp(-belowDb / R) + B;
  return { specular, alpha, beta, partlyVisible: { mu, sigma }, visibleShare };
}
