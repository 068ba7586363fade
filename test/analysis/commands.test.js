import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readHorn } from '../../src/io/inputs/horn-file.ts';
import { readSounding } from '../../src/io/read.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { energy } from '../../src/math/complex.ts';
import { residualOf } from '../../src/model/path/synthesize.ts';
import { runCli, scratchFolder } from '../support/cli.js';

const folder = scratchFolder();
const file = (name) => ({ name, bytes: readFileSync(join(folder, name)) });
const text = (name) => readFileSync(join(folder, name), 'utf8');
const json = (name) => JSON.parse(text(name));
const run = (line) => runCli(line.split(' '), { cwd: folder });
const succeed = async (line) => {
  const result = await run(line);
  expect(result.status, result.stderr).toBe(0);
  return result;
};
const SMALL = '--array uca:144,0.1 --points 160';

beforeAll(async () => {
  await succeed(
    `simulate los ${SMALL} --out los.npz --out-room room.json --out-horn horn.mat --horn-steps 72 --horn-beamwidth 15`,
  );
  writeFileSync(join(folder, 'paths.csv'), 'azimuthDeg,distanceM,delayNs,powerDb\n20,1,3.4,-40\n-35,2,12,-50\n');
});

describe('nearpath simulate', () => {
  test('writes a sounding that its truth explains down to the noise', async () => {
    const [{ sounding }, truth] = [await readSounding([file('los.npz')]), json('los.truth.json')];
    expect(truth.paths).toHaveLength(19);
    expect(energy(residualOf(sounding, truth.paths)) / (144 * 160) / truth.noisePower).toBeCloseTo(1, 1);
  });

  test('takes a path list, an array, a band, an antenna and a wave speed', async () => {
    const flags =
      '--array ula:8,30mm,y --freq 1kHz:4kHz --points 31 --wave-speed 343 --pattern cosine:2 --facing 0 --snr 20';
    await succeed(`simulate paths.csv ${flags} --out sound.mat --out-truth sound.json`);
    const [{ sounding }, { paths, settings, noisePower }] = [
      await readSounding([file('sound.mat')], { waveSpeed: 343 }),
      json('sound.json'),
    ];
    expect([sounding.frequenciesHz[1], settings.waveSpeed, settings.antenna.pattern.exponent]).toEqual([1100, 343, 2]);
    expect(noisePower).toBeCloseTo(1e-6, 12);
    expect(Math.abs(energy(residualOf(sounding, paths, settings)) / 248 / noisePower - 1)).toBeLessThan(
      4 / Math.sqrt(248),
    );
  });

  test('warns of delays that the band cannot hold', async () => {
    expect((await succeed('simulate los --array uca:8,0.01 --points 41 --out few.npz')).stderr).toMatch(
      /0 to 20 ns.*wrap/,
    );
  });

  test.each([
    ['basement', /los, olos or a file/],
    ['los --snr 3 --noise-power 1', /not both/],
    ['los --freq 28:30', /unit/],
    ['los --array ring:5', /preset/],
    ['los --points 1', /two frequencies/],
    ['paths.csv --diffuse', /SHARE,ONSET,DECAY/],
    ['paths.csv --out-room r.json', /built-in/],
    ['paths.csv --out-truth paths.csv', /replace the input/],
    [`los ${SMALL} --out-horn h.npz --horn-beamwidth 0`, /beamwidth/],
  ])('refuses %s, and writes nothing', async (line, message) => {
    const { status, stderr } = await run(`simulate ${line} --out refused.npz`);
    expect([status, existsSync(join(folder, 'refused.npz'))]).toEqual([2, false]);
    expect(stderr).toMatch(message);
  });
});

describe('a horn sweep', () => {
  test('is read back with its azimuths and its beamwidth', async () => {
    const { azimuthDeg, beamwidthDeg } = await readHorn([file('horn.mat')]);
    expect([azimuthDeg[1], azimuthDeg.at(-1), beamwidthDeg]).toEqual([5, -5, 15]);
  });

  test('from `convert` needs its azimuths, and says what it assumes', async () => {
    const { samples, frequenciesHz } = await readHorn([file('horn.mat')]);
    const bare = [{ name: 'bare.npz', bytes: await encodeSounding('npz', { samples, frequenciesHz }) }];
    await expect(readHorn(bare)).rejects.toThrow(/--horn-azimuth FIRST:LAST for its 72 steps/);
    const notes = [];
    const sweep = await readHorn(bare, { hornAzimuth: '0:-355' }, (note) => notes.push(note));
    expect(sweep.azimuthDeg[1]).toBe(-5);
    expect(notes.join()).toMatch(/taken as 20 degrees/);
  });
});

describe('nearpath report', () => {
  beforeAll(() =>
    succeed(
      'estimate los.npz --backend cpu --drop 3 --out result.json --room room.json --horn horn.mat --out direct.html',
    ),
  );

  test('makes the page that `estimate` made, reading the sounding with the recorded flags', async () => {
    await succeed('report result.json los.npz --room room.json --horn horn.mat --out again.html');
    const words = (name) => text(name).replace(/<[^>]*>/g, '');
    expect(words('again.html')).toBe(words('direct.html'));
    expect(text('again.html').match(/<figure/g)).toHaveLength(9);
  });

  test('traces the estimated paths without the sounding', async () => {
    const { tracks, directPath, horn } = JSON.parse(
      (await succeed('report result.json --room room.json --horn horn.mat')).stdout,
    );
    expect([directPath, tracks[0].mechanism]).toEqual([1, 'direct']);
    const single = tracks.filter(({ mechanism, bounces }) => mechanism === 'reflection' && bounces.length === 1);
    expect(single.map(({ bounces }) => bounces[0]).sort()).toEqual([
      'east wall',
      'floor',
      'north wall',
      'south wall',
      'west wall',
    ]);
    expect(horn.similarity).toBeGreaterThan(0.95);
  });

  test.each([
    ['result.json los.npz --drop 3,4', /143 elements.*142 elements/],
    ['result.json --room result.json', /unknown field/],
    ['result.json --out result.json', /replace the input/],
    ['result.json --out figures.pdf', /\.html/],
    ['result.json --horn-azimuth 0:359', /needs --horn/],
  ])('refuses %s', async (line, message) => {
    const { status, stderr } = await run(`report ${line}`);
    expect(status).toBe(2);
    expect(stderr).toMatch(message);
  });
});
