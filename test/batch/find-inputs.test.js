import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test, vi } from 'vitest';
import { encodeArrays } from '../../src/io/formats/save.ts';
import { findInputs } from '../../src/node/batch/inputs.ts';
import { citi, range } from '../io/support.js';
import { soundingFrom, writeSounding } from '../support/campaign.js';
import { scratchFolder } from '../support/cli.js';

const ROW = { shape: [32], values: soundingFrom(0).samples.slice(0, 64), complex: true };

/** The fixture's 16-bit samples, as that many channels. */
function wav(channels) {
  const bytes = readFileSync(new URL('../fixtures/io/pulses-16.wav', import.meta.url));
  const format = bytes.indexOf('fmt ') + 8;
  bytes.writeUInt16LE(channels, format + 2);
  bytes.writeUInt16LE(2 * channels, format + 12);
  return bytes;
}

function sweeps(elements) {
  const lists = ['VAR_LIST_BEGIN', ...range(elements).map((m) => m + 1), 'VAR_LIST_END', 'SEG_LIST_BEGIN'];
  return citi(
    `NAME DATA\nVAR POS MAG ${elements}\nVAR FREQ MAG 8\nDATA S[2,1] RI`,
    [...lists, 'SEG 28e9 30e9 8', 'SEG_LIST_END'].join('\n'),
    range(8 * elements).map((n) => [Math.cos(n), -Math.sin(n)]),
  );
}

/** A folder with these files. Those named el... hold one element, and the others of known formats a whole sounding. */
async function tree(files) {
  const top = scratchFolder();
  for (const file of files) {
    const path = join(top, file);
    mkdirSync(dirname(path), { recursive: true });
    if (/el\d.*\.mat$/.test(file)) writeFileSync(path, encodeArrays('mat', { H: ROW }));
    else if (/\.(npz|mat)$/.test(file) && !file.includes('broken')) await writeSounding(path, 0);
    else if (file.endsWith('.wav')) writeFileSync(path, wav(/el\d/.test(file) ? 1 : 3));
    else if (file.endsWith('.cti')) writeFileSync(path, sweeps(/el\d/.test(file) ? 1 : 2));
    else writeFileSync(path, 'text');
  }
  const find = async (given, options = {}) => {
    if (options.calibration) options.calibration = join(top, options.calibration);
    const found = await findInputs([join(top, given)], { folder: join(top, 'out'), formats: ['json'], options });
    return found.map((path) => relative(top, path).replaceAll('\\', '/'));
  };
  return { top, find };
}

const DESCRIBED = { array: 'uca:2,0.01', freq: '28GHz:30GHz' };

test.each([
  ['days of soundings', ['d1/p1.npz', 'd1/p2.npz', 'd2/p1.mat']],
  ['sites of days', ['a/d1/p1.npz', 'a/d2/p1.npz', 'b/d1/p1.npz']],
  ['soundings beside folders of more', ['d1/p1.npz', 'p1.npz']],
  ['a day that begins with a damaged file', ['d1/broken.npz', 'd1/p2.npz']],
  ['days beside a calibration sweep', ['d1/p1.npz', 'd2/p1.npz', 'thru.s2p'], ['d1/p1.npz', 'd2/p1.npz']],
  ['days of Touchstone folders', ['d1/p1/1.s2p', 'd1/p1/2.s2p', 'd1/p2/1.s2p'], ['d1/p1', 'd1/p2']],
  ['a .mat for each element', ['p1/el1.mat', 'p1/el2.mat', 'p2/el1.mat', 'p2/el2.mat'], ['p1', 'p2'], DESCRIBED],
  [
    'days of those',
    ['d1/p1/el1.mat', 'd1/p1/el2.mat', 'd1/p2/el1.mat', 'd1/p2/el2.mat'],
    ['d1/p1', 'd1/p2'],
    DESCRIBED,
  ],
  ['a folder for each element', ['p1/el1/H.mat', 'p1/el2/H.mat'], ['p1'], DESCRIBED],
  [
    'days beside a folder with the calibration',
    ['cal/thru.npz', 'd1/p1.npz'],
    ['d1/p1.npz'],
    { calibration: 'cal/thru.npz' },
  ],
  ['SOFA files, even if they do not read', ['p1.sofa', 'p2.sofa']],
  ['multichannel WAVs, even without their array', ['p1.wav', 'p2.wav']],
  [
    'days of WAVs and a .mat',
    ['d1/p1.wav', 'd1/p2.wav', 'd1/p3.wav', 'p4.mat', 'p5.wav'],
    undefined,
    { array: 'ula:3,3cm,y' },
  ],
  ['a WAV for each element', ['p1/el1.wav', 'p1/el2.wav', 'p2/el1.wav', 'p2/el2.wav'], ['p1', 'p2']],
  ['whole CITIfiles beside a .mat', ['p1.cti', 'p2.cti', 'p3.mat'], undefined, { array: 'uca:2,0.01' }],
  ['a CITIfile for each element', ['el1.cti', 'el2.cti', 'notes.mat'], [''], { array: 'uca:2,0.01' }],
  ['a damaged file beside more days', ['a/broken.npz', 'a/d1/p1.npz']],
  ['repeats to average', ['p1/r1.npz', 'p1/r2.npz'], ['p1'], { average: true }],
  [
    "this batch's results and another's",
    ['p.npz', 'out/results/p.npz', 'o/results/p.npz', 'o/records/p.json'],
    ['p.npz'],
  ],
])('a folder of %s', async (_, files, inputs = files, options = {}) => {
  expect(await (await tree(files)).find('.', options)).toEqual(inputs);
});

test('a subfolder that is left out is named, and a link that loops is followed once', async () => {
  const { top, find } = await tree(['p1.npz', 'photos/room.jpg']);
  symlinkSync(top, join(top, 'again'), 'junction');
  const written = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const found = await find('.');
  const said = written.mock.calls.join();
  written.mockRestore();
  expect(found).toEqual(['p1.npz']);
  expect(said).toMatch(/photos is left out/);
});

test.each([
  ['*/*.npz', ['d (1)/p1.npz', 'd (1)/p[2].npz', 'd2/p2.npz', 'd2/p10.npz']],
  ['d2/p?.npz', ['d2/p2.npz']],
  ['d (1)/p[1-3].*', ['d (1)/p1.npz']],
  ['d (1)/p[2].npz', ['d (1)/p[2].npz']],
  ['**/p1.npz', ['d (1)/p1.npz', 'd2/deep/p1.npz']],
  ['d2/d*', ['d2/deep/p1.npz']],
])('the pattern %s', async (pattern, inputs) => {
  const files = [
    'd (1)/p1.npz',
    'd (1)/p[2].npz',
    'd2/p2.npz',
    'd2/p10.npz',
    'd2/deep/p1.npz',
    'd2/.p3.npz',
    'out/results/p1.npz',
  ];
  expect((await (await tree(files)).find(pattern)).sort()).toEqual(inputs.toSorted());
});
