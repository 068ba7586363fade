// A spectrum that several paths share may be cheaper as the sounder's response. The test for that response asks all strong
// paths to agree, so one wall among them can hide it.

import { greatest } from 'd3-array';
import { energy, innerProduct } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import type { Spectrum } from '../../model/path/point.ts';
import { energyOf, withPoint } from '../../model/path/steering-vector.ts';
import { priorOf, strongWindows } from '../calibration/response.ts';
import type { SelfCalibration } from '../calibration/self-calibration.ts';
import { type Effort, hopeOf, onTrial } from '../fit/effort.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { MOST_TRIES } from '../tuning.ts';
import type { Descent } from './descent.ts';
import { refitSpectra } from './factors.ts';

const spectrumOf = ({ vector }: FittedPath): Spectrum => vector.point.spectrum as Spectrum;

export async function shareSpectra(descent: Descent, calibration: SelfCalibration, given: Effort): Promise<boolean> {
  const { fit } = descent;
  const { faults } = calibration;
  const { sounder, threshold } = fit.setup;
  const shaped = fit.paths.filter(({ vector }) => vector.spectrum);
  if (shaped.length < 2) return false;
  const power = await descent.powerAmong(shaped);
  const areAlike = (a: FittedPath, b: FittedPath): boolean => {
    const [first, second] = [a, b].map(spectrumOf);
    const unlike = 1 - energy(innerProduct(first.values, second.values)) / sounder.law.length ** 2;
    return unlike * Math.min(energyOf(a), energyOf(b)) < (threshold + 2 * (first.unknowns + second.unknowns)) * power;
  };
  const groups = shaped.map((path) => [path, ...shaped.filter((other) => other !== path && areAlike(path, other))]);
  const group =
    greatest(groups, (some: FittedPath[]) => sum(some.slice(1).map((path) => spectrumOf(path).unknowns))) ?? [];
  if (group.length < 2) return false;
  const propose = async (_: unknown, lacking: () => number): Promise<void> => {
    const [effort, hasHope] = [onTrial(given, lacking), hopeOf(lacking)];
    const { response } = faults.found;
    const windows = new Map([
      ...strongWindows(priorOf(sounder.band, spectrumOf(group[0]).values)),
      ...response.windows,
    ]);
    faults.found = { ...faults.found, response: { ...response, windows } };
    const flat = group.map((path) => withPoint(sounder, path, { ...path.vector.point, spectrum: undefined }));
    await refine(fit, fit.without(group), flat, effort);
    // The other spectra hold the response back, until they have followed it.
    for (let left = 2 * MOST_TRIES; left > 0; left--) {
      await calibration.converge(descent.noise.white, effort);
      if (!(await refitSpectra(descent, effort)) || !hasHope(left)) break;
    }
  };
  return descent.try({ name: 'share spectra', power, propose });
}
