// The scenes that the benchmarks estimate.
import type { Settings } from '../estimate/types.ts';
import { polar } from '../math/complex.ts';
import { linspace } from '../math/numbers.ts';
import { seededRandom } from '../math/random.ts';
import { circularArray, rectangularArray } from '../model/array/presets.ts';
import type { Path } from '../model/path/path.ts';
import { elementCount, type Sampling, txPortCount } from '../model/sounding.ts';
import { drawFaults } from '../simulate/faults.ts';
import type { Scene } from '../simulate/scene.ts';
import { builtInScene } from '../simulate/scenes.ts';

/** The paper's array and band, or under `quick` a small likeness of them, with `more` times the elements or points. */
export function benchSampling(quick: boolean, more: { elements?: number; points?: number } = {}): Sampling {
  const [elements, radiusM, points] = quick ? [144, 0.1, 200] : [720, 0.5, 750];
  return {
    positionsM: circularArray(elements * (more.elements ?? 1), radiusM),
    frequenciesHz: linspace(28e9, 30e9, points * (more.points ?? 1)),
  };
}

const QUICK_PATHS = 6;

/** The built-in `los`, or under `quick` its strongest paths. */
export function lineOfSight(quick: boolean, sampling = benchSampling(quick)): Scene {
  const scene = builtInScene('los', sampling);
  return quick ? { ...scene, paths: scene.paths.slice(0, QUICK_PATHS) } : scene;
}

export const sizeOf = (sampling: Sampling): string =>
  [
    elementCount(sampling),
    ...(sampling.txPositionsM ? [txPortCount(sampling)] : []),
    sampling.frequenciesHz.length,
  ].join(' x ');

/** As `nearpath simulate --ripple 1.5 --drift 30,0.3 --radius-error 1mm --stray 0.2mm` makes it. */
export function imperfect(scene: Scene): Scene {
  const sizes = { rippleDb: 1.5, driftDeg: 30, driftDb: 0.3, radiusErrorM: 1e-3, strayM: 2e-4 };
  return { ...scene, faults: drawFaults(scene, sizes, scene.seed) };
}

const RAYS_PER_CLUSTER = 15;
const NS_PER_METRE = 3.336;

/**
 * Clusters of 15 rays, which spread by a few degrees and nanoseconds, and over 20 dB. The clusters' levels are from
 * 5 dB below to 15 dB above the noise of one sample.
 */
export function clustered(sampling: Sampling, clusters: number): Scene {
  const random = seededRandom(1);
  const uniform = (low: number, high: number): number => low + (high - low) * random();
  const exponential = (mean: number): number => -mean * Math.log(1 - random());
  const laplace = (scale: number): number => exponential(scale) - exponential(scale);
  const cluster = (): Path[] => {
    const [azimuthDeg, elevationDeg, levelDb] = [uniform(-180, 180), uniform(0, 25), uniform(-5, 15)];
    const distanceM = 1 / uniform(1 / 15, 1 / 1.5);
    const delayNs = NS_PER_METRE * distanceM + uniform(0, 80);
    return Array.from({ length: RAYS_PER_CLUSTER }, () => ({
      azimuthDeg: azimuthDeg + laplace(3),
      elevationDeg: Math.abs(elevationDeg + laplace(2)),
      distanceM: distanceM * uniform(0.9, 1.1),
      delayNs: delayNs + exponential(1.5),
      gain: polar(10 ** ((levelDb - uniform(0, 20)) / 20), random()),
    }));
  };
  return { ...sampling, paths: Array.from({ length: clusters }, cluster).flat(), noisePower: 1 };
}

/** Dual-polarised panels at both ends: 256 x 16 ports, or under `quick` 32 x 8. */
function linkSampling(quick: boolean): Sampling {
  const panel = (columns: number, rows: number, slants: readonly number[]): [Float64Array, Float64Array] => {
    const places = rectangularArray([columns, rows], 0.0049);
    const ports = 2 * columns * rows;
    return [
      new Float64Array(3 * ports).map((_, i) => places[3 * Math.floor(i / 6) + (i % 3)]),
      new Float64Array(ports).map((_, port) => slants[port % 2]),
    ];
  };
  const [positionsM, slantDeg] = quick ? panel(4, 4, [45, -45]) : panel(16, 8, [45, -45]);
  const [txPositionsM, txSlantDeg] = panel(quick ? 2 : 4, 2, [0, 90]);
  return { positionsM, slantDeg, txPositionsM, txSlantDeg, frequenciesHz: linspace(28e9, 30e9, 256) };
}

export interface Workload {
  readonly name: string;
  readonly scene: Scene;
  readonly settings?: Settings;
}

/** What is set against the faultless `los`: the work that labs have, and how it scales in elements and frequencies. */
export function workloadsOf(quick: boolean): Workload[] {
  const losWith = (sampling: Sampling): Scene => lineOfSight(quick, sampling);
  const longer = benchSampling(quick, { points: 10 });
  const dense = clustered(benchSampling(quick), quick ? 1 : 10);
  const small = losWith({
    positionsM: quick ? circularArray(48, 0.03) : circularArray(192, 0.13),
    frequenciesHz: linspace(28e9, 30e9, 64),
  });
  return [
    { name: `${dense.paths.length} rays in clusters`, scene: dense },
    { name: 'a polarised link', scene: losWith(linkSampling(quick)) },
    { name: '10 times the frequencies', scene: losWith(longer) },
    { name: '10 times the elements', scene: losWith(benchSampling(quick, { elements: 10 })) },
    {
      name: '10 times the band',
      scene: losWith({ ...longer, frequenciesHz: linspace(19e9, 39e9, longer.frequenciesHz.length) }),
    },
    { name: 'a deep search', scene: lineOfSight(quick), settings: { search: 'deep' } },
    {
      name: 'one path on the whole grid',
      scene: { ...small, paths: small.paths.slice(0, 1) },
      settings: { method: 'exhaustive', maxPaths: 1 },
    },
  ];
}
