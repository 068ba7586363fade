import code from './fft.wasm';
import { lazyInstance, type Taking } from './heap.ts';

const kernels = lazyInstance<{ fillCircle: Taking<2>; transform: Taking<6> }>(code);

/** The least power of two that is at least n. */
export function powerOfTwo(n: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(n)));
}

/** The twiddles of the longest transform so far, which serve all shorter ones. */
let circle = { size: 0, address: 0 };

/** In place and unscaled: x[n] becomes the sum of x[k] exp(sign j 2 pi k n / N). Interleaved; N is a power of two. */
export function fft(values: Float64Array, sign: 1 | -1): void {
  const size = values.length / 2;
  if (size & (size - 1)) throw new RangeError(`An FFT's length must be a power of two, not ${size}.`);
  const { call, blocks } = kernels();
  if (size > circle.size) {
    circle = { size, address: blocks.room('circle', 16 * size) };
    call.fillCircle(circle.address, size);
  }
  const out = blocks.room('out', 16 * size);
  call.transform(blocks.copy('values', values), size, sign, circle.address, circle.size, out);
  values.set(blocks.heap.viewF64(out, 2 * size));
}
