/** Uniform numbers in [0, 1). */
export type Random = () => number;

/** A repeatable generator (sfc32): one seed gives one sequence on every platform. */
export function seededRandom(seed: number): Random {
  let [a, b, c, counter] = [0x9e3779b9, Math.floor(seed / 2 ** 32) | 0, seed | 0, 1];
  const next = (): number => {
    const out = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + out) | 0;
    return (out >>> 0) / 2 ** 32;
  };
  for (let i = 0; i < 16; i++) next(); // mixes neighbouring seeds apart
  return next;
}

/** Adds circular white Gaussian noise of that power to each interleaved complex sample. */
export function addNoise(samples: Float64Array, power: number, random: Random): void {
  for (let i = 0; i < samples.length; i += 2) {
    const [radius, angle] = [Math.sqrt(-power * Math.log(1 - random())), 2 * Math.PI * random()];
    samples[i] += radius * Math.cos(angle);
    samples[i + 1] += radius * Math.sin(angle);
  }
}
