// What a wall of plane layers in air does to a wave, as in ITU-R P.2040.
import { RADIANS_PER_DEGREE } from '../math/angles.ts';
import { type Complex, combination, conjugated, plus, polar, squared, times } from '../math/complex.ts';
import { LIGHT_SPEED } from '../model/options.ts';

export interface Layer {
  readonly thicknessM: number;
  /** Relative to that of vacuum. */
  readonly permittivity: number;
  /** In siemens a metre; 0 unless given. */
  readonly conductivity?: number;
}

export interface Wall {
  /** In the order in which the wave meets them. */
  readonly layers: readonly Layer[];
  /** From the wall's normal; 0 unless given. */
  readonly incidenceDeg?: number;
  /** 'te' (the default) has the electric field along the wall, as a vertical antenna's is at an upright wall. */
  readonly polarisation?: 'te' | 'tm';
  /** Whether the path goes through the wall. Otherwise it is reflected. */
  readonly through?: boolean;
}

const VACUUM_PERMITTIVITY = 8.8541878e-12;
const ONE: Complex = { re: 1, im: 0 };

const over = (a: Complex, b: Complex): Complex => times(times(a, conjugated(b)), { re: 1 / squared(b), im: 0 });
const root = (a: Complex): Complex => polar(squared(a) ** 0.25, Math.atan2(a.im, a.re) / (4 * Math.PI));

/** The factor of reflection at the wall's face, or that of transmission beside the same way through air. */
export function wallFactor({ layers, incidenceDeg = 0, polarisation, through }: Wall, frequencyHz: number): Complex {
  const air = { thicknessM: 0, permittivity: 1 };
  const sine = Math.sin(incidenceDeg * RADIANS_PER_DEGREE);
  const media = [air, ...layers, air].map(({ thicknessM, permittivity, conductivity = 0 }: Layer) => {
    const lossy = { re: permittivity, im: -conductivity / (2 * Math.PI * frequencyHz * VACUUM_PERMITTIVITY) };
    // The wavenumber along the normal, over that of air.
    const normal = root({ re: lossy.re - sine ** 2, im: lossy.im });
    const turns = (frequencyHz * thicknessM) / LIGHT_SPEED;
    return {
      admittance: polarisation === 'tm' ? over(lossy, normal) : normal,
      crossing: polar(Math.exp(2 * Math.PI * turns * normal.im), -turns * normal.re),
      inAir: polar(1, turns * Math.sqrt(1 - sine ** 2)),
    };
  });
  let [reflection, transmission] = [{ re: 0, im: 0 }, ONE];
  for (let i = media.length - 1; i > 0; i--) {
    const [near, far] = [media[i - 1], media[i]];
    const face = over(combination(near.admittance, 1, far.admittance, -1), plus(near.admittance, far.admittance));
    const behind = times(reflection, times(far.crossing, far.crossing));
    const echoes = plus(ONE, times(face, behind));
    reflection = over(plus(face, behind), echoes);
    transmission = times(times(transmission, over(plus(ONE, face), echoes)), times(far.crossing, far.inAir));
  }
  return through ? transmission : reflection;
}

/** What is wrong with a wall, as the end of a sentence about its path. */
export function wallFault({ layers, incidenceDeg = 0, polarisation = 'te' }: Wall): string | undefined {
  const isLayer = ({ thicknessM, permittivity, conductivity = 0 }: Layer): boolean =>
    thicknessM > 0 &&
    permittivity >= 1 &&
    conductivity >= 0 &&
    Number.isFinite(thicknessM + permittivity + conductivity);
  if (!(Array.isArray(layers) && layers.length > 0 && layers.every(isLayer)))
    return 'needs a wall of layers, each with a thicknessM above 0, a permittivity of 1 or more, and no negative conductivity';
  return incidenceDeg >= 0 && incidenceDeg < 90 && ['te', 'tm'].includes(polarisation)
    ? undefined
    : "needs a wall with an incidenceDeg from 0 to below 90, and the polarisation 'te' or 'tm'";
}
