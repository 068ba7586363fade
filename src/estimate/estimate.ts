import type { Backend } from '../compute/backend.ts';
import { withBackend } from '../compute/open.ts';
import { InputError } from '../errors.ts';
import { checkAntenna } from '../model/antenna.ts';
import { energyOf } from '../model/atom.ts';
import { checkSounding, type Sounding } from '../model/sounding.ts';
import { type Job, report, withJob } from './job.ts';
import { exhaustive } from './methods/exhaustive.ts';
import type { Extraction } from './methods/extraction.ts';
import { paper } from './methods/paper.ts';
import { refined } from './methods/refined.ts';
import { sage } from './methods/sage.ts';
import { diagnose, doubtOf } from './result/diagnose.ts';
import { summarise } from './result/summarise.ts';
import { makeRun, type Run } from './run.ts';
import { loudSpans, wholeSpan } from './search/candidates.ts';
import { detect, makeDetector } from './search/detect.ts';
import { completeSettings, type FullSettings } from './settings.ts';
import type { Estimate, EstimateOptions } from './types.ts';

const METHODS: Record<FullSettings['method'], (job: Job) => Promise<Extraction>> = { refined, paper, exhaustive, sage };

/** Finds the propagation paths in a sounding. Rejects with an InputError if the sounding or the settings are wrong. */
export async function estimate(sounding: Sounding, options: EstimateOptions = {}): Promise<Estimate> {
  const settings = completeSettings(options);
  checkSounding(sounding);
  if (settings.antenna) checkAntenna(settings.antenna, sounding);
  options.signal?.throwIfAborted();
  const run = makeRun(options);
  return withBackend(options, async (backend) => {
    const { result, doubt, limited } = await withJob({ sounding, settings, backend, run }, async (job) => {
      report(job, 'preparing', 0, []);
      const extraction = await METHODS[settings.method](job);
      const { estimate: result, fit } = await summarise(job, sounding, extraction, backend.info);
      const limited = extraction.stopReason === 'limit';
      return { result, limited, doubt: await doubtOf(job, result, fit.paths, limited) };
    });
    const warnings = [...result.warnings];
    if (
      options.maxPaths === undefined &&
      settings.order !== 'none' &&
      limited &&
      result.orders.length === result.paths.length + 1
    ) {
      warnings.push(
        `The search stopped at ${settings.maxPaths} paths, and there may be more; --paths raises the limit.`,
      );
    }
    if (doubt) {
      run.report('seeking the cause of a poor fit', 0.95, () => result.paths);
      const warning = await diagnose(doubt, sounding, settings, (trial) =>
        strongestShare(trial, settings, backend, run),
      );
      if (warning) warnings.unshift(warning);
    }
    run.report('done', 1, () => result.paths);
    return { ...result, warnings };
  });
}

/** The share of a sounding's power in the best path of one round of search. */
async function strongestShare(sounding: Sounding, given: FullSettings, backend: Backend, run: Run): Promise<number> {
  const settings = { ...given, delayNs: undefined, azimuthDeg: undefined, elevationDeg: undefined };
  try {
    return await withJob({ sounding, settings, backend, run }, async (job) => {
      const detector = makeDetector(job);
      const profile = (await job.residual.transform(detector.transform)).plain;
      const loud = loudSpans(job, detector, profile, 0);
      const spans = loud.length > 0 ? loud : [wholeSpan(job, detector)];
      const found = await detect(job, detector, { spans, profile, everyPeak: true, most: 4, accept: () => true });
      return Math.max(0, ...found.map(energyOf)) / job.samples;
    });
  } catch (error) {
    if (error instanceof InputError) return 0; // the altered array is too large to search
    throw error;
  }
}
