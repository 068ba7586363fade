// The known-answer test. No result is read from a kernel until it has solved a small problem on this device.
import type { Term } from '../../model/path/term.ts';
import type { Grid, Problem, Residual } from '../backend.ts';
import { openCpu } from '../cpu/backend.ts';
import { type Call, CHECKS, type CheckName } from './checks.ts';
import type { Gpu } from './gpu.ts';
import type { Variant } from './kernels.ts';
import { loadOnGpu, variantsOf } from './residual.ts';
import { type Check, type Specimen, specimenOf } from './specimen.ts';

const CASES: Record<Variant, string> = {
  KNOTTED: 'an antenna',
  PATTERNED: 'an antenna',
  UNEVEN: 'an uneven sweep',
  SHAPED: "a path's spectrum",
};

const SHAPED = new Set<Variant>(['SHAPED']);

export class SelfTest {
  readonly #reference = openCpu({ threads: 1 });
  readonly #outcomes = new Map<string, Promise<void>>();
  readonly #specimens = new Map<Variant | undefined, Specimen>();
  /** Checks run one after another, so this ends when all that were asked for have. */
  #latest = Promise.resolve();

  constructor(
    private readonly gpu: Gpu,
    private readonly adapter: string,
  ) {}

  /** Checks one call, unless that has been done. A failure is a DeviceError, and spends the device. */
  pass(call: CheckName, variants: ReadonlySet<Variant> = new Set()): Promise<void> {
    const variant = CHECKS[call].variants?.find((one) => variants.has(one));
    const name = `"${call}"${variant ? ` with ${CASES[variant]}` : ''}`;
    let outcome = this.#outcomes.get(name);
    if (!outcome) {
      outcome = this.#latest.then(() => this.#run(name, CHECKS[call], this.#specimen(variant)));
      this.#outcomes.set(name, outcome);
      this.#latest = outcome;
    }
    return outcome;
  }

  /** Later checks wait for this work, which must not fail. */
  after(work: Promise<void>): void {
    this.#latest = this.#latest.then(() => work);
  }

  async passAll(): Promise<void> {
    for (const [call, { variants = [] }] of Object.entries(CHECKS) as [CheckName, Check][]) {
      await this.pass(call);
      for (const variant of variants) await this.pass(call, new Set([variant]));
    }
  }

  /** Loads a sounding. Each call of its residual waits for its check, in the variant that this sounding needs. */
  load(problem: Problem): Residual {
    const [residual, variants] = [loadOnGpu(this.gpu, problem), variantsOf(problem)];
    // `subtract` cannot wait, so its check comes before the next call that reads.
    let [subtracted, subtractedShaped] = [false, false];
    const checked: Record<string, unknown> = {};
    for (const call of Object.keys(CHECKS).filter((name): name is Call => name in residual)) {
      checked[call] = async (...parts: unknown[]) => {
        if (subtracted) await this.pass('subtract', variants);
        if (subtractedShaped) await this.pass('subtract', SHAPED);
        await this.pass(call, variants);
        if (CHECKS[call].variants?.includes('SHAPED') && (parts[0] as Term[]).some(({ spectrum }) => spectrum)) {
          await this.pass(call, SHAPED);
        }
        if ((parts[0] as Partial<Grid> | undefined)?.shared) await this.pass('shared beams', variants);
        return Reflect.apply(residual[call], residual, parts);
      };
    }
    return {
      ...residual,
      ...checked,
      subtract(terms) {
        subtracted = true;
        subtractedShaped ||= terms.some(({ term }) => term.spectrum);
        residual.subtract(terms);
      },
    };
  }

  close(): void {
    this.#reference.close();
  }

  #specimen(variant?: Variant): Specimen {
    const specimen = this.#specimens.get(variant) ?? specimenOf(variant);
    this.#specimens.set(variant, specimen);
    return specimen;
  }

  async #run(name: string, check: Check, specimen: Specimen): Promise<void> {
    const { gpu } = this;
    const answersOf = (residual: Residual): ReturnType<Check['answers']> =>
      check.answers(residual, specimen).finally(() => residual.release());
    const problem = { ...specimen.problem, samples: check.samples?.(specimen) ?? specimen.problem.samples };
    const known = check.known?.(specimen) ?? (await answersOf(this.#reference.load(problem)));
    // A benchmark counts the run's own work, and submits it again, which the check's freed buffers would not bear.
    const { observer } = gpu;
    gpu.observer = undefined;
    const answers = await answersOf(loadOnGpu(gpu, problem)).finally(() => {
      gpu.observer = observer;
    });
    const error = Math.max(...known.map((expected, i) => relativeError(answers[i] ?? [], expected)));
    if (error <= check.tolerance) return;
    throw gpu.fail(
      `${this.adapter} computes wrongly: its ${name} is off by ${error.toPrecision(2)} of the right answer. Update its driver, or use another adapter or the CPU backend.`,
    );
  }
}

/** The largest error as a share of the largest value, or NaN if an answer is NaN. */
function relativeError(answers: ArrayLike<number>, expected: ArrayLike<number>): number {
  const error = Math.max(...Array.from(expected, (x, n) => Math.abs(x - answers[n])));
  return error && error / Math.max(...Array.from(expected, Math.abs));
}
