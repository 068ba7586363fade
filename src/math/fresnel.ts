// The field behind a knife edge, by Fresnel's integrals.
import { type Complex, plus, polar, squared, times } from './complex.ts';

/** Below this the power series loses no digit that matters, and above it the continued fraction is short. */
const SERIES_BELOW = 2;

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
  const { re, im } = Math.abs(v) < SERIES_BELOW ? bySeries(Math.abs(v)) : byFraction(Math.abs(v));
  return v > 0 ? { re: -re, im: -im } : { re, im };
}

function bySeries(x: number): Complex {
  let [power, integral]: Complex[] = [
    { re: x, im: 0 },
    { re: 0, im: 0 },
  ];
  for (let n = 0; squared(power) > 1e-32; n++) {
    integral = plus(integral, { re: power.re / (2 * n + 1), im: power.im / (2 * n + 1) });
    power = times(power, { re: 0, im: (-Math.PI * x * x) / (2 * (n + 1)) });
  }
  return times(plus({ re: 0.5, im: 0 }, times({ re: -0.5, im: -0.5 }, integral)), polar(1, (x * x) / 4));
}

/** exp(z^2) erfc(z) / 2 at z = (1 + j) sqrt(pi) x / 2, by Laplace's continued fraction. */
function byFraction(x: number): Complex {
  const part = (Math.sqrt(Math.PI) * x) / 2;
  let [re, im] = [part, part];
  for (let n = 8 + Math.ceil(300 / (x * x)); n > 0; n--) {
    const factor = n / 2 / (re * re + im * im);
    [re, im] = [part + factor * re, part - factor * im];
  }
  const factor = 1 / (2 * Math.sqrt(Math.PI) * (re * re + im * im));
  return { re: factor * re, im: -factor * im };
}
