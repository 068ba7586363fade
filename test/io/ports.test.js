import { describe, expect, test } from 'vitest';
import { inFlags } from '../../src/flags.ts';
import { inspectFiles } from '../../src/io/inspect.ts';
import { openSnapshots, readMatrix } from '../../src/io/read.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { isLink } from '../../src/model/sounding.ts';
import {
  combinations,
  expectPorts,
  expectSamples,
  f,
  POINTS as k,
  line,
  places,
  tensor,
  ula,
  value,
  warningsOf,
} from './ports-support.js';
import { complex, expectClose, file, lines, mat, npz, phasor, range, read, real, refusal, times } from './support.js';

const link = (m, n, more = {}) => ({
  Y: tensor({ m, n, k }),
  f: real(f),
  positions: places(m),
  txPositions: places(n),
  ...more,
});
const lab = (sizes, more = {}, save = mat) => save({ H: tensor(sizes), f: real(f), ...more });
const DUAL = { slantDeg: real([45, -45, 45, -45, 45, -45]), txSlantDeg: real([0, 90]) };
const dual = {
  ...link(6, 2),
  Y: { ...tensor({ m: 3, p: 2, q: 2, k }), shape: [6, 2, k] },
  positions: places(3, 2),
  txPositions: places(1, 2),
};

describe('a native file of both ends', () => {
  test.each([
    ['npz', npz],
    ['mat', mat],
  ])('needs no flags as %s, even where all its sizes are equal', async (_, save) => {
    const loaded = await read(save(link(k, k)));
    expectSamples(loaded, { m: k, n: k });
    expectPorts(loaded, { positionsM: line(k), txPositionsM: line(k), slantDeg: undefined });
    expect(loaded.notes).toEqual([]);
  });

  test('gives its samples where they lie, and never changes them', async () => {
    const { bytes } = npz(link(6, 5));
    const aligned = new Uint8Array(bytes.length + 8).subarray(5, 5 + bytes.length); // Y begins 35 + 128 bytes in
    aligned.set(bytes);
    const loaded = await read(file('run.npz', aligned));
    expectSamples(loaded, { m: 6, n: 5 });
    expect(loaded.sounding.samples.buffer === aligned.buffer).toBe(true);
    for (const options of [
      { conjugate: true },
      { cableDelay: 1 },
      { band: '28GHz:28.3GHz' },
      { impulse: true, band: '28GHz:29GHz' },
    ])
      await read(file('run.npz', aligned), options);
    expect(aligned).toEqual(bytes);
  });

  test.each(['npz', 'mat'])('is written as %s and read back', async (format) => {
    const { sounding } = await read(npz({ ...dual, ...DUAL }));
    expectPorts({ sounding }, { slantDeg: DUAL.slantDeg.values, txSlantDeg: [0, 90] });
    expect((await read(file(`copy.${format}`, await encodeSounding(format, sounding)))).sounding).toEqual(sounding);
  });

  test('keeps the transmit axis through convert before its positions are known', async () => {
    const matrix = await readMatrix([lab({ n: 2, k, m: 3 })], { txAxis: 1 });
    const copy = file('copy.npz', await encodeSounding('npz', matrix));
    expectSamples(await read(copy, { array: ula(3), txArray: ula(2) }), { m: 3, n: 2 });
  });

  test('is refused if its transmitter does not fit, and warned of if it has no axis for one', async () => {
    await refusal(read(npz(link(5, 4, { txPositions: places(2) }))), /5 x 4 x 7.*txPositions has 2 elements/);
    const flat = await read(npz(link(5, 2, { Y: tensor({ m: 5, k }) })));
    expect(warningsOf(flat)).toEqual([expect.stringMatching(/2 transmitting ports.*left out/)]);
  });

  test('still takes --snapshot and --average, with a warning', async () => {
    const loaded = await read(npz(link(5, 4)), { snapshot: 3 });
    expectSamples(loaded, { m: 5, n: 4 }, ({ n }) => n === 2);
    expect(warningsOf(loaded)).toEqual([expect.stringMatching(/4 transmitting ports.*repeated sweeps.*--tx-port/)]);
  });

  test("never lends the transmitter's positions to the receiver", async () => {
    const { positions, ...unplaced } = link(4, 4);
    expect((await refusal(read(npz(unplaced)), /element positions.*not known/)).choices).toEqual([]);
    await refusal(
      read([lab({ m: 4, k }), npz({ txPositions: places(4) }, 'at.npz')], { array: 'at.npz' }),
      /Name the positions/,
    );
    const both = npz({ txPositions: places(2), positions: places(3) }, 'at.npz');
    expectPorts(await read([lab({ m: 3, n: 2, k }), both], { array: 'at.npz', txArray: 'at.npz' }), {
      positionsM: line(3),
      txPositionsM: line(2),
    });
  });

  test('is shown by inspect', async () => {
    const seen = await inspectFiles([npz(link(6, 2, DUAL))]);
    expect(seen).toMatchObject({ problem: null, snapshots: 1, txPorts: 2, txSlantDeg: Float64Array.of(0, 90) });
    expect(seen.taken.transmitter).toMatch(/txPositions, 2 ports/);
    expect(seen.txResolution.apertureM).toBeCloseTo(0.005, 12);
  });
});

describe.each([
  ['MATLAB', mat],
  ['NumPy', npz],
])('the axes of a %s variable', (_, save) => {
  test.each([[{ m: 5, n: 3, k }], [{ n: 3, m: 5, k }], [{ k, n: 3, m: 5 }]])(
    'are told by their sizes: %j',
    async (sizes) => {
      const loaded = await read(lab(sizes, {}, save), { array: ula(5), txArray: ula(3) });
      expectSamples(loaded, { m: 5, n: 3 });
      expectPorts(loaded, { positionsM: line(5), txPositionsM: line(3) });
    },
  );

  test('are asked for where the sizes are equal', async () => {
    const [run, options] = [lab({ n: 3, m: 3, k }, {}, save), { array: ula(3), txArray: ula(3) }];
    expect(await refusal(read(run, options), /--tx-axis/)).toMatchObject({ option: 'txAxis', choices: ['1', '2'] });
    expectSamples(await read(run, { ...options, txAxis: 1 }), { m: 3, n: 3 });
  });

  test('give each element its polarisations in turn, at both ends', async () => {
    const run = lab({ p: 2, k, n: 3, m: 5, q: 2 }, {}, save);
    const options = { array: ula(5), txArray: ula(3), slant: '45,-45', txSlant: 'V,H' };
    expect((await refusal(read(run, options), /axis 1 or 5/)).option).toBe('txPolarisationAxis');
    for (const axis of [{ polarisationAxis: 1 }, { txPolarisationAxis: 'last' }, { txAxis: '3,5' }]) {
      const loaded = await read(run, { ...options, ...axis });
      expectSamples(loaded, { m: 5, p: 2, n: 3, q: 2 });
      expectPorts(loaded, {
        positionsM: line(5, 2),
        txPositionsM: line(3, 2),
        slantDeg: range(10).map((i) => (i % 2 ? -45 : 45)),
        txSlantDeg: [0, 90, 0, 90, 0, 90],
      });
      expect(warningsOf(loaded)).toEqual([]);
    }
  });

  test('put the polarisation fastest even where the positions are not known', async () => {
    expectSamples({ sounding: await readMatrix([lab({ m: 3, p: 2, k }, {}, save)], { slant: 'V,H' }) }, { m: 3, p: 2 });
    expectSamples({ sounding: await readMatrix([lab({ p: 2, m: 3, k }, {}, save)], { slant: 'V,H' }) }, { m: 3, p: 2 });
  });

  test('may hold repeats beside the ports', async () => {
    const H = tensor({ n: 3, s: 2, m: 5, k }, (at) => value(at).map((part) => part + 2 * at.s - 1));
    expectSamples(await read(save({ H, f: real(f) }), { array: ula(5), txArray: ula(3), average: true }), {
      m: 5,
      n: 3,
    });
  });
});

test("a transmitter's grid flattens in the file's order, and is checked against its preset", async () => {
  const run = mat({
    H: tensor({ x: 2, z: 3, m: 5, k }, ({ x, z, ...at }) => value({ ...at, n: x + 2 * z })),
    f: real(f),
  });
  expectSamples(await read(run, { array: ula(5), txArray: 'ura:2x3,5mm,xz' }), { m: 5, n: 6 });
  await refusal(read(run, { array: ula(5), txArray: 'ura:3x2,5mm,xz' }), /--tx-array ura:3x2.*Write ura:2x3/);
});

describe('slants', () => {
  const rows = (sizes, more) => mat({ H: { ...tensor({ ...sizes, k }), shape: [6, k] }, f: real(f), ...more });
  const inTurn = rows({ m: 3, p: 2 });

  test('give each place of a preset two of the rows', async () => {
    await refusal(read(inTurn, { array: ula(3) }), /two polarisations in turn, give --slant/);
    const loaded = await read(inTurn, { array: ula(3), slant: 'v, h' });
    expectPorts(loaded, { positionsM: line(3, 2), slantDeg: [0, 90, 0, 90, 0, 90], txPositionsM: undefined });
  });

  test('listed for each port may have one polarisation after the other', async () => {
    const slants = [0, 0, 0, 90, 90, 90];
    const expected = { positionsM: [...line(3), ...line(3)], slantDeg: slants };
    expectPorts(await read(rows({ p: 2, m: 3 }, { pol: real(slants) }), { array: ula(3), slant: 'pol' }), expected);
    const table = file(
      'ports.csv',
      lines([['port', 'pol'], ...[4, 5, 6, 1, 2, 3].map((port) => [port, port > 3 ? 'H' : 'V'])]),
    );
    expectPorts(await read([rows({ p: 2, m: 3 }), table], { array: ula(3), slant: 'ports.csv' }), expected);
  });

  test("and places come from each end's own columns of a shared table", async () => {
    const rows = [3, 1, 2].map((n, m) => [m + 1, 0, 5 * m - 5, 0, 'V', n, 0, 20 * n - 40, 0, n === 2 ? 45 : -45]);
    const headings = ['rx', 'tx'].flatMap((end) => ['', '_x_mm', '_y_mm', '_z_mm', '_pol'].map((part) => end + part));
    const files = [lab({ m: 3, n: 3, k }), file('ends.csv', lines([headings, ...rows]))];
    const flags = Object.fromEntries(['array', 'txArray', 'slant', 'txSlant'].map((key) => [key, 'ends.csv']));
    expectPorts(await read(files, { ...flags, txAxis: 2 }), {
      positionsM: line(3),
      txPositionsM: line(3).map((y) => 4 * y),
      slantDeg: [0, 0, 0],
      txSlantDeg: [-45, 45, -45],
    });
  });

  test("that are typed overrule a native file's, with a warning", async () => {
    const run = npz({ ...dual, ...DUAL });
    expect(warningsOf(await read(run, { slant: '45,135' }))).toEqual([]);
    const swapped = await read(run, { txSlant: 'H,V' });
    expectPorts(swapped, { txSlantDeg: [90, 0] });
    expect(warningsOf(swapped)).toEqual([expect.stringMatching(/--tx-slant H,V overrules run.npz: txSlantDeg/)]);
  });

  test('alone make the transmitter one dual-polarised antenna', async () => {
    const loaded = await read(lab({ q: 2, m: 5, k }), { array: ula(5), txSlant: 'V,H' });
    expectSamples(loaded, { m: 5, q: 2 });
    expectPorts(loaded, { txPositionsM: line(1, 2), txSlantDeg: [0, 90] });
  });

  test('take H for horizontal though the channel has that name', async () => {
    expectPorts(await read(lab({ m: 2, k }), { array: ula(2), slant: 'H' }), { slantDeg: [90, 90] });
  });

  test('are refused if they do not fit, or only number the polarisations', async () => {
    await refusal(read(inTurn, { array: ula(6), slant: '0,45,90,135' }), /4 slants, but the receiver has 6 ports/);
    await refusal(
      read(rows({ m: 3, p: 2 }, { pol: real([1, 2]) }), { array: ula(3), slant: 'pol' }),
      /may not be in degrees/,
    );
    await refusal(read(inTurn, { array: ula(6), txSlant: 'up' }), /Transmitter: --tx-slant "up" is not a list/);
  });

  test('are asked for where an axis is polarisation', async () => {
    const [run, options] = [lab({ m: 3, p: 2, k }), { array: ula(3), polarisationAxis: 2 }];
    expect((await refusal(read(run, options), /--slant.*polarised --pattern/)).option).toBe('slant');
  });

  test('are warned of where positions come twice without them, or in another order', async () => {
    expect(warningsOf(await read(npz(dual)))).toEqual([
      expect.stringMatching(/elements 1 and 2 are at one place.*--slant/),
      expect.stringMatching(/Transmitter.*--tx-slant.*--tx-pattern/),
    ]);
    const twisted = await read(npz(dual), { slant: 'V,V,H,H,V,V', txSlant: '0' });
    expect(warningsOf(twisted)).toEqual([expect.stringMatching(/same place and the same slant/)]);
  });
});

describe('a part of the ports', () => {
  const run = npz({ ...dual, ...DUAL });

  test('one transmitting port and one polarisation are a plain sounding', async () => {
    const loaded = await read(run, { txPort: 2, polarisation: '135', txPattern: 'dipole' });
    expectSamples(loaded, { m: 3, p: 2, q: 2 }, ({ p, q }) => p === 1 && q === 1);
    expectPorts(loaded, { positionsM: line(3), txPositionsM: undefined, slantDeg: [-45, -45, -45], txSlantDeg: [90] });
    expect(isLink(loaded.sounding, loaded)).toBe(false);
    expect(loaded.input.flags.join(' ')).toBe('--tx-port 2 --polarisation 135 --tx-pattern dipole');
    expect(inFlags('Give `txPort` and `polarisation`.')).toBe('Give --tx-port and --polarisation.');
  });

  test('--tx-port needs no positions', async () => {
    expectSamples(await read(lab({ n: 3, m: 5, k }), { array: ula(5), txPort: 3 }), { m: 5, n: 3 }, ({ n }) => n === 2);
    expect((await refusal(read(lab({ n: 3, m: 5, k }), { array: ula(5), txAxis: 1 }), /--tx-port/)).option).toBe(
      'txArray',
    );
  });

  test('ports are dropped at either end, with their facings', async () => {
    const options = { drop: '2', txDrop: '1,3', txPattern: 'cosine:2', txFacing: 'aim', txTilt: -5 };
    const loaded = await read(npz(link(3, 4, { aim: real([10, 20, 30, 40]) })), options);
    expectSamples(loaded, { m: 3, n: 4 }, ({ m, n }) => m !== 1 && n % 2 === 1);
    expectPorts(loaded, { txPositionsM: line(4).filter((_, i) => Math.floor(i / 3) % 2 === 1) });
    expect(loaded.txAntenna).toEqual({ pattern: { kind: 'cosine', exponent: 2 }, facingDeg: [20, 40], tiltDeg: -5 });
    expect(loaded.antenna).toBeUndefined();
  });

  test.each([
    [{ txPort: 3 }, /--tx-port takes a port from 1 to 2/],
    [{ polarisation: 'V' }, /takes 45 or -45/],
    [{ txDrop: 5 }, /--tx-drop takes elements from 1 to 2/],
    [{ txPort: 1, txDrop: 1 }, /--tx-drop leaves none/],
    [{ txPattern: 'horn:30' }, /--tx-facing outward/],
    [{ txAxis: 1, snapshotAxis: 1 }, /axis 1 cannot be both/],
  ])('%j is refused', async (options, message) => {
    await refusal(read(run, options), message);
  });

  test('a dead transmitting port is named', async () => {
    const Y = tensor({ m: 3, n: 4, k }, (at) => (at.n === 2 ? [0, 0] : value(at)));
    expect(warningsOf(await read(npz(link(3, 4, { Y }))))).toEqual([
      expect.stringMatching(/transmitting port 3.*--tx-drop/),
    ]);
  });
});

describe('calibration', () => {
  const response = ({ m = 0, p = 0, n = 0, k: point = 0 }) =>
    phasor(0.1 * m + 0.23 * n + 0.31 * p + 0.01 * point, 1 + m + 0.3 * n + 0.1 * p);
  const only = (names, at) => Object.fromEntries(names.map((name) => [name, at[name]]));
  /** The link as a sounder would measure it whose response depends on the axes of `own`. */
  const measured = (sizes, own, save = mat) =>
    save({
      H: tensor(sizes, (at) => times(value(at), response(only(Object.keys(own), at)))),
      thru: tensor(own, response),
      f: real(f),
    });
  const options = { data: 'H', array: ula(5), txArray: ula(3), drop: 2, txDrop: 1 };
  const isKept = ({ m, n }) => m !== 1 && n !== 0;

  test.each([[{ k }], [{ m: 5, k }], [{ n: 3, k }], [{ n: 3, m: 5, k }], [{ k, m: 5 }]])(
    'may have the axes %j',
    async (own) => {
      for (const save of [mat, npz])
        expectSamples(
          await read(measured({ n: 3, m: 5, k }, own, save), { ...options, calibration: 'thru' }),
          { m: 5, n: 3 },
          isKept,
        );
    },
  );

  test.each([[{ p: 2, k }], [{ m: 5, p: 2, k }], [{ m: 5, p: 2, n: 3, k }]])(
    'follows a polarisation axis: %j',
    async (own) => {
      const run = measured({ m: 5, p: 2, n: 3, k }, own);
      expectSamples(
        await read(run, { ...options, drop: '3,4', slant: 'V,H', calibration: 'thru' }),
        { m: 5, p: 2, n: 3 },
        isKept,
      );
    },
  );

  test('of equal arrays goes to the end that the flag names', async () => {
    const square = { data: 'H', array: ula(3), txArray: ula(3), txAxis: 1 };
    const sizes = { n: 3, m: 3, k };
    expectSamples(await read(measured(sizes, { m: 3, k }), { ...square, calibration: 'thru' }), { m: 3, n: 3 });
    expectSamples(await read(measured(sizes, { n: 3, k }), { ...square, txCalibration: 'thru' }), { m: 3, n: 3 });
    expectSamples(await read(measured(sizes, sizes), { ...square, calibration: 'thru' }), { m: 3, n: 3 });
  });

  test('of pairs in one list is refused, as their order is not known', async () => {
    const run = lab({ n: 3, m: 5, k }, { thru: complex([15, k], () => [1, 0]) });
    await refusal(read(run, { ...options, calibration: 'thru' }), /15 x 7.*for each pair along the axes/);
  });

  test("takes each end's element gains", async () => {
    const H = tensor({ m: 5, n: 3, k }, (at) => times(times(value(at), response({ m: at.m })), response({ n: at.n })));
    const run = mat({ H, f: real(f), rx: tensor({ m: 5 }, response), tx: tensor({ n: 3 }, response) });
    expectSamples(await read(run, { ...options, elementGains: 'rx', txElementGains: 'tx' }), { m: 5, n: 3 }, isKept);
    await refusal(read(run, { ...options, txElementGains: 'rx' }), /Transmitter: .*5 gains, but the array has 3/);
  });
});

describe('a third axis that no flag explains', () => {
  const run = lab({ m: 5, n: 3, k }, { tx_pos: places(3) });

  test('is asked about both ways', async () => {
    await refusal(read(run, { array: ula(5) }), /--snapshot N.*--average.*--tx-array tx_pos.*--slant/);
  });

  test('is still snapshots in a batch, with a warning unless --snapshot-axis confirms it', async () => {
    const [assumed, confirmed] = await Promise.all(
      [{}, { snapshotAxis: 2 }].map((more) => openSnapshots([run], { array: ula(5), ...more })),
    );
    expect(assumed.count).toBe(3);
    expect(warningsOf(await assumed.read(2))).toEqual([expect.stringMatching(/--snapshot-axis.*--tx-array/)]);
    expect(warningsOf(await confirmed.read(2))).toEqual([]);
    expect((await openSnapshots([run], { array: ula(5), txArray: 'tx_pos' })).count).toBe(1);
  });

  test.each([
    ['repeats', 0, 0.01, false],
    ['repeats deep in noise', 0, 10, false],
    ['ports', 0.15, 0.01, true],
    ['ports in noise', 0.15, 3, true],
  ])('averaged as %s', async (_, turns, noise, warns) => {
    let state = 1;
    const random = () => {
      state = (state * 48271) % 2147483647;
      return noise * (2 * (state / 2147483647) - 1);
    };
    const H = complex([12, 4, 100], (m, s, point) =>
      phasor(0.2 * m + turns * s - 0.137 * point).map((part) => part + random()),
    );
    const loaded = await read(mat({ H }), { array: ula(12), freq: '28GHz:29GHz', freqAxis: 3, average: true });
    expect(warningsOf(loaded).some((text) => /differ by much more than their noise.*--tx-array/.test(text))).toBe(
      warns,
    );
  });
});

test('impulse responses of both ends are transformed pair by pair', async () => {
  const cir = tensor({ n: 2, m: 3, t: 8 }, ({ t, ...at }) => (t === 0 ? value({ ...at, k: 0 }) : [0, 0]));
  const { sounding } = await read(mat({ cir }), {
    sampleRate: '1GHz',
    carrier: '28GHz',
    array: ula(3),
    txArray: ula(2),
  });
  expectClose(
    sounding.samples,
    combinations({ m: 3, n: 2, t: 8 }).flatMap((at) => value({ ...at, k: 0 })),
  );
});

describe('a choice that does less than it seems to', () => {
  const { txSlantDeg, slantDeg } = DUAL;

  test('--tx-port warns that a port of unknown slant counts as vertical, where that bears on the matrices', async () => {
    const warningsWith = async (arrays, options) => warningsOf(await read([npz(arrays)], { txPort: 2, ...options }));
    expect(await warningsWith({ ...dual, slantDeg })).toEqual([expect.stringMatching(/port 2 is taken as vertical/)]);
    expect(await warningsWith({ ...dual, slantDeg }, { txSlant: 'V,H' })).toEqual([]);
    expect(await warningsWith({ ...dual, slantDeg }, { polarisation: 45 })).toEqual([]);
  });

  test('--polarisation warns if it keeps both ports of each element', async () => {
    const loaded = await read([npz({ ...dual, txSlantDeg })], { slant: '0,0', polarisation: 'V' });
    expect(warningsOf(loaded)).toEqual([expect.stringMatching(/--polarisation keeps every port/)]);
  });
});

describe('a refusal says what to change', () => {
  test('for an axis that is left over once both arrays are given', () =>
    refusal(
      read([lab({ m: 3, n: 4, p: 2, k })], { array: ula(3), txArray: ula(4) }),
      /--average\. If they are polarisations/,
    ));

  test("for a flag that takes the frequencies' axis", () =>
    refusal(read([lab({ m: 3, n: 4, k })], { array: ula(3), txAxis: 3 }), /--tx-axis gives the axis of that length/));
});

test('a MAT file with one transmitting port and its position is native', async () => {
  const loaded = await read([mat(link(3, 1))]);
  expect(loaded.notes).toEqual([]);
  expectPorts(loaded, { txPositionsM: line(1) });
});
