import { onTestFinished } from 'vitest';

/** A device, for one test, that compiles `alter(code)` in place of each shader. */
export async function alteredDevice({ request }, alter = (code) => code) {
  const device = await (await request()).requestDevice();
  const compile = device.createShaderModule.bind(device);
  device.createShaderModule = ({ code }) => compile({ code: alter(code) });
  onTestFinished(() => device.destroy());
  return device;
}

/** By the adapter's name: its device, and the pipelines that have been compiled on it. */
const kept = new Map();

async function keep({ request }) {
  const adapter = await request();
  const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
  const device = await adapter.requestDevice({ requiredLimits: { maxStorageBufferBindingSize, maxBufferSize } });
  return { device, pipelines: new Map() };
}

/**
 * The adapter's one device for all tests of this process, so none may destroy it. A software driver takes seconds to
 * compile the kernels, and this device compiles each text once. It is given `alter(code)` in place of each shader.
 */
export async function sharedDevice(adapter, alter = (code) => code) {
  if (!kept.has(adapter.name)) kept.set(adapter.name, keep(adapter));
  const { device, pipelines } = await kept.get(adapter.name);
  const own = {
    createShaderModule: ({ code }) => ({ code: alter(code) }),
    createComputePipeline(descriptor) {
      const key = JSON.stringify(descriptor);
      if (!pipelines.has(key)) {
        const compute = { ...descriptor.compute, module: device.createShaderModule(descriptor.compute.module) };
        pipelines.set(key, device.createComputePipeline({ ...descriptor, compute }));
      }
      return pipelines.get(key);
    },
    createComputePipelineAsync: async (descriptor) => own.createComputePipeline(descriptor),
  };
  const bound = (member) => (typeof member === 'function' ? member.bind(device) : member);
  return new Proxy(own, { get: (_, name) => own[name] ?? bound(device[name]) });
}
