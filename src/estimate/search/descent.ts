// From a coarse cell to the likelihood's peak. Small groups have a wide main lobe and few sidelobes; each doubling
// of the group size halves the lobe, and a Newton step or two keeps the point inside it.
import { boundedStep } from '../../math/bounded-step.ts';
import { energy } from '../../math/complex.ts';
import { lookUpFields } from '../../model/antenna/sampled-pattern.ts';
import type { Point } from '../../model/path/steering-vector.ts';
import { moved, PARAMETERS } from '../chart.ts';
import type { Job } from '../job.ts';
import { type Reading, readTrack, type Slope } from './reading.ts';
import type { Track } from './track.ts';

/** The largest step, as the root of the share of power that it would lose. */
const TRUST = 0.6;

/** Descends from `groups` to `last` groups. `start` may be a reading at the first of those, which spares taking it again. */
export function descend(job: Job, track: Track, start: Point | Slope, groups: number, last = 1): Slope {
  let point = start;
  for (let level = groups; level > last; level /= 2)
    point = climb(job, track, point, level, level === groups ? 0.02 : 0.06);
  const end = last > 1 && !('chart' in point) ? point : climb(job, track, point, last, 1e-3);
  return readTrack(job, track, end, last);
}

/**
 * Directional antennas leave most of the power on a few elements, which fix the point only along a ridge. The faint
 * rest ripple that ridge with false peaks. Counting the faint elements as much as the loud ones finds the true peak.
 */
export function descendEqualised(job: Job, track: Track, peak: Reading, groups: number): Reading {
  const fields = new Float64Array(2 * job.sounder.elements);
  lookUpFields(job.sounder.antenna?.sampled, peak.point.e, fields);
  const power = energy(fields);
  // The field's power at which an element holds the path 3 dB above the floor, and at most 30 dB below the mean.
  const equalised = power * Math.max((2 * peak.floor.power) / peak.power, 1e-3 / job.sounder.elements);
  const { point } = descend(job, { ...track, equalised }, peak.point, groups);
  return descend(job, track, point, 1);
}

/** Takes Newton steps, and stops after one that promises less than the share `enough` of the power. */
function climb(job: Job, track: Track, start: Point | Slope, groups: number, enough: number): Point {
  let here = 'chart' in start ? start : readTrack(job, track, start, groups);
  for (let steps = 0, reach = 1; steps < 8; steps++) {
    const { step, promise } = newtonStep(here, reach);
    const point = moved(job.domain, here.point, here.chart, step);
    if (promise < enough) return point;
    const next = readTrack(job, track, point, groups);
    if (next.merit > here.merit) here = next;
    else reach /= 3;
  }
  return here.point;
}

function newtonStep(
  { chart, gradient, metric, power, excess }: Slope,
  reach: number,
): { step: number[]; promise: number } {
  const signal = Math.max(excess, power / 3) || 1;
  const norms = [0, 1, 2, 3].map((i) => Math.sqrt(Math.max(0, metric[5 * i])));
  const [low, high, slope] = [new Float64Array(PARAMETERS), new Float64Array(PARAMETERS), new Float64Array(PARAMETERS)];
  const hessian = new Float64Array(PARAMETERS * PARAMETERS);
  for (let i = 0; i < PARAMETERS; i++) {
    if (norms[i] < 1e-6) continue;
    low[i] = Math.max(-TRUST, norms[i] * chart.low[i]);
    high[i] = Math.min(TRUST, norms[i] * chart.high[i]);
    slope[i] = gradient[i] / (signal * norms[i]);
    for (let j = 0; j < PARAMETERS; j++)
      hessian[4 * i + j] = norms[j] < 1e-6 ? 0 : metric[4 * i + j] / (norms[i] * norms[j]);
  }
  const { x, gain } = boundedStep({ hessian, gradient: slope, low, high }, 1e-3);
  return { step: norms.map((norm, i) => (x[i] ? (reach * x[i]) / norm : 0)), promise: reach * gain };
}
