// Dawn, through the `webgpu` package: the adapters behind one driver interface.
import { DeviceError } from '../../errors.ts';
import { messageOf } from '../terminal/failure.ts';
import { quietly } from './quiet.ts';

/** One way in which Dawn reaches drivers. */
export interface Route {
  readonly api: 'Vulkan' | 'OpenGL ES' | 'Metal' | 'Direct3D 12';
  /** Set while the drivers start, which is when they read it. */
  readonly environment?: Readonly<Record<string, string>>;
}

export interface Adapter {
  readonly name: string;
  readonly api: Route['api'];
  readonly software: boolean;
  /** A new GPUAdapter each time, since one gives only one device. */
  request(): Promise<GPUAdapter>;
}

const DAWN_BACKENDS = { Vulkan: 'vulkan', 'OpenGL ES': 'opengles', Metal: 'metal', 'Direct3D 12': 'd3d12' };

/** Known by name, since llvmpipe does not call itself a fallback adapter. */
const SOFTWARE = /llvmpipe|lavapipe|softpipe|swiftshader|basic render/i;

/** The process crashes if an instance is collected while one of its devices lives. */
const instances = new Map<string, GPU>();

/** Rejects with a DeviceError where the native module cannot load, as with a C library older than glibc 2.34. */
export async function loadDawn(): Promise<typeof import('webgpu')> {
  try {
    const dawn = await import('webgpu');
    if (!('GPUBufferUsage' in globalThis)) Object.assign(globalThis, dawn.globals);
    return dawn;
  } catch (error) {
    throw new DeviceError(`The webgpu package does not load (${messageOf(error).split('\n')[0]}).`, { cause: error });
  }
}

function withEnvironment<T>(environment: Route['environment'] = {}, work: () => T): T {
  const earlier = Object.keys(environment).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, environment);
  try {
    return work();
  } finally {
    for (const [name, value] of earlier) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

/** Dawn starts the drivers before requestAdapter() returns its promise. */
async function requestAdapter(route: Route, name: string): Promise<GPUAdapter | null> {
  const { create } = await loadDawn();
  const key = JSON.stringify([route, name]);
  const featureLevel = route.api === 'OpenGL ES' ? 'compatibility' : 'core';
  return quietly(() =>
    withEnvironment(route.environment, () => {
      const gpu = instances.get(key) ?? create([`backend=${DAWN_BACKENDS[route.api]}`, `adapter=${name}`]);
      instances.set(key, gpu);
      return gpu.requestAdapter({ featureLevel, powerPreference: 'high-performance' });
    }),
  );
}

/** Dawn lists its adapters only in the error for a name that matches none. Discrete GPUs come first. */
export async function adaptersOn(route: Route): Promise<Adapter[]> {
  const listing = await requestAdapter(route, '(none of them)').then(() => '', messageOf);
  const names = [...listing.matchAll(/name: '(.*)'$/gm)].map((match) => match[1]);
  return names.map((name, index) => ({
    name,
    api: route.api,
    software: SOFTWARE.test(name),
    async request(): Promise<GPUAdapter> {
      if (names.findIndex((other) => other.includes(name)) < index) {
        throw new DeviceError(
          `Dawn picks adapters by name, so it cannot tell this ${name} from an earlier one. ` +
            'Let each process see one GPU only, as Slurm and containers can.',
        );
      }
      const adapter = await requestAdapter(route, name).catch(() => null);
      if (!adapter) throw new DeviceError(`The adapter ${name} is no longer there.`);
      return adapter;
    },
  }));
}
