// Runs a sweep's cells, several at once where that is allowed.
import { range, sum } from 'd3-array';
import { DeviceError } from '../../errors.ts';
import { DiedError } from '../jobs/job-process.ts';
import { limitsFor, needOf } from '../jobs/limits.ts';
import { choiceAt, Schedule, type Seat } from '../jobs/schedule.ts';
import { messageOf } from '../terminal/failure.ts';
import { interruptSignal, stoppable } from '../terminal/interrupt.ts';
import { isInteractive, noteUnless, showProgress, warn } from '../terminal/terminal.ts';
import { runCell, type Trial } from './cell.ts';
import type { Cell } from './design.ts';
import { type Row, rowOf } from './statistics.ts';
import { isSize, type Variable } from './variables.ts';

interface Measured {
  readonly rows: readonly Row[];
  /** The first thing that went wrong. A cell that fails is left out, and the others go on. */
  readonly failure: unknown;
}

/** A cell's repeats in so many runs, or one for each if they are fewer. */
function partsOf(cell: Cell, wanted: number): Cell[] {
  const length = Math.ceil(cell.seeds.length / wanted);
  return range(0, cell.seeds.length, length).map((at) => ({ ...cell, seeds: cell.seeds.slice(at, at + length) }));
}

const troubleOf = (result: Trial[] | Error): string | undefined =>
  result instanceof DiedError ||
  result instanceof DeviceError ||
  /allocation failed|WebAssembly memory/i.test(messageOf(result))
    ? messageOf(result)
    : undefined;

export async function measureAll(
  cells: readonly Cell[],
  varied: Variable,
  jobs: number | undefined,
  quiet: boolean,
): Promise<Measured> {
  const [say, stop] = [noteUnless(quiet), stoppable(interruptSignal())];
  const { signal } = stop;
  // Jobs slow each other down, which would bend the curves of time over a size.
  const limits = await limitsFor(
    jobs ?? (isSize(varied) ? 1 : undefined),
    cells.map(({ backend }) => backend),
  );
  const schedule = new Schedule(limits);
  for (const { point } of cells) schedule.expect(needOf(point.elements * point.frequencies));
  if (schedule.jobs > 1) say(`${schedule.jobs} jobs share the machine. For the times of one alone, give --jobs 1.`);
  const said = new Set<string>();
  const sayOnce = (text: string): void => {
    if (!said.has(text)) say(text);
    said.add(text);
  };
  const nameOf = ({ settings, backend, point }: Cell): string =>
    `${settings.method}, ${backend.kind}, ${varied} ${point[varied]}`;
  const [done, all] = [new Map<Cell, number>(), sum(cells, ({ seeds }) => seeds.length)];

  const measurePart = (part: Cell, index: number): Promise<Trial[] | Error> => {
    const name = nameOf(part);
    const onTrial = (count: number): void => {
      if (!quiet) showProgress(sum(done.set(part, count).values()) / all, name);
    };
    const run = (seat: Seat): Promise<Trial[] | Error> => {
      if (!isInteractive()) sayOnce(`[${index + 1}/${cells.length}] ${name}`);
      onTrial(0);
      const placed = { ...part, backend: choiceAt(part.backend, seat) };
      return runCell(placed, { signal, onTrial, onNotice: sayOnce }).catch((error) => error);
    };
    return schedule.run({ name, need: () => needOf(0), run, troubleOf }, signal).catch((error) => error);
  };

  const parts = Math.ceil(schedule.jobs / cells.length);
  const runs = cells.map((cell, i) => Promise.all(partsOf(cell, parts).map((part) => measurePart(part, i))));
  const rows: Row[] = [];
  let failure: unknown;
  for (const [i, cell] of cells.entries()) {
    const results = await runs[i];
    const error = results.find((result) => result instanceof Error);
    if (!error) rows.push(rowOf(cell, (results as Trial[][]).flat()));
    else if (!signal.aborted) warn(`${nameOf(cell)} is left out. ${messageOf(error)}`);
    failure ??= error;
  }
  failure = signal.reason ?? failure;
  stop.abort();
  return { rows, failure };
}
