// A first guess of a shade: the straight strip of the array whose amplitudes differ most from the rest. A strip that reaches
// the array's end is one edge of a shadow, and one within it is a pillar or a gap.
import { cross as cartesian, greatest, range } from 'd3-array';
import { energy } from '../../math/complex.ts';
import { dotProduct, eachTimes, extent, orthogonalTo, sum } from '../../math/numbers.ts';
import { cross, type Vector3 } from '../../math/vector.ts';
import { placesAlong } from '../../model/array/sites.ts';
import { shadeAmplitudes } from '../../model/path/factors/shade.ts';
import { across } from '../../model/path/mirror.ts';
import type { Shade } from '../../model/path/point.ts';
import type { Setup } from '../space/setup.ts';
import { SHADE, VISIBILITY } from '../tuning.ts';
import { type Heard, sizesOf } from './phase-fit.ts';

export interface Strip {
  /** Each port's place across the strip, and along the array's other axes. All have a root mean square of 1. */
  readonly places: Float64Array;
  readonly others: readonly Float64Array[];
  /** Infinite on a side where it reaches the array's end. */
  readonly from: number;
  readonly to: number;
  /** The mean amplitude within it, and outside. */
  readonly levels: readonly [number, number];
  /** The energy by which those two match better than one. */
  readonly gain: number;
}

/** Each form less its parts along those before it, at a root mean square of 1. One that adds next to nothing is left out. */
function orthonormal(forms: readonly Float64Array[]): Float64Array[] {
  const kept: Float64Array[] = [];
  for (const form of forms) {
    const rest = orthogonalTo(kept, form);
    const size = Math.sqrt(energy(rest) / rest.length);
    if (energy(rest) > 1e-4 * energy(form)) kept.push(rest.map((x) => x / size));
  }
  return kept;
}

/** The best strip, for a wave from the direction `e`. A shadow falls on a solid array as that wave sees it. */
export function bestStrip({ sounder, domain }: Setup, e: Vector3, heard: Heard): Strip | undefined {
  const side = across(e, domain.axes[0]);
  const axes = domain.rank < 3 ? domain.axes.slice(0, domain.rank) : [side, cross(e, side), e];
  const [x, y, ...depth] = orthonormal(axes.map((axis) => placesAlong(sounder.positionsM, axis)));
  const sizes = sizesOf(heard);
  const turned = (angle: number): Float64Array => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return y ? x.map((_, m) => cos * x[m] + sin * y[m]) : x;
  };
  const strips = range(x ? (y ? SHADE.angles : 1) : 0).map((i) => {
    const angle = (Math.PI * i) / SHADE.angles;
    const places = turned(angle);
    return { places, angle, ...stripAlong(places, sizes, heard.shares) };
  });
  const best = greatest(strips, ({ gain }) => gain);
  return best?.gain ? { ...best, others: y ? [turned(best.angle + Math.PI / 2), ...depth] : [] } : undefined;
}

function stripAlong(places: Float64Array, sizes: Float64Array, shares: Float64Array): Omit<Strip, 'places' | 'others'> {
  const [[low, high], count] = [extent(places), VISIBILITY.groups];
  const width = (high - low) / count;
  // The sums before each bound of the parts.
  const [sizeTo, shareTo] = [new Float64Array(count + 1), new Float64Array(count + 1)];
  for (let m = 0; m < places.length; m++) {
    const part = Math.min(count, 1 + Math.floor((places[m] - low) / width));
    sizeTo[part] += sizes[m];
    shareTo[part] += shares[m];
  }
  for (let i = 1; i <= count; i++) {
    sizeTo[i] += sizeTo[i - 1];
    shareTo[i] += shareTo[i - 1];
  }
  let best: ReturnType<typeof stripAlong> = { from: 0, to: 0, levels: [0, 0], gain: 0 };
  for (let first = 0; first < count; first++) {
    for (let end = first + 1; end < count; end++) {
      const [size, share] = [sizeTo[end] - sizeTo[first], shareTo[end] - shareTo[first]];
      const rest = shareTo[count] - share;
      const [within, outside] = [size / share, (sizeTo[count] - size) / rest];
      const gain = ((within - outside) ** 2 * share * rest) / shareTo[count];
      const from = first > 0 ? low + first * width : Number.NEGATIVE_INFINITY;
      if (gain > best.gain) best = { from, to: low + end * width, levels: [within, outside], gain };
    }
  }
  return best;
}

/** The shade on a strip's bounds that best matches the amplitudes, and the share of their energy that it holds. */
export function shadeOn({ places, others, from, to, levels }: Strip, heard: Heard): { shade: Shade; share: number } {
  const [sizes, { shares }] = [sizesOf(heard), heard];
  // Positive within the strip, with a slope of 1 at its bounds.
  const inward = places.map((x) => (to - x) * (Number.isFinite(from) ? (x - from) / (to - from) : 1));
  const sign = Math.sign(levels[0] - levels[1]);
  const darkest = Math.min(...levels) / Math.max(...levels);
  const tried = cartesian(SHADE.slopes, [0, darkest]).map(([slope, floor]) => {
    const light = inward.map((x) => sign * slope * x);
    const amplitudes = shadeAmplitudes({ light, floor });
    const held = dotProduct(amplitudes, sizes) ** 2 / dotProduct(eachTimes(amplitudes, amplitudes), shares);
    return { light, floor, held };
  });
  const { light, floor, held } = greatest(tried, (each) => each.held) ?? tried[0];
  // The boundary may move and sharpen along the other axes.
  const powers = range(SHADE.degree + 1).map((power) => places.map((x) => x ** power));
  const shapes = orthonormal([...powers, ...others, ...others.map((other) => eachTimes(other, places))]);
  return { shade: { light, floor, shapes }, share: held / sum(sizes.map((size, m) => size ** 2 / (shares[m] || 1))) };
}
