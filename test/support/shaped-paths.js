// A result whose paths have spectra and come from edges, written by hand.
import { knifeEdgeField } from '../../src/math/fresnel.ts';
import { linspace } from '../../src/math/numbers.ts';
import { rectangularArray } from '../../src/model/array/presets.ts';
import { synthesize } from '../../src/model/path/synthesize.ts';
import { path, perfectEstimate } from '../analysis/support.js';

/** Values of a function of GHz, scaled to a mean square of 1. */
function spectrumOf(f, valueAt) {
  const values = Array.from(f, (hz) => valueAt(hz / 1e9));
  const rms = Math.sqrt(values.reduce((sum, [re, im]) => sum + re * re + im * im, 0) / f.length);
  return values.map(([re, im]) => ({ re: re / rms, im: im / rms }));
}

export const powerLaw = (f, exponent) => spectrumOf(f, (ghz) => [ghz ** exponent, 0]);

/** A wall's two faces, of which the second echoes `lateNs` after the first. */
export const wall = (f, lateNs) =>
  spectrumOf(f, (ghz) => [1 - 0.8 * Math.cos(2 * Math.PI * ghz * lateNs), 0.8 * Math.sin(2 * Math.PI * ghz * lateNs)]);

export function shapedResult(frequenciesHz = linspace(6e9, 10e9, 81)) {
  const positionsM = rectangularArray([6, 4], 0.015, 'yz');
  const clearance = Array.from({ length: 24 }, (_, m) => 0.6 * ((m % 6) - 2));
  const fringes = clearance.map(knifeEdgeField).map(({ re, im }) => Math.hypot(re, im));
  const paths = [
    path(10, 4, 0, { distanceM: 1.2, spectrum: null, radiiM: null }),
    path(-35, 7, -4, { distanceM: 2.1, spectrum: wall(frequenciesHz, 0.6), radiiM: null }),
    path(40, 10, -8, {
      distanceM: 0.8,
      spectrum: powerLaw(frequenciesHz, -0.5),
      spectrumExponent: -0.5,
      radiiM: [0.8, 3],
      edgeAxis: [0, 0, 1],
    }),
    path(0, 13, -10, { elevationDeg: 0, distanceM: 1.6, spectrum: null, radiiM: [1.6, null], edgeAxis: [0, 1, 0] }),
    path(-15, 15, -12, { distanceM: 2.5, clearance, visibility: fringes.map((x) => x / Math.max(...fringes)) }),
  ];
  const scene = { positionsM, frequenciesHz, paths, noisePower: 1e-3 };
  const sounding = { positionsM, frequenciesHz, samples: synthesize(paths, scene) };
  const plain = perfectEstimate(scene, sounding, { blindAxes: [[1, 0, 0]] });
  const withDeviations = (each) => ({
    ...each,
    std: {
      ...each.std,
      ...(each.spectrumExponent && { spectrumExponent: 0.04 }),
      ...(each.radiiM && { radiiM: [0.02, each.radiiM[1] && 0.3] }),
    },
  });
  return { sounding, estimate: { ...plain, paths: plain.paths.map(withDeviations) } };
}
