// Two polarisations at either end or both.
import { expect, test } from 'vitest';
import { synthesize } from '../../../src/index.ts';

import {
  block,
  expectRays,
  fitted,
  fittedRays,
  frequenciesHz,
  MATRICES,
  matrixError,
  polarisedRays,
  RX,
  slants,
  TX,
  twice,
} from './rig.js';

const rays = polarisedRays();
const [array, small, point] = [block([3, 3, 3], RX), block([2, 2, 2], TX), Float64Array.from(TX)];

function ends(positionsM, pair, txPositionsM, txPair) {
  const own = (places, list) => {
    const ports = list.length === 2 ? twice(places) : places;
    return [ports, slants(ports, [list[0], list.at(-1)])];
  };
  const [[rx, slantDeg], [tx, txSlantDeg]] = [own(positionsM, pair), own(txPositionsM, txPair)];
  return { positionsM: rx, slantDeg, txPositionsM: tx, txSlantDeg, frequenciesHz };
}

const measured = ({ polarisation }) => polarisation.flat().map((entry) => entry !== null);

test.each([
  ['both ends', ends(array, [45, -45], small, [0, 90]), [true, true, true, true]],
  [
    'both, with the larger end sending',
    ends(block([2, 2, 2], RX), [0, 90], block([3, 3, 3], TX), [45, -45]),
    [true, true, true, true],
  ],
  ['the receiver, from one vertical port', ends(array, [45, -45], point, [0]), [true, false, true, false]],
  ['the transmitter, to horizontal ports', ends(array, [90], point, [45, -45]), [false, false, true, true]],
])('the matrix with two polarisations at %s', async (_, sampling, entries) => {
  const { paths, excess } = await fittedRays(sampling, rays);
  expectRays(paths, rays);
  expect(excess).toBeLessThan(2);
  paths.forEach((path, l) => {
    expect(measured(path)).toEqual(entries);
    expect(matrixError(path.polarisation, MATRICES[l])).toBeLessThan(0.003);
  });
});

test('the cross-polarisation ratio and the power are those of the matrix', async () => {
  const [path] = (await fittedRays(ends(array, [0, 90], point, [0, 90]), [rays[1]])).paths;
  expect(path.xprDb).toBeCloseTo(10 * Math.log10((0.61 + 0.49) / 0.02), 1);
  expect(path.powerDb).toBeCloseTo(10 * Math.log10((0.61 + 0.49 + 0.02) / 2), 2);
  expect(path).not.toHaveProperty('departure');
});

test('one slanted port measures no entry, and the channel is still rebuilt', async () => {
  const { paths, excess } = await fittedRays(ends(array, [0, 90], point, [45]), rays);
  expect(paths.flatMap(measured)).not.toContain(true);
  expect(paths.map(({ xprDb }) => xprDb)).toEqual([null, null, null, null]);
  expect(excess).toBeLessThan(2);
});

/** A table of fields [theta, phi], each [re, im], for a port, a frequency's number and the angles in radians. */
function tableOf(ports, frequenciesHz, fieldAt) {
  const [azimuthDeg, elevationDeg] = [73, 37].map((length) =>
    Array.from({ length }, (_, i) => 5 * (i - (length - 1) / 2)),
  );
  const fields = Array.from({ length: ports }, (_, port) =>
    frequenciesHz.map((_, k) =>
      elevationDeg.map((el) => azimuthDeg.map((az) => fieldAt(port, k, az / 57.29578, el / 57.29578))),
    ),
  ).flat(3);
  const [theta, phi] = [0, 1].map((part) => fields.flatMap((field) => field[part]));
  return { kind: 'polarised', ports, azimuthDeg, elevationDeg, frequenciesHz, theta, phi };
}

/** Cardioids that leak into the other polarisation, and whose gain and phase change over the band. */
const leaky = (frequenciesHz) =>
  tableOf(2, frequenciesHz, (port, k, az, el) => {
    const size = (1 + 0.6 * Math.cos(az) * Math.cos(el)) * (1 - 0.2 * k);
    const field = [
      [size * Math.cos(0.5 * k), size * Math.sin(0.5 * k)],
      [0.2 * Math.sin(az), 0.1 * Math.sin(el)],
    ];
    return port ? field.toReversed() : field;
  });
const asPaths = (list) => list.map((ray) => ({ ...ray, specular: null }));

test('tables of both ends, which change over the band, are taken out of the matrix', async () => {
  const sampling = { positionsM: twice(array), txPositionsM: twice(small), frequenciesHz };
  const model = {
    antenna: { pattern: leaky([28e9, 30e9]), tiltDeg: 20 },
    txAntenna: { pattern: leaky([29e9]), facingDeg: 170 },
  };
  const truth = asPaths(rays.slice(2));
  const { paths, excess } = await fitted(sampling, synthesize(truth, sampling, model), model);
  expectRays(paths, truth);
  expect(excess).toBeLessThan(2);
  for (const [l, path] of paths.entries())
    expect(matrixError(path.polarisation, truth[l].polarisation)).toBeLessThan(0.003);
});

test('one circularly polarised antenna measures no entry, and finds the paths', async () => {
  const pattern = tableOf(1, [29e9], () => [
    [1, 0],
    [0, 1],
  ]);
  const [sampling, model] = [{ positionsM: array, frequenciesHz }, { antenna: { pattern } }];
  const truth = asPaths(rays).map(({ departure, ...ray }) => ray);
  const { paths } = await fitted(sampling, synthesize(truth, sampling, model), model);
  expectRays(paths, truth);
  expect(paths.flatMap(measured)).not.toContain(true);
});

test('a transmitter at one place has its pattern taken out where geometry gives the departure, and says where not', async () => {
  const sampling = ends(block([1, 8, 8], RX), [0, 90], point, [0, 90]);
  const model = { txAntenna: { pattern: { kind: 'horn', beamwidthDeg: 120 }, facingDeg: 180 } };
  const truth = asPaths([rays[0], rays[2], rays[3]]);
  const { paths, warnings } = await fitted(sampling, synthesize(truth, sampling, model), model);
  for (const l of [0, 1]) {
    expect(paths[l].departure.azimuthDeg).toBeCloseTo(truth[l].departure.azimuthDeg, 1);
    expect(matrixError(paths[l].polarisation, truth[l].polarisation)).toBeLessThan(0.003);
  }
  expect(paths[2]).not.toHaveProperty('departure');
  expect(warnings.join()).toMatch(/Path 3 is of unknown departure/);
});

test('no departure is inferred for a transmitter that is given in coordinates of its own', async () => {
  const sampling = ends(block([1, 8, 8], RX), [0, 90], point, [0, 90]);
  const model = { txAntenna: { pattern: { kind: 'horn', beamwidthDeg: 120 }, facingDeg: 180 } };
  const clean = synthesize(asPaths([rays[0], rays[2]]), sampling, model);
  const { paths, warnings } = await fitted({ ...sampling, txPositionsM: new Float64Array(6) }, clean, {
    ...model,
    txAzimuthDeg: [0, 10],
  });
  expect(paths.map(({ departure }) => departure)).toEqual([undefined, undefined]);
  expect(warnings.join()).toMatch(/Paths 1 and 2 are of unknown departure.*`txAzimuthDeg`.* no effect/);
});

test('an element may have lost one of its two ports', async () => {
  const whole = ends(array, [0, 90], point, [0]);
  const { paths, excess } = await fittedRays(
    { ...whole, positionsM: whole.positionsM.slice(3), slantDeg: whole.slantDeg.slice(1) },
    rays,
  );
  expectRays(paths, rays);
  expect(excess).toBeLessThan(2);
});
