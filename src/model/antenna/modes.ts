// The ports of one end receive F^T p of a wave p. The eigenvectors of their Gram matrix are the polarisations that they
// tell apart, and the eigenvalues say how well.
import { type Complex, polar } from '../../math/complex.ts';

/** A wave that an end hears 30 dB less than the other one is not measured: noise would swamp it. */
export const UNMEASURED = 1e-3;

/** A wave [theta, phi] of unit norm, and the power that an end's ports receive of it. */
export interface Mode {
  readonly wave: readonly [Complex, Complex];
  readonly power: number;
}

/** The one or two modes that an end measures, the stronger first. `fields` is [port][theta, phi][re, im]. */
export function modesOf(fields: Float64Array): Mode[] {
  let [a, d, re, im] = [0, 0, 0, 0];
  for (let i = 0; i < fields.length; i += 4) {
    a += fields[i] ** 2 + fields[i + 1] ** 2;
    d += fields[i + 2] ** 2 + fields[i + 3] ** 2;
    re += fields[i] * fields[i + 2] + fields[i + 1] * fields[i + 3];
    im += fields[i] * fields[i + 3] - fields[i + 1] * fields[i + 2];
  }
  const half = Math.hypot((a - d) / 2, re, im);
  const [angle, turns] = [Math.atan2(Math.hypot(re, im), (a - d) / 2) / 2, -Math.atan2(im, re) / (2 * Math.PI)];
  const modes: Mode[] = [
    { wave: [polar(Math.cos(angle), 0), polar(Math.sin(angle), turns)], power: (a + d) / 2 + half },
    { wave: [polar(-Math.sin(angle), 0), polar(Math.cos(angle), turns)], power: (a + d) / 2 - half },
  ];
  return modes.filter(({ power }) => power >= UNMEASURED * modes[0].power);
}
