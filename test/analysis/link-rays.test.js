import { describe, expect, test } from 'vitest';
import { sharesFrame } from '../../src/analysis/frames.ts';
import { traceEstimate, tracePaths } from '../../src/analysis/rays/trace.ts';
import { distance, minus } from '../../src/math/vector.ts';
import { ARRAY, direct, linkOf, offNorthWall, PATHS, pathBetween, room, scattered, TRANSMITTER } from './link.js';

const trace = (path, options, transmitterHeadingDeg = 0) =>
  tracePaths([path], { ...room, transmitterHeadingDeg }, options)[0];
const leavingAt = (path, changes) => ({ ...path, departure: { ...path.departure, ...changes } });
function expectPoints({ pointsM }, expected) {
  expect(pointsM).toHaveLength(expected.length);
  for (const [i, point] of expected.entries()) expect(distance(pointsM[i], point)).toBeLessThan(1e-6);
}
const [FIRST, LAST] = [
  [6, 4.5, 1.8],
  [2, 5, 1.4],
];

describe('a ray of both ends', () => {
  test('has its first bounce from the departure, and its last from the arrival', () => {
    const ray = trace(scattered([FIRST, LAST]));
    expect(ray).toMatchObject({ mechanism: 'multiple', bounces: [null, null] });
    expectPoints(ray, [ARRAY, LAST, FIRST, TRANSMITTER]);
    expect(distance(ray.txSourceM, FIRST)).toBeLessThan(1e-6);
  });

  test('finds a scatterer that the array sees in a wall', () => {
    const [scatterer, image] = [
      [5, 4, 1],
      [5, 8, 1],
    ];
    const ray = trace(pathBetween(image, scatterer, distance(ARRAY, image) + distance(scatterer, TRANSMITTER)));
    expect(ray).toMatchObject({ mechanism: 'scattering', bounces: ['north', null] });
    expectPoints(ray, [ARRAY, [1 + 8 / 3, 6, 1], scatterer, TRANSMITTER]);
  });

  test('is a reflection only if it also leaves towards the wall', () => {
    expect(trace(offNorthWall)).toMatchObject({ mechanism: 'reflection', bounces: ['north'] });
    expect(trace(leavingAt(offNorthWall, { azimuthDeg: -150 })).mechanism).toBe('unexplained');
  });

  test('is unexplained if its delay is too short to join the two bounces', () => {
    const path = scattered([FIRST, LAST]);
    expect(trace({ ...path, delayNs: path.delayNs - 6 })).toMatchObject({ mechanism: 'unexplained', txSourceM: null });
  });

  test('turns with the transmitter, and allows for its mirror image', () => {
    const point = [3, 0.5, 0.2];
    const path = scattered([point]);
    const { azimuthDeg, elevationDeg } = path.departure;
    const seen = leavingAt(path, { azimuthDeg: azimuthDeg - 70, elevationDeg: -elevationDeg });
    expectPoints(trace(seen, { txBlindAxes: [[0, 0, 1]] }, 70), [ARRAY, point, TRANSMITTER]);
    expect(trace(seen, { txBlindAxes: [[0, 0, 1]] }).mechanism).toBe('unexplained');
  });
});

describe("the two ends' frames", () => {
  const { estimate } = linkOf(PATHS);
  const aboutItself = {
    ...estimate,
    paths: estimate.paths.map((path) => leavingAt(path, { sourceM: minus(path.departure.sourceM, TRANSMITTER) })),
    sounding: { ...estimate.sounding, transmitter: { ...estimate.sounding.transmitter, centroidM: [0, 0, 0] } },
  };

  test('are one if the positions lie as in the room', () => {
    const { rays, notes } = traceEstimate(estimate, room);
    expect(rays.map(({ mechanism }) => mechanism)).toEqual(['direct', 'reflection', 'scattering', 'multiple']);
    expect(notes).toEqual([]);
  });

  test('have the same axes if the specular paths then leave as they should', () => {
    expect(traceEstimate(aboutItself, room).rays[3].mechanism).toBe('multiple');
  });

  test('otherwise need a heading, and the note says so', () => {
    const paths = aboutItself.paths.map((path) => leavingAt(path, { azimuthDeg: path.departure.azimuthDeg - 20 }));
    const turned = { ...aboutItself, paths };
    const { rays, notes } = traceEstimate(turned, room);
    expect(rays[3]).not.toHaveProperty('txSourceM');
    expect(notes).toEqual([expect.stringContaining('transmitterHeadingDeg')]);
    expectPoints(traceEstimate(turned, { ...room, transmitterHeadingDeg: 20 }).rays[3], [
      ARRAY,
      LAST,
      FIRST,
      TRANSMITTER,
    ]);
  });

  test('are shown to be one by a direct path or by a single bounce', () => {
    const shared = (...paths) => sharesFrame(linkOf(paths).estimate);
    expect([shared(direct), shared(PATHS[2]), shared(offNorthWall, PATHS[3])]).toEqual([true, true, false]);
    expect(sharesFrame(aboutItself)).toBe(false);
  });

  test("are not, for a map, if a flat transmitter's departures are given on its wrong side", () => {
    const { paths, sounding } = linkOf([leavingAt(direct, { azimuthDeg: 0, sourceM: [13, 2, 1] })]).estimate;
    const transmitter = { ...sounding.transmitter, blindAxes: [[1, 0, 0]] };
    expect(sharesFrame({ paths, sounding: { ...sounding, transmitter } })).toBe(false);
  });
});
