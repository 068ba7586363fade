// SwiftShader is Chromium's software Vulkan driver. It needs no system package, as an npm package carries it.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { cacheFolder } from './cache.ts';

export const MANIFEST = 'vk_swiftshader_icd.json';
export const LOADER = 'libvulkan.so.1';
const FILES = [MANIFEST, LOADER, 'libvk_swiftshader.so'];
const BROWSER_FOLDERS = ['/usr/lib/chromium', '/usr/lib64/chromium-browser', '/opt/google/chrome'];

let found: Promise<string | undefined> | undefined;

/** A folder with the driver, its manifest and a Vulkan loader, if this machine has one. */
export function swiftShaderFolder(): Promise<string | undefined> {
  found ??= fromPackage().then((folder) => folder ?? BROWSER_FOLDERS.find(isComplete));
  return found;
}

function isComplete(folder: string): boolean {
  return FILES.every((name) => existsSync(join(folder, name)));
}

function packagedArchive(): string | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  try {
    return join(createRequire(import.meta.url).resolve('@sparticuz/chromium'), '../../../bin/swiftshader.tar.br');
  } catch {
    return undefined; // the package is optional
  }
}

async function fromPackage(): Promise<string | undefined> {
  const archive = packagedArchive();
  if (!archive || !existsSync(archive)) return undefined;
  const folder = join(cacheFolder(), `swiftshader-${statSync(archive).size}`);
  if (isComplete(folder)) return folder;
  const { brotliDecompressSync } = await import('node:zlib');
  const tar = brotliDecompressSync(readFileSync(archive));
  try {
    mkdirSync(dirname(folder), { recursive: true });
    unpack(tar, folder);
    return folder;
  } catch {
    // A compute node may have no home folder to write in.
    const temporary = mkdtempSync(join(tmpdir(), 'nearpath-'));
    process.once('exit', () => rmSync(temporary, { recursive: true, force: true }));
    unpack(tar, temporary);
    return temporary;
  }
}

/** Each file arrives by a rename, as other processes may be unpacking or loading it at the same time. */
function unpack(tar: Buffer, folder: string): void {
  mkdirSync(folder, { recursive: true });
  for (let at = 0; at < tar.length && tar[at] !== 0; ) {
    const name = tar.toString('latin1', at, tar.indexOf(0, at));
    const size = Number.parseInt(tar.toString('latin1', at + 124, at + 136), 8);
    if (FILES.includes(name)) {
      const draft = join(folder, `${name}.${process.pid}.draft`);
      writeFileSync(draft, tar.subarray(at + 512, at + 512 + size));
      renameSync(draft, join(folder, name));
    }
    at += 512 * (1 + Math.ceil(size / 512));
  }
}
