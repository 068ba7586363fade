import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { beforeAll, describe, expect, test } from 'vitest';
import { workspace } from './workspace.js';

const { folder, text, run, succeed } = workspace();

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
