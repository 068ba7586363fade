// The channel of both ends, against exact geometry and a short dipole's field.
import { describe, expect, test } from 'vitest';
import { specularOf } from '../../src/model/path/specular.ts';
import { synthesize } from '../../src/model/path/synthesize.ts';
import {
  C,
  channelOf,
  FC,
  K,
  matrixOf,
  middleOf,
  mirror,
  mirrored,
  N,
  placeOf,
  pointsOf,
  RX,
  rays,
  sampling,
  scattered,
  TX,
  worstError,
} from '../support/two-ends.js';

const gain = { re: 0.3, im: -0.4 };
const polarisation = matrixOf(0.6, 0.8, 0.1, 0.2, -0.3, 0.4, -0.9, 0.05);
const unpolarised = { ...sampling, slantDeg: undefined, txSlantDeg: undefined };
const [wall, side, floor] = [mirror([0, 1, 0], 0), mirror([1, 0, 0], 7.7), mirror([0, 0, 1], 0)];
const slope = mirror([2 / 7, 3 / 7, 6 / 7], 6);
const withRoll = (ray) => ({ ...ray, specular: specularOf(ray, ray.departure, ray.turn) });

describe('geometry', () => {
  const cases = [
    ['the direct path', withRoll(mirrored([], RX, TX))],
    ['a wall', withRoll(mirrored([wall], RX, TX))],
    ['a corner', withRoll(mirrored([wall, side], RX, TX))],
    ['the floor', withRoll(mirrored([floor], RX, TX))],
    ['a sloping ceiling', withRoll(mirrored([slope], RX, TX))],
    ['three mirrors', withRoll(mirrored([slope, wall, floor], RX, TX))],
    ['one scatterer', scattered([2, 5, 2], [2, 5, 2], RX, TX)],
    ['two scatterers', scattered([5, 3, 0.2], [0.4, 2, 2.5], RX, TX)],
  ];

  test.each(cases)('%s has its exact length between every two ports', (_, ray) => {
    const [plain, full] = [
      { ...ray, gain },
      { ...ray, gain, polarisation },
    ];
    expect(worstError(synthesize([plain], unpolarised), channelOf([plain], unpolarised))).toBeLessThan(1e-8);
    expect(worstError(synthesize([full], sampling), channelOf([full], sampling))).toBeLessThan(1e-8);
  });

  test('each reflection changes the parity, and only a mirror that is not upright rolls', () => {
    const turns = cases.slice(0, 6).map(([, { specular }]) => specular);
    expect(turns.map(({ parity }) => parity)).toEqual([1, -1, 1, -1, -1, -1]);
    expect(turns.slice(0, 4).map(({ rollDeg }) => Math.round(Math.abs(rollDeg)))).toEqual([0, 0, 0, 180]);
    expect(Math.abs(Math.sin((turns[4].rollDeg * Math.PI) / 180))).toBeGreaterThan(0.1);
  });

  test("a departure is in the transmitter's own axes, however those are turned", () => {
    // Two reflections make a rotation.
    const turn = (point) => mirror([0.6, 0, 0.8], 1)(wall(point));
    const txPositionsM = Float64Array.from(pointsOf(sampling.txPositionsM).flatMap(turn));
    const own = withRoll(mirrored([mirror([0.6, 0, 0.8], 1), wall, side], RX, turn(TX)));
    const truth = channelOf([{ ...mirrored([side], RX, TX), gain }], unpolarised);
    expect(worstError(synthesize([{ ...own, gain }], { ...unpolarised, txPositionsM }), truth)).toBeLessThan(1e-8);
  });

  test.each([true, false])('a plane wave is the limit of a far source (specular: %s)', (isSpecular) => {
    const far = 1e5;
    const ray = isSpecular
      ? withRoll(mirrored([mirror([2 / 7, 3 / 7, 6 / 7], far)], RX, TX))
      : scattered([far, 0, far], [-far, far, 0], RX, TX);
    const plane = { ...ray, gain, distanceM: null, departure: { ...ray.departure, distanceM: null } };
    expect(worstError(synthesize([plane], unpolarised), channelOf([{ ...ray, gain }], unpolarised))).toBeLessThan(1e-3);
  });

  test('paths add, with their visibility at both ends and the flat law', () => {
    const seen = [
      { ...rays[0], gain, visibility: [1, 0.9, 0.8, 0.7, 0, 0.1, 0.2, 0.3] },
      { ...rays[1], gain },
    ];
    const truth = channelOf(seen, sampling, false);
    expect(worstError(synthesize(seen, sampling, { amplitudeLaw: 'flat' }), truth)).toBeLessThan(1e-8);
  });

  test.each([0, 1])("the transmitter's faults move, delay and scale its ports (path %i)", (l) => {
    const each = (value) => Array.from({ length: N }, (_, n) => value * n);
    const offsetsM = Array.from({ length: 3 * N }, (_, i) => 1e-3 * Math.sin(i));
    const transmitter = { scale: 1.02, offsetsM, gainDb: each(0.5), phaseDeg: each(20), delayNs: each(0.01) };
    const txPositionsM = sampling.txPositionsM.map((x, i) => TX[i % 3] + 1.02 * (x - TX[i % 3]) + offsetsM[i]);
    const truth = channelOf([rays[l]], { ...sampling, txPositionsM });
    for (let i = 0; i < truth.length / 2; i++) {
      const [n, f] = [Math.floor(i / K) % N, sampling.frequenciesHz[i % K]];
      const [size, phase] = [10 ** (0.025 * n), 2 * Math.PI * (n / 18 - f * n * 1e-11)];
      const [re, im] = truth.slice(2 * i, 2 * i + 2).map((x) => size * x);
      truth.set([re * Math.cos(phase) - im * Math.sin(phase), re * Math.sin(phase) + im * Math.cos(phase)], 2 * i);
    }
    expect(worstError(synthesize([{ ...rays[l], gain }], sampling, { faults: { transmitter } }), truth)).toBeLessThan(
      1e-8,
    );
  });
});

describe('short dipoles', () => {
  const radians = (degrees) => (degrees * Math.PI) / 180;
  const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
  const steps = (from, count, step) => Array.from({ length: count }, (_, i) => from + i * step);
  const thetaAt = (az, el) => [Math.sin(el) * Math.cos(az), Math.sin(el) * Math.sin(az), -Math.cos(el)];
  const phiAt = (az) => [-Math.sin(az), Math.cos(az), 0];

  /** A dipole along the unit vector p has the field [p . theta, p . phi]. One port for each of `axes`. */
  function tableOf(axes) {
    const [azimuthDeg, elevationDeg] = [steps(-180, 180, 2), steps(-90, 91, 2)];
    const part = (axisAt) =>
      axes.flatMap((p) =>
        elevationDeg.flatMap((el) => azimuthDeg.flatMap((az) => [dot(p, axisAt(radians(az), radians(el))), 0])),
      );
    const [theta, phi] = [part(thetaAt), part(phiAt)];
    return { kind: 'polarised', ports: axes.length, azimuthDeg, elevationDeg, frequenciesHz: [FC], theta, phi };
  }

  /** Where an axis of the antenna points after a slant about boresight, a tilt upwards and a turn in azimuth. */
  function mounted(axis, facingDeg, tiltDeg, slantDeg) {
    const turned = (v, i, j, degrees) => {
      const [cos, sin] = [Math.cos(radians(degrees)), Math.sin(radians(degrees))];
      return v.with(i, cos * v[i] - sin * v[j]).with(j, sin * v[i] + cos * v[j]);
    };
    return turned(turned(turned(axis, 1, 2, slantDeg), 0, 2, tiltDeg), 0, 1, facingDeg);
  }

  const DOWN = [0, 0, -1];
  const upright = tableOf([DOWN]);
  const oneFrequency = { ...sampling, frequenciesHz: Float64Array.of(FC) };
  const realParts = (values) => values.filter((_, i) => i % 2 === 0);
  const together = {
    ...oneFrequency,
    positionsM: new Float64Array(sampling.positionsM.length),
    txPositionsM: new Float64Array(sampling.txPositionsM.length),
  };

  test.each([
    ['facing', upright, [DOWN], 70, 0, -130, 0],
    ['facing and tilt', upright, [DOWN], -20, 35, 100, -50],
    ['a table of two ports', tableOf([DOWN, [0.6, 0.8, 0]]), [DOWN, [0.6, 0.8, 0]], 140, -25, 10, 15],
  ])('a slanted dipole has its analytic field under %s', (_, pattern, axes, facingDeg, tiltDeg, txFacing, txTilt) => {
    const real = [0.7, -0.2, 0.4, 1.1];
    const path = { ...rays[0], delayNs: 0, gain, polarisation: matrixOf(...real.flatMap((x) => [x, 0])) };
    const fields = (end, slants, facing, tilt) =>
      Array.from(slants, (slant, m) => {
        const p = mounted(axes[m % axes.length], facing, tilt, slant);
        return [thetaAt, phiAt].map((axisAt) => dot(p, axisAt(radians(end.azimuthDeg), radians(end.elevationDeg))));
      });
    const truth = fields(path, sampling.slantDeg, facingDeg, tiltDeg).flatMap((rx) =>
      fields(path.departure, sampling.txSlantDeg, txFacing, txTilt).map(
        (tx) => rx[0] * dot(real.slice(0, 2), tx) + rx[1] * dot(real.slice(2), tx),
      ),
    );
    const model = {
      antenna: { pattern, facingDeg, tiltDeg },
      txAntenna: { pattern, facingDeg: txFacing, tiltDeg: txTilt },
    };
    expect(worstError(realParts(synthesize([path], together, model)), truth)).toBeLessThan(1e-3); // the table's steps
  });

  test('on boresight, a slant means the same for a table and for a scalar pattern', () => {
    const ahead = { azimuthDeg: 40, elevationDeg: 20, distanceM: null };
    const path = { ...ahead, delayNs: 0, gain, polarisation, departure: ahead };
    const through = (pattern) => {
      const antenna = { pattern, facingDeg: 40, tiltDeg: 20 };
      return synthesize([path], together, { antenna, txAntenna: antenna });
    };
    expect(worstError(through(upright), through({ kind: 'dipole' }))).toBeLessThan(1e-9);
  });

  /** Two dipoles couple by the parts of their axes that lie across the line between them. */
  function coupling(link) {
    const [r, t] = [link.positionsM, link.txPositionsM].map(pointsOf);
    const ray = withRoll(mirrored([], middleOf(r), middleOf(t)));
    const polarisation = matrixOf(1, 0, 0, 0, 0, 0, -1, 0);
    const model = {
      antenna: { pattern: upright, facingDeg: 30, tiltDeg: 25 },
      txAntenna: { pattern: upright, facingDeg: 160, tiltDeg: -10 },
    };
    const truth = r.flatMap((here, m) =>
      t.flatMap((there, n) => {
        const [p, q] = [mounted(DOWN, 30, 25, link.slantDeg[m]), mounted(DOWN, 160, -10, link.txSlantDeg[n])];
        const line = there.map((x, i) => x - here[i]);
        const { distanceM } = placeOf(line);
        const size = ((dot(p, q) - (dot(p, line) * dot(q, line)) / distanceM ** 2) * ray.distanceM) / distanceM;
        const phase = (-2 * Math.PI * FC * distanceM) / C;
        return [size * Math.cos(phase), size * Math.sin(phase)];
      }),
    );
    return worstError(synthesize([{ ...ray, gain, polarisation }], link, model), truth);
  }

  test('each dipole sees a near scatterer from its own place', () => {
    const point = [1.8, 3.7, 1.5];
    const ray = scattered(point, point, RX, TX);
    const link = { ...oneFrequency, txPositionsM: new Float64Array(6), txSlantDeg: Float64Array.of(0, 90) };
    const values = synthesize([{ ...ray, gain }], link, { antenna: { pattern: upright, facingDeg: 30, tiltDeg: 25 } });
    // Both polarisations together bring the part of the dipole's axis that lies across its own line to the point.
    const truth = pointsOf(link.positionsM).map((here, m) => {
      const line = point.map((x, i) => x - here[i]);
      const [along, distanceM] = [dot(mounted(DOWN, 30, 25, link.slantDeg[m]), line), Math.hypot(...line)];
      return (0.5 * Math.sqrt(1 - (along / distanceM) ** 2) * ray.distanceM) / distanceM;
    });
    const sizes = truth.map((_, m) => Math.hypot(...values.subarray(4 * m, 4 * m + 4)));
    expect(worstError(sizes, truth)).toBeLessThan(1e-3);
  });

  // A port's field is read towards the other array's centroid, not towards each of its ports.
  test.each([1, 0.1])('two arrays of dipoles couple to within the angle that they subtend (size %f)', (size) => {
    const shrunk = (flat, middle) => flat.map((x, i) => middle[i % 3] + size * (x - middle[i % 3]));
    const [positionsM, txPositionsM] = [shrunk(sampling.positionsM, RX), shrunk(sampling.txPositionsM, TX)];
    const subtended = (size * 0.25) / 2.8;
    expect(coupling({ ...oneFrequency, positionsM, txPositionsM })).toBeLessThan(subtended);
  });
});
