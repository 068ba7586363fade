// Polarisation matrices for simulated paths.
import { InputError } from '../errors.ts';
import { type Complex, polar, times } from '../math/complex.ts';
import type { ScenePath } from './factors.ts';
import { randomStream } from './streams.ts';

/** A path that may state its cross-polarisation ratio in place of a matrix. */
export type ListedPath = ScenePath & { readonly xprDb?: number };

/** The matrix of a direct path. Its sign arises because phi points opposite ways at the two ends. */
export function directMatrix(gain: Complex): Complex[][] {
  const nothing = { re: 0, im: 0 };
  return [
    [gain, nothing],
    [nothing, { re: -gain.re, im: -gain.im }],
  ];
}

/**
 * Gives each path that has no matrix one with its own cross-polarisation ratio, or else with `xprDb`. As in TR 38.901,
 * eq. 7.5-22, the phases are random and both polarisations fare alike. Each one sent brings the power |gain|^2.
 */
export function withMatrices(paths: readonly ListedPath[], xprDb: number | undefined, seed: number): ScenePath[] {
  const random = randomStream(seed, 'polarisation');
  return paths.map(({ xprDb: ratioDb = xprDb, ...path }) => {
    const turns = [0, random(), random(), random()];
    if (path.polarisation || ratioDb === undefined) return path;
    if (!(Math.abs(ratioDb) <= 300)) {
      throw new InputError(`A cross-polarisation ratio lies from -300 to 300 dB, not ${ratioDb}.`);
    }
    const [along, across] = [-ratioDb, ratioDb].map((db) => 1 / Math.sqrt(1 + 10 ** (db / 10)));
    const [a, b, c, d] = [along, across, across, along].map((size, i) => times(path.gain, polar(size, turns[i])));
    return {
      ...path,
      polarisation: [
        [a, b],
        [c, d],
      ],
    };
  });
}
