// A result or a sounding as named arrays: our own, Sionna's and nrCDLChannel's.
import { InputError } from '../../errors.ts';
import { modelOf } from '../../estimate/settings.ts';
import type { Estimate } from '../../estimate/types.ts';
import { direction } from '../../math/angles.ts';
import { centred } from '../../model/array/geometry.ts';
import type { Path } from '../../model/path/path.ts';
import { residualOf, synthesize } from '../../model/path/synthesize.ts';
import { centreFrequency, elementCount, type Sounding } from '../../model/sounding.ts';
import { type Arrays, type NumberArray, vector } from '../formats/save.ts';
import { PATH_COLUMNS, resultJson } from './text.ts';

function needed(
  sounding: Sounding | undefined,
  { sounding: { elements, frequencies } }: Estimate,
  what: string,
): Sounding {
  if (!sounding)
    throw new InputError(
      `${what} needs the sounding, which a result file does not hold. Estimate from the sounding again.`,
    );
  if (elementCount(sounding) !== elements || sounding.frequenciesHz.length !== frequencies) {
    throw new InputError(
      `The result is of ${elements} x ${frequencies} samples, but the sounding has ${elementCount(sounding)} x ${sounding.frequenciesHz.length}.`,
    );
  }
  return sounding;
}

export function samplingArrays({ frequenciesHz, positionsM }: Partial<Sounding>): Arrays {
  return {
    ...(frequenciesHz && { f: vector(frequenciesHz) }),
    ...(positionsM && { positions: { shape: [positionsM.length / 3, 3], values: positionsM } }),
  };
}

export function resultArrays(estimate: Estimate, { sounding, channel, residual }: ResultExtras): Arrays {
  const { paths } = estimate;
  const matrix = (what: string, make: (sounding: Sounding) => Float64Array): NumberArray => ({
    shape: [estimate.sounding.elements, estimate.sounding.frequencies],
    values: make(needed(sounding, estimate, what)),
    complex: true,
  });
  const model = modelOf(estimate.settings);
  return {
    ...Object.fromEntries(Object.entries(PATH_COLUMNS).map(([name, column]) => [name, vector(paths.map(column))])),
    gain: {
      shape: [paths.length],
      values: Float64Array.from(paths.flatMap(({ gain }) => [gain.re, gain.im])),
      complex: true,
    },
    sourceM: {
      shape: [paths.length, 3],
      values: Float64Array.from(paths.flatMap(({ sourceM }) => sourceM ?? Array(3).fill(Number.NaN))),
    },
    suspect: vector(paths.map(({ suspect }) => (suspect ? 1 : 0))),
    powerExtraction: estimate.powerExtraction,
    noisePower: estimate.noisePower,
    stopReason: estimate.stopReason,
    warnings: estimate.warnings,
    ...samplingArrays(sounding ?? {}),
    ...(channel && { channel: matrix('The rebuilt channel', (own) => synthesize(paths, own, model)) }),
    ...(residual && { residual: matrix('The residual', (own) => residualOf(own, paths, model)) }),
    // Escaped to ASCII, which every reader of either format agrees on.
    nearpathResult: resultJson(estimate).replace(
      /[^\n -~]/g,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    ),
  };
}

/**
 * Sionna's channel impulse response, in its default single precision, with a delay for each antenna:
 * H_m(fc + offset) = sum over paths of a exp(-j 2 pi offset tau).
 */
export function sionnaArrays(estimate: Estimate, extras: ResultExtras): Arrays {
  const { positionsM, frequenciesHz } = needed(extras.sounding, estimate, 'The export for Sionna');
  const { paths, settings } = estimate;
  const model = modelOf(settings);
  const [elements, carrierHz, r] = [positionsM.length / 3, centreFrequency(frequenciesHz), centred(positionsM)];
  const [a, tau] = [new Float32Array(2 * elements * paths.length), new Float32Array(elements * paths.length)];
  paths.forEach((path, l) => {
    const atCarrier = synthesize([path], { positionsM, frequenciesHz: Float64Array.of(carrierHz) }, model);
    for (let m = 0; m < elements; m++) {
      a.set(atCarrier.subarray(2 * m, 2 * m + 2), 2 * (m * paths.length + l));
      const extraM = model.narrowband ? 0 : extraLength(path, r.subarray(3 * m, 3 * m + 3));
      tau[m * paths.length + l] = path.delayNs * 1e-9 + extraM / settings.waveSpeed;
    }
  });
  const shape = [1, 1, elements, 1, 1, paths.length];
  return {
    a: { shape: [...shape, 1], values: a, complex: true },
    tau: { shape, values: tau },
    carrier_frequency: carrierHz,
    nearpathExport: 1,
  };
}

/** d_m - d0. */
function extraLength(path: Path, position: Float64Array): number {
  const [e, d0] = [direction(path), path.distanceM];
  if (d0 === null) return -e.reduce((sum, value, axis) => sum + value * position[axis], 0);
  return Math.hypot(...e.map((value, axis) => d0 * value - position[axis])) - d0;
}

/** The properties of MATLAB's nrCDLChannel that a receiving array measures, as rows, by ascending delay. */
export function cdlArrays({ paths, sounding: { bandHz } }: Estimate): Arrays {
  const sorted = paths.toSorted((a, b) => a.delayNs - b.delayNs);
  const row = (values: number[]): NumberArray => ({ shape: [1, values.length], values: Float64Array.from(values) });
  return {
    PathDelays: row(sorted.map(({ delayNs }) => delayNs * 1e-9)),
    AveragePathGains: row(sorted.map(({ powerDb }) => powerDb)),
    AnglesAoA: row(sorted.map(({ azimuthDeg }) => azimuthDeg)),
    AnglesZoA: row(sorted.map(({ elevationDeg }) => 90 - elevationDeg)),
    CarrierFrequency: (bandHz[0] + bandHz[1]) / 2,
    nearpathExport: 1,
  };
}

export interface ResultExtras {
  /** The sounding that was estimated. The Sionna export, `channel` and `residual` need it. */
  readonly sounding?: Sounding;
  /** Put the channel that the paths rebuild into a .mat or .npz. */
  readonly channel?: boolean;
  /** Put what the paths leave unexplained into a .mat or .npz. */
  readonly residual?: boolean;
}
