import { InputError } from '../errors.ts';
import type { Backend } from './backend.ts';
import { openCpu } from './cpu/backend.ts';

export { openCpu };

/**
 * Opens a backend on an adapter, or on the caller's device, which is never destroyed. Rejects with a DeviceError if
 * the driver fails a short known-answer test.
 */
export async function openWebGpu(source: GPUAdapter | GPUDevice, name?: string): Promise<Backend> {
  return (await import('./webgpu/backend.ts')).openWebGpu(source, name);
}

/** Opens the platform's own adapter. 'auto' takes the CPU unless that adapter is hardware; 'webgpu' never does. */
export async function openBackend(kind: 'auto' | 'webgpu' | 'cpu' = 'auto'): Promise<Backend> {
  if (!['auto', 'webgpu', 'cpu'].includes(kind))
    throw new InputError(`The backend is auto, webgpu or cpu; not ${kind}.`);
  const adapter =
    kind === 'cpu' ? null : await globalThis.navigator?.gpu?.requestAdapter({ powerPreference: 'high-performance' });
  if (adapter && (kind === 'webgpu' || !adapter.info.isFallbackAdapter)) return openWebGpu(adapter);
  if (kind === 'webgpu')
    throw new InputError('WebGPU has no adapter here. Use a browser that offers one, or the CPU backend.');
  return openCpu();
}

/** Does the work on the backend that the options name, and closes it unless it is the caller's. */
export async function withBackend<T>(
  { backend, device }: { readonly backend?: 'auto' | 'webgpu' | 'cpu' | Backend; readonly device?: GPUDevice },
  work: (backend: Backend) => Promise<T>,
): Promise<T> {
  if (device && (typeof backend === 'object' || backend === 'cpu'))
    throw new InputError('Give a device or another backend, not both.');
  if (typeof backend === 'object') return work(backend);
  const opened = await (device ? openWebGpu(device) : openBackend(backend));
  try {
    return await work(opened);
  } finally {
    opened.close();
  }
}
