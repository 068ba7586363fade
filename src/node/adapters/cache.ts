import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where nearpath keeps what it can make again. The folder may not exist yet. */
export function cacheFolder(): string {
  const { NEARPATH_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return NEARPATH_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'nearpath');
}
