import type { Progress } from '../estimate/types.ts';
import { h, part } from './dom.ts';
import { type Engine, startEngine } from './engine.ts';
import { type Failure, failureOf } from './failure.ts';
import type { Form } from './form/form.ts';
import { type Flags, type FlagValue, isSameJob, type Job, type ResultFile, type RunKind } from './job.ts';
import { clearMessage, say } from './messages.ts';
import { liveView } from './views/live.ts';
import { comparisonView, estimateView, type Origin } from './views/results.ts';
import { selectedIn } from './views/selection.ts';
import type { Tabs } from './views/tabs.ts';

export interface Runs {
  /**
   * Runs the job, or opens `result` in its place. Resolves with why that failed, if it did. An earlier result stays
   * until a later one replaces it.
   */
  start(kind: RunKind, job: Job, result?: ResultFile): Promise<Failure | undefined>;
  isBusy(): boolean;
  /** Whether the shown result of this kind is in no file yet. */
  isUnsaved(kind: RunKind): boolean;
  /**
   * Marks each shown result as outdated if it was made with another input or other flags than this job's. The
   * estimate's statistics are drawn again if the job has another dynamic range.
   */
  follow(job: Job): Promise<void>;
}

interface Result {
  readonly job: Job;
  view: HTMLElement;
  /** It holds the sounding and the device, for the likelihood and the downloads. */
  readonly engine: Engine;
  /** Gives a new view, unless the last has these settings' dynamic range. */
  readonly redraw?: (settingFlags: Flags) => Promise<HTMLElement | undefined>;
}

const REDRAW_MS = 150;

/**
 * Each run has a worker of its own, so cancelling it is immediate and harms nothing else.
 * `reopen` draws the opened result again.
 */
export function createRuns(form: Form, tabs: Tabs, reopen: () => void): Runs {
  const results: Partial<Record<RunKind, Result>> = {};
  let running: Engine | undefined;
  const unsaved = new Set<RunKind>();
  part('cancel').addEventListener('click', () => running?.close());
  addEventListener('beforeunload', (event) => {
    if (running || unsaved.size > 0) event.preventDefault();
  });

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
      const origin = { job, result, form, reopen, onSaved: () => unsaved.delete(kind) };
      const shown =
        kind === 'estimate'
          ? await estimated(origin, engine)
          : { view: comparisonView(origin, await engine.ask('compare', { job, result })) };
      results[kind]?.engine.close();
      results[kind] = { ...shown, job, engine };
      if (result) unsaved.delete(kind);
      else unsaved.add(kind);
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
    isUnsaved: (kind) => unsaved.has(kind),
    async follow(job) {
      for (const result of Object.values(results))
        result.view.classList.toggle('outdated', !isSameJob(result.job, job));
      const shown = results.estimate;
      const view = await shown?.redraw?.(job.settingFlags);
      if (!shown || !view) return;
      view.classList.toggle('outdated', shown.view.classList.contains('outdated'));
      shown.view = view;
      if (!running && shown === results.estimate) tabs.fill('estimate', view);
    },
  };
}

/** Estimates, or opens the origin's result. */
async function estimated(origin: Origin, engine: Engine): Promise<Pick<Result, 'view' | 'redraw'>> {
  const { job, result } = origin;
  const run = await engine.ask('estimate', { job, result });
  const { dynamicRange: first, ...settings } = job.settingFlags;
  let [drawn, view]: [FlagValue | undefined, HTMLElement] = [first, estimateView(origin, run, engine)];
  return {
    view,
    async redraw({ dynamicRange }) {
      if (dynamicRange === drawn) return undefined;
      drawn = dynamicRange;
      const settingFlags = { ...settings, ...(dynamicRange && { dynamicRange }) };
      const analysis = await engine.ask('analyse', settingFlags);
      view = estimateView({ ...origin, job: { ...job, settingFlags } }, { ...run, analysis }, engine, selectedIn(view));
      return view;
    },
  };
}
