import { conjugate } from './complex.ts';
import { phasor } from './phasor.ts';

/** The least power of two that is at least n. */
export function powerOfTwo(n: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(n)));
}

interface Tables {
  /** Each index with its bits reversed. */
  readonly reversed: Int32Array;
  /** exp(j 2 pi i / n) for i below n. */
  readonly twiddles: Float64Array;
}

const tablesBySize = new Map<number, Tables>();

function tablesFor(n: number): Tables {
  if (n & (n - 1)) throw new RangeError(`An FFT's length must be a power of two, not ${n}.`);
  const tables = tablesBySize.get(n) ?? { reversed: reversedIndices(n), twiddles: circle(n) };
  tablesBySize.set(n, tables);
  return tables;
}

function reversedIndices(n: number): Int32Array {
  const reversed = new Int32Array(n);
  for (let i = 1; i < n; i++) reversed[i] = (reversed[i >> 1] >> 1) | ((i & 1) * (n >> 1));
  return reversed;
}

function circle(n: number): Float64Array {
  const [twiddles, turn] = [new Float64Array(2 * n), new Float64Array(2)];
  for (let i = 0; i < 2 * n; i += 2) {
    phasor(i / (2 * n), turn);
    twiddles[i] = turn[0];
    twiddles[i + 1] = turn[1];
  }
  return twiddles;
}

export const bitReversal = (n: number): Int32Array => tablesFor(n).reversed;
export const unitCircle = (n: number): Float64Array => tablesFor(n).twiddles;

/** In place and unscaled: x[n] becomes the sum of x[k] exp(sign j 2 pi k n / N). Interleaved; N is a power of two. */
export function fft(values: Float64Array, sign: 1 | -1): void {
  if (sign < 0) conjugate(values);
  reorder(values, bitReversal(values.length >> 1));
  inverseFftOfReversed(values);
  if (sign < 0) conjugate(values);
}

/** `fft` with the sign +1, for values that already lie in bit-reversed order. */
export function inverseFftOfReversed(values: Float64Array): void {
  const n = values.length >> 1;
  const { twiddles } = tablesFor(n);
  const odd = (31 - Math.clz32(n)) & 1;
  if (odd) pairPass(values);
  for (let span = 1 + odd; span < n; span *= 4) quadPass(values, twiddles, span);
}

function reorder(x: Float64Array, reversed: Int32Array): void {
  for (let i = 0; i < x.length; i++) {
    const j = (reversed[i >> 1] << 1) | (i & 1);
    if (j <= i) continue;
    const value = x[i];
    x[i] = x[j];
    x[j] = value;
  }
}

function pairPass(x: Float64Array): void {
  for (let i = 0; i < x.length; i = (i + 4) | 0) {
    const aRe = x[i];
    const aIm = x[i | 1];
    const bRe = x[i | 2];
    const bIm = x[i | 3];
    x[i] = aRe + bRe;
    x[i | 1] = aIm + bIm;
    x[i | 2] = aRe - bRe;
    x[i | 3] = aIm - bIm;
  }
}

/** Joins each four transforms of length `span` into one. Indices are joined by `|`, which V8 need not check. */
function quadPass(x: Float64Array, twiddles: Float64Array, span: number): void {
  const gap = span << 1;
  const stride = (x.length / (4 * span)) | 0;
  for (let k = 0; k < span; k++) {
    const w1Re = twiddles[k * stride];
    const w1Im = twiddles[k * stride + 1];
    const w2Re = w1Re * w1Re - w1Im * w1Im;
    const w2Im = 2 * w1Re * w1Im;
    const w3Re = w1Re * w2Re - w1Im * w2Im;
    const w3Im = w1Re * w2Im + w1Im * w2Re;
    for (let a = k << 1; a < x.length; a = (a + (gap << 2)) | 0) {
      const b = a | gap;
      const c = a | (gap << 1);
      const d = c | gap;
      const bRe = x[b] * w2Re - x[b | 1] * w2Im;
      const bIm = x[b] * w2Im + x[b | 1] * w2Re;
      const cRe = x[c] * w1Re - x[c | 1] * w1Im;
      const cIm = x[c] * w1Im + x[c | 1] * w1Re;
      const dRe = x[d] * w3Re - x[d | 1] * w3Im;
      const dIm = x[d] * w3Im + x[d | 1] * w3Re;
      const sumRe = x[a] + bRe;
      const sumIm = x[a | 1] + bIm;
      const diffRe = x[a] - bRe;
      const diffIm = x[a | 1] - bIm;
      x[a] = sumRe + (cRe + dRe);
      x[a | 1] = sumIm + (cIm + dIm);
      x[c] = sumRe - (cRe + dRe);
      x[c | 1] = sumIm - (cIm + dIm);
      x[b] = diffRe - (cIm - dIm);
      x[b | 1] = diffIm + (cRe - dRe);
      x[d] = diffRe + (cIm - dIm);
      x[d | 1] = diffIm - (cRe - dRe);
    }
  }
}
