// Parts of a sounding that share no clock. Each has an offset of its own, which is a factor on all of its rows:
//
//     exp(j phase) exp(-j 2 pi delay (f - fc))
import { InputError } from '../errors.ts';
import { phasor } from '../math/phasor.ts';
import type { Sampling, Sounding } from './sounding.ts';
import { centreFrequency, elementCount, rowCount, snapshotCount, txPortCount } from './sounding.ts';

/** What has a phase of its own: each element, each run of so many elements, or each snapshot, with a timing too. */
export type Unsynced = 'element' | 'snapshot' | number;

/** Plain data, with one value for each element, run or snapshot, in the sounding's order. */
export interface Offsets {
  readonly of: Unsynced;
  /** Set if the elements are the transmitter's, because it has the only array. */
  readonly atTransmitter?: boolean;
  /** In the middle of the band. */
  readonly phaseDeg: readonly number[];
  /** Only snapshots have one. */
  readonly delayNs?: readonly number[];
}

export type Parts = Pick<Offsets, 'of' | 'atTransmitter'>;

/** 'element', 'run of 16 elements' or 'snapshot'. */
export const partName = (of: Unsynced): string =>
  typeof of === 'string' ? of : of > 1 ? `run of ${of} elements` : 'element';

/** For each row of the sounding, the part that it lies in. */
export function partsOfRows(sampling: Sampling, { of, atTransmitter }: Parts): Int32Array {
  const [elements, ports] = [elementCount(sampling), txPortCount(sampling)];
  return new Int32Array(rowCount(sampling)).map((_, row) => {
    if (of === 'snapshot') return Math.floor(row / ports / elements);
    const element = atTransmitter ? row % ports : Math.floor(row / ports) % elements;
    return Math.floor(element / (of === 'element' ? 1 : of));
  });
}

/** How many parts there are. It is no whole number if the runs do not fill the array. */
export function partCount(sampling: Sampling, { of, atTransmitter }: Parts): number {
  if (of === 'snapshot') return snapshotCount(sampling);
  return (atTransmitter ? txPortCount(sampling) : elementCount(sampling)) / (of === 'element' ? 1 : of);
}

/** The samples with the offsets put in once, or taken out with -1. */
export function turned(sounding: Sounding, offsets: Offsets, times: 1 | -1): Float64Array {
  const { frequenciesHz: f, samples: given } = sounding;
  const { phaseDeg, delayNs } = offsets;
  const count = partCount(sounding, offsets);
  if (phaseDeg.length !== count || (delayNs && delayNs.length !== count)) {
    throw new InputError(
      `There are ${phaseDeg.length} offsets, one for each ${partName(offsets.of)}, but this sounding needs ${count}. Are they another sounding's?`,
    );
  }
  const [samples, factors, fc] = [new Float64Array(given.length), new Float64Array(2 * f.length), centreFrequency(f)];
  const turn = new Float64Array(2);
  const parts = partsOfRows(sounding, offsets);
  for (let row = 0, at = 0; row < parts.length; row++) {
    const part = parts[row];
    for (let k = 0; part !== parts[row - 1] && k < f.length; k++) {
      if (k === 0 || delayNs)
        phasor(times * (phaseDeg[part] / 360 - 1e-9 * (delayNs?.[part] ?? 0) * (f[k] - fc)), turn);
      factors[2 * k] = turn[0];
      factors[2 * k + 1] = turn[1];
    }
    for (let i = 0; i < factors.length; i += 2, at += 2) {
      samples[at] = given[at] * factors[i] - given[at + 1] * factors[i + 1];
      samples[at + 1] = given[at] * factors[i + 1] + given[at + 1] * factors[i];
    }
  }
  return samples;
}

/** The sounding as it would be if all its parts shared one clock. */
export const withoutOffsets = (sounding: Sounding, offsets?: Offsets): Sounding =>
  offsets ? { ...sounding, samples: turned(sounding, offsets, -1) } : sounding;
