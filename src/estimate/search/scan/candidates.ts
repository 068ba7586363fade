// From a scan's peaks to the few that are worth a closer look.

import type { Peaks, Span } from '../../../compute/backend.ts';
import { argmax } from '../../../math/numbers.ts';
import { distance, vectorAt } from '../../../math/vector.ts';
import type { Setup } from '../../space/setup.ts';
import { ROUND, SCAN_LOSS } from '../../tuning.ts';
import type { Scan } from './scan-plan.ts';

export interface Candidate {
  readonly cell: number;
  /** In steps of the scan. */
  readonly step: number;
  /** About the energy of a path there. */
  readonly score: number;
  /** That, over what diffuse power and noise score from about the same direction, at the delays round it. */
  readonly contrast: number;
}

/** Scans cover whole tiles of so many delay steps. */
const TILE = 16;

const stepOf = ({ transform, plan }: Scan): number => transform.stepS * plan.stride;

/** Every delay of the domain. */
export function wholeSpan({ domain }: Setup, scan: Scan): Span {
  const [from, to] = domain.delayS.map((delayS) => delayS / stepOf(scan));
  const first = Math.floor(from);
  return { first, count: domain.wraps ? scan.transform.size / scan.plan.stride : Math.ceil(to) - first + 1 };
}

/** A tile round a delay, and so many more steps on either side. */
export function spanAround(scan: Scan, delayS: number, margin = 0): Span {
  return { first: Math.round(delayS / stepOf(scan)) - TILE / 2 - margin, count: TILE + 2 * margin };
}

/** The mean power of the elements' profiles within reach of each delay step of a span. */
function powersNear({ transform, plan }: Scan, profile: Float64Array, { first, count }: Span): Float64Array {
  const reach = plan.stride * plan.beamReach + plan.tapReach;
  const powers = new Float64Array(count);
  for (let t = 0, middle = plan.stride * first; t < count; t++, middle += plan.stride) {
    let sum = 0;
    for (let n = middle - reach; n <= middle + reach; n++) sum += profile[n & (transform.size - 1)];
    powers[t] = sum / (2 * reach + 1);
  }
  return powers;
}

/** The delays at which the profiles stand well above the noise, and within a round's dynamic range of their highest. */
export function loudSpans(setup: Setup, scan: Scan, profile: Float64Array, noise: number): Span[] {
  const whole = wholeSpan(setup, scan);
  const powers = powersNear(scan, profile, whole);
  const excess = powers[argmax(powers)] - noise;
  const least = noise + Math.max(excess / ROUND.dynamicRange, (5 * noise) / Math.sqrt(setup.sounder.rows));
  const spans: Span[] = [];
  for (let start = 0; start < whole.count; start += TILE) {
    const round = powers.subarray(Math.max(0, start - 2), start + TILE + 2);
    if (!(round[argmax(round)] > least)) continue;
    const end = whole.first + Math.min(whole.count, start + TILE);
    const last = spans.at(-1);
    const joins = last && last.first + last.count + TILE + 2 * scan.plan.beamReach >= whole.first + start;
    if (joins) spans.pop();
    const first = joins ? last.first : whole.first + start;
    spans.push({ first, count: end - first });
  }
  return spans;
}

/** What a sum of n unit exponentials exceeds its mean by, as rarely as a Gaussian exceeds z (Wilson and Hilferty). */
const gammaExcess = (n: number, z: number): number => n * ((1 - 1 / (9 * n) + z / (3 * Math.sqrt(n))) ** 3 - 1);

/** The peaks that stand out from the power near them, strongest first. */
export function candidatesOf(
  setup: Setup,
  scan: Scan,
  peaks: readonly Peaks[],
  { spans, profile, everyPeak }: { spans: readonly Span[]; profile: Float64Array; everyPeak: boolean },
): Candidate[] {
  const independent = (scan.freedom.length * wholeSpan(setup, scan).count) / 4;
  // z is the Gaussian deviate that only so many of those independent scores exceed.
  const rarity = Math.log(Math.max(2, independent / setup.depth.noiseCandidates));
  const z = Math.sqrt(Math.max(0, 2 * rarity - Math.log(4 * Math.PI * rarity)));
  // A lone path raises the power near it, and a beam of n elements lifts it only n - 1 times above that.
  const lift = (setup.sounder.elements / scan.groups - 1) / 8;
  const layers = scan.plan.layers?.length ?? 1;
  const factors = scan.freedom.map((n) => Math.min(gammaExcess(n * layers, z), n * layers * lift));
  const ranked: (Candidate & { readonly peak: number })[] = [];
  for (const [s, span] of spans.entries()) {
    const { power, cell } = peaks[s];
    const floors = powersNear(scan, profile, span);
    for (const at of localMaxima(power, span.count)) {
      const step = at % span.count;
      const own = scan.plan.keepsOwn ? layers * floors[step] : 0;
      const score = power[at] * Math.sqrt(scan.freedom[cell[at]] / scan.groups) - own;
      const byChance = floors[step] * factors[cell[at]];
      if (score > (everyPeak ? 0 : byChance)) {
        const around = meanBeside(power.subarray(at - step, at - step + span.count), step) / power[at];
        const contrast = 1 / (byChance / score + around);
        ranked.push({ cell: cell[at], step: span.first + step, score, contrast, peak: power[at] });
      }
    }
  }
  return ranked.sort((a, b) => b.peak - a.peak);
}

/** The mean of the values within a tile of a peak, beyond its main lobe. */
function meanBeside(values: Float32Array, peak: number): number {
  let total = 0;
  for (let gap = TILE / 4; gap < TILE; gap++) total += (values[peak - gap] ?? 0) + (values[peak + gap] ?? 0);
  return Math.max(0, total) / (1.5 * TILE);
}

/** The places of the positive values that beat both their neighbours, in rows of that width. */
function localMaxima(power: Float32Array, width: number): number[] {
  const places: number[] = [];
  for (let first = 0; first < power.length; first += width) {
    for (let at = first, last = first + width - 1, before = 0; at <= last; before = power[at++]) {
      if (power[at] > 0 && power[at] >= before && (at === last || power[at] > power[at + 1])) places.push(at);
    }
  }
  return places;
}

export const delayOf = (scan: Scan, { step }: Candidate): number => step * stepOf(scan);

/** Whether the paths at these stronger candidates could give a candidate its score. */
export function isLeakage(scan: Scan, candidate: Candidate, sources: readonly Candidate[]): boolean {
  let leaked = 0;
  for (let i = 0; i < sources.length && candidate.score > ROUND.leakageMargin * leaked; i++) {
    leaked += leakage(scan, sources[i], candidate);
  }
  return !(candidate.score > ROUND.leakageMargin * leaked);
}

/** The score that a path at `source` gives the cell of `at`, through the groups that cannot tell them apart. */
function leakage(scan: Scan, source: Candidate, at: Candidate): number {
  const { groups, beamPlaces, beamWeights, beamReach } = scan.plan;
  if (Math.abs(source.step - at.step) > 2 * beamReach + 24) return 0;
  const { bearings, cells } = scan;
  const perStep = 2 * Math.PI * scan.band.spreadHz * stepOf(scan);
  const turn = distance(vectorAt(cells.subarray(4 * source.cell), 0), vectorAt(cells.subarray(4 * at.cell), 0));
  let sum = 0;
  for (let g = 0, a = source.cell * groups, b = at.cell * groups; g < groups; g++, a++, b++) {
    const lag = perStep * (source.step + beamPlaces[2 * a + 1] - at.step - beamPlaces[2 * b + 1]);
    const x = bearings[3 * a] - bearings[3 * b];
    const y = bearings[3 * a + 1] - bearings[3 * b + 1];
    const z = bearings[3 * a + 2] - bearings[3 * b + 2];
    // 1 / (1 + 2 loss) follows a main lobe and stays above its sidelobes.
    sum += (beamWeights[a] * beamWeights[b]) / ((1 + 2 * lag * lag) * (1 + 8 * SCAN_LOSS * (x * x + y * y + z * z)));
  }
  sum /= 1 + 2 * scan.patternTurning * turn ** 2;
  return ((source.score * sum) / groups) * Math.sqrt(scan.freedom[at.cell] / scan.freedom[source.cell]);
}
