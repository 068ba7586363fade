import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { beforeAll, describe, expect, test } from 'vitest';
import { findingsOf, PAPER_RESULTS } from '../../src/analysis/study.ts';
import { circularArray, estimate, likelihood, linspace, simulate } from '../../src/index.ts';
import { energy } from '../../src/math/complex.ts';
import { decibels } from '../../src/math/numbers.ts';
import { runCli, scratchFolder } from '../support/cli.js';
import { path } from './support.js';

describe("the plane-wave model's loss on a source 5 m from the paper's array", () => {
  // The loss does not depend on the number of frequencies, so a tenth of the paper's serve.
  const sampling = { positionsM: circularArray(720, 0.5), frequenciesHz: linspace(28e9, 30e9, 76) };
  const sounding = simulate({ ...sampling, paths: [path(0, 16.678, 0, { distanceM: 5 })] });

  test('is 9.7 dB at the peak 3.56 degrees off, and 9.1 dB at the best one, 4.18 degrees off', async () => {
    const axes = { azimuthDeg: [...linspace(3.2, 5, 91)], elevationDeg: [0], delayNs: [16.678] };
    const { power } = await likelihood(sounding, { backend: 'cpu', model: 'plane', axes });
    const peaks = axes.azimuthDeg.flatMap((azimuth, i) =>
      power[i] > power[i - 1] && power[i] > power[i + 1]
        ? [[azimuth.toFixed(2), decibels(energy(sounding.samples) / power[i]).toFixed(1)]]
        : [],
    );
    // From eq. (12) summed in float64 by NumPy.
    expect(peaks.slice(0, 2)).toEqual([
      ['3.56', '9.7'],
      ['4.18', '9.1'],
    ]);
  });

  test("is what the paper's method loses, while the spherical model loses nothing", async () => {
    const powerDb = async (model) =>
      (await estimate(sounding, { backend: 'cpu', method: 'paper', model, maxPaths: 1, order: 'none' })).paths[0]
        .powerDb;
    expect(Math.abs((await powerDb('plane')) + 9.4)).toBeLessThan(0.4); // either of the two peaks
    expect(Math.abs(await powerDb('spherical'))).toBeLessThan(0.1);
  });
});

const folder = scratchFolder();
const text = (name) => readFileSync(join(folder, name), 'utf8');
const run = (line) => runCli(line.split(' '), { cwd: folder });
const succeed = async (line) => {
  const result = await run(line);
  expect(result.status, result.stderr).toBe(0);
  return result;
};

describe('nearpath compare, on a near source and a wide band', () => {
  let table, summary, runs;
  beforeAll(async () => {
    writeFileSync(join(folder, 'paths.csv'), 'azimuthDeg,distanceM,delayNs,powerDb\n20,0.5,1.7,0\n-100,0.8,3.5,-12\n');
    await succeed('simulate paths.csv --array uca:160,0.1 --freq 25GHz:33GHz --points 41 --snr 25 --out near.npz');
    table = (await succeed('compare near.npz --backend cpu --paths 10 --iterations 3 --out c.json --out c.html'))
      .stdout;
    ({ summary, runs } = JSON.parse(text('c.json')));
  });

  test('runs the three models under one noise power', () => {
    const described = Object.values(runs).map(({ settings, noisePower }) => [
      settings.method,
      settings.model,
      noisePower,
    ]);
    const { noisePower } = runs.spherical;
    expect(described).toEqual([
      ['paper', 'spherical', noisePower],
      ['paper', 'plane', noisePower],
      ['sage', 'plane', noisePower],
    ]);
    expect(runs.sage.settings.iterations).toBe(3);
  });

  test('finds the spherical model best with the fewest paths, and SAGE worst', () => {
    const { spherical, plane, sage } = summary;
    expect([spherical.paths, plane.paths, spherical.lossDb]).toEqual([2, 10, 0]);
    for (const key of ['logLikelihood', 'powerExtraction']) {
      expect(spherical[key]).toBeGreaterThan(plane[key]);
      expect(plane[key]).toBeGreaterThan(sage[key]);
    }
    expect(plane.pathsAtStrongest).toBeGreaterThan(5);
    expect(table).toMatch(/^Paths +2 +10 +\d+$/m);
  });

  test('draws them, and each run opens as a result', async () => {
    const page = parseHTML(text('c.html')).document;
    expect(page.querySelectorAll('#comparison-paths circle')).toHaveLength(12 + summary.sage.paths);
    expect(page.querySelector('#comparison-summary').textContent).toContain('19.64');
    const { spreads } = JSON.parse((await succeed('report c.json --run plane')).stdout);
    expect(spreads.delaySpreadNs).toBe(summary.plane.delaySpreadNs);
  });

  test('refuses SAGE as its method', async () => {
    expect(await run('compare near.npz --method sage --backend cpu')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/always runs SAGE/),
    });
  });
});

describe('the study', () => {
  test("writes its pages, and finds no loss where the room is in a small array's far field", async () => {
    const { stdout } = await succeed(
      'study --out study --array uca:40,0.03 --freq 28GHz:28.5GHz --points 100 --paths 3 --backend cpu',
    );
    expect(stdout).toMatch(/^NO +The plane model loses about 10 dB/m);
    expect(Math.abs(JSON.parse(text('study/los.json')).summary.plane.lossDb)).toBeLessThan(0.5);
    const page = parseHTML(text('study/index.html')).document;
    expect(page.querySelector('main').textContent).toMatch(/simulated rooms/);
    const linked = [...page.querySelectorAll('a')].map((link) =>
      text(`study/${link.getAttribute('href')}`).includes('id="tracks"'),
    );
    expect(linked).toEqual([true, true]);
  });

  test("sees the paper's findings in the paper's own numbers", () => {
    const shown = findingsOf({ los: { sage: {}, ...PAPER_RESULTS.los }, olos: { sage: {}, ...PAPER_RESULTS.olos } });
    // It prints no likelihood and no similarity, and a finding without its numbers must not pass.
    expect(shown.map(({ appears }) => appears)).toEqual([false, true, true, true, false, true, true, false]);
  });
});
