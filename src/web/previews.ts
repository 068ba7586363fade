import type { MeasuredProfiles } from '../figures/delay-profiles.ts';
import type { Inspection } from '../io/inspect.ts';
import { type Engine, startEngine } from './engine.ts';
import { isSameJob, type Job } from './job.ts';

/** What can be shown of an input before it is estimated. */
export interface Preview {
  readonly inspection: Promise<Inspection>;
  /** These take longer. They are undefined if the sounding cannot be read, or if a later input cancelled them. */
  readonly profiles: Promise<MeasuredProfiles | undefined>;
}

/**
 * Gives a function that previews a job's input in a worker. A new input cancels the reading of the last, and the same
 * one is not read twice.
 */
export function createPreviewer(): (job: Job) => Preview {
  /** A worker that has finished its preview without fault, and can take the next. */
  let idle: Engine | undefined;
  let last: { readonly job: Job; readonly preview: Preview; readonly engine: Engine } | undefined;

  return (whole) => {
    const { waveSpeed, monostatic } = whole.settingFlags; // the settings that a preview depends on
    const job: Job = { ...whole, settingFlags: { ...(waveSpeed && { waveSpeed }), ...(monostatic && { monostatic }) } };
    if (last && isSameJob(last.job, job)) return last.preview;
    if (!idle) last?.engine.close();
    const engine = idle ?? startEngine();
    idle = undefined;
    const inspection = engine.ask('preview', job);
    const profiles = inspection
      .then(async ({ problem }) => {
        const made = problem ? undefined : await engine.ask('profiles', job);
        idle = engine;
        return made;
      })
      .catch(() => undefined);
    last = { job, preview: { inspection, profiles }, engine };
    return last.preview;
  };
}
