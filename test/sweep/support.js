import { sceneOf } from '../../src/node/sweep/design.ts';

export const point = { elements: 64, frequencies: 32, snr: 0, distance: 1, paths: 2 };
export const scene = sceneOf(point, 1);
export const [a, b] = scene.paths;
