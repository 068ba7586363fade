// The sounder's faults against the paths that would explain the same data. A fault changes each element by itself, so the
// noise in these moves is the power that one element holds along the paths.

import type { Proposal } from '../calibration/admission.ts';
import { PROPOSALS } from '../calibration/admission.ts';
import { artefactsOf, delayFamilies } from '../calibration/satellites.ts';
import type { SelfCalibration } from '../calibration/self-calibration.ts';
import type { Effort } from '../fit/effort.ts';
import { isDistorted } from '../fit/floor.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { refit } from '../fit/refit.ts';
import { NO_FAULTS } from '../space/faults/found.ts';
import { MOST_TRIES, SUSPECT } from '../tuning.ts';
import { stillHeard } from './add.ts';
import type { Descent } from './descent.ts';

/**
 * Fits the admitted faults to the paths as they now are, and tries more for as long as the residual calls for them. Gives
 * whether any was kept. `added` is the energy that the paths have gained since the last call.
 */
export async function admitFaults(
  descent: Descent,
  calibration: SelfCalibration,
  effort: Effort,
  added: number,
): Promise<boolean> {
  const { fit } = descent;
  const { faults, admission } = calibration;
  const { white } = descent.noise;
  await calibration.follow(white, effort, added);
  const power = (): number => faults.level(white);
  const isAdmitted = async (kind: Proposal): Promise<boolean> => {
    const [level, { paths }] = [power(), fit];
    let isProposed = false;
    const propose = async (): Promise<boolean> => {
      isProposed = await admission.propose(kind, white);
      if (isProposed) await refitFaults(descent, calibration, paths, effort);
      return isProposed;
    };
    const isKept = await descent.try({ name: `admit ${kind}`, power, propose });
    if (isProposed && !isKept) admission.refuse(kind, level);
    return isKept;
  };
  for (let passes = 0; passes < MOST_TRIES; passes++) {
    const { state } = fit;
    for (const kind of PROPOSALS) await isAdmitted(kind);
    if (fit.state === state) return passes > 0;
  }
  return true;
}

/** Fits the faults without those of the `old` paths that have left the fit, and takes back any that the faults do not explain. */
async function refitFaults(
  descent: Descent,
  calibration: SelfCalibration,
  old: readonly FittedPath[],
  effort: Effort,
): Promise<void> {
  const { fit, noise } = descent;
  await calibration.converge(noise.white, effort);
  const back = await stillHeard(
    descent,
    old.filter(({ origin }) => !fit.paths.some((path) => path.origin === origin)),
  );
  if (back.length === 0) return;
  await refit(fit, [], back, effort);
  await calibration.converge(noise.white, effort);
}

/**
 * False paths can hold on to what the faults would otherwise take up. This tries the faults without all paths that may be
 * such: at the delays of a stronger one, where there are faults or the model fits poorly, or where an echo may lie.
 */
export async function absorbArtefacts(
  descent: Descent,
  calibration: SelfCalibration,
  effort: Effort,
): Promise<boolean> {
  const { fit, noise } = descent;
  const { paths } = fit;
  const satellites = delayFamilies(fit)
    .filter(({ head }) => calibration.faults.isFitting || isDistorted(head, noise.white))
    .flatMap((family) => artefactsOf(fit.setup, family));
  const doubtful = paths.filter((path) => satellites.includes(path) || calibration.mayBeArtefact(path, SUSPECT.late));
  if (doubtful.length === 0) return false;
  const propose = async (): Promise<boolean> => {
    await refit(fit, doubtful, [], effort);
    calibration.admission.forget();
    await admitFaults(descent, calibration, effort, Number.POSITIVE_INFINITY);
    if (calibration.isActive) await refitFaults(descent, calibration, paths, effort);
    return calibration.isActive;
  };
  return descent.try({ name: 'absorb', power: () => calibration.faults.level(noise.white), propose });
}

/** Faults that were admitted while paths were missing may only have followed those. This tries the sounder as it was stated. */
export async function dropFaults(descent: Descent, { faults }: SelfCalibration, effort: Effort): Promise<boolean> {
  const { fit, noise } = descent;
  if (!faults.isFitting) return false;
  const propose = async (): Promise<void> => {
    await faults.assume(NO_FAULTS, fit.paths);
    await refine(fit, [], fit.paths, effort);
  };
  return descent.try({ name: 'uncalibrate', power: () => faults.level(noise.white), propose });
}
