// The public API of the analysis and its pages. It imports nothing from Node.

export { type Analysis, type AnalysisInput, analyse } from './analysis/analyse.ts';
export { analyseCampaign } from './analysis/campaign/campaign.ts';
export type { Campaign, CampaignOptions, CampaignSounding } from './analysis/campaign/types.ts';
export { type Comparison, compareModels, type RunSummary, summariseComparison } from './analysis/compare.ts';
export { type BartlettProfile, bartlettProfile } from './analysis/profiles/bartlett.ts';
export { compareHorn, type HornComparison, pathProfile } from './analysis/profiles/horn.ts';
export { measuredProfile } from './analysis/profiles/measured.ts';
export { type DelayProfiles, delayProfiles, type Profile } from './analysis/profiles/profiles.ts';
export { type Track, tracePaths } from './analysis/rays/trace.ts';
export { type Cluster, clusterPaths } from './analysis/statistics/clusters.ts';
export { type IndoorOffice, indoorOffice } from './analysis/statistics/indoor-office.ts';
export { type LinkSpreads, type Spreads, spreads } from './analysis/statistics/spreads.ts';
export { renderCampaign } from './figures/campaign/page.ts';
export { renderComparison } from './figures/comparison.ts';
export { renderReport } from './figures/report.ts';
export { readHorn } from './io/inputs/horn-file.ts';
export { parseRoom } from './io/inputs/room-file.ts';
export type { HornSweep } from './model/horn.ts';
export type { Room, Surface } from './model/room.ts';
