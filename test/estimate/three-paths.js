// A sounding that is small enough for every method, the exhaustive one included.
import { circularArray, linspace } from '../../src/index.ts';
import { pathAt, soundingOf } from '../support/scenes.js';

export const small = { positionsM: circularArray(48, 0.035), frequenciesHz: linspace(28e9, 30e9, 48) };
export const truth = [pathAt(30, 20, 0.2, 5, 14), pathAt(-100, 35, 0.4, 11, 8, 2), pathAt(150, 10, 0.15, 17, 3, 4)];
export const sounding = soundingOf(small, truth);
