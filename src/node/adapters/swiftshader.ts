// SwiftShader is Chromium's software Vulkan driver. An installed Chromium or Chrome has it, with a Vulkan loader.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

export const MANIFEST = 'vk_swiftshader_icd.json';
export const LOADER = 'libvulkan.so.1';
const FILES = [MANIFEST, LOADER, 'libvk_swiftshader.so'];
const BROWSER_FOLDERS = ['/usr/lib/chromium', '/usr/lib64/chromium-browser', '/opt/google/chrome'];

/** A folder with the driver, its manifest and the loader: the one that NEARPATH_SWIFTSHADER names, or a browser's. */
export function swiftShaderFolder(): string | undefined {
  const named = process.env.NEARPATH_SWIFTSHADER;
  return (named ? [named] : BROWSER_FOLDERS).find((folder) => FILES.every((name) => existsSync(join(folder, name))));
}
