// The sounder's faults against the paths that would explain the same data. A fault changes each element by itself, so the
// noise in these moves is the power that one element holds along the paths.

import { energyOf } from '../../model/path/steering-vector.ts';
import type { Proposal } from '../calibration/admission.ts';
import { PROPOSALS } from '../calibration/admission.ts';
import { artefactsOf, delayFamilies } from '../calibration/satellites.ts';
import type { SelfCalibration } from '../calibration/self-calibration.ts';
import { partlyVisible } from '../calibration/visibility.ts';
import { type Effort, onTrial } from '../fit/effort.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { refit } from '../fit/refit.ts';
import { NO_FAULTS } from '../space/faults/found.ts';
import { CALIBRATION, MOST_TRIES, ROUND, SUSPECT } from '../tuning.ts';
import { stillHeard } from './add.ts';
import type { Descent } from './descent.ts';
import { drop, idlePaths } from './drop.ts';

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
    const propose = async (pays: () => boolean): Promise<boolean> => {
      isProposed = await admission.propose(kind, descent.noise);
      if (isProposed) await refitFaults(descent, calibration, paths, pays, effort);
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

/**
 * Fits the faults without those of the `old` paths that have left the fit, and takes back the ones that they do not explain.
 * If that does not pay, the faults may have taken in a part of a true path, so all that are still heard at all come back.
 */
async function refitFaults(
  descent: Descent,
  calibration: SelfCalibration,
  old: readonly FittedPath[],
  pays: () => boolean,
  effort: Effort,
): Promise<void> {
  const { fit, noise } = descent;
  let gone = old.filter(({ origin }) => !fit.pathFrom(origin));
  await calibration.converge(noise.white, effort);
  for (const share of [ROUND.leastRemainder, 0]) {
    if (share === 0 && pays()) return;
    const back = await stillHeard(descent, gone, share);
    if (back.length === 0) continue;
    gone = gone.filter(({ vector }) => !back.some((path) => path.vector.point === vector.point));
    await refit(fit, [], back, effort);
    await calibration.converge(noise.white, effort);
    await drop(descent, () => idlePaths(descent, ({ origin }) => back.includes(origin)), effort);
  }
}

/** A faint false path can hold on to what the faults would otherwise take up. This tries the faults without all such paths. */
export function absorbArtefacts(descent: Descent, calibration: SelfCalibration, effort: Effort): Promise<boolean> {
  const { fit, noise } = descent;
  const { paths } = fit;
  const faint = paths.filter((path) => calibration.mayBeArtefact(path, SUSPECT.late));
  const propose = async (pays: () => boolean): Promise<boolean> => {
    if (faint.length === 0) return false;
    await fit.update(fit.without(faint), []);
    calibration.admission.forget();
    await admitFaults(descent, calibration, effort, Number.POSITIVE_INFINITY);
    await refitFaults(descent, calibration, paths, pays, effort);
    return true;
  };
  return descent.try({ name: 'absorb', power: () => calibration.faults.level(noise.white), propose });
}

/**
 * Artefacts and the paths' own parameters can hide a fault from its test. So where each of the strongest paths has
 * others at its delays, or there are faults already, this tries every fault afresh without those others.
 */
export function recalibrate(descent: Descent, calibration: SelfCalibration, effort: Effort): Promise<boolean> {
  const { fit, noise } = descent;
  const { paths, energy } = fit;
  const { faults, admission, isActive } = calibration;
  const families = delayFamilies(fit).map((family) => artefactsOf(fit.setup, family));
  // A shadow makes artefacts too, and a path with amplitudes of its own would leave the elements' gains unchecked.
  const haveArtefacts = families.slice(0, CALIBRATION.quickPaths).every((some) => some.length > 0);
  const mayBeFaulty = faults.found.blocks.length > 0 || (haveArtefacts && partlyVisible(paths).length === 0);
  const propose = async (pays: () => boolean): Promise<boolean> => {
    if (!mayBeFaulty || families.flat().length === 0) return false;
    await refit(fit, families.flat(), [], effort);
    // Paths that were true would only all come back. So new faults must win back half of what those paths held, and faults
    // that are already fitted half of the weakest.
    const held = Math.min(fit.energy - energy, ...(isActive ? families.flat().map(energyOf) : []));
    const goal = fit.energy - held / 2;
    admission.forget();
    await admitFaults(descent, calibration, effort, Number.POSITIVE_INFINITY);
    await calibration.reopen(noise.white, effort, goal);
    if (fit.energy > goal) return false;
    await refitFaults(descent, calibration, paths, pays, effort);
    return true;
  };
  return descent.try({ name: 'recalibrate', power: () => faults.level(noise.white), propose });
}

/** Faults that were admitted while paths were missing may only have followed those. This tries the sounder as it was stated. */
export async function dropFaults(descent: Descent, { faults }: SelfCalibration, effort: Effort): Promise<boolean> {
  const { fit, noise } = descent;
  if (!faults.isFitting) return false;
  const propose = async (_: unknown, lacking: () => number): Promise<void> => {
    await faults.assume(NO_FAULTS, fit.paths);
    await refine(fit, [], fit.paths, onTrial(effort, lacking));
  };
  return descent.try({ name: 'uncalibrate', power: () => faults.level(noise.white), propose });
}
