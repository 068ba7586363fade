/** The least power of two that is at least n. */
export function powerOfTwo(n: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(n)));
}

interface Tables {
  /** Pairs of offsets that bit reversal exchanges. */
  readonly swaps: Int32Array;
  /** exp(j 2 pi i / n) for i below n / 2. */
  readonly twiddles: Float64Array;
}

const tablesBySize = new Map<number, Tables>();

function tablesFor(n: number): Tables {
  const known = tablesBySize.get(n);
  if (known) return known;
  const swaps = new Int32Array(n);
  let count = 0;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) {
      swaps[count++] = 2 * i;
      swaps[count++] = 2 * j;
    }
  }
  const twiddles = new Float64Array(n);
  for (let i = 0; 2 * i + 1 < n; i++) {
    twiddles[2 * i] = Math.cos((2 * Math.PI * i) / n);
    twiddles[2 * i + 1] = Math.sin((2 * Math.PI * i) / n);
  }
  const tables = { swaps: swaps.subarray(0, count), twiddles };
  tablesBySize.set(n, tables);
  return tables;
}

/** In place and unscaled: x[n] becomes the sum of x[k] exp(sign j 2 pi k n / N). Interleaved; N is a power of two. */
export function fft(values: Float64Array, sign: 1 | -1): void {
  const n = values.length >> 1;
  if (n & (n - 1)) throw new RangeError(`An FFT's length must be a power of two, not ${n}.`);
  const { swaps, twiddles } = tablesFor(n);
  if (sign < 0) conjugate(values);
  reorder(values, swaps);
  let span = 1;
  if (Math.log2(n) % 2 === 1) {
    pairPass(values);
    span = 2;
  }
  for (; span < n; span *= 4) quadPass(values, twiddles, span);
  if (sign < 0) conjugate(values);
}

export function conjugate(values: Float64Array): void {
  for (let i = 1; i < values.length; i += 2) values[i] = -values[i];
}

function reorder(x: Float64Array, swaps: Int32Array): void {
  for (let s = 0; s < swaps.length; s += 2) {
    const i = swaps[s];
    const j = swaps[s + 1];
    const re = x[i];
    const im = x[i + 1];
    x[i] = x[j];
    x[i + 1] = x[j + 1];
    x[j] = re;
    x[j + 1] = im;
  }
}

function pairPass(x: Float64Array): void {
  for (let i = 0; i < x.length; i += 4) {
    const re = x[i + 2];
    const im = x[i + 3];
    x[i + 2] = x[i] - re;
    x[i + 3] = x[i + 1] - im;
    x[i] += re;
    x[i + 1] += im;
  }
}

/** Joins each four transforms of length `span` into one. */
function quadPass(x: Float64Array, twiddles: Float64Array, span: number): void {
  const gap = 2 * span;
  const stride = (x.length / (4 * span)) | 0;
  for (let k = 0; k < span; k++) {
    const w1r = twiddles[k * stride];
    const w1i = twiddles[k * stride + 1];
    const w2r = twiddles[2 * k * stride];
    const w2i = twiddles[2 * k * stride + 1];
    const w3r = w1r * w2r - w1i * w2i;
    const w3i = w1r * w2i + w1i * w2r;
    for (let a = 2 * k; a < x.length; a += 4 * gap) {
      const b = a + gap;
      const c = b + gap;
      const d = c + gap;
      const br = x[b] * w2r - x[b + 1] * w2i;
      const bi = x[b] * w2i + x[b + 1] * w2r;
      const cr = x[c] * w1r - x[c + 1] * w1i;
      const ci = x[c] * w1i + x[c + 1] * w1r;
      const dr = x[d] * w3r - x[d + 1] * w3i;
      const di = x[d] * w3i + x[d + 1] * w3r;
      const sumRe = x[a] + br;
      const sumIm = x[a + 1] + bi;
      const diffRe = x[a] - br;
      const diffIm = x[a + 1] - bi;
      x[a] = sumRe + (cr + dr);
      x[a + 1] = sumIm + (ci + di);
      x[c] = sumRe - (cr + dr);
      x[c + 1] = sumIm - (ci + di);
      x[b] = diffRe - (ci - di);
      x[b + 1] = diffIm + (cr - dr);
      x[d] = diffRe + (ci - di);
      x[d + 1] = diffIm - (cr - dr);
    }
  }
}
