// Results of every kind that the figures must draw.

import { linspace } from '../../src/math/numbers.ts';
import { circularArray, linearArray, rectangularArray } from '../../src/model/array/presets.ts';
import { drawFaults } from '../../src/simulate/faults.ts';
import { builtInScene } from '../../src/simulate/scenes.ts';
import { shadowed } from '../../src/simulate/shadows.ts';
import { simulate, simulateHorn } from '../../src/simulate/simulate.ts';
import { path, perfectEstimate } from '../analysis/support.js';

const [X, Y, Z] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const ring = { positionsM: circularArray(48, 0.035), frequenciesHz: linspace(28e9, 29e9, 100) };

function inputOf(scene, options) {
  const sounding = simulate(scene);
  return { estimate: perfectEstimate(scene, sounding, options), sounding, room: scene.room };
}

export const CASES = {
  'a room with a horn': () => {
    const scene = builtInScene('olos', { ...ring, diffuse: true });
    return { ...inputOf(scene, { blindAxes: [Z] }), horn: simulateHorn(scene, { steps: 72 }) };
  },
  'a result without its sounding': () => ({ estimate: inputOf(builtInScene('los', ring)).estimate }),
  'an imperfect sounder': () => {
    const scene = builtInScene('los', ring);
    const sizes = { rippleDb: 1.5, driftDeg: 30, driftDb: 0.3, radiusErrorM: 1e-4, strayM: 2e-4, patternDb: 1.3 };
    return inputOf({ ...scene, faults: drawFaults(ring, sizes), paths: shadowed(scene.paths, ring, 0.5) });
  },
  'no paths': () => inputOf({ ...ring, paths: [], noisePower: 1 }),
  'one plane wave on two elements and two frequencies': () =>
    inputOf(
      { positionsM: linearArray(2, 0.05), frequenciesHz: linspace(2.4e9, 2.41e9, 2), paths: [path(20, 30)] },
      { blindAxes: [X, Z], std: { azimuthDeg: null, elevationDeg: null, distanceM: null, delayNs: null } },
    ),
  'sound on a line': () =>
    inputOf(
      {
        positionsM: linearArray(32, 0.03, 'x'),
        frequenciesHz: linspace(500, 5000, 96),
        waveSpeed: 343,
        amplitudeLaw: 'flat',
        noisePower: 1e-3,
        paths: [path(60, 3e6, 0, { distanceM: 1.03 }), path(130, 9e6, -9, { distanceM: 3.1 }), path(95, 14e6, -16)],
      },
      { blindAxes: [Y, Z], std: { azimuthDeg: 1.5, elevationDeg: null, distanceM: 0.12, delayNs: 2000 } },
    ),
  'a panel that faces backwards, with a suspect path': () =>
    inputOf(
      {
        positionsM: rectangularArray([8, 8], 0.0045),
        frequenciesHz: linspace(32e9, 33e9, 101).filter((_, k) => k < 40 || k > 50),
        noisePower: 1e-7,
        paths: [
          path(175, 4.7, -40, { distanceM: 1.2, elevationDeg: 3 }),
          path(175, 6, -58, { distanceM: 1.2, elevationDeg: 3, suspect: 'it lies just behind path 1' }),
          path(-140, 22, -61, { elevationDeg: -35 }),
        ],
      },
      { blindAxes: [X], std: { azimuthDeg: 0.5, elevationDeg: 0.5, distanceM: 0.2, delayNs: 0.01 } },
    ),
};
