// The mean and the spread of weighted angles, as Annex A of 3GPP TR 38.901 defines them.
import { RADIANS_PER_DEGREE, wrapDegrees } from './angles.ts';

/** Power about an angle. Without a spread it is all at that angle. */
export interface AngleShare {
  readonly power: number;
  readonly angleDeg: number;
  readonly spreadDeg?: number;
}

/** The spread is sqrt(-2 ln |sum P exp(j angle) / sum P|): infinite if the angles cancel, and NaN without power. */
export function circularMoments(shares: Iterable<AngleShare>): { meanDeg: number; spreadDeg: number } {
  let [total, cos, sin] = [0, 0, 0];
  for (const { power, angleDeg, spreadDeg = 0 } of shares) {
    const length = power * Math.exp(-((spreadDeg * RADIANS_PER_DEGREE) ** 2) / 2);
    total += power;
    cos += length * Math.cos(angleDeg * RADIANS_PER_DEGREE);
    sin += length * Math.sin(angleDeg * RADIANS_PER_DEGREE);
  }
  const length = Math.hypot(cos, sin) / total;
  return {
    meanDeg: wrapDegrees(Math.atan2(sin, cos) / RADIANS_PER_DEGREE),
    spreadDeg: length < 1e-12 ? Infinity : Math.sqrt(Math.max(0, -2 * Math.log(length))) / RADIANS_PER_DEGREE,
  };
}
