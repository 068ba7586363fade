// Small operations on real numbers and lists of them.

export const clamp = (x: number, low: number, high: number): number => Math.min(high, Math.max(low, x));

/** The index of the greatest value. */
export function argmax(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** `count` evenly spaced values from `first` to `last`, both included. */
export function linspace(first: number, last: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) => first + ((last - first) * i) / Math.max(1, count - 1));
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The least and the greatest value; [Infinity, -Infinity] of none. */
export function extent(values: Iterable<number>): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const x of values) {
    if (x < low) low = x;
    if (x > high) high = x;
  }
  return [low, high];
}

export function decibels(power: number): number {
  return 10 * Math.log10(power);
}

export function dotProduct(a: ArrayLike<number>, b: ArrayLike<number>): number {
  // Two sums, so that each addition need not wait for the last.
  let even = a.length & 1 ? a[a.length - 1] * b[a.length - 1] : 0;
  let odd = 0;
  for (let i = 1; i < a.length; i = (i + 2) | 0) {
    even += a[(i - 1) | 0] * b[(i - 1) | 0];
    odd += a[i] * b[i];
  }
  return even + odd;
}

/** What is left of `values` once the best combination of `terms` is taken from it (Gram-Schmidt). */
export function orthogonalTo(terms: readonly Float64Array[], values: Float64Array): Float64Array {
  const units: Float64Array[] = [];
  const remainder = (start: Float64Array): Float64Array => {
    const rest = start.slice();
    for (const unit of units) {
      const share = dotProduct(unit, rest);
      for (let i = 0; i < rest.length; i++) rest[i] -= share * unit[i];
    }
    return rest;
  };
  for (const term of terms) {
    const rest = remainder(term);
    const norm = Math.sqrt(dotProduct(rest, rest));
    if (norm > 1e-6 * Math.sqrt(dotProduct(term, term))) units.push(rest.map((x) => x / norm));
  }
  return remainder(values);
}

export const roundUp = (n: number, multiple: number): number => multiple * Math.ceil(n / multiple);

/** 0 of no values. It is several times as quick as d3's on a few values. */
export function medianOf(values: ArrayLike<number>): number {
  const sorted = new Float64Array(values).sort();
  return sorted.length && (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function eachTimes(a: Float64Array, b: Float64Array): Float64Array {
  const products = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) products[i] = a[i] * b[i];
  return products;
}
