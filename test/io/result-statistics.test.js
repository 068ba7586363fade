// The diffuse part, the spreads and the clusters as variables of a .mat or .npz.
import { expect, test } from 'vitest';
import { path } from '../analysis/support.js';
import { estimateOf } from '../campaign/support.js';
import { arraysIn, fileOf } from '../support/result-files.js';

const patch = { azimuthDeg: 30, elevationDeg: null, azimuthSpreadDeg: 12, elevationSpreadDeg: null };
const cluster = { ...patch, powerDb: 0, fraction: 0.25, onsetNs: 20, decayNs: 10 };
const estimate = estimateOf([path(0, 10), path(120, 40), path(120, 42), path(-90, 90, -40, { suspect: 'weak' })], {
  diffuse: { power: 1, fraction: 0.25, onsetNs: 20, decayNs: 10, clusters: [cluster] },
});
const near = (...values) => values.map((value) => expect.closeTo(value, 9));

test.each(['mat', 'npz'])('%s holds them', async (format) => {
  const array = await arraysIn(await fileOf(format, estimate));
  const variance = (10 ** 2 + 40 ** 2 + 42 ** 2) / 3 - (92 / 3) ** 2;
  expect(array('delaySpreadNs')).toEqual(near(Math.sqrt(variance)));
  expect(array('kFactorDb')).toEqual(near(-10 * Math.log10(2)));
  expect(array('totalKFactorDb')).toEqual(near(-10 * Math.log10(3)));
  expect(array('directPath')).toEqual([1]);
  expect(array('cluster')).toEqual([2, 1, 1, Number.NaN]);
  expect(array('clusterPaths')).toEqual([2, 1]);
  expect(array('clusterMeanDelayNs')).toEqual(near(41, 10));
  expect(array('clusterDelaySpreadNs')).toEqual(near(1, 0));
  expect(array('clusterAzimuthDeg')).toEqual(near(120, 0));
  expect(['Fraction', 'DecayNs'].flatMap((name) => array(`diffuse${name}`))).toEqual([0.25, 10]);
  expect(array('diffuseClusterAzimuthSpreadDeg')).toEqual([12]);
  expect(array('diffuseClusterElevationDeg')).toEqual([Number.NaN]);
});

test('a result without paths or diffuse power has the same variables', async () => {
  const array = await arraysIn(await fileOf('npz', { ...estimate, paths: [], diffuse: null }));
  expect(['diffuseFraction', 'delaySpreadNs', 'directPath'].flatMap(array)).toEqual([0, Number.NaN, Number.NaN]);
  expect(['cluster', 'clusterPowerDb', 'diffuseClusterPowerDb'].map(array)).toEqual([[], [], []]);
});

test('they follow the dynamic range, and the file says which', async () => {
  const weak = estimateOf([path(0, 10), path(90, 30, -30)]);
  const array = await arraysIn(await fileOf('mat', weak, { dynamicRangeDb: 25 }));
  expect(['dynamicRangeDb', 'delaySpreadNs', 'totalDelaySpreadNs'].flatMap(array)).toEqual([25, 0, 0]);
  expect(array('cluster')).toEqual([1, Number.NaN]);
});
