// A link in a room, with its paths written out from the geometry, and what a perfect estimator would give for it.
import { anglesOf } from '../../src/math/angles.ts';
import { linspace } from '../../src/math/numbers.ts';
import { distance, minus } from '../../src/math/vector.ts';
import { centroid } from '../../src/model/array/geometry.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { LIGHT_SPEED } from '../../src/model/options.ts';
import { crossPolarisationDb } from '../../src/model/path/path.ts';
import { synthesize } from '../../src/model/path/synthesize.ts';
import { perfectEstimate } from './support.js';

export const [ARRAY, TRANSMITTER] = [
  [1, 2, 1],
  [7, 2, 1],
];

export const room = {
  walls: [
    {
      name: 'north',
      pointsM: [
        [0, 6],
        [8, 6],
      ],
    },
    {
      name: 'rest',
      pointsM: [
        [8, 6],
        [8, 0],
        [0, 0],
        [0, 6],
      ],
    },
  ],
  arrayM: ARRAY,
  transmitterM: TRANSMITTER,
};

const sight = (from, sourceM) => ({ ...anglesOf(minus(sourceM, from)), distanceM: distance(from, sourceM), sourceM });

/** A path whose ends see these two sources, and that is `lengthM` long. */
export function pathBetween(source, txSource, lengthM, powerDb = 0, rest = {}) {
  return {
    ...sight(ARRAY, source),
    delayNs: (1e9 * lengthM) / LIGHT_SPEED,
    gain: { re: 10 ** (powerDb / 20), im: 0 },
    departure: sight(TRANSMITTER, txSource),
    kind: 'scattered',
    ...rest,
  };
}

/** From the transmitter by way of these scatterers, in that order. */
export function scattered(points, powerDb, rest) {
  const way = [TRANSMITTER, ...points, ARRAY];
  const lengthM = way.slice(1).reduce((total, point, i) => total + distance(point, way[i]), 0);
  return pathBetween(points.at(-1), points[0], lengthM, powerDb, rest);
}

export const direct = pathBetween(TRANSMITTER, ARRAY, 6, 0, { kind: 'specular', specular: { rollDeg: 0, parity: 1 } });
export const offNorthWall = pathBetween([7, 10, 1], [1, 10, 1], 10, -6, {
  kind: 'specular',
  specular: { rollDeg: 0, parity: -1 },
});

/** The path with a matrix of that cross-polarisation ratio, and the same power for each polarisation sent. */
export function withXpr(path, xprDb) {
  const co = path.gain.re / Math.sqrt(1 + 10 ** (-xprDb / 10));
  const cross = co * 10 ** (-xprDb / 20);
  const polarisation = [
    [
      { re: co, im: 0 },
      { re: 0, im: cross },
    ],
    [
      { re: cross, im: 0 },
      { re: -co, im: 0 },
    ],
  ];
  return { ...path, polarisation };
}

export const PATHS = [
  withXpr(direct, 40),
  withXpr(offNorthWall, 14),
  withXpr(scattered([[3, 0.5, 1.5]], -9), 10),
  withXpr(
    scattered(
      [
        [6, 4.5, 1.8],
        [2, 5, 1.4],
      ],
      -12,
    ),
    6,
  ),
];

/** A ring about `centre` with a port for each of the slants at each place. */
function ringOf(count, centre, slants) {
  const ring = circularArray(count, count * 7e-4);
  const ports = Array.from({ length: count }, (_, i) =>
    slants.map(() => centre.map((x, axis) => x + ring[3 * i + axis])),
  );
  return [Float64Array.from(ports.flat(2)), Float64Array.from(ports.flatMap(() => slants))];
}

/** Rings of 24 and 4 dual-polarised elements in the room's coordinates, over a band whose delays repeat at 63 ns. */
export function linkSampling({ elements = 24, txElements = 4, slants = [45, -45], txSlants = [0, 90] } = {}) {
  const [positionsM, slantDeg] = ringOf(elements, ARRAY, slants);
  const [txPositionsM, txSlantDeg] = ringOf(txElements, TRANSMITTER, txSlants);
  return { positionsM, slantDeg, txPositionsM, txSlantDeg, frequenciesHz: linspace(28e9, 29e9, 64) };
}

export function linkOf(paths, sampling = linkSampling(), model = {}) {
  const sounding = { ...sampling, samples: synthesize(paths, sampling, model) };
  const plain = perfectEstimate({ ...sampling, ...model, paths, noisePower: 1e-4 }, sounding);
  const std = { azimuthDeg: 0.02, elevationDeg: 0.1, distanceM: 0.03 };
  const { txPositionsM } = sampling;
  const estimate = {
    ...plain,
    paths: plain.paths.map((path, i) => ({
      ...path,
      sourceM: paths[i].sourceM ?? null,
      departure: path.departure && { std, sourceM: null, ...path.departure },
      ...(path.polarisation && { xprDb: crossPolarisationDb(path) }),
    })),
    sounding: {
      ...plain.sounding,
      transmitter: { ports: txPositionsM.length / 3, centroidM: centroid(txPositionsM), blindAxes: [] },
    },
  };
  return { sounding, estimate };
}
