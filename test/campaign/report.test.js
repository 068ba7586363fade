// A simulated campaign, from its files through `nearpath batch` to `nearpath report`.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { beforeAll, describe, expect, test } from 'vitest';
import { circularArray, encodeSounding, linspace, simulate } from '../../src/index.ts';
import { openSource } from '../../src/io/formats/open.ts';
import { path } from '../analysis/support.js';
import { workspace } from '../analysis/workspace.js';
import { readCsv, writeSnapshots } from '../support/campaign.js';
import { AT_ONE_METRE_DB } from './support.js';

const { folder, file, text, json, run, succeed } = workspace();
const sampling = { positionsM: circularArray(32, 0.0224), frequenciesHz: linspace(28e9, 30e9, 101) };

// Each distance is measured twice, one standard deviation above and below the truth in every parameter. The truth is
// then also the sample's mean, and the sample's deviation over n - 1 is sqrt(6 / 5) of the true one.
const TRUTH = {
  los: { exponent: 1.8, fadingDb: 2, spreadNs: 3, azimuthDeg: 20, kDb: 6 },
  nlos: { exponent: 3.2, fadingDb: 6, spreadNs: 8, azimuthDeg: 40, kDb: 2 },
};
const SIGMA = 0.1;

/** Two paths with shares p and q have a delay spread of gap sqrt(p q), and |p + q exp(j turn)| = exp(-spread^2 / 2). */
function pathsOf({ exponent, fadingDb, spreadNs, azimuthDeg, kDb }, distanceM, side) {
  const powerDb = -(AT_ONE_METRE_DB + 10 * exponent * Math.log10(distanceM)) - side * fadingDb;
  const q = 1 / (1 + 10 ** ((kDb - side) / 10));
  const [pq, scale] = [q * (1 - q), 10 ** (side * SIGMA)];
  const turn = Math.acos(1 - (1 - Math.exp(-(((azimuthDeg * scale * Math.PI) / 180) ** 2))) / (2 * pq));
  return [
    path(-30, 5, powerDb + 10 * Math.log10(1 - q), { elevationDeg: 20 }),
    path(-30 + (turn * 180) / Math.PI, 5 + (spreadNs * scale) / Math.sqrt(pq), powerDb + 10 * Math.log10(q), {
      elevationDeg: 30,
    }),
  ];
}

beforeAll(async () => {
  const log = ['file,distance (m),los'];
  for (const [condition, truth] of Object.entries(TRUTH)) {
    mkdirSync(join(folder, 'in', condition), { recursive: true });
    for (const [i, distanceM] of [3, 3, 10, 10, 30, 30].entries()) {
      const paths = pathsOf(truth, distanceM, (-1) ** i);
      const sounding = simulate({ ...sampling, paths, noisePower: 0.01 * paths[0].gain.re ** 2, seed: log.length });
      const name = `${condition}/${i === 0 ? '=1&' : ''}pos${i + 1}.npz`;
      writeFileSync(join(folder, 'in', name), await encodeSounding('npz', sounding));
      log.push(`${name},${distanceM},${condition}`);
    }
  }
  writeFileSync(join(folder, 'log.csv'), log.join('\n'));
  await succeed('batch in --out out --backend cpu --jobs 1 --format csv');
  await succeed('report out --distances log.csv --out c.html --out c.json --out c.csv --out c.mat');
});

describe.each(Object.entries(TRUTH))('the %s soundings', (condition, truth) => {
  const find = (table, test) => json('c.json')[table].find((row) => row.condition === condition && test(row));

  test.each(['closeIn', 'floatingIntercept'])('give back their path loss by the %s fit', (model) => {
    expect(find('pathLoss', (row) => row.model === model)).toMatchObject({
      count: 6,
      exponent: expect.closeTo(truth.exponent, 2),
      interceptDb: expect.closeTo(AT_ONE_METRE_DB, 1),
      shadowFadingDb: expect.closeTo(truth.fadingDb, 1),
    });
  });

  test('give back their spreads, K-factor and correlations', () => {
    const fit = (quantity) => find('distributions', (row) => row.quantity === quantity);
    const normal = (mu, sigma, digits) => ({
      mu: expect.closeTo(mu, digits),
      sigma: expect.closeTo(sigma * Math.sqrt(1.2), digits),
    });
    expect(fit('delaySpreadNs')).toMatchObject(normal(Math.log10(truth.spreadNs) - 9, SIGMA, 2));
    expect(fit('measuredDelaySpreadNs')).toMatchObject(normal(Math.log10(truth.spreadNs) - 9, SIGMA, 2));
    expect(fit('azimuthSpreadDeg')).toMatchObject(normal(Math.log10(truth.azimuthDeg), SIGMA, 2));
    expect(fit('kFactorDb')).toEqual(
      condition === 'los' ? expect.objectContaining(normal(truth.kDb, 1, 1)) : undefined,
    );
    const pair = find('correlations', (row) => row.quantity === 'delaySpreadNs' && row.with === 'shadowFadingDb');
    expect(pair).toMatchObject({ coefficient: expect.closeTo(-1, 2), reference: { los: -0.8, nlos: -0.5 }[condition] });
  });
});

test("every file has the same numbers, and they are the summary's", async () => {
  const { soundings, paths, pathLoss, warnings, arrayLimits } = json('c.json');
  expect([warnings, arrayLimits[0]]).toEqual([[], expect.stringMatching(/is flat/)]);
  const column = (rows, key) => rows.map((row) => Number(row[key]));
  const spreads = column(soundings, 'delaySpreadNs');
  expect(column(readCsv(folder, 'c.csv'), 'delaySpreadNs')).toEqual(spreads);
  expect(column(readCsv(folder, 'out/summary.csv'), 'delaySpreadNs')).toEqual(spreads);
  expect(column(readCsv(folder, 'c-paths.csv'), 'delayNs')).toEqual(column(paths, 'delayNs'));
  expect(paths).toHaveLength(24);
  const { variables } = await openSource(file('c.mat'));
  const exponents = variables.find(({ name }) => name === 'pathLoss_exponent').read().re;
  expect([...exponents]).toEqual(column(pathLoss, 'exponent'));
});

test('the page has every figure, with finite marks and names as text', () => {
  const page = parseHTML(text('c.html')).document;
  expect([...page.querySelectorAll('figure')].map(({ id }) => id)).toEqual([
    'path-loss',
    'distributions',
    'delay-spreads',
    'correlations',
    'model',
  ]);
  expect(page.querySelector('main').innerHTML).not.toMatch(/NaN|undefined|Infinity/);
  expect(page.querySelector('#path-loss table').textContent).toMatch(/1\.80 ±.*3\.20 ±/);
  expect(page.querySelector('#path-loss [aria-label=legend]').textContent).toMatch(
    /LoSCI, n = 1\.80.*NLoSCI, n = 3\.20/,
  );
  expect(page.querySelector('main').textContent).toContain('los/=1&pos1');
});

test('another dynamic range and scenario need no new estimate', async () => {
  const { soundings, distributions } = JSON.parse(
    (await succeed('report out --distances log.csv --dynamic-range 6 --scenario uma')).stdout,
  );
  // The second path of the line-of-sight soundings is 5 and 7 dB down in turn.
  expect(soundings.slice(0, 2).map((row) => row.delaySpreadNs > 1 && row.measuredDelaySpreadNs > 1)).toEqual([
    true,
    false,
  ]);
  expect(distributions.find(({ quantity }) => quantity === 'kFactorDb')).toMatchObject({
    referenceMu: 9,
    referenceSigma: 3.5,
  });
});

test('the clusters follow their flags, in a campaign and in one result', async () => {
  const counts = async (flags) =>
    JSON.parse((await succeed(`report out ${flags}`)).stdout).soundings.map((row) => row.clusters);
  expect(json('c.json').soundings.map((row) => row.clusters)).toEqual(Array(12).fill(2));
  expect(readCsv(folder, 'c-clusters.csv')).toHaveLength(24);
  expect(await counts('--clusters 1')).toEqual(Array(12).fill(1));
  expect(await counts('--cluster-angle 180 --cluster-delay 100')).toEqual(Array(12).fill(1));
  await succeed('estimate in/los/pos2.npz --backend cpu --out one.json');
  expect(JSON.parse((await succeed('report one.json --clusters 1')).stdout).clusters).toHaveLength(1);
});

test('paths keep their numbers over snapshots, and what is left out is named', async () => {
  const snapshots = [0, 1, 2, 3].map((t) => {
    const paths = [path(10 + 3 * t, 5, -2 * t), path(120, 20, 2 * t - 5)];
    return simulate({ ...sampling, paths, noisePower: 0.01, seed: t + 1 });
  });
  writeSnapshots(join(folder, 'walk.npz'), snapshots);
  await run('batch walk.npz absent.npz --snapshot-axis 1 --out walked --backend cpu --jobs 1');
  const { stderr } = await succeed('report walked --out w.csv --out w.html');
  expect(stderr).toMatch(/^warning: Left out, as the latest attempt failed: absent/m);
  const rows = readCsv(folder, 'w-paths.csv');
  expect(rows.map((row) => `${row.trajectory}@${Math.round(row.delayNs)}`).join(' ')).toBe(
    '1@5 2@20 1@5 2@20 2@20 1@5 2@20 1@5',
  );
  expect(parseHTML(text('w.html')).document.querySelectorAll('#trajectories svg')).toHaveLength(4);
});

test('a folder of release 0.1 is read as it is, and an input with two names counts once', async () => {
  cpSync(new URL('../fixtures/batch-0.1/out', import.meta.url), join(folder, 'old'), { recursive: true });
  for (const kind of ['results', 'records'])
    cpSync(join(folder, `old/${kind}/sounding.json`), join(folder, `old/${kind}/day/sounding.json`));
  const { soundings, warnings } = JSON.parse((await succeed('report old')).stdout);
  const single = JSON.parse((await succeed('report old/results/sounding.json')).stdout);
  expect(soundings.map((row) => row.kFactorDb)).toEqual([single.spreads.kFactorDb]);
  expect(warnings[0]).toMatch(/later result under another name/);
});

test.each([
  ['in', /not the --out of/],
  ['out --distances log.csv --out log.csv', /replace the input/],
  ['out --out out/summary.csv', /batch's own files/],
  ['out --hall 10x10x3', /--hall is for a factory/],
  ['out --clusters 2.5', /--clusters/],
  ['out --cluster-angle 0', /above 0/],
  ['out --cluster-delay soon', /--cluster-delay/],
  ['out --room room.json', /for one result/],
  ['c.json --scenario umi', /for a batch's folder/],
])('refuses %s', async (line, message) => {
  const { status, stderr } = await run(`report ${line}`);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
