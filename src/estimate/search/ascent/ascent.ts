// From a coarse cell up to the likelihood's peak. Small groups have a wide main lobe and few sidelobes; each doubling
// of the group size halves the lobe, and a Newton step or two keeps the point inside it.
import { boundedStep } from '../../../math/bounded-step.ts';
import { energy } from '../../../math/complex.ts';
import type { Point } from '../../../model/path/point.ts';
import { moved, PARAMETERS } from '../../space/parameters.ts';
import type { Setup } from '../../space/setup.ts';
import { ASCENT, VISIBILITY } from '../../tuning.ts';
import type { Track } from './track.ts';
import type { TrackLikelihood, TrackSlope } from './track-likelihood.ts';
import { groupAmplitudes, likelihoodAt, slopeAt } from './track-likelihood.ts';

/**
 * Climbs with the array in `groups` groups, then in half as many, and so on to `last` groups.
 * `start` may be the slope already taken with `groups` groups, which spares taking it again.
 */
export function ascend(
  setup: Setup,
  track: Track,
  start: Point | TrackSlope,
  groups: number,
  last = 1,
): TrackLikelihood {
  let from = start;
  for (let level = groups; level > last; level /= 2) {
    from = climb(setup, track, from, level, level === groups ? ASCENT.firstLoss : ASCENT.middleLoss);
  }
  const end = last > 1 && !('local' in from) ? from : climb(setup, track, from, last, ASCENT.lastLoss);
  return likelihoodAt(setup, track, end, last);
}

/**
 * The peak of a path that only a part of the array sees, with each group weighted by what it hears. Undefined unless
 * the groups then agree in phase, which a sidelobe's do not.
 */
export function ascendShadowed(
  setup: Setup,
  track: Track,
  start: Point,
  scanGroups: number,
): TrackLikelihood | undefined {
  const groups = Math.max(scanGroups, VISIBILITY.groups);
  if (2 * groups > setup.sounder.elements) return undefined;
  // A wave from elsewhere can match a whole path over an arc too, but it leaves the rest of that path on the track.
  const least = VISIBILITY.trackShare * energy(track.values) * track.stepS * track.band.widthHz;
  if (likelihoodAt(setup, track, start, groups).power < least * VISIBILITY.coherence) return undefined;
  const weighted = (point: Point): Point => ({ ...point, amplitudes: groupAmplitudes(setup, track, point, groups) });
  const { point } = ascend(setup, track, weighted(start), groups);
  const peak = ascend(setup, track, weighted(point), 1);
  // The weights make the groups' powers add up to the path's own, if their phases agree.
  const heard = likelihoodAt(setup, track, { ...peak.point, amplitudes: undefined }, groups);
  return peak.power > Math.max(VISIBILITY.coherence * heard.power, least) ? peak : undefined;
}

/**
 * A few elements far apart have countless lobes, in distance too, which only the pulses' delays tell apart. This climbs
 * on those alone, with each element as a group, and then to the nearest peak of the whole array.
 */
export function ascendByDelays(setup: Setup, track: Track, start: Point): TrackLikelihood {
  return ascend(setup, track, climb(setup, track, start, setup.sounder.elements, 0), 1);
}

/** Takes Newton steps, and stops after one that promises less than the share `enough` of the power. */
function climb(setup: Setup, track: Track, start: Point | TrackSlope, groups: number, enough: number): Point {
  let here = 'local' in start ? start : slopeAt(setup, track, start, groups);
  for (let steps = 0, reach = 1; steps < ASCENT.steps; steps++) {
    const { step, promise } = newtonStep(
      groups < setup.sounder.elements ? here : { ...here, excess: here.power },
      reach,
    );
    const point = moved(setup.domain, here.local, step);
    if (promise < enough) return point;
    const next = slopeAt(setup, track, point, groups);
    if (next.merit > here.merit) here = next;
    else reach /= 3;
  }
  return here.point;
}

/** The array cannot see a parameter whose unit step changes the response by less. */
const LEAST_NORM = 1e-6;

/** The share `reach` of the step to the peak of a path's main lobe, and the share of the power that it should gain. */
function newtonStep(
  { local, gradient, metric, power, excess }: TrackSlope,
  reach: number,
): { step: number[]; promise: number } {
  // The lobe's height is the path's energy, which the excess estimates. Noise can make that far too small.
  const height = Math.max(excess, power / 3) || 1;
  const norms = gradient.map((_, i) => Math.sqrt(Math.max(0, metric[(PARAMETERS + 1) * i])));
  const [low, high, slope, hessian]: number[][] = [[], [], [], []];
  for (let i = 0; i < PARAMETERS; i++) {
    const isSeen = norms[i] >= LEAST_NORM;
    low.push(isSeen ? Math.max(-ASCENT.trustRegion, norms[i] * local.low[i]) : 0);
    high.push(isSeen ? Math.min(ASCENT.trustRegion, norms[i] * local.high[i]) : 0);
    slope.push(isSeen ? gradient[i] / (height * norms[i]) : 0);
    for (let j = 0; j < PARAMETERS; j++) {
      hessian.push(isSeen && norms[j] >= LEAST_NORM ? metric[PARAMETERS * i + j] / (norms[i] * norms[j]) : 0);
    }
  }
  const { x, gain } = boundedStep({ hessian, gradient: slope, low, high }, 1e-3);
  return { step: norms.map((norm, i) => (x[i] ? (reach * x[i]) / norm : 0)), promise: reach * gain };
}
