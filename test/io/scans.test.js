import { describe, expect, test } from 'vitest';
import { inspectFiles } from '../../src/io/inspect.ts';
import { readMatrix } from '../../src/io/read.ts';
import { recordedOptions } from '../../src/io/results/reopen.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { complex, expectClose, f, file, K, lines, mat, npz, range, read, real, refusal, s2p } from './support.js';

const HORN = { pattern: 'horn:20' };
const BOTH = { ...HORN, txPattern: 'horn:30' };
const [AZ, EL, TX] = [
  [-20, 0, 20, 40],
  [-10, 0, 10],
  [150, 180, 210, 240],
];
const grid = (outer, inner) => outer.flatMap((a) => inner.map((b) => [a, b]));

/** Each sweep holds the angles at which it was measured, so a row that gets another's direction shows. */
const marked =
  (az, el = 0, tx = 0) =>
  (k) =>
    k % 2 ? [1000 + tx, 1] : [az, el + 0.5];
const sweeps = (nameOf, angles) => angles.map((each) => file(`scan/${nameOf(...each)}.s2p`, s2p(marked(...each))));
const matrix = (shape, anglesAt) => complex([...shape, K], (...at) => marked(...anglesAt(...at))(at.at(-1)));
const frequencies = { f: real(f) };

function expectDirections({ sounding, antenna, txAntenna }, rows) {
  const ports = (sounding.txPositionsM?.length ?? 3) / 3;
  const at = (angles = 0, port) => angles[port] ?? angles;
  expect(sounding.samples).toHaveLength(2 * K * rows);
  for (const row of range(rows)) {
    const [m, n] = [Math.floor(row / ports), row % ports];
    const own = marked(at(antenna?.facingDeg, m), at(antenna?.tiltDeg, m), at(txAntenna?.facingDeg, n));
    expectClose(sounding.samples.subarray(2 * K * row, 2 * K * row + 4), [...own(0), ...own(1)], 1e-6);
  }
}

const [inAzimuth, inBoth] = [AZ.map((az) => [az]), grid(AZ, EL)];
const flat = matrix([4], (i) => [AZ[i]]);
const stacked = matrix([4, 3], (i, j) => [AZ[i], EL[j]]);
const square = matrix([3, 3], (i, j) => [AZ[i], EL[j]]);
const looped = matrix([12], (i) => inBoth[i]);
const link = matrix([4, 4], (i, j) => [AZ[i], 0, TX[j]]);
const mesh = (part, shape = [4, 3]) =>
  real(
    inBoth.map((angles) => angles[part]),
    shape,
  );

describe('each sweep gets its own direction', () => {
  // biome-ignore format: one case to a line
  test.each([
    ['az in the names', sweeps((az) => `run3_az${az}`, inAzimuth), HORN, 4],
    ['deg in the names', sweeps((az) => `horn10deg_${az + 0}deg`, inAzimuth), HORN, 4],
    ['one elevation in the names', sweeps((az, el) => `Az${az}El${el}`, grid(AZ, [10])), HORN, 4],
    ['names in folders that mean nothing', sweeps((az) => `el5/to_tx/az${az}`, inAzimuth), HORN, 4],
    ['elevations alone', sweeps((_, el) => `el${el}`, grid([20], EL)), { ...HORN, facing: 20 }, 3],
    ['both angles in the names', sweeps((az, el) => `az${az}_el${el}`, inBoth), HORN, 12],
    ['the elevation first', sweeps((az, el) => `elev_${el}/phi_${az}`, inBoth), HORN, 12],
    ['words after the numbers', sweeps((az, el) => `${az}az_${el}el`, inBoth), HORN, 12],
    ['zenith angles', sweeps((az, el) => `az${az}_theta${90 - el}`, inBoth), HORN, 12],
    ['a grid with holes', sweeps((az, el) => `az${az}_el${el}`, inBoth.toSpliced(4, 2)), HORN, 10],
    ['a counter before the angles', sweeps((az, el) => `${inBoth.findIndex(([a, b]) => a === az && b === el)}_az${az}_el${el}`, inBoth), HORN, 12],
    ['numbered files and a range', sweeps((az) => `step${az / 20 + 2}`, inAzimuth), { ...HORN, facing: '-20:20:40' }, 4],
    ['numbered files and two ranges', sweeps((az, el) => `r${el + 10}_c${az + 20}`, inBoth), { ...HORN, facing: '-20:20:40', tilt: '-10,0,10' }, 12],
    ['a variable', mat({ H: flat, ...frequencies, angles: real(AZ) }), HORN, 4],
    ['a variable in radians', npz({ H: flat, ...frequencies, phi_rad: real(AZ.map((az) => (az * Math.PI) / 180)) }), HORN, 4],
    ['two variables, for MATLAB', mat({ H: stacked, ...frequencies, az: real(AZ), el: real(EL) }), HORN, 12],
    ['two variables, for NumPy', npz({ H: stacked, ...frequencies, az: real(AZ), el: real(EL) }), HORN, 12],
    ['a meshgrid', mat({ H: stacked, ...frequencies, az: mesh(0), el: mesh(1) }), HORN, 12],
    ['a pair for each row', npz({ H: looped, ...frequencies, az: mesh(0, [12]), el: mesh(1, [12]) }), HORN, 12],
    ['a square grid, for MATLAB', mat({ H: square, ...frequencies }), { ...HORN, facing: '-20:20:20', tilt: '-10:10:10', scanOrder: 'az-el' }, 9],
    ['a square grid, for NumPy', npz({ H: square, ...frequencies }), { ...HORN, facing: '-20:20:20', tilt: '-10:10:10', scanOrder: 'az-el' }, 9],
    ['two loops in one axis', mat({ H: looped, ...frequencies, az: real(AZ), el: real(EL) }), { ...HORN, scanOrder: 'az-el' }, 12],
    ['a table of directions', [npz({ H: looped, ...frequencies }), file('d.csv', `azimuth,elevation\n${lines(inBoth)}`)], { ...HORN, facing: 'd.csv' }, 12],
    ['a long table', file('run.csv', `az,el,freq_Hz,re,im\n${lines(inBoth.flatMap((each) => f.map((hertz, k) => [...each, hertz, ...marked(...each)(k)])))}`), HORN, 12],
    ['what --drop leaves', sweeps((az, el) => `az${az}_el${el}`, inBoth), { ...HORN, drop: '2,7' }, 10],
    ['both ends in the names', sweeps((az, _, tx) => `TxAz${tx}_RxAz${az}`, grid(AZ, TX).map(([az, tx]) => [az, 0, tx])), BOTH, 16],
    ['three angles in the names', sweeps((az, el, tx) => `rx_az${az}_el${el}_aod${tx}`, grid(inBoth, TX).map((each) => each.flat())), BOTH, 48],
    ['both ends in variables', mat({ H: link, ...frequencies, rx_az: real(AZ), az_tx: real(TX) }), { ...BOTH, txAxis: 2 }, 16],
    ['the transmitter alone', sweeps((_, __, tx) => `az${tx}`, TX.map((tx) => [0, 0, tx])), { txPattern: 'horn:30' }, 4],
  ])('from %s', async (_, files, options, rows) => {
    const loaded = await read(files, options);
    expectDirections(loaded, rows);
    expect(loaded.notes.filter((note) => note.startsWith('warning'))).toEqual([]);
    expect(loaded.sounding.positionsM.every((x) => x === 0)).toBe(true);
  });

  test('with both of its polarisations', async () => {
    const H = matrix([4, 2], (i) => [AZ[i]]);
    const loaded = await read(mat({ H, ...frequencies, az: real(AZ) }), { ...HORN, slant: 'V,H' });
    expectDirections(loaded, 8);
    expect([...loaded.sounding.slantDeg]).toEqual([0, 90, 0, 90, 0, 90, 0, 90]);
  });
});

describe('off the axis', () => {
  const files = sweeps((az, el) => `az${az}_el${el}`, inBoth);
  const options = { ...HORN, scanRadius: '20mm' };

  test('the phase centre lies along boresight', async () => {
    const place = ([az, el]) => [Math.cos(el) * Math.cos(az), Math.cos(el) * Math.sin(az), Math.sin(el)];
    const places = inBoth.flatMap((angles) => place(angles.map((x) => (x * Math.PI) / 180)).map((x) => 0.02 * x));
    expectClose((await read(files, options)).sounding.positionsM, places);
  });

  test('a converted file needs only the pattern', async () => {
    const converted = await encodeSounding('npz', await readMatrix(files, { scanRadius: '20mm' }));
    const [again, first] = await Promise.all([read(file('run.npz', converted), HORN), read(files, options)]);
    expectDirections(again, 12);
    expectClose(again.sounding.positionsM, first.sounding.positionsM);
  });
});

test.each([
  [sweeps((az) => `az${az}`, inAzimuth), { ...HORN, clockwise: true }],
  [mat({ H: stacked, ...frequencies }), { ...HORN, facing: '-20:20:40', tilt: '-10:10:10', scanRadius: 0.02 }],
  [mat({ H: link, ...frequencies, az: real(AZ), tx_az: real(TX) }), { ...BOTH, txAxis: 2 }],
  [
    npz({ Y: flat, ...frequencies, positions: real(Array(12).fill(0), [4, 3]), aim: real(AZ) }),
    { ...HORN, facing: 'aim' },
  ],
])("a result's flags read its scan again without the pattern, case %#", async (files, options) => {
  const { sounding, input, antenna, txAntenna } = await read(files, options);
  const again = await read(files, recordedOptions({ input, settings: { antenna, txAntenna } }));
  expect(again.sounding).toEqual(sounding);
});

test("a turntable's sense and zero", async () => {
  const facings = async (options) =>
    (await read(mat({ H: flat, ...frequencies }), { ...HORN, ...options })).antenna.facingDeg;
  expectClose(await facings({ facing: '-20:20:40', clockwise: true }), [20, 0, -20, -40]);
  expectClose(await facings({ facing: '-20:20:40', clockwise: true, startAngle: 90 }), [90, 70, 50, 30]);
  expectClose(await facings({ array: 'uca:4,0', facing: 'outward' }), [0, 90, 180, 270]);
});

// biome-ignore format: one case to a line
test.each([
  ['no angles', mat({ H: flat, ...frequencies }), HORN, /--facing its azimuths/],
  ['a radius and no angles', mat({ H: flat, ...frequencies }), { ...HORN, scanRadius: 0.02 }, /directions are not known/],
  ['numbers that may count', sweeps((az) => `az${az / 20 + 2}`, inAzimuth), HORN, /may only count the steps/],
  ['a dash that may be a sign', sweeps((az, el) => `az${az}_el${el}`, grid(AZ, [-20, -10])), HORN, /minus sign/],
  ['a theta that may be either', sweeps((az, el) => `az${az}_theta${el + 20}`, inBoth), HORN, /down from \+z or up/],
  ['two lists of azimuths', mat({ H: flat, ...frequencies, az: real(AZ), phi: real(TX) }), HORN, /az or phi/],
  ['a square grid', mat({ H: square, ...frequencies, az: real(AZ.slice(1)), el: real(EL) }), HORN, /--scan-order az-el if the data's earlier axis/],
  ['two loops in one axis', mat({ H: looped, ...frequencies, az: real(AZ), el: real(EL) }), HORN, /--scan-order az-el if each azimuth/],
  ['a transposed meshgrid', mat({ H: stacked, ...frequencies, az: mesh(0, [3, 4]), el: mesh(1, [3, 4]) }), HORN, /is 3 x 4, but the data's directions are 4 x 3/],
  ['a range with no step', mat({ H: flat, ...frequencies }), { ...HORN, facing: '0:350' }, /FIRST:STEP:LAST/],
  ['a range that is too long', mat({ H: flat, ...frequencies }), { ...HORN, facing: '0:90:360' }, /has 5 /],
  ['zenith angles as tilts', mat({ H: stacked, ...frequencies }), { ...HORN, facing: '0:90:270', tilt: '80:10:100' }, /not the zenith angle/],
  ['a transmitter that turns too', sweeps((az, _, tx) => `txaz${tx}_rxaz${az}`, grid(AZ, TX).map(([az, tx]) => [az, 0, tx])), HORN, /--tx-pattern/],
  ['two kinds of positions', mat({ H: flat, ...frequencies }), { ...HORN, array: 'uca:4,0.1', scanRadius: 0.1 }, /Leave one out/],
])('a scan with %s is refused', (_, files, options, message) => refusal(read(files, options), message));

test('elements at one place are not ready for an estimate without a pattern', async () => {
  const { problem } = await inspectFiles([
    npz({ Y: flat, ...frequencies, positions: real(Array(12).fill(1), [4, 3]) }),
  ]);
  expect(problem).toMatch(/one place.*--pattern/);
});

test("a file's angles make no scan of an array, nor of an antenna that --tx-facing holds still", async () => {
  const angles = { az: real(AZ), el: real(EL), tiltDeg: 5, aod: real([0.5, 0.7]), eod: real(EL) };
  const options = { ...BOTH, array: 'uca:4,5mm', facing: 'outward', txFacing: 180 };
  const { antenna, txAntenna, sounding } = await read(mat({ H: flat, ...frequencies, ...angles }), options);
  expect([antenna.facingDeg, antenna.tiltDeg, txAntenna.facingDeg, txAntenna.tiltDeg]).toEqual([
    'outward',
    undefined,
    180,
    undefined,
  ]);
  expect(sounding.txPositionsM).toBeUndefined();
});
