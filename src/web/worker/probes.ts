// What the page needs to know of files before it can give them their parts.

import { sum } from 'd3-array';
import { InputError } from '../../errors.ts';
import { goodEnergy } from '../../estimate/diagnostics/bad-samples.ts';
import { omittedTable } from '../../estimate/large-tables.ts';
import { modelOf } from '../../estimate/settings.ts';
import type { Estimate } from '../../estimate/types.ts';
import { isPatternFile } from '../../io/antenna/pattern-file.ts';
import { inspectFiles } from '../../io/inspect.ts';
import { planReading } from '../../io/plan.ts';
import { readComparison, recordedOptions } from '../../io/results/reopen.ts';
import { readResult } from '../../io/results/write.ts';
import { openInput } from '../../io/select/input.ts';
import { product } from '../../io/tensor.ts';
import { LIGHT_SPEED } from '../../model/options.ts';
import { residualOf } from '../../model/path/synthesize.ts';
import { elementCount, snapshotCount, txPortCount } from '../../model/sounding.ts';
import type { Reader } from '../files/dropping.ts';
import type { Flags, ResultFile } from '../job.ts';
import { lazily, load } from './load.ts';

/** Positions, frequencies and one sweep are far smaller than this. */
const MOST_SIDE_BYTES = 2 ** 24;

/** The real columns of a two-port's four traces. Positions with their slants and facings have fewer. */
const MOST_SIDE_COLUMNS = 8;

/** A file of these kinds that cannot be read is most likely a damaged sounding. */
const CONTAINER = /\.(mat|npz|h5|hdf5?|sofa|wav|zip)$/i;

function orUndefined(error: unknown): undefined {
  if (error instanceof InputError) return undefined;
  throw error;
}

/** An estimate as the app saves it, with the dynamic range of the statistics that were shown. */
export type Saved = Estimate & { readonly dynamicRangeDb?: number };

async function estimateIn(file: ResultFile): Promise<Saved> {
  return file.kind === 'compare' ? (await readComparison(lazily(file))).spherical : readResult(lazily(file));
}

export const probes: Reader = {
  async couldBeSounding(local) {
    const files = [lazily(local)];
    if (CONTAINER.test(local.name) && (await isPatternFile(files[0]).catch(orUndefined))) return false;
    if (local.blob.size > MOST_SIDE_BYTES || /\.zip$/i.test(local.name)) return true;
    const plan = await openInput(files, {})
      .then((input) => planReading(input, true))
      .catch(orUndefined);
    if (plan && (plan.channel.tensor.im || plan.impulse)) return plan.receiver.ports * plan.transmitter.ports > 1;
    const inspection = await inspectFiles(files).catch(orUndefined);
    if (!inspection) return CONTAINER.test(local.name);
    const columns = inspection.entries.map(
      ({ shape, type }) => ((type === 'complex' ? 2 : 1) * product(shape)) / Math.max(1, ...shape),
    );
    return sum(columns) > MOST_SIDE_COLUMNS;
  },

  async recorded(file) {
    const estimate = await estimateIn(file);
    const { dynamicRangeDb, input } = estimate;
    const { waveSpeed, polarisedEnds, unsynced, ...reading } = recordedOptions(estimate);
    const settingFlags = {
      ...(waveSpeed !== LIGHT_SPEED && { waveSpeed: String(waveSpeed) }),
      ...(estimate.settings.monostatic && { monostatic: true as const }),
      ...(unsynced && { unsynced: String(unsynced) }),
      ...(typeof dynamicRangeDb === 'number' && { dynamicRange: String(dynamicRangeDb) }),
    };
    return { inputName: input?.name, sourceFlags: reading as Flags, settingFlags };
  },

  async misfit({ job, result }) {
    const estimate = await estimateIn(result);
    const loaded = await load(job, recordedOptions(estimate)).catch(orUndefined);
    if (!loaded) return undefined;
    const { sounding } = loaded;
    const { elements, frequencies, bandHz, transmitter, snapshots = 1 } = estimate.sounding;
    const f = sounding.frequenciesHz;
    const sizes = [
      snapshotCount(sounding),
      elementCount(sounding),
      txPortCount(sounding),
      f.length,
      f[0],
      f[f.length - 1],
    ];
    const then = [snapshots, elements, transmitter?.ports ?? 1, frequencies, ...bandHz];
    if (sizes.some((size, i) => Math.abs(size / then[i] - 1) > 1e-9)) return Number.POSITIVE_INFINITY;
    const energyIn = (samples: Float64Array): number => goodEnergy(sounding, samples, estimate.badSamples);
    // Without its table the paths cannot be tried, so the sizes must do.
    if ([estimate.settings.antenna, estimate.settings.txAntenna].some(omittedTable)) return 0;
    const left =
      energyIn(residualOf(sounding, estimate.paths, modelOf(estimate.settings))) / energyIn(sounding.samples);
    return Math.abs(1 - left - estimate.powerExtraction);
  },
};
