// Starts jobs in their order, as many at once as the limits allow. One that the machine fails is tried once more, alone.
import type { BackendChoice } from '../adapters/open.ts';
import { warn } from '../terminal/terminal.ts';
import { adaptersOf, jobsWithin, type Limits, type Need, needOf } from './limits.ts';

/** A job's place while it runs. */
export interface Seat {
  /** The lowest that is free, counted from 0. */
  readonly number: number;
  /** How many may be taken now: 1 for a job that must be alone. */
  readonly seats: number;
  readonly threads: number;
}

export interface Work<Result> {
  readonly name: string;
  /** It is asked for when the job is next in line. */
  need(): Need;
  run(seat: Seat): Promise<Result>;
  /** What went wrong, if the memory or the device may have failed for being shared. */
  troubleOf(result: Result): string | undefined;
}

interface Waiting {
  readonly isAlone: boolean;
  need?: () => Partial<Need>;
  start(seat: Seat): void;
}

export class Schedule {
  /** The most that any job has needed. A process keeps its memory, so this never falls. */
  #need = needOf(0);
  /** Falls when a job succeeds only alone. */
  #most = Infinity;
  readonly #waiting: Waiting[] = [];
  readonly #taken = new Map<number, Waiting>();

  constructor(private readonly limits: Limits) {}

  /** How many jobs may run at once, by what is known so far. */
  get jobs(): number {
    return Math.min(this.#most, jobsWithin(this.limits, this.#need));
  }

  expect({ hostBytes = 0, deviceBytes = 0 }: Partial<Need>): void {
    this.#need = {
      hostBytes: Math.max(this.#need.hostBytes, hostBytes),
      deviceBytes: Math.max(this.#need.deviceBytes, deviceBytes),
    };
  }

  /** Rejects if the work does, or if `signal` is aborted before it starts. */
  async run<Result>(work: Work<Result>, signal: AbortSignal): Promise<Result> {
    const [first, { seats }] = await this.#attempt(work, false, signal);
    const trouble = seats > 1 && !signal.aborted && work.troubleOf(first);
    if (!trouble) return first;
    warn(`${work.name} is tried again, alone. ${trouble}`);
    const [second] = await this.#attempt(work, true, signal, (result) => {
      if (!work.troubleOf(result)) this.#most = Math.min(this.#most, Math.ceil(seats / 2));
    });
    return second;
  }

  async #attempt<Result>(
    { need, run }: Work<Result>,
    isAlone: boolean,
    signal: AbortSignal,
    onResult?: (result: Result) => void,
  ): Promise<[Result, Seat]> {
    const seat = await new Promise<Seat>((start) => {
      this.#waiting[isAlone ? 'unshift' : 'push']({ isAlone, need: () => (signal.aborted ? {} : need()), start });
      // Jobs that are handed in together are all counted before the cores are shared out.
      queueMicrotask(() => this.#fill());
    });
    try {
      signal.throwIfAborted();
      const result = await run(seat);
      onResult?.(result);
      return [result, seat];
    } finally {
      this.#taken.delete(seat.number);
      // The caller hears of this job first, and may stop the rest.
      setImmediate(() => this.#fill());
    }
  }

  #fill(): void {
    for (let next = this.#waiting[0]; next; next = this.#waiting[0]) {
      if (next.need) this.expect(next.need());
      next.need = undefined;
      const seats = next.isAlone ? 1 : this.jobs;
      if (this.#taken.size >= seats || [...this.#taken.values()].some(({ isAlone }) => isAlone)) return;
      const sharers = Math.min(seats, this.#taken.size + this.#waiting.length);
      let number = 0;
      while (this.#taken.has(number)) number++;
      this.#taken.set(number, next);
      this.#waiting.shift();
      next.start({ number, seats, threads: Math.max(1, Math.floor(this.limits.cores / sharers)) });
    }
  }
}

/** The backend for the job on that seat. Seats take the adapters in turn. */
export function choiceAt(choice: BackendChoice, { number, threads }: Pick<Seat, 'number' | 'threads'>): BackendChoice {
  const adapters = adaptersOf(choice);
  return { kind: choice.kind, adapter: adapters[number % adapters.length], threads };
}
