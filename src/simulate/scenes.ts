import { InputError } from '../errors.ts';
import { anglesOf } from '../math/angles.ts';
import { linspace } from '../math/numbers.ts';
import { minus, scaled, type Vector3 } from '../math/vector.ts';
import { circularArray } from '../model/array/presets.ts';
import { LIGHT_SPEED, type ModelOptions } from '../model/options.ts';
import { type Departure, type Path, pathPower } from '../model/path/path.ts';
import { specularOf } from '../model/path/specular.ts';
import type { Room, Surface } from '../model/room.ts';
import { isLink, isPolarised, type Sampling } from '../model/sounding.ts';
import { directMatrix, withMatrices } from './polarisation.ts';
import type { Scene } from './scene.ts';
import { randomStream } from './streams.ts';

export const SCENES = ['los', 'olos'] as const;
export type SceneName = (typeof SCENES)[number];

export const SCENE_DESCRIPTIONS: Readonly<Record<SceneName, string>> = {
  los: 'Line of sight: a basement with 19 paths',
  olos: 'Obstructed line of sight: the basement with a blackboard in the way, and 39 paths',
};

/** The array and the band are the paper's unless given: 720 elements on a circle of 0.5 m, 750 points in 28-30 GHz. */
export interface SceneOptions extends Partial<Sampling>, Pick<ModelOptions, 'antenna' | 'txAntenna'> {
  /** Decides the positions, the losses and the noise; 1 unless given. */
  readonly seed?: number;
  /** Adds a diffuse tail with 5 % (los) or 30 % (olos) of the power: about what the paper's paths left unexplained. */
  readonly diffuse?: boolean;
  /** With two polarisations: the cross-polarisation ratio of every path but the direct one; 10 dB unless given. */
  readonly xprDb?: number;
}

const [WIDTH_M, DEPTH_M, HEIGHT_M] = [7.7, 7.9, 3];
const ANTENNA_HEIGHT_M = 0.84;
const LINK_M = 5;
const BOARD_M = 1.19;
const WAVELENGTH_M = LIGHT_SPEED / 29e9;
const XPR_DB = 10;

const WALLS: readonly Surface[] = (
  [
    ['south wall', 0, 0, WIDTH_M, 0],
    ['east wall', WIDTH_M, 0, WIDTH_M, DEPTH_M],
    ['north wall', WIDTH_M, DEPTH_M, 0, DEPTH_M],
    ['west wall', 0, DEPTH_M, 0, 0],
  ] as const
).map(([name, x0, y0, x1, y1]) => ({ name, pointsM: [[x0, y0] as const, [x1, y1] as const] }));

const between = (a: Vector3, b: Vector3): number => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

type Leaving = Pick<Path, 'departure' | 'specular'>;

const towards = (offset: Vector3): Departure => ({ ...anglesOf(offset), distanceM: Math.hypot(...offset) });

/** A path to the transmitter's image at `offset` from the receiver, by mirrors that flip the axes with a sign of -1. */
function byMirrors(offset: Vector3, signs: Vector3): Leaving {
  const flipped = ([x, y, z]: Vector3): Vector3 => [signs[0] * x, signs[1] * y, signs[2] * z];
  const departure = towards(scaled(flipped(offset), -1));
  return { departure, specular: specularOf(anglesOf(offset), departure, flipped) };
}

/**
 * A room like the paper's basement, with the transmitter 5 m from the array: wall images to second order, a floor
 * bounce and point scatterers. In 'olos' a blackboard takes 25 dB from the direct path and diffracts at both sides.
 * The paths are the truth, strongest first. Both ends have the room's axes, and the paths get departures and matrices
 * only if the options describe a sounder that can see them.
 */
export function builtInScene(name: SceneName, options: SceneOptions = {}): Scene & { readonly room: Room } {
  if (!SCENES.includes(name)) throw new InputError(`The built-in scenes are ${SCENES.join(' and ')}, not '${name}'.`);
  const { seed = 1, positionsM = circularArray(720, 0.5), frequenciesHz = linspace(28e9, 30e9, 750) } = options;
  const { txPositionsM, slantDeg, txSlantDeg, antenna, txAntenna, xprDb = XPR_DB } = options;
  const stated = Object.entries({ txPositionsM, slantDeg, txSlantDeg, antenna, txAntenna }).filter(
    ([, value]) => value,
  );
  const sounder = { positionsM, frequenciesHz, ...Object.fromEntries(stated) };
  const [hasBothEnds, hasMatrices] = [isLink(sounder, options), isPolarised(sounder, options)];
  const blocked = name === 'olos';
  const random = randomStream(seed, 'scene');
  const uniform = (from: number, to: number): number => from + (to - from) * random();

  const rx: Vector3 = [uniform(1.1, 1.5), uniform(3.2, 3.6), ANTENNA_HEIGHT_M];
  const bearing = uniform(0.1, 0.3);
  const besideLink = (ahead: number, left: number): Vector3 => [
    rx[0] + ahead * Math.cos(bearing) - left * Math.sin(bearing),
    rx[1] + ahead * Math.sin(bearing) + left * Math.cos(bearing),
    ANTENNA_HEIGHT_M,
  ];
  const tx = besideLink(LINK_M, 0);
  const edges = [besideLink(LINK_M / 2, 0.55 - BOARD_M), besideLink(LINK_M / 2, 0.55)];

  const paths: Path[] = [];
  /** A wave that spreads from `source`, having come `earlierM` before that. */
  const add = (source: Vector3, earlierM: number, lossDb: number, leaving: Leaving): void => {
    const arrival = towards(minus(source, rx));
    const lengthM = earlierM + between(source, rx);
    const size = (WAVELENGTH_M / (4 * Math.PI * lengthM)) * 10 ** (-lossDb / 20);
    const phase = uniform(0, 2 * Math.PI);
    paths.push({
      ...arrival,
      delayNs: (lengthM / LIGHT_SPEED) * 1e9,
      gain: { re: size * Math.cos(phase), im: size * Math.sin(phase) },
      ...(hasBothEnds && leaving),
    });
  };
  const addImage = (source: Vector3, signs: Vector3, lossDb: number): void =>
    add(source, 0, lossDb, byMirrors(minus(source, rx), signs));
  const addScatterer = (point: Vector3, lossDb: number): void =>
    add(point, between(point, tx), lossDb, { departure: towards(minus(point, tx)), specular: null });

  addImage(tx, [1, 1, 1], blocked ? 25 : 0);
  if (hasMatrices) paths[0] = { ...paths[0], polarisation: directMatrix(paths[0].gain) };
  const image = (cell: number, size: number, x: number): number => cell * size + (cell % 2 ? size - x : x);
  for (let i = -2; i <= 2; i++) {
    for (let j = -2; j <= 2; j++) {
      const bounces = Math.abs(i) + Math.abs(j);
      if (bounces === 0 || bounces > 2) continue;
      const source: Vector3 = [image(i, WIDTH_M, tx[0]), image(j, DEPTH_M, tx[1]), tx[2]];
      addImage(source, [(-1) ** i, (-1) ** j, 1], bounces * uniform(6, 11));
    }
  }
  addImage([tx[0], tx[1], -tx[2]], [1, 1, -1], 18);
  if (blocked) for (const edge of edges) addScatterer(edge, uniform(16, 20));
  while (paths.length < (blocked ? 39 : 19)) {
    const scatterer: Vector3 = [uniform(0, WIDTH_M), uniform(0, DEPTH_M), ANTENNA_HEIGHT_M + uniform(-0.5, 0.5)];
    if (between(scatterer, rx) > 1.5) addScatterer(scatterer, uniform(15, 25));
  }

  const board: Surface = {
    name: 'blackboard',
    pointsM: edges.map(([x, y]) => [x, y]),
    heightsM: [ANTENNA_HEIGHT_M - BOARD_M / 2, ANTENNA_HEIGHT_M + BOARD_M / 2],
  };
  const obstacles = blocked ? [board] : [];
  paths.sort((a, b) => pathPower(b) - pathPower(a));
  return {
    ...sounder,
    paths: hasMatrices ? withMatrices(paths, xprDb, seed) : paths,
    noisePower: 10 ** (-108 / 10),
    seed,
    diffuse: options.diffuse ? { fraction: blocked ? 0.3 : 0.05, onsetNs: 17, decayNs: 20 } : undefined,
    room: { format: 1, walls: WALLS, obstacles, floorM: 0, ceilingM: HEIGHT_M, transmitterM: tx, arrayM: rx },
  };
}
