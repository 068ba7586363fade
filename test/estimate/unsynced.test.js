// Parts of a sounding that share no clock. The offsets are put in here, by their formula, and not by the product.
import { describe, expect, test } from 'vitest';
import { openCpu } from '../../src/compute/open.ts';
import { estimate } from '../../src/estimate/estimate.ts';
import { modelOf } from '../../src/estimate/settings.ts';
import { parseSettings, settingsToFlags } from '../../src/flags.ts';
import { readResult } from '../../src/io/results/write.ts';
import { wrapDegrees } from '../../src/math/angles.ts';
import { linspace } from '../../src/math/numbers.ts';
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { circularArray, linearArray } from '../../src/model/array/presets.ts';
import { residualOf, synthesize } from '../../src/model/path/synthesize.ts';
import { cis, mul, range } from '../support/oracle.js';
import { arraysIn, fileOf } from '../support/result-files.js';
import { rms } from './support.js';

const backend = openCpu();
const frequenciesHz = linspace(27.5e9, 28.5e9, 24);
const line = (count) => linearArray(count, 0.005, 'y');
const wave = (azimuthDeg, delayNs, powerDb, more) => ({
  ...{ azimuthDeg, elevationDeg: 0, distanceM: null, delayNs, powerDb },
  gain: { re: 10 ** (powerDb / 20), im: 0 },
  ...more,
});
const TWO = [wave(20, 6, 12), wave(-35, 13, 6)];

/** In noise of unit power. Each `partOf(row)` has a random phase, and a timing of up to so many nanoseconds either way. */
function unsynced({ sampling, paths, model, partOf, jitterNs = 0 }, seed = 1) {
  const [random, f] = [seededRandom(seed), sampling.frequenciesHz];
  const samples = synthesize(paths, sampling, model);
  const offsets = range(64).map(() => ({ phaseDeg: 360 * random(), delayNs: jitterNs * (2 * random() - 1) }));
  for (let i = 0; i < samples.length / 2; i++) {
    const { phaseDeg, delayNs } = offsets[partOf(Math.floor(i / f.length))];
    const turns = phaseDeg / 360 - 1e-9 * delayNs * (f[i % f.length] - (f[0] + f.at(-1)) / 2);
    samples.set(mul([samples[2 * i], samples[2 * i + 1]], cis(turns)), 2 * i);
  }
  addNoise(samples, 1, random);
  return { sounding: { ...sampling, samples }, offsets };
}

const fitted = (scene, sounding) => estimate(sounding, { ...scene.model, ...scene.options, backend });
const leftPower = (sounding, { paths, settings }) => 2 * rms([...residualOf(sounding, paths, modelOf(settings))]) ** 2;

const panels = {
  sampling: { frequenciesHz, positionsM: line(12).map((x, i) => (i % 3 === 1 ? x + 0.01 * Math.floor(i / 12) : x)) },
  paths: TWO,
  partOf: (row) => row >> 2,
  options: { unsynced: 4 },
};
const horn = {
  sampling: { frequenciesHz, positionsM: circularArray(12, 0.02) },
  paths: [wave(20, 6, 22), wave(35, 13, 18)],
  model: { antenna: { pattern: { kind: 'horn', beamwidthDeg: 40 }, facingDeg: 'outward' } },
  partOf: (row) => row,
  options: { unsynced: 'element', elevationDeg: [0, 0], model: 'plane' },
};
const packets = {
  sampling: { frequenciesHz, positionsM: line(4), snapshots: 10 },
  paths: [wave(20, 6, 6), wave(-35, 13, -10)],
  partOf: (row) => row >> 2,
  jitterNs: 3,
  options: { unsynced: 'snapshot' },
};
const moving = {
  ...packets,
  sampling: { ...packets.sampling, timesS: linspace(0, 0.009, 10) },
  paths: [wave(20, 6, 6, { dopplerHz: 150 }), wave(-35, 13, 0, { dopplerHz: -60 })],
};

describe('the deviations agree with Monte Carlo', () => {
  test.each(Object.entries({ panels, horn, packets, moving }))('%s', async (_, scene) => {
    const scores = { azimuthDeg: [], delayNs: [], powerDb: [], dopplerHz: [], phases: [], timings: [] };
    for (const seed of range(12)) {
      const { sounding, offsets } = unsynced(scene, seed);
      const { paths, settings } = await fitted(scene, sounding);
      const { phaseDeg, delayNs, std } = settings.fittedOffsets;
      const meanNs = phaseDeg.reduce((total, _, part) => total + offsets[part].delayNs, 0) / phaseDeg.length;
      const common = { delayNs: meanNs, dopplerHz: -scene.paths[0].dopplerHz };
      expect(paths).toHaveLength(2);
      scene.paths.forEach((truth, p) => {
        for (const name of ['azimuthDeg', 'delayNs', 'powerDb', ...(p > 0 && truth.dopplerHz ? ['dopplerHz'] : [])])
          scores[name].push((paths[p][name] - truth[name] - (common[name] ?? 0)) / paths[p].std[name]);
      });
      // With times, the offsets also hold the strongest path's Doppler shift.
      const reference = std.phaseDeg.indexOf(0);
      for (const part of sounding.timesS ? [] : range(phaseDeg.length)) {
        const errorDeg = wrapDegrees(phaseDeg[part] - offsets[part].phaseDeg + offsets[reference].phaseDeg);
        if (std.phaseDeg[part]) scores.phases.push(errorDeg / std.phaseDeg[part]);
        if (delayNs) scores.timings.push((delayNs[part] - offsets[part].delayNs + meanNs) / std.delayNs[part]);
      }
    }
    // The root mean square of 12 standard scores has a deviation of 0.2, and most lists are longer.
    for (const [name, values] of Object.entries(scores).filter(([, some]) => some.length > 0)) {
      expect(rms(values), name).toBeGreaterThan(0.5);
      expect(rms(values), name).toBeLessThan(1.5);
    }
  });
});

describe('other sounders', () => {
  const leaving = TWO.map((path, p) => ({
    ...path,
    departure: { azimuthDeg: 40 - 50 * p, elevationDeg: 0, distanceM: null },
  }));
  const one = { re: 1, im: 0.5 };
  const scenes = {
    'dual-polarised panels and a transmitting array': {
      sampling: {
        frequenciesHz,
        positionsM: Float64Array.from(range(8).flatMap((m) => [0, 0.005 * m, 0, 0, 0.005 * m, 0])),
        slantDeg: Float64Array.from(range(16), (m) => 90 * (m % 2)),
        txPositionsM: line(3),
      },
      paths: leaving.map((path) => ({ ...path, polarisation: [path.gain, one].map((entry) => [entry, null]) })),
      partOf: (row) => Math.floor(row / 24),
      options: { unsynced: 8 },
    },
    'a transmitter that is larger than the panels': {
      sampling: { frequenciesHz, positionsM: line(6), txPositionsM: line(8) },
      paths: leaving,
      partOf: (row) => Math.floor(row / 24),
      options: { unsynced: 3 },
    },
    'panels at the transmitter alone': {
      sampling: { frequenciesHz, positionsM: new Float64Array(3), txPositionsM: line(12) },
      paths: leaving,
      partOf: (row) => row >> 2,
      options: { unsynced: 4 },
    },
    'panels with times': {
      sampling: { ...panels.sampling, snapshots: 4, timesS: linspace(0, 0.003, 4) },
      paths: moving.paths,
      partOf: (row) => (row % 12) >> 2,
      options: { unsynced: 4 },
    },
    'packets of a link': {
      ...packets,
      sampling: { ...packets.sampling, txPositionsM: line(3) },
      paths: leaving,
      partOf: (row) => Math.floor(row / 12),
    },
    "panels whose elements' gains differ": {
      sampling: { frequenciesHz, positionsM: line(32) },
      paths: [...TWO, wave(50, 18, 9)].sort((a, b) => b.powerDb - a.powerDb),
      faults: { gainDb: range(32).map((m) => 1.5 * Math.sin(m * m)) },
      partOf: (row) => row >> 3,
      options: { unsynced: 8 },
    },
  };
  test.each(Object.entries(scenes))('%s', async (_, scene) => {
    const { sounding } = unsynced({ ...scene, model: { faults: scene.faults } });
    const result = await fitted(scene, sounding);
    expect(result.paths).toHaveLength(scene.paths.length);
    scene.paths.forEach((truth, p) => {
      const found = result.paths[p];
      const ends = [
        sounding.positionsM.length > 3 && [found, truth],
        truth.departure && [found.departure, truth.departure],
      ];
      for (const [own, wanted] of ends.filter(Boolean)) {
        expect(Math.abs(own.azimuthDeg - wanted.azimuthDeg)).toBeLessThan(Math.min(2, 4 * own.std.azimuthDeg));
      }
      if (truth.dopplerHz) expect(Math.abs(found.dopplerHz - truth.dopplerHz)).toBeLessThan(4 * found.std.dopplerHz);
    });
    expect(leftPower(sounding, result)).toBeLessThan(1.1);
  });
});

describe('what cannot be known', () => {
  test('isotropic elements in a narrow band give delays and powers, but no direction', async () => {
    const sampling = { frequenciesHz: linspace(28e9, 28.002e9, 24), positionsM: line(8) };
    const scene = { sampling, paths: [wave(20, 3000, 6)], partOf: (row) => row, options: { unsynced: 'element' } };
    const { paths, warnings } = await fitted(scene, unsynced(scene).sounding);
    expect(paths).toHaveLength(1);
    expect(paths[0].std.azimuthDeg).toBeNull();
    expect(Math.abs(paths[0].delayNs - 3000)).toBeLessThan(4 * paths[0].std.delayNs);
    expect(Math.abs(paths[0].powerDb - 6)).toBeLessThan(4 * paths[0].std.powerDb);
    expect(warnings.join()).toMatch(/Path 1 is of unknown direction/);
  });

  test('free phases make no path of noise', async () => {
    const scene = { ...horn, sampling: { frequenciesHz, positionsM: line(48) }, paths: [], model: {} };
    for (const seed of range(3)) expect((await fitted(scene, unsynced(scene, seed).sounding)).paths).toEqual([]);
  });

  test('snapshots warn of relative delays and shifts, of motion without times, and of too little signal', async () => {
    const warned = async (scene, sounding = unsynced(scene).sounding) =>
      (await fitted(scene, sounding)).warnings.join();
    expect(await warned(packets)).toMatch(/^Each snapshot has an unknown timing/);
    expect(await warned(moving)).toMatch(/The shifts count from that of path 1/);
    expect(await warned(packets, { ...unsynced(moving).sounding, timesS: undefined })).toMatch(/not in their mean/);
    expect(await warned({ ...packets, paths: [wave(20, 6, -18)] })).toMatch(/too little signal/);
  });
});

describe('without the setting', () => {
  const wide = { frequenciesHz, positionsM: line(24) };
  const scan = {
    ...horn,
    sampling: { ...horn.sampling, frequenciesHz: linspace(27.5e9, 28.5e9, 48) },
    model: { antenna: { pattern: { kind: 'horn', beamwidthDeg: 25 }, facingDeg: 'outward' } },
    paths: range(6).map((p) => wave(15 + 60 * p, 2 + 3.5 * p, 20)),
    most: 12,
  };
  const cases = [
    ['6', { sampling: wide, paths: TWO, partOf: (row) => Math.floor(row / 6) }],
    ['element', { sampling: wide, paths: TWO, partOf: (row) => row }],
    ['element', scan],
    ['snapshot', moving],
  ];
  const advice = async (scene) =>
    (
      await estimate(unsynced(scene).sounding, {
        ...scene.model,
        ...scene.options,
        unsynced: undefined,
        backend,
        maxPaths: scene.most ?? 4,
      })
    ).warnings
      .join()
      .match(/`unsynced` (\w+)/)?.[1];

  test.each(cases)('a warning names %s', async (of, scene) => {
    expect(await advice(scene)).toBe(of);
  });

  test('none does for waves at one delay, a drifting cable or plain motion', async () => {
    const crowd = range(10).map((p) => wave(-60 + 13 * p, 6, 10 - (p % 3)));
    const echoed = [150, -200, 420].map((dopplerHz) => wave(20, 6, 6, { dopplerHz }));
    const faults = { phaseDeg: range(24).map((m) => 80 * Math.sin(m / 3)) };
    for (const scene of [
      { paths: crowd },
      { paths: TWO, model: { faults } },
      { ...moving, paths: echoed, jitterNs: 0 },
    ]) {
      expect(await advice({ sampling: wide, ...scene, partOf: () => 0 })).toBeUndefined();
    }
  });
});

test('every format holds the offsets, and the residual of packets is their noise', async () => {
  const { sounding } = unsynced(packets);
  const result = await fitted(packets, sounding);
  const { fittedOffsets } = result.settings;
  for (const format of ['json', 'mat', 'npz']) {
    expect((await readResult(await fileOf(format, result))).settings.fittedOffsets).toEqual(fittedOffsets);
  }
  const arrays = await arraysIn(await fileOf('npz', result));
  expect(arrays('offsetDelayNs')).toEqual(fittedOffsets.delayNs);
  const left = leftPower(sounding, result);
  expect(left).toBeCloseTo(1, 0.7);
  expect(result.noisePower).toBeCloseTo(1, 0.3);
  expect(result.powerExtraction).toBeCloseTo(1 - left / (2 * rms([...sounding.samples]) ** 2), 4);
});

test('the flag is read and written, and wrong uses are refused by name', async () => {
  const read = (text) => parseSettings((name) => (name === 'unsynced' ? text : undefined));
  expect([' Element', 'SNAPSHOT', '16'].map((text) => read(text).unsynced)).toEqual(['element', 'snapshot', 16]);
  expect(settingsToFlags(read('16'))).toEqual(['--unsynced', '16']);
  for (const text of ['', 'panel', '0', '2.5']) expect(() => read(text)).toThrow(/--unsynced takes/);
  const { sounding } = unsynced(panels);
  for (const count of [5, 12]) await expect(estimate(sounding, { unsynced: count })).rejects.toThrow(/whole runs/);
  await expect(estimate(sounding, { unsynced: true })).rejects.toThrow(/`unsynced` is element/);
  await expect(estimate(sounding, { unsynced: 4, method: 'sage' })).rejects.toThrow(/The method sage/);
});
