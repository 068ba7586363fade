import { DeviceError } from '../../errors.ts';
import type { Backend } from '../backend.ts';
import { Gpu, type Limits } from './gpu.ts';
import { loadOnGpu } from './residual.ts';
import { selfTest } from './self-test.ts';

export interface GpuBackend extends Backend {
  readonly gpu: Gpu;
}

/** A tenth of a second or so, for a software driver and for a modest GPU. */
const [SOFTWARE_WORDS, HARDWARE_WORDS] = [2 ** 25, 2 ** 30];

/** `limits` may be set below the device's own. */
export async function openWebGpu(
  source: GPUAdapter | GPUDevice,
  name?: string,
  limits?: Partial<Limits>,
): Promise<GpuBackend> {
  const owned = 'requestDevice' in source;
  const device = owned ? await deviceOf(source) : source;
  const info: Partial<GPUAdapterInfo> = (owned ? source.info : source.adapterInfo) ?? {};
  const described = info.description || [info.vendor, info.architecture].join(' ').trim() || 'unnamed adapter';
  const software = info.isFallbackAdapter || /llvmpipe|swiftshader|basic render/i.test(`${described} ${info.device}`);
  const gpu = new Gpu(device, {
    bufferBytes: Math.min(device.limits.maxStorageBufferBindingSize, device.limits.maxBufferSize),
    submissionWords: software ? SOFTWARE_WORDS : HARDWARE_WORDS,
    ...limits,
  });
  const backend: GpuBackend = {
    info: { kind: 'webgpu', adapter: name ?? described },
    gpu,
    load: (problem) => loadOnGpu(gpu, problem),
    close() {
      gpu.fail('The backend is closed.');
      gpu.release();
      if (owned) device.destroy();
    },
  };
  try {
    await selfTest(backend);
  } catch (error) {
    backend.close();
    throw error;
  }
  return backend;
}

async function deviceOf(adapter: GPUAdapter): Promise<GPUDevice> {
  const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
  try {
    return await adapter.requestDevice({ requiredLimits: { maxStorageBufferBindingSize, maxBufferSize } });
  } catch (error) {
    throw new DeviceError(`The adapter gave no device: ${error}`);
  }
}
