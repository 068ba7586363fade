// The public API of the analysis and its pages. It imports nothing from Node.

import { compareModels as compare } from './analysis/compare.ts';
import { withOptionWarnings } from './unknown-options.ts';

export { type Analysis, type AnalysisInput, analyse } from './analysis/analyse.ts';
export { analyseCampaign } from './analysis/campaign/campaign.ts';
export type { Campaign, CampaignOptions, CampaignSounding } from './analysis/campaign/types.ts';
export { type Comparison, type RunSummary, summariseComparison } from './analysis/compare.ts';
export { type BartlettProfile, bartlettProfile } from './analysis/profiles/bartlett.ts';
export { compareHorn, type HornComparison, pathProfile } from './analysis/profiles/horn.ts';
export { measuredProfile } from './analysis/profiles/measured.ts';
export { type DelayProfiles, delayProfiles, type Profile } from './analysis/profiles/profiles.ts';
export { type Track, tracePaths } from './analysis/rays/trace.ts';
export { type Cluster, type Clustering, clusterPaths } from './analysis/statistics/clusters.ts';
export { type IndoorOffice, indoorOffice } from './analysis/statistics/indoor-office.ts';
export { type LinkSpreads, type Spreads, spreads } from './analysis/statistics/spreads.ts';
export { renderCampaign } from './figures/campaign/page.ts';
export { renderComparison } from './figures/comparison.ts';
export { renderReport } from './figures/report.ts';
export { readHorn } from './io/inputs/horn-file.ts';
export { parseRoom } from './io/inputs/room-file.ts';
export type { HornSweep } from './model/horn.ts';
export type { Room, Surface } from './model/room.ts';

/** Sets the spherical-wave model against the plane-wave model and SAGE, under one noise power. */
export const compareModels: typeof compare = async (sounding, options) => {
  const runs = await compare(sounding, options);
  return { ...runs, spherical: withOptionWarnings(runs.spherical, options) };
};
