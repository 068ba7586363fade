import { withBackend } from '../compute/open.ts';
import { checkAntenna } from '../model/antenna/antenna.ts';
import { checkSounding, type Sounding } from '../model/sounding.ts';
import { type JobInput, report, withJob } from './job.ts';
import { exhaustive } from './methods/exhaustive.ts';
import { paper } from './methods/paper.ts';
import { refined } from './methods/refined.ts';
import { sage } from './methods/sage.ts';
import { type Cause, doubtOf, likelyCause, poorFitWarning } from './result/diagnose.ts';
import { summarise } from './result/summarise.ts';
import { makeRun } from './run.ts';
import { completeSettings } from './settings.ts';
import type { Estimate, EstimateOptions } from './types.ts';

const METHODS = { refined, paper, exhaustive, sage };
/** If another description of the sounding fits this many times better, more paths would only be artefacts. */
const DECISIVE_GAIN = 2;

/** Finds the propagation paths in a sounding. Rejects with an InputError if the sounding or the settings are wrong. */
export async function estimate(sounding: Sounding, options: EstimateOptions = {}): Promise<Estimate> {
  const settings = completeSettings(options);
  checkSounding(sounding);
  if (settings.antenna) checkAntenna(settings.antenna, sounding);
  options.signal?.throwIfAborted();
  const run = makeRun(options);
  const result = await withBackend(options, (backend) =>
    estimateOn({ sounding, settings, backend, run }, options.maxPaths === undefined),
  );
  run.report('done', 1, () => result.paths);
  return result;
}

function estimateOn(input: JobInput, defaultLimit: boolean): Promise<Estimate> {
  const { sounding, settings, backend } = input;
  let trials: Promise<Cause | undefined> | undefined;
  const cause = async (): Promise<Cause | undefined> => {
    if (settings.model !== 'plane') trials ??= likelyCause(sounding, input);
    return trials;
  };
  return withJob(input, async (job) => {
    report(job, 'preparing', 0, []);
    const extraction = await METHODS[settings.method](job, async () => ((await cause())?.gain ?? 0) > DECISIVE_GAIN);
    const { estimate: result, fit } = await summarise(job, sounding, extraction, backend.info);
    const cutShort = extraction.stopReason === 'limit' || extraction.stopReason === 'misfit';
    const doubt = await doubtOf(job, result, fit.paths, cutShort);
    const misfit =
      extraction.stopReason === 'misfit' ? { complaint: 'the search was given up', grave: true } : undefined;
    const worst = doubt ?? misfit;
    const poor = worst && poorFitWarning(worst, settings, await cause());
    const atLimit = extraction.stopReason === 'limit' && result.orders.length === result.paths.length + 1;
    const more =
      atLimit && defaultLimit && settings.order !== 'none'
        ? [
            `The search stopped at its limit of ${settings.maxPaths} paths, and there may be more; \`maxPaths\` raises it.`,
          ]
        : [];
    return { ...result, warnings: [...(poor ? [poor] : []), ...result.warnings, ...more] };
  });
}
