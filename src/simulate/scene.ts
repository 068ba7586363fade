// What a simulation takes, and the check that it makes sense.

import { InputError } from '../errors.ts';
import type { Complex } from '../math/complex.ts';
import { isOnePlace } from '../math/vector.ts';
import { checkAntenna } from '../model/antenna/antenna.ts';
import { aperture } from '../model/array/geometry.ts';
import { type DiffuseCluster, hasDirection, type Patch } from '../model/diffuse-cluster.ts';
import { describeEnds } from '../model/ends.ts';
import { checkFaults } from '../model/faults.ts';
import type { ModelOptions } from '../model/options.ts';
import type { Departure, Path } from '../model/path/path.ts';
import { hasArrival, patternsDiffer } from '../model/path/reciprocal.ts';
import { synthesize } from '../model/path/synthesize.ts';
import type { Room } from '../model/room.ts';
import {
  checkDirections,
  checkSampling,
  elementCount,
  isLink,
  isPolarised,
  type Sampling,
  txPortCount,
} from '../model/sounding.ts';
import { type ScenePath, withFactors } from './factors.ts';

/** Dense scattering that no path stands for: independent for each pair of ports, and decaying exponentially in delay. */
export interface DiffuseTail {
  /** Its share of the channel's power before noise, from 0 up to but not including 1. */
  readonly fraction: number;
  readonly onsetNs: number;
  /** The time in which its power falls by 1/e. */
  readonly decayNs: number;
}

/** A diffuse cluster to simulate, as a result gives it. An angle that is null is 0, with no spread. */
export interface SceneCluster extends DiffuseCluster {
  /** From the receiver's centroid to its scatterers. Its waves are plane unless this is given. */
  readonly distanceM?: number | null;
}

/** A channel and the sounder that measures it. Its diffuse power is the same in every snapshot. */
export interface Scene extends Sampling, Omit<ModelOptions, 'narrowband'> {
  readonly paths: readonly ScenePath[];
  /** Of one sample; 0 unless given. */
  readonly noisePower?: number;
  /** One seed gives one sounding; 1 unless given. */
  readonly seed?: number;
  /** The rms error of each port's gain and phase, at both ends and constant over the band. */
  readonly elementErrors?: { readonly gainDb: number; readonly phaseDeg: number };
  readonly diffuse?: DiffuseTail;
  readonly diffuseClusters?: readonly SceneCluster[];
  /** Where the paths came from. It has no effect on the sounding. */
  readonly room?: Room;
}

/** 2 GiB of samples. */
const MOST_SAMPLES = 2 ** 27;
/** How far a specular path's two distances may differ, as a share. It allows for a list of rounded numbers. */
const DISTANCE_TOLERANCE = 0.01;

/** Whether the transmitter's ports are at more than one place. */
export function isTxArray({ txPositionsM }: Sampling): boolean {
  return txPositionsM !== undefined && !isOnePlace(txPositionsM);
}

/** Whether its ports tell departures apart: by their places, or as a scan's directions do. */
export function seesDepartures(sounder: Omit<Scene, 'paths'>): boolean {
  return isTxArray(sounder) || patternsDiffer(describeEnds(sounder, sounder)[1]);
}

/** The scene's paths as `synthesize` takes them. Throws an InputError unless it can be simulated with that many rows of samples. */
export function checkedPaths(scene: Scene, rows: number): Path[] {
  checkSampling(scene);
  checkDirections(scene, scene);
  if (scene.monostatic && isLink(scene, scene))
    throw new InputError(
      "A monostatic sounder has no transmitting array, transmitter's antenna or second polarisation.",
    );
  if (scene.antenna) checkAntenna(scene.antenna, scene);
  if (scene.txAntenna) checkAntenna(scene.txAntenna, { positionsM: scene.txPositionsM ?? new Float64Array(3) });
  if (scene.faults) checkFaults(scene.faults, scene);
  const { diffuse, elementErrors, noisePower = 0, waveSpeed = 1, frequenciesHz } = scene;
  const within = (x: number, from: number, below = Infinity): boolean => Number.isFinite(x) && x >= from && x < below;
  if (rows * frequenciesHz.length > MOST_SAMPLES) {
    throw new InputError(
      `${rows} x ${frequenciesHz.length} samples are more than the ${MOST_SAMPLES} of a simulation.`,
    );
  }
  if (!within(noisePower, 0)) throw new InputError(`The noise power is linear and 0 or more, not ${noisePower}.`);
  if (!within(waveSpeed, Number.MIN_VALUE)) throw new InputError(`The wave speed must be above 0, not ${waveSpeed}.`);
  if (elementErrors && !(within(elementErrors.gainDb, 0, 100) && within(elementErrors.phaseDeg, 0))) {
    throw new InputError('Element errors are an rms gain from 0 to 100 dB and an rms phase of 0 degrees or more.');
  }
  if (diffuse && !(within(diffuse.fraction, 0, 1) && Number.isFinite(diffuse.onsetNs) && diffuse.decayNs > 0)) {
    throw new InputError('A diffuse tail needs a fraction from 0 to below 1, an onset, and a decay time above 0 ns.');
  }
  const paths = scene.paths.map((given, index) => {
    const refuse = (fault: string): never => {
      throw new InputError(`Path ${index + 1} (counted from 1) ${fault}.`);
    };
    const fault = pathFault(given, scene);
    const path = fault ? refuse(fault) : withFactors(given, scene, refuse);
    const later = sourceFault(path, scene);
    return later ? refuse(later) : path;
  });
  scene.diffuseClusters?.forEach((cluster, index) => {
    const fault = clusterFault(cluster, scene);
    if (fault) throw new InputError(`Diffuse cluster ${index + 1} (counted from 1) ${fault}.`);
  });
  return paths;
}

function clusterFault(cluster: SceneCluster, scene: Scene): string | undefined {
  const { powerDb, onsetNs, decayNs, distanceM = null, departure } = cluster;
  if (!(Math.abs(powerDb) < 2000)) return `needs a finite powerDb, not ${powerDb}`;
  if (!(Number.isFinite(onsetNs) && Number.isFinite(decayNs) && decayNs >= 0))
    return 'needs an onsetNs, and a decayNs of 0 or more';
  if (distanceM !== null && !(distanceM > aperture(scene.positionsM)))
    return "needs a distanceM beyond the array's width, or null";
  const fault = patchFault(cluster) ?? (departure && patchFault(departure));
  if (fault || !hasDirection(cluster) || !seesDepartures(scene)) return fault;
  return departure && hasDirection(departure) ? undefined : 'needs a departure, as the transmitter is an array';
}

function patchFault({ azimuthDeg, elevationDeg, azimuthSpreadDeg, elevationSpreadDeg }: Patch): string | undefined {
  const isWithin = (value: number | null, low: number, high: number): boolean =>
    value === null || (Number.isFinite(value) && value >= low && value <= high);
  if (!(isWithin(azimuthDeg, -Infinity, Infinity) && isWithin(elevationDeg, -90, 90))) {
    return 'needs an azimuthDeg, and an elevationDeg in [-90, 90]; or null for none';
  }
  return isWithin(azimuthSpreadDeg, 0, 360) && isWithin(elevationSpreadDeg, 0, 360)
    ? undefined
    : 'needs an azimuthSpreadDeg and an elevationSpreadDeg from 0 to 360, or null';
}

const isComplex = (value: Complex): boolean => Number.isFinite(value?.re) && Number.isFinite(value?.im);

function pathFault(path: Path, scene: Scene): string | undefined {
  if (!Number.isFinite(path.delayNs)) return `needs a finite delayNs, not ${path.delayNs}`;
  if (!Number.isFinite(path.dopplerHz ?? 0)) return `needs a finite dopplerHz, not ${path.dopplerHz}`;
  if (!isComplex(path.gain)) return 'needs a finite gain, as { re, im }';
  return (
    (hasArrival(path) ? endFault(path, elementCount(scene)) : arrivalFault(path, scene)) ??
    (isLink(scene, scene) ? departureFault(path, scene) : undefined) ??
    (isPolarised(scene, scene) ? matrixFault(path) : undefined)
  );
}

function sourceFault(path: Path, { positionsM, txPositionsM }: Scene): string | undefined {
  const places = { positionsM, txPositionsM, frequenciesHz: Float64Array.of(1) };
  const response = synthesize([{ ...path, gain: { re: 1, im: 0 }, spectrum: null }], places);
  return response.every((x) => Math.abs(x) < 1e6) ? undefined : 'has its source on an element';
}

/** A path may lack its arrival only where that has no bearing. */
function arrivalFault({ specular }: Path, { positionsM, antenna }: Scene): string | undefined {
  return isOnePlace(positionsM) && !antenna && !specular
    ? undefined
    : 'needs an azimuthDeg, unless it is not specular and the receiver is one antenna without a pattern';
}

/** What is wrong with a path as one end of that many ports sees it. */
function endFault(end: Departure, ports: number): string | undefined {
  const { azimuthDeg, elevationDeg, distanceM, visibility, normalCosine = 0 } = end;
  for (const [name, value] of Object.entries({ azimuthDeg, elevationDeg, normalCosine })) {
    if (!Number.isFinite(value)) return `needs a finite ${name}, not ${value}`;
  }
  if (Math.abs(elevationDeg) > 90)
    return `has an elevation of ${elevationDeg}, but elevation lies in [-90, 90] and is not the zenith angle`;
  if (!(distanceM === null || distanceM > 0)) return `needs a distanceM above 0, or null for a plane wave`;
  if (visibility && !(Array.isArray(visibility) && visibility.length === ports)) {
    return `has a visibility for ${visibility.length} elements, but the array has ${ports}`;
  }
  if (visibility?.some((x) => !(Number.isFinite(x) && x >= 0 && x <= 1)))
    return 'needs a visibility of amplitudes from 0 to 1';
  return undefined;
}

function departureFault({ departure, specular, distanceM }: Path, scene: Scene): string | undefined {
  if (!departure) {
    return seesDepartures(scene)
      ? 'needs a departure (txAzimuthDeg in a table), as the transmitter is an array'
      : undefined;
  }
  const fault = endFault(departure, txPortCount(scene));
  if (fault) return `has a departure that ${fault}`;
  if (!specular) return undefined;
  if (!(Number.isFinite(specular.rollDeg) && Math.abs(specular.parity) === 1))
    return 'is specular, so it needs a finite rollDeg and a parity of 1 or -1';
  const [here, there] = [distanceM, departure.distanceM].map((each) => 1 / (each ?? Number.POSITIVE_INFINITY));
  return Math.abs(here - there) > DISTANCE_TOLERANCE * here
    ? 'is specular, so its distance must be the same at both ends'
    : undefined;
}

function matrixFault({ polarisation, fittedPolarisation }: Path): string | undefined {
  const matrix = fittedPolarisation ?? polarisation;
  if (!matrix) return undefined;
  const isPair = (list: unknown): boolean => Array.isArray(list) && list.length === 2;
  if (!(isPair(matrix) && matrix.every(isPair) && matrix.flat().every((entry) => entry === null || isComplex(entry))))
    return 'needs a polarisation of two rows of two { re, im }';
  return matrix.flat().some(Boolean) ? undefined : 'has a polarisation in which no entry is known';
}
