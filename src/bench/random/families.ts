// Families of small random scenes. One seed gives one scene of a family, on every platform.
import { range, shuffler } from 'd3-array';
import type { Range } from '../../estimate/types.ts';
import { polar } from '../../math/complex.ts';
import { extent, linspace } from '../../math/numbers.ts';
import { circularArray, linearArray, rectangularArray } from '../../model/array/presets.ts';
import { LIGHT_SPEED } from '../../model/options.ts';
import type { Sounding } from '../../model/sounding.ts';
import { drawFaults, type FaultSizes } from '../../simulate/faults.ts';
import { builtInScene } from '../../simulate/scenes.ts';
import { shadowed } from '../../simulate/shadows.ts';
import { type Scene, simulate } from '../../simulate/simulate.ts';
import { randomStream } from '../../simulate/streams.ts';
import { SHAPES, type Shape, type ShapeName } from './arrays.ts';
import { DISTURBANCES } from './disturbances.ts';
import { type Draws, drawsFrom } from './draws.ts';

export interface Trial {
  readonly scene: Scene;
  readonly sounding: Sounding;
  /** Whether the sounding is only the scene's paths and white noise. */
  readonly obeysModel: boolean;
}

interface Family {
  readonly holds: string;
  scene(draws: Draws, seed: number): Scene;
  disturb?(sounding: Sounding, draws: Draws): void;
}

interface Recipe {
  readonly shapes: readonly ShapeName[];
  readonly elements: number;
  /** In the shortest wavelength. */
  readonly spacing?: number;
  readonly frequenciesHz: Float64Array;
  readonly paths: number;
  /** The strongest path's power over the noise of one sample. The others are up to `rangeDb` weaker. */
  readonly snrDb: number;
  readonly rangeDb: number;
  readonly delayNs: Range;
}

const EVERY_SHAPE = Object.keys(SHAPES) as ShapeName[];
const WIDE_BAND = linspace(27e9, 29e9, 101);
const FAULTS: readonly FaultSizes[] = [
  { rippleDb: 1.5 },
  { driftDeg: 30, driftDb: 0.3 },
  { radiusErrorM: 1.6e-4 },
  { strayM: 2e-4 },
  { patternDb: 1.3, patternDeg: 6 },
];

export const FAMILIES = {
  general: {
    holds: 'Eight shapes of array, 2.4 to 140 GHz, 1 to 14 paths, -10 to 45 dB',
    scene(draws) {
      const [elements, points] = [draws.logUniform(6, 200), draws.logUniform(24, 200)].map(Math.floor);
      const centreHz = draws.oneOf([2.4e9, 5.8e9, 28e9, 140e9]);
      // A wave crosses the array in a part of the delay range.
      const widthHz = centreHz * Math.min(draws.logUniform(0.005, 0.8), points / elements / 2);
      const periodNs = (1e9 * (points - 1)) / widthHz;
      return sceneOf(draws, {
        shapes: EVERY_SHAPE,
        elements,
        spacing: draws.oneOf([undefined, undefined, draws.logUniform(0.3, 1.5)]),
        frequenciesHz: linspace(centreHz - widthHz / 2, centreHz + widthHz / 2, points),
        paths: Math.floor(draws.logUniform(1, 15)),
        snrDb: draws.uniform(-10, 45),
        rangeDb: 25,
        delayNs: [0.15 * periodNs, 0.6 * periodNs],
      });
    },
  },
  crossed: {
    holds: 'Six paths on an L or a cross, whose arms each see one direction cosine',
    scene: (draws) =>
      sceneOf(draws, {
        shapes: ['L', 'cross'],
        elements: draws.oneOf([32, 64]),
        frequenciesHz: linspace(27.8e9, 28.2e9, 51),
        paths: 6,
        snrDb: draws.oneOf([20, 30, 40]),
        rangeDb: 15,
        delayNs: [10, 30],
      }),
  },
  narrowband: {
    holds: '3 to 8 paths in 20 or 40 MHz, where delay hardly parts them',
    scene(draws) {
      const widthHz = draws.oneOf([20e6, 40e6]);
      return sceneOf(draws, {
        shapes: ['panel', 'ring', 'line', 'cylinder'],
        elements: draws.oneOf([32, 64]),
        frequenciesHz: linspace(3.5e9 - widthHz / 2, 3.5e9 + widthHz / 2, 53),
        paths: draws.whole(3, 8),
        snrDb: draws.oneOf([10, 20, 30]),
        rangeDb: 15,
        delayNs: [15, 60],
      });
    },
  },
  coincident: {
    holds: 'Two or three paths within half a resolution cell in delay',
    scene: (draws) =>
      sceneOf(draws, {
        shapes: EVERY_SHAPE,
        elements: draws.oneOf([16, 32, 64]),
        frequenciesHz: WIDE_BAND,
        paths: draws.whole(2, 3),
        snrDb: 30,
        rangeDb: 10,
        delayNs: [20, 20.25],
      }),
  },
  shadowed: {
    holds: 'A partly hidden path, and a plain one within 15° and 0.8 cells in delay',
    scene({ random, uniform, oneOf }, seed) {
      const positionsM = oneOf([circularArray(128, 0.1), linearArray(96, 0.005), rectangularArray([16, 8], 0.005)]);
      const sampling = { positionsM, frequenciesHz: WIDE_BAND };
      const [azimuthDeg, delayNs] = [uniform(-40, 40), uniform(15, 30)];
      const paths = [0, 1].map((apart) => ({
        azimuthDeg: azimuthDeg + apart * uniform(-15, 15),
        elevationDeg: 0,
        distanceM: uniform(1.5, 6),
        delayNs: delayNs + apart * uniform(-0.4, 0.4),
        gain: polar(10 ** (uniform(5, 20) / 20), random()),
      }));
      return { ...sampling, paths: shadowed(paths, sampling, 0.5, seed), noisePower: 1 };
    },
  },
  faulty: {
    holds: "`los` on a ring of 96, with one to four of a sounder's faults",
    scene(draws, seed) {
      const sampling = { positionsM: circularArray(96, 0.08), frequenciesHz: linspace(28e9, 30e9, 200) };
      const some = shuffler(draws.random)([...FAULTS]).slice(0, draws.whole(1, 4));
      const faults = drawFaults(sampling, Object.assign({}, ...some), seed);
      return { ...builtInScene('los', { ...sampling, seed }), faults };
    },
  },
  disturbed: {
    holds: 'Five paths, and a spur, an interferer, a wild sample or crosstalk',
    scene: (draws) =>
      sceneOf(draws, {
        shapes: ['panel', 'ring', 'line'],
        elements: draws.oneOf([16, 64]),
        frequenciesHz: WIDE_BAND,
        paths: 5,
        snrDb: 20,
        rangeDb: 20,
        delayNs: [8, 35],
      }),
    // From 10 to 30 dB above the strongest path.
    disturb: (sounding, draws) => draws.oneOf(DISTURBANCES)(sounding, 10 ** (draws.uniform(30, 50) / 20), draws),
  },
} as const satisfies Record<string, Family>;

export type FamilyName = keyof typeof FAMILIES;

export function trialOf(name: FamilyName, seed: number): Trial {
  const family: Family = FAMILIES[name];
  const draws = drawsFrom(randomStream(seed, 'family'));
  const scene = { ...family.scene(draws, seed), seed };
  const sounding = simulate(scene);
  family.disturb?.(sounding, draws);
  return { scene, sounding, obeysModel: !scene.faults && !family.disturb };
}

function sceneOf({ random, uniform, logUniform, oneOf }: Draws, recipe: Recipe): Scene {
  const { frequenciesHz, spacing = 0.49 } = recipe;
  const [lowHz, highHz] = extent(frequenciesHz);
  const { positions, azimuthDeg, elevationDeg }: Shape = SHAPES[oneOf(recipe.shapes)];
  const positionsM = positions(recipe.elements, random).map((x) => (x * spacing * LIGHT_SPEED) / highHz);
  const sidesM = range(3).map((axis) => extent(positionsM.filter((_, i) => i % 3 === axis)));
  const nearestM = Math.max(2 * Math.hypot(...sidesM.map(([low, high]) => high - low)), (5 * LIGHT_SPEED) / lowHz);
  const paths = range(recipe.paths).map((i) => ({
    azimuthDeg: uniform(...azimuthDeg),
    elevationDeg: uniform(...elevationDeg),
    distanceM: logUniform(nearestM, 50 * nearestM),
    delayNs: uniform(...recipe.delayNs),
    gain: polar(10 ** ((recipe.snrDb - (i === 0 ? 0 : uniform(0, recipe.rangeDb))) / 20), random()),
  }));
  return { positionsM, frequenciesHz, paths, noisePower: 1 };
}
