// A step in phase that all elements share, as where Wi-Fi rotates its tones or a sweep is joined from bands.
//
// At each boundary between two points, those above it are turned by the angle that makes a window round it likeliest
// under the sounding's own covariance. A fade also turns the phase quickly, but as the covariance predicts,
// so turning it back gains nothing.
//
// False alarms: without a step, the gain in likelihood over the misfit that is left is a square of a Student variable.
// Its scale depends on how far the rows err together, and is read from the median over all boundaries.
import { median, range } from 'd3-array';
import { RADIANS_PER_DEGREE } from '../../../math/angles.ts';
import { type Complex, energy, squared } from '../../../math/complex.ts';
import { clamp, sum } from '../../../math/numbers.ts';
import { GAP_STEPS, precisionsOf, WINDOW } from './covariance.ts';
import { runsOf, type Stretch } from './excerpt.ts';

export interface PhaseStep {
  readonly kind: 'phase step';
  /** The phase above the step less that below it. */
  readonly angleDeg: number;
  /** The points on either side. */
  readonly betweenHz: readonly [below: number, above: number];
}

/** A step has so many points on each side. Fewer would be bad samples. */
const LEAST_SIDE = 3;
/** A smaller step moves under a hundredth of a path's power, and is as likely a fault of the covariance. */
const LEAST_STEP_DEG = 10;
/** However many rows there are, their errors count as those of no more than 16 independent ones. */
const LEAST_SCALE = 1 / 16;
/** The median of the square of a standard normal variable. */
const MEDIAN_SQUARE = 0.455;

interface Boundary {
  /** The first point above it, and the first of its window. */
  readonly above: number;
  readonly start: number;
  readonly angleDeg: number;
  /** How far the window's misfit falls if the step is undone. */
  readonly gain: number;
  /** What is left of it. The covariance expects 1 for each point. */
  readonly misfit: number;
  /** The most that it falls if a single frequency is rescaled instead. */
  gainOfOnePoint(): number;
}

type Span = readonly [from: number, below: number];

export function phaseStepsOf(rows: readonly Float64Array[], stretch: Stretch, falseAlarmRate: number): PhaseStep[] {
  const { frequenciesHz, cut } = stretch;
  const aboveGaps = runsOf(frequenciesHz, GAP_STEPS).map(([first]) => first);
  const boundaries = boundariesOf(rows.map(cut), frequenciesHz);
  return significant(boundaries, aboveGaps, falseAlarmRate / frequenciesHz.length).map(({ above, angleDeg }) => ({
    kind: 'phase step',
    angleDeg,
    betweenHz: [frequenciesHz[above - 1], frequenciesHz[above]],
  }));
}

function significant(boundaries: readonly Boundary[], aboveGaps: readonly number[], chanceOfEach: number): Boundary[] {
  const usualMisfit = median(boundaries, ({ misfit }) => misfit) ?? 0;
  const scoreOf = ({ gain, misfit }: Boundary): number => (2 * WINDOW * gain) / Math.max(misfit, usualMisfit, WINDOW);
  const usualScale = Math.max((median(boundaries, scoreOf) ?? 0) / MEDIAN_SQUARE, LEAST_SCALE);
  // Neighbouring windows overlap, so the median is worth fewer values than it has.
  const freedom = boundaries.length / 2;
  // A bound on the square of a Student variable, which it passes with less than that chance.
  const threshold = freedom * (chanceOfEach ** (-2 / freedom) - 1);
  const isStep = (boundary: Boundary): boolean => {
    const { above, angleDeg, gain, gainOfOnePoint, misfit } = boundary;
    // The other boundaries say nothing of the errors across a gap, so there the rows are taken to err as one.
    const scale = aboveGaps.includes(above) ? Math.max(1, usualScale) : usualScale;
    if (!(scoreOf(boundary) > scale * threshold && Math.abs(angleDeg) > LEAST_STEP_DEG)) return false;
    // A bad sample also gains from a step. But rescaling it gains more, and the step leaves much of its misfit.
    return gain > gainOfOnePoint() && gain > 2 * (misfit - usualMisfit);
  };
  const candidates = boundaries.filter(isStep);
  const steps: Boundary[] = [];
  for (const next of candidates.sort((a, b) => b.gain - a.gain)) {
    if (!steps.some(({ above }) => next.start < above && above < next.start + WINDOW)) steps.push(next);
  }
  return steps.sort((a, b) => a.above - b.above);
}

function boundariesOf(rows: readonly Float64Array[], frequenciesHz: Float64Array): Boundary[] {
  const points = frequenciesHz.length;
  const [products, precisions] = [productsOf(rows), precisionsOf(rows, frequenciesHz)];
  const all: Span = [0, WINDOW];
  return range(LEAST_SIDE, points - LEAST_SIDE + 1).flatMap((above) => {
    const start = clamp(above - WINDOW / 2, 0, points - WINDOW);
    const precision = precisions[start];
    if (!precision) return [];
    const terms = termsOf(products, start, precision);
    // A step turns the terms that span it, and they are least when they point along the negative axis.
    const { re, im } = terms([0, above - start], [above - start, WINDOW]);
    const gain = 2 * (Math.sqrt(re * re + im * im) + re);
    const gainOfPoint = (i: number): number => squared(terms([i, i + 1], all)) / terms([i, i + 1], [i, i + 1]).re;
    return {
      above,
      start,
      angleDeg: Math.atan2(-im, -re) / RADIANS_PER_DEGREE,
      gain,
      misfit: terms(all, all).re - gain,
      gainOfOnePoint: () => Math.max(...range(WINDOW).map(gainOfPoint)),
    };
  });
}

/** [point][lag][re, im]: the sum over rows of the later sample times the earlier one's conjugate, at unit mean power. */
function productsOf(rows: readonly Float64Array[]): Float64Array {
  const products = new Float64Array(WINDOW * rows[0].length);
  for (const row of rows) {
    for (let i = 0; i < row.length; i += 2) {
      const end = Math.min(row.length, i + 2 * WINDOW);
      for (let j = i, at = WINDOW * i; j < end; j += 2, at += 2) {
        products[at] += row[i] * row[j] + row[i + 1] * row[j + 1];
        products[at + 1] += row[i] * row[j + 1] - row[i + 1] * row[j];
      }
    }
  }
  const meanPower = sum(rows.map(energy)) / (rows[0].length / 2);
  for (let i = 0; i < products.length; i++) products[i] /= meanPower;
  return products;
}

/**
 * A window's misfit is the sum over pairs of its points of precision times product. This gives the part of that sum with
 * the first point in one span and the second in another, counted from the window's start.
 */
function termsOf(products: Float64Array, start: number, precision: Float64Array): (a: Span, b: Span) => Complex {
  return (first, second) => {
    let re = 0;
    let im = 0;
    for (let i = first[0]; i < first[1]; i++) {
      for (let j = second[0]; j < second[1]; j++) {
        const at = 2 * (WINDOW * (start + Math.min(i, j)) + Math.abs(j - i));
        const entry = 2 * (2 * WINDOW * i + j);
        const productIm = j < i ? -products[at + 1] : products[at + 1];
        re += precision[entry] * products[at] + precision[entry + 1] * productIm;
        im += precision[entry] * productIm - precision[entry + 1] * products[at];
      }
    }
    return { re, im };
  };
}
