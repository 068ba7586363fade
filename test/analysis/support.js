import { anglesOf } from '../../src/math/angles.ts';
import { energy } from '../../src/math/complex.ts';
import { decibels, linspace } from '../../src/math/numbers.ts';
import { centroid } from '../../src/model/array/geometry.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { LIGHT_SPEED } from '../../src/model/options.ts';
import { pathPower } from '../../src/model/path/path.ts';
import { residualOf } from '../../src/model/path/synthesize.ts';

export function path(azimuthDeg, delayNs, powerDb = 0, rest = {}) {
  return { azimuthDeg, elevationDeg: 0, distanceM: null, delayNs, gain: { re: 10 ** (powerDb / 20), im: 0 }, ...rest };
}

/** The path of a wave that spreads from `source`, having come `earlierM` before that. */
export function pathFrom(source, array, earlierM = 0) {
  const offset = source.map((x, i) => x - array[i]);
  const distanceM = Math.hypot(...offset);
  return { ...path(0, ((distanceM + earlierM) / LIGHT_SPEED) * 1e9), ...anglesOf(offset), distanceM };
}

/** What a perfect estimator would give for a scene, so that the analysis can be tested apart from the search. */
export function perfectEstimate(scene, sounding, { blindAxes = [], std } = {}) {
  const f = scene.frequenciesHz;
  const noisePower = scene.noisePower || 1e-9;
  const unexplained = (count) => energy(residualOf(sounding, scene.paths.slice(0, count), scene));
  const orders = [...new Set([0, Math.min(1, scene.paths.length), scene.paths.length])].map((paths) => {
    const logLikelihood =
      -Math.log(Math.PI * noisePower) - (2 * unexplained(paths)) / sounding.samples.length / noisePower;
    return { paths, logLikelihood, aic: 2 * paths - 2 * logLikelihood };
  });
  return {
    format: 1,
    version: '0.0.0',
    paths: scene.paths.map((each) => ({
      ...each,
      powerDb: decibels(pathPower(each)),
      snrDb: decibels((pathPower(each) * sounding.samples.length) / 2 / noisePower),
      std: std ?? { azimuthDeg: 0.01, elevationDeg: 0.1, distanceM: each.distanceM && 0.02, delayNs: 0.002 },
      sourceM: null,
      suspect: each.suspect ?? null,
    })),
    powerExtraction: 1 - unexplained(scene.paths.length) / energy(sounding.samples),
    noisePower,
    diffuse: null,
    orders,
    stopReason: 'The truth was known.',
    warnings: [],
    backend: { kind: 'cpu', adapter: 'none' },
    settings: {
      method: 'refined',
      model: 'spherical',
      maxPaths: 100,
      order: 'cfar',
      gamma: 2,
      waveSpeed: scene.waveSpeed ?? LIGHT_SPEED,
      amplitudeLaw: scene.amplitudeLaw ?? 'free-space',
      ...(scene.faults && { fittedFaults: scene.faults }),
    },
    sounding: {
      elements: scene.positionsM.length / 3,
      frequencies: f.length,
      bandHz: [f[0], f.at(-1)],
      centroidM: centroid(scene.positionsM),
      blindAxes,
    },
  };
}

/** The row, the delay and the power at a profile's peak. */
export function peakOf({ rows, delaysNs, power }) {
  const at = power.reduce((best, value, i) => (value > power[best] || Number.isNaN(power[best]) ? i : best), 0);
  return {
    row: rows.first + rows.step * Math.floor(at / delaysNs.count),
    delayNs: delaysNs.first + delaysNs.step * (at % delaysNs.count),
    powerDb: decibels(power[at]),
  };
}

/** A ring of 128 elements over 28 to 30 GHz, whose delays repeat every 50 ns. */
export const ring = { positionsM: circularArray(128, 0.1), frequenciesHz: linspace(28e9, 30e9, 101) };
