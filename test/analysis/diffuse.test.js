// What becomes of a result's diffuse clusters: in statistics, files, pages and simulations.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { analyseCampaign } from '../../src/analysis/campaign/campaign.ts';
import { characterise } from '../../src/analysis/characterise.ts';
import { summariseComparison } from '../../src/analysis/compare.ts';
import { withTotal } from '../../src/estimate/totals/total.ts';
import { summaryRows } from '../../src/figures/summary-rows.ts';
import { campaignCsv } from '../../src/io/campaign/tables.ts';
import { readPathList } from '../../src/io/inputs/path-list.ts';
import { sceneFrom } from '../../src/io/inputs/scene-flags.ts';
import { encodeResult, readResult } from '../../src/io/results/write.ts';
import { energy } from '../../src/math/complex.ts';
import { linspace } from '../../src/math/numbers.ts';
import { linearArray } from '../../src/model/array/presets.ts';
import { NO_DIRECTION } from '../../src/model/diffuse-cluster.ts';
import { factsOf } from '../../src/node/batch/facts.ts';
import { pathTable } from '../../src/node/terminal/table.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { estimateOf } from '../campaign/support.js';
import { reportOf } from '../figures/support.js';
import { abs2, cis, conj, LIGHT, mul, range, rowsOf, sum } from '../support/oracle.js';
import { path } from './support.js';
import { workspace } from './workspace.js';

const patch = (azimuthDeg, azimuthSpreadDeg) => ({
  azimuthDeg,
  elevationDeg: 0,
  azimuthSpreadDeg,
  elevationSpreadDeg: 0,
});
const CLUSTER = { powerDb: 0, fraction: 0.5, ...patch(0, 30), onsetNs: 20, decayNs: 10 };

/** A path of unit power at 10 ns, and these clusters. */
const resultWith = (clusters) =>
  withTotal(estimateOf([path(0, 10)], { diffuse: { power: 1, fraction: 0.5, onsetNs: 20, decayNs: 10, clusters } }));

/** Half the power is at 10 ns, and half at 30 with a variance of 100. The mean phasor is (1 + exp(-spread^2 / 2)) / 2. */
const TOTAL = {
  delaySpreadNs: Math.sqrt(150),
  azimuthSpreadDeg: (Math.sqrt(-2 * Math.log((1 + Math.exp(-((Math.PI / 6) ** 2) / 2)) / 2)) * 180) / Math.PI,
  elevationSpreadDeg: 0,
  kFactorDb: 0,
};
const near = (values) => Object.fromEntries(Object.entries(values).map(([key, x]) => [key, expect.closeTo(x, 5)]));

describe('the total', () => {
  const estimate = resultWith([CLUSTER]);

  test("is the same in the result, a report, a summary and a campaign, beside the paths' own spreads", () => {
    expect(estimate.total).toEqual(near(TOTAL));
    expect(characterise({ estimate })).toMatchObject({
      total: near(TOTAL),
      spreads: { delaySpreadNs: 0, kFactorDb: null },
    });
    const columns = near({ delaySpreadNs: 0, totalDelaySpreadNs: TOTAL.delaySpreadNs, totalKFactorDb: 0 });
    expect(factsOf({ estimate })).toMatchObject(columns);
    const campaign = analyseCampaign(['a', 'b'].map((name) => ({ name, estimate, condition: 'los' })));
    expect(campaign.soundings[0]).toMatchObject(columns);
    expect(campaignCsv(campaign, 'soundings')).toMatch(/,dynamicRangeDb,totalDelaySpreadNs,.*totalKFactorDb,/);
    const fit = campaign.groups[0].distributions.find(({ quantity }) => quantity === 'totalDelaySpreadNs');
    expect(fit).toMatchObject({ mu: expect.closeTo(Math.log10(12.247e-9), 4), reference: { sigma: 0.18 } });
  });

  test("stands beside 3GPP's values in a comparison", () => {
    const summary = summariseComparison({ comparison: { spherical: estimate, plane: estimate, sage: estimate } });
    const rows = summaryRows(summary, { office: characterise({ estimate }).indoorOffice });
    expect(rows).toContainEqual(['Total delay spread (ns)', '12.25', '12.25', '12.25', '19.64', '25.91']);
  });

  test('leaves out suspect paths, and clusters beyond the dynamic range', () => {
    const paths = [...estimate.paths, { ...estimate.paths[0], delayNs: 90, suspect: 'ripple' }];
    expect(withTotal({ ...estimate, paths }).total).toEqual(near(TOTAL));
    const faint = resultWith([CLUSTER, { ...CLUSTER, powerDb: -26, onsetNs: 400 }]);
    expect(characterise({ estimate: faint, dynamicRangeDb: 25 }).total).toEqual(near(TOTAL));
    expect(faint.total.delaySpreadNs).toBeGreaterThan(18);
  });

  test('takes power without a direction to come from every azimuth, and says so', () => {
    const { total, notes } = characterise({ estimate: resultWith([{ ...CLUSTER, ...NO_DIRECTION }]) });
    expect(total.azimuthSpreadDeg).toBeCloseTo((Math.sqrt(2 * Math.LN2) * 180) / Math.PI, 6);
    expect(notes.join()).toMatch(/no direction is 50.0 %/);
  });

  test('is unknown for an earlier result with a diffuse part', async () => {
    const { total: _, ...earlier } = resultWith(undefined);
    const opened = await readResult({ name: 'old.json', bytes: await encodeResult('json', earlier) });
    expect(characterise({ estimate: opened })).toMatchObject({
      total: null,
      notes: [expect.stringMatching(/Estimate again/)],
    });
    expect(reportOf({ estimate: opened }).querySelector('#diffuse')).toBeNull();
  });
});

test('clusters and the total come back from a file, and are shown in the terminal and the report', async () => {
  const estimate = resultWith([CLUSTER, { ...CLUSTER, ...NO_DIRECTION, powerDb: -10, fraction: 0.05, decayNs: 0 }]);
  for (const format of ['json', 'mat']) {
    const { diffuse, total } = await readResult({ name: `a.${format}`, bytes: await encodeResult(format, estimate) });
    expect({ diffuse, total }).toEqual({ diffuse: estimate.diffuse, total: estimate.total });
  }
  expect(pathTable(estimate)).toMatch(/azimuth 0.0 \+- 30.0.*\n.*no direction\n.*together: delay spread/);
  const page = reportOf({ estimate });
  const cells = (row) => [...row.children].map((cell) => cell.textContent.replaceAll('\u00a0', ' '));
  expect([...page.querySelectorAll('#diffuse tbody tr')].map(cells)).toEqual([
    ['1', '50.0 %', '0.0', '20.00', '10.00', '0.0 ± 30.0', '0.0 ± 0.0'],
    ['2', '5.0 %', '−10.0', '20.00', '0.00', '–', '–'],
  ]);
  expect(page.querySelector('#diffuse').innerHTML).not.toMatch(/NaN|undefined|Infinity/);
  expect(cells(page.querySelector('#spreads thead tr'))).toEqual(['', 'Total', 'Paths', '3GPP LoS', '3GPP NLoS']);
});

describe('a simulated cluster', () => {
  const [spacingM, frequenciesHz] = [LIGHT / 29e9 / 2, linspace(28e9, 30e9, 801)];
  const scene = { positionsM: linearArray(2, spacingM, 'y'), frequenciesHz, paths: [], amplitudeLaw: 'flat' };
  const cluster = { powerDb: 3, ...patch(30, 10), onsetNs: 20, decayNs: 60 };
  /** The mean of a conj(b) over the band, over the power. It has about 240 independent terms, so an error of 7 %. */
  const correlation = (a, b) => sum(a.map((x, k) => mul(x, conj(b[k])))).map((x) => x / a.length / 2);
  const expectNear = (value, truth, error) =>
    expect(Math.sqrt(abs2(sum([value, mul([-1, 0], truth)])))).toBeLessThan(error);

  test('has its power, and the correlations of its patch and of its decay', () => {
    const positionsM = linearArray(3, spacingM, 'y');
    const [first, , third] = rowsOf(simulate({ ...scene, positionsM, diffuseClusters: [cluster] }).samples, 801);
    expectNear(correlation(first, first), [1, 0], 0.15);
    // A wavelength apart the mean phase is sin 30 = half a turn, and it spreads by 2 pi cos 30 times 10 degrees.
    expectNear(correlation(third, first), [-Math.exp(-((2 * Math.PI * 0.866 * 0.1745) ** 2) / 2), 0], 0.15);
    // One step of 2.5 MHz on, an exponential gives exp(-j w onset) / (1 + j w decay).
    const lag = 2 * Math.PI * 2.5e-3 * 60;
    expectNear(correlation(first.slice(1), first), mul(cis(-0.05), [1 / (1 + lag ** 2), -lag / (1 + lag ** 2)]), 0.15);
  });

  test('leaves the transmitter in its own direction', () => {
    const link = { ...scene, txPositionsM: scene.positionsM };
    const leaving = { ...cluster, departure: patch(-30, 0) };
    const [first, second] = rowsOf(simulate({ ...link, diffuseClusters: [leaving] }).samples, 801);
    expectNear(correlation(second, first), [0, -1], 0.15);
    expect(() => simulate({ ...link, diffuseClusters: [cluster] })).toThrow(/cluster 1 .* needs a departure/);
  });

  test('is independent at each element if it has no direction', () => {
    const { samples } = simulate({ ...scene, diffuseClusters: [{ ...cluster, ...NO_DIRECTION }] });
    expect(energy(samples) / (2 * 801)).toBeCloseTo(10 ** 0.3, 6);
    expectNear(correlation(...rowsOf(samples, 801)), [0, 0], 0.15);
  });

  test.each([{ decayNs: -1 }, { elevationDeg: 100 }, { azimuthSpreadDeg: -1 }, { powerDb: undefined }])(
    'refuses %o',
    (change) => {
      const [field] = Object.keys(change);
      expect(() => simulate({ ...scene, diffuseClusters: [{ ...cluster, ...change }] })).toThrow(field);
    },
  );

  test('comes from a result, unless a flag gives other diffuse power', async () => {
    const list = readPathList({ name: 'a.json', bytes: await encodeResult('json', resultWith([CLUSTER])) });
    const { fraction: _, ...wanted } = CLUSTER;
    expect((await sceneFrom(list, {})).scene.diffuseClusters).toEqual([wanted]);
    expect((await sceneFrom(list, { diffuse: '0.3,17,20' })).scene.diffuseClusters).toBeUndefined();
    const tooMuch = { diffuseCluster: range(2).map(() => '0.5,17,6,40,0,8') };
    await expect(sceneFrom(list, tooMuch)).rejects.toThrow(/add up to less than 1/);
  });

  test('comes from each --diffuse-cluster, and its truth file repeats the sounding', async () => {
    const { folder, file, json, succeed } = workspace();
    writeFileSync(join(folder, 'paths.csv'), 'azimuthDeg,delayNs,powerDb\n20,3,0\n');
    const sounder = '--array uca:8,0.01 --points 64';
    await succeed(
      `simulate paths.csv ${sounder} --diffuse-cluster 0.4,5,3,40,10,8 --diffuse-cluster 0.2,9,2,-90,0,20 --out a.npz`,
    );
    expect(json('a.truth.json').diffuseClusters).toMatchObject([
      { powerDb: expect.closeTo(0, 9), onsetNs: 5, decayNs: 3, azimuthDeg: 40, elevationDeg: 10, azimuthSpreadDeg: 8 },
      { powerDb: expect.closeTo(-3.01, 2), azimuthDeg: -90 },
    ]);
    await succeed(`simulate a.truth.json ${sounder} --out b.npz`);
    expect(file('b.npz').bytes.equals(file('a.npz').bytes)).toBe(true);
  });
});
