import { circularArray, estimate, linearArray, linspace } from '../../src/index.ts';

export const frequenciesHz = linspace(28e9, 30e9, 200);
export const ring = { positionsM: circularArray(144, 0.11), frequenciesHz };
export const line = { positionsM: linearArray(48, 0.005), frequenciesHz };
export const run = (sounding, options) => estimate(sounding, { backend: 'cpu', ...options });
export const warned = (result, pattern) => result.warnings.filter((warning) => pattern.test(warning));
