/** A parameter's median, and the values one standard deviation below and above it. */
export interface Typical {
  readonly median: number;
  readonly low: number;
  readonly high: number;
}

export interface IndoorOffice {
  readonly delaySpreadNs: Typical;
  readonly azimuthSpreadDeg: Typical;
  readonly elevationSpreadDeg: Typical;
  /** Null without a line of sight. */
  readonly kFactorDb: Typical | null;
}

const logNormal = (mean: number, sigma: number): Typical => ({
  median: 10 ** mean,
  low: 10 ** (mean - sigma),
  high: 10 ** (mean + sigma),
});

/**
 * The indoor-office values of 3GPP TR 38.901, Table 7.5-6, at the arrival side. As there, a frequency below 6 GHz
 * counts as 6 GHz. Null outside the 0.5 to 100 GHz that the model covers.
 */
export function indoorOffice(frequencyHz: number, condition: 'los' | 'nlos'): IndoorOffice | null {
  if (!(frequencyHz >= 0.5e9 && frequencyHz <= 100e9)) return null;
  const L = Math.log10(1 + Math.max(frequencyHz / 1e9, 6));
  const NS = 9; // the table gives log10 of seconds
  return condition === 'los'
    ? {
        delaySpreadNs: logNormal(-0.01 * L - 7.692 + NS, 0.18),
        azimuthSpreadDeg: logNormal(-0.19 * L + 1.781, 0.12 * L + 0.119),
        elevationSpreadDeg: logNormal(-0.26 * L + 1.44, -0.04 * L + 0.264),
        kFactorDb: { median: 7, low: 3, high: 11 },
      }
    : {
        delaySpreadNs: logNormal(-0.28 * L - 7.173 + NS, 0.1 * L + 0.055),
        azimuthSpreadDeg: logNormal(-0.11 * L + 1.863, 0.12 * L + 0.059),
        elevationSpreadDeg: logNormal(-0.15 * L + 1.387, -0.09 * L + 0.746),
        kFactorDb: null,
      };
}
