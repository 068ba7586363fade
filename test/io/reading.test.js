import { describe, expect, test } from 'vitest';
import { inspectFiles } from '../../src/io/inspect.ts';
import { openSnapshots, readMatrix, readSounding } from '../../src/io/read.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { resolutionOf } from '../../src/model/resolution.ts';
import {
  ARRAY,
  complex,
  expectClose,
  expectScene,
  f,
  file,
  fixture,
  K,
  lines,
  M,
  mat,
  npz,
  phasor,
  position,
  range,
  real,
  refusal,
  SAMPLING,
  s2p,
  sample,
  scene,
  series,
} from './support.js';

const H = complex([M, K], sample);
const native = fixture('native.npz');
const read = (files, options) => readSounding([files].flat(), options);
const without = (count, ...left) => range(count).filter((i) => !left.includes(i));

describe('what is ambiguous is refused, with the flag that settles it', () => {
  const square = complex([M, M], sample);
  test.each([
    ['two candidates', mat({ A: H, B: H }), SAMPLING, 'data', ['A', 'B']],
    ['a square matrix', mat({ Y: square, f: real(f.slice(0, M)) }), ARRAY, 'freqAxis', ['1', '2']],
    ['frequencies in no unit', mat({ H, f: real(f.map((hertz) => hertz / 1e9)) }), ARRAY, 'freqUnit'],
    ['a native file in GHz', npz({ Y: H, f: real(f.map((hertz) => hertz / 1e9)) }), ARRAY, 'freqUnit'],
    ['a range in no unit', mat({ H }), { freq: '28:30', ...ARRAY }, 'freqUnit'],
    [
      'positions in millimetres',
      mat({
        H,
        f: real(f),
        pos: real(
          scene.positionsM.map((x) => 1000 * x),
          [M, 3],
        ),
      }),
      {},
      'positionUnit',
    ],
    ['half of a complex matrix', fixture('parts.mat'), { data: 'H_re', ...ARRAY }, 'imag', ['H_im']],
    ['repeated sweeps', mat({ H: complex([M, K, 2], sample), f: real(f) }), ARRAY, 'snapshot', ['1', '2']],
    ['impulse responses with no carrier', mat({ H }), { sampleRate: '2GHz', ...ARRAY }, 'carrier'],
    ['a horn that points nowhere', native, { pattern: 'horn:60' }, 'facing'],
  ])('%s', async (_, input, options, option, choices) => {
    const error = await refusal(
      read(input, options),
      `--${option.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`,
    );
    expect(error.option).toBe(option);
    if (choices) expect(error.choices).toEqual(choices);
  });

  test('a square matrix is settled by the flag, or by being native', async () => {
    const part = { points: range(M) };
    expectScene(
      await read(mat({ H: complex([M, M], (k, m) => sample(m, k)), f: real(f.slice(0, M)) }), {
        freqAxis: 1,
        ...ARRAY,
      }),
      part,
    );
    expectScene(await read(npz({ Y: square, f: real(f.slice(0, M)) }), ARRAY), part);
  });
});

describe('what is broken is named', () => {
  const spoilt = complex([M, K], (m, k) => (m === 4 && k === 2 ? [Number.NaN, 0] : sample(m, k)));
  test.each([
    [
      mat({ H }),
      { ...SAMPLING, array: 'uca:17,0.012' },
      /H is 16 x 21, but --array uca:17,0.012 has 17 elements. Is one position missing/,
    ],
    [mat({ H, f: real(f.slice(1)) }), ARRAY, /f has 20 points/],
    [mat({ H: spoilt }), { drop: '1', ...SAMPLING }, /NaN at element 5, 28.2 GHz/],
    [npz({ Y: H, f: real(f), positions: real(Array(3 * M).fill(1), [M, 3]) }), {}, /one place/],
    [fixture('grid.mat'), { data: 'S(:,:,:,0)', ...SAMPLING }, /count from 1 to 2/],
    [fixture('grid.mat'), { data: 'S(:,:,:,2)', ...SAMPLING, array: 'ura:2x8,0.005,xy' }, /Write ura:8x2/],
    [fixture('struct.mat'), { data: 'data' }, /struct.*data\.fp/],
    [fixture('struct.mat'), { data: 'data.note' }, /no plain numbers \(text\)/],
    [fixture('fortran-big-endian.npz'), { data: 'meta' }, /pickled/],
    [fixture('refused.h5'), { data: 'lzf' }, /lzf.*gzip/],
    [series(), { freq: '28GHz:29GHz', ...ARRAY }, /own frequencies.*--band/],
    [native, { array: 'ula:16,0.005' }, /ula:64,0.005,y/],
    [native, { array: 'ula:16,0.005,y', clockwise: true }, /do not lie on a circle/],
    [mat({ H }), { freq: '20:5kHz', ...ARRAY }, /each of its numbers a unit/],
    [native, { drop: '0' }, /from 1 to 16/],
    [native, { band: '1GHz:2GHz' }, /holds no point/],
    [native, { calibration: 'cal/native.npz' }, /is not a file/],
  ])('case %#', (input, options, message) => refusal(read(input, options), message));

  test.each(['native.npz', 'record.npy', 'version4.mat', 'parts.mat', 'struct.mat', 'version7.3.mat'])(
    '%s, cut off',
    (name) => {
      const { bytes } = fixture(name);
      return refusal(read(file(name, bytes.subarray(0, bytes.length - 100)), SAMPLING), /cut off/);
    },
  );

  test.each(['native.npz', 'struct.mat'])('%s, with one bit changed', (name) => {
    const { bytes } = fixture(name);
    bytes[2000] ^= 1;
    return refusal(read(file(name, bytes)), /damaged/);
  });
});

describe('a folder', () => {
  test.each([
    ['signs and decimals', (m) => `az${(m - 8) * 0.25}.S2P`],
    ['hyphens and time stamps', (m) => `pos-${m}_12-${(m * 37) % 60}.s2p`],
    ['a time stamp that is out of turn', (m) => `${120000 + ((m + 5) % M)}_pos${m}.s2p`],
    ['two counters', (m) => `y${m >> 2}_x${m % 4}.s2p`],
    ['a folder for each element', (m) => `${m * 10}deg/sweep.s2p`],
    ['letters', (m) => `ant_${String.fromCharCode(97 + m)}.s2p`],
  ])('is ordered by names with %s', async (_, nameOf) => {
    expectScene(
      await read([...series(nameOf).toReversed(), file('sweeps/README.txt', 'a'), file('sweeps/._x.s2p', 'b')], ARRAY),
    );
  });

  test('names a missing file, and goes on without it when told to', async () => {
    const files = series((m) => `pos${String(m + 1).padStart(3, '0')}.s2p`).toSpliced(4, 1);
    await refusal(read(files, ARRAY), /lacks pos005.s2p.*--drop 5/);
    await refusal(read(files, { array: 'uca:15,0.012' }), /lacks pos005.s2p/);
    expectScene(await read(files, { drop: '5,9', ...ARRAY }), { elements: without(M, 4, 8) });
    await refusal(read(series((m) => `y${m >> 2}_x${m % 4}.s2p`).toSpliced(6, 1), ARRAY), /lacks y1_x2.s2p/);
  });

  test('names an odd file', async () => {
    const one = () => [1, 0];
    const extra = [...series(), file('sweeps/thru.s2p', s2p(one))];
    await refusal(read(extra, ARRAY), /but also thru.s2p/);
    expectScene(await read(extra, { files: 'pos*', ...ARRAY }));
    expectScene(await read(extra, { calibration: 'thru.s2p', ...ARRAY }));
    await refusal(
      read(series().with(6, file('sweeps/pos7.s2p', s2p(one, f.slice(1)))), ARRAY),
      /pos7.s2p differs.*20 points/,
    );
    await refusal(
      read(series().with(6, file('sweeps/pos7.s2p', s2p(one, f.with(3, 28.31e9)))), ARRAY),
      /pos7.s2p differs.*point 4/,
    );
  });
});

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
    expectScene(await read([mat({ H, f: real(f) }), file('p.csv', text)], { array: 'p.csv', ...options }));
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

describe('frequencies', () => {
  const sweepOf = (points) =>
    mat({ H: complex([M, points.length], (m, k) => sample(m, points[k])), f: real(points.map((k) => f[k])) });

  test('a band and dropped elements', async () => {
    const loaded = await read(native, { band: '28.1:28.3GHz,29.9GHz:31GHz', drop: '2,14:16' });
    expectScene(loaded, { elements: without(M, 1, 13, 14, 15), points: [1, 2, 3, 19, 20] });
    expect(loaded.input.flags).toEqual(['--band', '28.1:28.3GHz,29.9GHz:31GHz', '--drop', '2,14:16']);
  });

  test('segments out of order, which share an end', async () => {
    const points = [12, 14, 16, 18, 20, 0, 1, 2, 3, 4, 8, 12];
    const expected = { points: [0, 1, 2, 3, 4, 8, 12, 14, 16, 18, 20] };
    expectScene(await read(sweepOf(points), ARRAY), expected);
  });

  test("two ends do not overrule the file's own uneven points", async () => {
    const points = without(K, 10);
    expectScene(await read(sweepOf(points), SAMPLING), { points });
  });

  test('null subcarriers are left out', async () => {
    expectScene(await read(mat({ H: complex([M, K], (m, k) => (k % 10 ? sample(m, k) : [0, 0])) }), SAMPLING), {
      points: without(K, 0, 10, 20),
    });
  });

  test('an even sweep printed with five digits is restored', async () => {
    const exact = linspace(28e9, 30e9, 750);
    const files = [
      mat({ H: complex([750], () => [1, 1]) }),
      file('f.csv', lines([...exact].map((hertz) => hertz.toPrecision(5)))),
    ];
    expectClose((await readMatrix(files, { freq: 'f.csv' })).frequenciesHz, exact, 1e-3);
  });

  test.each([16, 15])('%i real taps give the spectrum of their delay', async (taps) => {
    const pulses = real(
      range(2 * taps).map((i) => (i === 3 || i === taps + 5 ? 1 : 0)),
      [2, taps],
    );
    const { sounding } = await read(mat({ pulses, fs: 16000 }), {
      sampleRate: 'fs',
      array: 'ula:2,3cm,y',
      waveSpeed: 343,
    });
    const bins = range(7).map((k) => k + 1);
    expectClose(
      sounding.frequenciesHz,
      bins.map((k) => (16000 * k) / taps),
    );
    expectClose(
      sounding.samples,
      [3, 5].flatMap((tap) => bins.flatMap((k) => phasor((-k * tap) / taps))),
    );
  });
});

test('repeated sweeps are averaged, picked or taken in turn', async () => {
  const repeats = mat({ H: complex([3, K, M], (s, k, m) => sample(m, k).map((part) => part + s - 1)), f: real(f) });
  expectScene(await read(repeats, { average: true, ...ARRAY }));
  expectScene(await read(repeats, { snapshot: 2, ...ARRAY }));
  const snapshots = await openSnapshots([repeats], ARRAY);
  expect(snapshots.count).toBe(3);
  expectScene(await snapshots.read(2));
  expect((await snapshots.read(3)).input.flags).toContain('--snapshot');
});

test('a matrix is copied as it stands where nothing says more', async () => {
  const shapeOf = async (arrays, options) => {
    const { elements, points, frequenciesHz } = await readMatrix([mat(arrays)], options);
    return [elements, points, frequenciesHz?.length];
  };
  expect(await shapeOf({ H: complex([K, M], (k, m) => sample(m, k)) })).toEqual([K, M, undefined]);
  expect(await shapeOf({ H: complex([K], (k) => sample(0, k)) })).toEqual([1, K, undefined]);
  expect(await shapeOf({ H, f: real([1e9, 2e9]) }, { data: 'H' })).toEqual([M, K, undefined]);
});

test('a correction that a converted file already has is warned of', async () => {
  const converted = file('a.npz', await encodeSounding('npz', await readMatrix([native], { cableDelay: 1 })));
  expect((await read(converted, { cableDelay: 1 })).notes).toEqual([
    expect.stringMatching(/^warning.*--cable-delay.*second time/),
  ]);
  expect((await read(converted, { conjugate: true })).notes).toEqual([]);
});

test('inspection tells what is held, and what is still needed', async () => {
  const lacking = await inspectFiles([mat({ A: H, B: H })]);
  expect(lacking.entries).toEqual(['A', 'B'].map((name) => ({ name, shape: [M, K], type: 'complex' })));
  expect(lacking.choices).toEqual({ key: 'data', values: ['A', 'B'] });
  expect(await inspectFiles(series(), ARRAY)).toMatchObject({
    name: 'sweeps',
    problem: null,
    resolution: { delayNs: 0.5 },
  });
});

test("the paper's set-up has the figures that the paper states", () => {
  const resolution = resolutionOf({ positionsM: circularArray(720, 0.5), frequenciesHz: linspace(28e9, 30e9, 750) });
  expect(resolution.fraunhoferM).toBeCloseTo(200, 0);
  expect(resolution.delayRangeNs).toBeCloseTo(374.5, 3);
  expect(resolution.spacingM).toBeCloseTo(0.0044, 4);
  expect(resolution.narrowbandRatio).toBeCloseTo(1 / 0.15, 1);
  expect(resolution.narrowband).toBe(false);
});
