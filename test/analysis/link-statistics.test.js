import { describe, expect, test } from 'vitest';
import { analyse, analysisJson } from '../../src/analysis/analyse.ts';
import { clusterPaths } from '../../src/analysis/statistics/clusters.ts';
import { statisticsOf } from '../../src/analysis/statistics/sounding-statistics.ts';
import { spreads } from '../../src/analysis/statistics/spreads.ts';
import { scenarioModels } from '../../src/analysis/statistics/tr38901.ts';
import { matchPaths } from '../../src/model/path/match.ts';
import { estimateOf } from '../campaign/support.js';
import { linkOf, linkSampling, PATHS } from './link.js';
import { path } from './support.js';

const leaving = (azimuthDeg, rest) => ({ departure: { azimuthDeg, elevationDeg: 0, distanceM: null, ...rest } });
const UNMEASURED = { azimuthDeg: null, elevationDeg: null, distanceM: null };
const [STRONG_DB, WEAK_DB] = [0.8, 0.2].map((power) => 10 * Math.log10(power));

describe('the spreads of departure', () => {
  test("follow Annex A, with the departure's own angles", () => {
    const result = spreads([path(5, 10, STRONG_DB, leaving(0)), path(5, 20, WEAK_DB, leaving(120))]);
    expect(result.txAzimuthSpreadDeg).toBeCloseTo(46.33, 2);
    expect(result.azimuthSpreadDeg).toBeCloseTo(0, 5);
    expect(result).toMatchObject({ txElevationSpreadDeg: 0, xprMeanDb: null, xprStdDb: null });
  });

  test('weigh a path by the share of the transmitter that sends it', () => {
    const quarter = leaving(120, { visibility: [1, 0, 0, 0] });
    const result = spreads([path(5, 10, STRONG_DB, leaving(0)), path(5, 20, STRONG_DB, quarter)]);
    expect(result.txAzimuthSpreadDeg).toBeCloseTo(46.33, 2);
  });

  test('are null for inferred departures, for missing ones, and across a line', () => {
    const both = (first, second) => spreads([path(0, 10, 0, first), path(40, 20, 0, second)]);
    const inferred = { std: UNMEASURED };
    expect(both(leaving(0, inferred), leaving(60, inferred)).txAzimuthSpreadDeg).toBeNull();
    expect(both(leaving(0), {}).txAzimuthSpreadDeg).toBeNull();
    const onLine = { std: { ...UNMEASURED, azimuthDeg: 0.1 } };
    const line = both(leaving(0, onLine), leaving(60, onLine));
    expect(line.txAzimuthSpreadDeg).toBeCloseTo(30.73, 2); // sqrt(-2 ln cos 30°)
    expect(line.txElevationSpreadDeg).toBeNull();
  });
});

describe('the cross-polarisation ratio', () => {
  const { estimate } = linkOf(PATHS);

  test('counts each path but the direct one alike', () => {
    const { spreads, notes } = statisticsOf({ estimate });
    expect(spreads.xprMeanDb).toBeCloseTo(10, 9);
    expect(spreads.xprStdDb).toBeCloseTo(4, 9);
    expect(notes).toEqual([]);
    expect(statisticsOf({ estimate }, 7).spreads).toMatchObject({ xprMeanDb: expect.closeTo(14, 9), xprStdDb: null });
  });

  test("leaves the direct path out of its cluster's too", () => {
    expect(clusterPaths(estimate.paths, { count: 1 })[0].xprMeanDb).toBeCloseTo(10, 9);
  });

  test('comes with a note where the noise limits it', () => {
    const paths = estimate.paths.map((each) => ({ ...each, snrDb: 20 }));
    expect(statisticsOf({ estimate: { ...estimate, paths } }).notes).toEqual([
      expect.stringContaining('cross-polar part of 1 path is lost in the noise'),
    ]);
  });
});

test('only a result of both ends has their fields, and it has them even without a path', () => {
  const fieldsOf = (estimate) => analysisJson(analyse({ estimate })).match(/"(tx|xpr)\w+"/g);
  expect(fieldsOf(estimateOf([path(0, 10), path(90, 20)]))).toBeNull();
  const { estimate } = linkOf(PATHS);
  expect(analyse({ estimate: { ...estimate, paths: [] } }).spreads).toMatchObject({
    txAzimuthSpreadDeg: null,
    xprMeanDb: null,
  });
});

test('paths that arrive together are clustered by where they left', () => {
  const paths = [-60, -58, -62, 70, 72, 68].map((azimuthDeg, i) =>
    path(i % 3, 20 + (i % 3) / 10, 0, leaving(azimuthDeg)),
  );
  const clusters = clusterPaths(paths, { delayWeight: 1 }).sort((a, b) => a.txAzimuthDeg - b.txAzimuthDeg);
  expect(clusters.map(({ members }) => members)).toEqual([
    [0, 1, 2],
    [3, 4, 5],
  ]);
  expect(clusters.map(({ txAzimuthDeg }) => txAzimuthDeg)).toEqual([expect.closeTo(-60, 6), expect.closeTo(70, 6)]);
  expect(clusters[0].txAzimuthSpreadDeg).toBeCloseTo(Math.sqrt(8 / 3), 2);
  expect(clusterPaths(paths.map(({ departure: _, ...arrival }) => arrival))).toHaveLength(1);
});

test('paths that arrive together are matched by where they left', () => {
  const truth = [path(10, 20, 0, leaving(-60)), path(10, 20, 0, leaving(70)), path(100, 30, 0, leaving(0))];
  const found = [truth[1], truth[0], path(100, 30, 0, leaving(90))];
  expect(matchPaths(truth, found, linkSampling({ txElements: 8 }))).toEqual([1, 0, -1]);
});

describe("TR 38.901's departure side", () => {
  const median = ({ mu }) => 10 ** mu;

  test('has the indoor office at 9 GHz, where log10(1 + f) is 1', () => {
    const { los, nlos } = scenarioModels('office', 9e9);
    expect(los.parameters).toMatchObject({ ZSD: { mu: expect.closeTo(0.798), sigma: expect.closeTo(0.43) } });
    expect([los, nlos].map(({ parameters }) => median(parameters.ASD).toFixed(1))).toEqual(['39.8', '41.7']);
  });

  test('has an urban ZSD only at a distance, which counts along the ground', () => {
    const zsd = (scenario, distanceM) => scenarioModels(scenario, 28e9, { distanceM }).los.parameters.ZSD;
    expect(zsd('uma')).toBeUndefined();
    expect(zsd('uma', Math.hypot(100, 23.5)).mu).toBeCloseTo(0.54, 9);
    expect(zsd('umi', 1000).mu).toBe(-0.21);
  });

  test.each(['office', 'factory-sl', 'umi', 'uma'])('gives %s correlations that are possible', (scenario) => {
    const order = ['DS', 'ASA', 'ZSA', 'ASD', 'ZSD', 'K', 'SF'];
    for (const { correlations } of Object.values(scenarioModels(scenario, 28e9))) {
      const matrix = order.map((a) => order.map((b) => Number(a === b)));
      for (const [pair, value] of Object.entries(correlations)) {
        const [i, j] = pair.split('-').map((name) => order.indexOf(name));
        expect(i, `${pair} is looked up in this order`).toBeLessThan(j);
        matrix[i][j] = matrix[j][i] = value;
      }
      // Gaussian elimination meets only positive pivots in a positive definite matrix.
      for (const [i, row] of matrix.entries()) {
        expect(row[i]).toBeGreaterThan(0);
        for (let j = i + 1; j < order.length; j++)
          matrix[j] = matrix[j].map((x, k) => x - (matrix[j][i] * row[k]) / row[i]);
      }
    }
  });
});
