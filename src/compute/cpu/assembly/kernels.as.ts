// The CPU backend's module. ../machine.ts declares these functions for the host.
export { block } from './blocks.as';
export { correlate, gatherBeam, steer, subtract } from './exact.as';
export { gram, toLanes } from './gram.as';
export { grid, match } from './grid.as';
export { addRows, transform, window } from './profiles.as';
export { pack, restore, spectrum } from './samples.as';
export { beams, scan } from './scan.as';
export { surround } from './surround.as';
export { describeSweep } from './sweep.as';
