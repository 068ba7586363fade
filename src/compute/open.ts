import { InputError } from '../errors.ts';
import { openWithFallback } from './auto.ts';
import type { Backend } from './backend.ts';
import { type CpuOptions, openCpu } from './cpu/backend.ts';

export { openCpu };

/**
 * Opens a backend on an adapter, or on the caller's device, which is never destroyed. Rejects with a DeviceError if
 * the driver fails a short known-answer test. Further kernels are compiled and tested when a run first needs them.
 */
export async function openWebGpu(source: GPUAdapter | GPUDevice, name?: string): Promise<Backend> {
  return (await import('./webgpu/backend.ts')).openWebGpu(source, name);
}

/**
 * Opens the platform's own adapter. 'auto' takes the CPU unless that adapter is hardware, and moves a run to the CPU if
 * the device fails; 'webgpu' does neither.
 */
export async function openBackend(
  kind: 'auto' | 'webgpu' | 'cpu' = 'auto',
  options: CpuOptions = {},
): Promise<Backend> {
  if (kind === 'cpu') return openCpu(options);
  if (kind === 'auto') return openWithFallback(() => openHardware(options), options);
  if (kind !== 'webgpu') throw new InputError(`The backend is auto, webgpu or cpu; not ${kind}.`);
  const adapter = await platformAdapter();
  if (!adapter) throw new InputError('WebGPU has no adapter here. Use a browser that offers one, or the CPU backend.');
  return openWebGpu(adapter);
}

async function platformAdapter(): Promise<GPUAdapter | null | undefined> {
  return globalThis.navigator?.gpu?.requestAdapter({ powerPreference: 'high-performance' }).catch(() => null);
}

async function openHardware(options: CpuOptions): Promise<Backend> {
  const adapter = await platformAdapter();
  return adapter && !adapter.info.isFallbackAdapter ? openWebGpu(adapter) : openCpu(options);
}

/**
 * Does the work on the backend that the options name, and closes it unless it is the caller's. Under `auto` the work
 * may be started a second time, on the CPU, which `note` is told.
 */
export async function withBackend<T>(
  {
    backend,
    device,
    threads,
  }: CpuOptions & { readonly backend?: 'auto' | 'webgpu' | 'cpu' | Backend; readonly device?: GPUDevice },
  work: (backend: Backend) => Promise<T>,
  note: (text: string) => void,
): Promise<T> {
  if (device && (typeof backend === 'object' || backend === 'cpu'))
    throw new InputError('Give a device or another backend, not both.');
  const opened =
    typeof backend === 'object' ? backend : await (device ? openWebGpu(device) : openBackend(backend, { threads }));
  try {
    return await (opened.orOnCpu?.(work, note) ?? work(opened));
  } finally {
    if (opened !== backend) opened.close();
  }
}
