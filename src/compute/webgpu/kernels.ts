// The kernels' sources, and the layout of their parameters.
import beams from '../../../shaders/beams.wgsl';
import bundle from '../../../shaders/bundle.wgsl';
import candidate from '../../../shaders/candidate.wgsl';
import climb from '../../../shaders/climb.wgsl';
import combine from '../../../shaders/combine.wgsl';
import correlate from '../../../shaders/correlate.wgsl';
import cut from '../../../shaders/cut.wgsl';
import fft from '../../../shaders/fft.wgsl';
import four from '../../../shaders/four.wgsl';
import gram from '../../../shaders/gram.wgsl';
import grid from '../../../shaders/grid.wgsl';
import match from '../../../shaders/match.wgsl';
import overlap from '../../../shaders/overlap.wgsl';
import peaks from '../../../shaders/peaks.wgsl';
import power from '../../../shaders/power.wgsl';
import prelude from '../../../shaders/prelude.wgsl';
import product from '../../../shaders/product.wgsl';
import scan from '../../../shaders/scan.wgsl';
import slope from '../../../shaders/slope.wgsl';
import spread from '../../../shaders/spread.wgsl';
import steer from '../../../shaders/steer.wgsl';
import step from '../../../shaders/step.wgsl';
import subtract from '../../../shaders/subtract.wgsl';
import surround from '../../../shaders/surround.wgsl';
import term from '../../../shaders/term.wgsl';
import total from '../../../shaders/total.wgsl';
import wave from '../../../shaders/wave.wgsl';
import weigh from '../../../shaders/weigh.wgsl';
import window from '../../../shaders/window.wgsl';
import { DeviceError } from '../../errors.ts';

/** The overrides that an antenna, a sweep or a path's spectrum may switch on in a kernel. */
export type Variant = 'KNOTTED' | 'UNEVEN' | 'SHAPED' | 'PATTERNED';

/** The source that kernels share, by the first of the overrides that it declares. */
const SHARED = {
  KNOTTED: { code: `${four}\n${term}`, variants: ['KNOTTED', 'UNEVEN', 'SHAPED'] },
  PATTERNED: { code: wave, variants: ['PATTERNED'] },
} as const;

export interface Kernel {
  readonly code: string;
  readonly variants: readonly Variant[];
  /** The fields of its `struct Params`, four bytes each. */
  readonly fields: readonly { readonly name: string; readonly float: boolean }[];
}

export function kernelOf(source: string, variant?: keyof typeof SHARED): Kernel {
  const struct = /struct Params \{([^}]*)\}/.exec(source)?.[1] ?? '';
  const fields = [...struct.matchAll(/^\s*(\w+): (\w+),/gm)].map(([, name, type]) => ({ name, float: type === 'f32' }));
  const { code, variants } = variant ? SHARED[variant] : { code: '', variants: [] };
  return { code: `${prelude}\n${code}\n${source}`, variants, fields };
}

const withFour = (source: string): Kernel => kernelOf(`${four}\n${source}`);

export const KERNELS = {
  subtract: kernelOf(subtract, 'KNOTTED'),
  correlate: kernelOf(correlate, 'KNOTTED'),
  steer: kernelOf(steer, 'KNOTTED'),
  total: kernelOf(total),
  power: withFour(power),
  spread: withFour(spread),
  fft: withFour(fft),
  window: kernelOf(window),
  surround: kernelOf(surround),
  beams: withFour(beams),
  scan: kernelOf(scan),
  cut: kernelOf([four, wave, candidate, cut].join('\n')),
  climb: kernelOf([candidate, slope, step, climb].join('\n'), 'PATTERNED'),
  gram: withFour(gram),
  grid: kernelOf(grid, 'PATTERNED'),
  overlap: kernelOf(`${bundle}\n${overlap}`, 'PATTERNED'),
  weigh: kernelOf(weigh),
  product: kernelOf(`${bundle}\n${product}`),
  match: kernelOf(match, 'PATTERNED'),
  combine: kernelOf(combine),
  peaks: kernelOf(peaks),
};

export const WORKGROUP_SIZE = 64;
/** llvmpipe ends an invocation's loops after 65,535 trips with no error, so no kernel may come near that. */
export const MOST_TRIPS = 30_000;

/** Throws a DeviceError if a kernel would have to loop over too many of `what`. */
export function checkTrips(count: number, what: string): void {
  if (count > MOST_TRIPS)
    throw new DeviceError(`WebGPU takes up to ${MOST_TRIPS} ${what}, not ${count}. Use the CPU backend.`);
}

/** Words of four bytes, to be filled as a shader's structs lie. Negative integers wrap round. */
export function words(count: number): {
  readonly f32: Float32Array<ArrayBuffer>;
  readonly u32: Uint32Array<ArrayBuffer>;
} {
  const buffer = new ArrayBuffer(4 * count);
  return { f32: new Float32Array(buffer), u32: new Uint32Array(buffer) };
}

export function packParams({ fields }: Kernel, values: Readonly<Record<string, number>>): Uint32Array<ArrayBuffer> {
  const { f32, u32 } = words(fields.length);
  fields.forEach(({ name, float }, i) => {
    if (!Number.isFinite(values[name])) throw new Error(`The kernel parameter ${name} is ${values[name]}.`);
    (float ? f32 : u32)[i] = values[name];
  });
  return u32;
}
