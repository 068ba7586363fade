import { addNoise, seededRandom } from '../../../src/math/random.ts';

/** The sum of some channels, in noise of unit power. */
export function noisy(sampling, channels, seed = 1) {
  const samples = channels.reduce(
    (total, channel) => total.map((x, i) => x + channel[i]),
    channels[0].map(() => 0),
  );
  addNoise(samples, 1, seededRandom(seed));
  return { ...sampling, samples };
}

export const byDelay = ({ paths }) => paths.toSorted((a, b) => a.delayNs - b.delayNs);
