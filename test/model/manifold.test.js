// Tables and measured arrays, against patterns that are known in closed form.
import { expect, test } from 'vitest';
import { linspace } from '../../src/math/numbers.ts';
import { checkAntenna, patternField } from '../../src/model/antenna/antenna.ts';
import { TableReader } from '../../src/model/antenna/table-reader.ts';
import { kernels, store } from '../../src/model/antenna/table-store.ts';
import { linearArray } from '../../src/model/array/presets.ts';
import { pointOf } from '../../src/model/path/point.ts';
import { steeringVector } from '../../src/model/path/steering-vector.ts';
import { synthesize } from '../../src/model/path/synthesize.ts';
import { makeSounder } from '../../src/model/sounder.ts';
import { embedded, tableOf } from '../support/manifolds.js';
import { mul, range, relativeError, response, towards } from '../support/oracle.js';

const wavy = (azimuthDeg) => Math.cos((azimuthDeg * Math.PI) / 30);
const cutOf = (azimuthDeg) => ({
  kind: 'table',
  azimuthDeg,
  elevationDeg: [0],
  frequenciesHz: [1e9],
  values: azimuthDeg.flatMap((azimuth) => [wavy(azimuth), 0]),
});
const read = (table, azimuthDeg) => patternField(table, towards(azimuthDeg, 0), 1e9).re;

test.each([
  ['an even grid with both ends', range(73).map((i) => 5 * i - 180), 180],
  ['an uneven grid', range(72).map((i) => 5 * i + Math.sin(i * i)), 180],
  ['a part of the circle', range(25).map((i) => 5 * i - 60), 50],
])('%s is read closely, with continuous slope and bend', (_, azimuthDeg, reach) => {
  const table = cutOf(azimuthDeg);
  // Twelve points to a period, between which a straight line errs by 3 %.
  for (const azimuth of linspace(-reach, reach, 301)) expect(read(table, azimuth)).toBeCloseTo(wavy(azimuth), 3);
  const [node, h] = [azimuthDeg[9], 1e-3];
  const [before, after] = [-h, h].map((step) => range(3).map((n) => read(table, node + n * step)));
  expect((before[0] - before[1]) / h).toBeCloseTo((after[1] - after[0]) / h, 4);
  expect((before[0] - 2 * before[1] + before[2]) / h ** 2).toBeCloseTo(
    (after[0] - 2 * after[1] + after[2]) / h ** 2,
    4,
  );
});

test('the gap of a partial table does not swing', () => {
  const table = cutOf(range(25).map((i) => 5 * i - 60));
  for (const azimuth of linspace(60, 300, 50)) expect(read(table, azimuth)).toBeCloseTo(1, 9);
});

// The origin lies off the array, and its ports' phases turn by up to 13 radians from one of the table's points to the next.
const sampling = { positionsM: linearArray(6, 0.05, 'y').map((x) => x + 0.1), frequenciesHz: linspace(28e9, 30e9, 5) };
const near = { azimuthDeg: 23, elevationDeg: 12, distanceM: 0.3, delayNs: 2, gain: { re: 1, im: 0 } };

test.each(['port', 'array'])(
  'each port sees a near source from its own place, in a table referred to the %s',
  (origin) => {
    const antenna = { pattern: tableOf(sampling, origin), origin };
    const expected = response(sampling, near, { field: embedded });
    expect(relativeError(synthesize([near], sampling, { antenna }), expected)).toBeLessThan(1e-4);
  },
);

test.each([Float32Array, Float64Array])('tables in %o are read alike after their store has filled up', (Kind) => {
  const table = tableOf(sampling, 'port');
  const readers = [[28.5e9], [28e9, 29e9, 30e9]].map((hertz) => ({
    hertz,
    reader: new TableReader({ ...table, values: Kind.from(table.values) }, hertz),
  }));
  const e = towards(23, 12);
  for (let pass = 0; pass < 3; pass++) {
    for (const { hertz, reader } of pass % 2 ? readers.toReversed() : readers) {
      const out = new Float64Array(2 * hertz.length);
      reader.read(4, ...e, out);
      expect([...out]).toEqual(hertz.flatMap((f) => embedded(4, f, e)).map((x) => expect.closeTo(x, 4)));
    }
    store.take(kernels().blocks.heap, 601e6);
  }
  expect(store.generation).toBeGreaterThan(1);
});

test.each([1, 3])(
  'each of many ports is read as itself on %d frequencies, towards one direction or its own',
  (count) => {
    const ports = 37;
    const [azimuthDeg, frequenciesHz] = [range(72).map((i) => 5 * i), [1e9, 2e9, 3e9]];
    const fieldOf = (port, hertz, azimuth) => [port + wavy(azimuth), hertz / 1e9 - port];
    const values = range(ports).flatMap((port) =>
      frequenciesHz.flatMap((hertz) => azimuthDeg.flatMap((azimuth) => fieldOf(port, hertz, azimuth))),
    );
    const wanted = [1.5e9, 2e9, 3e9].slice(0, count);
    const reader = new TableReader(
      { kind: 'table', azimuthDeg, elevationDeg: [0], frequenciesHz, ports, values },
      wanted,
    );
    for (const azimuthOf of [() => 358, (port) => 11 * port]) {
      for (const port of range(ports)) {
        const out = new Float64Array(2 * count);
        reader.read(port, ...towards(azimuthOf(port), 0), out);
        const expected = wanted.flatMap((hertz) => fieldOf(port, hertz, azimuthOf(port)));
        expect([...out]).toEqual(expected.map((x) => expect.closeTo(x, 3)));
      }
    }
  },
);

test('a monostatic wave passes the antenna twice, in the estimator as in synthesis', () => {
  const model = { antenna: { pattern: tableOf(sampling, 'array'), origin: 'array' }, monostatic: true };
  const path = { ...near, delayNs: 0 };
  const once = response(sampling, path, { field: embedded }).map((row) => row[2]);
  const twice = once.map((value) => mul(value, value));
  const { amplitudes, norm } = steeringVector(makeSounder(sampling, model), pointOf(path));
  const knots = amplitudes.length / 12;
  const middle = range(6).flatMap((m) =>
    [0, 1].map((part) => norm * amplitudes[2 * (m * knots + (knots >> 1)) + part]),
  );
  expect(relativeError(middle, twice)).toBeLessThan(1e-4);
  const made = synthesize([path], sampling, model);
  expect(
    relativeError(
      range(6).flatMap((m) => [made[10 * m + 4], made[10 * m + 5]]),
      twice,
    ),
  ).toBeLessThan(1e-4);
});

test('a row in a null keeps a weight, of which its derivative can be a multiple', () => {
  const antenna = { pattern: { ...cutOf([0, 15, 30]), values: [1, 0, 0, 0, -1, 0] }, facingDeg: [0, -15, 0, 0, 0, 0] };
  const { weights } = steeringVector(makeSounder(sampling, { antenna }), { e: [1, 0, 0], curvature: 0, delayS: 0 });
  expect(Math.hypot(weights[2], weights[3])).toBeGreaterThan(1e-10);
  expect(Math.hypot(weights[2], weights[3])).toBeLessThan(1e-8);
});

test.each([
  [{ pattern: { kind: 'dipole' }, tiltDeg: [0, 1] }, /2 tilts.*6 elements/],
  [{ pattern: { kind: 'dipole' }, origin: 'array' }, /for a table/],
  [{ pattern: { ...cutOf([0]), frequenciesHz: [0] }, origin: 'array' }, /state its frequencies/],
  [{ pattern: { ...cutOf([0]), ports: 4 } }, /4 ports.*not 6/],
  [{ pattern: { ...cutOf([0]), values: Float32Array.of(1, Number.NaN) } }, /must be finite/],
])('a wrong manifold is refused: %#', (antenna, message) => {
  expect(() => checkAntenna(antenna, sampling)).toThrow(message);
});
