// What a sounder's faults and a path's visibility do to the path at each element. Search and fit share this.
import { anglesOf } from '../../math/angles.ts';
import { lazyInstance } from '../../math/heap.ts';
import { roundUp } from '../../math/numbers.ts';
import type { Vector3 } from '../../math/vector.ts';
import { dot } from '../../math/vector.ts';
import type { Sounder } from '../sounder.ts';
import code from './element-errors.wasm';
import type { Point } from './point.ts';
import type { Wavefront } from './wavefront.ts';

const instance =
  lazyInstance<Record<'addPattern' | 'toAmplitudes' | 'applyFactors', (...values: number[]) => void>>(code);

/** The cosine with which a warp of the array shortens the path. */
export function normalCosineOf(point: Point, normal: Vector3): number {
  return point.normalCosine ?? dot(point.e, normal);
}

/** Adds what each element's cable and a warp of the array add to the way's length. */
export function addFaultLengths(
  { faults, waveSpeed }: Sounder,
  point: Point,
  { spread }: Wavefront,
  lengthsM: Float64Array,
): void {
  const { delayNs, warp } = faults ?? {};
  const cosine = warp ? normalCosineOf(point, warp.normal) : 0;
  for (let m = 0; delayNs && m < lengthsM.length; m++) lengthsM[m] += 1e-9 * waveSpeed * delayNs[m];
  for (let m = 0; warp && m < lengthsM.length; m++) lengthsM[m] -= warp.offsetsM[m] * cosine * spread[m];
}

/** d_m - d0 at each element, with those. */
export function extraLengths(sounder: Sounder, point: Point, front: Wavefront): Float64Array {
  const lengthsM = front.extraM.slice();
  addFaultLengths(sounder, point, front, lengthsM);
  return lengthsM;
}

/** Copies a list for the elements to the kernels' memory, or zeros if there is none, and gives its address. */
function placed(name: string, values: ArrayLike<number> | undefined, bytes: number): number {
  const { blocks } = instance();
  const address = blocks.room(name, bytes);
  if (values) blocks.heap.f64.set(values, address / 8);
  blocks.heap.f64.fill(0, address / 8 + (values?.length ?? 0), (address + bytes) / 8);
  return address;
}

/** The addresses of each element's amplitude and phase in degrees, as the faults give them to a path. */
function faultFactors(
  { faults = {} }: Sounder,
  { e }: Point,
  { spread }: Wavefront,
): { amplitudes: number; phases: number; bytes: number } {
  const { call, blocks } = instance();
  const { gainDb, phaseDeg, pattern, spreading = 1 } = faults;
  const bytes = 8 * roundUp(spread.length, 2);
  const [amplitudes, phases] = [placed('gains', gainDb, bytes), placed('phases', phaseDeg, bytes)];
  if (pattern) {
    const orders = Math.max(pattern.gainDb.length, pattern.phaseDeg.length);
    const harmonics = placed('harmonics', undefined, 32 * orders);
    const facings = placed('facings', pattern.facingDeg, bytes);
    const { f64 } = blocks.heap;
    for (let n = 0, at = harmonics / 8; n < orders; n++, at += 4) {
      f64[at] = pattern.gainDb[n]?.cos ?? 0;
      f64[at + 1] = pattern.gainDb[n]?.sin ?? 0;
      f64[at + 2] = pattern.phaseDeg[n]?.cos ?? 0;
      f64[at + 3] = pattern.phaseDeg[n]?.sin ?? 0;
    }
    call.addPattern(amplitudes, phases, facings, bytes, anglesOf(e).azimuthDeg, harmonics, orders);
  }
  call.toAmplitudes(amplitudes, placed('spread', spread, bytes), bytes, spreading - 1);
  return { amplitudes, phases, bytes };
}

/** The amplitude that the faults give a path at each element. */
export function faultAmplitudes(sounder: Sounder, point: Point, front: Wavefront): Float64Array {
  return instance().blocks.heap.readF64(faultFactors(sounder, point, front).amplitudes, front.spread.length);
}

/** Multiplies each element's [re, im] by the gain and the phase that the faults and the path's own amplitudes give. */
export function applyElementErrors(sounder: Sounder, point: Point, front: Wavefront, values: Float64Array): void {
  const { gainDb, phaseDeg, pattern, spreading = 1 } = sounder.faults ?? {};
  if (!(gainDb || phaseDeg || pattern || spreading !== 1 || point.amplitudes)) return;
  const { call, blocks } = instance();
  const { amplitudes, phases, bytes } = faultFactors(sounder, point, front);
  if (point.amplitudes) blocks.heap.write(amplitudes, point.amplitudes);
  const address = placed('values', values, 2 * bytes);
  call.applyFactors(address, amplitudes, phases, bytes);
  values.set(blocks.heap.viewF64(address, values.length));
}
