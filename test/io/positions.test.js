import { describe, expect, test } from 'vitest';
import {
  ARRAY,
  complex,
  expectClose,
  expectScene,
  f,
  file,
  fixture,
  H,
  K,
  lines,
  M,
  mat,
  native,
  npz,
  phasor,
  position,
  range,
  read,
  real,
  refusal,
  SAMPLING,
  sample,
  unplaced,
} from './support.js';

describe('positions', () => {
  const rows = (row, delimiter) =>
    lines(
      range(M).map((m) => row(m, ...position(m))),
      delimiter,
    );
  test.each([
    ['bare', rows((_, ...xyz) => xyz), {}],
    ['two columns', rows((_, x, y) => [x, y]), {}],
    ['numbered', rows((m, ...xyz) => [m + 1, ...xyz], ' '), {}],
    ['transposed', lines(range(3).map((axis) => range(M).map((m) => position(m)[axis]))), {}],
    ['a unit by flag', rows((_, ...xyz) => xyz.map((x) => 1000 * x)), { positionUnit: 'MM' }],
    [
      'a unit for each column',
      `Name;Y [cm];X (mm)\n${rows((m, x, y) => [`A${m}`, 100 * y, 1000 * x], ';').replaceAll('.', ',')}`,
      {},
    ],
    ['a unit in the title', `Positions in mm\n\nx,y,z\n${rows((_, ...xyz) => xyz.map((x) => 1000 * x))}`, {}],
    ['angles', `angle_deg,radius_mm\n${rows((m) => [22.5 * m, 12])}`, {}],
    ['sorted by something else', `id,x,y,z\n${rows((m) => [M - m, ...position(M - 1 - m)])}`, {}],
  ])('from a table: %s', async (_, text, options) => {
    expectScene(await read([unplaced, file('p.csv', text)], { array: 'p.csv', ...options }));
  });

  test('a coordinate under an unknown heading is not taken for 0', () => {
    const table = file('p.csv', `east,north,height\n${rows((_, ...xyz) => xyz)}`);
    return refusal(read([native, table], { array: 'p.csv' }), /no column headed x or y, but it has east and north/);
  });

  test('from vectors, and from another file', async () => {
    const [x, y] = [0, 1].map((axis) => real(range(M).map((m) => position(m)[axis])));
    expectScene(await read(mat({ H, f: real(f), x, y }), { array: 'x,y,0' }));
    expectScene(await read([mat({ H }), fixture('struct.mat')], { array: 'struct.mat:data.pos', freq: 'struct.mat' }));
  });

  test.each([[ARRAY], [{}]])('of a clockwise turntable that starts at 90 degrees, with %j', async (array) => {
    const { sounding } = await read(native, { ...array, clockwise: true, startAngle: 90 });
    expectClose(
      sounding.positionsM,
      range(M).flatMap((m) => [...phasor(0.25 - m / M, 0.012), 0]),
    );
  });

  test("several element axes flatten in NumPy's order for NumPy's files", async () => {
    expectScene(await read(npz({ H: complex([2, K, 8], (i, k, j) => sample(8 * i + j, k)) }), SAMPLING));
  });
});

describe('spherical positions', () => {
  /** Azimuth, elevation and radius, and the same points as x, y and z. */
  const points = [
    [0, 0, 2],
    [90, 30, 2],
    [180, -90, 1],
    [-90, -45, Math.SQRT2],
  ];
  const expected = [2, 0, 0, 0, Math.sqrt(3), 1, 0, 0, -1, 0, -1, -1].map((cm) => cm / 100);
  const input = mat({ H: complex([4, K], sample), f: real(f) });
  const positionsOf = async (heading, row) =>
    (await read([input, file('p.csv', `${heading}\n${lines(points.map(row))}`)], { array: 'p.csv' })).sounding
      .positionsM;

  test.each([
    ['azimuth_deg,elevation_deg,radius_cm', (point) => point],
    ['az,el,range (cm)', (point) => point],
    ['r_cm,theta_rad,phi_rad', ([az, el, r]) => [r, ((90 - el) * Math.PI) / 180, (az * Math.PI) / 180]],
  ])('under %s', async (heading, row) => {
    expectClose(await positionsOf(heading, row), expected);
  });

  test('that do not say their order are refused', async () => {
    await refusal(
      positionsOf('# spherical', (point) => point),
      /may not be x, y and z/,
    );
    await refusal(
      positionsOf('phi,theta,r', ([az, el, r]) => [az, el, r]),
      /Name it elevation or zenith/,
    );
    await refusal(
      read([input, mat({ pos_sph: real(points.flat(), [4, 3]) }, 'p.mat')], { array: 'p.mat' }),
      /spherical/,
    );
  });

  test('in a SOFA file, which needs no flags', async () => {
    const { sounding } = await read(fixture('spherical.sofa'), { waveSpeed: 343 });
    const ring = range(5).flatMap((m) => [...phasor(m / 5, 0.04), 0]);
    expectClose(sounding.positionsM, [...ring, 0, 0, 0.03], 1e-6);
    expect(sounding.frequenciesHz[0]).toBe(16000 / 128);
  });
});

test('rows that are labelled y and z are those coordinates, and their headings give the order', async () => {
  const order = range(M).toReversed();
  const rows = [0, 1].map((axis) => ['yz'[axis], ...order.map((m) => position(m)[axis])]);
  const table = file('p.csv', lines([['', ...order.map((m) => `Rx${m}`)], ...rows]));
  const { sounding } = await read([unplaced, table], { array: 'p.csv' });
  expectClose(
    sounding.positionsM,
    range(M).flatMap((m) => [0, ...position(m).slice(0, 2)]),
  );
});
