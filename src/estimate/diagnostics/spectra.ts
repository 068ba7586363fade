// How far the paths' spectra can be trusted.
import { squared } from '../../math/complex.ts';
import { dotProduct, sum } from '../../math/numbers.ts';
import { NEPERS_PER_DB } from '../../model/faults.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { logarithms } from '../factors/spectrum-shapes.ts';
import type { Setup } from '../space/setup.ts';
import type { EstimatedPath } from '../types.ts';

/**
 * In noise of that power: the deviation of a power law's exponent, and what a spectrum adds to that of the path's power.
 * That power is a mean over the band, which counts the frequencies that are heard faintly as much as the others.
 */
export function spectrumDeviations(
  { sounder }: Setup,
  path: Component,
  level: number,
): { exponent: number; powerDb: number } {
  const powersOf = (values: Float64Array): Float64Array =>
    sounder.law.map((_, k) => values[2 * k] ** 2 + values[2 * k + 1] ** 2);
  const [powers, shares] = [path.vector.spectrum ?? sounder.band.shape, sounder.band.shape].map(powersOf);
  const weights = powers.map((power, k) => power * shares[k]);
  const spread =
    dotProduct(
      weights,
      logarithms(sounder, weights).map((x) => x * x),
    ) / sum(weights);
  const widening =
    (sum(powers.map((power, k) => (shares[k] ? power / shares[k] : 0))) * sum(weights)) / sum(powers) ** 2;
  const variance = level / (2 * energyOf(path));
  return {
    exponent: Math.sqrt(variance / spread),
    powerDb: Math.sqrt(variance * Math.max(0, widening - 1)) / NEPERS_PER_DB,
  };
}

/** What all paths share may be the sounder's. Only a flat path that is strong enough to have shown it rules that out. */
export function spectrumWarnings({ threshold, sounder }: Setup, paths: readonly EstimatedPath[]): string[] {
  const departures = paths.flatMap(({ spectrum }) => {
    if (!spectrum) return [];
    const mean = { re: sum(spectrum.map(({ re }) => re)), im: sum(spectrum.map(({ im }) => im)) };
    return [1 - squared(mean) / spectrum.length ** 2];
  });
  if (departures.length === 0) return [];
  if (sounder.faults?.response) {
    return [
      "The paths' spectra are relative to the sounder's frequency response, which holds all that they have in common.",
    ];
  }
  const wouldShow = ({ spectrum, snrDb }: EstimatedPath): boolean =>
    !spectrum && Math.min(...departures) * 10 ** (snrDb / 10) > threshold;
  return paths.some(wouldShow)
    ? []
    : [
        "No strong path is flat, so what the paths' spectra have in common may be the sounder's response, its antennas' or the amplitude law. A `calibration` would tell.",
      ];
}
