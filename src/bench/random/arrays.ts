// Arrays of about so many elements, one unit apart, each with the directions that it can tell apart.
import { range } from 'd3-array';
import type { Range } from '../../estimate/types.ts';
import type { Random } from '../../math/random.ts';
import { circularArray, linearArray, rectangularArray } from '../../model/array/presets.ts';

export interface Shape {
  readonly azimuthDeg: Range;
  readonly elevationDeg: Range;
  positions(count: number, random: Random): Float64Array;
}

const ABOVE = { azimuthDeg: [-180, 180], elevationDeg: [5, 60] } as const;
const IN_FRONT = { azimuthDeg: [-70, 70], elevationDeg: [-40, 40] } as const;
const ALL_ROUND = { azimuthDeg: [-180, 180], elevationDeg: [-50, 50] } as const;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

export const SHAPES = {
  line: { ...IN_FRONT, elevationDeg: [0, 0], positions: (count) => linearArray(count, 1) },
  ring: { ...ABOVE, positions: ring },
  panel: { ...IN_FRONT, positions: panel },
  L: { ...ABOVE, positions: (count) => arms(Math.min(count, 64), [1]) },
  cross: { ...ABOVE, positions: (count) => arms(Math.min(count, 96), [-1, 1]) },
  cylinder: { ...ALL_ROUND, positions: cylinder },
  sphere: { ...ALL_ROUND, positions: sphere },
  scattered: {
    ...ALL_ROUND,
    positions: (count, random) => Float64Array.from({ length: 3 * count }, () => 1.3 * Math.cbrt(count) * random()),
  },
} as const satisfies Record<string, Shape>;

export type ShapeName = keyof typeof SHAPES;

function ring(count: number): Float64Array {
  return circularArray(count, 0.5 / Math.sin(Math.PI / count));
}

function panel(count: number): Float64Array {
  const columns = Math.floor(Math.sqrt(count));
  return rectangularArray([columns, Math.floor(count / columns)], 1);
}

/** Arms along x and y, to these sides of an element at the origin. */
function arms(count: number, sides: readonly number[]): Float64Array {
  const steps = sides.flatMap((side) => range(Math.floor(count / 2 / sides.length)).map((i) => side * (i + 1)));
  return Float64Array.from([0, 0, 0, ...steps.flatMap((x) => [x, 0, 0]), ...steps.flatMap((y) => [0, y, 0])]);
}

function cylinder(count: number): Float64Array {
  const layer = [...ring(Math.max(4, count >> 2))];
  return Float64Array.from(range(4).flatMap((z) => layer.map((x, i) => (i % 3 === 2 ? z : x))));
}

function sphere(count: number): Float64Array {
  const points = range(count).flatMap((m) => {
    const z = 1 - (2 * m + 1) / count;
    const across = Math.sqrt(1 - z * z);
    return [across * Math.cos(GOLDEN_ANGLE * m), across * Math.sin(GOLDEN_ANGLE * m), z];
  });
  return Float64Array.from(points, (x) => x * Math.sqrt(count / (4 * Math.PI)));
}
