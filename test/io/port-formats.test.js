import { describe, expect, test } from 'vitest';
import {
  combinations,
  expectPorts,
  expectSamples,
  f,
  POINTS as k,
  line,
  tensor,
  ula,
  value,
  warningsOf,
} from './ports-support.js';
import { citi, file, lines, mat, phasor, range, read, real, refusal, times } from './support.js';

/** A Touchstone file of three ports or more, whose S(to, from) at a point is `at`. Ports count from 1. */
function touchstone(name, ports, at) {
  const rows = f.flatMap((hertz, point) =>
    range(ports).map((i) => [i === 0 ? hertz : '', ...range(ports).flatMap((j) => at(i + 1, j + 1, point))]),
  );
  return file(name, `# Hz S RI R 50\n${lines(rows, ' ')}`);
}

/** A table with a row for each combination of `sizes`. `cells` gives its columns before the frequency. */
const long = (name, headings, sizes, cells, at = value) =>
  file(
    name,
    lines([
      [...headings, 'freq_Hz', 're', 'im'],
      ...combinations(sizes).map((each) => [...cells(each), f[each.k], ...at(each)]),
    ]),
  );

describe('a block of S-parameters', () => {
  const run = touchstone('run.s5p', 5, (to, from, point) => value({ m: to - 3, n: from - 1, k: point }));
  const ends = { array: ula(3), txArray: ula(2) };

  test.each(['S(3:5,1:2)', 'S31,S32,S41,S42,S51,S52'])('%s is receiver by transmitter', async (param) => {
    const loaded = await read(run, { param, ...ends });
    expectSamples(loaded, { m: 3, n: 2 });
    expect(warningsOf(loaded)).toEqual([]);
  });

  test('needs no axis where it is square, and takes one where the roles are reversed', async () => {
    expectSamples(await read(run, { param: 'S(3:4,1:2)', array: ula(2), txArray: ula(2) }), { m: 2, n: 2 });
    expectSamples(await read(run, { param: 'S(3:5,1:2)', array: ula(2), txArray: ula(3), txAxis: 1 }), { n: 2, m: 3 });
  });

  test('stays one array, with a warning, unless a flag names the transmitter', async () => {
    const loaded = await read(run, { param: 'S(3:5,1:2)', array: ula(6) });
    expectSamples(loaded, { n: 2, m: 3 });
    expect(warningsOf(loaded)).toEqual([expect.stringMatching(/2 transmitting ports.*--tx-array/)]);
    await refusal(read(run, { param: 'S(3:5,1:2)', array: ula(3) }), /6 x 7.*--tx-array/);
    await refusal(read(run, { param: 'S(3:5,1:2)', array: ula(3), slant: 'V' }), /2 transmitting ports.*not known/);
  });

  test('is read from a CITIfile, beside a swept position', async () => {
    const pairs = combinations({ q: 2, p: 2 });
    const declarations = `VAR Position MAG 3\nVAR FREQ MAG ${k}\n${pairs.map(({ p, q }) => `DATA S[${p + 3},${q + 1}] RI`).join('\n')}`;
    const lists = [[1, 2, 3], f].map((list) => `VAR_LIST_BEGIN\n${lines(list)}VAR_LIST_END`).join('\n');
    const blocks = pairs.map((pair) => combinations({ m: 3, k }).map((at) => value({ ...at, ...pair })));
    const options = { param: 'S(3:4,1:2)', array: ula(3), slant: 'V,H', txSlant: 'V,H' };
    expectSamples(await read(file('run.cti', citi(declarations, lists, ...blocks)), options), { m: 3, p: 2, q: 2 });
  });
});

describe('a series of files', () => {
  const response = (to, from, point) => phasor(0.1 * to + 0.27 * from + 0.01 * point, to + from / 3);
  const turntable = (count, through = () => [1, 0]) =>
    range(count).map((m) =>
      touchstone(`run/pos${m + 1}.s4p`, 4, (to, from, point) =>
        times(value({ m, p: to - 3, q: from - 1, k: point }), through(to, from, point)),
      ),
    );
  const options = { param: 'S(3:4,1:2)', slant: 'V,H', txSlant: '45,-45' };

  test('has both polarisations of both ends in each file', async () => {
    const loaded = await read(turntable(3), { ...options, array: ula(3) });
    expectSamples(loaded, { m: 3, p: 2, q: 2 });
    expectPorts(loaded, { positionsM: line(3, 2), txPositionsM: line(1, 2), txSlantDeg: [45, -45] });
  });

  test.each([2, 3])('of %i is calibrated by one file like its own', async (m) => {
    const files = [...turntable(m, response), touchstone('thru.s4p', 4, response)];
    expectSamples(await read(files, { ...options, array: ula(m), polarisationAxis: 2, calibration: 'thru.s4p' }), {
      m,
      p: 2,
      q: 2,
    });
  });

  test("may count the transmitter's places, alone or beside the receiver's", async () => {
    const moved = range(2).map((n) =>
      mat({ H: tensor({ k, m: 3 }, (at) => value({ ...at, n })), f: real(f) }, `run/tx${n}.mat`),
    );
    const named = combinations({ n: 2, m: 3 }).map((at) =>
      long(
        `run/tx${at.n}_rx${at.m}.csv`,
        [],
        { k },
        () => [],
        (each) => value({ ...each, ...at }),
      ),
    );
    for (const files of [moved, named])
      expectSamples(await read(files, { array: ula(3), txArray: ula(2) }), { m: 3, n: 2 });
  });

  test("of a transmitter's places takes a sweep for each, though the receiver has as many", async () => {
    const files = range(3).map((n) =>
      mat(
        { H: tensor({ m: 3, k }, (at) => times(value({ ...at, n }), response(1, n, at.k))), f: real(f) },
        `run/tx${n}.mat`,
      ),
    );
    const thru = mat({ H: tensor({ n: 3, k }, (at) => response(1, at.n, at.k)), f: real(f) }, 'thru.mat');
    const ends = { array: ula(3), txArray: ula(3), txAxis: 1, txCalibration: 'thru.mat' };
    expectSamples(await read([...files, thru], ends), { m: 3, n: 3 });
  });

  test('named by polarisation is checked against the slants', async () => {
    const files = combinations({ m: 3, p: 2 }).map((at) =>
      long(
        `run/pos${at.m}_${'HV'[at.p]}.csv`,
        [],
        { k },
        () => [],
        (each) => value({ ...each, ...at }),
      ),
    );
    const [right, wrong] = await Promise.all(
      ['H,V', 'V,H'].map((slant) => read(files, { files: '*.csv', array: ula(3), slant })),
    );
    expectSamples(right, { m: 3, p: 2 });
    expect(warningsOf(right)).toEqual([]);
    expect(warningsOf(wrong)).toEqual([expect.stringMatching(/port 1 is named pos0_H, but --slant V,H slants it 0/)]);
  });

  test('of tables keeps their columns as axes, and must agree in them', async () => {
    const table = (m, names = 'VH') =>
      long(
        `run/pos${m}.csv`,
        ['tx', 'pol'],
        { n: 3, p: 2, k },
        ({ n, p }) => [n, names[p]],
        (at) => value({ ...at, m }),
      );
    const ends = { array: ula(2), txArray: ula(3) };
    expectSamples(await read([table(0), table(1)], ends), { m: 2, p: 2, n: 3 });
    await refusal(read([table(0), table(1, [45, -45])], ends), /the slants 45, -45, not the slants 0, 90/);
  });
});

describe('a table', () => {
  const reversed = ({ m, p, n, q, k: point }) => ({ m: 2 - m, p: 1 - p, n: 2 - n, q: 1 - q, k: point });
  const full = long(
    'run.csv',
    ['tx_pol', 'tx', 'tx_y_mm', 'tx_x_mm', 'tx_z_mm', 'rx', 'rx_y_mm', 'rx_x_mm', 'rx_z_mm', 'rx_pol'],
    { q: 2, k, p: 2, n: 3, m: 3 },
    (at) => {
      const { m, p, n, q } = reversed(at);
      return [q ? -45 : 45, n + 1, 5 * n - 5, 0, 0, m + 1, 5 * m - 5, 0, 0, 'VH'[p]];
    },
    (at) => value(reversed(at)),
  );

  test('gives both ends their ports, places and slants, from rows in any order', async () => {
    const loaded = await read(full, { txAxis: 'tx' });
    expectSamples(loaded, { m: 3, p: 2, n: 3, q: 2 });
    expectPorts(loaded, {
      positionsM: line(3, 2),
      txPositionsM: line(3, 2),
      slantDeg: [0, 90, 0, 90, 0, 90],
      txSlantDeg: [45, -45, 45, -45, 45, -45],
    });
    expect(warningsOf(loaded)).toEqual([]);
  });

  test('keeps its own order of slants against a typed one, and takes a preset for its places', async () => {
    const loaded = await read(full, { slant: 'H,V', txArray: 'ula:3,10mm,y' });
    expectPorts(loaded, { slantDeg: [0, 90, 0, 90, 0, 90], txPositionsM: line(3, 2).map((y) => 2 * y) });
  });

  test('has its transmitters as repeats until a flag names them, under any heading', async () => {
    const run = long('run.csv', ['horn', 'element'], { n: 2, m: 3, k }, ({ n, m }) => [`horn${n}`, m]);
    await refusal(read(run, { array: ula(3) }), /--snapshot N.*--tx-array/);
    expectSamples(await read(run, { array: ula(3), snapshot: 2 }), { m: 3, n: 2 }, ({ n }) => n === 1);
    expectSamples(await read(run, { array: ula(3), txArray: ula(2), txAxis: 'horn' }), { m: 3, n: 2 });
  });

  test('may number its ports, or its polarisations', async () => {
    const ports = long('run.csv', ['port', 'pol'], { p: 2, m: 3, k }, ({ m, p }) => [3 * p + m + 1, 'VH'[p]]);
    const loaded = await read(ports, { array: ula(3), slant: 'pol' });
    expectSamples(loaded, { p: 2, m: 3 });
    expectPorts(loaded, { positionsM: [...line(3), ...line(3)], slantDeg: [0, 0, 0, 90, 90, 90] });
    const numbered = long('run.csv', ['element', 'pol'], { p: 2, m: 3, k }, ({ m, p }) => [m, p + 1]);
    expectSamples(await read(numbered, { array: ula(3), slant: '45,-45' }), { m: 3, p: 2 });
    await refusal(read(numbered, { array: ula(3), polarisationAxis: 'pol' }), /polarisations are not known/);
  });

  test('is refused if it lacks a pair, or has both polarisations in one cell', async () => {
    const text = new TextDecoder().decode(full.bytes).replace(/\n[^\n]*\n$/, '\n');
    await refusal(read(file('run.csv', text), { txAxis: 'tx' }), /83 rows.*each of 12 combinations/);
    const joined = long('run.csv', ['element', 'pol'], { m: 3, p: 2, k }, ({ m, p }) => [m, ['VV', 'VH'][p]]);
    await refusal(read(joined, { array: ula(3), slant: 'V,H' }), /rx_pol and tx_pol/);
  });

  test('may have a pair of columns for each pair of ports', async () => {
    const pairs = combinations({ n: 3, m: 3 }).reverse();
    const headings = pairs.flatMap(({ m, n }) => ['re', 'im'].map((part) => `tx${n + 1}_rx${m + 1}_${part}`));
    const rows = f.map((hertz, point) => [hertz, ...pairs.flatMap((pair) => value({ ...pair, k: point }))]);
    expectSamples(
      await read(file('run.csv', lines([['freq_Hz', ...headings], ...rows])), { array: ula(3), txArray: ula(3) }),
      { m: 3, n: 3 },
    );
  });
});
