// Snapshots of a channel that stands still, each with its own phase and timing. Once they are aligned, their mean holds all
// that they say of the paths, and the offsets' information is apart from the paths'. So the fit of all of them together is
// that of the mean, with the snapshots aligned to its paths.
import { RADIANS_PER_DEGREE, wrapDegrees } from '../math/angles.ts';
import { energy, innerProduct } from '../math/complex.ts';
import { argmax, sum } from '../math/numbers.ts';
import { synthesize } from '../model/path/synthesize.ts';
import { snapshotCount } from '../model/sounding.ts';
import type { Match } from './calibration/alignment.ts';
import { Aligner, centred, offsetsOf } from './calibration/alignment.ts';
import { offsetWarnings } from './diagnostics/offsets.ts';
import type { FitInput } from './fit/path-fit.ts';
import { modelOf } from './settings.ts';
import { MOST_TRIES, OFFSETS } from './tuning.ts';
import type { Estimate, EstimatedOffsets } from './types.ts';

export async function asOneSnapshot(
  input: FitInput,
  estimateOn: (input: FitInput) => Promise<Estimate>,
): Promise<Estimate> {
  const { sounding, settings } = input;
  const [count, aligner] = [snapshotCount(sounding), new Aligner(sounding)];
  const noisePower = settings.noisePower && settings.noisePower / count;
  let matches = aligner.toEachOther();
  for (let tries = 1; ; tries++) {
    const mean = { ...sounding, snapshots: 1, samples: aligner.meanOf(matches) };
    const own = {
      sounding: mean,
      energy: energy(mean.samples),
      settings: { ...settings, unsynced: undefined, noisePower },
    };
    const result = await estimateOn({ ...input, ...own });
    const channel = synthesize(result.paths, mean, modelOf(result.settings));
    const next = centred(aligner.to(channel));
    // The paths are a cleaner reference than the other snapshots. That matters only if it changes their gain.
    const gained = sum(next.map(({ strength }) => strength)) / count - innerProduct(channel, mean.samples)[0];
    const deviation = Math.sqrt((result.noisePower * energy(channel)) / 2);
    if (tries === MOST_TRIES || !(gained > OFFSETS.worthAligning * deviation)) {
      const offsets = { ...offsetsOf(matches), std: deviationsOf(matches, next, count * result.noisePower) };
      return ofAllSnapshots(result, input, own.energy, offsets);
    }
    matches = next;
  }
}

/** `fitted` are the matches with the paths, which tell how well a snapshot's offset can be known in that noise. */
function deviationsOf(used: readonly Match[], fitted: readonly Match[], noise: number): EstimatedOffsets['std'] {
  const reference = argmax(used.map(({ strength }) => strength));
  const radians = fitted.map(({ strength }, s) =>
    s === reference ? 0 : Math.sqrt((noise / 2) * (1 / strength + 1 / fitted[reference].strength)),
  );
  return {
    phaseDeg: radians.map((x) => (x < OFFSETS.lostPhase ? x / RADIANS_PER_DEGREE : null)),
    delayNs: fitted.map(({ sharpness }) => (sharpness > 0 ? Math.sqrt(noise / (4 * sharpness)) : null)),
  };
}

/** The result of the mean, whose samples have that energy, as one of the whole sounding. */
function ofAllSnapshots(result: Estimate, input: FitInput, meanEnergy: number, offsets: EstimatedOffsets): Estimate {
  const { diffuse } = result;
  const count = offsets.phaseDeg.length;
  const share = (count * meanEnergy) / input.energy;
  const ofAll = <T extends { readonly fraction: number }>(part: T): T => ({ ...part, fraction: share * part.fraction });
  const fittedOffsets = { ...offsets, phaseDeg: offsets.phaseDeg.map(wrapDegrees) };
  const whole = {
    ...result,
    powerExtraction: share * result.powerExtraction,
    noisePower: input.settings.noisePower ?? count * result.noisePower,
    diffuse: diffuse && { ...ofAll(diffuse), clusters: diffuse.clusters?.map(ofAll) },
    settings: { ...result.settings, ...input.settings, fittedOffsets },
    sounding: { ...result.sounding, ...(count > 1 && { snapshots: count }) },
  };
  const doubt = count > 1 && alignmentWarning(input, count * meanEnergy, whole);
  return { ...whole, warnings: [...(doubt ? [doubt] : []), ...offsetWarnings(whole), ...result.warnings] };
}

/** Whether the snapshots, of whose energy so much is in their mean, cannot be aligned or are not of one channel. */
function alignmentWarning({ sounding, energy: total }: FitInput, inMean: number, result: Estimate): string | undefined {
  const [count, { noisePower, powerExtraction }] = [snapshotCount(sounding), result];
  const points = sounding.samples.length / 2 / count;
  if (
    (powerExtraction * total) / count <
    (OFFSETS.alignedNats + Math.log(sounding.frequenciesHz.length)) * noisePower
  ) {
    return 'Each snapshot holds too little signal to be aligned surely, so noise is aligned too. Paths may be missing or false, and their powers and the noise power wrong. More elements or a wider band help, and more snapshots do not.';
  }
  const noise = noisePower * points * (count - 1);
  const lost = total - inMean - noise;
  if (lost < Math.max(OFFSETS.change.share * inMean, (OFFSETS.change.deviations * noise) / Math.sqrt(points)))
    return undefined;
  return `The snapshots differ by more than a phase and a timing: ${Math.round((100 * lost) / (lost + inMean))} % of the signal's power is not in their mean. The receiver's gain may change between them. If the channel moved, paths are too weak or missing: give the snapshots' times, or take fewer snapshots.`;
}
