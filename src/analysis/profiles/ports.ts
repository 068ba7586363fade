// How a beamformer treats the ports of two polarisations and of a transmitting array.
import { groups, range, sum } from 'd3-array';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { seededRandom } from '../../math/random.ts';
import { vectorAt } from '../../math/vector.ts';
import type { EndDescription } from '../../model/ends.ts';

/**
 * Each port's slant in degrees. The ports of a polarised table state none, so its two ports, or else the two at each
 * place, are taken as orthogonal.
 */
function nominalSlants({ positionsM, slantDeg, antenna }: EndDescription): number[] {
  const ports = range(positionsM.length / 3);
  if (slantDeg?.some((slant) => slant !== slantDeg[0])) return [...slantDeg];
  if (antenna?.pattern.kind !== 'polarised') return ports.map(() => 0);
  if (antenna.pattern.ports === 2) return ports.map((m) => 90 * (m % 2));
  const slants = ports.map(() => 0);
  for (const [, together] of groups(ports, (m) => String(vectorAt(positionsM, m)))) {
    for (const [i, m] of together.entries()) slants[m] = 90 * (i % 2);
  }
  return slants;
}

/**
 * For each polarisation that these ports receive, the weight of each in its beam: the least-squares estimate of that
 * part of the field. With one polarisation the weights are all 1 / M.
 */
export function polarisationWeights(end: EndDescription, ports: readonly number[]): number[][] {
  const all = nominalSlants(end);
  const slants = ports.map((m) => (all[m] - all[0]) * RADIANS_PER_DEGREE);
  // Along these two axes, the ports' responses are orthogonal. Any axes will do for balanced ports.
  const [cos, sin] = [Math.cos, Math.sin].map((of) => sum(slants, (slant) => of(2 * slant)));
  const axis = Math.abs(sin) < 1e-9 * ports.length ? 0 : Math.atan2(sin, cos) / 2;
  return [Math.cos, Math.sin].flatMap((of) => {
    const responses = slants.map((slant) => of(slant - axis)).map((x) => (Math.abs(x) < 1e-9 ? 0 : x));
    const total = sum(responses, (x) => x * x);
    return total > 0 ? [responses.map((x) => x / total)] : [];
  });
}

/** About `most` ports, evenly spread, with the same share of each polarisation. */
export function spreadPorts(end: EndDescription, most: number): number[] {
  const slants = nominalSlants(end);
  const share = Math.min(1, most / slants.length);
  return groups(range(slants.length), (n) => slants[n]).flatMap(([, alike]) => {
    const count = Math.max(1, Math.floor(share * alike.length + 1e-9));
    return range(count).map((i) => alike[Math.floor(((i + 0.5) * alike.length) / count)]);
  });
}

/** A random choice, as every n-th element would make grating lobes. */
export function thinned(elements: number[], most: number): number[] {
  if (elements.length <= most) return elements;
  const random = seededRandom(1);
  const keys = elements.map(() => random());
  return elements.toSorted((a, b) => keys[a] - keys[b]).slice(0, most);
}
