// What follows from paths with Doppler shifts: the simulation, the profiles, the formats and the trajectories.
import { describe, expect, test } from 'vitest';
import { analyse } from '../../src/analysis/analyse.ts';
import { followPaths } from '../../src/analysis/campaign/trajectories.ts';
import { compareModels } from '../../src/analysis/compare.ts';
import { stilled } from '../../src/analysis/profiles/doppler.ts';
import { measuredProfile, profileSpread } from '../../src/analysis/profiles/measured.ts';
import { valueAt } from '../../src/analysis/profiles/profiles.ts';
import { estimate } from '../../src/estimate/estimate.ts';
import { readPathList } from '../../src/io/inputs/path-list.ts';
import { sceneFrom, truthJson } from '../../src/io/inputs/scene-flags.ts';
import { readResult } from '../../src/io/results/write.ts';
import { pathTable } from '../../src/node/terminal/table.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { reportOf, textsOf } from '../figures/support.js';
import { file, range, refusal } from '../io/support.js';
import { arraysIn, csvRows, fileOf, misfit } from '../support/result-files.js';

const [S, M, K, LIGHT, FC] = [8, 6, 17, 299792458, 28e9];
const SOUNDER = { array: 'ula:6,5mm,y', freq: '27.8GHz:28.2GHz', points: `${K}`, amplitudeLaw: 'flat' };
const TIMED = { ...SOUNDER, snapshots: `${S}`, snapshotInterval: '1ms' };
const list = (text) => readPathList(file('paths.csv', text));
// Powers of 0.8 and 0.2.
const PATHS = list('azimuthDeg,delayNs,gainRe,gainIm,Doppler (kHz)\n20,8,0.894427,0,0.125\n-35,23,0,0.447214,-0.25\n');

/** The plane waves of those paths, element m at time t, as [re, im]. */
function truth(m, t, f) {
  const turnsOf = ({ azimuthDeg, delayNs, dopplerHz }) =>
    f * (((m - 2.5) * 0.005 * Math.sin((azimuthDeg * Math.PI) / 180)) / LIGHT - delayNs * 1e-9 + (dopplerHz * t) / FC);
  const [a, b] = PATHS.paths.map((path) => 2 * Math.PI * turnsOf(path));
  return [0.894427 * Math.cos(a) - 0.447214 * Math.sin(b), 0.894427 * Math.sin(a) + 0.447214 * Math.cos(b)];
}
const f = range(K).map((k) => 27.8e9 + 25e6 * k);
const channel = (timeOf) =>
  range(S).flatMap((s) => range(M).flatMap((m) => f.flatMap((x) => truth(m, timeOf(s, m), x))));
const atOnce = (s) => 1e-3 * (s - 3.5);

describe('a simulation', () => {
  test('samples each port in its turn', async () => {
    const { scene } = await sceneFrom(PATHS, { ...TIMED, switchInterval: '100us', switchOrder: '2,3,4,5,6,1' });
    const expected = channel((s, m) => atOnce(s) + 1e-4 * (((m + 5) % 6) - 2.5));
    expect(misfit(simulate(scene).samples, expected)).toBeLessThan(1e-12);
  });

  test("shifts each path by the receiver's speed towards it", async () => {
    const { scene } = await sceneFrom(PATHS, { ...TIMED, velocity: '0,2,0' });
    expect(scene.paths[0].dopplerHz).toBeCloseTo(125 + (2 * Math.sin(Math.PI / 9) * FC) / LIGHT, 6);
  });

  test.each([
    ['element', (_, m) => m],
    ['3', (_, m) => Math.floor(m / 3)],
    ['snapshot', (s) => s],
  ])('gives each %s a clock, which its truth file repeats', async (unsynced, partOf) => {
    const { scene } = await sceneFrom(PATHS, { ...TIMED, unsynced });
    const { phaseDeg, delayNs } = scene.offsets;
    const expected = channel(atOnce).map((_, i, all) => {
      const [row, k] = [Math.floor(i / 2 / K), (i >> 1) % K];
      const part = partOf(Math.floor(row / M), row % M);
      const angle = 2 * Math.PI * (phaseDeg[part] / 360 - 1e-9 * (delayNs?.[part] ?? 0) * (f[k] - FC));
      return all[i] * Math.cos(angle) + (i % 2 ? all[i - 1] : -all[i + 1]) * Math.sin(angle);
    });
    expect(new Set(phaseDeg).size).toBe(partOf(S - 1, M - 1) + 1);
    expect(misfit(simulate(scene).samples, expected)).toBeLessThan(1e-12);
    const again = await sceneFrom(readPathList(file('truth.json', truthJson(scene))), { ...SOUNDER, seed: '2' });
    expect(misfit(simulate(again.scene).samples, expected)).toBeLessThan(1e-12);
  });

  test('tells of shifts that have no effect or that wrap round', async () => {
    expect((await sceneFrom(PATHS, SOUNDER)).notes.join()).toMatch(/2 of the 2 paths .* no effect without times/);
    const slow = await sceneFrom(PATHS, { ...TIMED, snapshotInterval: '3ms' });
    expect(slow.notes.join()).toMatch(/1 of the 2 Doppler shifts lie beyond the 166.7 Hz/);
    await refusal(sceneFrom(PATHS, { ...SOUNDER, velocity: '1,0,0' }), /--velocity needs times/);
    await refusal(sceneFrom(PATHS, { ...SOUNDER, unsynced: '4' }), /Runs of 4 do not fill the 6/);
  });
});

describe('a result', async () => {
  const sounding = simulate((await sceneFrom(PATHS, { ...TIMED, snr: '50' })).scene);
  const result = await estimate(sounding, { backend: 'cpu', amplitudeLaw: 'flat', model: 'plane', threads: 1 });
  const analysis = analyse({ estimate: result, sounding });

  test('has the mean and the spread of its shifts', () => {
    for (const { meanDopplerHz, dopplerSpreadHz } of [result.total, analysis.spreads]) {
      expect(meanDopplerHz).toBeCloseTo(0.8 * 125 - 0.2 * 250, 0);
      expect(dopplerSpreadHz).toBeCloseTo(375 * Math.sqrt(0.8 * 0.2), 0);
    }
    expect(pathTable(result)).toMatch(/Doppler +std.* -2(50\.0|49\.9)\d .*spread 1(50\.0|49\.9)\d Hz/s);
  });

  test('has no mean where a common shift is open, and no spread where no shift is measured', () => {
    const momentsWith = (dopplerHz) => {
      const paths = result.paths.map((path) => ({ ...path, std: { ...path.std, dopplerHz } }));
      const { meanDopplerHz, dopplerSpreadHz } = analyse({ estimate: { ...result, paths } }).spreads;
      return [meanDopplerHz, dopplerSpreadHz];
    };
    expect([...momentsWith(1e5), ...momentsWith(null)]).toEqual([null, result.total.dopplerSpreadHz, null, null]);
  });

  test.each(['mat', 'npz'])('keeps them in a .%s, with a channel of all snapshots', async (format) => {
    const saved = await fileOf(format, result, { sounding, channel: true });
    const [array, row] = [await arraysIn(saved), (await csvRows(result))[1]];
    const { dopplerHz, std } = result.paths[1];
    expect([array('dopplerHz')[1], array('stdDopplerHz')[1]]).toEqual([dopplerHz, std.dopplerHz]);
    expect([row.dopplerHz, row.stdDopplerHz].map(Number)).toEqual([dopplerHz, std.dopplerHz]);
    expect(array('dopplerSpreadHz')).toEqual([result.total.dopplerSpreadHz]);
    expect((await readResult(saved)).sounding).toEqual(result.sounding);
    if (format === 'npz') expect(misfit(array('channel'), channel(atOnce))).toBeLessThan(1e-6);
  });

  test('gives Sionna a step for each snapshot', async () => {
    const array = await arraysIn(await fileOf('sionna.npz', result, { sounding }));
    for (const [a, tau, tolerance] of [
      [array('a'), (m, l) => array('tau')[2 * m + l], 1e-3], // its delays stand still
      [
        array('dataset_a'),
        (
          (taps) => (_, l) =>
            taps[l]
        )(array('dataset_tau')),
        1e-6,
      ],
    ]) {
      const count = a.length / 2 / M / S;
      const at = (s, m, hertz) =>
        range(count).reduce(
          ([re, im], l) => {
            const [i, angle] = [2 * ((m * count + l) * S + s), -2 * Math.PI * (hertz - FC) * tau(m, l)];
            return [
              re + a[i] * Math.cos(angle) - a[i + 1] * Math.sin(angle),
              im + a[i] * Math.sin(angle) + a[i + 1] * Math.cos(angle),
            ];
          },
          [0, 0],
        );
      const rebuilt = range(S).flatMap((s) => range(M).flatMap((m) => f.flatMap((hertz) => at(s, m, hertz))));
      expect(misfit(rebuilt, channel(atOnce))).toBeLessThan(tolerance);
    }
    expect(array('sampling_frequency')[0]).toBeCloseTo(1000, 6);
  });

  test("has profiles that peak at the strongest path's power", () => {
    const { dopplerProfile, bartlett, delayProfiles } = analysis;
    const peakOf = ({ rows, delaysNs, power }) => {
      const at = power.indexOf(power.reduce((a, b) => Math.max(a, b)));
      return [valueAt(rows, Math.floor(at / delaysNs.count)), valueAt(delaysNs, at % delaysNs.count), power[at]];
    };
    for (const [profile, row] of [
      [dopplerProfile, 125],
      [bartlett, 20],
      [delayProfiles.mean.measured, 1],
    ]) {
      const [across, delayNs, power] = peakOf(profile);
      expect(Math.abs(across - row)).toBeLessThanOrEqual(profile.rows.step);
      expect(Math.abs(delayNs - 8)).toBeLessThanOrEqual(profile.delaysNs.step);
      expect(power).toBeCloseTo(0.8, 1);
    }
    expect(delayProfiles.powerExtraction).toBeGreaterThan(0.9999);
  });

  test("has a measured delay spread without the packets' jitter", async () => {
    const { scene } = await sceneFrom(PATHS, { ...TIMED, snr: '50', unsynced: 'snapshot', jitter: '5' });
    const packets = { ...result, settings: { ...result.settings, fittedOffsets: scene.offsets } };
    const { delaySpreadNs } = profileSpread(measuredProfile(simulate(scene), packets));
    expect(delaySpreadNs).toBeCloseTo(analysis.measured.delaySpreadNs, 1);
  });

  test('is reported with its delay-Doppler figure, and is refused by a comparison', async () => {
    const report = reportOf(analysis);
    expect(report.querySelectorAll('#doppler svg[role=img]')).toHaveLength(3);
    expect(textsOf(report, 'th')).toContain('Doppler (Hz)');
    expect(() => analyse({ estimate: result, sounding: stilled(sounding) })).toThrow(/8 snapshots, but this one has 1/);
    await refusal(compareModels(sounding), /SAGE.*no Doppler/);
  });

  test('stands still at its own shift', () => {
    // The two shifts are three cells apart, so the other path cancels.
    const alone = simulate({
      ...sounding,
      snapshots: 1,
      timesS: undefined,
      paths: [PATHS.paths[0]],
      amplitudeLaw: 'flat',
    });
    expect(misfit(stilled(sounding, 125).samples, alone.samples)).toBeLessThan(1e-4);
  });
});

test('paths that pass each other between two bursts are followed by their shifts', () => {
  const std = { azimuthDeg: 0.1, elevationDeg: 0.1, delayNs: 0.01, dopplerHz: 0.1 };
  // At 28 GHz, 560 Hz shortens a path by 20 ns in a second. These swap their delays, and a still one lies beside them.
  const at = (t, startNs, dopplerHz) => ({
    azimuthDeg: 0,
    elevationDeg: 0,
    delayNs: startNs - (t * dopplerHz) / 28,
    dopplerHz,
    powerDb: 0,
    std,
  });
  const bursts = range(3).map((t) => ({
    snapshot: t + 1,
    clock: { meanS: 1.7e9 + t, cellHz: 20, rate: 1 / 28 },
    paths: [at(t, 60, 560), at(t, 40, -560), at(t, 40, 0)].sort((a, b) => b.delayNs - a.delayNs),
  }));
  const numbers = followPaths(bursts, 0.5);
  const shifts = bursts.map(({ paths }, t) => [1, 2, 3].map((number) => paths[numbers[t].indexOf(number)]?.dopplerHz));
  expect(shifts).toEqual(Array(3).fill([560, -560, 0]));
});
