import { type Analysis, type AnalysisInput, analyse } from '../../analysis/analyse.ts';
import { type ComparisonInput, compareModels, RUNS, withInput } from '../../analysis/compare.ts';
import { delayProfiles } from '../../analysis/profiles/profiles.ts';
import type { Backend } from '../../compute/backend.ts';
import { openBackend } from '../../compute/open.ts';
import { DeviceError, InputError } from '../../errors.ts';
import { estimate } from '../../estimate/estimate.ts';
import { withoutLargeTables } from '../../estimate/large-tables.ts';
import { BACKENDS, type EstimateOptions, type Progress } from '../../estimate/types.ts';
import type { MeasuredProfiles } from '../../figures/delay-profiles.ts';
import { asReported, inFlags, parseChoice } from '../../flags.ts';
import { nativeDirections } from '../../io/ends/directions.ts';
import type { Inspection } from '../../io/inspect.ts';
import { CORRECTIONS } from '../../io/matrix.ts';
import { flagOf } from '../../io/options.ts';
import { encodeResult, encodeSounding, type ResultFormat } from '../../io/results/write.ts';
import { isTransmitArrayAlone } from '../../model/path/reciprocal.ts';
import { elementCount, type Sounding, txPortCount } from '../../model/sounding.ts';
import type { Reader } from '../files/dropping.ts';
import { type Flags, type Job, type ResultFile, textOf } from '../job.ts';
import { dynamicRangeOf, settingsOf } from '../settings.ts';
import { type Loaded, load, preview } from './load.ts';
import { type Cut, cutsAround } from './neighbourhood.ts';
import { probes, type Saved } from './probes.ts';
import { reopenComparison, reopenEstimate } from './reopen.ts';

export interface Finished {
  /** The sounding's; a result that was opened without one has none. */
  readonly inputName?: string;
  /** What the reading and the run had to say. */
  readonly notes: readonly string[];
  /** Of the estimation alone; an opened result has none. */
  readonly seconds?: number;
}
export type Estimated = Finished & { readonly analysis: Analysis };
export type Compared = Finished & { readonly input: ComparisonInput };

/** All that a worker can be asked. Those from `analyse` on are about the estimate that it last made or opened. */
export interface Tasks extends Reader {
  preview(job: Job): Promise<Inspection>;
  profiles(job: Job): Promise<MeasuredProfiles>;
  /** These two run the job, or open `result` in its place. */
  estimate(wish: { readonly job: Job; readonly result?: ResultFile }): Promise<Estimated>;
  compare(wish: { readonly job: Job; readonly result?: ResultFile }): Promise<Compared>;
  /** With the dynamic range of these settings. */
  analyse(settingFlags: Flags): Promise<Analysis>;
  cuts(wish: { readonly index: number; readonly alone: boolean }): Promise<Cut[]>;
  encodeResult(wish: { format: ResultFormat; channel?: boolean; residual?: boolean }): Promise<Uint8Array>;
  encodeSounding(nothing: undefined): Promise<Uint8Array>;
}

/** The page draws no pattern table, so a large one is not copied to it. */
const forPage = (analysis: Analysis): Analysis => ({ ...analysis, estimate: withoutLargeTables(analysis.estimate) });

export function createTasks(report: (progress: Progress) => void): Tasks {
  let backend: Backend | undefined;
  let last: AnalysisInput & { readonly job: Job };

  function lastSounding(): Sounding {
    if (!last.sounding) throw new InputError('That needs the sounding. Open it together with the result.');
    return last.sounding;
  }

  /** Keeps one backend open, and replaces it after it has failed. */
  async function onDevice<T>({ settingFlags }: Job, work: (backend: Backend) => Promise<T>): Promise<T> {
    try {
      backend ??= await openBackend(parseChoice(textOf(settingFlags, 'backend') ?? 'auto', '--backend', BACKENDS));
      return await work(backend);
    } catch (error) {
      if (error instanceof DeviceError) {
        backend?.close();
        backend = undefined;
      }
      throw error;
    }
  }

  /** Reads the job's sounding and gives it to `work`, which it follows and times. */
  async function run<T>(
    job: Job,
    work: (sounding: Sounding, options: EstimateOptions) => Promise<T>,
  ): Promise<Loaded & { value: T; finished: Finished }> {
    report({ stage: 'scene' in job.source ? 'simulating' : 'reading', fraction: 0, paths: [] });
    const loaded = await load(job);
    const notes = [...loaded.notes];
    let paths: Progress['paths'] = [];
    const onProgress = (progress: Progress): void => {
      const notice = progress.notice && inFlags(progress.notice);
      if (notice) notes.push(notice);
      paths = progress.paths;
      report({ ...progress, notice });
    };
    report({ stage: 'opening the device', fraction: 0, paths });
    return onDevice(job, async (backend) => {
      const start = performance.now();
      const value = await work(loaded.sounding, {
        antenna: loaded.antenna,
        txAntenna: loaded.txAntenna,
        faults: loaded.faults,
        backend,
        onProgress,
      });
      const finished = { inputName: loaded.input.name, notes, seconds: (performance.now() - start) / 1000 };
      report({ stage: 'analysing', fraction: 1, paths });
      return { ...loaded, value, finished };
    });
  }

  return {
    ...probes,
    preview,

    async profiles(job) {
      const { sounding, antenna, txAntenna } = await load(job);
      const { elements, mean } = delayProfiles(sounding, [], { antenna, txAntenna });
      const isOfDeparture = isTransmitArrayAlone(sounding, { antenna, txAntenna });
      const txPorts = isOfDeparture ? elementCount(sounding) : txPortCount(sounding);
      return { elements: elements.measured, mean: mean.measured, txPorts, isOfDeparture };
    },

    async estimate({ job, result }) {
      const dynamicRangeDb = dynamicRangeOf(job.settingFlags);
      if (result) {
        const { input, ...opened } = await reopenEstimate(job, result, dynamicRangeDb);
        last = { ...input, job };
        return { ...opened, analysis: forPage(opened.analysis) };
      }
      const settings = settingsOf(job.settingFlags);
      const done = await run(job, (sounding, options) => estimate(sounding, { ...settings, ...options }));
      const { sounding, room, horn, input } = done;
      last = { job, estimate: asReported(done.value, input), sounding, room, horn, dynamicRangeDb };
      return { ...done.finished, analysis: forPage(analyse(last)) };
    },

    async compare({ job, result }) {
      if (result) return reopenComparison(job, result);
      const settings = settingsOf(job.settingFlags);
      if (settings.model) throw new InputError('A comparison runs both models, so leave --model at its default.');
      const done = await run(job, (sounding, options) => compareModels(sounding, { ...settings, ...options }));
      const { value, room, horn, input } = done;
      const [spherical, plane, sage] = RUNS.map((name) => withoutLargeTables(value[name]));
      return { ...done.finished, input: { comparison: withInput({ spherical, plane, sage }, input), room, horn } };
    },

    async analyse(settingFlags) {
      last = { ...last, dynamicRangeDb: dynamicRangeOf(settingFlags) };
      return forPage(analyse(last));
    },

    cuts: (wish) => onDevice(last.job, (backend) => cutsAround(lastSounding(), last.estimate, wish, { backend })),

    encodeResult({ format, ...extras }) {
      const saved: Saved = { ...last.estimate, dynamicRangeDb: last.dynamicRangeDb };
      return encodeResult(format, saved, { sounding: last.sounding, ...extras });
    },

    encodeSounding() {
      const sounding = lastSounding();
      const applied = CORRECTIONS.filter((key) => last.job.sourceFlags[key]).map(flagOf);
      const { antenna, txAntenna } = last.estimate.settings;
      const directions = nativeDirections(antenna, txAntenna);
      return encodeSounding('npz', { ...sounding, points: sounding.frequenciesHz.length, applied, directions });
    },
  };
}
