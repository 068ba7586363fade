// Gives bad samples no weight. Each is replaced by what the paths predict there, so that it leaves no residual. Refining the
// paths and doing that again converges to the fit of the good samples alone (expectation and maximisation), with no kernel
// knowing of weights.

import { range } from 'd3-array';
import { problemOf, sampleOf } from '../../compute/problem.ts';
import { energy } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { placeOfRow, type Sounder } from '../../model/sounder.ts';
import { sampleEnergy } from '../../model/sounding.ts';
import type { BadPlaces, PathFit } from '../fit/path-fit.ts';
import { OUTLIER } from '../tuning.ts';
import type { Powers } from './outliers.ts';
import { badFrequencies, isNoisy, outliersOf, usualNear } from './outliers.ts';

const NONE: BadPlaces = { rows: [], columns: [], singles: [] };

/** The share of the samples that have weight. */
export function keptShare({ setup: { sounder }, samples, state }: PathFit): number {
  const { rows, columns, singles } = state.mended.bad ?? NONE;
  return (1 - rows.length / sounder.rows) * (1 - columns.length / sounder.law.length) - singles.length / samples;
}

/** The least share of the information on any parameter that the good samples keep. The band's edges tell most of a delay. */
export function keptInformation(fit: PathFit): number {
  const { shape, offsetsHz, meanHz, spreadHz } = fit.setup.sounder.band;
  const lost = (fit.state.mended.bad ?? NONE).columns.map(
    (k) => (shape[2 * k] ** 2 + shape[2 * k + 1] ** 2) * ((offsetsHz[k] - meanHz) / spreadHz) ** 2,
  );
  return Math.min(keptShare(fit), 1 - sum(lost));
}

const startOf = (sounder: Sounder, row: number): number => 2 * sounder.law.length * placeOfRow(sounder, row);

/** The residual, as it would be with the measured value of each sample. */
class Unmended {
  constructor(private readonly fit: PathFit) {}

  /** The energy that mending has taken from a sample. */
  mendedAt(row: number, k: number): number {
    const { sounding, state, scale, setup } = this.fit;
    const [at, given, { samples }] = [startOf(setup.sounder, row) + 2 * k, sounding.samples, state.mended];
    return scale ** 2 * ((given[at] - samples[at]) ** 2 + (given[at + 1] - samples[at + 1]) ** 2);
  }

  /** The powers by frequency. Bad rows do not count, since they would drown every frequency. */
  async byFrequency(least: number): Promise<Powers> {
    const { fit } = this;
    const { rows, law } = fit.setup.sounder;
    const bad = fit.state.mended.bad ?? NONE;
    const mendedIn = (k: number): Float64Array =>
      new Float64Array(rows).map((_, row) => (bad.rows.includes(row) ? 0 : this.mendedAt(row, k)));
    const columns = await fit.residual.spectrum();
    for (const k of new Set([...bad.columns, ...bad.singles.map((at) => at % law.length)]))
      columns[k] += sum(mendedIn(k));
    const column = async (k: number): Promise<Float64Array> => {
      const values = await fit.residual.column(k);
      return mendedIn(k).map((power, row) => power + values[2 * row] ** 2 + values[2 * row + 1] ** 2);
    };
    return { columns: columns.map((total) => total / rows), column, least };
  }

  /** The rows that are loud at all delays, and those that are loud only because they lack the paths. */
  async badRows(white: number): Promise<number[]> {
    const { fit } = this;
    const { sounder } = fit.setup;
    const points = sounder.law.length;
    const bad = fit.state.mended.bad ?? NONE;
    const good = range(points).filter((k) => !bad.columns.includes(k));
    const powers = (await fit.rowEnergies()).map((total) => total / points);
    for (const row of bad.rows) powers[row] += sum(good.map((k) => this.mendedAt(row, k))) / points;
    const loud = outliersOf(powers, points, white / OUTLIER.ratio);
    if (loud.length === 0) return [];
    const measured = (row: number): Float64Array => {
      const [start, { samples }] = [startOf(sounder, row), bad.rows.includes(row) ? fit.sounding : fit.state.mended];
      return samples.subarray(start, start + 2 * points);
    };
    const heard = powers.map((_, row) => (fit.scale ** 2 * energy(measured(row))) / points);
    const isDead = (row: number): boolean => {
      const usual = usualNear(heard, row);
      const isSilent = heard[row] < Math.max(usual / OUTLIER.dead, OUTLIER.ratio * white);
      return isSilent && powers[row] > Math.max(usual / OUTLIER.ratio ** 2, OUTLIER.ratio * heard[row]);
    };
    return loud
      .filter(
        ({ at, usual }) =>
          isDead(at) ||
          (powers[at] > OUTLIER.ratio ** 2 * usual && isNoisy(measured(at), (powers[at] - usual) / fit.scale ** 2)),
      )
      .map(({ at }) => at);
  }
}

/** Tests every sample afresh, and mends those that are bad. Gives whether they are others than before. */
export async function weighSamples(fit: PathFit, white: number): Promise<boolean> {
  const [unmended, old] = [new Unmended(fit), fit.state.mended.bad ?? NONE];
  const differs = (next: Partial<BadPlaces>): boolean => JSON.stringify({ ...old, ...next }) !== JSON.stringify(old);
  const frequencies = await badFrequencies(await unmended.byFrequency(white / OUTLIER.ratio), fit.setup.sounder.rows);
  if (differs(frequencies)) await mend(fit, { ...old, ...frequencies });
  const rows = await unmended.badRows(white);
  if (differs({ rows })) await mend(fit, { ...old, ...frequencies, rows });
  return differs({ ...frequencies, rows });
}

/** Puts what the paths now predict in place of these samples, and the measured values in place of all others. */
export async function mend(fit: PathFit, bad: BadPlaces): Promise<void> {
  const { sounder } = fit.setup;
  const { rows, law } = sounder;
  const samples = fit.sounding.samples.slice();
  const isClean = bad.rows.length + bad.columns.length + bad.singles.length === 0;
  const rowsAt = range(law.length).map((k) => (bad.columns.includes(k) ? range(rows) : [...bad.rows]));
  for (const at of bad.singles) rowsAt[at % law.length].push(Math.floor(at / law.length));
  const paths = fit.paths.map(({ vector, gain }) => ({ term: vector, gain }));
  const all = [
    ...paths,
    ...fit.state.clutter.flatMap(({ pulses }) => pulses.map((term) => ({ term, gain: { re: 1, im: 0 } }))),
  ];
  const problem = problemOf(fit.sounding, sounder, fit.scale);
  // Nothing is known of a bad row's clutter.
  for (const [k, some] of rowsAt.entries()) {
    for (const row of some)
      samples.set(sampleOf(problem, bad.rows.includes(row) ? paths : all, row, k), startOf(sounder, row) + 2 * k);
  }
  const energy = fit.scale ** 2 * sampleEnergy(samples);
  fit.state = { ...fit.state, mended: isClean ? { samples, energy } : { samples, energy, bad } };
  await fit.measure();
}
