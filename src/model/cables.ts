// A port's cable is its own delay and phase among the faults. Known ones may be of any size, as in a switched array, and
// a search would then hear no beam. So they are taken out of the samples beforehand, which leaves the noise as it is.
import { phasor } from '../math/phasor.ts';
import type { ArrayFaults, SounderFaults } from './faults.ts';
import { elementCount, type Sounding, txPortCount } from './sounding.ts';

const FIELDS = ['delayNs', 'phaseDeg'] as const;

const hasCables = (end?: ArrayFaults): boolean => FIELDS.some((field) => end?.[field]);

/** The faults, with the `known` cables added so many times at each end. */
export function addCables(faults: SounderFaults, known: SounderFaults, times: 1 | -1): SounderFaults {
  const sums = { ...faults };
  for (const field of FIELDS) {
    if (known[field]) sums[field] = known[field].map((x, m) => (faults[field]?.[m] ?? 0) + times * x);
  }
  if (known.transmitter) sums.transmitter = addCables(faults.transmitter ?? {}, known.transmitter, times);
  return sums;
}

/** What is left of the faults in a sounding `withoutCables`. */
export const lessCables = (faults: SounderFaults): SounderFaults => addCables(faults, faults, -1);

/** The sounding as it would be without the cables among these faults. */
export function withoutCables(sounding: Sounding, faults: SounderFaults = {}): Sounding {
  const { transmitter } = faults;
  if (!hasCables(faults) && !hasCables(transmitter)) return sounding;
  const { frequenciesHz, samples: given } = sounding;
  const [samples, turn, ports] = [new Float64Array(given.length), new Float64Array(2), txPortCount(sounding)];
  for (let row = 0, at = 0; at < samples.length; row++) {
    const element = Math.floor(row / ports) % elementCount(sounding);
    const [delayNs, phaseDeg] = FIELDS.map(
      (field) => (faults[field]?.[element] ?? 0) + (transmitter?.[field]?.[row % ports] ?? 0),
    );
    for (let k = 0; k < frequenciesHz.length; k++, at += 2) {
      phasor(1e-9 * delayNs * frequenciesHz[k] - phaseDeg / 360, turn);
      samples[at] = given[at] * turn[0] - given[at + 1] * turn[1];
      samples[at + 1] = given[at] * turn[1] + given[at + 1] * turn[0];
    }
  }
  return { ...sounding, samples };
}
