import { expect, test } from 'vitest';
import { analyseCampaign } from '../../src/analysis/campaign/campaign.ts';
import { renderCampaign } from '../../src/figures/campaign/page.ts';
import { campaignCsv } from '../../src/io/campaign/tables.ts';
import { linkOf, linkSampling, withXpr } from '../analysis/link.js';
import { path } from '../analysis/support.js';
import { blank } from '../figures/support.js';
import { estimateOf } from './support.js';

const sampling = linkSampling({ elements: 3, txElements: 3 });
const leaving = (azimuthDeg) => ({ departure: { azimuthDeg, elevationDeg: azimuthDeg / 10, distanceM: null } });

/** Two equal paths at ± a have a circular spread of sqrt(-2 ln cos a). */
const halfAngleDeg = (spreadDeg) => (Math.acos(Math.exp(-(((spreadDeg * Math.PI) / 180) ** 2) / 2)) * 180) / Math.PI;

const soundings = [1, 10, 100].map((spreadDeg, i) => {
  const paths = [
    withXpr(path(0, 10, 0, leaving(halfAngleDeg(spreadDeg))), 40),
    withXpr(path(30, 10 + 2 * 2 ** i, 0, leaving(-halfAngleDeg(spreadDeg))), 5 + 3 * i),
  ];
  return { name: `at${i}`, condition: 'los', distanceM: 50 * (i + 1), estimate: linkOf(paths, sampling).estimate };
});

test('a campaign of both ends fits ASD over soundings and XPR over paths, beside TR 38.901', () => {
  const campaign = analyseCampaign(soundings, { scenario: 'uma' });
  const [{ distributions, correlations }] = campaign.groups;
  const fitOf = (quantity) => distributions.find((fit) => fit.quantity === quantity);
  expect(fitOf('txAzimuthSpreadDeg')).toMatchObject({ mu: expect.closeTo(1, 6), sigma: expect.closeTo(1, 6) });
  expect(fitOf('xprDb')).toMatchObject({
    mu: expect.closeTo(8, 6),
    sigma: expect.closeTo(3, 6),
    reference: { mu: 8, sigma: 4 },
  });
  expect(fitOf('txElevationSpreadDeg').reference.mu).toBeCloseTo(0.75 - 2.1e-3 * Math.sqrt(100 ** 2 - 23.5 ** 2), 9);
  expect(correlations.find(({ between }) => String(between) === 'delaySpreadNs,txAzimuthSpreadDeg')).toMatchObject({
    coefficient: expect.closeTo(1, 6),
    reference: 0.4,
  });
  expect(renderCampaign(campaign, blank())).toMatch(/Azimuth spread of departure.*XPR of the paths/s);
});

test('its tables gain columns, which a sounding of one port leaves empty', () => {
  const plain = { name: 'plain', condition: 'los', distanceM: 9, estimate: estimateOf([path(0, 10), path(9, 20)]) };
  const mixed = analyseCampaign([plain, soundings[1]]);
  for (const table of ['soundings', 'paths']) {
    const [alone, together] = [analyseCampaign([plain]), mixed].map((each) => campaignCsv(each, table).split('\n'));
    expect(alone[0]).not.toMatch(/tx|xpr/i);
    const [released] = alone[0].split(/,totalDelaySpreadNs|,spectrumRangeDb/);
    expect(together[0].slice(released.length)).toMatch(/^,.*txAzimuth.*xpr/);
    const cells = together[1].split(',').filter((_, i) => /tx|xpr/i.test(together[0].split(',')[i]));
    expect(new Set(cells)).toEqual(new Set(['']));
  }
  expect(mixed.warnings.join(' ')).toMatch(
    /Only at1 measured two polarisations.*no azimuth spread of departure for plain/,
  );
});

test('paths that arrive together keep their trajectories by where they left', () => {
  const snapshots = [
    [-50, 60],
    [61, -51],
  ].map((azimuths, i) => {
    const paths = azimuths.map((azimuthDeg, l) => path(0, 10, -l, leaving(azimuthDeg)));
    return { name: `s${i}`, series: 'walk', snapshot: i + 1, estimate: linkOf(paths, sampling).estimate };
  });
  const { pathList } = analyseCampaign(snapshots).soundings[1];
  expect(pathList.map(({ trajectory }) => trajectory)).toEqual([2, 1]);
});
