import { spreads } from '../../analysis/statistics/spreads.ts';
import type { Estimate } from '../../estimate/types.ts';
import { csvOf } from '../files/csv.ts';
import type { Facts, Outcome, Task } from './task.ts';

// biome-ignore format: related columns share a line
const COLUMNS = [
  'name', 'status', 'paths', 'suspectPaths', 'powerExtraction', 'noisePower',
  'azimuthDeg', 'elevationDeg', 'distanceM', 'delayNs', 'powerDb',
  'totalPowerDb', 'delaySpreadNs', 'azimuthSpreadDeg', 'elevationSpreadDeg', 'kFactorDb',
  'seconds', 'backend', 'adapter', 'input', 'snapshot', 'error', 'warnings', 'notes',
] as const;

/** Between the warnings, or the notes, in one cell. */
export const SEPARATOR = ' | ';

/** A result's cells of the summary: the fit, the strongest path and the spreads. */
export function factsOf(result: Estimate, notes: readonly string[], seconds: number): Facts {
  const { paths, powerExtraction, noisePower, backend, warnings } = result;
  const { azimuthDeg, elevationDeg, distanceM, delayNs, powerDb } = paths[0] ?? {};
  const { powerDb: totalPowerDb, delaySpreadNs, azimuthSpreadDeg, elevationSpreadDeg, kFactorDb } = spreads(paths);
  return {
    ...{ paths: paths.length, suspectPaths: paths.filter(({ suspect }) => suspect).length },
    ...{ powerExtraction, noisePower, azimuthDeg, elevationDeg, distanceM, delayNs, powerDb },
    ...{ totalPowerDb, delaySpreadNs, azimuthSpreadDeg, elevationSpreadDeg, kFactorDb },
    ...{ seconds: Number(seconds.toFixed(3)), backend: backend.kind, adapter: backend.adapter },
    ...{
      warnings: warnings.join(SEPARATOR),
      notes: notes.filter((text) => !text.startsWith('warning:')).join(SEPARATOR),
    },
  };
}

/** One row for each task, in the plan's order. */
export function summaryOf(tasks: readonly Task[], outcomes: ReadonlyMap<Task, Outcome>): string {
  const rows = tasks.map((task) => {
    const outcome = outcomes.get(task);
    const cells = outcome?.status === 'done' ? outcome.facts : { error: outcome?.message };
    return {
      ...cells,
      name: task.name,
      status: outcome?.status ?? 'pending',
      input: task.input,
      snapshot: task.snapshot,
    };
  });
  return csvOf(COLUMNS, rows);
}
