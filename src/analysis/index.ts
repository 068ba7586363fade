// The public API of the analysis and its pages. It imports nothing from Node.
export { renderComparison } from '../figures/comparison.ts';
export { renderReport } from '../figures/report.ts';
export type { HornSweep } from '../model/horn.ts';
export type { Room, Surface } from '../model/room.ts';
export { type Analysis, type AnalysisInput, analyse } from './analyse.ts';
export { type BartlettProfile, bartlettProfile } from './bartlett.ts';
export { type Cluster, clusterPaths } from './clusters.ts';
export { type Comparison, compareModels, type RunSummary, summariseComparison } from './compare.ts';
export { compareHorn, type HornComparison, pathProfile } from './horn.ts';
export { readHorn } from './horn-file.ts';
export { type IndoorOffice, indoorOffice } from './indoor-office.ts';
export { type DelayProfiles, delayProfiles, type Profile } from './profiles.ts';
export { parseRoom } from './room-file.ts';
export { type Spreads, spreads } from './spreads.ts';
export { type Track, tracePaths } from './tracks.ts';
