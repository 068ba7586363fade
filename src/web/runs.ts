import type { Progress } from '../estimate/types.ts';
import { h, part } from './dom.ts';
import { type Engine, startEngine } from './engine.ts';
import { type Failure, failureOf } from './failure.ts';
import type { Form } from './form/form.ts';
import { isSameJob, type Job, type ResultFile, type RunKind } from './job.ts';
import { clearMessage, say } from './messages.ts';
import { liveView } from './views/live.ts';
import { comparisonView, estimateView } from './views/results.ts';
import type { Tabs } from './views/tabs.ts';

export interface Runs {
  /**
   * Runs the job, or opens `result` in its place. Resolves with why that failed, if it did. An earlier result stays
   * until a later one replaces it.
   */
  start(kind: RunKind, job: Job, result?: ResultFile): Promise<Failure | undefined>;
  isBusy(): boolean;
  /** Marks each shown result as outdated if it was made with another input or other flags than this job's. */
  markOutdated(job: Job): void;
}

interface Result {
  readonly job: Job;
  readonly view: HTMLElement;
  /** It holds the sounding and the device, for the likelihood and the downloads. */
  readonly engine: Engine;
}

const REDRAW_MS = 150;

/**
 * Each run has a worker of its own, so cancelling it is immediate and harms nothing else.
 * `reopen` draws the opened result again.
 */
export function createRuns(form: Form, tabs: Tabs, reopen: () => void): Runs {
  const results: Partial<Record<RunKind, Result>> = {};
  let running: Engine | undefined;
  part('cancel').addEventListener('click', () => running?.close());

  function setRunning(engine: Engine | undefined): void {
    running = engine;
    part('running').hidden = !engine;
    for (const id of ['controls', 'actions']) part<HTMLFieldSetElement>(id).disabled = Boolean(engine);
  }

  /** Draws the latest progress, at most every REDRAW_MS. */
  function follower(kind: RunKind, isOpening: boolean): { follow(progress: Progress): void; stop(): void } {
    let latest: Progress;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const draw = (): void => {
      timer = undefined;
      const { stage, fraction, paths } = latest;
      part<HTMLProgressElement>('progress').value = fraction;
      part('stage').textContent = `${stage.replace(/^./, (letter) => letter.toUpperCase())}…`;
      tabs.fill(kind, isOpening ? h('p', { class: 'pending' }, 'Opening the result…') : liveView(paths));
    };
    latest = { stage: 'starting', fraction: 0, paths: [] };
    draw();
    return {
      follow(progress) {
        latest = progress;
        if (progress.notice) say('status', [progress.notice]);
        timer ??= setTimeout(draw, REDRAW_MS);
      },
      stop: () => clearTimeout(timer),
    };
  }

  async function start(kind: RunKind, job: Job, result?: ResultFile): Promise<Failure | undefined> {
    clearMessage();
    const { follow, stop } = follower(kind, result !== undefined);
    const engine = startEngine(follow);
    setRunning(engine);
    tabs.show(kind);
    part('cancel').focus();
    let failure: Failure | undefined;
    try {
      const origin = { job, result, form, reopen };
      const view =
        kind === 'estimate'
          ? estimateView(origin, await engine.ask('estimate', { job, result }), engine)
          : comparisonView(origin, await engine.ask('compare', { job, result }));
      results[kind]?.engine.close();
      results[kind] = { job, view, engine };
    } catch (error) {
      failure = failureOf(error);
    }
    if (failure || kind === 'compare') engine.close();
    stop();
    clearMessage();
    const focused = [part('cancel'), document.body].includes(document.activeElement as HTMLElement);
    setRunning(undefined);
    tabs.fill(kind, results[kind]?.view);
    if (!failure) tabs.show(kind);
    if (focused) part(failure ? kind : `tab-${kind}`).focus({ preventScroll: true });
    return failure;
  }

  return {
    start,
    isBusy: () => running !== undefined,
    markOutdated(job) {
      for (const result of Object.values(results))
        result.view.classList.toggle('outdated', !isSameJob(result.job, job));
    },
  };
}
