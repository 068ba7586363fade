// The rounds of the default method: search the residual, test what is found, and fit it with the other paths.
import { sum } from '../../math/numbers.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import type { Effort } from '../fit/effort.ts';
import { fine, rough } from '../fit/effort.ts';
import type { PowerProfile } from '../fit/noise.ts';
import { noiseFloor, noiseOf, powerProfile } from '../fit/noise.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { refit } from '../fit/refit.ts';
import { candidateTest } from '../order/candidate-test.ts';
import { prune } from '../order/prune.ts';
import { mayBeAstray, relocate } from '../order/relocate.ts';
import { loudSpans, wholeSpan } from '../search/candidates.ts';
import { detect } from '../search/detect.ts';
import type { Detector } from '../search/detector.ts';
import { detectorFor } from '../search/detector.ts';
import type { FullSettings } from '../settings.ts';
import { CROWD, OVERSHOOT, PATIENCE, TRACK_ERROR } from '../tuning.ts';

/** The noise in a residual, as its power delay profile shows it. */
interface Survey {
  readonly profile: PowerProfile;
  /** The power of one sample's noise. */
  readonly noise: number;
  /** The energy of that residual. */
  readonly energy: number;
}

export class PathSearch {
  /** Whether a search of all of the residual has found nothing. */
  isExhausted = false;
  #rounds = 0;
  /** The rounds in a row that added paths only to lose as many. */
  #fruitless = 0;
  /** Paths as they were found, which the joint fit then had no use for. They are not taken again. */
  readonly #rejected: Component[] = [];

  private constructor(
    private readonly fit: PathFit,
    private readonly settings: FullSettings,
    readonly detector: Detector,
    private survey: Survey,
  ) {}

  static async start(fit: PathFit, settings: FullSettings): Promise<PathSearch> {
    const detector = detectorFor(fit.setup);
    return new PathSearch(fit, settings, detector, await surveyOf(fit, settings, detector));
  }

  get noise(): number {
    return this.survey.noise;
  }

  /** The residual's profile, unless the fit has changed noticeably since it was taken. */
  get currentProfile(): PowerProfile | undefined {
    return Math.abs(this.fit.energy / this.survey.energy - 1) < 1e-3 ? this.survey.profile : undefined;
  }

  get mayFindMore(): boolean {
    const enough = OVERSHOOT.factor * this.settings.maxPaths + OVERSHOOT.paths;
    return (
      !this.isExhausted &&
      this.#fruitless < PATIENCE &&
      this.fit.paths.length < enough &&
      this.#rounds < 2 * enough + 20
    );
  }

  /** Takes the search up again, after the paths were changed from outside. */
  async resume(): Promise<void> {
    [this.isExhausted, this.#fruitless] = [false, 0];
    await this.#resurvey();
  }

  async round(): Promise<void> {
    const { fit } = this;
    const before = fit.paths.length;
    fit.report('searching', 0.9 * (1 - 0.7 ** (0.5 + this.#rounds++)));
    const found = await this.#detect();
    if (found.length > 0) await this.#admit(found);
    this.isExhausted = found.length === 0;
    this.#fruitless = fit.paths.length > before ? 0 : this.#fruitless + 1;
  }

  /** Searches the delays at which the residual is loud, and all delays if that finds nothing. */
  async #detect(): Promise<Component[]> {
    const { fit, detector, noise, settings } = this;
    const whole = wholeSpan(fit.setup, detector);
    const loud = loudSpans(fit.setup, detector, (await fit.profiles(detector.transform)).plain, noise);
    const mostlyLoud = sum(loud.map(({ count }) => count)) > whole.count / 2;
    const most = Math.max(OVERSHOOT.paths, settings.maxPaths - fit.paths.length + 2);
    for (const spans of loud.length === 0 || mostlyLoud ? [[whole]] : [loud, [whole]]) {
      const everyPeak = settings.order === 'none' && spans[0] === whole;
      const accept = candidateTest(fit, detector.band, { ...settings, noise, rejected: this.#rejected, everyPeak });
      const found = await detect(fit, detector, { spans, everyPeak, most, accept });
      if (found.length > 0) return found;
    }
    return [];
  }

  /** Fits the new paths with the old, drops those that are then not needed, and moves those found on a sidelobe. */
  async #admit(found: readonly Component[]): Promise<void> {
    const { fit, detector } = this;
    const effort = this.#effortFor(found);
    await refit(fit, [], found, effort);

    // A path that has kept its strength since an earlier round needs no new test yet.
    const isNew = (path: FittedPath): boolean => found.includes(path.origin);
    const isInDoubt = (path: FittedPath): boolean => isNew(path) || energyOf(path) < energyOf(path.origin) / 2;
    const least = Math.max(fit.leastEnergy, this.settings.order === 'none' ? 0 : fit.setup.threshold * this.noise);
    this.#rejected.push(...(await prune(fit, (path) => (isInDoubt(path) ? least : 0), effort)));
    await this.#resurvey();

    if (fit.paths.length > CROWD.paths) return;
    const before = fit.state;
    const astray = fit.paths.filter((path) => isNew(path) && mayBeAstray(fit, path));
    await relocate(fit, astray, { detector, noise: this.noise, effort, ties: false });
    if (fit.state === before) return;
    await refit(fit, [], [], effort);
    await this.#resurvey();
  }

  /** A rough fit will do between rounds, unless these paths will leave only noise: it would just have to be repeated. */
  #effortFor(found: readonly Component[]): Effort {
    const { fit, noise } = this;
    const left = fit.energy - (1 + 2 * TRACK_ERROR) * sum(found.map(energyOf));
    return left < 1.05 * noise * fit.samples ? fine(fit) : rough(fit, noise);
  }

  async #resurvey(): Promise<void> {
    this.survey = await surveyOf(this.fit, this.settings, this.detector);
  }
}

async function surveyOf(fit: PathFit, settings: FullSettings, { band, transform }: Detector): Promise<Survey> {
  const profile = powerProfile(fit.setup, band, await fit.profiles(transform));
  return { profile, noise: noiseOf(fit, settings, noiseFloor(profile)), energy: fit.energy };
}
