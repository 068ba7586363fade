import { withoutOffsets } from '../model/offsets.ts';
import { isTransmitArrayAlone } from '../model/path/reciprocal.ts';
import type { Sounding } from '../model/sounding.ts';
import { delayFamilies } from './calibration/satellites.ts';
import { withCheckedInput } from './checked-input.ts';
import type { Cause } from './diagnostics/misfit.ts';
import { doubtOf, likelyCause, poorFitWarning } from './diagnostics/misfit.ts';
import { offsetWarnings } from './diagnostics/offsets.ts';
import { screenWarnings } from './diagnostics/screens/screens.ts';
import { unsyncedWarning } from './diagnostics/unsynced.ts';
import type { Extraction } from './extraction.ts';
import type { FitInput } from './fit/path-fit.ts';
import { withFit } from './fit/path-fit.ts';
import { exhaustive } from './reference/exhaustive.ts';
import { paper } from './reference/paper.ts';
import { sage } from './reference/sage.ts';
import { refined } from './refined.ts';
import { asOneSnapshot } from './still-snapshots.ts';
import { summarise } from './summarise.ts';
import { asReceiveArray } from './transmit-array.ts';
import { MISFIT } from './tuning.ts';
import type { Estimate, EstimateOptions } from './types.ts';

const METHODS = { refined, paper, exhaustive, sage };

const IMITATION_WARNING =
  'The model does not fit the strongest wave: it is no point source, or the sounder has a fault that is not modelled. The search was stopped, so weaker paths may be missing, and those at its delay may be artefacts.';

/** Finds the propagation paths in a sounding. Rejects with an InputError if the sounding or the settings are wrong. */
export async function estimate(sounding: Sounding, options: EstimateOptions = {}): Promise<Estimate> {
  return withCheckedInput(sounding, options, async (input) => {
    const work = (own: FitInput): Promise<Estimate> => estimateOn(own, options.maxPaths === undefined);
    const atEitherEnd = (own: FitInput): Promise<Estimate> =>
      isTransmitArrayAlone(sounding, own.settings) ? asReceiveArray(own, work) : work(own);
    const isStill = input.settings.unsynced === 'snapshot' && !sounding.timesS;
    const result = await (isStill ? asOneSnapshot(input, atEitherEnd) : atEitherEnd(input));
    input.run.report('done', 1, () => result.paths);
    return result;
  });
}

function estimateOn(input: FitInput, defaultLimit: boolean): Promise<Estimate> {
  const { sounding, settings } = input;
  let trials: Promise<Cause | undefined> | undefined;
  return withFit(input, async (fit) => {
    const cause = async (): Promise<Cause | undefined> => {
      if (settings.model === 'plane' || settings.unsynced || trials) return trials;
      fit.release(); // each trial loads the sounding too, and the device may have room for only one
      trials = likelyCause(sounding, input);
      return trials;
    };
    const stated = fit.setup;
    fit.report('preparing', 0);
    const extraction = await METHODS[settings.method](
      fit,
      settings,
      async () => ((await cause())?.gain ?? 0) > MISFIT.decisive,
    );
    const result = await summarise(fit, input, extraction);
    const cutShort = extraction.stopReason === 'limit' || extraction.stopReason === 'misfit';
    const doubt = await doubtOf(fit, result, cutShort);
    // Paths at one delay can imitate unknown phases without a flaw.
    const isInDoubt = !isFlawless(result, extraction) || delayFamilies(fit).length < fit.paths.length;
    const mayJump = isInDoubt && settings.method === 'refined' && !settings.unsynced;
    const jumps = mayJump ? await unsyncedWarning(fit, stated, result.noisePower * fit.scale ** 2) : undefined;
    const misfit =
      extraction.stopReason === 'misfit' ? { complaint: 'the search was given up', grave: true } : undefined;
    const worst = doubt ?? misfit;
    const poor = worst && poorFitWarning(worst, result, await cause());
    const atLimit = extraction.stopReason === 'limit' && result.orders.length === result.paths.length + 1;
    const more =
      atLimit && defaultLimit && settings.order !== 'none'
        ? [
            `The search stopped at its limit of ${settings.maxPaths} paths, and there may be more; \`maxPaths\` raises it.`,
          ]
        : [];
    const unfit = extraction.stopReason === 'imitating' ? [IMITATION_WARNING] : [];
    const screened = isFlawless(result, extraction)
      ? []
      : screenWarnings(withoutOffsets(sounding, result.settings.fittedOffsets), result.settings);
    return {
      ...result,
      warnings: [
        ...(jumps && !(await trials) ? [jumps] : []),
        ...screened,
        ...(poor ? [poor] : unfit),
        ...offsetWarnings(result),
        ...result.warnings,
        ...more,
      ],
    };
  });
}

/** Whether plain paths explain the sounding down to white noise. A fault that the screens would name leaves more than that. */
function isFlawless({ diffuse, badSamples, settings, paths }: Estimate, { stopReason }: Extraction): boolean {
  const isPlain = paths.length > 0 && paths.every(({ suspect, visibility }) => !suspect && !visibility);
  return isPlain && stopReason === 'exhausted' && !diffuse && !badSamples && !settings.fittedFaults;
}
