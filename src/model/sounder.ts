import type { Complex } from '../math/complex.ts';
import { memo } from '../math/memo.ts';
import { type Vector3, vectorAt } from '../math/vector.ts';
import { antennasAt, type EndAntennas, endAntennasOf } from './antenna/end-antennas.ts';
import { type Knots, knotsOf, overBand } from './antenna/knots.ts';
import type { Manifold, Port } from './antenna/port-field.ts';
import { aperture, centred } from './array/geometry.ts';
import { type Band, makeBand, type Spacing, spacingOf } from './band/band.ts';
import type { SounderFaults } from './faults.ts';
import { truePositions } from './faults.ts';
import type { ModelOptions } from './options.ts';
import { crossingSpeed, LIGHT_SPEED } from './options.ts';
import type { Schedule } from './schedule.ts';
import { centreFrequency, type Sampling } from './sounding.ts';

/** The array, the band and the antennas, in the form that the estimators use. */
export interface Sounder {
  /** The number of ports; in a link, of the first end's. */
  readonly elements: number;
  /** Of the samples: [snapshot][port of the first end][port of the second]. One array is a link with one port there. */
  readonly rows: number;
  /** From the stated centroid, with the faults. */
  readonly positionsM: Float64Array;
  readonly apertureM: number;
  /** The farthest element's distance from the centroid. */
  readonly radiusM: number;
  /** Halved if the sounder `isMonostatic`, so that lengths are one way and delays there and back. */
  readonly waveSpeed: number;
  readonly isMonostatic: boolean;
  readonly frequenciesHz: Float64Array;
  readonly spacing: Spacing;
  /** The amplitude law at each frequency, times the size of the sounder's response. */
  readonly law: Float64Array;
  /** All of the sweep. */
  readonly band: Band;
  /** Eq. (7) holds in place of eq. (2): every element sees one delay, and the phase of the middle frequency. */
  readonly narrowband: boolean;
  readonly antenna?: EndAntennas;
  /** The frequencies on which a response has its amplitudes: one, unless the antennas change over the band. */
  readonly knots: Knots;
  readonly faults?: SounderFaults;
  /** As they are without the faults. */
  readonly stated: Pick<Sounder, 'positionsM' | 'law'>;
  /** With it, the fields above are the first end's, but `radiusM` is the sum of both and `faults` has both. */
  readonly link?: Link;
  /** In a sounding with times. Only `rows` then counts the snapshots. */
  readonly schedule?: Schedule;
}

/** Both ends of a sounder with a transmitting array or two polarisations. link.ts makes it. */
export interface Link {
  /** The receiver and the transmitter, or the other way round if `isReversed`: a channel is reciprocal. */
  readonly ends: readonly Sounder[];
  /** On the link's knots. The ends' own sounders have their antennas at the middle of the band, for searches. */
  readonly manifolds: readonly Manifold[];
  readonly ports: readonly (readonly Port[])[];
  readonly isReversed: boolean;
  readonly isPolarised: boolean;
  /** From the first end's stated centroid to the second's. It means something only if they share their coordinates. */
  readonly offsetM: Vector3;
  readonly knots: Knots;
}

/** The sounder as it is stated. `withFaults` adds the model's faults. An end of a link has one knot. */
export function makeSounder(sampling: Sampling, model: ModelOptions, isEnd = false): Sounder {
  const { frequenciesHz } = sampling;
  const centreHz = centreFrequency(frequenciesHz);
  const law = frequenciesHz.map((f) => (model.amplitudeLaw === 'flat' ? 1 : centreHz / f));
  const passed = isEnd || model.narrowband ? [] : [model.antenna, model.monostatic ? model.antenna : undefined];
  const knots = knotsOf(passed, frequenciesHz, law);
  const ports = {
    positionsM: sampling.positionsM,
    slantDeg: isEnd ? sampling.slantDeg : undefined,
    antenna: model.antenna,
    waveSpeed: model.waveSpeed ?? LIGHT_SPEED,
  };
  const antenna = model.antenna && endAntennasOf(ports, knots, model.monostatic ?? false);
  const spacing = spacingOf(frequenciesHz);
  return {
    ...arrayOf(sampling.positionsM, law),
    waveSpeed: crossingSpeed(model),
    isMonostatic: model.monostatic ?? false,
    frequenciesHz,
    spacing,
    law,
    band: bandOf({ frequenciesHz, spacing, law, antenna, knots }, 0, frequenciesHz.length),
    narrowband: model.narrowband ?? false,
    antenna,
    knots,
  };
}

const stills = memo<Sounder, Sounder>();

/** The sounder of one snapshot, without times. */
export function stillSounder(sounder: Sounder): Sounder {
  const { schedule, rows } = sounder;
  return schedule
    ? stills(sounder, () => ({ ...sounder, rows: rows / schedule.snapshots, schedule: undefined }))
    : sounder;
}

/** How many ports the second end has. */
export const secondPorts = ({ link }: Sounder): number => link?.ends[1].elements ?? 1;

/** A row's port at the first end or the second. */
export function portAt(sounder: Sounder, end: number, row: number): number {
  const ports = secondPorts(sounder);
  return end === 0 ? Math.floor(row / ports) % sounder.elements : row % ports;
}

/** Where one of the sounder's rows lies among the sounding's, which has the receiver's ports first. */
export function placeOfRow(sounder: Sounder, row: number): number {
  if (!sounder.link?.isReversed) return row;
  const { elements } = sounder;
  return row - (row % (elements * secondPorts(sounder))) + portAt(sounder, 1, row) * elements + portAt(sounder, 0, row);
}

/** The sounder of some of an end's ports, as it is stated. */
export function atPorts({ stated, antenna, ...sounder }: Sounder, ports: readonly number[]): Sounder {
  const own = Float64Array.from(ports.flatMap((m) => vectorAt(stated.positionsM, m)));
  return { ...sounder, ...arrayOf(own, stated.law), antenna: antenna && antennasAt(antenna, ports) };
}

type ArrayFields = 'elements' | 'rows' | 'positionsM' | 'apertureM' | 'radiusM' | 'stated';

function arrayOf(givenM: Float64Array, law: Float64Array): Pick<Sounder, ArrayFields> {
  const [positionsM, elements] = [centred(givenM), givenM.length / 3];
  let radiusM = 0;
  for (let m = 0; m < elements; m++) radiusM = Math.max(radiusM, Math.hypot(...vectorAt(positionsM, m)));
  return {
    elements,
    rows: elements,
    positionsM,
    apertureM: aperture(positionsM),
    radiusM,
    stated: { positionsM, law },
  };
}

/** The sounder with these faults in place of any that it had. Its band is the same object if the response is. */
export function withFaults(sounder: Sounder, faults: SounderFaults): Sounder {
  const whole = withOwnFaults(sounder, faults);
  const { link } = sounder;
  if (!link) return whole;
  const { response, transmitter, ...own } = faults;
  const { law, band } = whole;
  const ends = [own, transmitter ?? {}].map((each, i) => {
    const end = link.ends[i];
    const isPerfect = Object.keys(each).length === 0;
    return { ...withOwnFaults(end, each), ...(isPerfect && { faults: undefined }), law, band };
  });
  return { ...whole, link: { ...link, ends } };
}

function withOwnFaults(sounder: Sounder, faults: SounderFaults): Sounder {
  const { stated } = sounder;
  const { response } = faults;
  const moved = { ...sounder, faults, positionsM: truePositions(stated.positionsM, faults) };
  if (response === sounder.faults?.response) return moved;
  const law = stated.law.map((x, k) => (response ? x * Math.hypot(response.re[k], response.im[k]) : x));
  return { ...moved, law, band: bandOf({ ...sounder, law }, 0, law.length) };
}

/** How many amplitudes a response has for each row: 1, unless the antennas change with frequency. */
export const knotCount = ({ knots }: Sounder): number => knots.frequenciesHz.length;

/** The sounder's response, as [frequency][re, im]. */
export function responseValues({ faults, law }: Sounder): Float64Array {
  const values = new Float64Array(2 * law.length);
  for (let k = 0; k < law.length; k++) {
    values[2 * k] = faults?.response?.re[k] ?? 1;
    values[2 * k + 1] = faults?.response?.im[k] ?? 0;
  }
  return values;
}

/** The band of `count` consecutive points. */
export function bandOf(
  {
    frequenciesHz: f,
    spacing,
    law,
    antenna,
    knots,
  }: Pick<Sounder, 'frequenciesHz' | 'spacing' | 'law' | 'antenna' | 'knots'>,
  first: number,
  count: number,
): Band {
  const steps = count > 1 ? Math.round(((f[first] + f[first + count - 1]) / 2 - f[0]) / spacing.stepHz) : 0;
  const shape = antenna && overBand(knots, antenna.shape);
  const shapeAt = (k: number): Complex => ({
    re: (shape?.[2 * k] ?? 1) * law[k],
    im: (shape?.[2 * k + 1] ?? 0) * law[k],
  });
  return makeBand(f, count > 1 ? f[0] + steps * spacing.stepHz : f[first], shapeAt, first, count);
}
