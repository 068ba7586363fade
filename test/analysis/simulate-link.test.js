// Simulated soundings of both ends and both polarisations.
import { describe, expect, test } from 'vitest';
import { energy } from '../../src/math/complex.ts';
import { circularArray, rectangularArray } from '../../src/model/array/presets.ts';
import { crossPolarisationDb, pathPower } from '../../src/model/path/path.ts';
import { synthesize } from '../../src/model/path/synthesize.ts';
import { drawFaults } from '../../src/simulate/faults.ts';
import { builtInScene } from '../../src/simulate/scenes.ts';
import { shadowed } from '../../src/simulate/shadows.ts';
import { simulate, simulateHorn } from '../../src/simulate/simulate.ts';
import * as link from '../support/two-ends.js';

const { K, M, N, sampling, result, worstError } = link;
const scene = { ...sampling, paths: result.paths };
const at = (samples, m, n, k = 0) => [...samples.subarray(2 * ((m * N + n) * K + k)).subarray(0, 2)];
const ratio = ([a, b], [c, d]) => [(a * c + b * d) / (c * c + d * d), (b * c - a * d) / (c * c + d * d)];

describe('a built-in scene', () => {
  const made = builtInScene('olos', { ...sampling, seed: 3, xprDb: 14 });
  const { arrayM: rx, transmitterM: tx } = made.room;

  test('has the channel of its room, from mirrors and points', () => {
    const moved = (flat, from, to) => flat.map((x, i) => x - from[i % 3] + to[i % 3]);
    const inRoom = {
      ...sampling,
      positionsM: moved(sampling.positionsM, link.RX, rx),
      txPositionsM: moved(sampling.txPositionsM, link.TX, tx),
    };
    const walls = [0, 7.7].map((x) => link.mirror([1, 0, 0], x)).concat([0, 7.9].map((y) => link.mirror([0, 1, 0], y)));
    const routes = [[], [link.mirror([0, 0, 1], 0)], ...walls.flatMap((a) => [[a], ...walls.map((b) => [a, b])])];
    const images = routes.map((route) => link.mirrored(route, rx, tx));
    const rays = made.paths.map((path) => {
      const [az, el] = [path.azimuthDeg, path.elevationDeg].map((x) => (x * Math.PI) / 180);
      const e = [Math.cos(el) * Math.cos(az), Math.cos(el) * Math.sin(az), Math.sin(el)];
      const point = rx.map((x, i) => x + path.distanceM * e[i]);
      const isSame = (image) => Math.hypot(image.delayNs - path.delayNs, image.azimuthDeg - path.azimuthDeg) < 1e-6;
      const ray = path.specular ? images.find(isSame) : link.scattered(point, point, rx, tx);
      return { ...ray, polarisation: path.polarisation };
    });
    expect(made.paths.filter(({ specular }) => specular)).toHaveLength(14);
    expect(worstError(simulate({ ...made, noisePower: 0 }).samples, link.channelOf(rays, inRoom))).toBeLessThan(1e-8);
  });

  test('gives every path but the direct one the chosen XPR, at its own power', () => {
    const ratios = made.paths.map(crossPolarisationDb);
    expect(ratios.filter((db) => db === null)).toHaveLength(1);
    expect(ratios.filter((db) => Math.abs(db - 14) < 1e-9)).toHaveLength(38);
    for (const path of made.paths) {
      const power = energy(path.polarisation.flat().flatMap(({ re, im }) => [re, im])) / 2;
      expect(power / pathPower(path)).toBeCloseTo(1, 12);
    }
  });

  test('has the arrivals of the same seed with one port, which has nothing more', () => {
    const arrivals = made.paths.map(({ departure, specular, polarisation, ...arrival }) => arrival);
    expect(builtInScene('olos', { seed: 3 }).paths).toStrictEqual(arrivals);
    const unpolarised = builtInScene('los', { txPositionsM: sampling.txPositionsM });
    expect(unpolarised.paths.every(({ departure, polarisation }) => departure && !polarisation)).toBe(true);
  });
});

describe('impairments', () => {
  const clean = simulate(scene);

  test('noise and the diffuse tail have their power at every transmitting port', () => {
    expect(clean).toEqual({ ...sampling, samples: expect.any(Float64Array) });
    const added = (more) => simulate({ ...scene, ...more }).samples.map((x, i) => x - clean.samples[i]);
    expect(energy(added({ noisePower: 0.01 })) / (M * N * K * 0.01)).toBeCloseTo(1, 0.7);
    const diffuse = { fraction: 0.2, onsetNs: 1, decayNs: 2 };
    const gainDb = [0, 0, 0, 0, 0, -20];
    expect(energy(added({ diffuse })) / energy(clean.samples)).toBeCloseTo(0.25, 9);
    const faults = { transmitter: { gainDb } };
    const faulty = simulate({ ...scene, faults }).samples;
    const tail = simulate({ ...scene, faults, diffuse }).samples.map((x, i) => x - faulty[i]);
    const ofPort = (n) => energy(tail.filter((_, i) => Math.floor(i / 2 / K) % N === n));
    expect(10 * Math.log10(ofPort(5) / ofPort(0))).toBeCloseTo(-20, -0.7);
  });

  test("a pair's element error is its receiving port's times its transmitting port's", () => {
    const { samples } = simulate({ ...scene, elementErrors: { gainDb: 1, phaseDeg: 20 } });
    const error = (m, n, k) => ratio(at(samples, m, n, k), at(clean.samples, m, n, k));
    const ofTransmitter = (m) => ratio(error(m, 3, 7), error(m, 0, 0));
    expect(worstError(ofTransmitter(5), ofTransmitter(0))).toBeLessThan(1e-9);
    expect(worstError(ofTransmitter(0), [1, 0])).toBeGreaterThan(0.01);
  });

  test("the transmitter's faults leave the receiver's as they were, and an element's ports stray together", () => {
    const sizes = { driftDeg: 20, strayM: 1e-4, radiusErrorM: 1e-3, patternDb: 1 };
    const { transmitter, ...receiver } = drawFaults(sampling, { ...sizes, transmitter: sizes }, 4);
    expect(receiver).toEqual(drawFaults(sampling, sizes, 4));
    expect(Math.sqrt(energy(transmitter.delayNs) / N) * 29 * 360).toBeCloseTo(20, 9);
    expect(Math.sqrt(energy(transmitter.offsetsM) / (3 * N))).toBeCloseTo(1e-4, 12);
    expect(transmitter.offsetsM.slice(3, 6)).toEqual(transmitter.offsetsM.slice(0, 3));
    expect(transmitter.pattern.facingDeg).toHaveLength(N);
    expect(worstError(simulate({ ...scene, faults: { transmitter } }).samples, clean.samples)).toBeGreaterThan(0.1);
  });

  test('a shadow at the transmitter hides a path from some of its ports', () => {
    const wide = { ...scene, txPositionsM: rectangularArray([6, 1], 0.05, 'xy') };
    const [first, second] = shadowed(scene.paths, wide, 0.5, 1, 'transmitter');
    expect([first.visibility, second]).toEqual([undefined, scene.paths[1]]);
    const { samples } = simulate({ ...wide, paths: [first] });
    const whole = synthesize([scene.paths[0]], wide);
    const seen = first.departure.visibility.map((_, n) => ratio(at(samples, 2, n), at(whole, 2, n))[0]);
    expect(worstError(seen, first.departure.visibility)).toBeLessThan(1e-12);
    expect([Math.min(...seen) < 0.01, Math.max(...seen)]).toEqual([true, expect.closeTo(1, 12)]);
  });
});

describe('refusals', () => {
  const [wall] = scene.paths;
  const changed = (change) => () => simulate({ ...scene, paths: [{ ...wall, ...change }] });
  const leaving = (change) => changed({ departure: { ...wall.departure, ...change } });
  const nothing = [null, null];
  const onePort = { positionsM: circularArray(4, 0.1), frequenciesHz: sampling.frequenciesHz };

  test.each([
    [changed({ departure: undefined }), /Path 1 .* needs a departure/],
    [leaving({ elevationDeg: 120 }), /departure that has an elevation of 120/],
    [leaving({ visibility: [1] }), /departure that has a visibility for 1 elements, but the array has 6/],
    [leaving({ distanceM: 3 }), /same at both ends/],
    [changed({ specular: { rollDeg: 0, parity: 2 } }), /parity of 1 or -1/],
    [changed({ polarisation: [[1, 0]] }), /two rows of two/],
    [changed({ polarisation: [nothing, nothing] }), /no entry is known/],
    [() => simulateHorn(scene), /horn sweep needs a scene with one isotropic transmitting port/],
    [() => drawFaults(onePort, { transmitter: { driftDeg: 1 } }), /two ports or more/],
    [() => drawFaults(sampling, { transmitter: { rippleDb: 1 } }), /no fault rippleDb/],
    [() => builtInScene('los', { ...sampling, xprDb: Number.NaN }), /cross-polarisation ratio/],
  ])('bad input is named (%#)', (task, message) => expect(task).toThrow(message));
});
