import { describe, expect, test } from 'vitest';
import { expectClose, file, lines, mat, native, range, read, real, refusal, warnings } from './support.js';

const patternOf = async (saved, selector = '') =>
  (await read([native, saved], { pattern: saved.name + selector, facing: 0 })).antenna.pattern;
const cut = (heading, value) =>
  file('p.csv', lines([`"Phi [deg]",${heading}`, ...[0, 120, 240].map((az) => [az, value])]));

test.each([
  ['"mag(GainTotal) []"', 100],
  ['"RealizedGainTotal []"', 100],
  ['"Abs(Dir.)[ ]"', 100],
  ['power_linear', 100],
  ['"mag(rETotal) [V]"', 10],
  ['field_mag', 10],
  ['"dB(GainTotal) []"', 20],
  ['gain_dBd', 17.85],
])('%s of %d is a field of 10', async (heading, value) => {
  expectClose((await patternOf(cut(heading, value))).values, [10, 0, 10, 0, 10, 0]);
});

test('an attenuation is a loss, in a table and in a variable', async () => {
  const variables = mat({ attenuation_dB: real([20, 20, 20]), azimuthDeg: real([0, 120, 240]) }, 'p.mat');
  for (const saved of [cut('attenuation_dB', 20), variables])
    expectClose((await patternOf(saved)).values, [0.1, 0, 0.1, 0, 0.1, 0]);
});

test('a linear gain that may be a power or a field is refused', async () => {
  await refusal(patternOf(cut('gain_linear', 4)), /a power or a field/);
  await refusal(
    patternOf(mat({ gain: real([4, 4, 4]), azimuthDeg: real([0, 120, 240]) }, 'p.mat')),
    /a power or a field/,
  );
});

describe.each([
  ['-180 to 180', range(9).map((i) => 45 * i - 180)],
  ['0 to 315', range(8).map((i) => 45 * i)],
])('cuts with theta from %s', (_, thetas) => {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => (deg) => of((deg * Math.PI) / 180));

  // Both formulas hold for any theta: a function of direction, and the theta component of a short dipole along x + y.
  test.each([
    ['re,im', (theta, phi) => 3 + sin(theta) * (cos(phi) + 0.5 * sin(phi)) + 0.25 * cos(theta)],
    ['re(rETheta),im(rETheta)', (theta, phi) => cos(theta) * (cos(phi) + sin(phi))],
  ])('fill the sphere under %s', async (heading, field) => {
    const rows = [0, 90].flatMap((phi) => thetas.map((theta) => [phi, theta, field(theta, phi), 0]));
    const { azimuthDeg, elevationDeg, values } = await patternOf(
      file('p.csv', lines([`phi,theta,${heading}`, ...rows])),
    );
    expect([azimuthDeg, elevationDeg]).toEqual([
      [0, 90, 180, 270],
      [-90, -45, 0, 45, 90],
    ]);
    expectClose(
      values,
      elevationDeg.flatMap((el) => azimuthDeg.flatMap((az) => [field(90 - el, az), 0])),
    );
  });
});

test("CST's text export gives the component that is named, and a warning if it points along +z", async () => {
  const heading =
    'Theta [deg.]  Phi   [deg.]  Abs(Dir.)[dBi   ]   Abs(Phi  )[dBi   ]  Phase(Phi  )[deg.]\n------------\n';
  const rows = [0, 180].flatMap((phi) => [0, 90, 180].map((theta) => [theta, phi, 1, theta ? -20 : 0, 90]));
  const saved = file('p.txt', heading + lines(rows, '   '));
  expectClose(
    (await patternOf(saved, ':phi')).values,
    [0.1, 0.1, 0.1, 0.1, 1, 1].flatMap((size) => [0, size]),
  );
  expect(await warnings([native, saved], { pattern: 'p.txt:phi', facing: 0 })).toEqual([
    expect.stringMatching(/along \+z/),
  ]);
});
