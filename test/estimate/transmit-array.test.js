// An array at the transmitter alone, from the estimate to every output.
import { beforeAll, describe, expect, test } from 'vitest';
import { analyse } from '../../src/analysis/analyse.ts';
import { analyseCampaign } from '../../src/analysis/campaign/campaign.ts';
import { compareModels } from '../../src/analysis/compare.ts';
import { estimate } from '../../src/estimate/estimate.ts';
import { modelOf } from '../../src/estimate/settings.ts';
import { renderCampaign } from '../../src/figures/campaign/page.ts';
import { renderComparison } from '../../src/figures/comparison.ts';
import { readResult } from '../../src/io/results/write.ts';
import { likelihood } from '../../src/library.ts';
import { linspace } from '../../src/math/numbers.ts';
import { seededRandom } from '../../src/math/random.ts';
import { linearArray, rectangularArray } from '../../src/model/array/presets.ts';
import { exchangeModel, exchangePath, exchangeSounding } from '../../src/model/path/reciprocal.ts';
import { residualOf, synthesize } from '../../src/model/path/synthesize.ts';
import { factsOf } from '../../src/node/batch/facts.ts';
import { pathTable } from '../../src/node/terminal/table.ts';
import { path, pathFrom, peakOf } from '../analysis/support.js';
import { blank, reportOf, textsOf } from '../figures/support.js';
import { arraysIn, csvRows, fileOf, misfit } from '../support/result-files.js';

const frequenciesHz = linspace(3.4e9, 3.8e9, 48);
const txPositionsM = linearArray(16, 0.039, 'y');
const ROOM = {
  walls: [
    {
      name: 'wall',
      pointsM: [
        [-1, 3],
        [9, 3],
      ],
    },
  ],
  transmitterM: [0, 0, 1],
  arrayM: [5, -1, 1],
};
/** The receiver, and its image in the wall, as the transmitter sees them. */
const SEEN = [
  pathFrom([5, -1, 1], ROOM.transmitterM),
  { ...pathFrom([5, 7, 1], ROOM.transmitterM), gain: { re: 0, im: 0.5 } },
];
const cpu = { backend: 'cpu', threads: 1 };

function noisy(samples) {
  const random = seededRandom(1);
  return samples.map((x) => x + 0.02 * (random() - 0.5));
}

// With one receiving port, the samples are those of the same array receiving.
const samples = noisy(synthesize(SEEN, { positionsM: txPositionsM, frequenciesHz }));
const sounding = { positionsM: Float64Array.of(5, -1, 0), txPositionsM, frequenciesHz, samples };

test('exchanging the ends of a link keeps its channel', () => {
  const sampling = {
    positionsM: rectangularArray([2, 2], 0.2, 'yz'),
    txPositionsM: linearArray(3, 0.3, 'y'),
    slantDeg: Float64Array.of(0, 90, 45, -45),
    txSlantDeg: Float64Array.of(0, 90, 30),
    frequenciesHz,
  };
  const polarisation = [
    [
      { re: 1, im: 0 },
      { re: 0.2, im: 0.1 },
    ],
    [
      { re: 0, im: -0.4 },
      { re: -0.7, im: 0 },
    ],
  ];
  const paths = [null, { rollDeg: 25, parity: 1 }, { rollDeg: 25, parity: -1 }].map((specular, i) => {
    const departure = { azimuthDeg: 160 - 20 * i, elevationDeg: -15, distanceM: 2, visibility: [1, 0.5, 0.2] };
    return path(30 * i, 10 + i, 0, { elevationDeg: 10, distanceM: 2, departure, specular, polarisation });
  });
  const model = { antenna: { pattern: { kind: 'tr38901' } }, faults: { gainDb: [0, 1, 2, 3] } };
  const exchanged = exchangeSounding({ ...sampling, samples: synthesize(paths, sampling, model) });
  expect(misfit(synthesize(paths.map(exchangePath), exchanged, exchangeModel(model)), exchanged.samples)).toBeLessThan(
    1e-20,
  );
});

test.each(['refined', 'paper', 'sage'])('%s finds the departures, and no arrival', async (method) => {
  const seen = [];
  const onProgress = ({ paths }) => seen.push(...paths);
  const { paths } = await estimate(sounding, { ...cpu, method, maxPaths: 2, onProgress });
  for (const [l, found] of paths.entries()) {
    expect(Math.abs(found.departure.azimuthDeg - SEEN[l].azimuthDeg)).toBeLessThan(0.5);
    expect(found).toMatchObject({ azimuthDeg: null, elevationDeg: null, distanceM: null, sourceM: null });
    expect(found.std).toMatchObject({ azimuthDeg: null, delayNs: expect.any(Number) });
  }
  expect(paths).toHaveLength(2);
  expect(seen.every(({ azimuthDeg, departure }) => azimuthDeg === null && departure)).toBe(true);
});

test("the transmitter's ranges apply, and the warnings and bad samples name its ports", async () => {
  const dead = { ...sounding, samples: samples.map((x, i) => (Math.floor(i / 96) === 4 ? 30 * Math.sin(i * i) : x)) };
  const result = await estimate(dead, { ...cpu, txAzimuthDeg: [90, 270], azimuthDeg: [0, 10] });
  expect(result.paths[0].departure.azimuthDeg).toBeCloseTo(-180 - SEEN[0].azimuthDeg, 1);
  expect(result.settings).toMatchObject({ txAzimuthDeg: [90, 270], azimuthDeg: [0, 10] });
  expect(result.badSamples.rows).toEqual([{ element: 1, txPort: 5 }]);
  expect(result.warnings.join()).toMatch(/element 1 from port 5.*The receiver is no array, so `azimuthDeg`/);
});

test('a dual-polarised receiver measures a column of each matrix', async () => {
  const ports = { positionsM: new Float64Array(6), slantDeg: Float64Array.of(0, 90), txPositionsM, frequenciesHz };
  const polarisation = [
    [
      { re: 1, im: 0 },
      { re: 0, im: 0 },
    ],
    [
      { re: 0, im: 0.3 },
      { re: 0, im: 0 },
    ],
  ];
  const truth = path(0, 20, 0, { departure: { azimuthDeg: 25, elevationDeg: 0, distanceM: null }, polarisation });
  const both = { ...ports, samples: noisy(synthesize([truth], ports)) };
  const result = await estimate(both, cpu);
  const [{ polarisation: found, departure, xprDb }] = result.paths;
  expect([found[0][1], found[1][1]]).toEqual([null, null]);
  expect([departure.azimuthDeg, xprDb].map(Math.round)).toEqual([25, 10]);
  const left = residualOf(both, result.paths, modelOf(result.settings));
  expect(
    misfit(
      left.map((x, i) => x + both.samples[i]),
      both.samples,
    ),
  ).toBeLessThan(1e-3);
  await expect(estimate(both, { method: 'paper' })).rejects.toThrow(/one receiving port/);
});

test('what does not suit such a sounding is refused', async () => {
  await expect(estimate(sounding, { monostatic: true })).rejects.toThrow(/`monostatic`.*no transmitting array/);
  await expect(likelihood(sounding)).rejects.toThrow(/array at the receiver/);
});

describe('its result', () => {
  let result;
  beforeAll(async () => {
    result = await estimate(sounding, cpu);
  });

  test('opens again, and has no arrival in any table', async () => {
    expect(await readResult(await fileOf('json', result))).toEqual(JSON.parse(JSON.stringify(result)));
    const [row] = await csvRows(result);
    expect([row.azimuthDeg, row.distanceM, Math.round(row.txAzimuthDeg)]).toEqual(['NaN', 'NaN', -11]);
    const array = await arraysIn(await fileOf('npz', result, { sounding, channel: true }));
    expect([array('elevationDeg'), array('totalAzimuthSpreadDeg')]).toEqual([[NaN, NaN], [NaN]]);
    expect(misfit(array('channel'), samples)).toBeLessThan(1e-3);
    expect((await arraysIn(await fileOf('sionna.npz', result, { sounding })))('phi_r')).toEqual([NaN, NaN]);
    expect((await arraysIn(await fileOf('cdl.mat', result)))('HasArrival')).toEqual([0, 0]);
    expect(factsOf({ estimate: result })).toMatchObject({ azimuthDeg: null, azimuthSpreadDeg: null });
    expect(pathTable(result)).toMatch(/^Departure:\n.*\n.*\n +1 +-11\.3/);
  });

  test('has the statistics, the profiles and the rays of the departures', () => {
    const { spreads, clusters, bartlett, delayProfiles, tracks } = analyse({ estimate: result, sounding, room: ROOM });
    const [a, b] = SEEN.map(({ azimuthDeg }) => (azimuthDeg * Math.PI) / 180);
    const mean = Math.hypot(Math.cos(a) + 0.25 * Math.cos(b), Math.sin(a) + 0.25 * Math.sin(b)) / 1.25;
    expect(spreads.txAzimuthSpreadDeg).toBeCloseTo((Math.sqrt(-2 * Math.log(mean)) * 180) / Math.PI, 0);
    expect([spreads.azimuthSpreadDeg, spreads.elevationSpreadDeg, clusters[0].azimuthDeg]).toEqual([null, null, null]);
    expect(Math.abs(peakOf(bartlett).row - SEEN[0].azimuthDeg)).toBeLessThan(1);
    expect(delayProfiles.elements.measured.rows.count).toBe(16);
    expect(delayProfiles.powerExtraction).toBeCloseTo(result.powerExtraction, 5);
    expect(tracks.map(({ mechanism, sourceM }) => [mechanism, sourceM])).toEqual([
      ['direct', null],
      ['reflection', null],
    ]);
    expect(tracks[1].pointsM.at(-1)).toEqual(ROOM.transmitterM);
  });

  test('is shown with no azimuth but that of departure', async () => {
    const page = reportOf({ estimate: result, sounding, room: ROOM });
    const labels = textsOf(page, 'svg > text, thead th').filter((text) => /^(Departure )?azimuth.*°/i.test(text));
    expect(new Set(labels)).toEqual(new Set(['Azimuth of departure (°)', 'Departure azimuth (°)']));

    const soundings = [1, 2].map((snapshot) => ({ name: `s${snapshot}`, series: 's', snapshot, estimate: result }));
    const campaign = analyseCampaign(soundings);
    expect(campaign.soundings[1].pathList.map(({ trajectory }) => trajectory)).toEqual([1, 2]);
    const comparison = await compareModels(sounding, { ...cpu, maxPaths: 2 });
    for (const html of [
      page.body.innerHTML,
      renderCampaign(campaign, blank()),
      renderComparison({ comparison }, blank()),
    ]) {
      expect(html.replace(/base64,[^"]*|<script>[\s\S]*/g, '')).not.toMatch(
        /NaN|null|undefined|>Azimuth \(°\)<\/text>/,
      );
    }
  });
});
