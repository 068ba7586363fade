// A small sounding of both ends and both polarisations, for tests that run the estimator.
import { linspace } from '../../src/math/numbers.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { linkSampling, withXpr } from '../analysis/link.js';
import { path } from '../analysis/support.js';

const between = (azimuthDeg, txAzimuthDeg, delayNs, powerDb) =>
  path(azimuthDeg, delayNs, powerDb, {
    elevationDeg: 30,
    departure: { azimuthDeg: txAzimuthDeg, elevationDeg: 30, distanceM: null },
  });

/** Their departures are 120° apart with powers of 0.8 and 0.2, which is a spread of 46.33°. */
export const TRUTH = [withXpr(between(20, -40, 4, -0.969), 20), withXpr(between(-70, 80, 10, -6.99), 8)];

export function smallLink(model = {}) {
  const sampling = { ...linkSampling({ elements: 12, txElements: 6 }), frequenciesHz: linspace(28e9, 29e9, 16) };
  return simulate({ ...sampling, ...model, paths: TRUTH, noisePower: 1e-3 });
}
