import { describe, expect, test } from 'vitest';
import { indoorOffice } from '../../src/analysis/statistics/indoor-office.ts';

import { scenarioModels } from '../../src/analysis/statistics/tr38901.ts';

describe('the 3GPP indoor office', () => {
  test.each([
    ['los', [19.64, 31.65, 11.37]],
    ['nlos', [25.9, 50.18, 14.64]],
  ])("gives the %s column of the paper's Table II at 29 GHz", (condition, expected) => {
    const { delaySpreadNs, azimuthSpreadDeg, elevationSpreadDeg } = indoorOffice(29e9, condition);
    for (const [i, { median }] of [delaySpreadNs, azimuthSpreadDeg, elevationSpreadDeg].entries()) {
      expect(Math.abs(median - expected[i])).toBeLessThan(0.01); // its last digit: it prints 25.906 as 25.90
    }
  });

  test('holds its 6 GHz values below that, and has none outside 0.5 to 100 GHz', () => {
    expect(indoorOffice(2e9, 'los')).toEqual(indoorOffice(6e9, 'los'));
    expect([indoorOffice(3e3, 'los'), indoorOffice(300e9, 'nlos')]).toEqual([null, null]);
  });
});

describe('the scenarios', () => {
  // At 10 GHz and 100 m the logarithms are 1 and 2, so each value follows from Table 7.4.1-1 by addition.
  test.each([
    ['office', 87, 118.8],
    ['factory-sl', 93.84, 104],
    ['factory-dl', 93.84, 110],
    ['factory-sh', 93.84, 98.4],
    ['factory-dh', 93.84, 97.43],
    ['umi', 94.4, 114.3],
    ['uma', 92, 111.7],
  ])('%s loses %f dB with a line of sight and %f dB without', (scenario, withSight, without) => {
    const { los, nlos } = scenarioModels(scenario, 10e9);
    expect(los.pathLossDb(100)).toBeCloseTo(withSight, 6);
    expect(nlos.pathLossDb(100)).toBeCloseTo(without, 6);
  });

  test("have the report's second slope beyond the breakpoint", () => {
    // UMi at 1 GHz breaks at 60 m: 32.4 + 40 lg d - 9.5 lg(60^2 + 8.5^2).
    expect(scenarioModels('umi', 1e9).los.pathLossDb(1000)).toBeCloseTo(152.4 - 9.5 * Math.log10(3672.25), 6);
  });

  test('have the urban median delay spreads at 28 GHz', () => {
    const medianNs = (scenario, condition) => 10 ** (9 + scenarioModels(scenario, 28e9)[condition].parameters.DS.mu);
    const medians = ['umi', 'uma'].flatMap((scenario) => [medianNs(scenario, 'los'), medianNs(scenario, 'nlos')]);
    expect(medians.map(Math.round)).toEqual([32, 66, 80, 266]);
  });

  test("give a factory the delay spread of its hall, as QuaDRiGa's configurations do", () => {
    expect(scenarioModels('factory-sl', 28e9).los.parameters.DS.mu).toBeCloseTo(-7.2781, 4);
    expect(scenarioModels('factory-dl', 28e9, { hallM: [300, 150, 10] }).nlos.parameters.DS.mu).toBeCloseTo(-7.2138, 3);
  });
});
