// A result's spectra are lists over its own frequencies. This says which those are, and moves its paths to others.
import { max, mean } from 'd3-array';
import { InputError } from '../errors.ts';
import { type Complex, combination, squared } from '../math/complex.ts';
import { knifeEdgeField } from '../math/fresnel.ts';
import { linspace } from '../math/numbers.ts';
import { bracket } from '../model/antenna/antenna.ts';
import type { Departure, Path } from '../model/path/path.ts';
import { centreFrequency } from '../model/sounding.ts';
import type { Estimate } from './types.ts';

/** What a result must record of its frequencies, beside their number and their ends. */
export function unevenFrequencies(f: Float64Array): Pick<Estimate['sounding'], 'frequenciesHz'> {
  return areSameFrequencies(f, linspace(f[0], f[f.length - 1], f.length)) ? {} : { frequenciesHz: [...f] };
}

export function frequenciesOf({ sounding: { frequenciesHz, bandHz, frequencies } }: Estimate): Float64Array {
  return frequenciesHz ? Float64Array.from(frequenciesHz) : linspace(...bandHz, frequencies);
}

/** They may differ by a hundredth of a step, as those of a text file do through rounding. */
function areSameFrequencies(a: Float64Array, b: Float64Array): boolean {
  const stepHz = (a[a.length - 1] - a[0]) / (a.length - 1);
  return a.length === b.length && a.every((f, k) => Math.abs(f - b[k]) <= stepHz / 100);
}

/** Throws an InputError if the result has spectra, and these are not their frequencies. */
export function checkSpectra(estimate: Estimate, frequenciesHz: Float64Array): void {
  if (!estimate.paths.some(({ spectrum }) => spectrum) || areSameFrequencies(frequenciesOf(estimate), frequenciesHz))
    return;
  throw new InputError("The paths' spectra were found at other frequencies than this sounding's.");
}

/**
 * A result's paths as they are at other frequencies, for `synthesize`: with their gains at the middle of those, and their
 * spectra on them. Beyond the measured band a spectrum follows its power law if it has one, and else keeps its last value.
 */
export function pathsAt(estimate: Estimate, frequenciesHz: Float64Array): Path[] {
  if (!(frequenciesHz.length > 0 && frequenciesHz.every((f) => f > 0 && Number.isFinite(f)))) {
    throw new InputError('The frequencies must be finite and above 0 Hz, and there must be one at least.');
  }
  const measuredHz = frequenciesOf(estimate);
  const rise = centreFrequency(frequenciesHz) / centreFrequency(measuredHz);
  return estimate.paths.map(({ powerDb, snrDb, std, ...path }) => {
    const spectrum = path.spectrum && resampled(path.spectrum, path.spectrumExponent ?? 0, measuredHz, frequenciesHz);
    const rms = Math.sqrt(mean(spectrum ?? [], squared) ?? 1);
    const [arriving, leaving] = [path, path.departure].map((end) => fringesAt(end, rise));
    const size = rms * arriving.size * leaving.size * (estimate.settings.amplitudeLaw === 'flat' ? 1 : 1 / rise);
    const resized = <Entry extends Complex | null>(x: Entry): Entry => x && (scaled(x, size) as Entry);
    const { polarisation, fittedPolarisation, departure } = path;
    return {
      ...path,
      ...arriving.fringes,
      gain: resized(path.gain),
      spectrum: spectrum?.map((x) => scaled(x, 1 / (rms || 1))) ?? null,
      ...(departure && { departure: { ...departure, ...leaving.fringes } }),
      ...(polarisation && { polarisation: polarisation.map((row) => row.map(resized)) }),
      ...(fittedPolarisation && { fittedPolarisation: fittedPolarisation.map((row) => row.map(resized)) }),
    };
  });
}

const scaled = ({ re, im }: Complex, factor: number): Complex => ({ re: factor * re, im: factor * im });

function resampled(spectrum: readonly Complex[], exponent: number, from: Float64Array, to: Float64Array): Complex[] {
  return Array.from(to, (f) => {
    const [[below, share], [above] = []] = bracket(from, f);
    if (above === undefined) return scaled(spectrum[below], (f / from[below]) ** exponent);
    return combination(spectrum[below], share, spectrum[above], 1 - share);
  });
}

/** A taper and a knife edge's fringes at `rise` times the frequency, and by how much the brightest fringe has grown. */
function fringesAt(end: Departure | undefined, rise: number): { fringes: Partial<Departure>; size: number } {
  const tapered = end?.taperDb && { taperDb: end.taperDb.map((db) => db * rise ** 2) };
  if (!end?.clearance) return { fringes: { ...tapered }, size: 1 };
  const clearance = end.clearance.map((v) => v * Math.sqrt(rise));
  const [before, after] = [end.clearance, clearance].map((all) =>
    all.map((v) => Math.sqrt(squared(knifeEdgeField(v)))),
  );
  const brightest = max(after) ?? 1;
  return {
    fringes: { ...tapered, clearance, visibility: after.map((x) => x / brightest) },
    size: brightest / (max(before) ?? 1),
  };
}
