// The field behind a knife edge, by Fresnel's integrals.
import { type Complex, polar, times } from './complex.ts';

/** Up to this depth in the shadow the edge's wave is tabulated, at so many points in each unit. */
const [TABLE_DEPTH, PER_UNIT] = [8, 32];
/** So many terms are good to 1e-12: of a Taylor series between those points, and of the continued fraction beyond them. */
const TERMS = 8;

/**
 * The field over that of free space, at the Fresnel-Kirchhoff parameter v, which is positive where the source is in sight:
 * (1 + j) / 2 times the integral of exp(-j pi t^2 / 2) from -v to infinity.
 */
export function knifeEdgeField(v: number): Complex {
  const { re, im } = times(edgeWave(v), polar(1, (-v * v) / 4));
  return { re: re + (v > 0 ? 1 : 0), im };
}

/** That field less the direct wave, and without the phase of the way round the edge. It changes slowly on either side. */
export function edgeWave(v: number): Complex {
  const depth = Math.abs(v);
  const node = Math.round(depth * PER_UNIT);
  const { re, im } =
    depth < TABLE_DEPTH ? continued(nodes()[node], node / PER_UNIT, depth - node / PER_UNIT) : byFraction(depth);
  return v > 0 ? { re: -re, im: -im } : { re, im };
}

const table: Complex[] = [{ re: 0.5, im: 0 }];

function nodes(): readonly Complex[] {
  for (let n = table.length - 1; n < TABLE_DEPTH * PER_UNIT; n++)
    table.push(continued(table[n], n / PER_UNIT, 1 / PER_UNIT));
  return table;
}

/** The wave a step deeper than x, from the wave w at x. The Taylor series follows from w' = j pi x w - (1 + j) / 2. */
function continued(wave: Complex, x: number, step: number): Complex {
  let { re, im } = wave;
  let termRe = re;
  let termIm = im;
  // What adds to x times a term to make the next. At first that is the constant, over j pi.
  let restRe = -0.5 / Math.PI;
  let restIm = 0.5 / Math.PI;
  for (let n = 1; n <= TERMS; n++) {
    const factor = (Math.PI * step) / n;
    const nextRe = -factor * (x * termIm + restIm);
    const nextIm = factor * (x * termRe + restRe);
    restRe = step * termRe;
    restIm = step * termIm;
    termRe = nextRe;
    termIm = nextIm;
    re += termRe;
    im += termIm;
  }
  return { re, im };
}

/** exp(z^2) erfc(z) / 2 at z = (1 + j) sqrt(pi) x / 2, by Laplace's continued fraction. */
function byFraction(x: number): Complex {
  const part = (Math.sqrt(Math.PI) * x) / 2;
  let re = part;
  let im = part;
  for (let n = TERMS; n > 0; n--) {
    const factor = n / 2 / (re * re + im * im);
    re = part + factor * re;
    im = part - factor * im;
  }
  const factor = 1 / (2 * Math.sqrt(Math.PI) * (re * re + im * im));
  return { re: factor * re, im: -factor * im };
}
