// What this system offers. Windows has no sh, file modes or signals, and symbolic links only for some accounts.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const hasModes = process.platform !== 'win32';
export const hasSignals = process.platform !== 'win32';
export const hasSh = process.platform !== 'win32' && spawnSync('sh', ['-c', ':']).status === 0;

export const hasLinks = (() => {
  const folder = mkdtempSync(join(tmpdir(), 'nearpath-test-'));
  try {
    symlinkSync(join(folder, 'a'), join(folder, 'b'));
    return true;
  } catch {
    return false;
  } finally {
    rmSync(folder, { recursive: true });
  }
})();
