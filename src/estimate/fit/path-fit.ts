// The one owner of a sounding's paths and of their residual. The residual follows the list of paths by itself, so no
// caller subtracts anything, and no delay profile can be read after the paths have changed.

import type { Backend, DelayPowers, Residual } from '../../compute/backend.ts';
import { problemOf } from '../../compute/problem.ts';
import { InputError } from '../../errors.ts';
import type { Complex } from '../../math/complex.ts';
import type { DelayTransform } from '../../model/band/delay-transform.ts';
import { withoutCables } from '../../model/cables.ts';
import type { Offsets } from '../../model/offsets.ts';
import type { Path } from '../../model/path/path.ts';
import { pathOf } from '../../model/path/path-of.ts';
import type { Component, SteeringVector } from '../../model/path/steering-vector.ts';
import { strongestFirst, withPoint } from '../../model/path/steering-vector.ts';
import type { Term } from '../../model/path/term.ts';
import { type Sounding, sampleEnergy } from '../../model/sounding.ts';
import type { Run } from '../run.ts';
import type { FullSettings } from '../settings.ts';
import type { FoundFaults } from '../space/faults/found.ts';
import { NO_FAULTS } from '../space/faults/found.ts';
import type { Setup } from '../space/setup.ts';
import { setupFor } from '../space/setup-for.ts';
import { BACKEND_PRODUCTS, DYNAMIC_RANGE } from '../tuning.ts';
import type { Linearised } from './fisher.ts';
import { linearise } from './fisher.ts';
import type { Jacobian, Moments } from './jacobian.ts';
import { relateAll } from './pairings.ts';
import { summingTerms } from './summed-terms.ts';

/** A path in the fit, with what the residual held along it when it was last measured. */
export interface FittedPath extends Linearised {
  readonly moments: Moments;
  /** The path as it was first found. */
  readonly origin: Component;
}

/** A path that is new or has moved. It may bring its old Jacobian, which is used again while it still holds. */
export type Draft = Component & { readonly jacobian?: Jacobian; readonly origin?: Component };

/** Samples that are given no weight. Rows are in the backend's order, and a single sample is row K + column. */
export interface BadPlaces {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  readonly singles: readonly number[];
}

/** Strong power within a few delay cells that is no wave, as a pulse at each of some delays with a gain for each row. */
export interface Clutter {
  readonly delaysS: readonly number[];
  /** Its power along a steering vector at those delays. */
  readonly power: number;
  readonly pulses: readonly Term[];
}

/** Everything that decides the residual. It is never changed, so keeping it is all that it takes to go back. */
export interface FitState {
  /** With the sounder's faults as they now stand. */
  readonly setup: Setup;
  readonly paths: readonly FittedPath[];
  /** The part of those faults that is fitted. */
  readonly faults: FoundFaults;
  /**
   * Where parts share no clock (offsets.ts): their offsets, the sounding without those, and for each part the size of its
   * inner product with the paths when its offset was set.
   */
  readonly offsets?: { readonly values: Offsets; readonly sounding: Sounding; readonly strengths: Float64Array };
  /** The sounding, with what the paths predict in place of its bad samples (noise/bad-samples.ts), and its energy. */
  readonly mended: { readonly samples: Float64Array; readonly energy: number; readonly bad?: BadPlaces };
  /** What whitening takes out of the residual (noise/clutter.ts). */
  readonly clutter: readonly Clutter[];
  /** The residual's energy at the last measurement. */
  readonly energy: number;
  /** Set if no path has more than this energy left to gain. */
  readonly convergedTo?: number;
}

/** Each element's residual as a delay profile, and the searches that read those. */
export interface Profiles
  extends DelayPowers,
    Pick<Residual, 'scan' | 'tracks' | 'surround' | 'climb' | 'grid' | 'gridPeaks'> {
  readonly transform: DelayTransform;
}

interface Reading {
  readonly energy: number;
  readonly rowEnergies: Float64Array;
  readonly moments: ReadonlyMap<SteeringVector, Moments>;
}

export type ResidualReader = Pick<Residual, 'correlate' | 'steer'>;

const UNIT: Complex = { re: 1, im: 0 };

export class PathFit {
  /** The samples were multiplied by this, which makes their mean power 1 and their energy `samples`. */
  readonly scale: number;
  /** M K. */
  readonly samples: number;
  state: FitState;
  /** How many times a path has been measured, in any state. Most of the time goes with this. */
  work = 0;

  /** The sounding on the backend, and the amplitude law and the samples with which it was loaded. */
  #loaded: { readonly residual: Residual; readonly law: Float64Array; readonly samples: Float64Array } | undefined;
  /** The gain with which each steering vector is now subtracted on the backend. */
  #subtracted = new Map<Term, Complex>();
  /** What has been computed of the residual since it last changed. */
  #profiles: Profiles | undefined;
  #reading: Reading | undefined;

  /** The sounding stays on the backend from its first use until `release`. */
  constructor(
    setup: Setup,
    private readonly given: Sounding,
    readonly backend: Backend,
    readonly run: Run,
    energy: number = sampleEnergy(given.samples),
  ) {
    this.samples = given.samples.length / 2;
    this.scale = Math.sqrt(this.samples / energy);
    if (!(this.scale > 1e-100 && this.scale < 1e100)) {
      throw new InputError('The samples lie outside 1e-100 to 1e100 in size. Check that the file was read rightly.');
    }
    const mended = { samples: given.samples, energy: this.samples };
    this.state = { setup, paths: [], faults: NO_FAULTS, mended, clutter: [], energy: this.samples };
  }

  /** As it was measured, less the offsets that have been found. */
  get sounding(): Sounding {
    return this.state.offsets?.sounding ?? this.given;
  }

  get setup(): Setup {
    return this.state.setup;
  }

  get paths(): readonly FittedPath[] {
    return this.state.paths;
  }

  get energy(): number {
    return this.state.energy;
  }

  /** No weaker path is sought. */
  get leastEnergy(): number {
    return this.state.mended.energy / DYNAMIC_RANGE;
  }

  /** The sounding less the paths, for reading. */
  get residual(): ResidualReader & Pick<Residual, 'spectrum' | 'column' | 'match'> {
    return this.#subtract(this.paths);
  }

  /** The same less further paths, which do not enter the fit. Each call reads it afresh. */
  residualLess(others: readonly Component[]): ResidualReader {
    const paths = [...this.paths, ...others];
    return {
      correlate: (terms) => this.#subtract(paths).correlate(terms),
      steer: (terms, parts) => this.#subtract(paths).steer(terms, parts),
    };
  }

  /** What has become of the path that was first found as `origin`, if it is still in the fit. */
  pathFrom(origin: Component | undefined): FittedPath | undefined {
    return this.paths.find((path) => path.origin === origin);
  }

  /** The paths other than these. */
  without(paths: readonly FittedPath[]): FittedPath[] {
    return this.paths.filter((path) => !paths.includes(path));
  }

  /** Takes paths out of the fit, which returns them to the residual. `energy` is stale until the next measurement. */
  remove(paths: readonly FittedPath[]): void {
    if (paths.length > 0) this.state = { ...this.state, paths: this.without(paths), convergedTo: undefined };
  }

  /** Makes `kept` and `drafts` the paths. Measures the new residual along the drafts, and gives those. */
  async update(kept: readonly FittedPath[], drafts: readonly Draft[]): Promise<FittedPath[]> {
    const residual = this.#subtract([...kept, ...drafts]);
    const { energy, moments } = await this.#read(
      residual,
      drafts.map(({ vector }) => vector),
    );
    this.work += drafts.length;
    const measured = drafts.map((draft) => ({
      ...linearise(this.setup, draft),
      moments: moments.get(draft.vector) as Moments,
      origin: draft.origin ?? draft,
    }));
    this.state = { ...this.state, paths: [...kept, ...measured], energy, convergedTo: undefined };
    await this.run.pause();
    return measured;
  }

  /** Reads the residual's energy, and what it now holds along these paths. */
  async measure(paths: readonly FittedPath[] = this.paths): Promise<void> {
    await this.update(this.without(paths), paths);
  }

  /** The residual's energy in each row. */
  async rowEnergies(): Promise<Float64Array> {
    return (await this.#read(this.#subtract(this.paths), [])).rowEnergies;
  }

  /** Gives the fit a set-up with other faults, and makes these the paths as its sounder receives them. */
  async recalibrate(setup: Setup, paths: readonly Draft[]): Promise<void> {
    this.state = { ...this.state, setup };
    await this.update(
      [],
      paths.map((path) => withPoint(setup.sounder, path, path.vector.point)),
    );
  }

  /** Makes a change, and takes it back unless it gives true. */
  async attempt(change: () => Promise<boolean>): Promise<boolean> {
    const before = this.state;
    const accepted = await change();
    if (!accepted) this.state = before;
    return accepted;
  }

  /** The residual's delay profiles. They are computed again only if the paths or the transform have changed. */
  async profiles(transform: DelayTransform): Promise<Profiles> {
    const residual = this.#subtract(this.paths);
    if (this.#profiles?.transform === transform) return this.#profiles;
    const current = (): Residual => {
      this.#subtract(this.paths);
      if (this.#profiles !== profiles) throw new Error('These profiles are of an earlier residual.');
      return residual;
    };
    const profiles: Profiles = {
      ...(await residual.transform(transform)),
      transform,
      scan: (plan, spans) => current().scan(plan, spans),
      tracks: (firsts) => current().tracks(firsts),
      surround: (job) => current().surround(job),
      climb: residual.climb && (async (job) => current().climb?.(job)),
      grid: (grid) => current().grid(grid),
      gridPeaks: (grid) => current().gridPeaks(grid),
    };
    this.#profiles = profiles;
    return profiles;
  }

  /** Has the backend form the inner products among these paths, before the host would need to. */
  async relate(paths: readonly Linearised[]): Promise<void> {
    const isSmall = this.paths.length ** 2 * this.setup.sounder.rows < BACKEND_PRODUCTS.compiled;
    if (!(isSmall && this.backend.info.kind === 'webgpu')) await relateAll(this.setup, paths, this.#load().products);
  }

  /** Tells the caller how far the work has come, with the paths so far. */
  report(stage: string, fraction: number, notice?: string): void {
    const listed = (): Path[] => strongestFirst(this.paths).map((path) => pathOf(path, this.setup.sounder, this.scale));
    this.run.report(stage, fraction, listed, notice);
  }

  release(): void {
    this.#loaded?.residual.release();
    this.#loaded = undefined;
  }

  /** The residual's energy and its moments along these vectors. Only those that are not yet known are computed. */
  async #read(residual: Residual, vectors: readonly SteeringVector[]): Promise<Reading> {
    const known = this.#reading;
    const unknown = vectors.filter((vector) => !known?.moments.has(vector));
    if (known && unknown.length === 0) return known;
    const { energy, rowEnergies, moments } = await residual.correlate(unknown);
    const added = unknown.map((vector, i) => [vector, moments[i]] as const);
    this.#reading = { energy, rowEnergies, moments: new Map([...(known?.moments ?? []), ...added]) };
    return this.#reading;
  }

  /** The backend's residual. The kernels hold the sounder's response, so a new one needs the sounding loaded afresh. */
  #load(): Residual {
    const { sounder } = this.setup;
    const { samples } = this.state.mended;
    if (this.#loaded?.law === sounder.law && this.#loaded.samples === samples) return this.#loaded.residual;
    this.release();
    this.#loaded = {
      residual: summingTerms(this.backend.load(problemOf({ ...this.sounding, samples }, sounder, this.scale))),
      law: sounder.law,
      samples,
    };
    [this.#subtracted, this.#profiles, this.#reading] = [new Map(), undefined, undefined];
    return this.#loaded.residual;
  }

  /** Eq. (13): leaves just these paths subtracted, by the changes or from the sounding afresh, whichever is less work. */
  #subtract(paths: readonly Component[]): Residual {
    const residual = this.#load();
    const wanted = new Map<Term, Complex>(paths.map(({ vector, gain }) => [vector, gain]));
    for (const { pulses } of this.state.clutter) for (const pulse of pulses) wanted.set(pulse, UNIT);
    const leaving = [...this.#subtracted].filter(([vector, gain]) => wanted.get(vector) !== gain);
    const entering = [...wanted].filter(([vector, gain]) => this.#subtracted.get(vector) !== gain);
    if (leaving.length + entering.length === 0) return residual;
    const afresh = wanted.size < leaving.length + entering.length;
    if (afresh) residual.restore();
    const negated = leaving.map(([vector, { re, im }]) => [vector, { re: -re, im: -im }] as const);
    residual.subtract((afresh ? [...wanted] : [...negated, ...entering]).map(([term, gain]) => ({ term, gain })));
    [this.#subtracted, this.#profiles, this.#reading] = [wanted, undefined, undefined];
    return residual;
  }
}

/** Does the work on a fit that starts with no paths, and then frees the backend's memory. */
export async function withFit<T>(
  { sounding, energy, settings, backend, run }: FitInput,
  work: (fit: PathFit) => Promise<T>,
  setup: Setup = setupFor(backend, sounding, settings),
): Promise<T> {
  const fit = new PathFit(setup, withoutCables(sounding, settings.faults), backend, run, energy);
  try {
    return await work(fit);
  } finally {
    fit.release();
  }
}

export interface FitInput {
  readonly sounding: Sounding;
  /** The samples' sum of squares. */
  readonly energy: number;
  readonly settings: FullSettings;
  readonly backend: Backend;
  readonly run: Run;
}
