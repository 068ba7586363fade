import { type Condition, type Normal, type Parameter, scenarioModels } from './tr38901.ts';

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
  /** These three come only with `bothEnds`. The ratio's range is that of single paths, not of a sounding's mean. */
  readonly txAzimuthSpreadDeg?: Typical;
  readonly txElevationSpreadDeg?: Typical;
  readonly xprMeanDb?: Typical;
}

/**
 * The indoor-office values of 3GPP TR 38.901, Tables 7.5-6 and 7.5-10. As there, a frequency below 6 GHz counts as
 * 6 GHz. Null outside the 0.5 to 100 GHz that the model covers.
 */
export function indoorOffice(
  frequencyHz: number,
  condition: Condition,
  { bothEnds = false } = {},
): IndoorOffice | null {
  const models = scenarioModels('office', frequencyHz);
  if (!models) return null;
  const { DS, ASA, ZSA, ASD, ZSD, K, XPR } = models[condition === 'los' ? 'los' : 'nlos'].parameters;
  const typical = ({ mu, sigma }: Normal, inUnit: (x: number) => number): Typical => ({
    median: inUnit(mu),
    low: inUnit(mu - sigma),
    high: inUnit(mu + sigma),
  });
  return {
    delaySpreadNs: typical(DS, (x) => 10 ** (x + 9)),
    azimuthSpreadDeg: typical(ASA, (x) => 10 ** x),
    elevationSpreadDeg: typical(ZSA, (x) => 10 ** x),
    kFactorDb: K ? typical(K, (x) => x) : null,
    ...(bothEnds && {
      txAzimuthSpreadDeg: typical(ASD, (x) => 10 ** x),
      txElevationSpreadDeg: ZSD && typical(ZSD, (x) => 10 ** x),
      xprMeanDb: typical(XPR, (x) => x),
    }),
  };
}

const KEYS: Readonly<Partial<Record<Parameter, keyof IndoorOffice>>> = {
  ASA: 'azimuthSpreadDeg',
  ZSA: 'elevationSpreadDeg',
  ASD: 'txAzimuthSpreadDeg',
  ZSD: 'txElevationSpreadDeg',
};

export type ComparableOffice = Readonly<Record<Condition, Partial<IndoorOffice>>>;

/** The values to set beside a sounding's: all but those of the spreads that its arrays fold over. */
export function comparableOffice({
  indoorOffice,
  folded,
}: {
  indoorOffice: ComparableOffice | null;
  folded: readonly Parameter[];
}): ComparableOffice | null {
  const blanks = Object.fromEntries(folded.map((parameter) => [KEYS[parameter], undefined]));
  return indoorOffice && { los: { ...indoorOffice.los, ...blanks }, nlos: { ...indoorOffice.nlos, ...blanks } };
}
