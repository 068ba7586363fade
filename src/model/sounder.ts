import { RADIANS_PER_DEGREE } from '../math/angles.ts';
import type { Complex } from '../math/complex.ts';
import type { Vector3 } from '../math/vector.ts';
import { facings, inAntennaFrame, patternField } from './antenna/antenna.ts';
import { type FrequencyDependence, frequencyDependenceOf, type Knots } from './antenna/frequency-dependence.ts';
import type { Port } from './antenna/port-field.ts';
import { type SampledPattern, samplePattern } from './antenna/sampled-pattern.ts';
import { aperture, centred } from './array/geometry.ts';
import { type Band, makeBand, type Spacing, spacingOf } from './band/band.ts';
import type { SounderFaults } from './faults.ts';
import { truePositions } from './faults.ts';
import type { ModelOptions } from './options.ts';
import { crossingSpeed } from './options.ts';
import { centreFrequency, type Sampling } from './sounding.ts';

/** The array, the band and the antennas, in the form that the estimators use. */
export interface Sounder {
  /** The number of ports; in a link, of the first end's. */
  readonly elements: number;
  /** Of the samples: one for each element, or in a link for each pair of ports. */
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
  readonly antenna?: SounderAntenna;
  readonly faults?: SounderFaults;
  /** As they are without the faults. */
  readonly stated: Pick<Sounder, 'positionsM' | 'law'>;
  /** With it, the fields above are the first end's, but `radiusM` is the sum of both and `faults` has both. */
  readonly link?: Link;
}

/** Both ends of a sounder with a transmitting array or two polarisations. link.ts makes it. */
export interface Link {
  /** The receiver and the transmitter, or the other way round if `isReversed`: a channel is reciprocal. */
  readonly ends: readonly Sounder[];
  /** Those of the ends' own sounders, with their patterns at the middle of the band. */
  readonly antennas: readonly ModelOptions['antenna'][];
  readonly ports: readonly (readonly Port[])[];
  readonly isReversed: boolean;
  readonly isPolarised: boolean;
  /** From the first end's stated centroid to the second's. It means something only if they share their coordinates. */
  readonly offsetM: Vector3;
  readonly knots: Knots;
}

export interface SounderAntenna {
  /** A direction in the frame of an element's antenna. */
  seen(element: number, towards: Vector3): Vector3;
  /** The field towards a direction in that frame; with frequencyDependence, the part that has the band's shape. */
  field(seen: Vector3): Complex;
  readonly tiltDeg: number;
  readonly sampled: SampledPattern;
  readonly frequencyDependence?: FrequencyDependence;
}

/** The sounder as it is stated. `withFaults` adds the model's faults. */
export function makeSounder(sampling: Sampling, model: ModelOptions): Sounder {
  const { frequenciesHz } = sampling;
  const positionsM = centred(sampling.positionsM);
  const centreHz = centreFrequency(frequenciesHz);
  const law = frequenciesHz.map((f) => (model.amplitudeLaw === 'flat' ? 1 : centreHz / f));
  const antenna = antennaOf(sampling, law, model);
  const spacing = spacingOf(frequenciesHz);
  let radiusM = 0;
  for (let i = 0; i < positionsM.length; i += 3) {
    radiusM = Math.max(radiusM, Math.hypot(positionsM[i], positionsM[i + 1], positionsM[i + 2]));
  }
  return {
    elements: positionsM.length / 3,
    rows: positionsM.length / 3,
    positionsM,
    apertureM: aperture(positionsM),
    radiusM,
    waveSpeed: crossingSpeed(model),
    isMonostatic: model.monostatic ?? false,
    frequenciesHz,
    spacing,
    law,
    band: bandOf({ frequenciesHz, spacing, law, antenna }, 0, frequenciesHz.length),
    narrowband: model.narrowband ?? false,
    antenna,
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
export const knotCount = ({ link, antenna }: Sounder): number =>
  link?.knots.used.length ?? antenna?.frequencyDependence?.knots ?? 1;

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
  { frequenciesHz: f, spacing, law, antenna }: Pick<Sounder, 'frequenciesHz' | 'spacing' | 'law' | 'antenna'>,
  first: number,
  count: number,
): Band {
  const steps = count > 1 ? Math.round(((f[first] + f[first + count - 1]) / 2 - f[0]) / spacing.stepHz) : 0;
  const shapeAt = (k: number): Complex => {
    const { re, im } = antenna?.frequencyDependence?.shapeAt(k) ?? { re: 1, im: 0 };
    return { re: re * law[k], im: im * law[k] };
  };
  return makeBand(f, count > 1 ? f[0] + steps * spacing.stepHz : f[first], shapeAt, first, count);
}

function antennaOf(
  sampling: Sampling,
  law: Float64Array,
  { antenna, narrowband }: ModelOptions,
): SounderAntenna | undefined {
  if (!antenna) return undefined;
  const { pattern } = antenna;
  const facing = facings(antenna, sampling.positionsM);
  const tilt = (antenna.tiltDeg ?? 0) * RADIANS_PER_DEGREE;
  const centreHz = centreFrequency(sampling.frequenciesHz);
  const dependence =
    pattern.kind === 'table' && !narrowband ? frequencyDependenceOf(pattern, sampling.frequenciesHz, law) : undefined;
  const frequencyDependence = dependence && dependence.knots > 1 ? dependence : undefined;
  const field = (seen: Vector3): Complex =>
    frequencyDependence
      ? frequencyDependence.common(frequencyDependence.fields(seen))
      : patternField(pattern, seen, centreHz);
  return {
    seen: (element, towards) => inAntennaFrame(towards, facing[element], tilt),
    field,
    tiltDeg: antenna.tiltDeg ?? 0,
    sampled: samplePattern((towards) => field(inAntennaFrame(towards, 0, tilt)), facing),
    frequencyDependence,
  };
}
