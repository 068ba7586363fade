// Small links in a room, whose channels come from the exact length of each path between every two ports.
import { expect } from 'vitest';
import { estimate, linspace, modelOf, synthesize } from '../../../src/index.ts';
import { addNoise, seededRandom } from '../../../src/math/random.ts';
import { channelOf, matrixOf, middleOf, mirror, mirrored, pointsOf, scattered } from '../../support/two-ends.js';

export const frequenciesHz = linspace(28e9, 30e9, 32);
export const [RX, TX] = [
  [0.2, 0.3, 1],
  [0.9, 0.45, 1.15],
];

/** Points about a centre, which is exactly their centroid. */
export function placed(points, centre) {
  const middle = middleOf(points);
  return Float64Array.from(points.flatMap((point) => point.map((x, i) => x - middle[i] + centre[i])));
}

/** A regular grid has no ambiguity in three dimensions, if its points are under half a wavelength apart. */
export function block([nx, ny, nz], centre) {
  const points = Array.from({ length: nx * ny * nz }, (_, i) => [
    i % nx,
    Math.floor(i / nx) % ny,
    Math.floor(i / nx / ny),
  ]);
  return placed(
    points.map((point) => point.map((x) => 0.0045 * x)),
    centre,
  );
}

export const twice = (positionsM) => Float64Array.from(pointsOf(positionsM).flatMap((point) => [...point, ...point]));
export const slants = (positionsM, pair) => Float64Array.from({ length: positionsM.length / 3 }, (_, m) => pair[m % 2]);

/** The direct path, a wall, a scatterer and two scatterers, in the order of their delays. */
export function raysOf(size = 1) {
  const rays = [
    mirrored([], RX, TX),
    mirrored([mirror([0, 1, 0], 0)], RX, TX),
    scattered([0.6, 0.9, 1.4], [0.6, 0.9, 1.4], RX, TX),
    scattered([0.5, 0.2, 1.5], [0.7, 0.8, 0.6], RX, TX),
  ];
  return rays.map((ray, l) => ({ ...ray, gain: { re: size * 0.8 ** l, im: 0.1 * size * l } }));
}

export const MATRICES = [
  matrixOf(1, 0, 0, 0, 0, 0, -1, 0),
  matrixOf(0.6, 0.5, 0.1, 0, 0, -0.1, -0.7, 0),
  matrixOf(0, 0.3, 0.3, -0.4, 0.2, 0, 0.2, 0.1),
  matrixOf(0.1, 0, 0, 0.05, -0.1, 0.1, 0, 0.5),
];
export const polarisedRays = () => raysOf().map((ray, l) => ({ ...ray, polarisation: MATRICES[l] }));

export function noisy(sampling, clean, noisePower, seed = 1) {
  const samples = clean.slice();
  addNoise(samples, noisePower, seededRandom(seed));
  return { ...sampling, samples };
}

/** Estimates a channel in noise. The paths come in the order of their delays, with the error over its Cramér-Rao floor. */
export async function fitted(sampling, clean, { noisePower = 1e-4, ...options } = {}) {
  const result = await estimate(noisy(sampling, clean, noisePower), { backend: 'cpu', ...options });
  const rebuilt = synthesize(result.paths, sampling, modelOf(result.settings));
  const error = rebuilt.reduce((sum, x, i) => sum + (x - clean[i]) ** 2, 0);
  const unknowns = result.paths[0]?.polarisation ? 16 : 10;
  const paths = result.paths.toSorted((a, b) => a.delayNs - b.delayNs);
  return { ...result, paths, excess: error / ((unknowns / 2) * paths.length * noisePower) };
}

export const fittedRays = (sampling, rays, options) => fitted(sampling, channelOf(rays, sampling), options);

/** Each parameter that has a deviation lies within five of them of the truth, at both ends. */
export function expectRays(paths, rays) {
  expect(paths).toHaveLength(rays.length);
  paths.forEach((path, l) => {
    for (const [found, truth] of [[path, rays[l]], ...(path.departure ? [[path.departure, rays[l].departure]] : [])]) {
      for (const name of ['azimuthDeg', 'elevationDeg', 'delayNs'].filter((each) => found.std[each])) {
        expect(Math.abs(found[name] - truth[name]), `${name} of path ${l}`).toBeLessThan(5 * found.std[name]);
      }
    }
  });
}

/** The greatest difference between the entries of two matrices that are not null, but for a common phase. */
export function matrixError(found, truth) {
  const pairs = found.flat().flatMap((entry, i) => (entry ? [[entry, truth.flat()[i]]] : []));
  const phase = Math.atan2(
    pairs.reduce((sum, [a, b]) => sum + a.im * b.re - a.re * b.im, 0),
    pairs.reduce((sum, [a, b]) => sum + a.re * b.re + a.im * b.im, 0),
  );
  const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
  return Math.max(
    ...pairs.map(([a, b]) => Math.hypot(a.re - (b.re * cos - b.im * sin), a.im - (b.re * sin + b.im * cos))),
  );
}
