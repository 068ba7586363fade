// Campaigns drawn by the steps of TR 38.901 give back the parameters that they were drawn with.
import { describe, expect, test } from 'vitest';
import { analyseCampaign } from '../../src/analysis/campaign/campaign.ts';
import { seededRandom } from '../../src/math/random.ts';
import { path } from '../analysis/support.js';
import { LIGHT, range } from '../support/oracle.js';
import { estimateOf } from './support.js';

const TRUTH = { clusters: 8, scaling: 3, shadowingDb: 4, spreadNs: 60, alpha: 2, beta: 3, partly: 0.3, share: 0.6 };
/** Each cluster's four rays lie one spread either side of its centre in azimuth, elevation and delay. */
const [RAY_DEG, RAY_ELEVATION_DEG, RAY_NS] = [5, 3, 2];
const [LINK_M, ELEMENTS, SPECULAR] = [12, 20, 4];
const base = estimateOf([]);

/** The clusters are set evenly round the array, so that none overlap. Delays and powers are those of steps 5 and 6. */
function drawPaths(random, condition) {
  const { clusters, scaling, shadowingDb, spreadNs, alpha, beta, partly, share } = TRUTH;
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const delays = range(clusters).map(() => -scaling * spreadNs * Math.log(1 - random()));
  const excess = delays.map((delay) => delay - Math.min(...delays));
  const powersDb = excess.map((ns) => -4.343 * (ns / spreadNs) * (1 - 1 / scaling) + shadowingDb * normal() - 85);
  const firstNs = (1e9 * LINK_M) / LIGHT;
  const rays = range(clusters).flatMap((c) => {
    const isSpecular = powersDb.filter((other) => other > powersDb[c]).length < SPECULAR;
    // The alpha-th smallest of alpha + beta - 1 uniform numbers has a Beta distribution.
    const sourceShare = isSpecular
      ? 1
      : range(alpha + beta - 1)
          .map(random)
          .sort()[alpha - 1];
    const visibility = random() < partly ? range(ELEMENTS).map((m) => Number(m < share * ELEMENTS)) : null;
    const powerDb = powersDb[c] - 6.02 - (visibility ? 10 * Math.log10(share) : 0);
    return [
      [1, 1, 1],
      [1, -1, -1],
      [-1, 1, -1],
      [-1, -1, 1],
    ].map(([a, e, d]) => {
      const delayNs = firstNs + RAY_NS + excess[c] + d * RAY_NS;
      const rest = { elevationDeg: e * RAY_ELEVATION_DEG, distanceM: sourceShare * delayNs * 1e-9 * LIGHT, visibility };
      return path((360 * c) / clusters + a * RAY_DEG, delayNs, powerDb, rest);
    });
  });
  const direct = path((360 * excess.indexOf(0)) / clusters, firstNs - 1e-6, -70, { distanceM: LINK_M });
  return condition === 'los' ? [direct, ...rays] : rays;
}

function campaignOf(count, condition, { changed = (each) => each, blindAxes = [], ...changes } = {}) {
  const random = seededRandom(5);
  return range(count).map((i) => {
    const paths = drawPaths(random, condition).map((each) => {
      const std = { azimuthDeg: 0.1, elevationDeg: 0.1, delayNs: 0.01, distanceM: 1e-5 * each.distanceM ** 2 };
      return changed({ ...each, std, snrDb: 40, suspect: null });
    });
    const diffuse = { fraction: i % 2 ? 0.1 : 0.3, clusters: [] };
    const sounding = { ...base.sounding, elements: ELEMENTS, frequencies: 1e4, blindAxes };
    const estimate = { ...base, paths, sounding, diffuse, powerExtraction: 0.5 - diffuse.fraction, ...changes };
    return { name: `at${i}`, condition, distanceM: LINK_M, estimate };
  });
}

const modelOf = ({ groups }) => Object.fromEntries(groups[0].model.map((row) => [row.parameter, row]));
const fitted = (...how) => modelOf(analyseCampaign(campaignOf(...how)));

describe.each(['los', 'nlos'])('a %s campaign', (condition) => {
  const model = fitted(300, condition);

  // The tolerances of the drawn parameters are about three standard errors.
  test.each([
    ['clusters', TRUTH.clusters, 0],
    ['clusterDelaySpreadNs', RAY_NS, 1e-6],
    ['clusterAzimuthSpreadDeg', RAY_DEG, 0.01],
    ['clusterElevationSpreadDeg', RAY_ELEVATION_DEG, 0.01],
    ['delayScaling', TRUTH.scaling, 0.08],
    ['clusterShadowingDb', TRUTH.shadowingDb, 0.2],
    ['diffuseShare', 0.4, 1e-9],
    ['strongSourceShare', 1, 1e-9],
    ['sourceAlpha', TRUTH.alpha, 0.25],
    ['sourceBeta', TRUTH.beta, 0.35],
    ['partlyVisible', TRUTH.partly, condition === 'los' ? 0.06 : 0.03],
    ['visibleShare', TRUTH.share, 1e-9],
  ])('gives back its %s', (parameter, truth, tolerance) => {
    expect(Math.abs(model[parameter].value - truth)).toBeLessThanOrEqual(tolerance);
  });

  test('has a chance of partial visibility that does not vary, though each sounding shows another share', () => {
    expect(model.partlyVisible.sigma).toBeLessThan(0.08);
  });

  test("has the indoor office's values beside it", () => {
    const names = ['clusters', 'delayScaling', 'clusterShadowingDb', 'clusterAzimuthSpreadDeg', 'clusterDelaySpreadNs'];
    expect(names.map((name) => model[name].reference)).toEqual(
      condition === 'los' ? [15, 3.6, 6, 8, null] : [19, 3, 3, 11, null],
    );
    expect(['sourceAlpha', 'sourceBeta', 'partlyVisible'].map((name) => model[name].reference)).toEqual([
      1.25, 1.27, 0.31,
    ]);
  });
});

test.each([
  ['a level plane', [[0, 0, 1]], ['ZSA'], ['azimuthSpreadDeg']],
  ['an upright plane', [[1, 0, 0]], ['ASA'], ['elevationSpreadDeg']],
  [
    'an upright line',
    [
      [1, 0, 0],
      [0, 1, 0],
    ],
    ['ASA'],
    ['elevationSpreadDeg'],
  ],
  [
    'a level line',
    [
      [1, 0, 0],
      [0, 0, 1],
    ],
    ['ASA', 'ZSA'],
    [],
  ],
])('what %s folds over is not set beside 3GPP', (_, blindAxes, folded, compared) => {
  const changed = (each) => ({ ...each, elevationDeg: each.elevationDeg + each.azimuthDeg / 10 });
  const [group] = analyseCampaign(campaignOf(4, 'nlos', { blindAxes, changed })).groups;
  const angles = (names) => [...new Set(names.filter((name) => /SpreadDeg$/.test(name)))];
  const withReference = (rows) => rows.filter(({ reference }) => reference !== null);
  const plain = (name) => name.replace(/^(total|cluster)(.)/, (_all, _prefix, letter) => letter.toLowerCase());
  expect(group.folded).toEqual(expect.arrayContaining(folded));
  expect(angles(withReference(group.distributions).map(({ quantity }) => plain(quantity)))).toEqual(compared);
  expect(angles(withReference(group.correlations).flatMap(({ between }) => between))).toEqual(compared);
  expect(angles(withReference(group.model).map(({ parameter }) => plain(parameter)))).toEqual(compared);
});

test('sources count only where the array could place one at any distance, and with true delays', () => {
  const coarse = (each) => ({ ...each, std: { ...each.std, distanceM: 0.02 * each.distanceM ** 2 } });
  expect(Object.keys(fitted(5, 'los', { changed: coarse })).join()).not.toMatch(/source/i);
  for (const [condition, offsetNs] of [
    ['los', 15],
    ['nlos', -40],
  ]) {
    const changed = (each) => ({ ...each, delayNs: each.delayNs + offsetNs });
    const campaign = analyseCampaign(campaignOf(5, condition, { changed }));
    expect(Object.keys(modelOf(campaign)).join()).not.toMatch(/source/i);
    expect(campaign.warnings.join()).toMatch(/do not fit the link's length/);
  }
});

test('there is no visibility where shadows were not sought, or paths are too weak to show one', () => {
  const settings = { ...base.settings, selfCalibration: 'off' };
  for (const how of [{ settings }, { changed: (each) => ({ ...each, snrDb: 20 }) }])
    expect(Object.keys(fitted(5, 'los', how)).join()).not.toMatch(/visible/i);
});
