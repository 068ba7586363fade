// Global set-up: builds once for each test run, into a folder of its own, so that runs do not disturb one another.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { dropDriverNotices } from './driver-notices.js';

const root = fileURLToPath(new URL('../..', import.meta.url));

export default function setup(project) {
  dropDriverNotices();
  // No test uses TLS, and with this variable each of some hundred commands would first parse all certificates.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const cache = join(root, 'node_modules', '.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'test-build-'));
  const build = () =>
    execFileSync(process.execPath, [join(root, 'scripts', 'build.mjs'), folder], { stdio: 'inherit' });
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    build();
  } catch (error) {
    remove();
    throw error;
  }
  project.onTestsRerun(build);
  project.provide('buildFolder', folder);
  return remove;
}
