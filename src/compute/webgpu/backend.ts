import { DeviceError } from '../../errors.ts';
import type { Backend } from '../backend.ts';
import { Gpu, type Limits } from './gpu.ts';
import { KERNELS } from './kernels.ts';
import { SelfTest } from './self-test.ts';

export interface GpuBackend extends Backend {
  readonly gpu: Gpu;
  /** Puts every kernel and variant to the known-answer test, where a run tests only those that it uses. */
  testAll(): Promise<void>;
}

/** A tenth of a second or so, for a software driver and for a modest GPU. */
const [SOFTWARE_WORDS, HARDWARE_WORDS] = [2 ** 25, 2 ** 30];

/** What nearly every estimate runs, beside the transform. */
const USUAL = (
  ['subtract', 'correlate', 'steer', 'window', 'surround', 'beams', 'scan', 'peaks', 'cut', 'climb'] as const
).map((name) => KERNELS[name]);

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
  const adapter = name ?? described;
  const test = new SelfTest(gpu, adapter);
  const backend: GpuBackend = {
    info: { kind: 'webgpu', adapter },
    gpu,
    load: (problem) => test.load(problem),
    testAll: () => test.passAll(),
    close() {
      gpu.fail('The backend is closed.');
      gpu.release();
      test.close();
      if (owned) device.destroy();
    },
  };
  try {
    const compiled = gpu.compile(USUAL);
    // Every run needs the transform, so this refuses a plainly faulty adapter at no extra cost.
    await test.pass('transform');
    test.after(compiled);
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
