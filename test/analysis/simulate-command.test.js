import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { encodeArrays, vector } from '../../src/io/formats/save.ts';
import { readSounding } from '../../src/io/read.ts';
import { energy } from '../../src/math/complex.ts';
import { residualOf } from '../../src/model/path/synthesize.ts';
import { workspace } from './workspace.js';

const { folder, file, json, run, succeed } = workspace();
const SMALL = '--array uca:144,0.1 --points 160';

beforeAll(async () => {
  await succeed(`simulate los ${SMALL} --out los.npz`);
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

  test('makes every fault, and its truth file repeats the sounding', async () => {
    const faults =
      '--ripple 1.5dB --drift 30,0.3 --radius-error -1mm --stray 0.0002 --pattern-error 1.3,6 --shadow 0.5';
    const sampling = '--array uca:24,0.1 --points 160 --noise-power 1e-11 --seed 5';
    await succeed(`simulate los ${sampling} ${faults} --out lab.npz`);
    await succeed(`simulate lab.truth.json ${sampling} --out again.npz`);
    const { paths, settings } = json('lab.truth.json');
    expect(Object.keys(settings.faults).sort()).toEqual([
      'delayNs',
      'gainDb',
      'offsetsM',
      'pattern',
      'response',
      'scale',
    ]);
    expect(settings.faults.scale).toBeCloseTo(0.99, 12);
    expect(paths.filter(({ visibility }) => visibility)).toHaveLength(10);
    const [first, again] = [await readSounding([file('lab.npz')]), await readSounding([file('again.npz')])];
    expect(energy(residualOf(first.sounding, paths, settings)) / (24 * 160) / 1e-11).toBeCloseTo(1, 1);
    expect(again.sounding.samples).toEqual(first.sounding.samples);
  });

  test('makes both ends with their faults, and its truth file repeats the sounding', async () => {
    const ends = '--array uca:6,0.02 --slant 45,-45 --tx-array ula:3,5mm,y --tx-slant V,H';
    const sounder = `${ends} --tx-pattern tr38901 --tx-facing 180 --points 160 --noise-power 1e-11 --seed 5`;
    const faults = '--drift 5 --tx-drift 10,0.2 --tx-stray 0.1mm --tx-shadow 0.5';
    const { stderr } = await succeed(`simulate los ${sounder} --xpr 14dB ${faults} --out link.npz`);
    expect(stderr).toMatch(/on 12 receiving x 6 transmitting ports x 160 frequencies/);
    expect(stderr).not.toMatch(/warning/);
    await succeed(`simulate link.truth.json ${sounder} --out link-again.mat`);
    const [{ sounding }, { paths, settings }] = [await readSounding([file('link.npz')]), json('link.truth.json')];
    expect([...sounding.txSlantDeg, ...sounding.slantDeg.subarray(0, 3)]).toEqual([0, 90, 0, 90, 0, 90, 45, -45, 45]);
    expect([...sounding.txPositionsM.filter((_, i) => i % 3 === 1)]).toEqual([-5e-3, -5e-3, 0, 0, 5e-3, 5e-3]);
    expect(paths[1]).toMatchObject({ kind: 'specular', xprDb: expect.closeTo(14, 9) });
    expect(paths.filter(({ departure }) => departure.visibility)).toHaveLength(10);
    expect(Object.keys(settings.faults.transmitter).sort()).toEqual(['delayNs', 'gainDb', 'offsetsM']);
    expect(energy(residualOf(sounding, paths, settings)) / (12 * 6 * 160) / 1e-11).toBeCloseTo(1, 1);
    expect((await readSounding([file('link-again.mat')])).sounding).toEqual(sounding);
  });

  test.each([
    ['--slant V,H', /2 of the 2 paths have no matrix.*--xpr/],
    ['--slant H --tx-slant V', /slants have no effect/],
  ])('warns where %s does less than it seems to', async (flags, message) => {
    expect((await succeed(`simulate paths.csv ${SMALL} ${flags} --out doubt.npz`)).stderr).toMatch(message);
  });

  test("puts a pattern's two ports at each place if told to, and warns otherwise", async () => {
    const fields = (...ports) => ({
      shape: [2, 1, 3, 4],
      values: Float64Array.from({ length: 48 }, (_, i) => (i % 2 ? 0 : ports[Math.floor(i / 24)])),
      complex: true,
    });
    const axes = { azimuthDeg: vector([-90, 0, 90, 180]), elevationDeg: vector([-90, 0, 90]) };
    writeFileSync(join(folder, 'dual.npz'), encodeArrays('npz', { Etheta: fields(1, 0), Ephi: fields(0, 1), ...axes }));
    const line = 'simulate los --array uca:6,0.02 --points 160 --pattern dual.npz --facing 0 --out ports.npz';
    expect((await succeed(line)).stderr).toMatch(/warning: .* give --slant 0,0/);
    expect((await succeed(`${line} --slant 0,0`)).stderr).not.toMatch(/warning: .*--slant/);
    const [{ sounding }, truth] = [await readSounding([file('ports.npz')]), json('ports.truth.json')];
    expect([sounding.positionsM.length / 3, truth.paths[1].xprDb]).toEqual([12, expect.closeTo(10, 9)]);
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
    ['los --drift 1,2,3', /--drift takes deg,dB/],
    ['los --stray 2GHz', /--stray takes a number in m/],
    ['los --shadow 50', /from 0 to 1/],
    ['los --xpr 10', /--xpr needs two polarisations/],
    ['los --tx-array ring:5', /--tx-array/],
    ['los --tx-pattern horn:60', /--tx-facing/],
    ['los --tx-slant V,H --tx-shadow 0.5', /needs a transmitting array/],
    ['los --array uca:4,0.01 --points 160 --tx-slant V,H --out-horn h.npz', /horn sweep needs/],
    ['paths.csv --tx-array ula:2,5mm,y', /Path 1 .* needs a departure/],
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
