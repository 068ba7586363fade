import type { Inspection } from '../io/inspect.ts';
import { type Engine, startEngine } from './engine.ts';
import { isSameJob, type Job } from './job.ts';

/**
 * Gives a function that inspects a job's input in a worker. A new input cancels the reading of the last, and the same
 * one is not read twice.
 */
export function createPreviewer(): (job: Job) => Promise<Inspection> {
  let engine: Engine | undefined;
  let last: { readonly job: Job; readonly inspection: Promise<Inspection>; done: boolean } | undefined;

  return (whole) => {
    const { waveSpeed } = whole.settingFlags; // the one setting that reading depends on
    const job: Job = { ...whole, settingFlags: waveSpeed ? { waveSpeed } : {} };
    if (last && isSameJob(last.job, job)) return last.inspection;
    if (!engine || !last?.done) {
      engine?.close();
      engine = startEngine();
    }
    const asked = { job, inspection: engine.ask('preview', job), done: false };
    // A worker that failed is replaced as well, as it may be the worker that is at fault.
    asked.inspection.then(
      () => Object.assign(asked, { done: true }),
      () => {},
    );
    last = asked;
    return asked.inspection;
  };
}
