import { expect, test } from 'vitest';
import { readPathList } from '../../src/io/inputs/path-list.ts';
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
  expect(pathsOf('azimuthDeg,delayNs,powerDb,dopplerHz\n', (text) => notes.push(text))).toEqual([]);
  expect(notes).toEqual(['paths.csv: did not use dopplerHz.']);
});

test.each([
  ['azimuthDeg,delayNs,powerDb\ndeg,us,dB\n1,2,3', /"delayNs \(us\)" is not known/],
  ['azimuthDeg,theta,delayNs,powerDb\n1,2,3,4', /"theta" is not known/],
  ['azimuthDeg,delayNs,delay_us,powerDb\n1,2,3,4', /gives delayNs twice/],
  ['azimuthDeg,delayNs,powerDb\n1,2,3\n4,,6', /line 3: delayNs/],
])('%j is refused', (text, message) => {
  expect(() => pathsOf(text)).toThrow(message);
});
