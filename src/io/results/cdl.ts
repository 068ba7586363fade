// A result as the properties of MATLAB's nrCDLChannel, the clustered delay line of 3GPP TR 38.901.
import { frequenciesOf } from '../../estimate/spectra.ts';
import type { Estimate, EstimatedPath } from '../../estimate/types.ts';
import { RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import { squared, times } from '../../math/complex.ts';
import { decibels } from '../../math/numbers.ts';
import { hasArrival } from '../../model/path/reciprocal.ts';
import { type Arrays, type NumberArray, vector } from '../formats/save.ts';
import { spectraOf } from './arrays.ts';
import { flatFactor } from './spectrum-taps.ts';

/** nrCDLChannel makes each cluster of this many rays, and gives each ray a phase for four pairs of polarisations. */
const [RAYS, POLARISATION_PAIRS] = [20, 4];

interface Cluster {
  readonly path: EstimatedPath;
  readonly powerDb: number;
  readonly xprDb: number;
  /** [ray][theta-theta, theta-phi, phi-theta, phi-phi]. */
  readonly phasesDeg: readonly number[];
}

/**
 * The cluster whose rays add up to the path's baseband gain, in each pair of polarisations.
 *
 * A cluster of power P is sqrt(P / 20) times the sum of its rays' unit phasors, and the XPR lowers the two crossed pairs
 * (TR 38.901, eq. 7.5-22). Random phases would make it fade, and equal ones would raise it by 13 dB. Half the rays at
 * phase + d and half at phase - d sum to 20 cos(d) exp(j phase), so d sets any size up to that.
 */
function clusterOf(path: EstimatedPath, carrierHz: number): Cluster {
  const matrix = (path.fittedPolarisation ?? path.polarisation)?.flat().map((entry) => entry ?? { re: 0, im: 0 });
  const entries = (matrix ?? Array.from({ length: POLARISATION_PAIRS }, () => path.gain)).map((entry) =>
    times(entry, flatFactor(path)),
  );
  const xprDb = path.xprDb ?? 0;
  // The power at which each pair's rays would all have to be in phase.
  const leastDb = entries.map(
    (entry, pair) => decibels(squared(entry) / RAYS) + (pair === 1 || pair === 2 ? xprDb : 0),
  );
  const powerDb = Math.max(path.powerDb, ...leastDb);
  const phasesAt = (ray: number): number[] =>
    entries.map(({ re, im }, pair) => {
      const offset = Math.acos(10 ** ((leastDb[pair] - powerDb) / 20));
      const phase = Math.atan2(im, re) + (ray % 2 ? offset : -offset);
      return wrapDegrees(phase / RADIANS_PER_DEGREE - 360 * carrierHz * path.delayNs * 1e-9);
    });
  return { path, powerDb, xprDb, phasesDeg: Array.from({ length: RAYS }, (_, ray) => phasesAt(ray)).flat() };
}

/** One cluster for each path, by ascending delay. docs/simulators.md has the settings for these properties. */
export function cdlArrays(estimate: Estimate): Arrays {
  const {
    paths,
    sounding: { bandHz, frequencies, transmitter, time },
  } = estimate;
  const carrierHz = (bandHz[0] + bandHz[1]) / 2;
  const clusters = paths.toSorted((a, b) => a.delayNs - b.delayNs).map((path) => clusterOf(path, carrierHz));
  const row = (of: (cluster: Cluster) => number): NumberArray => ({
    shape: [1, clusters.length],
    values: Float64Array.from(clusters, of),
  });
  return {
    PathDelays: row(({ path }) => path.delayNs * 1e-9),
    AveragePathGains: row(({ powerDb }) => powerDb),
    // The object needs angles for every cluster, so a direction that was not measured is given as +x.
    AnglesAoA: row(({ path }) => path.azimuthDeg ?? 0),
    AnglesZoA: row(({ path }) => 90 - (path.elevationDeg ?? 0)),
    ...(estimate.settings.monostatic && {
      AnglesAoD: row(({ path }) => path.azimuthDeg),
      AnglesZoD: row(({ path }) => 90 - path.elevationDeg),
    }),
    ...(transmitter && {
      HasArrival: row(({ path }) => (hasArrival(path) ? 1 : 0)),
      AnglesAoD: row(({ path }) => path.departure?.azimuthDeg ?? 0),
      AnglesZoD: row(({ path }) => 90 - (path.departure?.elevationDeg ?? 0)),
      HasDeparture: row(({ path }) => (path.departure ? 1 : 0)),
    }),
    ...(paths.some(({ polarisation }) => polarisation) && {
      XPR: {
        shape: [clusters.length, RAYS],
        values: Float64Array.from(clusters.flatMap(({ xprDb }) => Array(RAYS).fill(xprDb))),
      },
    }),
    InitialPhases: {
      shape: [clusters.length, RAYS, POLARISATION_PAIRS],
      values: Float64Array.from(clusters.flatMap(({ phasesDeg }) => phasesDeg)),
    },
    ...(paths.some(({ spectrum }) => spectrum) && {
      Spectra: spectraOf(
        clusters.map(({ path }) => path),
        frequencies,
      ),
      SpectraFrequencies: vector(frequenciesOf(estimate)),
    }),
    ...(time && { DopplerShifts: row(({ path }) => path.dopplerHz ?? 0) }),
    CarrierFrequency: carrierHz,
    SampleRate: bandHz[1] - bandHz[0],
    nearpathExport: 1,
  };
}
