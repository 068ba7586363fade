import type { Complex } from '../math/complex.ts';
import type { SampledPattern } from '../model/antenna/sampled-pattern.ts';
import type { DelayTransform } from '../model/band/delay-transform.ts';
import type { MomentTables } from '../model/band/lag-table.ts';
import type { Term } from '../model/path/term.ts';
import type { Climb, Climbed, Products, Response } from './device-work.ts';
import type { Pair } from './jacobians.ts';

export interface BackendInfo {
  readonly kind: 'webgpu' | 'cpu';
  readonly adapter: string;
}

/** Runs the sums over elements and frequencies. One backend serves any number of soundings. */
export interface Backend {
  readonly info: BackendInfo;
  /** Takes a sounding; its residual starts as the whole of it. */
  load(problem: Problem): Residual;
  /** Only under `auto`: does the work on this backend, and if its device fails, again on the CPU, with a note. */
  orOnCpu?<T>(work: (backend: Backend) => Promise<T>, note: (text: string) => void): Promise<T>;
  close(): void;
}

/** A sounding and the parts of the signal model that the kernels need. In a link, an element is a pair of ports. */
export interface Problem {
  /** [element][frequency][re, im], as the user gave them. `loadSamples` in problem.ts applies the next three fields. */
  readonly samples: Float64Array;
  /** In a reversed link, the number of ports along the samples' faster axis, which becomes the slower. Otherwise 1. */
  readonly slowPorts: number;
  /** The ports change places within each of so many snapshots; one unless given. */
  readonly snapshots?: number;
  /** [frequency][re, im]: the phase of the sounder's response, by which the samples are divided. */
  readonly phases: Float64Array;
  /** The factor that brings the samples to unit power, as float32 needs. */
  readonly scale: number;
  /** [element][x, y, z], from the centroid. */
  readonly positionsM: Float64Array;
  /** The farthest element's distance from the centroid. */
  readonly radiusM: number;
  readonly waveSpeed: number;
  /** Each frequency less the carrier. */
  readonly offsetsHz: Float64Array;
  /** The offsets in units of their root mean square. */
  readonly abscissa: Float64Array;
  /** The amplitude law at each frequency. */
  readonly law: Float64Array;
  /** How many amplitudes a term holds for each element: 1, unless the antenna changes with frequency. */
  readonly knots: number;
  /** Each frequency's place among the knots, from 0 to knots - 1. Amplitudes are linear in between. */
  readonly knotPositions: Float64Array;
  readonly pattern?: SampledPattern;
}

export interface ScaledTerm {
  readonly term: Term;
  readonly gain: Complex;
}

export interface Correlations {
  /** The residual's sum of squares. */
  readonly energy: number;
  /** The same for each element. */
  readonly rowEnergies: Float64Array;
  /** For each term, [element][re, im, re, im]: the sums over k of conj(s) residual, and of abscissa conj(s) residual. */
  readonly moments: readonly ArrayLike<number>[];
}

/** The mean power of the elements' profiles by delay, as they are and under the transform's window. */
export interface DelayPowers {
  readonly plain: Float64Array;
  readonly windowed: Float64Array;
}

/** [cell][x, y, z, curvature]: a unit vector towards a source, and 1 / its distance. */
export type Cells = Float32Array;

/** Consecutive delays, counted in some step. */
export interface Span {
  readonly first: number;
  readonly count: number;
}

/** The strongest cell of each sector (a run of cells) at each delay, as [sector][delay]. */
export interface Peaks {
  readonly power: Float32Array;
  readonly cell: Uint32Array;
}

/**
 * A search that is coherent within groups of elements, and adds their powers.
 *
 *     beam[b][t]  = |sum of x|^2 - sum of |x|^2, over b's taps x = weight profile[element][stride t + shift]
 *     score[c][t] = sum over groups of weight beam[b][t + shift]
 *
 * With layers, each beam is formed on every layer's profiles, and those add by power too.
 */
export interface ScanPlan {
  /** Profile samples in one delay step of the scan. */
  readonly stride: number;
  readonly groups: number;
  /** Whether a beam keeps the sum of |x|^2, which is all that it has of a wave that one element hears. */
  readonly keepsOwn?: boolean;
  readonly tapsPerBeam: number;
  /** [beam][tap][element, shift]. */
  readonly tapPlaces: Int32Array;
  /** [beam][tap][re, im]. */
  readonly tapWeights: Float32Array;
  /** [cell][group][beam, shift]. */
  readonly beamPlaces: Int32Array;
  /** [cell][group]. */
  readonly beamWeights: Float32Array;
  /** No tap's shift, and no group's, is larger than these. */
  readonly tapReach: number;
  readonly beamReach: number;
  readonly sectorSize: number;
  /** For each layer, the profile that each of the plan's elements has in it, or -1. Without it each has its own. */
  readonly layers?: readonly Int32Array[];
}

/** Cells, and the delays firstDelayS + n step, where the step is that of the profiles. */
export interface Grid {
  readonly cells: Cells;
  readonly firstDelayS: number;
  readonly delays: number;
  /** Without it, each candidate is summed directly over the elements. */
  readonly shared?: SharedBeams;
}

/**
 * Factorises a grid over subarrays. Its cells come in blocks of neighbours, each with an anchor in its middle.
 *
 *     beam[block][g][t] = the numerator of eq. (12) for the anchor, over the elements of subarray g
 *     z[cell][t]        = sum over g of weight[cell][g] beam[block][g][t]
 *
 * So a cell is matched with the anchor's response, scaled on each subarray to fit its own by least squares. The kernels
 * find how much of a path's power that loses in each cell. Where it is more than `mostLoss`, the cell is summed directly.
 */
export interface SharedBeams {
  /** Subarray g holds order[floor(g M / subarrays)] and on. */
  readonly order: Int32Array;
  readonly subarrays: number;
  readonly anchors: Cells;
  /** Each block's first cell, and then the number of cells. */
  readonly starts: Int32Array;
  /** As in `Band`. They tell what is lost because a beam has the anchor's delays. */
  readonly meanHz: number;
  readonly spreadHz: number;
  readonly mostLoss: number;
}

/** One value for each element, to be matched against cells at one frequency. */
export interface NarrowbandMatch {
  /** [element][re, im]. */
  readonly values: ArrayLike<number>;
  readonly frequencyHz: number;
  readonly cells: Cells;
  /** Group g holds order[floor(g M / groups)] and on. The groups' powers add; one group gives eq. (16). */
  readonly order: Int32Array;
  readonly groups: number;
  readonly sectorSize: number;
}

/**
 * The matched filters of some paths, row by row, at lags round their own delays. The profiles are read with their spline.
 *
 *     share[m][lag] = conj(weight[m]) profile[m](delay[m] + (lag - (lags - 1) / 2) step)
 */
export interface Surround {
  readonly paths: readonly Response[];
  readonly lags: number;
  readonly stepS: number;
  readonly groups: number;
  /** [group][member]: a row, or -1. */
  readonly members: Int32Array;
}

/** Profile samples in a track, for each element. */
export const TRACK_TAPS = 8;

/** What is left of a sounding, Y^(l) of eq. (13). It stays where the backend computes. Await each call in turn. */
export interface Residual {
  /** Returns to the whole sounding. */
  restore(): void;
  /** Eq. (13). */
  subtract(terms: readonly ScaledTerm[]): void;
  /** The numerator of eq. (12) and its slope in delay, exactly, for each element. */
  correlate(terms: readonly Term[]): Promise<Correlations>;
  /**
   * For each term, [part][frequency][re, im]: the sum over elements of conj(s) residual, as in eq. (18). Element m adds
   * to part m mod `parts`, of which there is one unless given.
   */
  steer(terms: readonly Term[], parts?: number): Promise<ArrayLike<number>[]>;
  /** The power at each frequency, summed over elements, as in eq. (14). */
  spectrum(): Promise<Float64Array>;
  /** [element][re, im] at one frequency. */
  column(frequency: number): Promise<ArrayLike<number>>;
  /** The matched filter of eq. (16). It reads only the narrowband. */
  match(narrowband: NarrowbandMatch): Promise<Peaks>;

  /** Turns each element's residual into a delay profile, for the calls below. Gives their mean power by delay. */
  transform(transform: DelayTransform): Promise<DelayPowers>;
  /** The peaks of each span. */
  scan(plan: ScanPlan, spans: readonly Span[]): Promise<Peaks[]>;
  /** For each list of first samples, [element][tap][re, im] of the profiles. */
  tracks(firsts: readonly Int32Array[]): Promise<Float32Array[]>;
  /** For each path, [group][lag][re, im, re^2, im^2] of the shares, summed over the group. */
  surround(job: Surround): Promise<Float32Array[]>;
  /** |z|^2 of eq. (12), as [cell][delay]. */
  grid(grid: Grid): Promise<Float32Array>;
  /** The same, reduced to one sector. */
  gridPeaks(grid: Grid): Promise<Peaks>;

  /**
   * The inner products of pairs of Jacobians. A pair whose strength is below `least` need have no Gram matrix. Undefined
   * if a device has no room for them.
   */
  products(tables: MomentTables, pairs: readonly Pair[], least: number): Promise<Products[] | undefined>;
  /** A device takes this over from the host, unless it has no room for it and gives undefined. */
  climb?(job: Climb): Promise<Climbed[] | undefined>;

  release(): void;
}
