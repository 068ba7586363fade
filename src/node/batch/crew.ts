// Processes that carry out tasks side by side, each on a warm backend. `nearpath batch` and `nearpath worker` share this.
import { sum } from 'd3-array';
import { DeviceError } from '../../errors.ts';
import { areFewSamples } from '../../estimate/small-job.ts';
import type { BackendChoice } from '../adapters/open.ts';
import { statOf } from '../files/files.ts';
import { inputPaths } from '../flags/input.ts';
import { settingsFrom } from '../flags/options.ts';
import { DiedError, JobProcess, type ProcessOptions } from '../jobs/job-process.ts';
import { type Need, needOf } from '../jobs/limits.ts';
import { choiceAt, type Schedule, type Seat } from '../jobs/schedule.ts';
import { messageOf } from '../terminal/failure.ts';
import type { Answer, News, Request } from './crew-member.ts';
import { isBurst, namedFiles, type Outcome, type Task } from './task.ts';

type Member = JobProcess<Request, News, Answer>;

/** A task's outcome, or why its process or its device gave none. */
type Result = Outcome | DiedError | DeviceError;

const bytesOf = (paths: readonly string[]): number => sum(paths, (path) => statOf(path)?.size);

/** A guess from the sizes of its files. A sample takes 8 bytes or more there, and a file of snapshots is held whole, but for bursts. */
export function needOfTask({ input, snapshot, options }: Task): Need {
  try {
    const [own, named] = [inputPaths(input), namedFiles(options)].map(bytesOf);
    return snapshot === null ? needOf(own / 8, 2 * named) : needOf(0, 2 * (isBurst({ options }) ? named : own + named));
  } catch {
    return needOf(0); // reading it will tell what is wrong
  }
}

/** Whether a task is too small for a GPU, as far as its file's size tells. Most files take 16 bytes for a sample. */
export function isSmallTask({ input, snapshot, options }: Task): boolean {
  try {
    return snapshot === null && areFewSamples(bytesOf(inputPaths(input)) / 16, settingsFrom(options));
  } catch {
    return true; // it will fail before any estimate
  }
}

function troubleOf(result: Result): string | undefined {
  if (result instanceof Error) return messageOf(result);
  return result.status === 'failed' && result.hostTrouble ? result.message : undefined;
}

export class Crew {
  /** By the number of the seat. */
  readonly #members = new Map<number, Member>();
  readonly #busy = new Set<Member>();
  /** Each process says which device it has opened, and once is enough. */
  readonly #said = new Set<string>();

  constructor(
    private readonly schedule: Schedule,
    private readonly choice: BackendChoice,
    private readonly say: (text: string) => void,
    private readonly options?: ProcessOptions,
  ) {}

  /** Opens the backend of one seat now, and not at its first task. */
  async warm(number: number): Promise<void> {
    await this.#memberAt(number).ask({ choice: choiceAt(this.choice, { number, threads: 1 }) }, (news) =>
      this.#hear(news),
    );
  }

  /** As `Runner.run`, once it is the task's turn. */
  async run(task: Task, signal: AbortSignal, onProgress?: (fraction: number) => void): Promise<Outcome> {
    const run = (seat: Seat): Promise<Result> => this.#runAt(seat, task, signal, onProgress);
    const result = await this.schedule.run({ name: task.name, need: () => needOfTask(task), run, troubleOf }, signal);
    if (result instanceof DeviceError) throw result;
    if (result instanceof DiedError)
      return { status: 'failed', message: result.message, badInput: false, hostTrouble: true };
    return result;
  }

  /** Ends every process. */
  async close(): Promise<void> {
    await Promise.all([...this.#members.values()].map((member) => member.close()));
  }

  #memberAt(number: number): Member {
    const known = this.#members.get(number);
    const member = known?.isAlive ? known : new JobProcess<Request, News, Answer>('batch-job', this.options);
    this.#members.set(number, member);
    return member;
  }

  #hear(news: News, onProgress?: (fraction: number) => void): void {
    if ('fraction' in news) onProgress?.(news.fraction);
    else if (news.text.startsWith('warning:') || !this.#said.has(news.text)) {
      this.#said.add(news.text);
      this.say(news.text);
    }
  }

  async #runAt(seat: Seat, task: Task, signal: AbortSignal, onProgress?: (fraction: number) => void): Promise<Result> {
    const spare = [...this.#members].filter(([number, member]) => number >= seat.seats && !this.#busy.has(member));
    for (const [number] of spare) this.#members.delete(number);
    const member = this.#memberAt(seat.number);
    this.#busy.add(member);
    try {
      await Promise.all(spare.map(([, each]) => each.close()));
      const request = { choice: choiceAt(this.choice, seat), task };
      const { outcome, peakBytes } = await member.ask(request, (news) => this.#hear(news, onProgress), signal);
      this.schedule.expect({ hostBytes: peakBytes });
      // Its memory may be full, or its driver unsound.
      if (troubleOf(outcome as Outcome)) await member.close();
      return outcome as Outcome;
    } catch (error) {
      await member.close();
      if (error instanceof DiedError || error instanceof DeviceError) return error;
      throw error;
    } finally {
      this.#busy.delete(member);
    }
  }
}
