import { InputError } from '../errors.ts';
import { type Random, seededRandom } from '../math/random.ts';

/** A new stream goes at the end, since a stream's place in this list decides its numbers. */
const STREAMS = [
  'noise',
  'diffuse',
  'errors',
  'horn',
  'scene',
  'ripple',
  'drift',
  'stray',
  'pattern',
  'shadow',
  'polarisation',
  'txDrift',
  'txStray',
  'txPattern',
  'txShadow',
  'family',
  'clusters',
  'switching',
  'clocks',
] as const;

/** Each source of randomness has its own stream, so that switching one on leaves the others as they were. */
export function randomStream(seed: number, stream: (typeof STREAMS)[number]): Random {
  if (!(Number.isInteger(seed) && seed >= 0 && seed < 2 ** 32)) {
    throw new InputError(`A seed is a whole number from 0 to ${2 ** 32 - 1}, not ${seed}.`);
  }
  return seededRandom(seed + 2 ** 32 * STREAMS.indexOf(stream));
}
