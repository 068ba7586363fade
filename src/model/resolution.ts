import { medianIndex } from 'd3-array';
import { RADIANS_PER_DEGREE } from '../math/angles.ts';
import { aperture } from './array/geometry.ts';
import { LIGHT_SPEED } from './options.ts';
import { centreFrequency, type Sampling } from './sounding.ts';

/** What an array and a band can tell apart. A monostatic array is crossed twice, which halves lambda and c below. */
export interface Resolution {
  /** D, the greatest distance between two elements. */
  readonly apertureM: number;
  /** The median distance from an element to its nearest neighbour. */
  readonly spacingM: number;
  /** At the top of the band. */
  readonly spacingWavelengths: number;
  /** Above this, a regular array has grating lobes: 0.5, or 0.25 if it is monostatic. */
  readonly mostSpacingWavelengths: number;
  /** In the middle of the band. */
  readonly wavelengthM: number;
  /** lambda / D, the width of a beam across the array's longest side. */
  readonly angleDeg: number;
  /** 1 / bandwidth. */
  readonly delayNs: number;
  /** 1 / frequency step, beyond which delays wrap round. An uneven sweep goes by its median step. */
  readonly delayRangeNs: number;
  /** 2 D^2 / lambda at the top of the band. A nearer source has a curved wavefront. */
  readonly fraunhoferM: number;
  /** D B / c, the delay across the array in resolution cells. The narrowband assumption is that it is far below 1. */
  readonly narrowbandRatio: number;
  /** Whether that ratio is below 0.1. */
  readonly narrowband: boolean;
}

export function resolutionOf(
  { positionsM, frequenciesHz: f }: Sampling,
  waveSpeed = LIGHT_SPEED,
  monostatic = false,
): Resolution {
  const crossings = monostatic ? 2 : 1;
  const [apertureM, spacingM] = [aperture(positionsM), elementSpacing(positionsM)];
  const top = f[f.length - 1];
  const bandwidth = top - f[0];
  const wavelengthM = waveSpeed / centreFrequency(f);
  const narrowbandRatio = (crossings * apertureM * bandwidth) / waveSpeed;
  return {
    apertureM,
    spacingM,
    spacingWavelengths: (spacingM * top) / waveSpeed,
    mostSpacingWavelengths: 0.5 / crossings,
    wavelengthM,
    angleDeg: Math.min(180, wavelengthM / crossings / apertureM / RADIANS_PER_DEGREE),
    delayNs: 1e9 / bandwidth,
    delayRangeNs: 1e9 / median(f.subarray(1).map((frequency, k) => frequency - f[k])),
    fraunhoferM: (2 * crossings * apertureM ** 2 * top) / waveSpeed,
    narrowbandRatio,
    narrowband: narrowbandRatio < 0.1,
  };
}

/** The median distance from an element to the nearest one at another place, judged on up to 64 elements. */
export function elementSpacing(r: Float64Array): number {
  const count = r.length / 3;
  const probes = Math.min(count, 64);
  const nearest = Float64Array.from({ length: probes }, (_, probe) => {
    const i = 3 * Math.floor((probe * count) / probes);
    let least = Number.POSITIVE_INFINITY;
    for (let j = 0; j < r.length; j += 3) {
      const squared = (r[i] - r[j]) ** 2 + (r[i + 1] - r[j + 1]) ** 2 + (r[i + 2] - r[j + 2]) ** 2;
      if (squared > 0 && squared < least) least = squared;
    }
    return Number.isFinite(least) ? Math.sqrt(least) : 0;
  });
  return median(nearest);
}

/** The lower median, which is always one of the values. */
const median = (values: Float64Array): number => values[medianIndex(values)];
