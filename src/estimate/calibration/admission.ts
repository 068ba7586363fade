// Which faults and visibilities the residual calls for. These are proposals, which moves/faults.ts judges by the cost.

import { responseValues } from '../../model/sounder.ts';
import type { PathFit } from '../fit/path-fit.ts';
import type { Noise } from '../noise/noise.ts';
import { catalogueFor } from '../space/faults/blocks.ts';
import type { Effect } from '../space/faults/effects.ts';
import { arraysOf } from '../space/setup.ts';
import { CALIBRATION, UNCHANGED_SHARE, VISIBILITY } from '../tuning.ts';
import { apart, beamFamilies, readBeams } from './beams.ts';
import { ElementTests, looksFaulty, looksUnresolved, pressesOnRim } from './element-tests.ts';
import type { FaultFit } from './fault-fit.ts';
import { callingWindows, isCovered, tapsOf } from './response.ts';
import type { Family } from './satellites.ts';
import { artefactsOf, delayFamilies } from './satellites.ts';
import { deepestShadow, withOwnAmplitudes } from './visibility.ts';

/** The kinds of proposal, in the order of their trial. A deep shadow would mislead the tests for faults, and a shallow one may itself be a fault that all paths share. */
export const PROPOSALS = ['deep shadow', 'element faults', 'response', 'shadow'] as const;
export type Proposal = (typeof PROPOSALS)[number];

export class Admission {
  /** How often each block or path has been proposed. What has been dropped twice stays out. */
  readonly #counts = new Map<object, number>();
  /** Each kind waits until the disturbance is below this, since the paths would only say the same again. */
  readonly #dueBelow = new Map<Proposal, number>();
  /** The satellites, as they were first found, that have been tested as echoes. */
  readonly #askedAbout = new WeakSet<object>();

  constructor(
    private readonly fit: PathFit,
    private readonly faults: FaultFit,
  ) {}

  /**
   * Opens what the residual calls for of one kind, and gives whether there was anything. The paths that it may have made
   * go back into the residual.
   */
  async propose(kind: Proposal, model: Noise): Promise<boolean> {
    const { fit, faults } = this;
    const noise = model.white;
    if (fit.paths.length === 0 || faults.level(noise) >= (this.#dueBelow.get(kind) ?? Number.POSITIVE_INFINITY))
      return false;
    if (kind === 'response') return this.#openEchoes(noise);
    const families = delayFamilies(fit);
    if (kind === 'element faults') return this.#openElementFaults(families, noise);
    const shadows = families
      .filter(({ head }) => this.#mayAdmit(head.origin, arraysOf(fit.setup).length))
      .map((family) => ({ ...family, ...deepestShadow(fit.setup, family.head, noise) }))
      .filter(({ depth }) => depth > (kind === 'shadow' ? 0 : VISIBILITY.deep));
    // Diffuse power from round a path changes its amplitude smoothly too.
    const powers = await model.powersAlong(
      shadows.map(({ head }) => head),
      'around',
    );
    const clear = shadows.filter(({ head }, i) => deepestShadow(fit.setup, head, powers[i]).depth > 0);
    return this.#openVisibilities(clear, noise);
  }

  /** Notes that a kind of proposal has failed under that disturbance. */
  refuse(kind: Proposal, level: number): void {
    this.#dueBelow.set(kind, UNCHANGED_SHARE * level);
  }

  /** Lets everything be proposed again. */
  forget(): void {
    this.#counts.clear();
    this.#dueBelow.clear();
  }

  #mayAdmit(what: object, ends = 1): boolean {
    return (this.#counts.get(what) ?? 0) < 2 * ends;
  }

  #count(what: object): void {
    this.#counts.set(what, (this.#counts.get(what) ?? 0) + 1);
  }

  /** Whether the tests across the array are worth their time. */
  #isTestDue(families: readonly Family[]): boolean {
    // A lone path has no other to agree with, so its neighbours get their chance first.
    if (families.length === 1 && families[0].satellites.length < 2) return false;
    const showsSigns = ({ head, satellites }: Family): boolean =>
      satellites.length > 0 || looksFaulty(this.fit.setup, head);
    return this.faults.isFitting || families.slice(0, CALIBRATION.quickPaths).some(showsSigns);
  }

  #openElementFaults(families: readonly Family[], noise: number): boolean {
    const { fit, faults } = this;
    const level = faults.level(noise);
    const isTooLarge =
      faults.found.blocks.length === 0 &&
      families.slice(0, CALIBRATION.witnesses).some(({ head }) => pressesOnRim(fit.setup, head, noise));
    if (!isTooLarge && !this.#isTestDue(families)) return false;
    const heads = families.slice(0, CALIBRATION.witnesses).map(({ head }) => head);
    const tests = new ElementTests(fit.setup, heads, noise);
    const catalogue = catalogueFor(fit.setup);
    const closed = catalogue.blocks.filter(
      (block) => this.#mayAdmit(block) && !faults.found.blocks.some(({ source }) => source === block),
    );
    const blocks = tests.blocks(closed).filter(({ evidence }) => evidence > CALIBRATION.evidence);
    // The strongest path alone may be showing an unresolved neighbour. Until it has drawn some, others must bear it out.
    const isEstablished = faults.isFitting || families[0].satellites.length >= 2;
    if (!isEstablished && blocks.length > 0) {
      const others = new ElementTests(fit.setup, heads.slice(1), noise).blocks(blocks.map(({ block }) => block));
      const standsAlone = others.every(({ evidence }) => evidence < CALIBRATION.keptEvidence);
      if (standsAlone || looksUnresolved(fit.setup, heads)) blocks.length = 0;
    }
    // Clutter is not quite Gaussian, and that error in the evidence grows with the number of values.
    const countOf = ({ end = 0 }: Effect): number => arraysOf(fit.setup)[end].sounder.elements;
    const effects = catalogue.independent
      .filter((effect) => !faults.found.independent.has(effect))
      .map((effect) => ({ effect, ...tests.independent(effect) }))
      .filter(({ effect, evidence }) => evidence > CALIBRATION.evidence + countOf(effect) / 4);
    const isCalled = isTooLarge || blocks.length + effects.length > 0;
    if (!isCalled && families.length >= CALIBRATION.quickPaths) this.refuse('element faults', level);
    if (!isCalled) return false;
    for (const { block } of blocks) this.#count(block);
    if (blocks.length + effects.length === 0) faults.openScale();
    else
      faults.open(
        new Map(blocks.map(({ block, variance }) => [block, variance])),
        effects.map(({ effect }) => effect.end ?? 0),
      );
    const opened = effects.map(
      ({ effect, variance }) => [effect, { values: new Float64Array(countOf(effect)), variance }] as const,
    );
    faults.found = { ...faults.found, independent: new Map([...faults.found.independent, ...opened]) };
    fit.remove(families.flatMap((family) => artefactsOf(fit.setup, family)));
    return true;
  }

  /** Opens the response's windows that the beams call for. The satellites that lie in them leave the fit. */
  async #openEchoes(noise: number): Promise<boolean> {
    const { fit, faults } = this;
    const old = faults.found.response;
    const families = beamFamilies(fit);
    // An echo first shows as a satellite, and the tests would say the same again until there is a new one.
    const suspects = families.flatMap(({ satellites }) => satellites.map(({ origin }) => origin));
    const isDue = faults.isFitting || suspects.some((origin) => !this.#askedAbout.has(origin));
    if (old.independent || families.length < 2 || !isDue) return false;
    for (const origin of suspects) this.#askedAbout.add(origin);
    const response = responseValues(fit.setup.sounder);
    const beams = await readBeams(fit, apart(families), response);
    const calling = callingWindows(fit.setup, beams, response, old.windows, noise);
    if (calling.size === 0) return false;
    // An echo may sit in one cell of its window, so the prior is twice as wide as the window's mean.
    const windows = new Map([
      ...old.windows,
      ...[...calling].map(([window, variance]) => [window, 4 * variance] as const),
    ]);
    const tooMany = tapsOf(windows).size > CALIBRATION.taps;
    faults.found = {
      ...faults.found,
      response: tooMany ? { ...old, independent: new Float64Array(response.length) } : { ...old, windows },
    };
    const echoes = families.flatMap(({ head, satellites }) =>
      satellites.filter((path) => tooMany || isCovered(fit.setup, calling, head, path)),
    );
    fit.remove(echoes);
    return true;
  }

  async #openVisibilities(families: readonly (Family & { readonly end: number })[], noise: number): Promise<boolean> {
    if (families.length === 0) return false;
    const { fit } = this;
    const heads = families.map(({ head }) => head);
    for (const { origin } of heads) this.#count(origin);
    const drafts = families.map(({ head, end }) => withOwnAmplitudes(fit.setup, end, head, noise));
    await fit.update(fit.without([...heads, ...families.flatMap((family) => artefactsOf(fit.setup, family))]), drafts);
    return true;
  }
}
