import { expect, test } from 'vitest';
import { analyseCampaign } from '../../src/analysis/campaign/campaign.ts';
import { correlate, fitDistributions } from '../../src/analysis/campaign/distributions.ts';
import { fitCloseIn, fitFloatingIntercept } from '../../src/analysis/campaign/path-loss.ts';
import { factsOf } from '../../src/node/batch/facts.ts';
import { path } from '../analysis/support.js';
import { AT_ONE_METRE_DB, estimateOf } from './support.js';

const samples = [
  [2, 70],
  [5, 74],
  [10, 85],
  [20, 88],
  [50, 101],
].map(([distanceM, pathLossDb]) => ({ distanceM, pathLossDb }));
const near = (values) => Object.fromEntries(Object.entries(values).map(([key, x]) => [key, expect.closeTo(x, 3)]));

test("the path loss fits are those of NumPy's lstsq and polyfit", () => {
  expect(fitCloseIn(samples, 29e9)).toEqual(
    near({ count: 5, exponent: 2.1987, stdExponent: 0.0968, interceptDb: AT_ONE_METRE_DB, shadowFadingDb: 2.1475 }),
  );
  expect(fitFloatingIntercept(samples)).toEqual(
    near({ count: 5, exponent: 2.2344, stdExponent: 0.2566, interceptDb: 61.2558, shadowFadingDb: 2.139 }),
  );
});

test('there is no fit where the samples cannot give one', () => {
  const oneDistance = samples.map((sample) => ({ ...sample, distanceM: 7 }));
  expect([fitFloatingIntercept(oneDistance), fitFloatingIntercept(samples.slice(0, 2)), fitCloseIn([], 29e9)]).toEqual([
    null,
    null,
    null,
  ]);
});

test('spreads are fitted and correlated as logarithms, without those of 0', () => {
  const none = { measuredDelaySpreadNs: null, azimuthSpreadDeg: null, elevationSpreadDeg: null, shadowFadingDb: null };
  const rows = [
    [1, 9],
    [10, 3],
    [100, 6],
    [0, 2],
  ].map(([delaySpreadNs, kFactorDb]) => ({ ...none, delaySpreadNs, kFactorDb }));
  expect(fitDistributions(rows)).toMatchObject([
    { quantity: 'delaySpreadNs', count: 3, mu: -8, sigma: 1, median: 10 },
    { quantity: 'kFactorDb', count: 4, mu: 5, sigma: expect.closeTo(Math.sqrt(10), 10) },
  ]);
  expect(correlate(rows)).toMatchObject([
    { between: ['delaySpreadNs', 'kFactorDb'], count: 3, coefficient: expect.closeTo(-0.5, 10) },
  ]);
});

/** Two equal paths that together lose that much. */
const sounding = (distanceM, lossDb, changes) => ({
  name: `at${distanceM}`,
  distanceM,
  condition: 'los',
  estimate: estimateOf([path(0, 10, -lossDb - 3.0103), path(90, 30, -lossDb - 3.0103)], changes),
});
const inFreeSpace = (offsetDb = 0, changes = {}) =>
  [1, 10, 100].map((d) => sounding(d, AT_ONE_METRE_DB + 20 * Math.log10(d) + offsetDb, changes));

test('the path loss includes the diffuse power and the antenna gain', () => {
  const diffuse = { powerExtraction: 0.45, diffuse: { fraction: 0.45, clusters: [] } };
  const { groups, warnings } = analyseCampaign(inFreeSpace(3.0103 - 20, diffuse), { antennaGainDb: 20 });
  expect(groups[0].closeIn).toMatchObject(near({ exponent: 2, shadowFadingDb: 0 }));
  expect(warnings).toEqual([]);
});

test('a level that is not calibrated is told, and leaves the floating-intercept exponent right', () => {
  const { groups, warnings } = analyseCampaign(inFreeSpace(-30));
  expect(groups[0].floatingIntercept.exponent).toBeCloseTo(2, 6);
  expect(warnings).toEqual([expect.stringMatching(/30 dB below that of free space/)]);
});

test('shadow fading is positive where there is more power', () => {
  const { soundings } = analyseCampaign([sounding(1, 60), sounding(10, 77), sounding(100, 100)]);
  expect(soundings.map((row) => row.shadowFadingDb)).toEqual([-1, 2, -1].map((x) => expect.closeTo(x, 6)));
});

test('bands and conditions are fitted apart, and there is no K-factor without a line of sight', () => {
  const obstructed = inFreeSpace(10).map((each) => ({ ...each, condition: 'nlos' }));
  const { groups } = analyseCampaign([...inFreeSpace(6.0206, { middleHz: 58e9 }), ...obstructed, ...inFreeSpace()]);
  expect(groups.map((group) => [group.frequencyHz, group.condition, group.closeIn.exponent.toFixed(2)])).toEqual([
    [29e9, 'los', '2.00'],
    [29e9, 'nlos', '2.60'],
    [58e9, 'los', '2.00'],
  ]);
  expect(groups.map(({ distributions }) => distributions.some(({ quantity }) => quantity === 'kFactorDb'))).toEqual([
    true,
    false,
    true,
  ]);
});

test('each kind of warning is given once, apart from the limits of the array', () => {
  const flat = 'The array is flat, so it cannot tell a path from its mirror image.';
  const soundings = inFreeSpace().map((each, i) => {
    const warnings = [flat, ...(i > 0 ? [`Path ${i} is on an edge.`] : [])];
    return { ...each, estimate: { ...each.estimate, warnings } };
  });
  expect(analyseCampaign(soundings)).toMatchObject({
    arrayLimits: [flat],
    warnings: ['at10: Path 1 is on an edge. Likewise at100.'],
  });
});

test.each([
  ['no path', { name: 'odd', estimate: estimateOf([]) }, /No path was found in odd/],
  ['one path', { ...sounding(5, 76), estimate: estimateOf([path(0, 10, -76)]) }, /Only one path counts in at5/],
  ['no distance', { ...sounding(5, 76), distanceM: undefined }, /no distance for at5/],
  ['no label', { ...sounding(5, 76), condition: undefined }, /no line-of-sight label for at5/],
  ['its own calibration', sounding(5, 76, { input: { flags: ['--calibration', 'a.s2p'] } }), /2 different settings/],
  ['another version', sounding(5, 76, { version: '9' }), /2 different settings/],
  ["another's result", { ...inFreeSpace()[0], name: 'copy' }, /very same result.*at1 = copy/],
])('a sounding with %s is named', (_, odd, message) => {
  expect(analyseCampaign([...inFreeSpace(), odd]).warnings).toEqual([expect.stringMatching(message)]);
});

test('a profile that does not reach the dynamic range is named', () => {
  const floors = [1e-4, 1e-2, 1e-3];
  const soundings = inFreeSpace().map((each, i) => ({
    ...each,
    profile: { stepNs: 10, power: [1, 1], floor: floors[i] },
  }));
  const { warnings } = analyseCampaign(soundings, { dynamicRangeDb: 25 });
  expect(warnings).toEqual([expect.stringMatching(/meets the noise within the dynamic range in at10,/)]);
});

test("self-calibration's findings reach the campaign and the batch's summary", () => {
  const findings = (db) => [`The gain drifts over the scan, by ${db} dB rms.`];
  const soundings = inFreeSpace().map((each, i) => ({
    ...each,
    estimate: { ...each.estimate, selfCalibration: i > 0 ? { findings: findings(i) } : null },
  }));
  expect(analyseCampaign(soundings).findings).toEqual([`at10: ${findings(1)} Likewise at100.`]);
  expect(soundings.map((each) => factsOf(each).findings)).toEqual(['', ...findings(1), ...findings(2)]);
});
