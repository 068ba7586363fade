// A result or a sounding as the named arrays of a .mat or .npz file.

import type { StatisticsOptions } from '../../analysis/statistics/sounding-statistics.ts';
import { visibleShare } from '../../analysis/visibility.ts';
import { InputError } from '../../errors.ts';
import { modelOf } from '../../estimate/settings.ts';
import { checkSpectra, frequenciesOf } from '../../estimate/spectra.ts';
import type { Estimate, EstimatedPath } from '../../estimate/types.ts';
import { complexList } from '../../math/complex.ts';
import { checkFaults } from '../../model/faults.ts';
import { residualOf, synthesize } from '../../model/path/synthesize.ts';
import { elementCount, isPolarised, type Sounding, txPortCount } from '../../model/sounding.ts';
import { type Arrays, type NumberArray, vector } from '../formats/save.ts';
import { EDGE_LISTS, type End, SPECTRUM_COLUMNS, txName, unknown } from './factor-columns.ts';
import { faultArrays } from './fault-arrays.ts';
import { LINK_COLUMNS, matrixValues } from './link-columns.ts';
import { offsetArrays } from './offsets.ts';
import { statisticsArrays } from './statistics-arrays.ts';
import { DOPPLER_COLUMNS, LATER_COLUMNS, PATH_COLUMNS, resultJson, sourceValues } from './text.ts';

/** The options of the statistics apply to the spreads and clusters in a .mat or .npz. */
export interface ResultExtras extends StatisticsOptions {
  /** The sounding that was estimated. The Sionna export, `channel` and `residual` need it. */
  readonly sounding?: Sounding;
  /** Put the channel that the paths rebuild into a .mat or .npz. */
  readonly channel?: boolean;
  /** Put what the paths leave unexplained into a .mat or .npz. */
  readonly residual?: boolean;
}

/**
 * The shape of `Y`: M x N x K if the transmitter's positions are stated or it has several ports, and otherwise M x K.
 * Several snapshots come before those.
 */
export function shapeOfY(
  elements: number,
  ports: number,
  points: number,
  { txPositionsM, snapshots = 1 }: Partial<Sounding>,
): number[] {
  return [...(snapshots > 1 ? [snapshots] : []), elements, ...(txPositionsM || ports > 1 ? [ports] : []), points];
}

const shapeOfResult = (
  { sounding: { elements, transmitter, frequencies, snapshots } }: Estimate,
  sounding?: Sounding,
): number[] => shapeOfY(elements, transmitter?.ports ?? 1, frequencies, { ...sounding, snapshots });

/** The sounding, if it was given and has the result's size. `what` names the output that needs it, for the error. */
export function requireSounding(sounding: Sounding | undefined, estimate: Estimate, what: string): Sounding {
  if (!sounding)
    throw new InputError(
      `${what} needs the sounding, which a result file does not hold. Estimate from the sounding again.`,
    );
  const own = shapeOfResult(estimate).join(' x ');
  const given = shapeOfY(elementCount(sounding), txPortCount(sounding), sounding.frequenciesHz.length, {
    snapshots: sounding.snapshots,
  }).join(' x ');
  if (own !== given) throw new InputError(`The result is of ${own} samples, but the sounding has ${given}.`);
  if (estimate.paths.some(({ polarisation }) => polarisation) && !isPolarised(sounding, estimate.settings)) {
    throw new InputError("The result is of two polarisations, but the sounding does not state its ports' slants.");
  }
  if (estimate.sounding.time && !sounding.timesS)
    throw new InputError('The result has Doppler shifts, but the sounding does not state its times.');
  checkSpectra(estimate, sounding.frequenciesHz);
  return sounding;
}

/** `shape` is that of `Y`. */
export function samplingArrays(sampling: Partial<Sounding>, shape: readonly number[]): Arrays {
  const { frequenciesHz, positionsM, txPositionsM, slantDeg, txSlantDeg, timesS, snapshots } = sampling;
  const places = (values: Float64Array): NumberArray => ({ shape: [values.length / 3, 3], values });
  return {
    ...(frequenciesHz && { f: vector(frequenciesHz) }),
    ...(positionsM && { positions: places(positionsM) }),
    ...(txPositionsM && { txPositions: places(txPositionsM) }),
    ...(slantDeg && { slantDeg: vector(slantDeg) }),
    ...(txSlantDeg && { txSlantDeg: vector(txSlantDeg) }),
    ...(timesS && {
      timesS: { shape: timesS.length === snapshots ? [snapshots] : shape.slice(0, -1), values: timesS },
    }),
  };
}

type Paths = readonly EstimatedPath[];

/** One row for each path. `shape` is that of a row. */
function rowsOf(paths: Paths, shape: readonly number[], row: (path: EstimatedPath) => readonly number[]): NumberArray {
  return { shape: [paths.length, ...shape], values: Float64Array.from(paths.flatMap(row)) };
}

function columnsOf(paths: Paths, columns: typeof PATH_COLUMNS): Arrays {
  return Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, vector(paths.map(column))]));
}

/** A flat path has a spectrum of ones. */
export function spectraOf(paths: Paths, points: number): NumberArray {
  const values = new Float64Array(2 * paths.length * points);
  paths.forEach(({ spectrum }, l) => {
    values.set(
      complexList(points, (k) => spectrum?.[k] ?? { re: 1, im: 0 }),
      2 * l * points,
    );
  });
  return { shape: [paths.length, points], values, complex: true };
}

/** The edges that one end sees. */
function edgeArrays(
  paths: Paths,
  ports: number,
  endOf: (path: EstimatedPath) => End,
  named = (name: string) => name,
): Arrays {
  const lists = Object.entries({
    ...EDGE_LISTS,
    clearance: (end: End) => end?.clearance ?? unknown(ports),
    taperDb: (end: End) => end?.taperDb ?? unknown(ports),
  });
  return Object.fromEntries(
    lists.map(([name, list]) => [named(name), rowsOf(paths, [list(undefined).length], (path) => list(endOf(path)))]),
  );
}

/** What a result of both ends adds. A path that all ports see alike has a visibility of ones. */
function linkArrays(paths: Paths, ports: number): Arrays {
  return {
    ...columnsOf(paths, LINK_COLUMNS),
    kind: paths.map(({ kind }) => kind ?? ''),
    txSourceM: rowsOf(paths, [3], ({ departure }) => sourceValues(departure)),
    txVisibility: rowsOf(paths, [ports], ({ departure }) => departure?.visibility ?? Array(ports).fill(1)),
    txNormalCosine: vector(paths.map(({ departure }) => departure?.normalCosine ?? Number.NaN)),
    ...edgeArrays(paths, ports, ({ departure }) => departure, txName),
    polarisation: { ...rowsOf(paths, [2, 2], ({ polarisation }) => matrixValues(polarisation)), complex: true },
  };
}

export function resultArrays(estimate: Estimate, { sounding, channel, residual, ...options }: ResultExtras): Arrays {
  const { paths, settings } = estimate;
  const { elements, frequencies, transmitter, time } = estimate.sounding;
  const matrix = (what: string, make: (sounding: Sounding) => Float64Array): NumberArray => ({
    shape: shapeOfResult(estimate, sounding),
    values: make(requireSounding(sounding, estimate, what)),
    complex: true,
  });
  const faults = settings.fittedFaults ?? settings.faults;
  if (faults && sounding && (channel || residual)) checkFaults(faults, sounding);
  return {
    ...columnsOf(paths, { ...PATH_COLUMNS, ...LATER_COLUMNS, ...SPECTRUM_COLUMNS }),
    gain: { ...rowsOf(paths, [], ({ gain }) => [gain.re, gain.im]), complex: true },
    sourceM: rowsOf(paths, [3], sourceValues),
    suspect: vector(paths.map(({ suspect }) => (suspect ? 1 : 0))),
    powerExtraction: estimate.powerExtraction,
    noisePower: estimate.noisePower,
    ...statisticsArrays(estimate, options),
    stopReason: estimate.stopReason,
    warnings: estimate.warnings,
    findings: estimate.selfCalibration?.findings ?? [],
    visibleShare: vector(paths.map(visibleShare)),
    visibility: rowsOf(paths, [elements], ({ visibility }) => visibility ?? Array(elements).fill(1)),
    normalCosine: vector(paths.map(({ normalCosine }) => normalCosine ?? Number.NaN)),
    spectrum: spectraOf(paths, frequencies),
    ...(paths.some(({ spectrum }) => spectrum) && { spectrumHz: vector(frequenciesOf(estimate)) }),
    ...edgeArrays(paths, elements, (path) => path),
    ...(transmitter && linkArrays(paths, transmitter.ports)),
    ...(time && { ...columnsOf(paths, DOPPLER_COLUMNS), meanTimeS: time.meanS }),
    ...faultArrays(faults),
    ...offsetArrays(settings.fittedOffsets),
    ...samplingArrays(sounding ?? {}, shapeOfResult(estimate, sounding)),
    ...(channel && { channel: matrix('The rebuilt channel', (own) => synthesize(paths, own, modelOf(settings))) }),
    ...(residual && { residual: matrix('The residual', (own) => residualOf(own, paths, modelOf(settings))) }),
    // Escaped to ASCII, which every reader of either format agrees on.
    nearpathResult: resultJson(estimate).replace(
      /[^\n -~]/g,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    ),
  };
}
