import { describe, expect, test } from 'vitest';
import { analyse } from '../../src/analysis/analyse.ts';
import { compareModels } from '../../src/analysis/compare.ts';
import { bartlettProfile } from '../../src/analysis/profiles/bartlett.ts';
import { measuredProfile, profileSpread } from '../../src/analysis/profiles/measured.ts';
import { spreadPorts } from '../../src/analysis/profiles/ports.ts';
import { delayProfiles } from '../../src/analysis/profiles/profiles.ts';
import { linkOf, linkSampling, PATHS, withXpr } from './link.js';
import { path, peakOf } from './support.js';

const departure = { azimuthDeg: 100, elevationDeg: 0, distanceM: null };
const lone = path(40, 20, -10, { departure });
const SINGLE = { slants: [0], txSlants: [0] };
const delayNs = [10, 30];

describe('the delay profiles of both ends', () => {
  test('have a row for each receiving port, which is its mean over the transmitting ports', () => {
    const shadowed = {
      ...lone,
      visibility: [0, 0, 0, 0, 1, 0],
      departure: { ...departure, visibility: [0, 0, 0, 1] },
    };
    const { sounding } = linkOf([shadowed], linkSampling({ ...SINGLE, elements: 6 }));
    const { elements } = delayProfiles(sounding, [], { delayNs });
    expect(elements.measured.rows.count).toBe(6);
    expect(peakOf(elements.measured)).toEqual({
      row: 5,
      delayNs: expect.closeTo(20, 0),
      powerDb: expect.closeTo(-10 - 6.02, 0),
    });
  });

  test('leave in the residual just the path that was left out', () => {
    const { sounding } = linkOf(PATHS.slice(0, 2));
    const { mean, powerExtraction } = delayProfiles(sounding, [PATHS[0]]);
    expect(peakOf(mean.residual).delayNs).toBeCloseTo(PATHS[1].delayNs, 0);
    expect(powerExtraction).toBeCloseTo(1 / (1 + 10 ** -0.6), 2);
  });

  test('give the delay spread of all ports together', () => {
    const only = (visibility, at) => path(40, at, 0, { departure: { ...departure, visibility } });
    const { sounding, estimate } = linkOf([only([1, 1, 0, 0], 10), only([0, 0, 1, 1], 30)], linkSampling(SINGLE));
    expect(profileSpread(measuredProfile(sounding, estimate)).delaySpreadNs).toBeCloseTo(10, 1);
  });
});

describe('the beamformer', () => {
  const expectPeak = (profile) => {
    const { row, delayNs, powerDb } = peakOf(profile);
    expect(Math.abs(row - 40)).toBeLessThan(1);
    expect(delayNs).toBeCloseTo(20, 0);
    expect(Math.abs(powerDb + 10)).toBeLessThan(0.2);
  };

  test.each([
    ['one polarisation', SINGLE],
    ['±45°', { slants: [45, -45] }],
    ['vertical and horizontal ports', { slants: [0, 90] }],
    ['ports that are not orthogonal', { slants: [10, 70] }],
  ])("peaks at a path's power with %s", (_, ports) => {
    const { sounding } = linkOf([withXpr(lone, 3)], linkSampling(ports));
    expectPeak(bartlettProfile(sounding, { delayNs }));
  });

  test("keeps a polarised table's two ports apart", () => {
    const axes = { azimuthDeg: [0], elevationDeg: [0], frequenciesHz: [28e9] };
    const antenna = { pattern: { kind: 'polarised', ports: 2, ...axes, theta: [1, 0, 0, 0], phi: [0, 0, 1, 0] } };
    const { sounding } = linkOf([withXpr(lone, 3)], linkSampling({ slants: [0, 0] }), { antenna });
    expectPeak(bartlettProfile(sounding, { delayNs, antenna }));
  });

  test('takes both polarisations alike where it leaves transmitting ports out', () => {
    const { txPositionsM, txSlantDeg } = linkSampling({ txElements: 16 });
    const ports = spreadPorts({ positionsM: txPositionsM, slantDeg: txSlantDeg }, 5);
    expect(ports.map((n) => txSlantDeg[n])).toEqual([0, 0, 90, 90]);
  });
});

test('a result is refused beside a sounding with other ports', () => {
  const { estimate } = linkOf(PATHS);
  const { sounding } = linkOf(PATHS, linkSampling({ txElements: 3 }));
  expect(() => analyse({ estimate, sounding })).toThrow('with 8 transmitting ports, but this one has 6');
});

test('a comparison says how to take one port', async () => {
  await expect(compareModels(linkOf(PATHS).sounding)).rejects.toThrow(/SAGE.*--tx-port N and --polarisation SLANT/);
});
