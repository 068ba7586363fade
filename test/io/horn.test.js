import { expect, test } from 'vitest';
import { readHorn } from '../../src/io/inputs/horn-file.ts';
import {
  cell,
  expectClose,
  f,
  file,
  H,
  K,
  lines,
  M,
  mat,
  range,
  real,
  refusal,
  sample,
  scene,
  series,
} from './support.js';

const angles = range(M).map((m) => 22.5 * ((5 * m + 3) % M));
const long = file(
  'horn.csv',
  `azimuth_deg,freq_Hz,re,im\n${lines(angles.flatMap((angle, m) => f.map((hertz, k) => [angle, hertz, ...sample(m, k)])))}`,
);

test.each([
  ['a column', long],
  [
    'headings',
    file(
      'horn.csv',
      lines([
        ['freq_Hz', ...angles.map((angle) => `az${angle}`)],
        ...f.map((hertz, k) => [hertz, ...range(M).map((m) => cell(sample(m, k)))]),
      ]),
    ),
  ],
  ['a variable in radians', mat({ H, f: real(f), phi_rad: real(angles.map((angle) => (angle * Math.PI) / 180)) })],
  ['file names', series((m) => `az${angles[m]}.s2p`)],
])("a horn's azimuths come from %s", async (_, files) => {
  const { azimuthDeg, samples } = await readHorn([files].flat());
  const steps = angles.map((angle) => azimuthDeg.findIndex((each) => Math.abs(each - angle) < 1e-9));
  expectClose(
    steps.flatMap((step) => [...samples.subarray(2 * K * step, 2 * K * (step + 1))]),
    scene.samples,
  );
});

test('a range that overrules unordered angles is warned of', async () => {
  const notes = [];
  await readHorn([long], { hornAzimuth: '0:337.5', hornBeamwidth: 20 }, (text) => notes.push(text));
  expect(notes).toContainEqual(expect.stringMatching(/^warning: --horn-azimuth overrules/));
});

test('steps that are only counted, or angles in no unit, are asked about', async () => {
  await refusal(readHorn(series((m) => `az${m + 1}.s2p`)), /Give --horn-azimuth/);
  await refusal(
    readHorn([mat({ H, f: real(f), turn: real(range(M).map((m) => m / 3)) })], { hornAzimuth: 'turn' }),
    /degrees or in radians/,
  );
});
