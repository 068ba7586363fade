// Random scenes with known paths, and the score of an estimate against them.
import { addNoise, seededRandom } from '../../src/model/random.ts';
import { synthesize } from '../../src/model/response.ts';
import { energy } from '../../src/model/sounding.ts';

export function pathAt(azimuthDeg, elevationDeg, distanceM, delayNs, powerDb = 0, phase = 1) {
  const size = 10 ** (powerDb / 20);
  return {
    azimuthDeg,
    elevationDeg,
    distanceM,
    delayNs,
    gain: { re: size * Math.cos(phase), im: size * Math.sin(phase) },
  };
}

/** Paths drawn evenly from ranges; distances evenly in 1 / distance. */
export function randomPaths(
  seed,
  count,
  { azimuthDeg = [-180, 180], elevationDeg = [0, 30], distanceM, delayNs, powerDb = [-10, 10] },
) {
  const random = seededRandom(seed);
  const from = ([low, high]) => low + (high - low) * random();
  return Array.from({ length: count }, () =>
    pathAt(
      from(azimuthDeg),
      from(elevationDeg),
      1 / from(distanceM.map((d) => 1 / d)),
      from(delayNs),
      from(powerDb),
      from([0, 7]),
    ),
  );
}

export function soundingOf(sampling, paths, { noisePower = 1, seed = 1, ...model } = {}) {
  const samples = synthesize(paths, sampling, model);
  addNoise(samples, noisePower, seededRandom(1000 + seed));
  return { ...sampling, samples };
}

function likeness(a, b) {
  let [re, im] = [0, 0];
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i] * b[i + 1] - a[i + 1] * b[i];
  }
  return Math.hypot(re, im) / Math.sqrt(energy(a) * energy(b));
}

/**
 * Pairs paths whose responses correlate by 0.9 or more, which is blind to what the array cannot tell.
 * `excess` is the model's error over the Cramér-Rao floor: half a noise power for each of a path's six real numbers.
 */
export function score(sampling, truth, paths, { noisePower = 1, ...model } = {}) {
  const responses = (list) => list.map((path) => synthesize([path], sampling, model));
  const left = responses(paths);
  let found = 0;
  for (const response of responses(truth)) {
    const likenesses = left.map((other) => likeness(response, other));
    const best = Math.max(...likenesses);
    if (best >= 0.9) found += left.splice(likenesses.indexOf(best), 1).length;
  }
  const wanted = synthesize(truth, sampling, model);
  const error = energy(synthesize(paths, sampling, model).map((x, i) => x - wanted[i]));
  return {
    missed: truth.length - found,
    extra: left.length,
    excess: error / (3 * Math.max(1, truth.length) * noisePower),
  };
}
