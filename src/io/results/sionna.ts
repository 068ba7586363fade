// A result as Sionna's channel impulse response, in its default single precision. For each pair of a receiving and a
// transmitting port,
//
//     H(fc + offset) = sum over paths of a exp(-j 2 pi offset tau).
//
// The last axis of `a` is time: one step for each snapshot of a sounding with times, with all ports at once.
import { modelOf } from '../../estimate/settings.ts';
import type { Estimate, EstimatedPath } from '../../estimate/types.ts';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { addScaled, polar, times } from '../../math/complex.ts';
import { crossingSpeed } from '../../model/options.ts';
import type { Departure, Path } from '../../model/path/path.ts';
import { synthesize } from '../../model/path/synthesize.ts';
import { centreFrequency, elementCount, type Sampling, txPortCount } from '../../model/sounding.ts';
import { type Arrays, type NumberArray, vector } from '../formats/save.ts';
import { type ResultExtras, requireSounding, spectraOf } from './arrays.ts';
import { flatFactor, spectrumTaps } from './spectrum-taps.ts';

/** One path at every pair of ports. */
interface Wave {
  readonly path: Path;
  /** [pair][re, im]: the baseband gains, which include the antennas and exp(-j 2 pi fc delay), but no spectrum. */
  readonly gains: Float64Array;
  readonly delaysS: Float64Array;
}

/** So much longer than any array that a phase across one never wraps round. */
const PROBE_WAVELENGTH_M = 1e6;

/** How much longer the path is for each pair of ports than between the centroids, read off a very long wave's phase. */
function extraLengthsM(path: Path, { positionsM, txPositionsM }: Sampling): Float64Array {
  const unshadowed = <End extends Departure>(end: End): End => ({
    ...end,
    visibility: null,
    clearance: undefined,
    taperDb: undefined,
  });
  const departure = path.departure && unshadowed(path.departure);
  const bare = { ...unshadowed(path), delayNs: 0, gain: { re: 1, im: 0 }, spectrum: null, departure };
  const sampling = { positionsM, txPositionsM, frequenciesHz: Float64Array.of(1) };
  const wave = synthesize([bare], sampling, { waveSpeed: PROBE_WAVELENGTH_M });
  return Float64Array.from(
    { length: wave.length / 2 },
    (_, pair) => (-PROBE_WAVELENGTH_M * Math.atan2(wave[2 * pair + 1], wave[2 * pair])) / (2 * Math.PI),
  );
}

/** At the mean time. */
function wavesOf({ paths, settings }: Estimate, sampling: Sampling): Wave[] {
  // A link simulation wants the channel, not the sounder, so the fitted faults and offsets are left out.
  const model = { ...modelOf(settings), faults: undefined, offsets: undefined };
  const { snapshots: _, timesS: __, ...ports } = sampling;
  const atCarrier = { ...ports, frequenciesHz: Float64Array.of(centreFrequency(sampling.frequenciesHz)) };
  return paths.map((path) => ({
    path,
    gains: synthesize([{ ...path, spectrum: null }], atCarrier, model),
    delaysS: extraLengthsM(path, sampling).map(
      (extraM) => path.delayNs * 1e-9 + (model.narrowband ? 0 : extraM / crossingSpeed(model)),
    ),
  }));
}

/** The same waves, that long after the mean time. */
function movedOn(waves: readonly Wave[], timeS: number, carrierHz: number): readonly Wave[] {
  return waves.map(({ path, gains, delaysS }) => {
    const turns = (path.dopplerHz ?? 0) * timeS;
    const turned = new Float64Array(gains.length);
    addScaled(turned, gains, polar(1, turns));
    return { path, gains: turned, delaysS: delaysS.map((delayS) => delayS - turns / carrierHz) };
  });
}

/** The waves at each time step. */
type Steps = readonly (readonly Wave[])[];

/** The gains as [pair][path or tap][time][re, im], with their delays. */
interface Response {
  readonly a: Float32Array;
  readonly tau: Float32Array;
}

/** With the delay of `waves` for each pair and path, which leaves no place for a spectrum or for a delay that moves. */
function onOwnDelays(waves: readonly Wave[], steps: Steps, pairs: number): Response {
  const tau = new Float32Array(pairs * waves.length);
  const a = new Float32Array(2 * tau.length * steps.length);
  waves.forEach(({ path, delaysS }, l) => {
    const factor = flatFactor(path);
    for (let pair = 0; pair < pairs; pair++) {
      const at = pair * waves.length + l;
      tau[at] = delaysS[pair];
      steps.forEach(({ [l]: { gains } }, t) => {
        const { re, im } = times(factor, { re: gains[2 * pair], im: gains[2 * pair + 1] });
        a.set([re, im], 2 * (at * steps.length + t));
      });
    }
  });
  return { a, tau };
}

/**
 * Taps lie 1 / (2 bandwidth) apart, and a delay between them is interpolated by a sinc in a Gaussian window. This
 * reach and width, in taps, keep the error within the band below -70 dB.
 */
const [REACH, WINDOW_WIDTH] = [10, 2.6];

/** The weight of a tap that lies `x` steps from the true delay. */
function tapWeight(x: number): number {
  return x === 0 ? 1 : (Math.sin(Math.PI * x) / (Math.PI * x)) * Math.exp(-0.5 * (x / WINDOW_WIDTH) ** 2);
}

/**
 * The same channel on delays that all pairs share, as CIRDataset requires. One delay for each path would not do:
 * across a large array, a path's delay changes by several times 1 / bandwidth. A spectrum is a filter on
 * the same taps. Taps that no path reaches are left out.
 */
function onSharedTaps(steps: Steps, pairs: number, f: Float64Array): Response {
  const stepS = 1 / (2 * (f[f.length - 1] - f[0]));
  const turns = f.map((frequency) => (frequency - centreFrequency(f)) * stepS);
  const filters = steps[0].map(({ path: { spectrum } }) =>
    spectrum ? spectrumTaps(spectrum, turns) : [{ re: 1, im: 0 }],
  );
  /** The first tap that a wave reaches at that delay, and the number of them. */
  const spanOf = (l: number, delayS: number): [first: number, count: number] => [
    Math.floor(delayS / stepS) + 1 - REACH - (filters[l].length - 1) / 2,
    2 * REACH + filters[l].length - 1,
  ];
  const used = new Set<number>();
  const moments = steps.flatMap((waves, t) => waves.map((wave, l) => ({ ...wave, l, t })));
  for (const { delaysS, l } of moments) {
    for (const [first, count] of Array.from(delaysS, (delayS) => spanOf(l, delayS)))
      for (let i = 0; i < count; i++) used.add(first + i);
  }
  const taps = [...used].sort((a, b) => a - b);
  const columns = new Map(taps.map((tap, column) => [tap, column]));
  const a = new Float32Array(2 * pairs * taps.length * steps.length);
  for (const { gains, delaysS, l, t } of moments) {
    delaysS.forEach((delayS, pair) => {
      const first = pair * taps.length + (columns.get(spanOf(l, delayS)[0]) as number);
      const filter = filters[l].map((factor) => times(factor, { re: gains[2 * pair], im: gains[2 * pair + 1] }));
      for (let i = 0; i < 2 * REACH; i++) {
        const weight = tapWeight(Math.floor(delayS / stepS) + 1 - REACH + i - delayS / stepS);
        filter.forEach(({ re, im }, n) => {
          const at = 2 * ((first + i + n) * steps.length + t);
          a[at] += weight * re;
          a[at + 1] += weight * im;
        });
      }
    });
  }
  return { a, tau: Float32Array.from(taps, (tap) => tap * stepS) };
}

/** The paths between the two centroids, as [rx, tx, path]: zenith and azimuth in radians, and a linear XPR. */
function pathArrays(paths: readonly EstimatedPath[]): Arrays {
  const row = (of: (path: EstimatedPath) => number): NumberArray => ({
    shape: [1, 1, paths.length],
    values: Float32Array.from(paths, of),
  });
  return {
    theta_r: row(({ elevationDeg }) => (90 - (elevationDeg ?? Number.NaN)) * RADIANS_PER_DEGREE),
    phi_r: row(({ azimuthDeg }) => (azimuthDeg ?? Number.NaN) * RADIANS_PER_DEGREE),
    theta_t: row(({ departure }) => (90 - (departure?.elevationDeg ?? Number.NaN)) * RADIANS_PER_DEGREE),
    phi_t: row(({ departure }) => (departure?.azimuthDeg ?? Number.NaN) * RADIANS_PER_DEGREE),
    xpr: row(({ xprDb }) => 10 ** ((xprDb ?? Number.NaN) / 10)),
  };
}

/** `a` and `tau` have a delay for each pair of ports; `dataset_a` and `dataset_tau` are what a CIRDataset's generator yields. */
export function sionnaArrays(estimate: Estimate, extras: ResultExtras): Arrays {
  const sounding = requireSounding(extras.sounding, estimate, 'The export for Sionna');
  const [{ paths }, f] = [estimate, sounding.frequenciesHz];
  const [elements, ports] = [elementCount(sounding), txPortCount(sounding)];
  const waves = wavesOf(estimate, sounding);
  // Sionna's steps are even.
  const { time, snapshots = 1 } = estimate.sounding;
  const stepS = time?.intervalS;
  const timesS = stepS ? Array.from({ length: snapshots }, (_, s) => (s - (snapshots - 1) / 2) * stepS) : [0];
  const steps = timesS.map((timeS) => movedOn(waves, timeS, centreFrequency(f)));
  const own = onOwnDelays(waves, steps, elements * ports);
  const shared = onSharedTaps(steps, elements * ports, f);
  // [rx, rx_ant, tx, tx_ant]. A batch comes before these, and the paths and the gains' time after them.
  const antennas = [1, elements, 1, ports];
  return {
    a: { shape: [1, ...antennas, waves.length, steps.length], values: own.a, complex: true },
    tau: { shape: [1, ...antennas, waves.length], values: own.tau },
    dataset_a: { shape: [...antennas, shared.tau.length, steps.length], values: shared.a, complex: true },
    dataset_tau: { shape: [1, 1, shared.tau.length], values: shared.tau },
    ...(estimate.sounding.transmitter && pathArrays(paths)),
    ...(paths.some(({ spectrum }) => spectrum) && {
      spectrum: spectraOf(paths, f.length),
      spectrum_frequencies: vector(f),
    }),
    ...(time && {
      doppler: { shape: [1, 1, paths.length], values: Float32Array.from(paths, ({ dopplerHz = 0 }) => dopplerHz) },
      time_steps: vector(timesS),
    }),
    ...(stepS && { sampling_frequency: 1 / stepS }),
    carrier_frequency: centreFrequency(f),
    nearpathExport: 1,
  };
}
