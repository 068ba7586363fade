import { type Stats, statSync } from 'node:fs';
import { open, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { RunError, systemCodeOf } from '../terminal/failure.ts';
import { whenFree } from './held.ts';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'a part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied, or another program has it open',
  EBUSY: 'another program has it open',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
};

/**
 * Writes a file beside its place and then renames it, so that a reader sees the earlier file or the whole new one.
 * A symbolic link is followed, and an earlier file's permissions are kept. It waits a while for an earlier file that
 * another program has open, unless `wait` is false.
 */
export async function writeAtomically(path: string, data: Uint8Array | string, { wait = true } = {}): Promise<void> {
  const earlier = await stat(path).catch(() => undefined);
  // Windows would report a folder as a file that is open.
  if (earlier?.isDirectory()) throw asWriteError(path, Object.assign(new Error(), { code: 'EISDIR', syscall: 'open' }));
  // Renaming onto a pipe or a device would replace it.
  if (earlier && !earlier.isFile()) return writeFile(path, data);
  const target = earlier ? await realpath(path) : path;
  const unique = `${process.pid}-${Math.random().toString(36).slice(2, 10)}`;
  const draft = join(dirname(target), `.${basename(target).slice(0, 60)}.${unique}.draft`);
  try {
    const file = await open(draft, 'wx');
    try {
      await file.writeFile(data);
      if (earlier) await file.chmod(earlier.mode).catch(() => {}); // some network shares have no modes
      await file.datasync();
    } finally {
      await file.close();
    }
    await (wait ? whenFree(() => rename(draft, target)) : rename(draft, target));
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw asWriteError(path, error);
  }
}

/** Removes a file if it is there, or with `recursive` a folder. */
export function remove(path: string, { recursive = false } = {}): Promise<void> {
  return whenFree(() => rm(path, { recursive, force: true }));
}

/** A failed system call as an error that names the file and the reason in plain words. */
export function asWriteError(path: string, error: unknown): unknown {
  const code = systemCodeOf(error);
  return code ? new RunError(`Cannot write ${path}: ${REASONS[code] ?? code}.`, { cause: error }) : error;
}

/** The folder that holds the built cli.js, whether this code was bundled into it or into a chunk. */
export function buildRoot(): string {
  const folder = dirname(fileURLToPath(import.meta.url));
  return basename(folder) === 'chunks' ? dirname(folder) : folder;
}

const DRAFT = /^\..*\.\d+-\w+\.draft$/;
const DRAFT_LIFE_MS = 600_000;

/** Removes the drafts that killed runs left below a folder. A recent one may be another process's, and stays. */
export async function removeOldDrafts(folder: string): Promise<void> {
  for (const name of await readdir(folder, { recursive: true }).catch(() => [])) {
    if (!DRAFT.test(basename(name))) continue;
    const draft = await stat(join(folder, name)).catch(() => undefined);
    if (draft && Date.now() - draft.mtimeMs > DRAFT_LIFE_MS) await remove(join(folder, name));
  }
}

/** Whether a path is that folder or lies below it, by their names alone. */
export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Undefined where nothing can be seen at that path, for whatever reason. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export const isFolder = (path: string): boolean => statOf(path)?.isDirectory() === true;
