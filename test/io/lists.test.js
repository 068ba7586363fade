// Lists as PowerShell passes them on, with a blank for each comma.
import { expect, test } from 'vitest';
import { commandLine } from '../../src/command-line.ts';
import { sceneFrom } from '../../src/io/inputs/scene-flags.ts';
import { listItems } from '../../src/io/lists.ts';
import { readMatrix } from '../../src/io/read.ts';
import { pointsFrom } from '../../src/node/sweep/design.ts';
import { shellWords } from '../support/shell.js';
import { complex, f, file, H, K, lines, M, mat, position, range, real, s2p, sample } from './support.js';

const blanked = (options) =>
  Object.fromEntries(Object.entries(options).map(([key, text]) => [key, text.replaceAll(',', ' ')]));

test.each([
  ['64, 5 mm ,y', ['64', '5 mm', 'y']],
  [' 64 5 mm  y', ['64', '5 mm', 'y']],
  ['28 GHz : 29 GHz 29.5 G:30 G', ['28 GHz : 29 GHz', '29.5 G:30 G']],
  ['45 H', ['45', 'H']],
  ['1,5 2,5', ['1', '5 2', '5']],
])('the items of "%s"', (text, items) => {
  expect(listItems(text)).toEqual(items);
});

const [x, y] = [0, 1].map((axis) => real(range(M).map((m) => position(m)[axis])));
const S = complex([2, 2, 4, K], (a, b, c, k) => sample(8 * a + 4 * b + c, k));
const variables = mat({ H, S, f: real(f), x, y });
const table = lines([
  'freq_Hz,left_re,left_im,right_re,right_im',
  ...f.map((hertz, k) => [hertz, ...sample(0, k), ...sample(1, k)]),
]);

test.each([
  [variables, { data: 'H', array: 'uca:16,0.012', band: '28GHz:28.5GHz,29GHz:30GHz', drop: '3,5:6' }],
  [variables, { data: 'H', array: 'ula:8,5mm,y', slant: '45,-45', pattern: 'horn:60,-20', facing: '0' }],
  [variables, { data: 'H', array: 'x,y,0' }],
  [variables, { data: 'S', array: 'ula:4,0.005,z', txArray: 'ura:2x2,0.005,xz', txAxis: '1,2' }],
  [variables, { data: 'S[1,0,:,:]', array: 'uca:4,0.005' }],
  [
    file(
      'a.s2p',
      s2p((k) => sample(0, k)),
    ),
    { param: 'S21,S1,2' },
  ],
  [file('a.csv', table), { param: 'right,left' }],
])('reading with list %#', async (input, options) => {
  const [{ notes: _, ...wanted }, read] = await Promise.all(
    [options, blanked(options)].map((each) => readMatrix([input], each)),
  );
  expect(read).toMatchObject(wanted);
});

test('the lists of a scene and of a sweep', async () => {
  const flags = { array: 'uca:8,0.01', points: '8', drift: '30,0.3', diffuse: '0.3,17,20', elementErrors: '0.3,3' };
  expect((await sceneFrom('los', blanked(flags))).scene).toEqual((await sceneFrom('los', flags)).scene);
  const sweep = { snr: '-10 0', elements: '90', frequencies: '32', paths: '1', distance: '5' };
  expect(pointsFrom((name) => sweep[name]).points.map(({ snr }) => snr)).toEqual([-10, 0]);
});

test("the tests' stand-in for a shell undoes a command line's quoting", () => {
  const words = ['nearpath', 'my run.mat', 'S(:,:,2)', "it's $5", 'C:\\data', '#1'];
  expect(shellWords(`${commandLine(words)} # a comment`)).toEqual(words);
});
