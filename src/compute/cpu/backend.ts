import { type Backend, type Problem, type Residual, TRACK_TAPS } from '../backend.ts';
import { blankPeaks, keepPeaks } from '../peaks.ts';
import { loadSamples } from '../problem.ts';
import { correlate, recurrenceStep, steer, subtract } from './exact.ts';
import { eachGridRow, match } from './grid.ts';
import { fillProfiles, type Profiles, windowOf } from './profiles.ts';
import { scan } from './scan.ts';

/** The backend for machines with no adapter: plain JavaScript on the calling thread. */
export function openCpu(): Backend {
  return { info: { kind: 'cpu', adapter: 'JavaScript, one thread' }, load, close: () => {} };
}

function load(problem: Problem): Residual {
  const [elements, points] = [problem.positionsM.length / 3, problem.law.length];
  const stepHz = recurrenceStep(problem);
  const residual = new Float64Array(problem.samples.length);
  let current: Profiles | undefined;
  const profiles = (): Profiles => {
    if (!current) throw new Error('The residual has not been transformed.');
    return current;
  };
  const restore = (): void => loadSamples(problem, 0, residual);
  restore();
  return {
    restore,
    subtract: (terms) => subtract(problem, stepHz, residual, terms),
    correlate: async (terms) => correlate(problem, stepHz, residual, terms),
    steer: async (terms, parts = 1) => terms.map((term) => steer(problem, stepHz, residual, term, parts)),
    async spectrum() {
      const power = new Float64Array(points);
      for (let row = 0; row < residual.length; row += 2 * points) {
        for (let i = 0; i < 2 * points; i++) power[i >> 1] += residual[row + i] * residual[row + i];
      }
      return power;
    },
    column: async (k) =>
      Float64Array.from({ length: 2 * elements }, (_, i) => residual[2 * ((i >> 1) * points + k) + (i & 1)]),
    match: async (narrowband) => match(problem, narrowband),
    async transform(transform) {
      if (current?.transform !== transform)
        current = { transform, values: new Float32Array(2 * elements * transform.size) };
      return fillProfiles(current, residual, elements);
    },
    scan: async (plan, spans) => spans.map((span) => scan(profiles(), plan, span)),
    tracks: async (firsts) => firsts.map((first) => windowOf(profiles(), first, TRACK_TAPS)),
    async grid(grid) {
      const volume = new Float32Array((grid.cells.length / 4) * grid.delays);
      eachGridRow(problem, profiles(), grid, (cell, power) => volume.set(power, cell * grid.delays));
      return volume;
    },
    async gridPeaks(grid) {
      const peaks = blankPeaks(1, 1, grid.delays);
      eachGridRow(problem, profiles(), grid, (cell, power) => keepPeaks(peaks, 0, cell, power));
      return peaks;
    },
    release() {
      current = undefined;
    },
  };
}
