// A channel is reciprocal, so the two ends may change places. That makes an array at the transmitter alone an ordinary one.
import { isOnePlace } from '../../math/vector.ts';
import { portsOf } from '../antenna/port-field.ts';
import { describeEnds, type EndDescription } from '../ends.ts';
import type { SounderFaults } from '../faults.ts';
import type { ModelOptions } from '../options.ts';
import { elementCount, isLink, isPolarised, rowCount, type Sampling, type Sounding, txPortCount } from '../sounding.ts';
import type { Departure, Path } from './path.ts';

/** Whether an end's ports face different ways or have patterns of their own, beyond the two of a dual-polarised element. */
export function patternsDiffer(end: EndDescription): boolean {
  const pattern = end.antenna?.pattern;
  if (pattern && 'ports' in pattern && Number(pattern.ports) > (pattern.kind === 'polarised' ? 2 : 1)) return true;
  return portsOf(end).some(({ facing, tilt }, _, [first]) => facing !== first.facing || tilt !== first.tilt);
}

/** Whether the transmitter can tell directions apart, and the receiver cannot. */
export function isTransmitArrayAlone(sampling: Sampling, model: ModelOptions = {}): boolean {
  const [receives, transmits] = describeEnds(sampling, model).map(
    (end) => !isOnePlace(end.positionsM) || patternsDiffer(end),
  );
  return transmits && !receives;
}

/** Whether the model of one array will do: the other end is one plain port, and there is one polarisation. */
export function isOneArray(sampling: Sampling, model: ModelOptions): boolean {
  if (!isTransmitArrayAlone(sampling, model)) return !isLink(sampling, model);
  return elementCount(sampling) === 1 && !model.antenna && !isPolarised(sampling, model);
}

export function exchangeSounding(sounding: Sounding): Sounding {
  const { positionsM, txPositionsM = new Float64Array(3), slantDeg, txSlantDeg, frequenciesHz } = sounding;
  const [elements, ports, rows] = [elementCount(sounding), txPortCount(sounding), rowCount(sounding)];
  const exchanged = (values: Float64Array): Float64Array => {
    if (elements === 1 || values.length < rows) return values;
    const [out, width] = [new Float64Array(values.length), values.length / rows];
    for (let row = 0; row < rows; row++) {
      const pair = row % (elements * ports);
      const to = row - pair + (pair % ports) * elements + Math.floor(pair / ports);
      out.set(values.subarray(row * width, (row + 1) * width), to * width);
    }
    return out;
  };
  const { samples, snapshots, timesS } = sounding;
  const ends = { positionsM: txPositionsM, txPositionsM: positionsM, slantDeg: txSlantDeg, txSlantDeg: slantDeg };
  return { ...ends, frequenciesHz, samples: exchanged(samples), snapshots, timesS: timesS && exchanged(timesS) };
}

export function exchangeFaults({ response, transmitter, ...receiver }: SounderFaults): SounderFaults {
  return {
    ...(response && { response }),
    ...transmitter,
    ...(Object.keys(receiver).length > 0 && { transmitter: receiver }),
  };
}

export function exchangeModel<Model extends ModelOptions>(model: Model): Model {
  const { antenna, txAntenna, faults } = model;
  return { ...model, antenna: txAntenna, txAntenna: antenna, faults: faults && exchangeFaults(faults) };
}

/** False where the receiver is no array. The path's angles are then null, though their type says otherwise. */
export const hasArrival = ({ azimuthDeg }: Pick<Path, 'azimuthDeg'>): boolean => azimuthDeg !== null;

/** What a path without an arrival has in its place. */
export const NO_ARRIVAL = {
  azimuthDeg: null,
  elevationDeg: null,
  distanceM: null,
  visibility: null,
  radiiM: null,
} as unknown as Departure;

/** The fields that belong to one end. The type sees to it that none is left out. */
const END_FIELDS: Record<keyof Departure, true> = {
  ...{ azimuthDeg: true, elevationDeg: true, distanceM: true, normalCosine: true },
  ...{ visibility: true, clearance: true, taperDb: true, radiiM: true, edgeAxis: true },
};

/** The same path, run backwards. An end of which nothing is known is null in front, and absent as `departure`. */
export function exchangePath<P extends Path>(path: P): P {
  const { departure, specular, polarisation, fittedPolarisation, ...rest } = path;
  const fields = Object.entries(rest).filter(([, value]) => value !== undefined);
  const [arrival, shared] = [true, false].map((isOfEnd) =>
    Object.fromEntries(fields.filter(([name]) => Object.hasOwn(END_FIELDS, name) === isOfEnd)),
  );
  const transposed = <Entry>(p: readonly (readonly Entry[])[]): Entry[][] => [0, 1].map((i) => [p[0][i], p[1][i]]);
  return {
    ...(departure ?? NO_ARRIVAL),
    ...shared,
    ...(hasArrival(path) && {
      departure: arrival,
      // The image's matrix U becomes its transpose.
      specular: specular ? { ...specular, rollDeg: specular.parity * specular.rollDeg } : null,
    }),
    ...(polarisation && { polarisation: transposed(polarisation) }),
    ...(fittedPolarisation && { fittedPolarisation: transposed(fittedPolarisation) }),
  } as P;
}
