// What a sounder whose parts share no clock does to its samples.
import { mean } from 'd3-array';
import { InputError } from '../errors.ts';
import { addNoise } from '../math/random.ts';
import { delayResolutionNs } from '../model/band/fourier-pair.ts';
import { type Offsets, partCount, type Unsynced } from '../model/offsets.ts';
import type { ModelOptions } from '../model/options.ts';
import { isTransmitArrayAlone } from '../model/path/reciprocal.ts';
import type { Sampling } from '../model/sounding.ts';
import { randomStream } from './streams.ts';

/**
 * A phase for each part, evenly from the whole circle. Snapshots get a normal timing too, of one delay cell rms unless
 * given. It has a mean of 0, as in a result, so that delays compare with the truth.
 */
export function drawOffsets(sounder: Sampling & ModelOptions, of: Unsynced, seed: number, jitterNs?: number): Offsets {
  const parts = { of, ...(of !== 'snapshot' && isTransmitArrayAlone(sounder, sounder) && { atTransmitter: true }) };
  const count = partCount(sounder, parts);
  if (of === 'snapshot' && count === 1) throw new InputError('--unsynced snapshot needs --snapshots, 2 or more.');
  if (!Number.isInteger(count))
    throw new InputError(`Runs of ${of} do not fill the ${Math.round(count * Number(of))} ports.`);
  const random = randomStream(seed, 'clocks');
  const phaseDeg = Array.from({ length: count }, () => 360 * random() - 180);
  if (of !== 'snapshot') return { ...parts, phaseDeg };
  const normal = new Float64Array(2 * count);
  addNoise(normal, 2, random);
  const lates = [...normal.subarray(0, count)].map((x) => x * (jitterNs ?? delayResolutionNs(sounder.frequenciesHz)));
  const meanNs = mean(lates) ?? 0;
  return { ...parts, phaseDeg, delayNs: lates.map((late) => late - meanNs) };
}
