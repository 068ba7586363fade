// The rounds of the default method: search the residual, test what is found, and fit it with the other paths.
import { sum } from '../../math/numbers.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector, strongestFirst } from '../../model/path/steering-vector.ts';
import type { SelfCalibration } from '../calibration/self-calibration.ts';
import type { Extraction } from '../extraction.ts';
import type { Effort } from '../fit/effort.ts';
import { fine, rough } from '../fit/effort.ts';
import { floorOf } from '../fit/floor.ts';
import { matchedGain } from '../fit/jacobian.ts';
import type { FitState, FittedPath, PathFit } from '../fit/path-fit.ts';
import { refit } from '../fit/refit.ts';
import type { PowerProfile } from '../noise/profile.ts';
import { noiseFloor, noiseOf, powerProfile } from '../noise/profile.ts';
import { candidateTest } from '../order/candidate-test.ts';
import { reconsiderKinds } from '../order/kinds.ts';
import { prune } from '../order/prune.ts';
import { mayBeAstray, relocate } from '../order/relocate.ts';
import { isDistorted } from '../order/significance.ts';
import { Untangler } from '../order/tangles.ts';
import { detect } from '../search/detect.ts';
import type { Zone } from '../search/scan/detector.ts';
import { detectorFor } from '../search/scan/detector.ts';
import { ZoneSearch } from '../search/scan/scan-zones.ts';
import type { FullSettings } from '../settings.ts';
import { goesNearer, isNear } from '../space/domain.ts';
import { sharesDelays } from '../space/proximity.ts';
import { CROWD, IMITATION, NEAR, OVERSHOOT, PATIENCE, TANGLE, TRACK_ERROR, UNCHANGED_SHARE } from '../tuning.ts';
import { BestFits } from './best-fits.ts';

/** The noise in a residual, as its power delay profile shows it. */
interface Survey {
  readonly profile: PowerProfile;
  /** The power of one sample's noise. */
  readonly noise: number;
  /** The energy of that residual. */
  readonly energy: number;
}

export class PathSearch {
  readonly bestFits: BestFits;
  readonly untangler: Untangler;
  /** The strongest path of the first round, as it was found. */
  first?: Component;
  /** Whether a search of all of the residual has found nothing. */
  #isExhausted = false;
  #rounds = 0;
  /** The rounds whose paths only imitated what the model leaves of the strongest. */
  #imitations = 0;
  /** The rounds in a row that added paths only to lose as many. */
  #fruitless = 0;
  readonly #zones: ZoneSearch;
  /** Paths as they were found, which the joint fit then had no use for. They are not taken again. */
  readonly #rejected: Component[] = [];

  private constructor(
    private readonly fit: PathFit,
    private readonly settings: FullSettings,
    private readonly calibration: SelfCalibration | undefined,
    private survey: Survey,
  ) {
    this.bestFits = new BestFits(fit, calibration?.faults);
    this.untangler = new Untangler(fit);
    this.#zones = new ZoneSearch(fit);
  }

  static async start(fit: PathFit, settings: FullSettings, calibration?: SelfCalibration): Promise<PathSearch> {
    return new PathSearch(fit, settings, calibration, await surveyOf(fit, settings));
  }

  get noise(): number {
    return this.survey.noise;
  }

  /** The residual's profile, unless the fit has changed noticeably since it was taken. */
  get currentProfile(): PowerProfile | undefined {
    return Math.abs(this.fit.energy / this.survey.energy - 1) < 1e-3 ? this.survey.profile : undefined;
  }

  /** Whether new paths only imitate a wave that the model cannot describe. */
  get isImitating(): boolean {
    return this.#imitations >= PATIENCE;
  }

  get #mayFindMore(): boolean {
    const enough = OVERSHOOT.factor * this.settings.maxPaths + OVERSHOOT.paths;
    // At least every third round gains a path, unless revisions keep taking them away again.
    const hasStalled = this.#fruitless >= PATIENCE || this.#rounds >= PATIENCE * enough;
    return !this.#isExhausted && !this.isImitating && !hasStalled && this.fit.paths.length < enough;
  }

  /** Why the search ended, once it has. */
  get stopReason(): Extraction['stopReason'] {
    const excess = this.fit.paths.length - this.settings.maxPaths;
    if (this.isImitating) return 'imitating';
    if (excess > 0 || (excess === 0 && !this.#isExhausted)) return 'limit';
    return this.#isExhausted ? 'exhausted' : 'stalled';
  }

  /** Makes rounds until one finds nothing, there are enough paths, or they lead nowhere. */
  async findAll(): Promise<void> {
    while (this.#mayFindMore) await this.round();
  }

  /** The same, after the paths were changed from outside. */
  async findAgain(): Promise<void> {
    await this.#resume();
    await this.findAll();
  }

  /** Searches the residual, and fits what stands out in it. */
  async round(): Promise<void> {
    await this.#round();
    this.bestFits.note();
  }

  async #resume(): Promise<void> {
    [this.#isExhausted, this.#fruitless] = [false, 0];
    await this.#resurvey();
  }

  async #round(zone?: Zone): Promise<void> {
    const { fit } = this;
    const before = fit.state;
    fit.report('searching', 0.9 * (1 - 0.7 ** (0.5 + this.#rounds++)));
    const found = await this.#findCandidates(zone);
    this.first ??= strongestFirst(found)[0];
    if (found.length > 0) await this.#admit(found);
    this.#isExhausted = found.length === 0;
    this.#fruitless = fit.paths.length > before.paths.length ? 0 : this.#fruitless + 1;
    if (this.#hasImitated(before, found)) this.#imitations++;
  }

  /** Starts again with a round of near sources, and keeps that if its strongest path is near, and stronger. */
  async tryNearSources(): Promise<void> {
    const { fit } = this;
    const [first] = strongestFirst(fit.paths);
    if (!goesNearer(fit.setup.domain) || this.calibration?.faults.isFitting) return;
    const [rejections, imitations] = [this.#rejected.length, this.#imitations];
    const isKept = await fit.attempt(async () => {
      await fit.update([], []);
      await this.#round('near');
      const [best] = strongestFirst(fit.paths);
      const isBetter =
        best && isNear(fit.setup.domain, best.vector.point) && energyOf(best) > NEAR.advantage * energyOf(first);
      // Faults that this round has admitted belong to its paths.
      return isBetter || Boolean(this.calibration?.faults.isFitting);
    });
    if (!isKept) {
      this.#rejected.splice(rejections);
      this.#imitations = imitations;
    }
    await this.#resume();
  }

  /** The paths that stand out in the residual, not yet fitted. */
  #findCandidates(zone?: Zone): Promise<Component[]> {
    const { fit, noise, settings } = this;
    // Two more than the limit leaves room for, since the weakest in the fit may yet be displaced.
    const most = Math.max(OVERSHOOT.paths, settings.maxPaths - fit.paths.length + 2);
    return this.#zones.find(
      noise,
      (detector, spans, isEverywhere) => {
        const everyPeak = settings.order === 'none' && isEverywhere;
        const band = fit.setup.ends ? fit.setup.sounder.band : detector.band;
        const accept = candidateTest(fit, band, { ...settings, noise, rejected: this.#rejected, everyPeak });
        return detect(fit, detector, { spans, everyPeak, most, accept, shadows: this.calibration !== undefined });
      },
      zone,
    );
  }

  /**
   * Whether a round's best new path lay at the delays of a dominant one, and either left the floor along that as it was,
   * or lowered it only by paths that cancel each other.
   */
  #hasImitated(before: FitState, found: readonly Component[]): boolean {
    const { fit } = this;
    const [best] = strongestFirst(found);
    const beside = (paths: readonly FittedPath[]): FittedPath | undefined =>
      best && strongestFirst(paths).find((path) => sharesDelays(fit.setup, path, best));
    const [was, is] = [beside(before.paths), beside(fit.paths)];
    // Among many like paths, as in a cluster, the floor along one falls slowly too. So it must hold much of the power.
    if (!(was && is && energyOf(was) > IMITATION.dominant * fit.samples && isDistorted(was, this.noise))) return false;
    const claimed = ({ paths, energy }: FitState): number => (sum(paths.map(energyOf)) + energy) / fit.samples;
    const cancels = claimed(fit.state) > Math.max(1, claimed(before)) + IMITATION.excess;
    const isUnchanged = floorOf(is).power > UNCHANGED_SHARE * floorOf(was).power;
    return isUnchanged || cancels;
  }

  /** Fits the new paths with the old, drops those that are then not needed, and moves those found on a sidelobe. */
  async #admit(candidates: readonly Component[]): Promise<void> {
    const { fit } = this;
    const effort = this.#effortFor(candidates);
    const found = await this.#fitWithFaults(candidates, effort);

    // A path that has kept its strength since an earlier round needs no new test yet.
    const isNew = (path: FittedPath): boolean => found.includes(path.origin);
    const isInDoubt = (path: FittedPath): boolean => isNew(path) || energyOf(path) < energyOf(path.origin) / 2;
    const least = Math.max(fit.leastEnergy, this.settings.order === 'none' ? 0 : fit.setup.threshold * this.noise);
    this.#rejected.push(...(await prune(fit, (path) => (isInDoubt(path) ? least : 0), effort)));
    await this.#resurvey();

    const before = fit.state;
    const astray = fit.paths.filter((path) => isNew(path) && mayBeAstray(fit, path));
    await relocate(fit, astray, { noise: this.noise, effort, ties: false });
    // Once a crowd is nearly complete, its tangles would only draw ever more paths to them.
    const isNearlyComplete = fit.paths.length > CROWD.refitted && found.length < TANGLE.growth * fit.paths.length;
    if (isNearlyComplete && this.settings.order !== 'none') await this.untangler.run(this.noise, effort);
    if (fit.state === before) return;
    if (fit.paths.length <= CROWD.refitted) await refit(fit, [], [], effort);
    // The faults were fitted beside the misplaced paths, and would otherwise leave artefacts for the next round to find.
    if (this.calibration?.isActive) await this.calibration.update(this.noise, effort, before.energy - fit.energy);
    await this.#resurvey();
  }

  /** Adds the candidates to the fit, and gives those that it added. */
  async #fitWithFaults(candidates: readonly Component[], effort: Effort): Promise<Component[]> {
    const { fit, calibration, noise } = this;
    const waiting = candidates.filter((path) => calibration?.mayBeArtefact(path));
    const plain = candidates.filter((path) => !waiting.includes(path));
    if (plain.length > 0) await refit(fit, [], plain, effort);
    await reconsiderKinds(fit, strongestFirst(fit.paths).slice(0, CROWD.refitted), noise, effort);
    // What was rejected under other faults may be a true path under these, and the search has a new start.
    // The count starts at -1, so that this round is not held against it.
    if (await calibration?.update(noise, effort, sum(candidates.map(energyOf))))
      [this.#rejected.length, this.#fruitless] = [0, -1];
    if (waiting.length === 0) return plain;
    // The faults have now had their chance, and only what they have left is a path.
    const vectors = waiting.map(({ vector }) => steeringVector(fit.setup.sounder, vector.point));
    const { moments } = await fit.residual.correlate(vectors);
    const left = vectors
      .map((vector, i) => ({ vector, gain: matchedGain(moments[i]) }))
      .filter((path, i) => energyOf(path) > Math.max(energyOf(waiting[i]) / 4, fit.setup.threshold * noise));
    if (left.length > 0) await refit(fit, [], left, effort);
    if (left.length > 0) await calibration?.converge(noise, effort);
    return [...plain, ...left];
  }

  /** A rough fit will do between rounds, unless these paths will leave only noise: it would just have to be repeated. */
  #effortFor(found: readonly Component[]): Effort {
    const { fit, noise } = this;
    // The candidates' energies are read from tracks, and the noise power is good to a few per cent.
    const left = fit.energy - (1 + 2 * TRACK_ERROR) * sum(found.map(energyOf));
    return left < 1.05 * noise * fit.samples ? fine(fit) : rough(fit, noise);
  }

  async #resurvey(): Promise<void> {
    this.survey = await surveyOf(this.fit, this.settings);
  }
}

async function surveyOf(fit: PathFit, settings: FullSettings): Promise<Survey> {
  const { band, transform } = detectorFor(fit.setup);
  const profile = powerProfile(fit.setup, band, await fit.profiles(transform));
  return { profile, noise: noiseOf(fit, settings, noiseFloor(profile)), energy: fit.energy };
}
