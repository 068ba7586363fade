// Diffuse clusters made of waves: many directions, each with a random response that decays in delay.
import { range } from 'd3-array';
import { type Angles, anglesOf, direction, RADIANS_PER_DEGREE } from '../math/angles.ts';
import { addMultiple, energy } from '../math/complex.ts';
import { clamp, sum } from '../math/numbers.ts';
import type { Random } from '../math/random.ts';
import { aperture } from '../model/array/geometry.ts';
import { clusterPower, hasDirection, type Patch } from '../model/diffuse-cluster.ts';
import { LIGHT_SPEED } from '../model/options.ts';
import type { Path } from '../model/path/path.ts';
import { synthesize } from '../model/path/synthesize.ts';
import { centreFrequency, txPortCount } from '../model/sounding.ts';
import { withMatrices } from './polarisation.ts';
import { type Scene, type SceneCluster, seesDepartures } from './scene.ts';
import { diffuseRows, passThroughSounder } from './tails.ts';

/** Fewer waves than the least would miss a patch's spread by over 2 %, and each costs as much as a path does. */
const [LEAST_WAVES, MOST_WAVES] = [128, 1024];
/** Steps that fill three dimensions evenly: the powers of 1 / x, where x^4 = x + 1. */
const STRIDES = [1, 2, 3].map((n) => 1.2207440846057596 ** -n);
/** The waves by which the antennas' gain is found, for power that has no direction. */
const ALL_ROUND: Patch = { azimuthDeg: 0, elevationDeg: 0, azimuthSpreadDeg: 180, elevationSpreadDeg: 40 };

type Sounder = Omit<Scene, 'paths'>;

/** Adds the scene's diffuse clusters to its samples. */
export function addClusters(samples: Float64Array, scene: Sounder, random: Random): void {
  for (const cluster of scene.diffuseClusters ?? []) {
    if (hasDirection(cluster)) addWaves(samples, scene, cluster, random);
    else addWhite(samples, scene, cluster, random);
  }
}

function addWaves(samples: Float64Array, scene: Sounder, cluster: SceneCluster, random: Random): void {
  const waves = wavesOf(scene, cluster, waveCount(scene, cluster), random);
  const width = 2 * scene.frequenciesHz.length;
  const tails = diffuseRows(cluster, scene.frequenciesHz, waves.length, random);
  const scale = Math.sqrt((clusterPower(cluster) * scene.frequenciesHz.length) / energy(tails));
  waves.forEach((wave, index) => {
    const tail = tails.slice(index * width, (index + 1) * width).map((x) => scale * x);
    const response = synthesize([wave], scene, scene);
    for (let at = 0; at < samples.length; ) {
      for (let i = 0; i < width; i += 2, at += 2) {
        samples[at] += response[at] * tail[i] - response[at + 1] * tail[i + 1];
        samples[at + 1] += response[at] * tail[i + 1] + response[at + 1] * tail[i];
      }
    }
  });
}

/** Independent at each pair of ports, and as strong there as the same power from where the antennas hear it would be. */
function addWhite(samples: Float64Array, scene: Sounder, cluster: SceneCluster, random: Random): void {
  const centre = { ...scene, frequenciesHz: Float64Array.of(centreFrequency(scene.frequenciesHz)), faults: undefined };
  const around = { ...cluster, ...ALL_ROUND, departure: ALL_ROUND, distanceM: null };
  const heard = wavesOf(scene, around, MOST_WAVES, random).map((wave) => energy(synthesize([wave], centre, centre)));
  const rows = (scene.positionsM.length / 3) * txPortCount(scene);
  const tails = diffuseRows(cluster, scene.frequenciesHz, rows, random);
  const wanted = (clusterPower(cluster) * scene.frequenciesHz.length * energy(heard)) / sum(heard);
  const scale = Math.sqrt(wanted / energy(tails));
  if (scene.faults) passThroughSounder(tails, scene, scene.faults);
  addMultiple(samples, tails, scale);
}

/** Two for each beam that the arrays could set side by side within two spreads of the mean. */
function waveCount(scene: Sounder, cluster: SceneCluster): number {
  const wavelengthM = (scene.waveSpeed ?? LIGHT_SPEED) / centreFrequency(scene.frequenciesHz);
  const beams = (positionsM?: Float64Array, patch?: Patch): number => {
    if (!positionsM || !patch) return 1;
    const perDegree = (RADIANS_PER_DEGREE * aperture(positionsM)) / wavelengthM;
    return (1 + 4 * perDegree * (patch.azimuthSpreadDeg ?? 0)) * (1 + 4 * perDegree * (patch.elevationSpreadDeg ?? 0));
  };
  const count = 2 * beams(scene.positionsM, cluster) * beams(scene.txPositionsM, cluster.departure);
  return Math.ceil(clamp(count, LEAST_WAVES, MOST_WAVES));
}

/** Waves of unit power at delay 0, unpolarised, and spread over the patches more evenly than chance would. */
function wavesOf(scene: Sounder, cluster: SceneCluster, count: number, random: Random): Path[] {
  const offsets = STRIDES.map(random);
  const waves = range(count).map((n): Path => {
    const [a, b, c] = STRIDES.map((stride, i) => (offsets[i] + n * stride) % 1);
    const { departure, distanceM = null } = cluster;
    return {
      ...anglesIn(cluster, (n + 0.5) / count, a),
      ...(departure && seesDepartures(scene) && { departure: { ...anglesIn(departure, b, c), distanceM: null } }),
      distanceM,
      delayNs: 0,
      gain: { re: 1, im: 0 },
    };
  });
  return withMatrices(waves, 0, Math.floor(2 ** 32 * random()));
}

/** The direction in a patch for two numbers from 0 to 1, by the Box-Muller transform. */
function anglesIn(patch: Patch, radial: number, around: number): Angles {
  const radius = Math.sqrt(-2 * Math.log(1 - radial));
  const azimuthDeg = (patch.azimuthDeg ?? 0) + (patch.azimuthSpreadDeg ?? 0) * radius * Math.cos(2 * Math.PI * around);
  const elevationDeg =
    (patch.elevationDeg ?? 0) + (patch.elevationSpreadDeg ?? 0) * radius * Math.sin(2 * Math.PI * around);
  return anglesOf(direction({ azimuthDeg, elevationDeg }));
}
