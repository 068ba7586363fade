// Complex numbers. Long lists of them are flat arrays, interleaved as [re, im, re, im, ...].

export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

export const plus = (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im });

export const conjugated = ({ re, im }: Complex): Complex => ({ re, im: -im });

/** x a + y b, for real x and y. */
export const combination = (a: Complex, x: number, b: Complex, y: number): Complex => ({
  re: x * a.re + y * b.re,
  im: x * a.im + y * b.im,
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

/** The sum of interleaved complex values. */
export function complexSum(values: Float64Array): Complex {
  let re = 0;
  let im = 0;
  for (let i = 0; i < values.length; i += 2) {
    re += values[i];
    im += values[i + 1];
  }
  return { re, im };
}

/** a^H b of interleaved complex values. */
export function innerProduct(a: Float64Array, b: Float64Array): [re: number, im: number] {
  let re = 0;
  let im = 0;
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i] * b[i + 1] - a[i + 1] * b[i];
  }
  return [re, im];
}

export function conjugate(values: Float64Array): void {
  for (let i = 1; i < values.length; i += 2) values[i] = -values[i];
}

/** The interleaved list of `count` values. */
export function complexList(count: number, valueAt: (index: number) => Complex): Float64Array {
  const list = new Float64Array(2 * count);
  for (let i = 0; i < count; i++) {
    const { re, im } = valueAt(i);
    list[2 * i] = re;
    list[2 * i + 1] = im;
  }
  return list;
}

/** a b for each pair of values, or a conj(b). */
export function multiplied(a: Float64Array, b: ArrayLike<number>, isConjugated = false): Float64Array {
  const out = new Float64Array(a.length);
  const sign = isConjugated ? -1 : 1;
  for (let i = 0; i < a.length; i += 2) {
    out[i] = a[i] * b[i] - sign * a[i + 1] * b[i + 1];
    out[i + 1] = a[i + 1] * b[i] + sign * a[i] * b[i + 1];
  }
  return out;
}

/** j times each of the values. */
export function quarterTurned(values: Float64Array): Float64Array {
  const out = new Float64Array(values.length);
  for (let i = 0; i < values.length; i += 2) {
    out[i] = -values[i + 1];
    out[i + 1] = values[i];
  }
  return out;
}

/** Adds a real multiple of the values, be they real or complex, to `total`. */
export function addMultiple(total: Float64Array, values: ArrayLike<number>, factor: number): void {
  for (let i = 0; i < total.length; i++) total[i] += factor * values[i];
}

export function scale(values: Float64Array, factor: number): void {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
}

/** Adds factor times each of the values to `total`. */
export function addScaled(total: Float64Array, values: Float64Array, { re, im }: Complex): void {
  for (let i = 0; i < total.length; i += 2) {
    total[i] += re * values[i] - im * values[i + 1];
    total[i + 1] += re * values[i + 1] + im * values[i];
  }
}
