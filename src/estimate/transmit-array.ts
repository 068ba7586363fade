// An array at the transmitter alone is estimated as a receiving one: the ends are exchanged on the way in and on the way out.
import { InputError } from '../errors.ts';
import { COORDINATE_AXES } from '../math/vector.ts';
import { centroid } from '../model/array/geometry.ts';
import { NO_DIRECTION } from '../model/diffuse-cluster.ts';
import { exchangeFaults, exchangeModel, exchangePath, exchangeSounding, NO_ARRIVAL } from '../model/path/reciprocal.ts';
import { elementCount } from '../model/sounding.ts';
import { badSampleWarnings } from './diagnostics/bad-samples.ts';
import type { FitInput } from './fit/path-fit.ts';
import type { Run } from './run.ts';
import { departureRanges } from './settings.ts';
import { withTotal } from './totals/total.ts';
import type { Estimate, EstimatedCluster, EstimatedDeparture, EstimatedPath, Row, TracedPath } from './types.ts';

export async function asReceiveArray(
  input: FitInput,
  estimateOn: (input: FitInput) => Promise<Estimate>,
): Promise<Estimate> {
  const { sounding, settings, run } = input;
  const { azimuthDeg: txAzimuthDeg, elevationDeg: txElevationDeg, distanceM: txDistanceM } = settings;
  const result = await estimateOn({
    ...input,
    sounding: exchangeSounding(sounding),
    settings: { ...exchangeModel(settings), ...departureRanges(settings), txAzimuthDeg, txElevationDeg, txDistanceM },
    run: exchangeRun(run),
  }).catch((error: unknown) => {
    if (error instanceof InputError) error.message = exchangeWords(error.message);
    throw error;
  });
  return exchangeResult(result, input);
}

function exchangeRun(run: Run): Run {
  const { trace } = run;
  const departing = ({ azimuthDeg, elevationDeg, distanceM, ...rest }: TracedPath): TracedPath => ({
    azimuthDeg: NO_ARRIVAL.azimuthDeg,
    elevationDeg: NO_ARRIVAL.elevationDeg,
    distanceM: null,
    ...rest,
    departure: { azimuthDeg, elevationDeg, distanceM },
  });
  return {
    ...run,
    start: run.start?.map(exchangePath),
    report: (stage, fraction, paths, notice) =>
      run.report(stage, fraction, () => paths().map(exchangePath), notice && exchangeWords(notice)),
    trace:
      trace && ((step) => trace({ ...step, removed: step.removed.map(departing), added: step.added.map(departing) })),
  };
}

function exchangeResult(result: Estimate, { sounding, settings }: FitInput): Estimate {
  const { diffuse, badSamples: bad, selfCalibration } = result;
  const { elements, centroidM, blindAxes } = result.sounding;
  const { fittedFaults, fittedOffsets } = result.settings;
  const exchangeRow = <R extends Row>(row: R): R => ({ ...row, element: row.txPort ?? 1, txPort: row.element });
  const badSamples = bad ? { ...bad, rows: bad.rows.map(exchangeRow), singles: bad.singles.map(exchangeRow) } : null;
  const [before, after] = [bad ?? null, badSamples].map(badSampleWarnings);
  return withTotal({
    ...result,
    paths: result.paths.map(exchangeEstimated),
    diffuse: diffuse && { ...diffuse, clusters: diffuse.clusters?.map(exchangeCluster) },
    badSamples,
    selfCalibration: selfCalibration && { findings: selfCalibration.findings.map(exchangeWords) },
    warnings: result.warnings.map((text) => after[before.indexOf(text)] ?? exchangeWords(text)),
    settings: {
      ...settings,
      ...(fittedFaults && { fittedFaults: exchangeFaults(fittedFaults) }),
      ...(fittedOffsets && {
        fittedOffsets: fittedOffsets.of === 'snapshot' ? fittedOffsets : { ...fittedOffsets, atTransmitter: true },
      }),
    },
    sounding: {
      ...result.sounding,
      elements: elementCount(sounding),
      centroidM: centroid(sounding.positionsM),
      blindAxes: COORDINATE_AXES,
      transmitter: { ports: elements, centroidM, blindAxes },
    },
  });
}

function exchangeEstimated(path: EstimatedPath): EstimatedPath {
  const { azimuthDeg, elevationDeg, distanceM, radiiM, ...shared } = path.std;
  const exchanged = exchangePath(path);
  const std = { azimuthDeg, elevationDeg, distanceM, ...(radiiM && { radiiM }) };
  return {
    ...exchanged,
    std: { azimuthDeg: null, elevationDeg: null, distanceM: null, ...path.departure?.std, ...shared },
    sourceM: path.departure?.sourceM ?? null,
    departure: { ...exchanged.departure, std, sourceM: path.sourceM } as EstimatedDeparture,
    kind: path.kind ?? null,
  };
}

function exchangeCluster(cluster: EstimatedCluster): EstimatedCluster {
  const { azimuthDeg, elevationDeg, azimuthSpreadDeg, elevationSpreadDeg } = cluster;
  return { ...cluster, ...NO_DIRECTION, departure: { azimuthDeg, elevationDeg, azimuthSpreadDeg, elevationSpreadDeg } };
}

/** The options and the words of messages that name an end, each with the other end's. */
const COUNTERPARTS = new Map(
  [
    ...['azimuthDeg', 'elevationDeg', 'distanceM', 'drop', 'clockwise', 'elementGains', 'pattern'].map((name) => [
      `\`${name}\``,
      `\`tx${name[0].toUpperCase()}${name.slice(1)}\``,
    ]),
    ['receiver', 'transmitter'],
    ['receiving', 'transmitting'],
    ['a departure', 'an arrival'],
    ['departure', 'arrival'],
  ].flatMap(([one, other]) => [
    [one, other],
    [other, one],
  ]),
);

function exchangeWords(text: string): string {
  return text.replace(new RegExp([...COUNTERPARTS.keys()].join('|'), 'g'), (word) => COUNTERPARTS.get(word) ?? word);
}
