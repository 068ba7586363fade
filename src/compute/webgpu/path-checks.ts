// The known-answer checks of the two calls that only a device has. Their answers follow from theory: a climb must end
// at a path that was put there, and inner products are summed in float64 as they are written.
import { range } from 'd3-array';
import { type Complex, polar, times } from '../../math/complex.ts';
import { addNoise, seededRandom } from '../../math/random.ts';
import { along, dot, unit, type Vector3 } from '../../math/vector.ts';
import { lookUpFields } from '../../model/antenna/sampled-pattern.ts';
import { type LagTable, lookUp, type MomentTables, pulseTable } from '../../model/band/lag-table.ts';
import { wavefront } from '../../model/path/wavefront.ts';
import type { Climb, ClimbStart, Derivatives } from '../device-work.ts';
import type { Check, Specimen } from './specimen.ts';

/**
 * Paths within one pulse, and far above the specimen's noise. The first is known and the last is weak, so that both
 * kinds of cancellation must work. The climbs end at a pole and on an axis, one in each kind of frame.
 */
const PATHS = [
  { e: [0.6, -0.48, 0.64], curvature: 1, delayS: 12.2e-9, size: 2e4, isPlane: true },
  { e: [0, 0, -1], curvature: 1.5, delayS: 12.1e-9, size: 2e4, isPlane: true },
  { e: [-1, 0, 0], curvature: 0.5, delayS: 12.7e-9, size: 2e3, isPlane: false },
] as const;
type KnownPath = (typeof PATHS)[number];

const POLE: Vector3 = [0, 0, 1];
/** How far from its path a climb starts: within its main lobe. */
const OFFSET = { e: [0.02, 0.025, 0.02], curvature: 0.3, delayS: 0.1e-9 } as const;

function faultsOf({ sounder }: Specimen): NonNullable<ClimbStart['faults']> {
  return {
    factors: new Float64Array(2 * sounder.elements).map((_, i) => (i % 2 ? 0.5 * Math.sin(i) : 1)),
    lengthsM: new Float64Array(sounder.elements).map((_, m) => 0.01 * Math.cos(m)),
  };
}

/** A path's response at unit norm. */
function responseOf(specimen: Specimen, { e, curvature, delayS }: KnownPath): Derivatives['vector'] {
  const { positionsM, waveSpeed, band } = specimen.sounder;
  const { factors, lengthsM } = faultsOf(specimen);
  const { extraM, spread } = wavefront(positionsM, e, curvature);
  const weights = new Float64Array(factors.length);
  lookUpFields(specimen.problem.pattern, e, weights);
  for (let m = 0; m < spread.length; m++) {
    const wave = polar(spread[m], (-(extraM[m] + lengthsM[m]) * band.carrierHz) / waveSpeed);
    const { re, im } = times(wave, times(complexAt(weights, 2 * m), complexAt(factors, 2 * m)));
    weights.set([re, im], 2 * m);
  }
  const length = Math.hypot(...weights);
  return {
    weights: weights.map((x) => x / length),
    delaysS: extraM.map((extra, m) => delayS + (extra + lengthsM[m]) / waveSpeed),
  };
}

const complexAt = (values: ArrayLike<number>, at: number): Complex => ({ re: values[at], im: values[at + 1] });

/** The paths in the specimen's noise. */
function samplesOf(specimen: Specimen): Float64Array {
  const { offsetsHz, shape } = specimen.sounder.band;
  const samples = specimen.problem.samples.slice();
  for (const path of PATHS) {
    const { weights, delaysS } = responseOf(specimen, path);
    for (let m = 0, at = 0; m < delaysS.length; m++) {
      for (let k = 0; k < offsetsHz.length; k++) {
        const wave = polar(path.size * shape[2 * k], -offsetsHz[k] * delaysS[m]);
        const { re, im } = times(complexAt(weights, 2 * m), wave);
        samples[at++] += re;
        samples[at++] += im;
      }
    }
  }
  return samples;
}

function climbOf(specimen: Specimen): Climb {
  const { sounder, window, periodic } = specimen;
  const { band } = sounder;
  const starts = PATHS.slice(1).map((path, i): ClimbStart => {
    const e = unit(along(path.e, OFFSET.e, 1));
    return {
      e,
      curvature: path.curvature + OFFSET.curvature,
      delayS: path.delayS + OFFSET.delayS,
      frame: { isPlane: path.isPlane, pole: POLE, outward: unit(along(e, POLE, -dot(e, POLE))) },
      curvatures: [0, 3],
      delayRoomS: [-1e-9, 1e-9],
      // A start is judged without the faults, and these are so large that its groups then hear less than nothing.
      least: -1e30,
      near: [...range(i), PATHS.length - 1],
      faults: faultsOf(specimen),
    };
  });
  return {
    starts,
    known: [{ vector: responseOf(specimen, PATHS[0]), gain: { re: PATHS[0].size, im: 0 } }],
    positionsM: sounder.positionsM,
    rank: 3,
    order: new Int32Array(sounder.elements).map((_, m) => (5 * m) % sounder.elements),
    groups: 4,
    midway: 2,
    band,
    pulses: pulseTable(band, window, periodic.stepS),
    threshold: 10,
    rules: {
      steps: 8,
      trustRegion: 0.6,
      firstLoss: 0.02,
      middleLoss: 0.02,
      lastLoss: 1e-4,
      midwayDeviations: 1,
      widestTurn: 0.3,
    },
  };
}

export const CLIMB: Check = {
  // The paths pull each other's peaks aside by a quarter of this.
  tolerance: 0.05,
  variants: ['PATTERNED'],
  samples: samplesOf,
  known: () => [PATHS.slice(1).flatMap(() => [1, 1, 1, 1, 1, 1, 1])],
  async answers(residual, specimen) {
    await residual.transform(specimen.periodic);
    const job = climbOf(specimen);
    const climbed = await residual.climb?.(job);
    // Each is the share of the way from the start to the path, or of the path's size.
    const shares = job.starts.flatMap((start, i) => {
      const [path, peak] = [PATHS[i + 1], climbed?.[i].peak];
      if (!peak?.isCancelled) return [0];
      return [
        ...range(3).map((axis) => 1 + (peak.e[axis] - path.e[axis]) / OFFSET.e[axis]),
        (start.delayS - peak.delayS) / OFFSET.delayS,
        peak.gain.re / path.size,
        peak.power / path.size ** 2,
        1 + peak.floor.power / peak.power,
      ];
    });
    return [shares];
  },
};

/** Random Jacobians with two quartets of free columns, and a fixed one. */
function pairsOf({ sounder: { elements }, terms }: Specimen): [Derivatives, Derivatives][] {
  const random = seededRandom(2);
  const noise = (length: number): Float64Array => {
    const values = new Float64Array(2 * length);
    addNoise(values, 1, random);
    return values.subarray(length);
  };
  const own = new Float64Array(3 * elements).map((_, i) => Number(i % 3 === 0));
  const [a, b] = terms.slice(0, 2).map(({ delaysS }) => ({
    vector: { delaysS, weights: noise(2 * elements) },
    columns: [own, ...range(6).map((i) => noise(i === 1 ? 0 : 3 * elements))],
  }));
  return [
    [a, b],
    [b, b],
  ];
}

/** Any tables will do. */
const TABLES = [1, 2, 3].map(
  (n): LagTable => ({ values: new Float64Array(34).map((_, i) => Math.sin(n * (i % 32))), perSecond: 1e9, mask: 15 }),
) as unknown as MomentTables;

/** The sum of conj(a) b over the samples, for the columns [alpha re, alpha im, beta] that `p` and `q` give at each row. */
function productOf([a, b]: readonly Derivatives[], p: ArrayLike<number>, q: ArrayLike<number>, shift = 0): number[] {
  const [total, pulse] = [[0, 0], new Float64Array(2)];
  for (let m = 0; 3 * m < Math.min(p.length, q.length); m++) {
    const [first, second] = [complexAt(a.vector.weights, 2 * m), complexAt(b.vector.weights, 2 * m)];
    const weight = times({ re: first.re, im: -first.im }, second);
    // The coefficients of 1 and x.
    const ofA = [{ re: p[3 * m], im: -p[3 * m + 1] }, polar(p[3 * m + 2], 0.25)];
    const ofB = [complexAt(q, 3 * m), polar(q[3 * m + 2], -0.25)];
    for (let n = 0; n < (shift ? 1 : 4); n++) {
      lookUp(TABLES[shift + (n & 1) + (n >> 1)], a.vector.delaysS[m] - b.vector.delaysS[m], pulse, 0);
      const { re, im } = times(times(weight, complexAt(pulse, 0)), times(ofA[n & 1], ofB[n >> 1]));
      total[0] += re;
      total[1] += im;
    }
  }
  return total;
}

export const PRODUCTS: Check = {
  tolerance: 2e-5,
  known: (specimen) =>
    pairsOf(specimen).flatMap((pair) => {
      const [a, b] = pair;
      const strengths = range(3).map((n) => Math.hypot(...productOf(pair, a.columns[0], b.columns[0], n)));
      return [[Math.max(...strengths)], b.columns.flatMap((q) => a.columns.flatMap((p) => productOf(pair, p, q)))];
    }),
  answers: async (residual, specimen) =>
    ((await residual.products(TABLES, pairsOf(specimen), 0)) ?? []).flatMap((each) => [[each.strength], each.gram()]),
};
