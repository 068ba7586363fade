import type { Backend, BackendInfo } from '../compute/backend.ts';
import type { CpuOptions } from '../compute/cpu/backend.ts';
import type { Vector3 } from '../math/vector.ts';
import type { Antenna } from '../model/antenna/antenna.ts';
import type { DiffuseCluster } from '../model/diffuse-cluster.ts';
import type { SounderFaults } from '../model/faults.ts';
import type { Offsets, Unsynced } from '../model/offsets.ts';
import type { Departure, Path } from '../model/path/path.ts';

export const METHODS = ['refined', 'paper', 'exhaustive', 'sage'] as const;
export const MODELS = ['spherical', 'plane'] as const;
export const ORDERS = ['cfar', 'aic', 'none'] as const;
export const AMPLITUDE_LAWS = ['free-space', 'flat'] as const;
export const SELF_CALIBRATIONS = ['auto', 'off'] as const;
export const SEARCHES = ['usual', 'deep'] as const;
export const BACKENDS = ['auto', 'webgpu', 'cpu'] as const;

export type Range = readonly [from: number, to: number];

/** Where to search. Each range defaults to all that the array and the band can tell apart. */
export interface SearchRanges {
  /** May cross 180, as in [170, 190]. */
  readonly azimuthDeg?: Range;
  readonly elevationDeg?: Range;
  /** The far end may be Infinity, or null, which is how JSON holds it. */
  readonly distanceM?: readonly [from: number, to: number | null];
  readonly delayNs?: Range;
}

/** The same for the directions in which paths leave a transmitting array, and the distance to their first bounce. */
export interface DepartureRanges {
  readonly txAzimuthDeg?: Range;
  readonly txElevationDeg?: Range;
  readonly txDistanceM?: SearchRanges['distanceM'];
}

/** Everything that decides an estimate, as plain data. */
export interface Settings extends SearchRanges, DepartureRanges {
  /** In a sounding with times, the Doppler shifts to search: one over the snapshots' interval, round 0, unless given. */
  readonly dopplerHz?: Range;
  /** 'refined' unless given. */
  readonly method?: (typeof METHODS)[number];
  /** 'spherical' unless given; 'sage' knows only 'plane'. */
  readonly model?: (typeof MODELS)[number];
  /** At most this many paths. */
  readonly maxPaths?: number;
  /** How the number of paths is decided: 'aic' for the paper's method and for SAGE, otherwise 'cfar'. */
  readonly order?: (typeof ORDERS)[number];
  /** The penalty for each path in eq. (19); 2 unless given. */
  readonly gamma?: number;
  /** The chance that pure noise yields a path under 'cfar'; 0.001 unless given. */
  readonly falseAlarmRate?: number;
  /** Of one sample; estimated unless given. */
  readonly noisePower?: number;
  /** SAGE's passes over its paths; 10 unless given. */
  readonly iterations?: number;
  readonly waveSpeed?: number;
  readonly amplitudeLaw?: (typeof AMPLITUDE_LAWS)[number];
  readonly antenna?: Antenna;
  readonly txAntenna?: Antenna;
  /** Each element sends and receives. Distances are then one way, and delays there and back. */
  readonly monostatic?: boolean;
  /** 'deep' lets 'refined' find paths down to the false-alarm threshold, in several times the time; 'usual' unless given. */
  readonly search?: (typeof SEARCHES)[number];
  /** Whether 'refined' fits the sounder's faults and the paths' visibility with the paths; 'auto' unless given. */
  readonly selfCalibration?: (typeof SELF_CALIBRATIONS)[number];
  /** Faults that are known beforehand, such as another sounding's `fittedFaults`. Only 'refined' takes them. */
  readonly faults?: SounderFaults;
  /** In a result: the known faults together with those that were found. `modelOf` reads this, and `estimate` does not. */
  readonly fittedFaults?: SounderFaults;
  /** Gives each element, each run of so many elements, or each snapshot an unknown phase. Only 'refined' takes it. */
  readonly unsynced?: Unsynced;
  /** In a result: those phases as they were found. `modelOf` reads this, and `estimate` does not. */
  readonly fittedOffsets?: EstimatedOffsets;
}

/** Phases count from that of the part which hears the most, and timings from their mean. */
export interface EstimatedOffsets extends Offsets {
  /** Null where the paths do not fix an offset. */
  readonly std: { readonly phaseDeg: readonly (number | null)[]; readonly delayNs?: readonly (number | null)[] };
}

export interface Progress {
  /** A few words on the work in hand. */
  readonly stage: string;
  /** From 0 to 1, and never falling; a guess where the number of paths is not yet known. */
  readonly fraction: number;
  /** The paths so far. Later refinement may move or drop them. */
  readonly paths: readonly Path[];
  /** Something to show the user once, such as the cost of a long run. */
  readonly notice?: string;
}

/** A change that the default method tried, and what it did to the cost. */
export interface TraceStep {
  /** The kind of change, such as 'add', 'drop' or 'merge'. docs/developers/algorithms.md lists them. */
  readonly move: string;
  readonly isKept: boolean;
  /** In nats, under the noise as it was then known. Only their difference compares between steps. */
  readonly costBefore: number;
  readonly costAfter: number;
  readonly removed: readonly TracedPath[];
  readonly added: readonly TracedPath[];
}

export type TracedPath = Pick<EstimatedPath, 'azimuthDeg' | 'elevationDeg' | 'distanceM' | 'delayNs'> & {
  /** With an array at the transmitter alone. */
  readonly departure?: Departure;
};

/** Where a computation runs, and how it is followed. */
export interface RunOptions extends CpuOptions {
  /** A kind of backend to open for this call ('auto' unless given), or an open one, which stays open. */
  readonly backend?: (typeof BACKENDS)[number] | Backend;
  /** The caller's own device to run on. It is never destroyed. */
  readonly device?: GPUDevice;
  readonly onProgress?: (progress: Progress) => void;
  /** Is told of every change that the default method tries, which says why each path came and went. */
  readonly onTrace?: (step: TraceStep) => void;
  /** Aborting rejects the call with the signal's reason. */
  readonly signal?: AbortSignal;
}

export type EstimateOptions = Settings &
  RunOptions & {
    /**
     * Paths for 'refined' to try before it searches, strongest first, such as the last burst's. Only their places and
     * Doppler shifts are read. Those that the sounding does not hold are dropped, and the search for others still runs.
     */
    readonly start?: readonly Path[];
  };

/** Cramér-Rao standard deviations; null where the array cannot measure the parameter. */
export interface Deviations {
  readonly azimuthDeg: number | null;
  readonly elevationDeg: number | null;
  readonly distanceM: number | null;
  readonly delayNs: number | null;
}

/** Those of what only some paths have. Each is there only if the path has that field. */
export interface FactorDeviations {
  readonly dopplerHz?: number | null;
  readonly spectrumExponent?: number | null;
  readonly radiiM?: readonly [number | null, number | null];
}

export interface EstimatedDeparture extends Departure {
  readonly std: Omit<Deviations, 'delayNs'> & Pick<FactorDeviations, 'radiiM'>;
  /** The first bounce, or the receiver's image, in the coordinates of the transmitter's positions; null for a plane wave. */
  readonly sourceM: Vector3 | null;
}

/**
 * With an array at the transmitter alone, the path has its `departure`, and its own `azimuthDeg` and `elevationDeg` are
 * null, as are its distance and its source. Their type stays `number`, which holds for every receiving array.
 */
export interface EstimatedPath extends Path {
  /** 10 log10 |gain|^2. */
  readonly powerDb: number;
  /** The path's energy in all M K samples over the noise power of one. */
  readonly snrDb: number;
  /** That of the power takes the sounder's mean gain as known, and is absent in results before version 0.5. */
  readonly std: Deviations & FactorDeviations & { readonly powerDb?: number | null };
  /** The source in the coordinates of the element positions; null for a plane wave. */
  readonly sourceM: Vector3 | null;
  /** Why the data cannot decide whether the path is real; null for an ordinary path. */
  readonly suspect: string | null;
  readonly departure?: EstimatedDeparture;
  /** With a transmitting array. 'specular' includes the direct path; null if the data cannot tell the two apart. */
  readonly kind?: 'specular' | 'scattered' | null;
  /** With two polarisations: the cross-polarisation ratio, or null if the ports cannot measure it. */
  readonly xprDb?: number | null;
}

/** The fit of the strongest `paths` paths. */
export interface OrderFit {
  readonly paths: number;
  /** Eq. (8). */
  readonly logLikelihood: number;
  /** Eq. (20). */
  readonly aic: number;
}

/** The part of the residual that stands above the noise in delay. */
export interface Diffuse {
  /** Of one sample. */
  readonly power: number;
  /** Its share of the sounding's power. */
  readonly fraction: number;
  readonly onsetNs: number;
  /** The time in which its power falls by 1/e; null if it does not fall. */
  readonly decayNs: number | null;
  /** Strongest first. Absent in results of version 0.4 and before. */
  readonly clusters?: readonly EstimatedCluster[];
}

export interface EstimatedCluster extends DiffuseCluster {
  /** Its share of the sounding's power. Those of all clusters add up to the diffuse part's. */
  readonly fraction: number;
}

/** The large-scale parameters of 3GPP TR 38.901, of paths and diffuse power together. Null where nothing measures one. */
export interface Total {
  readonly delaySpreadNs: number | null;
  readonly azimuthSpreadDeg: number | null;
  readonly elevationSpreadDeg: number | null;
  /** The direct path's power over all the rest. */
  readonly kFactorDb: number | null;
  /** These two are of departure, and only in a result of both ends. */
  readonly txAzimuthSpreadDeg?: number | null;
  readonly txElevationSpreadDeg?: number | null;
  /** These two are of the paths alone, and only in a sounding with times. */
  readonly meanDopplerHz?: number | null;
  readonly dopplerSpreadHz?: number | null;
}

/** A row of the sounding. Ports are counted from 1. */
export interface Row {
  readonly element: number;
  /** With several transmitting ports. */
  readonly txPort?: number;
  /** With several snapshots, unless the pair of ports is bad in all of them. */
  readonly snapshot?: number;
}

/** What was given no weight. */
export interface BadSamples {
  /** Spurs, interferers and junk carriers. */
  readonly frequenciesHz: readonly number[];
  /** Noisy or dead elements. */
  readonly rows: readonly Row[];
  /** Glitches. */
  readonly singles: readonly (Row & { readonly frequencyHz: number })[];
}

export interface Estimate {
  readonly format: 1;
  /** The version of nearpath that made it. */
  readonly version: string;
  /** Strongest first. */
  readonly paths: readonly EstimatedPath[];
  /** Eq. (25), over the samples that are not bad. */
  readonly powerExtraction: number;
  /** Of one sample. */
  readonly noisePower: number;
  readonly diffuse: Diffuse | null;
  /** Of the paths that are not suspect and the diffuse clusters. Absent in results of version 0.4 and before. */
  readonly total?: Total;
  /** Null if every sample has its weight, and absent in results before version 0.5. */
  readonly badSamples?: BadSamples | null;
  /** What self-calibration found, in plain words. Null if it found no fault, and absent in results of version 0.1. */
  readonly selfCalibration?: { readonly findings: readonly string[] } | null;
  /** For 0, 1, 2 ... paths, up to all that were extracted, which may be more than were kept. */
  readonly orders: readonly OrderFit[];
  readonly stopReason: string;
  readonly warnings: readonly string[];
  readonly backend: BackendInfo;
  /** Passing these to `estimate` repeats the run. */
  readonly settings: Settings &
    Required<Pick<Settings, 'method' | 'model' | 'maxPaths' | 'order' | 'gamma' | 'waveSpeed' | 'amplitudeLaw'>>;
  readonly sounding: {
    readonly elements: number;
    readonly frequencies: number;
    readonly bandHz: Range;
    /** Absent if there is one. */
    readonly snapshots?: number;
    /** Only in a sounding with times. */
    readonly time?: {
      /** The mean of the rows' times, at which the paths are stated. */
      readonly meanS: number;
      /** From the first row to the last. */
      readonly durationS: number;
      /** From one snapshot to the next, as the median; null for one snapshot. */
      readonly intervalS: number | null;
      /** The shifts that were searched. */
      readonly dopplerHz: Range;
    };
    /** Those of the paths' spectra. Absent if they are evenly spaced, or no path has a spectrum. */
    readonly frequenciesHz?: readonly number[];
    readonly centroidM: Vector3;
    /**
     * Unit vectors along which the array has no extent: a plane's normal, or two for a line, the first horizontal. There
     * are three if the only array is the transmitter's.
     */
    readonly blindAxes: readonly Vector3[];
    /** Only where the model of both ends applies. A transmitter at one place has three blind axes. */
    readonly transmitter?: {
      readonly ports: number;
      readonly centroidM: Vector3;
      readonly blindAxes: readonly Vector3[];
    };
  };
  /** Where the sounding came from, and the flags that read it. The command line and the app add this. */
  readonly input?: { readonly name: string; readonly flags: readonly string[] };
}

/** The axes of a likelihood volume. A distance of Infinity is a plane wave. */
export interface GridAxes {
  readonly azimuthDeg: readonly number[];
  readonly elevationDeg: readonly number[];
  readonly distanceM: readonly number[];
  readonly delayNs: readonly number[];
}

/** The matched filter's power |z|^2 of eq. (12) over a grid. */
export interface LikelihoodVolume {
  readonly axes: GridAxes;
  /** [azimuth][elevation][distance][delay]. At a lone path it is that path's energy in all M K samples. */
  readonly power: Float64Array;
}

export interface LikelihoodOptions
  extends SearchRanges,
    Pick<Settings, 'model' | 'waveSpeed' | 'amplitudeLaw' | 'antenna' | 'monostatic'>,
    RunOptions {
  /** Points to use on any of the axes. The others cover their range at the array's and the band's resolution. */
  readonly axes?: Partial<GridAxes>;
}
