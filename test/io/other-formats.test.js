import { zipSync } from 'fflate';
import { test } from 'vitest';
import { inspectFiles } from '../../src/io/inspect.ts';
import { readMatrix } from '../../src/io/read.ts';
import { expectClose, file, refusal } from './support.js';

test.each([
  ['a.s2p', 'VAR pos = 1\nBEGIN ACDATA\n# GHz S RI R 50\n%F n11x n11y\n28 0 0\nEND', /MDIF file. Export/],
  ['a.txt', 'NAME a\nGAIN 6 dBi\nHORIZONTAL 2\n0 0\n180 9\nVERTICAL 2\n0 0\n180 9', /MSI Planet.*Export/],
  ['a.txt', '0 180 2\n0 360 2\nFrequencies 1\nFrequency 1e9\n1 0 0 0', /HFSS far-field/],
  ['a.ffs', '// CST Farfield Source File\n3.0', /CST far-field/],
  ['a.s2p', '# ns S RI R 50\n0 0 0 1 0 0 0 0 0', /runs over time/],
  ['a.s1p', '# Hz S RI R 50\n0 1 0\n1e-9 1 0', /runs over time/],
  ['a.mat', '# Created by Octave 9', /save -v7/],
  ['a.npz', 'version https://git-lfs.github.com/spec/v1', /git lfs pull/],
  ['a.csv', '<!DOCTYPE html>\n<p>404</p>', /web page/],
  ['a.json', '{"re": [1, 2], "im": [3, 4]}', /JSON file/],
  ['a.npy', Uint8Array.of(0x80, 4, 0x95, 0), /pickle/],
  ['a.wav', 'fLaC\0\0', /FLAC.*Convert it to WAV/],
  ['a.sigmf-data', Uint8Array.of(1, 0, 0, 0, 7, 7, 7, 7), /raw samples/],
  ['a.pt', zipSync({ 'a/data.pkl': new Uint8Array(1) }), /PyTorch/],
])('%s is refused by name (%#)', (name, content, message) => refusal(inspectFiles([file(name, content)]), message));

test('an ending alone refuses nothing', async () => {
  expectClose((await readMatrix([file('thru.cal', 'freq,re,im\n1e9,1,2\n2e9,3,4')])).samples, [1, 2, 3, 4]);
});
