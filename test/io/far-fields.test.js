import { describe, expect, test } from 'vitest';
import { cstText, errorOf, ffd, ffe, ffs, sphere, steps, tiltedDipole } from './far-fields.js';
import { expectClose, file, lines, native, read, refusal, warnings } from './support.js';

const load = (text, name = 'p.txt', selector = '') =>
  read([native, file(name, text)], { pattern: name + selector, facing: 0 });
const patternOf = async (...given) => (await load(...given)).antenna.pattern;
const warningsOf = (text, options) =>
  warnings([native, file('p.txt', text)], { pattern: 'p.txt', facing: 0, ...options });

const WRITERS = [
  ['HFSS .ffd', ffd],
  ['CST .ffs', ffs],
  ['CST .ffs with phi fastest', (antenna, grid) => ffs(antenna, grid, false)],
  ['FEKO .ffe', ffe],
  ['FEKO .ffe with phi fastest', (antenna, grid) => ffe(antenna, grid, false)],
  ["CST's text", cstText],
];

describe.each(WRITERS)('%s', (_, write) => {
  test.each([
    ['a sphere', {}, [13, 7]],
    ['cuts through the poles', { thetas: steps(-180, 180, 30), phis: steps(0, 150, 30) }, [12, 7]],
    ['a sphere that is covered twice', { thetas: steps(-180, 180, 30), phis: steps(-180, 180, 30) }, [12, 7]],
    ['descending angles', { thetas: steps(180, 0, -30) }, [13, 7]],
  ])('gives the gain of a tilted dipole on %s', async (_, change, shape) => {
    const text = write(tiltedDipole, { ...sphere(30), ...change });
    const pattern = await patternOf(text);
    expect([pattern.azimuthDeg.length, pattern.elevationDeg.length]).toEqual(shape);
    expect(pattern.frequenciesHz).toEqual(write === cstText ? [0] : [28e9, 30e9]);
    expect(errorOf(pattern, tiltedDipole)).toBeLessThan(1e-7);
    expect(await warningsOf(text)).toEqual([]);
  });

  test('gives a hemisphere, with a warning', async () => {
    const text = write(tiltedDipole, { ...sphere(30), thetas: steps(0, 90, 30) });
    expect(errorOf(await patternOf(text), tiltedDipole)).toBeLessThan(1e-7);
    expect(await warningsOf(text)).toContainEqual(expect.stringMatching(/elevations from 0 to 90 only/));
  });

  test('is refused if its last row is lost', () =>
    refusal(load(write(tiltedDipole, sphere(90)).replace(/.*\n$/, '')), /cut off or damaged|has no value at/));
});

test('an .ffd may have commas, and no frequency', async () => {
  const text = ffd(tiltedDipole, { ...sphere(45), hertz: undefined }).replaceAll(' ', ',');
  const { antenna, notes } = await load(text, 'p.ffd');
  expect(errorOf(antenna.pattern, tiltedDipole)).toBeLessThan(1e-7);
  expect(notes).toContainEqual(expect.stringMatching(/assuming that its port was fed 1 W/));
});

test.each([
  ['a linear gain', { unit: '      ', size: (field) => field ** 2 }, false],
  ['a field', { total: 'E   ', unit: 'V/m   ', size: (field) => field }, true],
  ['a field in dB', { total: 'E   ', unit: 'dB(V/m)' }, true],
  ['a power density', { total: 'P   ', unit: 'W/m^2 ', size: (field) => field ** 2 }, true],
])("CST's text may hold %s", async (_, columns, warns) => {
  const text = cstText(tiltedDipole, sphere(45), columns);
  expect(errorOf(await patternOf(text), tiltedDipole)).toBeLessThan(1e-7);
  expect(await warningsOf(text)).toEqual(warns ? [expect.stringMatching(/not a gain/)] : []);
});

test("HFSS's report may have another unit in each column", async () => {
  const head = '"Phi [deg]","Theta [deg]","re(rETheta) [V]","im(rETheta) [mV]","re(rEPhi) [uV]","im(rEPhi) [V]"';
  const rows = [0, 120, 240].flatMap((phi) =>
    [0, 45, 90].map((theta) => [phi, theta, ...tiltedDipole(theta, phi).map((x, i) => x * [1, 1e3, 1e6, 1][i])]),
  );
  expect(errorOf(await patternOf(lines([head, ...rows])), tiltedDipole)).toBeLessThan(1e-9);
});

test("HFSS's report may be in dB and degrees", async () => {
  const head = 'Phi [deg],Theta [deg],dB(rETheta) [mV],ang_deg(rETheta) [deg],dB(rEPhi) [mV],ang_deg(rEPhi) [deg]';
  const rows = [0, 180].flatMap((phi) => [45, 90].map((theta) => [phi, theta, 20, 90, 0, 180]));
  expect(errorOf(await patternOf(lines([head, ...rows])), () => [0, 10, -1, 0])).toBeLessThan(1e-9);
});

test('a component that is named is a scalar pattern, in the volts of the file', async () => {
  const vertical = () => [3, 4, 0, 0];
  const { kind, values } = await patternOf(ffe(vertical, { ...sphere(90), hertz: [28e9] }), 'p.ffe', ':etheta');
  expect(kind).toBe('table');
  expectClose(
    values.slice(0, 2),
    [3, 4].map((part) => part * Math.sqrt(59.9584916 * 0.007)),
  );
});

describe('Ludwig 3 components', () => {
  // The unit vectors x and y, carried from the z axis to each direction along its meridian.
  const ludwig = (theta, phi) => {
    const [cos, sin] = [Math.cos, Math.sin].map((of) => of((phi * Math.PI) / 180));
    const [a, b, c, d] = tiltedDipole(theta, phi);
    return [a * cos - c * sin, b * cos - d * sin, a * sin + c * cos, b * sin + d * cos];
  };
  const cuts = { thetas: steps(-180, 180, 30), phis: steps(0, 150, 30) };
  const cst = (first, second, grid) => cstText(ludwig, grid).replaceAll('(Theta)', first).replaceAll('(Phi  )', second);
  const hfss = lines([
    'Phi [deg],Theta [deg],re(rEL3X) [V],im(rEL3X) [V],re(rEL3Y) [V],im(rEL3Y) [V]',
    ...cuts.phis.flatMap((phi) => cuts.thetas.map((theta) => [phi, theta, ...ludwig(theta, phi)])),
  ]);

  test.each([
    ['Horiz and Verti', cst('(Horiz)', '(Verti)', sphere(30)), []],
    ['Cross and Copol', cst('(Cross)', '(Copol)', cuts), [/Copol .* vertical/]],
    ['L3X and L3Y', hfss, [/not a gain/]],
  ])('are read from %s, with their convention stated', async (_, text, doubts) => {
    const { antenna, notes } = await load(text);
    expect(errorOf(antenna.pattern, tiltedDipole)).toBeLessThan(1e-7);
    expect(notes).toContainEqual(expect.stringContaining('horizontal = Etheta cos phi - Ephi sin phi'));
    expect(await warningsOf(text)).toEqual(doubts.map((doubt) => expect.stringMatching(doubt)));
  });
});

test.each([
  [(text) => text.replaceAll('(Theta)', '(Left )').replaceAll('(Phi  )', '(Right)'), cstText, /circular.*LEFT, RIGHT/],
  [
    (text) => text.replaceAll('(Theta)', '(Cross)').replaceAll('(Phi  )', '(Copol)'),
    cstText,
    /like Ludwig 3.*change with phi/,
  ],
  [(text) => text.replace('Abs(Gain)', 'Abs(H   )'), cstText, /magnetic field/],
  [(text) => text.replace('Phase(Phi  )', 'Other'), cstText, /component without its phase/],
  [(text) => text.replaceAll('Spherical', 'Cartesian'), ffe, /Cartesian coordinates/],
  [(text) => text.replaceAll('Gain(', 'RCS('), ffe, /radar cross section/],
  [(text) => text.replace('FarField1', 'Cut'), ffe, /holds the far fields Cut and FarField1/],
  [(text) => text.replace('Farfield\n', 'Multipoles\n'), ffs, /type Multipoles/],
  [(text) => text.replace('Frequencies 2', 'Frequencies 3'), ffd, /2 blocks of rows, not 3/],
  [(text) => text.replace(/(?<=\n-?\d+)\./g, ','), ffd, /line 5: .*Decimal commas/],
  [(text) => text.replace(/\S+\n$/, 'NaN\n'), ffs, /"NaN" is not a finite number/],
])('what cannot be read rightly is refused by name (%#)', (change, write, message) =>
  refusal(load(change(write(tiltedDipole, sphere(90)))), message),
);

test('an .ffs that knows none of its powers stays in volts, with a warning', async () => {
  const text = ffs(tiltedDipole, sphere(45)).replace(/^(0\.[345]|1\.5)$/gm, '-1');
  expect(await warningsOf(text)).toEqual([expect.stringMatching(/not a gain/)]);
});

test('frequencies that do not serve the band get a warning', async () => {
  const late = (theta, phi, hertz) => tiltedDipole(theta, phi).map((part) => (hertz > 29e9 ? -0.5 * part : part));
  expect(await warningsOf(ffd(late, sphere(45)))).toEqual([expect.stringMatching(/between them loses 9.5 dB/)]);
  expect(await warningsOf(ffd(tiltedDipole, { ...sphere(45), hertz: [2.4e9] }))).toEqual([
    expect.stringMatching(/that of 2.4 GHz, but the band is 28 GHz to 30 GHz/),
  ]);
});
