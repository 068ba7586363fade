import { expect, test } from 'vitest';
import { readPathList } from '../../src/io/inputs/path-list.ts';
import { encodeResult } from '../../src/io/results/write.ts';
import { synthesize } from '../../src/model/path/synthesize.ts';
import { result, sounding, worstError } from '../support/two-ends.js';
import { expectClose, file } from './support.js';

const pathsOf = (text, note) => readPathList(file('paths.csv', text), note).paths;

test.each([
  'azimuthDeg,elevationDeg,delayNs,powerDb,distanceM\ndeg,deg,ns,dB,m\n90,30,2000,-20,\n90,30,2000,-20,4',
  'Run 3\nazimuth;elevation;delay;power;distance\n[°];[°];[µs];[dB];[cm]\n-----\n90;30;2,0;-20\n90;30;2,0;-20;400\nTotal;2',
  `# azimuth_rad zenith_deg delay_s path_loss_dB range_m\n# by hand\n${Math.PI / 2} 60 2e-6 20 plane\n${Math.PI / 2} 60 2e-6 20 4`,
  'note,azimuthDeg,elevationDeg,delayNs,gainDb,distanceM\n"a\nb",90,30,2000,-20,inf\n,90,30,2000,-20,4',
])('headings and units are read as in any table (%#)', (text) => {
  const paths = pathsOf(text);
  expect(paths.map(({ distanceM }) => distanceM)).toEqual([null, 4]);
  for (const { azimuthDeg, elevationDeg, delayNs, gain } of paths)
    expectClose([azimuthDeg, elevationDeg, delayNs, gain.re, gain.im], [90, 30, 2000, 0.1, 0]);
});

test('a list may be empty, and names the columns that it does not use', () => {
  const notes = [];
  expect(pathsOf('azimuthDeg,delayNs,powerDb,bounces\n', (text) => notes.push(text))).toEqual([]);
  expect(notes).toEqual(['paths.csv: did not use bounces.']);
});

test.each([
  ['azimuthDeg,delayNs,powerDb\ndeg,us,dB\n1,2,3', /"delayNs \(us\)" is not known/],
  ['azimuthDeg,theta,delayNs,powerDb\n1,2,3,4', /"theta" is not known/],
  ['azimuthDeg,delayNs,delay_us,powerDb\n1,2,3,4', /gives delayNs twice/],
  ['azimuthDeg,delayNs,powerDb\n1,2,3\n4,,6', /line 3: delayNs/],
])('%j is refused', (text, message) => {
  expect(() => pathsOf(text)).toThrow(message);
});

test.each(['json', 'csv'])('a result of both ends in %s gives its channel again', async (format) => {
  const { paths } = readPathList(file(`r.${format}`, await encodeResult(format, result)));
  // A table has no place for the visibility.
  const { visibility } = result.paths[1].departure;
  const whole =
    format === 'csv' ? paths.with(1, { ...paths[1], departure: { ...paths[1].departure, visibility } }) : paths;
  expect(worstError(synthesize(whole, sounding), sounding.samples)).toBeLessThan(1e-8);
});

test("a departure takes units and synonyms, and a specular path's distance serves both ends", () => {
  const notes = [];
  const text =
    'azimuthDeg,distanceM,delayNs,powerDb,departure_azimuth_deg,tx_zenith_deg,txDistance (cm),rollDeg,parity,XPR (dB),kind\n' +
    '0,4,20,0,190,60,,0,-1,,specular\n0,4,20,0,10,90,250,,,12,specular\n0,4,20,0,,,,,,,';
  const [image, point, bare] = pathsOf(text, (note) => notes.push(note));
  expect(image).toMatchObject({
    departure: { azimuthDeg: -170, elevationDeg: 30, distanceM: 4 },
    specular: { rollDeg: 0, parity: -1 },
  });
  expect(point).toMatchObject({ departure: { distanceM: 2.5 }, xprDb: 12 });
  expect(Object.keys(bare)).toEqual(['azimuthDeg', 'elevationDeg', 'distanceM', 'delayNs', 'gain']);
  expect(notes.at(-1)).toMatch(/^warning: paths.csv, line 3 is called specular but has no rollDeg/);
});

const MATRIX = 'thetaThetaRe,thetaThetaIm,thetaPhiRe,thetaPhiIm,phiThetaRe,phiThetaIm,phiPhiRe,phiPhiIm';

test('a whole matrix stands for the gain', () => {
  const [{ gain, polarisation }] = pathsOf(`azimuthDeg,delayNs,${MATRIX}\n0,1,0,3,4,0,0,0,5,0`);
  expectClose([gain.re, gain.im, polarisation[0][1].re], [0, 5, 4]);
});

test.each([
  [`azimuthDeg,delayNs,powerDb,${MATRIX}\n0,1,-80,1,0,0,0,0,0,-1,0`, /-80.0 dB, but its matrix gives 0.0 dB/],
  ['azimuthDeg,delayNs,powerDb,rollDeg\n0,1,2,3', /both a rollDeg and a parity/],
  ['azimuthDeg,delayNs,powerDb,txElevationDeg\n0,1,2,3', /lacks txAzimuthDeg/],
  ['azimuthDeg,delayNs,powerDb,txAzimuthDeg,tx_elevation\n0,1,2,3,4', /"tx_elevation" is not known/],
  [
    '[{"azimuthDeg":0,"delayNs":1,"powerDb":2,"departure":{"azimuthDeg":1,"distance":2}}]',
    /"departure.distance" is not/,
  ],
  ['[{"azimuthDeg":0,"delayNs":1,"powerDb":2,"polarisation":[[1,0],[0,1]]}]', /polarisation is two rows/],
  ['[{"azimuthDeg":0,"delayNs":1,"powerDb":2,"departure":30}]', /departure is an object/],
])('a path of both ends is checked (%#)', (text, message) => {
  expect(() => pathsOf(text)).toThrow(message);
});
