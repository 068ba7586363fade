// Some rows of the residual, brought from the backend to the host.
import { group } from 'd3-array';
import { polar } from '../../../math/complex.ts';
import type { Term } from '../../../model/path/term.ts';
import { knotCount, portAt, type Sounder } from '../../../model/sounder.ts';
import type { PathFit } from '../../fit/path-fit.ts';

/** Rows in one read. It is prime, so that rows a whole number of ports apart seldom share a part. */
const MOST_PARTS = 251;

/**
 * For each of these rows, [frequency][re, im]: the residual times the amplitude law, without the delay and the phase that
 * the sounder's faults give the row. `steer` reads them, with a term that has one row in each of its parts.
 */
export async function readRows(fit: PathFit, rows: ReadonlySet<number>): Promise<Map<number, Float64Array>> {
  const { sounder } = fit.setup;
  const parts = Math.min(sounder.rows, MOST_PARTS);
  const width = 2 * sounder.frequenciesHz.length;
  const queues = [...group(rows, (row) => row % parts).values()];
  const values = new Map<number, Float64Array>();
  while (values.size < rows.size) {
    const some = queues.flatMap((queue) => queue.splice(0, 1));
    const [sums] = await fit.residual.steer([termOf(sounder, some)], parts);
    const all = sums instanceof Float64Array ? sums : Float64Array.from(sums);
    for (const row of some) values.set(row, all.slice(width * (row % parts), width * ((row % parts) + 1)));
  }
  return values;
}

function termOf(sounder: Sounder, rows: readonly number[]): Term {
  const { link, band } = sounder;
  const knots = knotCount(sounder);
  const [delaysS, amplitudes] = [new Float64Array(sounder.rows), new Float64Array(2 * knots * sounder.rows)];
  const [first, second] = (link?.ends ?? [sounder]).map(({ faults }) => faults);
  for (const row of rows) {
    const [delayNs, phaseDeg] = (['delayNs', 'phaseDeg'] as const).map(
      (field) => (first?.[field]?.[portAt(sounder, 0, row)] ?? 0) + (second?.[field]?.[portAt(sounder, 1, row)] ?? 0),
    );
    delaysS[row] = delayNs / 1e9;
    const { re, im } = polar(1, phaseDeg / 360 - band.carrierHz * delaysS[row]);
    for (let knot = 0; knot < knots; knot++) amplitudes.set([re, im], 2 * (row * knots + knot));
  }
  return { delaysS, amplitudes };
}
