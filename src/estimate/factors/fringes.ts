// Fits a knife edge's clearance, and the wavefront behind it, to what the ports hear. Far fringes are narrow, and a fit that
// starts one of them off stays there. So the edge's wave is first trusted only near the boundary, and then ever farther out.
import { range } from 'd3-array';
import {
  addMultiple,
  addScaled,
  complexList,
  complexSum,
  energy,
  multiplied,
  polar,
  quarterTurned,
} from '../../math/complex.ts';
import { extent } from '../../math/numbers.ts';
import { fringeAt } from '../../model/path/factors/knife-edge.ts';
import type { KnifeEdge } from '../../model/path/point.ts';
import type { Sounder } from '../../model/sounder.ts';
import { type Heard, type PhaseFit, solved, type Wavefronts } from './phase-fit.ts';

/** The square of the trusted clearance starts at the first dark fringe. Each step adds half a fringe, or that share if it is more. */
const [FIRST_SQUARE, STEP_SQUARE, GROWTH] = [4, 2, 0.1];
/** The steps at the end, with all ports trusted. */
const LAST_STEPS = 4;
/** A bend's prior deviation is this share of the clearance's range, times its mean square. It keeps the fit straight where it is not yet trusted. */
const BENDING = 0.1;

export interface Fringes extends Pick<PhaseFit, 'x'> {
  readonly edge: KnifeEdge;
}

/** `line` is a straight clearance that is right near the boundary. `bends` are the ways in which it may change. */
export function followFringes(
  sounder: Sounder,
  fronts: Wavefronts,
  heard: Heard,
  line: Float64Array,
  bends: readonly Float64Array[],
): Fringes | undefined {
  const { terms } = fronts;
  const sizes = bends.map((bend) => Math.sqrt(energy(bend) / bend.length));
  const shapes = bends.map((bend, n) => bend.map((x) => x / sizes[n]));
  const roots = heard.shares.map(Math.sqrt);
  const measured = heard.values.map((value, i) => value / (roots[i >> 1] || 1));
  const fields = complexList(roots.length, (m) => fringeAt(line[m], sounder));
  const x = fronts.bySteps(heardThrough(heard, fields))?.x;
  if (!x) return undefined;
  const [clearance, bent] = [line.slice(), new Float64Array(shapes.length)];
  const [low, high] = extent(clearance);
  const widening: number[] = [];
  for (
    let square = FIRST_SQUARE;
    square < Math.max(low ** 2, high ** 2);
    square += Math.max(STEP_SQUARE, GROWTH * square)
  )
    widening.push(square);
  for (const square of [...widening, ...range(LAST_STEPS).map(() => Number.POSITIVE_INFINITY)]) {
    const [here, next] = [0, DIFFERENCE].map((shift) => trustedFields(sounder, clearance, shift, line, square));
    const front = complexList(roots.length, (m) => polar(roots[m], fronts.turnsAt(x, m)));
    const unit = multiplied(front, here);
    const { re, im } = complexSum(multiplied(measured, unit, true));
    const scaled = new Float64Array(front.length);
    addScaled(scaled, front, { re: re / energy(unit), im: im / energy(unit) });
    const model = multiplied(scaled, here);
    const slope = multiplied(
      scaled,
      next.map((value, i) => (value - here[i]) / DIFFERENCE),
    );
    const left = measured.map((value, i) => value - model[i]);

    // One step of Gauss and Newton, with a row more for the prior of each shape.
    const misfit = Math.sqrt(energy(left) / left.length);
    const weights = sizes.map((size) => misfit / (BENDING * size ** 2 * (high - low)));
    const column = (values: Float64Array, byPort: Float64Array, shape = -1): Float64Array =>
      joined(
        values.map((value, i) => value * byPort[i >> 1]),
        bent.map((_, n) => (n === shape ? weights[n] : 0)),
      );
    const step = solved(
      [
        ...terms.map((term) => column(quarterTurned(model), term)),
        ...shapes.map((shape, n) => column(slope, shape, n)),
        column(model, terms[0]),
      ],
      joined(
        left,
        bent.map((value, n) => -weights[n] * value),
      ),
    )?.x;
    if (!step) return undefined;
    addMultiple(x, step, 1);
    addMultiple(bent, step.subarray(terms.length), 1);
    for (const [n, shape] of shapes.entries()) addMultiple(clearance, shape, step[terms.length + n]);
  }
  return { x, edge: { clearance, shapes } };
}

const DIFFERENCE = 1e-5;

/** The field at each port for its clearance and a shift. The edge's wave fades out where the straight clearance's square passes `square`. */
function trustedFields(
  sounder: Sounder,
  clearance: Float64Array,
  shift: number,
  line: Float64Array,
  square: number,
): Float64Array {
  const fields = new Float64Array(2 * line.length);
  for (let m = 0; m < line.length; m++) {
    const trust = Math.exp(-((line[m] ** 2 / square) ** 2));
    if (clearance[m] > 0) fields[2 * m] = 1 - trust;
    if (trust < DIFFERENCE) continue;
    const { re, im } = fringeAt(clearance[m] + shift, sounder);
    fields[2 * m] += trust * re;
    fields[2 * m + 1] = trust * im;
  }
  return fields;
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** What the ports hear of a wave that has these fields besides. */
export const heardThrough = ({ values, shares }: Heard, fields: Float64Array): Heard => ({
  values: multiplied(values, fields, true),
  shares: shares.map((share, m) => share * (fields[2 * m] ** 2 + fields[2 * m + 1] ** 2)),
});
