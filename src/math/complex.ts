// Complex numbers. Long lists of them are flat arrays, interleaved as [re, im, re, im, ...].

export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

export const squared = (a: Complex): number => a.re * a.re + a.im * a.im;

/** magnitude exp(j 2 pi turns). */
export const polar = (magnitude: number, turns: number): Complex => ({
  re: magnitude * Math.cos(2 * Math.PI * turns),
  im: magnitude * Math.sin(2 * Math.PI * turns),
});

/** The sum of |x|^2 over interleaved complex values. */
export function energy(samples: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < samples.length; i++) sum += samples[i] * samples[i];
  return sum;
}

/** a^H b of interleaved complex values. */
export function innerProduct(a: Float64Array, b: Float64Array): [re: number, im: number] {
  let [re, im] = [0, 0];
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i] * b[i + 1] - a[i + 1] * b[i];
  }
  return [re, im];
}

export function conjugate(values: Float64Array): void {
  for (let i = 1; i < values.length; i += 2) values[i] = -values[i];
}
