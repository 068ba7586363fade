// Finds adapters, best first. Starting a driver takes time and memory, so each is started only when it is reached.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../terminal/failure.ts';
import { type Adapter, adaptersOn, loadDawn } from './dawn.ts';
import { LOADER, MANIFEST, swiftShaderFolder } from './swiftshader.ts';

const LINUX = process.platform === 'linux';
/** Every GPU on Linux has one of these in /dev. */
export const GPU_NODES = ['dri', 'nvidiactl', 'nvgpu', 'dxg', 'mali0', 'kgsl-3d0'];
const VULKAN_FOLDERS = ['/usr/share', '/usr/local/share', '/etc'].map((root) => `${root}/vulkan/icd.d`);
const VULKAN_VARIABLES = ['VK_ICD_FILENAMES', 'VK_DRIVER_FILES', 'VK_ADD_DRIVER_FILES'];

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/**
 * Loads a shared library for good, so that Dawn finds it by name although it is on no search path. This spares a
 * restart with LD_LIBRARY_PATH. Node rejects what is not an addon, but only after it has loaded it.
 */
function preload(library: string): boolean {
  const [RTLD_LAZY, RTLD_NODELETE] = [0x1, 0x1000];
  try {
    process.dlopen({ exports: {} }, library, RTLD_LAZY | RTLD_NODELETE);
    return true;
  } catch (error) {
    return messageOf(error).includes('self-register');
  }
}

/** The names of the manifests that Vulkan's loader reads, or the values of the variables that name others. */
export function vulkanDrivers(): string[] {
  const named = VULKAN_VARIABLES.map((name) => process.env[name] ?? '');
  const installed = VULKAN_FOLDERS.flatMap((folder) => (existsSync(folder) ? readdirSync(folder) : []));
  // The last variable adds to the installed drivers; the others replace them.
  return [...named, ...(named[0] || named[1] ? [] : installed)].filter(Boolean);
}

/** The system's Vulkan loader, or else the one that comes with SwiftShader. */
export function loadVulkan(): boolean {
  const folder = swiftShaderFolder();
  return preload(LOADER) || (folder !== undefined && preload(join(folder, LOADER)));
}

const nativeAdapters = once(async () => {
  if (process.platform === 'darwin') return adaptersOn({ api: 'Metal' });
  if (process.platform === 'win32') return adaptersOn({ api: 'Direct3D 12' });
  return preload(LOADER) || (vulkanDrivers().length > 0 && loadVulkan()) ? adaptersOn({ api: 'Vulkan' }) : [];
});

const openGlAdapters = once(async () => {
  // Without a display, EGL starts only on its surfaceless platform.
  const environment = { EGL_PLATFORM: process.env.EGL_PLATFORM || 'surfaceless' };
  return LINUX ? adaptersOn({ api: 'OpenGL ES', environment }) : [];
});

const swiftShaderAdapters = once(async () => {
  const folder = LINUX ? swiftShaderFolder() : undefined;
  if (folder === undefined || !loadVulkan()) return [];
  const manifest = join(folder, MANIFEST);
  return adaptersOn({ api: 'Vulkan', environment: { VK_ICD_FILENAMES: manifest, VK_DRIVER_FILES: manifest } });
});

export async function* hardwareAdapters(): AsyncGenerator<Adapter> {
  await loadDawn();
  if (LINUX && !GPU_NODES.some((name) => existsSync(`/dev/${name}`))) return;
  yield* (await nativeAdapters()).filter(({ software }) => !software);
  yield* (await openGlAdapters()).filter(({ software }) => !software);
}

/** In the order of their speed on these kernels: Mesa on OpenGL ES, Mesa on Vulkan (lavapipe), then SwiftShader. */
export async function* softwareAdapters(): AsyncGenerator<Adapter> {
  await loadDawn();
  yield* (await openGlAdapters()).filter(({ software }) => software);
  const native = (await nativeAdapters()).filter(({ software }) => software);
  const isSwiftShader = ({ name }: Adapter): boolean => /swiftshader/i.test(name);
  yield* native.filter((adapter) => !isSwiftShader(adapter));
  yield* native.some(isSwiftShader) ? native.filter(isSwiftShader) : await swiftShaderAdapters();
}

export async function* allAdapters(): AsyncGenerator<Adapter> {
  yield* hardwareAdapters();
  yield* softwareAdapters();
}

export async function listAdapters(): Promise<Adapter[]> {
  const adapters: Adapter[] = [];
  for await (const adapter of allAdapters()) adapters.push(adapter);
  return adapters;
}

/** What results and `nearpath devices` call an adapter. */
export function labelOf({ name, api }: Adapter): string {
  return `${name} on ${api}`;
}
