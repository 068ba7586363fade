// Runs a batch's tasks in several processes. Outcomes are told in the tasks' order, whichever ends first.
import { sum } from 'd3-array';
import { stoppable } from '../terminal/interrupt.ts';
import { burstBefore } from './bursts.ts';
import type { Crew } from './crew.ts';
import type { Tally } from './tally.ts';
import type { Outcome, Task } from './task.ts';

export async function runOnCrew(tally: Tally, crew: Crew, interrupt: AbortSignal): Promise<void> {
  const [tasks, stop] = [tally.pending(), stoppable(interrupt)];
  /** How far each task is that has begun and has not been told. */
  const shares = new Map<Task, number>();
  const runs = new Map<string | undefined, Promise<Outcome | undefined>>();
  const run = async (task: Task): Promise<Outcome | undefined> => {
    await runs.get(burstBefore(task)?.name);
    const show = (share: number): void => tally.show(sum(shares.set(task, share).values()));
    try {
      const outcome = await crew.run(task, stop.signal, show);
      show(1);
      return outcome;
    } catch (error) {
      stop.abort(error);
      return undefined;
    }
  };
  for (const task of tasks) runs.set(task.name, run(task));
  try {
    for (const task of tasks) {
      const outcome = await runs.get(task.name);
      shares.delete(task);
      if (outcome) await tally.add(task, outcome, sum(shares.values()));
    }
    if (tally.pending().length > 0) stop.signal.throwIfAborted();
  } finally {
    stop.abort();
    await Promise.all(runs.values());
    await crew.close();
  }
}
