import { describe, expect, test } from 'vitest';
import { inspectFiles } from '../../src/io/inspect.ts';
import { openSnapshots, readMatrix } from '../../src/io/read.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { complex, expectClose, file, lines, mat, npz, range, read, real, refusal, warnings } from './support.js';

// Every sample and every time spells out its own indices. All axes but that of frequency are equally long.
const [L, K] = [3, 5];
const f = real(range(K).map((k) => 28e9 + 1e8 * k));
const line = real(
  range(L).flatMap((m) => [0, 0.005 * m, 0]),
  [L, 3],
);
const value = (s, m, n, k) => [1 + 100 * s + 10 * m + n, 1 + k];
const time = (s, m, n = 0) => 1e-2 * s + 1e-3 * m + 1e-4 * n;
const reals = (shape, at) => ({
  shape,
  values: complex(shape, (...index) => [at(...index)]).values,
});
const all = (at, { snapshots = range(L), ports = range(L), txPorts = [0] } = {}) =>
  snapshots.flatMap((s) => ports.flatMap((m) => txPorts.flatMap((n) => at(s, m, n))));
const sweeps = (s, m, n) => range(K).flatMap((k) => value(s, m, n, k));

const Y = complex([L, L, K], (s, m, k) => value(s, m, 0, k));
const timesS = reals([L, L], time);
const native = (more) => npz({ Y, f, positions: line, ...more });
const link = (more) => native({ Y: complex([L, L, L, K], value), txPositions: line, ...more });

function expectRows({ sounding }, which, at = time) {
  expectClose(sounding.samples, all(sweeps, which));
  expectClose(sounding.timesS, all(at, which), 1e-12);
  expect(sounding.snapshots ?? 1).toBe(which?.snapshots?.length ?? L);
}

describe('a native file', () => {
  test('has a time for each row, or for each snapshot', async () => {
    expectRows(await read(native({ timesS })));
    expectRows(await read(link({ timesS: reals([L, L, L], time) })), { txPorts: range(L) });
    const { sounding } = await read(link({ timesS: real([1, 2, 4]) }));
    expect([sounding.snapshots, ...sounding.timesS]).toEqual([L, 1, 2, 4]);
  });

  test('of one switched sweep keeps its times', async () => {
    const one = link({ Y: complex([L, L, K], (m, n, k) => value(0, m, n, k)), timesS: reals([L, L], time.bind(0, 0)) });
    expectRows(await read(one), { snapshots: [0], txPorts: range(L) });
  });

  test('loses the times of the ports and snapshots that are left out', async () => {
    const loaded = await read(link({ timesS: reals([L, L, L], time) }), { drop: 2, txDrop: 1, snapshot: '2:end' });
    expectRows(loaded, { snapshots: [1, 2], ports: [0, 2], txPorts: [1, 2] });
  });

  test('keeps packets without times only under unsynced', async () => {
    const { sounding } = await read(native(), { unsynced: 'snapshot' });
    expectClose(sounding.samples, all(sweeps));
    expect([sounding.snapshots, sounding.timesS]).toEqual([L, undefined]);
    await refusal(read(native(), { snapshotAxis: 1 }), /--average.*--times.*--unsynced snapshot/);
  });

  test('is still averaged, picked from and taken in turn, with a warning that it is switched', async () => {
    const [timed, second] = [native({ timesS }), all(sweeps, { snapshots: [1] })];
    const inTurn = await (await openSnapshots([timed])).read(2);
    for (const { sounding, notes } of [
      await read(timed, { average: true }),
      await read(timed, { snapshot: 2 }),
      inTurn,
    ]) {
      expectClose(sounding.samples, second);
      expect(Object.keys(sounding)).toEqual(['positionsM', 'frequenciesHz', 'samples']);
      expect(notes.join()).toMatch(/warning: did not use timesS/);
    }
    expectRows(await read(timed, { snapshot: 2, times: 'timesS' }), { snapshots: [1] });
  });

  test.each(['npz', 'mat'])('keeps every digit of clock times through convert to .%s', async (format) => {
    const clock = reals([L, L, L], (...index) => 1.7e9 + time(...index));
    const copy = await encodeSounding(format, await readMatrix([link({ timesS: clock })]));
    const { sounding, notes } = await read(file(`copy.${format}`, copy));
    expect(sounding.timesS).toEqual(clock.values);
    expectClose(sounding.samples, all(sweeps, { txPorts: range(L) }));
    expect(notes).toEqual([]);
  });

  test('is divided by the gains of its elements in every snapshot', async () => {
    const gains = complex([L], (m) => [m + 1, 0]);
    const { sounding } = await read(native({ timesS, gains }), { elementGains: 'gains' });
    expectClose(
      sounding.samples,
      all((s, m, n) => sweeps(s, m, n).map((part) => part / (m + 1))),
    );
  });

  test('is inspected', async () => {
    const { taken, doppler, problem } = await inspectFiles([native({ timesS })]);
    expect([taken.times, problem]).toEqual([
      'run.npz: timesS: 3 snapshots, 10 ms apart, over 22 ms, with a time for each port',
      null,
    ]);
    expectClose([doppler.resolutionHz, doppler.rangeHz], [1 / 0.03, 100]);
  });
});

describe('other files', () => {
  // Frequency by element by snapshot, as MATLAB users save it.
  const H = complex([K, L, L], (k, m, s) => value(s, m, 0, k));
  const run = (more) => mat({ H, f, positions: line, ...more });
  const withTable = (text, times = 'times.csv') => read([run(), file('times.csv', text)], { snapshotAxis: 3, times });
  const inMs = (s, m) => 1e3 * time(s, m);

  test('take times from a variable that has the axes of the data', async () => {
    const t = reals([L, L], (m, s) => inMs(s, m));
    expectRows(await read(run({ t_ms: t }), { snapshotAxis: 3, times: 't_ms' }));
    expectRows(await read(run({ t }), { snapshotAxis: 3, times: 't', timeUnit: 'ms' }));
    await refusal(read(run({ t }), { snapshotAxis: 3, times: 't' }), /t states no unit. Give --time-unit/);
  });

  test("place a table's rows by its counters", async () => {
    const rows = all((s, m) => [[m + 1, inMs(s, m), s]]).reverse();
    expectRows(await withTable(`element,time (ms),snapshot\n${lines(rows)}`));
    await refusal(withTable(`element,time (ms),snapshot\n${lines(rows.slice(1))}`), /8 rows repeat or lack some/);
    await refusal(withTable(`a,time (ms),b\n${lines(rows)}`), /is 9, but .* named snapshot, element/);
    expectRows(await withTable(`time_s\n${lines(all(time))}`));
  });

  test('take times from a column beside the samples', async () => {
    const rows = all((s, m) => range(K).map((k) => [time(s, m), m + 1, f.values[k], ...value(s, m, 0, k)]));
    const table = file('run.csv', `time_s,element,freq_Hz,re,im\n${lines(rows)}`);
    expectRows(await read(table, { array: 'ula:3,5mm,y', snapshotAxis: 2, times: 'time_s' }));
  });

  test('take intervals and the order of the switch', async () => {
    const flags = { snapshotAxis: 3, snapshotInterval: '10ms', switchInterval: 1e-3 };
    expectRows(await read(run(), flags));
    const shuffled = (s, m) => time(s, [1, 2, 0][m]);
    expectRows(await read(run(), { ...flags, switchOrder: '3,1,2', drop: 1 }), { ports: [1, 2] }, shuffled);
    expectRows(await read(run({ order: real([2, 0, 1]) }), { ...flags, switchOrder: 'order' }), undefined, shuffled);
    const starts = { times: 'timesS', switchInterval: '1ms', txSwitchInterval: '100us' };
    expectRows(await read(link({ timesS: real([0, 0.01, 0.02]) }), starts), { txPorts: range(L) });
  });
});

test.each([
  [{ timesS: real([0, 1]) }, {}, /timesS is 2, but run.npz: Y is 3 x 3 without.*each of its 3 snapshots/],
  [{ timesS: reals([L, L], (s, m) => (s === 1 && m === 2 ? Number.NaN : s)) }, {}, /NaN at snapshot 2, element 3/],
  [{ timesS: { shape: [L], values: Float32Array.of(1.7e9, 1.7e9 + 1, 1.7e9 + 2) } }, {}, /all 3.*double precision/],
  [{ timesS: complex([L], (s) => [s, 1]) }, {}, /is complex/],
  [{ t_mm: real([0, 1, 2]) }, { times: 't_mm' }, /is in mm, but times/],
  [{ timesS }, { switchInterval: '1us' }, /ports' own times/],
  [{ timesS }, { snapshot: '2:4' }, /from 1 to 3, not "2:4"/],
  [{}, { snapshotInterval: '1ms', average: true }, /--average cancels/],
  [{}, { snapshotInterval: '1ms', switchInterval: 50 }, /take 150 s, but --snapshot-interval is only 1 ms/],
  [{}, { switchInterval: '1ms' }, /Give --snapshot-interval or --times/],
  [{}, { snapshotInterval: 1, switchInterval: '1ms', switchOrder: '1,2,2' }, /each of the receiver's 3 ports once/],
  [{}, { snapshotInterval: 1, txSwitchInterval: '1ms' }, /--tx-switch-interval is for several ports/],
  [{ timesS, Y: complex([L, L, K], (s) => [s === 2 ? Number.NaN : 1, 1]) }, {}, /NaN at snapshot 3, element 1/],
])('refuses bad times %#', (arrays, options, message) => refusal(read(native(arrays), options), message));

test.each([
  [{ timesS: { shape: [L], values: Float32Array.of(5000, 5000.01, 5000.02) } }, /held only to 488.3 us/],
  [{ timesS: reals([L, L], (m, s) => time(s, m)) }, /not transposed/],
  [{ timesS: real([0.98, 0.99, 0]) }, /snapshot 3 is no later/],
  [{ timesS, Y: complex([L, L, K], (s) => (s === 1 ? [0, 0] : [1, 1])) }, /no signal in snapshot 2/],
])('warns of doubtful times %#', async (arrays, message) => {
  expect(await warnings(native(arrays))).toEqual([expect.stringMatching(message)]);
});
