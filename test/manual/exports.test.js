// The exports for link simulators, used as docs/simulators.md says. Each simulator's formula is written out here.
import { describe, expect, test } from 'vitest';
import { openSource } from '../../src/io/formats/open.ts';
import { encodeResult } from '../../src/io/results/write.ts';
import { complexValues, realValues } from '../../src/io/tensor.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { perfectEstimate } from '../analysis/support.js';
import * as link from '../support/two-ends.js';
import { blocksOf } from './support.js';

const [C, FC, M] = [299792458, 29e9, 12];
const PATHS = [
  { azimuthDeg: 40, elevationDeg: 10, distanceM: 2, delayNs: 6.71, gain: { re: 3e-4, im: -4e-4 } },
  { azimuthDeg: -110, elevationDeg: -25, distanceM: null, delayNs: -0.013, gain: { re: -1e-4, im: 2e-4 } },
  { azimuthDeg: 170, elevationDeg: 0, distanceM: 5, delayNs: 47.3, gain: { re: 0, im: 1e-4 } },
];
// The ring is 1 m wide, so a path's delay changes by up to seven resolution cells across it.
const scene = { positionsM: circularArray(M, 0.5), frequenciesHz: linspace(28e9, 30e9, 161), paths: PATHS };
const sounding = simulate(scene);

async function exported(format, paths = PATHS, fittedFaults = undefined) {
  const estimate = perfectEstimate({ ...scene, paths }, sounding);
  const settings = { ...estimate.settings, fittedFaults };
  return arraysOf(format, { ...estimate, settings }, sounding);
}

async function arraysOf(format, estimate, measured) {
  const bytes = await encodeResult(format, estimate, { sounding: measured });
  const { variables } = await openSource({ name: `paths.${format}`, bytes });
  return Object.fromEntries(variables.map((each) => [each.name, each.read()]));
}

const radians = (degrees) => (degrees * Math.PI) / 180;
const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const unitVector = (azimuth, zenith) => [
  Math.sin(radians(zenith)) * Math.cos(radians(azimuth)),
  Math.sin(radians(zenith)) * Math.sin(radians(azimuth)),
  Math.cos(radians(zenith)),
];

/** The sum of (re + j im) exp(j phase) over terms [re, im, phase]. */
const sumOf = (terms) =>
  terms.reduce(
    ([x, y], [re, im, phase]) => [
      x + re * Math.cos(phase) - im * Math.sin(phase),
      y + re * Math.sin(phase) + im * Math.cos(phase),
    ],
    [0, 0],
  );

/** What an isotropic antenna at `r` receives of the paths at frequency `f`, from their geometry. */
function truth(paths, r, f) {
  return sumOf(
    paths.map(({ azimuthDeg, elevationDeg, distanceM, delayNs, gain }) => {
      const e = unitVector(azimuthDeg, 90 - elevationDeg);
      const own = distanceM && Math.hypot(...e.map((x, i) => distanceM * x - r[i]));
      const [extraM, size] = distanceM ? [own - distanceM, distanceM / own] : [-dot(e, r), 1];
      return [size * gain.re, size * gain.im, -2 * Math.PI * f * (delayNs * 1e-9 + extraM / C)];
    }),
  );
}

/** The greatest difference between pairs of complex numbers, in dB against the strongest path. */
const worstDb = (pairs) =>
  20 * Math.log10(Math.max(...pairs.map(([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]))) / 5e-4);

describe('Sionna', () => {
  /** cir_to_ofdm_channel for every element and frequency, beside the truth. `tau` may be shared by the elements. */
  function responses(a, tau) {
    const [gains, delays, count] = [complexValues(a), realValues(tau), tau.shape.at(-1)];
    return Array.from({ length: M }, (_, m) =>
      Array.from(scene.frequenciesHz, (f) => {
        const terms = Array.from({ length: count }, (_, l) => {
          const at = m * count + l;
          return [gains[2 * at], gains[2 * at + 1], -2 * Math.PI * (f - FC) * delays[at % delays.length]];
        });
        return [sumOf(terms), truth(PATHS, [...scene.positionsM.subarray(3 * m, 3 * m + 3)], f)];
      }),
    ).flat();
  }

  test('a and tau give every element its channel', async () => {
    const { a, tau, carrier_frequency } = await exported('sionna.npz');
    expect(a.shape).toEqual([1, 1, M, 1, 1, 3, 1]);
    expect(tau.shape).toEqual([1, 1, M, 1, 1, 3]);
    expect(realValues(carrier_frequency)[0]).toBe(FC);
    expect(worstDb(responses(a, tau))).toBeLessThan(-90);
  });

  test("the sounder's own faults are no part of the channel", async () => {
    const ripple = Array.from(scene.frequenciesHz, (_, k) => 1 + 0.2 * Math.cos(k));
    const faults = { phaseDeg: Array.from({ length: M }, (_, m) => 5 * m), response: { re: ripple, im: ripple } };
    const { a, tau } = await exported('sionna.npz', PATHS, faults);
    expect(worstDb(responses(a, tau))).toBeLessThan(-90);
  });

  test("the arrays of the manual's CIRDataset have its axes, and give the same channel on shared delays", async () => {
    const file = await exported('sionna.npz');
    const [snippet] = blocksOf('docs/simulators.md', 'python').filter((block) => block.includes('CIRDataset'));
    const [a, tau] = [...snippet.matchAll(/file\["(\w+)"\]/g)].map(([, name]) => file[name]);
    const taps = tau.shape[2];
    expect(a.shape).toEqual([1, M, 1, 1, taps, 1]);
    expect(tau.shape).toEqual([1, 1, taps]);
    expect(taps).toBeLessThan(100); // the empty delays between the paths take none
    expect(worstDb(responses(a, tau))).toBeLessThan(-70);
  });

  test.each([
    ['a', 'tau', [1, 1, link.M, 1, link.N], 1e-4],
    ['dataset_a', 'dataset_tau', [1, link.M, 1, link.N], 1e-3],
  ])('%s and %s give every pair of ports its channel', async (gainsName, delaysName, axes, tolerance) => {
    const { [gainsName]: a, [delaysName]: tau } = await arraysOf('sionna.npz', link.result, link.sounding);
    const [gains, delays, count] = [complexValues(a), realValues(tau), tau.shape.at(-1)];
    expect(a.shape).toEqual([...axes, count, 1]);
    const channel = Array.from({ length: link.M * link.N }, (_, pair) =>
      Array.from(link.frequenciesHz, (f) =>
        sumOf(
          Array.from({ length: count }, (_, l) => pair * count + l).map((at) => [
            gains[2 * at],
            gains[2 * at + 1],
            -2 * Math.PI * (f - FC) * delays[at % delays.length],
          ]),
        ),
      ),
    );
    expect(link.worstError(channel.flat(2), link.channelOf(link.rays, link.sampling, false))).toBeLessThan(tolerance);
  });

  test('gets the angles of both ends as zenith and azimuth in radians, and a linear XPR', async () => {
    const file = await arraysOf('sionna.npz', link.result, link.sounding);
    const second = (name) => realValues(file[name])[1];
    const towards = (theta, phi) => unitVector((second(phi) * 180) / Math.PI, (second(theta) * 180) / Math.PI);
    const { distanceM, departure } = link.rays[1];
    const last = towards('theta_r', 'phi_r').map((x, i) => link.RX[i] + distanceM * x);
    const first = towards('theta_t', 'phi_t').map((x, i) => link.TX[i] + departure.distanceM * x);
    expect(link.worstError([...first, ...last], [5, 5, 2, 2, 4.5, 0.5])).toBeLessThan(1e-6);
    expect([file.phi_t.shape, realValues(file.xpr)[0]]).toEqual([[1, 1, 2], expect.closeTo(100, 3)]);
  });
});

describe('nrCDLChannel', () => {
  const DEFAULTS = {
    DelayProfile: 'CDL-A',
    CarrierFrequency: [4e9],
    SampleRate: [30.72e6],
    MaximumDopplerShift: [5],
    AngleSpreads: [5, 11, 3, 3],
    XPR: [10],
    HasLOSCluster: false,
    NormalizePathGains: true,
    NormalizeChannelOutputs: true,
    'TransmitAntennaArray.Size': [2, 2, 2, 1, 1],
    'TransmitAntennaArray.Element': '38.901',
    'TransmitAntennaArray.PolarizationAngles': [45, -45],
    'ReceiveAntennaArray.Size': [1, 1, 2, 1, 1],
    'ReceiveAntennaArray.PolarizationAngles': [0, 90],
  };

  /** The channel's properties after the manual's assignments. Numbers come as flat lists, first index fastest. */
  function configured(file, blocks = 1) {
    const evaluate = (text) => {
      if (/^'.*'$/.test(text)) return text.slice(1, -1);
      if (text === 'true' || text === 'false') return text === 'true';
      const [, offset = 0, factor = 1, name] = /^(?:(\d+) \+ )?(?:(\d+) \* )?p\.(\w+)$/.exec(text) ?? [];
      if (name) return Array.from(realValues(file[name]), (x) => Number(offset) + factor * x);
      return text.match(/-?[\d.]+/g).map(Number);
    };
    const assignments = [
      ...blocksOf('docs/simulators.md', 'matlab')
        .filter((block) => !block.includes('layout'))
        .slice(0, blocks)
        .join('')
        .matchAll(/^channel\.([\w.]+) = (.*?);/gm),
    ];
    return { ...DEFAULTS, ...Object.fromEntries(assignments.map(([, name, text]) => [name, evaluate(text)])) };
  }

  /** TR 38.901, table 7.5-3. */
  const RAY_OFFSETS = [0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551].flatMap((x) => [
    x,
    -x,
  ]);

  /** TR 38.901, eq. 7.5-22, between isotropic elements: at position r, time t and an offset from the carrier. */
  function response(channel, r, t, offsetHz, { txAt = [0, 0, 0], ports = [0, 0] } = {}) {
    const powers = channel.AveragePathGains.map((db) => 10 ** (db / 10));
    const total = channel.NormalizePathGains ? powers.reduce((a, b) => a + b) : 1;
    const [rx, tx] = ['Receive', 'Transmit'].map((end, i) =>
      radians(channel[`${end}AntennaArray.PolarizationAngles`][ports[i]]),
    );
    const terms = powers.flatMap((power, n) =>
      RAY_OFFSETS.flatMap((alpha, ray) => {
        const [, azimuthSpread, , zenithSpread] = channel.AngleSpreads;
        const e = unitVector(channel.AnglesAoA[n] + azimuthSpread * alpha, channel.AnglesZoA[n] + zenithSpread * alpha);
        const leaving = unitVector(channel.AnglesAoD[n], channel.AnglesZoD[n]);
        const crossed = 10 ** (-(channel.XPR[n + powers.length * ray] ?? channel.XPR[0]) / 20);
        const pairs = [
          Math.cos(rx) * Math.cos(tx),
          crossed * Math.cos(rx) * Math.sin(tx),
          crossed * Math.sin(rx) * Math.cos(tx),
          Math.sin(rx) * Math.sin(tx),
        ];
        const turns =
          ((dot(e, r) + dot(leaving, txAt)) * channel.CarrierFrequency[0]) / C +
          e[0] * channel.MaximumDopplerShift[0] * t -
          offsetHz * channel.PathDelays[n];
        return pairs.map((field, pair) => [
          field * Math.sqrt(power / total / 20),
          0,
          2 * Math.PI * turns + radians(channel.InitialPhases[n + powers.length * (ray + 20 * pair)]),
        ]);
      }),
    );
    return sumOf(terms);
  }

  test('gets rows by ascending delay, in seconds, decibels and zenith angles', async () => {
    const file = await exported('cdl.mat');
    const rounded = (name, scale = 1) => Array.from(realValues(file[name]), (x) => Number((x * scale).toFixed(3)));
    expect([file.PathDelays.shape, file.InitialPhases.shape]).toEqual([
      [1, 3],
      [3, 20, 4],
    ]);
    expect(rounded('PathDelays', 1e9)).toEqual([-0.013, 6.71, 47.3]);
    expect(rounded('AveragePathGains')).toEqual([-73.01, -66.021, -80]);
    expect(rounded('AnglesZoA')).toEqual([115, 80, 90]);
  });

  test("with the manual's settings, gives the centroid's channel over the band, and holds still", async () => {
    const channel = configured(await exported('cdl.mat'));
    expect(channel).toMatchObject({
      DelayProfile: 'Custom',
      SampleRate: [2e9],
      HasLOSCluster: false,
      NormalizeChannelOutputs: false,
      'TransmitAntennaArray.Size': [1, 1, 1, 1, 1],
      'TransmitAntennaArray.Element': 'isotropic',
      'ReceiveAntennaArray.Size': [1, 1, 1, 1, 1],
    });
    const centroid = [0, 0, 0];
    const pairs = Array.from(scene.frequenciesHz, (f, k) => [
      response(channel, centroid, 0.01 * k, f - FC),
      truth(PATHS, centroid, f),
    ]);
    expect(worstDb(pairs)).toBeLessThan(-150);
  });

  test('gives plane waves their phases at other antennas', async () => {
    const far = PATHS.map((path) => ({ ...path, distanceM: null }));
    const channel = configured(await exported('cdl.mat', far));
    const places = [
      [0, 0.005, 0],
      [0, 0, 0.005],
      [0.02, -0.01, 0.03],
    ];
    expect(worstDb(places.map((r) => [response(channel, r, 0, 0), truth(far, r, FC)]))).toBeLessThan(-150);
  });

  test.each([
    ['whole matrices', (path) => path],
    [
      'the fitted matrices of ports that measure no entry, however large',
      (path) => ({
        ...path,
        powerDb: -40,
        xprDb: null,
        polarisation: [
          [null, null],
          [null, null],
        ],
        fittedPolarisation: path.polarisation,
      }),
    ],
  ])('gives a link its departures, and %s', async (_, asMeasured) => {
    const estimate = { ...link.result, paths: link.result.paths.map(asMeasured) };
    const file = await arraysOf('cdl.mat', estimate);
    const channel = configured(file, 3);
    expect(file.XPR.shape).toEqual([2, 20]);
    const [r, txAt] = [
      [0.002, -0.003, 0.001],
      [0.004, 0.001, -0.002],
    ];
    const planes = link.rays.map(({ polarisation, delayNs, departure, ...arrival }) => {
      const ahead = ({ azimuthDeg, elevationDeg }, at) => dot(unitVector(azimuthDeg, 90 - elevationDeg), at);
      const lengthM = delayNs * 1e-9 * C - ahead(arrival, r) - ahead(departure, txAt);
      return { polarisation, departure: {}, between: () => [lengthM, 1] };
    });
    const expected = link.channelOf(planes, {
      positionsM: new Float64Array(6),
      txPositionsM: new Float64Array(6),
      slantDeg: channel['ReceiveAntennaArray.PolarizationAngles'],
      txSlantDeg: channel['TransmitAntennaArray.PolarizationAngles'],
      frequenciesHz: [FC],
    });
    const got = [0, 1].flatMap((m) => [0, 1].flatMap((n) => response(channel, r, 0, 0, { txAt, ports: [m, n] })));
    expect(link.worstError(got, expected)).toBeLessThan(1e-7);
  });
});
