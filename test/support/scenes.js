// Random scenes with known paths, and the score of an estimate against them.
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { synthesize } from '../../src/model/path/synthesize.ts';

export { score } from '../../src/bench/score.ts';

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
