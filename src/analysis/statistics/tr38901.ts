// The scenarios of 3GPP TR 38.901 (Release 16): Table 7.4.1-1 for path loss, 7.5-7 to 7.5-11 for ZSD, and 7.5-6 for the
// rest. Paths depart from the base station, and arrive at the terminal.
import { LIGHT_SPEED } from '../../model/options.ts';

export const SCENARIOS = ['office', 'factory-sl', 'factory-dl', 'factory-sh', 'factory-dh', 'umi', 'uma'] as const;
export type Scenario = (typeof SCENARIOS)[number];

/** With or without a line of sight. */
export type Condition = 'los' | 'nlos';

export const SCENARIO_NAMES: Readonly<Record<Scenario, string>> = {
  office: 'indoor office',
  'factory-sl': 'indoor factory with sparse clutter and a low base station',
  'factory-dl': 'indoor factory with dense clutter and a low base station',
  'factory-sh': 'indoor factory with sparse clutter and a high base station',
  'factory-dh': 'indoor factory with dense clutter and a high base station',
  umi: 'urban micro street canyon (UMi)',
  uma: 'urban macro (UMa)',
};

export interface Normal {
  readonly mu: number;
  readonly sigma: number;
}

/**
 * Delay spread, azimuth and zenith spread of arrival and of departure, K-factor, shadow fading and cross-polarisation
 * ratio, by their names in the report.
 */
export type Parameter = 'DS' | 'ASA' | 'ZSA' | 'ASD' | 'ZSD' | 'K' | 'SF' | 'XPR';

/** One scenario under one condition at one frequency. */
export interface ScenarioModel {
  /**
   * DS as log10 of seconds, the angular spreads as log10 of degrees, and the rest in dB. K needs a line of sight, and an
   * urban ZSD needs the distance.
   */
  readonly parameters: Readonly<Record<Exclude<Parameter, 'K' | 'ZSD'>, Normal> & { K?: Normal; ZSD?: Normal }>;
  /** Pairs that are not listed are uncorrelated. A positive SF is more power than the path loss gives. */
  readonly correlations: Readonly<Partial<Record<`${Parameter}-${Parameter}`, number>>>;
  /** The distances between the antennas for which the path loss is specified. */
  readonly distancesM: readonly [from: number, to: number];
  pathLossDb(distanceM: number): number;
}

/** A factory hall's length, width and height, on which its delay spread depends. */
export type Hall = readonly [lengthM: number, widthM: number, heightM: number];

/** The smaller of the report's two calibration halls. */
export const USUAL_HALL: Hall = [120, 60, 10];

type Models = Readonly<Record<Condition, ScenarioModel>>;

interface Circumstances {
  readonly hallM?: Hall;
  readonly waveSpeed?: number;
  /** In a straight line between the antennas. */
  readonly distanceM?: number;
}

/** Null outside the 0.5 to 100 GHz that the report covers, and for waves that are not radio. */
export function scenarioModels(
  scenario: Scenario,
  frequencyHz: number,
  { hallM = USUAL_HALL, waveSpeed = LIGHT_SPEED, distanceM }: Circumstances = {},
): Models | null {
  if (!(frequencyHz >= 0.5e9 && frequencyHz <= 100e9 && isRadio(waveSpeed))) return null;
  const gigahertz = frequencyHz / 1e9;
  if (scenario === 'office') return office(gigahertz);
  if (scenario === 'umi') return urbanMicro(gigahertz, distanceM);
  if (scenario === 'uma') return urbanMacro(gigahertz, distanceM);
  return factory(scenario, gigahertz, hallM);
}

export const isRadio = (waveSpeed: number): boolean => Math.abs(waveSpeed / LIGHT_SPEED - 1) < 0.01;

const lg = Math.log10;
const normal = (mu: number, sigma: number): Normal => ({ mu, sigma });

// In the scenarios below, f is in GHz and d in metres. The spreads keep their values below 6 GHz (2 GHz for UMi).

// biome-ignore format: a table
function office(f: number): Models {
  const L = lg(1 + Math.max(f, 6));
  const los = (d: number): number => 32.4 + 17.3 * lg(d) + 20 * lg(f);
  return {
    los: {
      parameters: {
        DS: normal(-0.01 * L - 7.692, 0.18), ASA: normal(-0.19 * L + 1.781, 0.12 * L + 0.119),
        ZSA: normal(-0.26 * L + 1.44, -0.04 * L + 0.264), K: normal(7, 4), SF: normal(0, 3),
        ASD: normal(1.6, 0.18), ZSD: normal(-1.43 * L + 2.228, 0.13 * L + 0.3), XPR: normal(11, 4),
      },
      correlations: {
        'DS-ASA': 0.8, 'DS-ZSA': 0.2, 'DS-K': -0.5, 'DS-SF': -0.8, 'ASA-ZSA': 0.5, 'ASA-SF': -0.5,
        'ZSA-K': 0.1, 'ZSA-SF': 0.3, 'K-SF': 0.5,
        'DS-ASD': 0.6, 'DS-ZSD': 0.1, 'ASA-ASD': 0.4, 'ASD-ZSD': 0.5, 'ASD-SF': -0.4, 'ZSD-SF': 0.2,
      },
      distancesM: [1, 150],
      pathLossDb: los,
    },
    nlos: {
      parameters: {
        DS: normal(-0.28 * L - 7.173, 0.1 * L + 0.055), ASA: normal(-0.11 * L + 1.863, 0.12 * L + 0.059),
        ZSA: normal(-0.15 * L + 1.387, -0.09 * L + 0.746), SF: normal(0, 8.03),
        ASD: normal(1.62, 0.25), ZSD: normal(1.08, 0.36), XPR: normal(10, 4),
      },
      correlations: {
        'DS-ZSA': -0.06, 'DS-SF': -0.5, 'ASA-ZSA': 0.43, 'ASA-SF': -0.4,
        'DS-ASD': 0.4, 'DS-ZSD': -0.27, 'ASA-ZSD': -0.08, 'ZSA-ASD': 0.23, 'ZSA-ZSD': 0.42, 'ASD-ZSD': 0.35,
      },
      distancesM: [1, 150],
      pathLossDb: (d) => Math.max(los(d), 17.3 + 38.3 * lg(d) + 24.9 * lg(f)),
    },
  };
}

// biome-ignore format: a table
function factory(scenario: Scenario & `factory-${string}`, f: number, [length, width, height]: Hall): Models {
  const L = lg(1 + f);
  const volumeOverSurface = (length * width * height) / (2 * (length * width + (length + width) * height));
  const los = (d: number): number => 31.84 + 21.5 * lg(d) + 19 * lg(f);
  const [shadowingDb, obstructed] = ({
    'factory-sl': [5.7, (d: number) => 33 + 25.5 * lg(d)],
    'factory-dl': [7.2, (d: number) => Math.max(33 + 25.5 * lg(d), 18.6 + 35.7 * lg(d))],
    'factory-sh': [5.9, (d: number) => 32.4 + 23 * lg(d)],
    'factory-dh': [4, (d: number) => 33.63 + 21.9 * lg(d)],
  } as const)[scenario];
  return {
    los: {
      parameters: {
        DS: normal(lg(26 * volumeOverSurface + 14) - 9.35, 0.15), ASA: normal(-0.18 * L + 1.78, 0.12 * L + 0.2),
        ZSA: normal(-0.2 * L + 1.5, 0.35), K: normal(7, 8), SF: normal(0, 4.3),
        ASD: normal(1.56, 0.25), ZSD: normal(1.35, 0.35), XPR: normal(12, 6),
      },
      correlations: { 'DS-K': -0.7, 'ASD-K': -0.5 },
      distancesM: [1, 600],
      pathLossDb: los,
    },
    nlos: {
      parameters: {
        DS: normal(lg(30 * volumeOverSurface + 32) - 9.44, 0.19), ASA: normal(1.72, 0.3),
        ZSA: normal(-0.13 * L + 1.45, 0.45), SF: normal(0, shadowingDb),
        ASD: normal(1.57, 0.2), ZSD: normal(1.2, 0.55), XPR: normal(11, 6),
      },
      correlations: {},
      distancesM: [1, 600],
      pathLossDb: (d) => Math.max(los(d), obstructed(d) + 20 * lg(f)),
    },
  };
}

/**
 * The two-slope line-of-sight loss of the urban scenarios, for a terminal 1.5 m above the ground. It rises by `slope`
 * dB a decade up to the breakpoint, and by 40 beyond.
 */
function urbanLoss(f: number, baseStationM: number, atOneMetre: number, slope: number): (d: number) => number {
  const breakpointM = Math.hypot((4 * (baseStationM - 1) * (1.5 - 1) * f) / 0.3, baseStationM - 1.5);
  return (d) => atOneMetre + 20 * lg(f) + slope * lg(d) + (40 - slope) * Math.max(0, lg(d / breakpointM));
}

/** An urban ZSD, whose mean is a function of the distance along the ground in km. Undefined without a distance. */
function urbanZsd(
  d: number | undefined,
  baseStationM: number,
  mu: (km: number) => number,
  sigma: number,
): Normal | undefined {
  if (d === undefined) return undefined;
  return normal(mu(Math.sqrt(Math.max(0, d ** 2 - (baseStationM - 1.5) ** 2)) / 1000), sigma);
}

// biome-ignore format: a table
function urbanMicro(f: number, distanceM?: number): Models {
  const L = lg(1 + Math.max(f, 2));
  const los = urbanLoss(f, 10, 32.4, 21);
  return {
    los: {
      parameters: {
        DS: normal(-0.24 * L - 7.14, 0.38), ASA: normal(-0.08 * L + 1.73, 0.014 * L + 0.28),
        ZSA: normal(-0.1 * L + 0.73, -0.04 * L + 0.34), K: normal(9, 5), SF: normal(0, 4),
        ASD: normal(-0.05 * L + 1.21, 0.41), XPR: normal(9, 3),
        ZSD: urbanZsd(distanceM, 10, (km) => Math.max(-0.21, -14.8 * km + 0.01 * (10 - 1.5) + 0.83), 0.35),
      },
      correlations: {
        'DS-ASA': 0.8, 'DS-ZSA': 0.2, 'DS-K': -0.7, 'DS-SF': -0.4, 'ASA-K': -0.3, 'ASA-SF': -0.4, 'K-SF': 0.5,
        'DS-ASD': 0.5, 'ASA-ASD': 0.4, 'ZSA-ASD': 0.3, 'ASD-ZSD': 0.5, 'ASD-K': -0.2, 'ASD-SF': -0.5,
      },
      distancesM: [10, 5000],
      pathLossDb: los,
    },
    nlos: {
      parameters: {
        DS: normal(-0.24 * L - 6.83, 0.16 * L + 0.28), ASA: normal(-0.08 * L + 1.81, 0.05 * L + 0.3),
        ZSA: normal(-0.04 * L + 0.92, -0.07 * L + 0.41), SF: normal(0, 7.82),
        ASD: normal(-0.23 * L + 1.53, 0.11 * L + 0.33), XPR: normal(8, 3),
        ZSD: urbanZsd(distanceM, 10, (km) => Math.max(-0.5, -3.1 * km + 0.2), 0.35),
      },
      correlations: {
        'DS-ASA': 0.4, 'DS-SF': -0.7, 'ASA-ZSA': 0.2, 'ASA-SF': -0.4, 'DS-ZSD': -0.5, 'ZSA-ASD': 0.5, 'ASD-ZSD': 0.5,
      },
      distancesM: [10, 5000],
      pathLossDb: (d) => Math.max(los(d), 22.4 + 35.3 * lg(d) + 21.3 * lg(f)),
    },
  };
}

// biome-ignore format: a table
function urbanMacro(f: number, distanceM?: number): Models {
  const L = lg(Math.max(f, 6));
  const los = urbanLoss(f, 25, 28, 22);
  return {
    los: {
      parameters: {
        DS: normal(-0.0963 * L - 6.955, 0.66), ASA: normal(1.81, 0.2),
        ZSA: normal(0.95, 0.16), K: normal(9, 3.5), SF: normal(0, 4),
        ASD: normal(0.1114 * L + 1.06, 0.28), XPR: normal(8, 4),
        ZSD: urbanZsd(distanceM, 25, (km) => Math.max(-0.5, -2.1 * km + 0.75), 0.4),
      },
      correlations: {
        'DS-ASA': 0.8, 'DS-K': -0.4, 'DS-SF': -0.4, 'ASA-ZSA': 0.4, 'ASA-K': -0.2, 'ASA-SF': -0.5, 'ZSA-SF': -0.8,
        'DS-ASD': 0.4, 'DS-ZSD': -0.2, 'ASA-ZSD': -0.3, 'ASD-ZSD': 0.5, 'ASD-SF': -0.5,
      },
      distancesM: [10, 5000],
      pathLossDb: los,
    },
    nlos: {
      parameters: {
        DS: normal(-0.204 * L - 6.28, 0.39), ASA: normal(-0.27 * L + 2.08, 0.11),
        ZSA: normal(-0.3236 * L + 1.512, 0.16), SF: normal(0, 6),
        ASD: normal(-0.1144 * L + 1.5, 0.28), XPR: normal(7, 3),
        ZSD: urbanZsd(distanceM, 25, (km) => Math.max(-0.5, -2.1 * km + 0.9), 0.49),
      },
      correlations: {
        'DS-ASA': 0.6, 'DS-SF': -0.4, 'ZSA-SF': -0.4,
        'DS-ASD': 0.4, 'DS-ZSD': -0.5, 'ASA-ASD': 0.4, 'ZSA-ASD': -0.1, 'ASD-ZSD': 0.5, 'ASD-SF': -0.6,
      },
      distancesM: [10, 5000],
      pathLossDb: (d) => Math.max(los(d), 13.54 + 39.08 * lg(d) + 20 * lg(f)),
    },
  };
}
