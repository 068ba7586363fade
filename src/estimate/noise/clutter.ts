// Whitening along frequency. Strong power within a few delay cells, such as crosstalk, leaks through its sidelobes to every
// delay, and hides weak paths there. It is no wave, so each row has its own: a pulse at each of some closely spaced delays,
// with gains that have a Gaussian prior. Subtracting their estimate from the residual is what whitens it.

import { range } from 'd3-array';
import { factorise, substitute } from '../../math/cholesky.ts';
import { complexList, energy, polar, quarterTurned } from '../../math/complex.ts';
import { argmax, medianOf } from '../../math/numbers.ts';
import { dotProducts } from '../../math/products.ts';
import type { Term } from '../../model/path/term.ts';
import { knotCount } from '../../model/sounder.ts';
import type { Effort } from '../fit/effort.ts';
import type { Clutter, PathFit } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { delayGap } from '../space/domain.ts';
import { CLUTTER } from '../tuning.ts';
import type { DelayFilter } from './local-power.ts';

/** The power that whitening has taken out at a delay. */
export function clutterPower({ setup: { domain, sounder }, state }: PathFit, delayS: number): number {
  const isAt = (other: number): boolean =>
    Math.abs(delayGap(domain, delayS, other)) * sounder.band.widthHz < CLUTTER.reach;
  return Math.max(0, ...state.clutter.filter(({ delaysS }) => delaysS.some(isAt)).map(({ power }) => power));
}

/** The cells round the residual's loudest delay that stand above its sidelobes, if those double the noise and the cells are few. */
export async function loudestClutter(
  fit: PathFit,
  { band, transform }: DelayFilter,
  white: number,
): Promise<Clutter | undefined> {
  const { plain, windowed } = await fit.profiles(transform);
  const { size, stepS } = transform;
  const sidelobes = medianOf(plain.filter((power) => power > 0));
  if (sidelobes < 2 * white) return undefined;
  const peak = argmax(windowed);
  const power = plain[peak];
  const isLoud = (n: number): boolean => windowed[n & (size - 1)] * power > CLUTTER.edge * sidelobes * windowed[peak];
  const most = Math.min(CLUTTER.cells, band.count / 4) / band.widthHz / stepS;
  let [first, last] = [peak, peak];
  while (last - first <= most && isLoud(first - 1)) first--;
  while (last - first <= most && isLoud(last + 1)) last++;
  if (last - first > most) return undefined;
  const { sounder, domain } = fit.setup;
  const [periodS, middleS] = [size * stepS, (domain.window.fromS + domain.window.toS) / 2];
  const firstS = first * stepS - periodS * Math.round((peak * stepS - middleS) / periodS);
  const spacingS = CLUTTER.spacing / sounder.band.widthHz;
  // A pulse is made up from those on both sides of it, so there is one more at each end.
  const delaysS = range(-1, Math.ceil(((last - first) * stepS) / spacingS) + 2).map((n) => firstS + n * spacingS);
  return { delaysS, power, pulses: [] };
}

/** Estimates the pulses of the fit's clutter afresh from its residual, by a Wiener filter. */
export async function whiten(fit: PathFit, white: number, effort: Effort): Promise<void> {
  const { sounder } = fit.setup;
  const { rows, law, band } = sounder;
  const emptied = fit.state.clutter.map((each) => ({ ...each, pulses: [] }));
  const delaysS = emptied.flatMap((each) => each.delaysS);
  const n = delaysS.length;
  const [scale, knots] = [1 / Math.sqrt(energy(law)), knotCount(sounder)];
  const pulseOf = (delayS: number, gainAt: (at: number) => number): Term => ({
    delaysS: new Float64Array(rows).fill(delayS),
    amplitudes: new Float64Array(2 * rows * knots).map(
      (_, i) => scale * gainAt(2 * Math.floor(i / 2 / knots) + (i % 2)),
    ),
  });

  // The normal equations of the gains' real and imaginary parts are the same for every row.
  const shapes = delaysS.map((delayS) =>
    complexList(law.length, (k) => polar(scale * law[k], -band.offsetsHz[k] * delayS)),
  );
  const columns = shapes.flatMap((shape) => [shape, quarterTurned(shape)]);
  const matrix = dotProducts(columns);
  const priors = emptied.flatMap((each) => each.delaysS.map(() => Math.max(white / each.power, CLUTTER.leastPrior)));
  for (let i = 0; i < 2 * n; i++) matrix[i * (2 * n + 1)] += priors[i >> 1];
  factorise(matrix, 2 * n);

  fit.state = { ...fit.state, clutter: emptied };
  // The pulses could stand in for any error of a path among them, so such a path is fitted first, and without them.
  const covered = fit.paths.filter(({ vector }) => clutterPower(fit, vector.point.delayS) > 0);
  if (covered.length > 0) await refine(fit, fit.without(covered), covered, effort);
  const { moments } = await fit.residual.correlate(delaysS.map((delayS) => pulseOf(delayS, (at) => 1 - (at % 2))));
  const gains = range(rows).map((m) => {
    const own = new Float64Array(2 * n).map((_, i) => moments[i >> 1][4 * m + (i % 2)]);
    substitute(matrix, own);
    return own;
  });
  const pulses = delaysS.map((delayS, i) => pulseOf(delayS, (at) => gains[at >> 1][2 * i + (at % 2)]));
  fit.state = {
    ...fit.state,
    clutter: emptied.map((each) => ({ ...each, pulses: pulses.splice(0, each.delaysS.length) })),
  };
  await fit.measure();
}
