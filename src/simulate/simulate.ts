import { InputError } from '../errors.ts';
import { direction, RADIANS_PER_DEGREE, wrapDegrees } from '../math/angles.ts';
import { addMultiple, complexList, energy } from '../math/complex.ts';
import { addNoise, type Random } from '../math/random.ts';
import { checkAntenna, inAntennaFrame, patternField } from '../model/antenna/antenna.ts';
import { HORN_BEAMWIDTH_DEG, type HornSweep } from '../model/horn.ts';
import { turned } from '../model/offsets.ts';
import { synthesize } from '../model/path/synthesize.ts';
import {
  elementCount,
  isLink,
  rowCount,
  type Sampling,
  type Sounding,
  snapshotCount,
  txPortCount,
} from '../model/sounding.ts';
import { addClusters } from './clusters.ts';
import { checkedPaths, type DiffuseTail, type Scene, type SceneCluster } from './scene.ts';
import { randomStream } from './streams.ts';
import { diffuseRows, multiply, passThroughSounder } from './tails.ts';

export type { DiffuseTail, Scene, SceneCluster };

/** What the array measures in a scene: eq. (4), with the scene's faults, diffuse power and element errors. */
export function simulate(scene: Scene): Sounding {
  const paths = checkedPaths(scene, rowCount(scene));
  const { snapshots, timesS, offsets, ...still } = scene;
  const { positionsM, frequenciesHz, txPositionsM, slantDeg, txSlantDeg, diffuse, elementErrors, seed = 1 } = scene;
  let samples = synthesize(paths, scene, still);
  const addToEach = (sweep: Float64Array, scale: number): void => {
    for (let at = 0; at < samples.length; at += sweep.length)
      addMultiple(samples.subarray(at, at + sweep.length), sweep, scale);
  };
  if (scene.diffuseClusters) {
    const clusters = new Float64Array(2 * rowCount(still) * frequenciesHz.length);
    addClusters(clusters, still, randomStream(seed, 'clusters'));
    addToEach(clusters, 1);
  }
  if (diffuse) {
    const tail = diffuseRows(diffuse, frequenciesHz, rowCount(still), randomStream(seed, 'diffuse'));
    if (scene.faults) passThroughSounder(tail, scene, scene.faults);
    const wanted = ((diffuse.fraction / (1 - diffuse.fraction)) * energy(samples)) / snapshotCount(scene);
    addToEach(tail, Math.sqrt(wanted / energy(tail)));
  }
  if (elementErrors) applyErrors(samples, scene, elementErrors, randomStream(seed, 'errors'));
  if (offsets) samples = turned({ ...scene, samples }, offsets, 1);
  addNoise(samples, scene.noisePower ?? 0, randomStream(seed, 'noise'));
  return {
    positionsM,
    frequenciesHz,
    ...(txPositionsM && { txPositionsM }),
    ...(slantDeg && { slantDeg }),
    ...(txSlantDeg && { txSlantDeg }),
    ...(snapshots && { snapshots }),
    ...(timesS && { timesS }),
    samples,
  };
}

/**
 * What a horn at the array's centroid measures in the same scene, in even steps counter-clockwise from +x.
 * Its gain on boresight is 1, and the diffuse tail reaches it evenly from every azimuth. It is the reference,
 * so it has none of the array's faults, and sees every path whole.
 */
export function simulateHorn(
  scene: Scene,
  { beamwidthDeg = HORN_BEAMWIDTH_DEG, steps = 360 }: { readonly beamwidthDeg?: number; readonly steps?: number } = {},
): HornSweep {
  if (!(Number.isInteger(steps) && steps >= 2 && steps <= 3600)) {
    throw new InputError(`A horn sweep has a whole number of steps from 2 to 3600, not ${steps}.`);
  }
  const whole = checkedPaths(scene, steps);
  if (isLink(scene, scene) || scene.monostatic) {
    throw new InputError(
      'A horn sweep needs a scene with one isotropic transmitting port of its own and one polarisation. Simulate it apart: the same seed gives the same room.',
    );
  }
  const { frequenciesHz, diffuse, diffuseClusters, amplitudeLaw, seed = 1 } = scene;
  const pattern = { kind: 'horn', beamwidthDeg } as const;
  const azimuthDeg = Float64Array.from({ length: steps }, (_, i) => wrapDegrees((360 * i) / steps));
  const antenna = { pattern, facingDeg: [...azimuthDeg] };
  const turntable = { positionsM: new Float64Array(3 * steps), frequenciesHz };
  checkAntenna(antenna, turntable);
  const paths = whole.map((path) => ({ ...path, visibility: null, clearance: undefined, taperDb: undefined }));
  const samples = synthesize(paths, turntable, { antenna, amplitudeLaw });
  const random = randomStream(seed, 'horn');
  addClusters(samples, { ...turntable, antenna, amplitudeLaw, diffuseClusters }, random);
  if (diffuse) {
    const arrivals = Math.ceil((3 * 360) / beamwidthDeg);
    const tail = diffuseRows(diffuse, frequenciesHz, arrivals, random);
    const centre = { positionsM: new Float64Array(3), frequenciesHz, amplitudeLaw, diffuseClusters };
    const atCentroid = synthesize(paths, centre, centre);
    addClusters(atCentroid, centre, random);
    const scale = Math.sqrt(((diffuse.fraction / (1 - diffuse.fraction)) * energy(atCentroid)) / energy(tail));
    const width = 2 * frequenciesHz.length;
    for (let a = 0; a < arrivals; a++) {
      const from = direction({ azimuthDeg: (360 * a) / arrivals, elevationDeg: 0 });
      azimuthDeg.forEach((facing, step) => {
        const field = scale * patternField(pattern, inAntennaFrame(from, facing * RADIANS_PER_DEGREE, 0), 0).re;
        for (let i = 0; i < width; i++) samples[step * width + i] += field * tail[a * width + i];
      });
    }
  }
  addNoise(samples, scene.noisePower ?? 0, random);
  return { azimuthDeg, frequenciesHz, samples, beamwidthDeg };
}

/** Gives each receiving port a random gain and phase, and then each port of a transmitter that has several. */
function applyErrors(
  samples: Float64Array,
  sampling: Sampling,
  rms: Required<Scene>['elementErrors'],
  random: Random,
): void {
  const normal = new Float64Array(2);
  const apply = (ports: number, samplesInRow: number): void => {
    const errors = complexList(ports, () => {
      addNoise(normal.fill(0), 2, random);
      const [size, angle] = [10 ** ((normal[0] * rms.gainDb) / 20), normal[1] * rms.phaseDeg * RADIANS_PER_DEGREE];
      return { re: size * Math.cos(angle), im: size * Math.sin(angle) };
    });
    for (let i = 0; i < samples.length; i += 2) {
      const port = Math.floor(i / 2 / samplesInRow) % ports;
      multiply(samples, i, errors[2 * port], errors[2 * port + 1]);
    }
  };
  const [sending, points] = [txPortCount(sampling), sampling.frequenciesHz.length];
  apply(elementCount(sampling), sending * points);
  if (sending > 1) apply(sending, points);
}
