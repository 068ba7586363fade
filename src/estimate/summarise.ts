// From a method's paths to the result: their order and number, their uncertainty, and what they leave unexplained.

import { argmax } from '../math/numbers.ts';
import { COORDINATE_AXES, type Vector3 } from '../math/vector.ts';
import { centroid } from '../model/array/geometry.ts';
import { matchedTransform } from '../model/band/delay-transform.ts';
import { addCables } from '../model/cables.ts';
import { inOrderOf } from '../model/link.ts';
import { strongestFirst } from '../model/path/steering-vector.ts';
import { placeOfRow } from '../model/sounder.ts';
import { elementCount, txPortCount } from '../model/sounding.ts';
import { VERSION } from '../version.ts';
import { findingsOf } from './calibration/findings.ts';
import { offsetUncertainty } from './calibration/offset-uncertainty.ts';
import { badSamplesOf, badSampleWarnings, goodEnergy } from './diagnostics/bad-samples.ts';
import { beyondSpanWarnings } from './diagnostics/beyond-span.ts';
import { describePaths } from './diagnostics/describe.ts';
import { describeTimes, motionWarnings } from './diagnostics/motion.ts';
import { orderFits } from './diagnostics/orders.ts';
import { spectrumWarnings } from './diagnostics/spectra.ts';
import { clutterWarning, warningsOf } from './diagnostics/warnings.ts';
import type { Extraction } from './extraction.ts';
import type { Clutter, FitInput, PathFit } from './fit/path-fit.ts';
import { keptShare, mend } from './noise/bad-samples.ts';
import { diffuseOf } from './noise/diffuse.ts';
import type { DelayFilter } from './noise/local-power.ts';
import { Noise, whiteFloor } from './noise/noise.ts';
import type { PowerProfile } from './noise/profile.ts';
import { hasTail, noiseOf, powerProfile } from './noise/profile.ts';
import type { FullSettings } from './settings.ts';
import type { Setup } from './space/setup.ts';
import { calibrated, endsByRole } from './space/setup.ts';
import { unevenFrequencies } from './spectra.ts';
import { withTotal } from './totals/total.ts';
import { SCAN_OVERSAMPLING } from './tuning.ts';
import type { Estimate } from './types.ts';

/** Under the AIC, this leaves only the chosen paths in the fit. */
export async function summarise(
  fit: PathFit,
  { sounding, settings, backend }: FitInput,
  extraction: Extraction,
): Promise<Estimate> {
  const { setup, samples, scale } = fit;
  const { sounder } = setup;
  const extracted = fit.paths.length;
  const filter = extraction.filter ?? wholeBandFilter(setup);
  const profileOf = async (): Promise<PowerProfile> =>
    powerProfile(setup, filter.band, await fit.profiles(filter.transform));
  const whitened = await profileOf();
  const floor = whiteFloor(fit, whitened);
  const { clutter, mended } = fit.state;
  // Each path has fitted away three complex degrees of freedom.
  const meanPower = fit.energy / Math.max(samples / 2, keptShare(fit) * samples - 3 * extracted);
  const noise = noiseOf(fit, settings, hasTail(whitened, floor) || clutter.length > 0 ? floor : meanPower);

  // To the user, what whitening has taken out is a part of the residual.
  const setClutter = async (to: readonly Clutter[]): Promise<void> => {
    fit.state = { ...fit.state, clutter: to };
    if (clutter.length > 0) await (mended.bad ? mend(fit, mended.bad) : fit.measure());
  };
  await setClutter([]);
  const { state } = fit;
  const blends = fit.paths.filter(({ origin }) => extraction.blends?.some((blend) => blend.origin === origin));
  if (blends.length > 0) await fit.update(fit.without(blends), []);
  const diffuse = await diffuseOf(fit, await profileOf(), floor);
  fit.state = state;
  const orders = orderFits(fit, noise, settings.gamma);
  const count = settings.order === 'aic' ? argmax(orders.map(({ aic }) => -aic)) : extracted;
  if (count < extracted) await fit.update([], strongestFirst(fit.paths).slice(0, count));
  const badSamples = badSamplesOf(sounding, mended.bad, (row) => placeOfRow(sounder, row));
  const total = badSamples ? scale ** 2 * goodEnergy(sounding, sounding.samples, badSamples) : samples;
  const powerExtraction = count > 0 ? 1 - fit.energy / total : 0;
  await setClutter(clutter);

  const centroidsM = [sounding.positionsM, sounding.txPositionsM ?? new Float64Array(3)].map(centroid);
  const offsets = offsetUncertainty(fit, noise);
  const noiseModel = await Noise.of(fit, settings, filter, noise);
  const paths = await describePaths(fit, {
    noise: noiseModel,
    centroidsM,
    blends: extraction.blends,
    isImitating: extraction.stopReason === 'imitating',
    faults: extraction.faults,
    offsets,
  });
  const faults = sounder.faults && addCables(inOrderOf(sounder, sounder.faults), settings.faults ?? {}, 1);
  const [receiver, transmitter] = endsByRole(setup);
  const findings = faults ? findingsOf(calibrated(setup, inOrderOf(sounder, faults))) : [];

  const noisePower = settings.noisePower ?? noise / scale ** 2;
  return withTotal({
    format: 1,
    version: VERSION,
    paths,
    powerExtraction,
    noisePower,
    diffuse,
    badSamples,
    selfCalibration: findings.length > 0 ? { findings } : null,
    orders,
    stopReason: stopReasonOf(settings, extraction, count < extracted),
    warnings: [
      ...badSampleWarnings(badSamples),
      ...clutter.map(clutterWarning),
      ...spectrumWarnings(setup, paths),
      ...(diffuse ? await beyondSpanWarnings(fit, noiseModel) : []),
      ...motionWarnings(setup, paths),
      ...warningsOf({ ...setup, settings }, paths, diffuse, noisePower),
    ],
    backend: backend.info,
    settings: {
      ...settings,
      ...(faults && { fittedFaults: faults }),
      ...(offsets && { fittedOffsets: offsets.offsets }),
    },
    sounding: {
      elements: elementCount(sounding),
      frequencies: sounder.frequenciesHz.length,
      bandHz: [sounder.frequenciesHz[0], sounder.frequenciesHz[sounder.frequenciesHz.length - 1]],
      ...(paths.some(({ spectrum }) => spectrum) && unevenFrequencies(sounder.frequenciesHz)),
      ...describeTimes(sounding, sounder),
      centroidM: centroidsM[0],
      blindAxes: blindAxesOf(receiver),
      ...(sounder.link && {
        transmitter: { ports: txPortCount(sounding), centroidM: centroidsM[1], blindAxes: blindAxesOf(transmitter) },
      }),
    },
  });
}

function blindAxesOf(end: Setup | undefined): readonly Vector3[] {
  return end?.domain.axes.slice(end.domain.rank).map(([x, y, z]) => [x + 0, y + 0, z + 0]) ?? COORDINATE_AXES;
}

function wholeBandFilter({ sounder: { band }, domain, tables }: Setup): DelayFilter {
  return { band, transform: matchedTransform(band, domain.window, SCAN_OVERSAMPLING), overlaps: tables[0] };
}

function stopReasonOf(settings: FullSettings, { stopReason }: Extraction, cutByAic: boolean): string {
  if (stopReason === 'misfit') return 'the sounding does not fit its description';
  if (stopReason === 'imitating') return 'further paths only imitated what the model leaves of the strongest';
  if (cutByAic) return `the AIC is least there (gamma ${settings.gamma})`;
  if (stopReason === 'stalled') return 'further paths did not last when they were fitted with the others';
  if (stopReason === 'limit')
    return `reached the limit of ${settings.maxPaths} ${settings.maxPaths === 1 ? 'path' : 'paths'}`;
  if (settings.order === 'cfar' || (settings.order === 'aic' && settings.method === 'refined')) {
    return `no further path passes the test at a false-alarm rate of ${settings.falseAlarmRate}`;
  }
  return 'no further path is left in the residual';
}
