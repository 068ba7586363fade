// A result as Sionna's channel impulse response, in its default single precision. For element m,
//
//     H_m(fc + offset) = sum over paths of a_m exp(-j 2 pi offset tau_m).
import { range } from 'd3-array';
import { modelOf } from '../../estimate/settings.ts';
import type { Estimate } from '../../estimate/types.ts';
import { direction } from '../../math/angles.ts';
import { centred } from '../../model/array/geometry.ts';
import { synthesize } from '../../model/path/synthesize.ts';
import { wavefront } from '../../model/path/wavefront.ts';
import { centreFrequency, elementCount, type Sounding } from '../../model/sounding.ts';
import type { Arrays } from '../formats/save.ts';
import { type ResultExtras, requireSounding } from './arrays.ts';

/** One path as one element receives it. */
interface Arrival {
  /** The baseband gain: it includes the antenna and exp(-j 2 pi fc delay). */
  readonly re: number;
  readonly im: number;
  readonly delayS: number;
}

/** [element][path]. */
function arrivalsOf({ paths, settings }: Estimate, sounding: Sounding): Arrival[][] {
  // A link simulation wants the channel, not the sounder, so the faults that self-calibration fitted are left out.
  const model = { ...modelOf(settings), faults: undefined };
  const { positionsM } = sounding;
  const atCarrier = { positionsM, frequenciesHz: Float64Array.of(centreFrequency(sounding.frequenciesHz)) };
  const waves = paths.map((path) => ({
    gains: synthesize([path], atCarrier, model),
    extraM: wavefront(centred(positionsM), direction(path), 1 / (path.distanceM ?? Infinity)).extraM,
    delayS: path.delayNs * 1e-9,
  }));
  return range(elementCount(sounding)).map((m) =>
    waves.map(({ gains, extraM, delayS }) => ({
      re: gains[2 * m],
      im: gains[2 * m + 1],
      delayS: delayS + (model.narrowband ? 0 : extraM[m] / settings.waveSpeed),
    })),
  );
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
 * The same channel on delays that all elements share, as CIRDataset requires. One delay for each path would not do:
 * across a large array, a path's delay changes by several times 1 / bandwidth. Taps that no path reaches are left out.
 */
function onSharedTaps(arrivals: readonly Arrival[][], bandwidthHz: number): { a: Float32Array; tau: Float32Array } {
  const stepS = 1 / (2 * bandwidthHz);
  const tapsNear = ({ delayS }: Arrival): number[] =>
    range(1 - REACH, REACH + 1).map((offset) => Math.floor(delayS / stepS) + offset);
  const used = new Set<number>();
  for (const arrival of arrivals.flat()) for (const tap of tapsNear(arrival)) used.add(tap);
  const taps = [...used].sort((a, b) => a - b);
  const columns = new Map(taps.map((tap, column) => [tap, column]));
  const a = new Float32Array(2 * arrivals.length * taps.length);
  arrivals.forEach((own, m) => {
    for (const arrival of own) {
      for (const tap of tapsNear(arrival)) {
        const weight = tapWeight(tap - arrival.delayS / stepS);
        const at = 2 * (m * taps.length + (columns.get(tap) as number));
        a[at] += weight * arrival.re;
        a[at + 1] += weight * arrival.im;
      }
    }
  });
  return { a, tau: Float32Array.from(taps, (tap) => tap * stepS) };
}

/** `a` and `tau` have a delay for each element; `dataset_a` and `dataset_tau` are what a CIRDataset's generator yields. */
export function sionnaArrays(estimate: Estimate, extras: ResultExtras): Arrays {
  const sounding = requireSounding(extras.sounding, estimate, 'The export for Sionna');
  const arrivals = arrivalsOf(estimate, sounding);
  const { elements, bandHz } = estimate.sounding;
  const shared = onSharedTaps(arrivals, bandHz[1] - bandHz[0]);
  // [batch, rx, rx_ant, tx, tx_ant, path]; the gains have a further axis, for time.
  const shape = [1, 1, elements, 1, 1, estimate.paths.length];
  const all = arrivals.flat();
  return {
    a: { shape: [...shape, 1], values: Float32Array.from(all.flatMap(({ re, im }) => [re, im])), complex: true },
    tau: { shape, values: Float32Array.from(all, ({ delayS }) => delayS) },
    dataset_a: { shape: [1, elements, 1, 1, shared.tau.length, 1], values: shared.a, complex: true },
    dataset_tau: { shape: [1, 1, shared.tau.length], values: shared.tau },
    carrier_frequency: centreFrequency(sounding.frequenciesHz),
    nearpathExport: 1,
  };
}
